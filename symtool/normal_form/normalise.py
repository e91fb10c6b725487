"""From a flat model to expressions over the variables that matter: what the compiler introduced is gone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from symtool.constraints.catalogue import Call, is_stateful
from symtool.limits import Deadline
from symtool.model import BOOLEAN, Annotation, Domain, Variable
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.built_ins import LARGEST_SET, TRUTHS, VALUES, sets_equal
from symtool.normal_form.expressions import Cell, Expression, Node, Role, Sum, Table, is_boolean
from symtool.normal_form.floats import float_form
from symtool.normal_form.global_constraints import GLOBALS, opaque
from symtool.normal_form.packed_clauses import propagate_units
from symtool.normal_form.reading import Reading
from symtool.normal_form.requirements import Requirements
from symtool.normal_form.tables import Budget, Detail

_RULES = TRUTHS | GLOBALS
_TALLEST = 40  # an expression above this becomes a cell, which bounds all recursion
_LONGEST_SUM = 2000  # likewise, since each link of a chain of sums is a copy
_LONG_ARRAY = 32


@dataclass(frozen=True, eq=False)
class NormalForm:
    cells: list[Cell]  # in the order of the search, then of declaration; hidden ones last
    requirements: Requirements
    expressions: Mapping[Variable, Any]
    algebra: Algebra
    opaque: list[int]  # the constraints that are known only by their name and arguments


def normalise(
    reading: Reading, detail: Detail, work: float, deadline: Deadline, passes: int = 4
) -> NormalForm:
    """Repeat while domains shrink: a variable that turns out fixed simplifies what is built on it."""
    domains = _first_domains(reading) if passes > 1 else {}
    for _ in range(passes):
        form = _Pass(reading, detail, domains, Budget(work, deadline)).run()
        narrowed = form.requirements.narrowed_domains()
        if not narrowed or form.requirements.contradiction:
            break
        domains.update(narrowed)
    return form


def _first_domains(reading: Reading) -> dict[tuple[Variable, int | None], Domain]:
    domains = propagate_units(reading.model)
    for variable, listed in reading.listed_values():
        known = domains.get((variable, None), variable.domain)
        domains[variable, None] = listed if known is None else known & listed
    return domains


class _Pass:
    def __init__(
        self,
        reading: Reading,
        detail: Detail,
        domains: Mapping[tuple[Variable, int | None], Domain],
        budget: Budget,
    ) -> None:
        self._reading = reading
        self._detail = detail
        self._domains = domains
        self._deadline = budget.deadline
        self._algebra = Algebra(detail.pairs, budget)
        self._required = Requirements(self._algebra)
        self._cells: list[Cell] = []
        self._expressions: dict[Variable, Any] = {}
        self._used: set[int] = set()
        self._opaque: set[int] = set()

    def run(self) -> NormalForm:
        reading, model = self._reading, self._reading.model
        for count, variable in enumerate(model.variables):
            if variable not in reading.definitions:
                self._expressions[variable] = self._kept(variable)
            if not count & 255:
                self._deadline.check()
        for count, (variable, number) in enumerate(reading.definitions.items()):
            self._define(variable, number, self._operands(variable, number))
            if not count & 255:
                self._deadline.check()
        for number, call in enumerate(reading.calls):
            if number not in self._used:
                self._required.add(self._constraint(number, call), number)
            if not number & 255:
                self._deadline.check()
        if model.objective:
            self._required.add(opaque("the objective", self._arguments((model.objective.value,))), None)
        for number, annotation in enumerate(model.annotations):
            self._required.add(self._annotation(number, annotation), None)
        return NormalForm(
            self._ordered_cells(), self._required, self._expressions, self._algebra, sorted(self._opaque)
        )

    def _kept(self, variable: Variable) -> Any:
        if variable.kind == "set" and variable.domain is not None and variable.domain.size <= LARGEST_SET:
            return {element: self._cell(variable, element, BOOLEAN) for element in variable.domain}
        return self._cell(variable, None, None if variable.kind == "set" else variable.domain)

    def _cell(self, variable: Variable, element: int | None, domain: Domain | None) -> Expression:
        domain = self._domains.get((variable, element), domain) if self._domains else domain
        size = 2 if domain is BOOLEAN else None if domain is None else domain.size
        if domain is not None and size in (0, 1):
            self._required.add(size, None)
            return domain.low if size else 0
        narrow = size is not None and size <= self._detail.values
        role = self._reading.roles.get(variable, Role.HIDDEN)
        cell = Cell(len(self._cells), variable, element, domain, role, narrow)
        self._cells.append(cell)
        return self._algebra.identity(cell) if narrow else cell

    def _arguments(self, args: Iterable[Any]) -> tuple[Any, ...]:
        """With each variable's expression in its place."""
        known, found = self._expressions, []
        for arg in args:
            kind = type(arg)
            if kind is Variable:
                found.append(known[arg])
            elif kind is tuple and not (len(arg) > _LONG_ARRAY and self._reading.is_numbers(arg)):
                found.append(self._arguments(arg))
            elif kind is Annotation:
                found.append(("::", arg.name, self._arguments(arg.args)))
            else:
                found.append(int(arg) if kind is bool else arg)
        return tuple(found)

    def _operands(self, variable: Variable, number: int) -> tuple[Any, ...]:
        call = self._reading.calls[number]
        assert call is not None
        if call.mode == "reif":
            return self._arguments(call.args)
        if call.kind in VALUES:
            return self._arguments(call.args[:-1])
        if call.kind == "linear_eq":
            return self._arguments(0 if x is variable else x for x in call.args[1])
        return self._arguments((call.args[call.args[0] is variable],))

    def _define(self, variable: Variable, number: int, operands: tuple[Any, ...]) -> None:
        value, condition = self._value(variable, number, operands) or (None, 0)
        if value is None or (type(value) is dict and variable.domain is None):
            self._expressions[variable] = self._kept(variable)
            return
        self._used.add(number)
        if condition != 1:
            self._required.add(condition, number)
        if variable in self._reading.roles or _is_unwieldy(value):
            self._keep_equal_to(variable, value, number)
        else:
            self._replace_by(variable, value, number)

    def _keep_equal_to(self, variable: Variable, value: Any, number: int) -> None:
        first = len(self._cells)
        kept = self._expressions[variable] = self._kept(variable)
        if type(kept) is Cell and type(value) is dict:
            self._used.remove(number)
            return
        self._required.add(_equality(self._algebra, kept, value), number)
        if type(value) is Node and value.label in ("max", "min") and variable.domain is not None:
            # The links of the chain have bounded some operands; this bounds the rest alike.
            self._required.add(self._algebra.within(value, variable.domain), number)
        for cell in self._cells[first:]:
            cell.dependent = True

    def _replace_by(self, variable: Variable, value: Any, number: int) -> None:
        """The variable is gone, but its domain still binds the value."""
        algebra, domain = self._algebra, variable.domain
        if type(value) is dict and domain is not None:
            outside = algebra.any_of([truth for element, truth in value.items() if element not in domain])
            self._required.add(algebra.negation(outside), number)
        elif domain is not None and not (domain.intervals == BOOLEAN.intervals and is_boolean(value)):
            self._required.add(algebra.within(value, domain), number)
            if variable.kind == "bool" and not is_boolean(value):
                value = algebra.at_most(1, value)
        self._expressions[variable] = value

    def _value(self, variable: Variable, number: int, operands: tuple[Any, ...]) -> Any:
        algebra, call = self._algebra, self._reading.calls[number]
        assert call is not None
        if call.mode == "reif":
            return self._truth(number, call.kind, operands), 1
        if call.kind in VALUES:
            return VALUES[call.kind](algebra, *operands)
        if call.kind == "linear_eq":
            coefficients, xs, bound = call.args
            sign = coefficients[xs.index(variable)]
            return algebra.total(zip((-sign * c for c in coefficients), operands), sign * bound), 1
        return (operands[0] if call.kind == "eq" else algebra.negation(operands[0])), 1

    def _truth(self, number: int, kind: str, args: tuple[Any, ...]) -> Expression:
        algebra, truth = self._algebra, None
        if kind in VALUES and (found := VALUES[kind](algebra, *args[:-1])):
            value, condition = found
            truth = _equality(algebra, args[-1], value)
            truth = None if truth is None else algebra.all_of((condition, truth))
        elif kind in _RULES:
            truth = _RULES[kind](algebra, *args)
        if truth is None:
            self._opaque.add(number)
        return opaque(f"known {kind}", args) if truth is None else truth

    def _constraint(self, number: int, call: Call | None) -> Expression:
        constraint = self._reading.model.constraints[number]
        if call is None:
            if not constraint.annotations and (
                form := float_form(constraint.name, self._arguments(constraint.args))
            ):
                return form
            self._opaque.add(number)
            own = number if is_stateful(constraint) else None
            return opaque(constraint.name, self._arguments((*constraint.args, constraint.annotations, own)))
        truth = self._truth(number, call.kind, self._arguments(call.args))
        if call.mode == "holds":
            return truth
        (control,) = self._arguments((call.control,))
        if call.kind == "clause" and control != 1 and constraint.name == "bool_clause_imp":
            # Gecode reads it as `bool_clause_reif`. Keeping the clause with its control keeps both readings.
            pair = opaque(constraint.name, (truth, control))
            return self._algebra.all_of((self._algebra.implies(control, truth), pair))
        if call.mode == "imp" or control == 1:
            return self._algebra.implies(control, truth)
        return self._algebra.equal(control, truth)

    def _annotation(self, number: int, annotation: Annotation) -> Expression:
        """Its number pins what it mentions. Variables that only bear the same mark may change places."""
        pins = any(annotation._replace(subject=None).variables())
        return opaque(
            "an annotation", self._arguments((annotation.subject, annotation, number if pins else None))
        )

    def _ordered_cells(self) -> list[Cell]:
        places: dict[Cell, int] = {}
        for variable in self._reading.searched:
            for cell in cells_behind(self._expressions[variable]):
                places.setdefault(cell, len(places))
        # A hidden cell could stand between an output and what seems to determine it.
        undetermined = any(cell.role is Role.HIDDEN and not cell.dependent for cell in self._cells)
        for cell in self._cells:
            cell.dependent = cell.dependent and not undetermined and cell not in places
        printed = {variable: place for place, variable in enumerate(self._reading.roles)}
        return sorted(
            self._cells,
            key=lambda c: (
                c.role is Role.HIDDEN,
                c.variable.kind == "float",  # no ordering compares these, so it would stop at the first
                places.get(c, len(places)),
                c.dependent,
                printed.get(c.variable, 0),
            ),
        )


def _equality(algebra: Algebra, other: Any, value: Any) -> Any:
    return sets_equal(algebra, other, value) if type(value) is dict else algebra.equal(other, value)


def _is_unwieldy(value: Any) -> bool:
    if type(value) is Table:
        return False
    if type(value) is dict:
        return any(map(_is_unwieldy, value.values()))
    if type(value) is Sum and len(value.terms) > _LONGEST_SUM:
        return True
    return type(value) in (Sum, Node) and value.height > _TALLEST


def cells_behind(expression: Any) -> list[Cell]:
    """The cells of a variable, or the one that it is a view of."""
    if type(expression) is dict:
        return [cell for truth in expression.values() for cell in cells_behind(truth)]
    if type(expression) is Table and len(expression.scope) == 1:
        return [expression.scope[0]]
    return [expression] if type(expression) is Cell else []
