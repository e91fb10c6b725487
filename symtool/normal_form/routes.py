"""Cuts a giant tour into its vehicles' routes, so that the ring of depots no longer sets them in an order.

A giant tour is one `circuit` in which a fixed arc, a *link*, leads from each vehicle's last node to the
next vehicle's first. Suppose that the model's other constraints make the walk from each first node end
at one known last node, and that these routes and the links form a single ring. A permutation of the nodes
is then a circuit exactly when no cycle avoids the links, and that condition does not mention which
vehicle follows which. So the cut model has the same solutions, on the same variables, and its symmetries
are permutations of the same literals: the links are constants, and have none. Likewise for `subcircuit`.

The ends are proved by a data-flow analysis. It finds the values that are forced wherever a node is on a
given route, such as `van[node] = 2`, and an arc that contradicts them cannot be on that route.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from typing import Any, TypeAlias

from symtool.constraints import tour_form
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Cell, Grid, Node, Table, flattened
from symtool.normal_form.requirements import Requirements
from symtool.normal_form.tuning import TUNING

Literal: TypeAlias = tuple[Cell, int]  # a cell, and the place of a value in it
Known: TypeAlias = dict[Cell, int]
_TOURS = ("circuit", "subcircuit")


def cut_giant_tours(draft: Draft) -> None:
    required, implications = draft.required, None
    tours = defaultdict(list)
    for place, (truth, number) in enumerate(required.others):
        if type(truth) is Node and truth.label in _TOURS and number is not None:
            tours[number].append(place)
    for number, (place, *nested) in tours.items():
        call = draft.analysis.calls[number]
        if nested or call is None or call.kind not in _TOURS or call.mode != "holds":
            continue
        if number in draft.inlined:  # with its local variables, which have no expressions left
            continue
        xs, first = draft.substituted(call.args)
        links = {i: x - first for i, x in enumerate(xs) if type(x) is int and x - first != i}
        if len(links) < 2 or len(links) * len(xs) ** 2 > TUNING.route_arcs:
            continue
        nodes = range(first, first + len(xs))
        arcs = [[draft.algebra.equal(x, j) for j in nodes] for x in xs]
        implications = implications or _Implications(required)
        if links := _ring(draft, implications, arcs, links):
            cut = [[0] * len(xs) if i in links else row for i, row in enumerate(arcs)]
            required.others[place] = tour_form(draft.algebra, f"routes of a {call.kind}", cut), number


def _ring(
    draft: Draft, implications: _Implications, arcs: list[list[Any]], links: dict[int, int]
) -> dict[int, int]:
    """Those of the fixed arcs that join routes with known ends into one ring; or none."""
    steps = [[(j, _sole_literal(arc)) for j, arc in enumerate(row) if arc != 0] for row in arcs]
    while len(links) > 1 and all(0 <= start < len(arcs) for start in links.values()):
        ends = {}
        for last, start in links.items():
            draft.deadline.check()
            ends[last] = _reached(implications, steps, start, links) & links.keys()
        most = max(map(len, ends.values()))
        if most <= 1:
            walk = [min(links)]
            while ends[walk[-1]] and (last := min(ends[walk[-1]])) not in walk:
                walk.append(last)
            return links if len(walk) == len(links) and ends[walk[-1]] == {walk[0]} else {}
        # A fixed arc between two customers may be on any route, so it leads to the most ends.
        links = {last: start for last, start in links.items() if len(ends[last]) < most}
    return {}


def _reached(
    implications: _Implications,
    steps: list[list[tuple[int, Literal | None]]],
    start: int,
    links: dict[int, int],
) -> set[int]:
    """The nodes that a walk from `start` may visit before it takes a link."""
    known: dict[int, Known] = {start: {}}  # what holds whenever the walk visits the node
    pending = deque([start])
    while pending:
        if (node := pending.popleft()) in links:
            continue
        for successor, literal in steps[node]:
            after = None if successor == node else implications.closure(known[node], literal)
            if after is None:
                continue
            before = known.get(successor)
            if before is None or not before.items() <= after.items():
                known[successor] = after if before is None else dict(before.items() & after.items())
                if successor not in pending:
                    pending.append(successor)
    return set(known)


def _sole_literal(truth: Any) -> Literal | None:
    """The literal that a condition amounts to, if there is one."""
    if type(truth) is Table and len(truth.scope) == 1 and truth.grid.entries.count(1) == 1:
        return truth.scope[0], truth.grid.entries.index(1)
    return None


class _Implications:
    """The requirements of the form "this literal implies that table". It is sound to leave any out."""

    def __init__(self, required: Requirements) -> None:
        self._forced: dict[Literal, list[Literal]] = defaultdict(list)
        self._tables: dict[Literal, list[Table]] = defaultdict(list)
        self._partners = cache(_sole_partners)
        for scope, grid in required.relations:
            for side in (0, 1):
                for place, partner in self._partners(grid, side).items():
                    self._forced[scope[side], place].append((scope[1 - side], partner))
        for truth, _ in required.others:
            for condition, entry, consequence in _conditionals(truth):
                for place, found in enumerate(condition.grid.entries):
                    if found != entry:
                        continue
                    if literal := _sole_literal(consequence):
                        self._forced[condition.scope[0], place].append(literal)
                    elif len(consequence.scope) == 2:
                        self._tables[condition.scope[0], place].append(consequence)

    def closure(self, known: Known, literal: Literal | None) -> Known | None:
        """With the literal and what it forces; None at a contradiction."""
        known, pending = dict(known), [literal] if literal else []
        for literal in pending:
            if known.setdefault(*literal) != literal[1]:
                return None
            forced = list(self._forced.get(literal, ()))
            for table in self._tables.get(literal, ()):
                for side, cell in enumerate(table.scope):
                    if cell in known and known[cell] in (partners := self._partners(table.grid, side)):
                        forced.append((table.scope[1 - side], partners[known[cell]]))
            pending += (new for new in forced if known.get(new[0]) != new[1])
        return known


def _conditionals(truth: Any) -> Iterator[tuple[Table, int, Table]]:
    """Where a table on one cell has the entry, the other table holds."""
    if type(truth) is Node and truth.label in ("or", "equivalent"):
        operands = list(flattened(truth))
        if len(operands) == 2 and all(type(operand) is Table for operand in operands):
            for condition, consequence in (operands, operands[::-1]):
                if len(condition.scope) == 1:
                    yield condition, int(truth.label == "equivalent"), consequence


def _sole_partners(grid: Grid, side: int) -> dict[int, int]:
    """For the values of one cell of a relation that allow a single value of the other, that value."""
    lines = zip(*grid.rows) if side else grid.rows
    return {place: line.index(1) for place, line in enumerate(lines) if line.count(1) == 1}
