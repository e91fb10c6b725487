"""Items to a model: names are resolved, aliases merged and types checked."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NoReturn, cast

from symtool.constraints import first_misfit, sorts_of
from symtool.errors import InputError, closest
from symtool.formats.flatzinc.annotations import meaningful, suspects
from symtool.formats.flatzinc.items import (
    INTRODUCED,
    OUTPUT,
    Access,
    Compound,
    ConstraintItem,
    DeclarationItem,
    Expression,
    FloatSet,
    Identifier,
    SolveItem,
    Source,
    Type,
    arguments_of,
    restrictions,
)
from symtool.limits import Limits
from symtool.model import (
    BOOLEAN,
    Annotation,
    Constraint,
    Domain,
    Model,
    Objective,
    Output,
    Pairs,
    PartlyPacked,
    SearchPhase,
    Traits,
    Variable,
    VariableKind,
)

# What a declaration of each kind may be given: variables by their kind, constants by their class.
ALLOWED_SORTS: dict[str, set[object]] = {
    "bool": {"bool", bool},
    "int": {"int", int},
    "float": {"float", float, int},
    "set": {"set", Domain, FloatSet},
    "string": {str},
}
_SEARCHES = ("int_search", "bool_search", "set_search")


class Assembler:
    """Takes items in order. `scalars` and `values` map names; only the latter has the arrays too."""

    def __init__(self, text: str, path: str, limits: Limits, scope: type[dict[str, Any]] = dict) -> None:
        self._text, self._path, self._limits = text, path, limits
        self.scalars, self.values = scope(), scope()
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []
        self._objective: Objective | None = None
        self._search: tuple[SearchPhase, ...] = ()
        self._offset = self._line = 0  # of the current item
        self._unlisted = 0  # variables of arrays that do not list their elements
        # Annotations may name what is declared later, so they are resolved at the end.
        self._on_constraints: dict[int, tuple[Expression, ...]] = {}
        self._on_others: list[tuple[tuple[Expression, ...], Any, int]] = []  # with subject and line

    def add(self, item: DeclarationItem | ConstraintItem | SolveItem, line: int) -> None:
        self._offset, self._line = item.offset, line
        if isinstance(item, ConstraintItem):
            self._constrain(item)
        elif isinstance(item, DeclarationItem):
            self._declare(item)
        else:
            self._solve(item)

    def model(
        self, traits: Traits, source: Source, more: Sequence[Constraint] = (), pairs: Pairs | None = None
    ) -> Model:
        """With further constraints, which take their places by their lines. `pairs` needs no check."""
        listed = self._with(more)
        found = first_misfit(listed)
        if found:
            line = found[0].line
            excerpt = self._text.split("\n", line)[line - 1]
            column = len(excerpt) - len(excerpt.lstrip()) + 1
            raise InputError(found[1], path=self._path, line=line, column=column, excerpt=excerpt)
        outputs = self.outputs or [Output(variable.name, (), (variable,)) for variable in self.variables]
        return Model(
            self._path,
            tuple(self.variables),
            listed if pairs is None else PartlyPacked(listed, pairs),
            tuple(outputs),
            self._objective,
            self._search,
            traits=traits,
            source=source,
            annotations=tuple(self._annotations()),
        )

    def _with(self, more: Sequence[Constraint]) -> tuple[Constraint, ...]:
        """Our own constraints, now with their annotations, and these."""
        for number, found in self._on_constraints.items():
            constraint = self.constraints[number]
            kept = tuple(meaningful(found, self.values, constraint.line))
            self.constraints[number] = constraint._replace(annotations=kept)
        both = (*self.constraints, *more)
        return tuple(sorted(both, key=attrgetter("line"))) if more else both

    def _annotations(self) -> Iterator[Annotation]:
        for found, subject, line in self._on_others:
            for annotation in meaningful(found, self.values, line):
                yield annotation._replace(subject=subject)

    def _declare(self, item: DeclarationItem) -> None:
        name, declared = item.name, item.type
        if name in self.values:
            self._fail(f"`{name}` is declared twice", name)
        if item.value is not None:
            value = self._assigned(item)
        elif not declared.variable:
            self._fail(f"the parameter `{name}` has no value", name)
        elif declared.length is None:
            value = self._variable(name, item)
        else:
            self._unlisted += declared.length
            self._limits.check("array_size", self._unlisted, f"{self._path}:{self._line}: the array {name}")
            value = tuple(self._variable(f"{name}[{i + 1}]", item) for i in range(declared.length))
        self.values[name] = value
        if found := suspects(item.annotations):
            self._on_others.append((found, value, self._line))
        if declared.length is None:
            self.scalars[name] = value
            if OUTPUT in item.annotations:
                self.outputs.append(Output(name, (), (value,)))
        elif (index_sets := arguments_of(item.annotations, "output_array")) is not None:
            self.outputs.append(Output(name, self._axes(index_sets, len(value)), value))

    def _variable(self, name: str, item: DeclarationItem) -> Variable:
        kind, domain = cast(VariableKind, item.type.kind), item.type.domain
        introduced = INTRODUCED in item.annotations
        if isinstance(domain, FloatSet):
            variable = Variable(name, kind, None, introduced)
            self._restrict(variable, item.type)
        else:
            variable = Variable(name, kind, BOOLEAN if kind == "bool" else domain, introduced)
        self.variables.append(variable)
        return variable

    def _assigned(self, item: DeclarationItem) -> Any:
        """The value after `=`. A variable that is given one is that value under another name."""
        name, declared, value = item.name, item.type, self._resolved(item.value)
        if (type(value) is tuple) != (declared.length is not None):
            wanted = "one value, not an array" if declared.length is None else "an array"
            self._fail(f"`{name}` must be given {wanted}", name)
        elements = (value,) if declared.length is None else value
        if declared.length not in (None, len(elements)):
            self._fail(f"`{name}` is declared with {declared.length} elements but has {len(elements)}", name)
        sorts = sorts_of(elements)
        if not sorts <= ALLOWED_SORTS[declared.kind] or (declared.domain is not None and FloatSet in sorts):
            self._fail(f"the value of `{name}` is not of its type, {declared.kind}", name)
        if not declared.variable and declared.kind in sorts:
            self._fail(f"the parameter `{name}` cannot hold a variable", name)
        if declared.domain is not None:
            for element in elements:
                self._restrict(element, declared)
        return value

    def _restrict(self, value: Any, declared: Type) -> None:
        """Variables are narrowed in place, which is safe as none has left the reader yet."""
        domain = declared.domain
        if isinstance(domain, FloatSet):
            if type(value) is Variable:
                (low, high), old = domain.bounds, value.float_bounds or (-math.inf, math.inf)
                value.float_bounds = max(low, old[0]), min(high, old[1])
                holds = len(domain.intervals) <= 1
            else:
                holds = any(low <= value <= high for low, high in domain.intervals)
        elif domain is None:
            return
        elif type(value) is Variable:
            value.domain = domain if value.domain is None else domain & value.domain
            return
        else:
            holds = not value - domain if type(value) is Domain else value in domain
        if not holds:
            for item in restrictions(value, declared.kind, domain):
                self.constraints.append(Constraint(item.name, item.args, None, self._line))

    def _axes(self, args: Sequence[Expression], length: int) -> tuple[range, ...]:
        sets = self._resolved(args[0]) if len(args) == 1 else None
        if type(sets) is not tuple or sorts_of(sets) != {Domain} or any(len(s.intervals) > 1 for s in sets):
            self._fail("output_array takes a list of ranges, such as [1..3, 1..4]", "output_array")
        longest = max(s.size for s in sets)
        self._limits.check("array_size", longest, f"{self._path}:{self._line}: an index set")
        if math.prod(s.size for s in sets) != length:
            self._fail(f"these index sets do not fit an array of {length} elements", "output_array")
        return tuple(range(s.low, s.high + 1) if s else range(1, 1) for s in sets)

    def _constrain(self, item: ConstraintItem) -> None:
        args = tuple(map(self._resolved, item.args))
        defines = None
        for target in arguments_of(item.annotations, "defines_var") or ():
            # Only a hint, and MiniZinc has been known to leave one for a variable that it removed.
            if type(target) is Access or (type(target) is Identifier and target in self.scalars):
                defines = self._resolved(target)
        if found := suspects(item.annotations):
            self._on_constraints[len(self.constraints)] = found
        self.constraints.append(
            Constraint(str(item.name), args, defines if type(defines) is Variable else None, self._line)
        )

    def _solve(self, item: SolveItem) -> None:
        if item.method != "satisfy":
            value = self._resolved(item.objective)
            if not sorts_of((value,)) <= {"int", "float", "bool", int, float}:
                self._fail("the objective must be a number or a numeric variable", item.method)
            self._objective = Objective("minimize" if item.method == "minimize" else "maximize", value)
        self._search = tuple(self._phases(item.annotations))
        self._on_others.append((item.annotations, None, self._line))

    def _phases(self, annotations: Iterable[Expression]) -> Iterator[SearchPhase]:
        for call in annotations:
            if type(call) is not Compound or not call.args:
                continue
            if call.name in ("seq_search", "warm_start_array") and type(call.args[0]) is tuple:
                yield from self._phases(call.args[0])
            elif call.name in _SEARCHES:
                searched = self._resolved(call.args[0])
                searched = searched if type(searched) is tuple else (searched,)
                variables = tuple(item for item in searched if type(item) is Variable)
                choices = [
                    choice.name if type(choice) is Compound else str(choice) for choice in call.args[1:3]
                ]
                if variables:
                    yield SearchPhase(variables, *choices)

    def _resolved(self, expression: Expression) -> Any:
        sort = type(expression)
        if sort is Identifier:
            if expression not in self.values:
                self._undeclared(expression)
            return self.values[expression]
        if sort is tuple:
            self._limits.check("array_size", len(expression), f"{self._path}:{self._line}: an array")
            elements = tuple(map(self._resolved, expression))
            if tuple in map(type, elements):
                self._fail("an array cannot hold arrays")
            return elements
        if sort is Access:
            name, place = expression
            array = self._resolved(name)
            if type(array) is not tuple:
                self._fail(f"`{name}` is not an array", name)
            if not 1 <= place <= len(array):
                self._fail(f"index {place} is outside `{name}`, whose indices are 1..{len(array)}", name)
            return array[place - 1]
        if sort is Compound:
            self._fail(f"a call of `{expression.name}` cannot be a value in FlatZinc", expression.name)
        return expression

    def _undeclared(self, name: str) -> NoReturn:
        declared = [known for known in self.values if known[:1].lower() == name[:1].lower()][-2000:]
        close = closest(name, declared)
        hint = f"did you mean `{close}`?" if close else "a name must be declared before it is used"
        self._fail(f"`{name}` is not declared", name, hint)

    def _fail(self, message: str, word: str = "", hint: str | None = None) -> NoReturn:
        """Points at `word` in the current item, or else at the item."""
        found = word and re.compile(rf"(?<!\w){re.escape(word)}(?!\w)").search(self._text, self._offset)
        offset = found.start() if found else self._offset
        raise InputError.at(self._text, offset, message, path=self._path, hint=hint)
