"""A normal form in the making: what the passes share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, TypeVar

from symtool.model import BOOLEAN, Annotation, Domain, Variable
from symtool.normal_form.analysis import Analysis
from symtool.normal_form.call_algebra import CallAlgebra
from symtool.normal_form.expressions import Cell, Domains, Expression, Grid, Role
from symtool.normal_form.requirements import Requirements
from symtool.normal_form.tabulation import Detail, WorkBudget
from symtool.normal_form.tuning import TUNING

_Item = TypeVar("_Item")
PACKED = "the packed calls"  # metered as one item, and redone in every round


class Draft:
    """The passes work on what is open: at first everything, and later what narrowing has changed."""

    def __init__(self, analysis: Analysis, detail: Detail, domains: Domains, budget: WorkBudget) -> None:
        self.analysis = analysis
        self.model = analysis.model
        self.deadline = budget.deadline
        self.algebra = CallAlgebra(detail.pairs, budget, analysis.is_numbers)
        self.required = Requirements(self.algebra)
        self.cells: list[Cell] = []
        self.expressions: dict[Variable, Any] = {}
        self.named: dict[Variable, Any] = {}  # the cells of names that are read as their conditions
        self.inlined: set[int] = set()  # the constraints that became a variable's expression
        self.opaque: set[int] = set()
        self.open_variables: Sequence[Variable] = self.model.variables
        self.open_definitions = analysis.definitions
        self.open_constraints: Sequence[int] = range(len(analysis.constraints))
        self._most_values = detail.values
        self._domains, self._is_numbers = domains, analysis.is_numbers
        self._listings: dict[object, Grid | None] = {None: None}  # by intervals; None for a wide cell's
        self._costs: dict[object, float] = {}
        self._indices = count()
        self._former_indices: dict[tuple[Variable, int | None], int] = {}

    def metered(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """Variables or constraints' numbers. The work done on each is noted, for `reopen` to refund."""
        budget = self.algebra.budget
        for item in self.deadline.checking(items):
            left = budget.left
            yield item
            if budget.left != left:
                self._costs[item] = self._costs.get(item, 0) + left - budget.left

    def reopen(self, narrowed: Iterable[Variable]) -> None:
        """Forget these variables' cells, and all that was built on them."""
        analysis, scopes = self.analysis, self.analysis.scopes
        # These are built in ways that a constraint's scope does not show, so they are always built anew.
        stale = {*narrowed, *(x for x in self.model.variables if x.kind == "float")}
        stale.update(x for scope in analysis.expanded for x in (*scope.free, *scope.computed))
        numbers = {*analysis.replaced, *(n for scope in analysis.expanded for n in scope.constraints)}
        for variable, number in analysis.definitions.items():
            if not stale.isdisjoint(scopes[number]):
                stale.add(variable)
        numbers.update(number for number, scope in enumerate(scopes) if not stale.isdisjoint(scope))
        self.open_variables = [x for x in self.model.variables if x in stale]
        self.open_definitions = {x: number for x, number in analysis.definitions.items() if x in stale}
        self.open_constraints = sorted(numbers)
        self._former_indices |= {(c.variable, c.element): c.index for c in self.cells if c.variable in stale}
        self.cells = [cell for cell in self.cells if cell.variable not in stale]
        self.named = {x: cell for x, cell in self.named.items() if x not in stale}
        self.required = self.required.without({None, *numbers})
        self.inlined -= numbers
        self.opaque -= numbers
        self.algebra.budget.left += sum(self._costs.pop(item, 0) for item in (*stale, *numbers, PACKED))

    def keep(self, variable: Variable) -> Any:
        """Give a variable a cell, or a set variable one for each element; returns its expression."""
        domain = variable.domain
        if variable.kind == "set" and domain is not None and domain.size <= TUNING.largest_set:
            kept: Any = {element: self._cell(variable, element, BOOLEAN) for element in domain}
        else:
            kept = self._cell(variable, None, None if variable.kind == "set" else domain)
        self.expressions[variable] = kept
        return kept

    def _cell(self, variable: Variable, element: int | None, domain: Domain | None) -> Expression:
        domain = self._domains.get((variable, element), domain) if self._domains else domain
        if (intervals := None if domain is None else domain.intervals) not in self._listings:
            assert domain is not None
            if (size := domain.size) < 2:
                self.required.add(size, None)  # an empty domain is a contradiction
                return domain.low if size else 0
            is_narrow = size <= self._most_values
            self._listings[intervals] = self.algebra.listing(tuple(domain)) if is_narrow else None
        listing, index = self._listings[intervals], next(self._indices)
        if self._former_indices:
            index = self._former_indices.get((variable, element), index)
        role = self.analysis.roles.get(variable, Role.HIDDEN)
        cell = Cell(index, variable, element, domain, role, listing.entries if listing else ())
        self.cells.append(cell)
        return self.algebra.identity(cell, listing) if listing else cell

    def substituted(self, args: Iterable[Any]) -> tuple[Any, ...]:
        """Arguments with each variable's expression in its place."""
        known, found = self.expressions, []
        for arg in args:
            kind = type(arg)
            if kind is Variable:
                found.append(known[arg])
            elif kind is int:
                found.append(arg)
            elif kind is tuple and arg and type(arg[0]) is Variable:
                try:
                    found.append(tuple(map(known.__getitem__, arg)))
                except KeyError:  # it holds constants too
                    found.append(self.substituted(arg))
            elif kind is tuple:
                found.append(arg if self._is_numbers(arg) else self.substituted(arg))
            elif kind is Annotation:
                found.append(("::", arg.name, self.substituted(arg.args)))
            else:
                found.append(int(arg) if kind is bool else arg)
        return tuple(found)
