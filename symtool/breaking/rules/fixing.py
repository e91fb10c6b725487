"""Fix a literal outright where a clause's open literals are all one orbit, propagate, and repeat.

The cells that are fixed lead the order, each with the fixed value leading. Suppose the least
assignment of a class has the earlier ones. It makes some open literal of the clause true, and an
element that keeps the earlier ones brings that to the next cell; so it has that value too.
A variable is a clause of its values. The idea is that of satsuma's `fix` mode.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from symtool.breaking.part import Part
from symtool.detection import Cell, Propagator
from symtool.groups import Lines, Points
from symtool.groups.permutation import components

_TRIED = 24  # clauses at each step
_WORK = 60_000_000  # literals read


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


def _literal_points(part: Part, literals: Propagator) -> tuple[Points, Points]:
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
    numbers = propagator.cell_numbers
    points, tags = _literal_points(part, propagator)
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
        value = cell.values[literal - propagator.starts[cell]]
        decisions.append((cell, value))
        if len(cell.values) == 2:
            (descending.add if value == cell.high else descending.discard)(cell)
        if after is None:
            return Fixed(decisions, descending, True)
        decided.append(int(points[literal]))
        propagator.alive = after
    return Fixed(decisions, descending, False)
