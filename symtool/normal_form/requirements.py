"""What a model requires, sorted by arity, and the values that this rules out."""

from __future__ import annotations

import operator
from collections.abc import Collection
from functools import lru_cache, reduce
from itertools import repeat
from typing import Any

from symtool.model import Domain
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.expressions import Cell, Domains, Grid, Node, Sum, Table, flattened
from symtool.normal_form.relations import Relations, mask_of

Origin = int | None  # the number of a constraint; None for the objective or a domain


class Requirements:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self.contradiction = False
        self.relations = Relations()
        self.relation_origins: list[tuple[Table, Origin]] = []  # none for the packed ones
        self.exclusive: list[tuple[tuple[Table, ...], Origin]] = []  # one at most holds; each on its own cell
        self.others: list[tuple[Table | Node, Origin]] = []
        self._narrowed: dict[Cell, Domain] = {}  # wide cells
        self._alive: dict[Cell, int] = {}  # narrow ones, with a bit for each value

    def add(self, truth: Any, origin: Origin) -> None:
        if type(truth) is Node:
            if truth.scope is None or not self._algebra.fits(truth.scope):
                self._add_node(truth, origin)
                return
            truth = self._algebra.tabulate(truth)
        if type(truth) is int:
            self.contradiction |= not truth
        elif len(truth.scope) == 2:
            self.relation_origins.append((truth, origin))
            self._add_relation(truth, origin)
        else:
            self._narrow_to(truth.scope[0], _allowed(truth.grid))
            self.others.append((truth, origin))

    def without(self, origins: Collection[Origin]) -> Requirements:
        """What the other origins require. The caller must already have applied all narrowing by them.

        The packed relations are left out too: each round adds them anew.
        """
        kept = Requirements(self._algebra)
        kept.exclusive = [entry for entry in self.exclusive if entry[1] not in origins]
        kept.others = [entry for entry in self.others if entry[1] not in origins]
        for table, origin in self.relation_origins:
            if origin not in origins:
                kept.add(table, origin)
        return kept

    def _add_relation(self, table: Table, origin: Origin) -> None:
        earlier = self.relations.tables.setdefault(table.scope, table)
        if earlier is table:
            return
        both = self._algebra.lift(operator.and_, self.relations.tables.pop(table.scope), table)
        if type(both) is Table and len(both.scope) == 2:
            self.relations.tables[both.scope] = both
        else:
            self.add(both, origin)

    def _add_node(self, node: Node, origin: Origin) -> None:
        inner = node.children[0] if node.label == "not" else None
        if inner is not None and inner.label == "or":
            for child in flattened(inner):
                self.add(self._algebra.negation(child), origin)
        elif node.label == "at most one" and _on_separate_cells(node.children):
            self.exclusive.append((node.children, origin))
        elif inner is not None and inner.label == "same":
            cases = self._algebra.shared_cases(inner)
            if _on_separate_cells(inner.children):
                self.exclusive += zip(cases, repeat(origin))
            else:
                for case in cases:
                    self.add(self._algebra.negation(Node("both", case)), origin)
        elif inner is not None and inner.label == "both" and _on_separate_cells(inner.children):
            self.exclusive.append((inner.children, origin))
        elif node.label == "le" and (terms := _terms_at_their_least(node.children[0])):
            for coefficient, term in terms:
                self.add(self._algebra.equal(term, term.low if coefficient > 0 else term.high), origin)
        else:
            self._narrow_wide_cell(node, inner)
            if node.label == "same":
                self._narrow_by_cases(self._algebra.shared_cases(node))
            elif node.label == "or" and all(getattr(case, "label", None) == "both" for case in node.children):
                self._narrow_by_cases([case.children for case in node.children])
            self.others.append((node, origin))

    def _narrow_by_cases(self, cases: list[tuple[Any, ...]]) -> None:
        """One of the cases holds, so a cell that occurs in all of them has a value that one allows.

        Values that no case allows would otherwise pass for interchangeable ones.
        """
        for truths in zip(*cases):
            scope = truths[0].scope
            if all(type(truth) is Table and truth.scope == scope for truth in truths) and len(scope) == 1:
                self._narrow_to(scope[0], reduce(operator.or_, (_allowed(truth.grid) for truth in truths)))

    def _narrow_wide_cell(self, node: Node, inner: Node | None) -> None:
        subject = inner or node
        if len(subject.children) != 1:
            return
        value = subject.children[0]
        terms, constant = (value.terms, value.constant) if type(value) is Sum else ([(1, value)], 0)
        coefficient, cell = terms[0]
        if len(terms) > 1 or type(cell) is not Cell or cell.domain is None:
            return
        if subject.label == "le" and coefficient > 0:
            allowed = Domain.range(cell.low, -constant // coefficient)
        elif subject.label == "le":
            allowed = Domain.range(-(constant // coefficient), cell.high)
        elif subject.label == "eq":
            allowed = Domain.of([] if constant % coefficient else [-constant // coefficient])
        elif type(subject.label) is tuple and subject.label[0] == "in" and value is cell:
            allowed = subject.label[1]
        else:
            return
        self._narrow(cell, cell.domain - allowed if inner else allowed)

    def _narrow(self, cell: Cell, allowed: Domain) -> None:
        assert cell.domain is not None
        self._narrowed[cell] = self._narrowed.get(cell, cell.domain) & allowed

    def _narrow_to(self, cell: Cell, allowed: int) -> None:
        self._alive[cell] = self._alive.get(cell, -1) & allowed

    def narrowed_domains(self) -> Domains:
        """The cells that lose values, with what is left of each."""
        narrowed, alive = dict(self._narrowed), dict(self._alive)
        for cell, mask in self.relations.arc_consistent(alive, self._algebra.budget.deadline).items():
            narrowed[cell] = Domain.of(value for place, value in enumerate(cell.values) if mask >> place & 1)
        return {(cell.variable, cell.element): left for cell, left in narrowed.items() if left != cell.domain}


@lru_cache(maxsize=4096)
def _allowed(grid: Grid) -> int:
    return mask_of(grid.entries)


def _terms_at_their_least(value: Any) -> list[tuple[int, Table]]:
    """The terms of a sum of tables whose least value is 0. It is at most 0 only with each at its least."""
    is_tight = type(value) is Sum and value.low == 0 and all(type(term) is Table for _, term in value.terms)
    return value.terms if is_tight else []


def _on_separate_cells(truths: tuple[Any, ...]) -> bool:
    cells = {truth.scope for truth in truths if type(truth) is Table and len(truth.scope) == 1}
    return len(cells) == len(truths)
