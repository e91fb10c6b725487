"""Fix a literal outright where a clause's open literals are all one orbit, propagate, and repeat.

The cells that are fixed lead the order, each with the fixed value leading. Suppose the least
assignment of a class has the earlier ones. It makes some open literal of the clause true, and an
element that keeps the earlier ones brings that to the next cell; so it has that value too.
A variable is a clause of its values. The idea is that of satsuma's `fix` mode.
"""

from __future__ import annotations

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


def fix(part: Part, propagator: Propagator) -> Fixed:
    """Takes the literal that propagates the most, as long as one propagates at all."""
    literals, owners, members = propagator.literals, propagator.owners, propagator.members
    points, tags = np.full(len(propagator.alive), -1), np.zeros(len(propagator.alive), np.intp)
    for cell, span in part.spans.items():
        start, size = literals.starts[cell], len(cell.values)
        if cell.values and span[0] < part.compared and cell.element is None:
            is_whole = len(span) == 1
            points[start : start + size] = (
                span[0] if is_whole else span[:: -1 if cell in part.descending else 1]
            )
            tags[start : start + size] = range(size) if is_whole else 0
    objects = [action.objects_of(part.factor.degree) for action in part.actions]
    decided: list[int] = []
    fixed = Fixed([], set(part.descending), False)
    while propagator.work < _WORK and not part.setting.deadline.passed:
        alive = propagator.alive
        orbits = np.where(
            points < 0, -1, _stabiliser_orbits(part, decided, objects)[points] * (tags.max() + 1) + tags
        )
        is_open = alive[members] & (np.bincount(owners, propagator.true(alive)[members]) == 0)[owners]
        open_literals, starts = members[is_open], np.flatnonzero(np.diff(owners[is_open], prepend=-1))
        propagator.work += len(members) + len(alive)
        if not len(starts):
            break
        low, high = (end.reduceat(orbits[open_literals], starts) for end in (np.minimum, np.maximum))
        ends = np.append(starts[1:], len(open_literals))
        uniform = np.flatnonzero((low == high) & (low >= 0))
        best = None
        for clause in uniform[np.unique(low[uniform], return_index=True)[1]][:_TRIED].tolist():
            candidates = open_literals[starts[clause] : ends[clause]]
            literal = int(candidates[points[candidates].argmin()])
            cell = part.points[points[literal]].cell
            start = literals.starts[cell]
            own = start + np.flatnonzero(alive[start : start + len(cell.values)])
            if len(cell.values) > 2 and literal != own[-1 if cell in part.descending else 0]:
                continue
            after = propagator.assuming(literal)
            gain = len(alive) if after is None else int(alive.sum() - after.sum()) - (len(own) - 1)
            if gain > (best[0] if best else 0):
                best = (gain, literal, cell, after)
        if best is None:
            break
        _, literal, cell, after = best
        value = cell.values[literal - literals.starts[cell]]
        fixed.decisions.append((cell, value))
        if len(cell.values) == 2:
            (fixed.descending.add if value == cell.high else fixed.descending.discard)(cell)
        if after is None:
            return Fixed(fixed.decisions, fixed.descending, True)
        decided.append(int(points[literal]))
        propagator.alive = after
    return fixed
