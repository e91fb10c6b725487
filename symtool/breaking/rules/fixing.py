"""Fix a literal outright where a clause's open literals are all one orbit, propagate, and repeat.

The cells that are fixed lead the order, each with the fixed value leading. Suppose the least
assignment of a class has the earlier ones. It makes some open literal of the clause true, and an
element that keeps the earlier ones brings that to the next cell; so it has that value too.
A variable is a clause of its values. The idea is that of satsuma's `fix` mode.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from symtool.breaking.part import Part
from symtool.detection import Cell
from symtool.detection.literal_graph import LiteralGraph
from symtool.groups import Lines, Points
from symtool.groups.permutation import components

_TRIED = 24  # clauses at each step
_WORK = 60_000_000  # literals read


class Propagator:
    """Unit propagation on the conflicts and the clauses of literals. `alive` is a mask of literals."""

    def __init__(self, literals: LiteralGraph) -> None:
        self.literals = literals
        numbers = self._numbers = literals.cell_numbers
        self.alive = np.ones(len(numbers), bool)
        first, second = literals.conflicts
        keys = np.sort(np.concatenate((first * len(numbers) + second, second * len(numbers) + first)))
        self._starts = keys.searchsorted(np.arange(len(numbers) + 1) * len(numbers))
        self._rivals = keys % max(1, len(numbers))
        self._clique_members = np.fromiter(chain.from_iterable(literals.cliques), np.intp)
        self._cliques = np.repeat(np.arange(len(literals.cliques)), [len(c) for c in literals.cliques])
        owners, members = literals.clauses
        is_long = np.bincount(owners)[owners] > 2
        narrow = np.flatnonzero(np.array([bool(cell.values) for cell in literals.form.cells], bool)[numbers])
        owners = np.concatenate((numbers[narrow], len(literals.form.cells) + owners[is_long]))
        self.owners = np.cumsum(np.diff(owners, prepend=-1) > 0) - 1
        self.members = np.concatenate((narrow, members[is_long]))
        self.work = 0

    def true(self, alive: Any) -> Any:
        return alive & (np.bincount(self._numbers, alive)[self._numbers] == 1)

    def assuming(self, literal: int) -> Any:
        """The literals left alive if this one is true; None if a clause then fails."""
        alive, units = self.alive.copy(), np.array([literal])
        done = self.true(alive)
        while len(units):
            self.work += len(self.members) + len(self._clique_members) + len(alive)
            done[units] = True
            alive[np.isin(self._numbers, self._numbers[units], kind="table") & ~done] = False
            for unit in units.tolist():
                alive[self._rivals[self._starts[unit] : self._starts[unit + 1]]] = False
            hits = np.bincount(self._cliques, done[self._clique_members])[self._cliques]
            alive[self._clique_members[hits > done[self._clique_members]]] = False
            left = np.bincount(self.owners, alive[self.members])
            if not left.all() or not alive[done].all() or np.bincount(self._numbers, done).max() > 1:
                return None
            units = self.members[(left[self.owners] == 1) & alive[self.members] & ~done[self.members]]
        return alive


@dataclass(frozen=True)
class Fixed:
    decisions: list[tuple[Cell, int]]
    descending: set[Cell]
    refuted: bool


def _stabiliser_orbits(part: Part, decided: list[int], objects: list[Points]) -> Points:
    """The orbits of a subgroup that fixes the decided points: the swaps of objects that they leave alone."""
    first, second = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
    elements = list(part.factor.structure.others)
    for action, owners in zip(part.actions, objects):
        free = sorted(set(range(len(action))).difference(owners[decided].ravel().tolist()))
        if isinstance(action, Lines) and free:
            first.append(np.tile(action.matrix[free[0]], len(free)))
            second.append(action.matrix[free].ravel())
        else:
            elements += (action.swap(i, j) for i, j in pairwise(free))
    points = np.array(decided, np.intp)
    for element in elements:
        if (element(points) == points).all():
            first.append(element.points)
            second.append(element.images)
    return components(part.factor.degree, np.concatenate(first), np.concatenate(second))


def _literal_points(part: Part, literals: LiteralGraph) -> tuple[Points, Points]:
    """For each literal its point, or -1; and a tag that tells apart the literals of a whole cell."""
    points, tags = np.full(len(literals.cell_numbers), -1), np.zeros(len(literals.cell_numbers), np.intp)
    for cell, span in part.spans.items():
        if cell.values and span[0] < part.compared and cell.element is None:
            own = slice(literals.starts[cell], literals.starts[cell] + len(cell.values))
            if len(span) == 1:
                points[own], tags[own] = span[0], range(len(cell.values))
            else:
                points[own] = span[::-1] if cell in part.descending else span
    return points, tags


def _candidates(propagator: Propagator, points: Points, orbits: Points) -> Iterator[int]:
    """For each orbit that holds all the open literals of some clause, the first of those.

    Only a Boolean is in any clause but its own, so for a larger cell this is its leading live value.
    """
    owners, members, alive = propagator.owners, propagator.members, propagator.alive
    is_open = alive[members] & (np.bincount(owners, propagator.true(alive)[members]) == 0)[owners]
    open_literals, starts = members[is_open], np.flatnonzero(np.diff(owners[is_open], prepend=-1))
    propagator.work += len(members) + len(alive)
    if not len(starts):
        return
    low, high = (end.reduceat(orbits[open_literals], starts) for end in (np.minimum, np.maximum))
    ends = np.append(starts[1:], len(open_literals))
    uniform = np.flatnonzero((low == high) & (low >= 0))
    for clause in uniform[np.unique(low[uniform], return_index=True)[1]][:_TRIED].tolist():
        literals = open_literals[starts[clause] : ends[clause]]
        yield int(literals[points[literals].argmin()])


def fix(part: Part, propagator: Propagator) -> Fixed:
    """Takes the literal that propagates the most, as long as one propagates beyond its own cell."""
    numbers = propagator.literals.cell_numbers
    points, tags = _literal_points(part, propagator.literals)
    objects = [action.objects_of(part.factor.degree) for action in part.actions]
    decisions, decided, descending = [], list[int](), set(part.descending)
    while propagator.work < _WORK and not part.setting.deadline.passed:
        orbits = _stabiliser_orbits(part, decided, objects)[points] * (tags.max() + 1) + tags
        best, most = None, 0
        for literal in _candidates(propagator, points, np.where(points < 0, -1, orbits)):
            after = propagator.assuming(literal)
            lost = numbers if after is None else numbers[propagator.alive & ~after]
            gain = len(lost) if after is None else int((lost != numbers[literal]).sum())
            if gain > most:
                best, most = (literal, after), gain
        if best is None:
            break
        literal, after = best
        cell = part.points[points[literal]].cell
        value = cell.values[literal - propagator.literals.starts[cell]]
        decisions.append((cell, value))
        if len(cell.values) == 2:
            (descending.add if value == cell.high else descending.discard)(cell)
        if after is None:
            return Fixed(decisions, descending, True)
        decided.append(int(points[literal]))
        propagator.alive = after
    return Fixed(decisions, descending, False)
