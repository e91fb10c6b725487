"""A normal form in the making: what the passes share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from symtool.model import BOOLEAN, Annotation, Domain, Variable
from symtool.normal_form.analysis import Analysis
from symtool.normal_form.call_algebra import CallAlgebra
from symtool.normal_form.expressions import Cell, Domains, Expression, Role
from symtool.normal_form.requirements import Requirements
from symtool.normal_form.tabulation import Detail, WorkBudget
from symtool.normal_form.tuning import TUNING


class Draft:
    def __init__(self, analysis: Analysis, detail: Detail, domains: Domains, budget: WorkBudget) -> None:
        self.analysis = analysis
        self.model = analysis.model
        self.deadline = budget.deadline
        self.algebra = CallAlgebra(detail.pairs, budget)
        self.required = Requirements(self.algebra)
        self.cells: list[Cell] = []
        self.expressions: dict[Variable, Any] = {}
        self.named: dict[Variable, Any] = {}  # the cells of names that are read as their conditions
        self.inlined: set[int] = set()  # the constraints that became a variable's expression
        self.opaque: set[int] = set()
        self._most_values = detail.values
        self._domains = domains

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
        size = 2 if domain is BOOLEAN else None if domain is None else domain.size
        if domain is not None and size in (0, 1):
            self.required.add(size, None)  # an empty domain is a contradiction
            return domain.low if size else 0
        narrow = size is not None and size <= self._most_values
        role = self.analysis.roles.get(variable, Role.HIDDEN)
        cell = Cell(len(self.cells), variable, element, domain, role, narrow)
        self.cells.append(cell)
        return self.algebra.identity(cell) if narrow else cell

    def substituted(self, args: Iterable[Any]) -> tuple[Any, ...]:
        """Arguments with each variable's expression in its place."""
        known, found = self.expressions, []
        for arg in args:
            kind = type(arg)
            if kind is Variable:
                found.append(known[arg])
            elif kind is tuple and not (len(arg) > TUNING.long_array and self.analysis.is_numbers(arg)):
                found.append(self.substituted(arg))
            elif kind is Annotation:
                found.append(("::", arg.name, self.substituted(arg.args)))
            else:
                found.append(int(arg) if kind is bool else arg)
        return tuple(found)
