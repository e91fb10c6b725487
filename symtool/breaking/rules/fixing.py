"""Fix a literal where a clause's open literals are all in one orbit, propagate, and repeat.

A variable counts as a clause of its values. The idea is that of satsuma's `fix` mode.

Sound: the fixed cells start the order, each with the fixed value leading. Suppose that the least
assignment of a class has the earlier ones. It makes some open literal of the clause true, and an
element that keeps the earlier ones brings that to the next cell; so it has that value too.
Size: one unit clause for each fixed cell.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from symtool.breaking.part import Complete, Justified, Part
from symtool.breaking.tuning import TUNING
from symtool.detection import Cell, Propagator
from symtool.groups import Action, Lines, Permutation, Points, carrying, components
from symtool.model import Clause, Rule, Takes


class Decision(NamedTuple):
    cell: Cell
    value: int
    literal: int  # as the propagator numbers it
    clause: Points  # the literals that were open, this one among them
    fails: bool  # whether propagation then finds a conflict


def _free_objects(part: Part, owners: Sequence[Points], decided: Points) -> dict[Action, list[int]]:
    """The lines or vertices of each action that hold no decided point."""
    return {
        action: sorted(set(range(len(action))).difference(own[decided].ravel().tolist()))
        for action, own in zip(part.actions, owners)
    }


def _stabiliser(part: Part, free: dict[Action, list[int]], decided: Points) -> list[Permutation]:
    """Generators of a subgroup that fixes the decided points."""
    swaps = (action.swap(i, j) for action, objects in free.items() for i, j in pairwise(objects))
    return [g for g in (*part.factor.structure.others, *swaps) if (g(decided) == decided).all()]


def _stabiliser_orbits(part: Part, free: dict[Action, list[int]], decided: Points) -> Points:
    """Those of `_stabiliser`. Lines are joined directly, which is quicker than making their swaps."""
    stars = {action: [] if isinstance(action, Lines) else objects for action, objects in free.items()}
    links = [(decided, decided), *((g.points, g.images) for g in _stabiliser(part, stars, decided))]
    for action, objects in free.items():
        if isinstance(action, Lines) and objects:
            links.append((np.tile(action.matrix[objects[0]], len(objects)), action.matrix[objects].ravel()))
    return components(part.factor.degree, *map(np.concatenate, zip(*links)))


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


def _candidates(propagator: Propagator, points: Points, orbits: Points) -> Iterator[tuple[int, Points]]:
    """For each orbit that holds all the open literals of some clause, the first of those, and all.

    A cell of more than two values is only in its own clause, so it gets the first value that it has left.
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
    for clause in uniform[np.unique(low[uniform], return_index=True)[1]][: TUNING.fixing_clauses].tolist():
        literals = open_literals[starts[clause] : ends[clause]]
        yield int(literals[points[literals].argmin()]), literals


def decide(part: Part) -> list[Decision]:
    """Takes the literal that propagates the most, as long as one propagates beyond its own cell."""
    propagator = part.setting.propagator
    numbers, (points, tags) = propagator.cell_numbers, _literal_points(part, propagator)
    owners = [action.objects_of(part.factor.degree) for action in part.actions]
    decisions: list[Decision] = []
    while propagator.work < TUNING.fixing_work and not part.deadline.passed:
        decided = points[[decision.literal for decision in decisions]]
        orbits = _stabiliser_orbits(part, _free_objects(part, owners, decided), decided)
        labels = np.where(points < 0, -1, orbits[points] * (tags.max() + 1) + tags)
        best, most = None, 0
        for literal, clause in _candidates(propagator, points, labels):
            after = propagator.assuming(literal)
            lost = numbers if after is None else numbers[propagator.alive & ~after]
            gain = len(lost) if after is None else int((lost != numbers[literal]).sum())
            if gain > most:
                best, most = (literal, clause.copy(), after), gain
        if best is None:
            break
        literal, clause, after = best
        cell = part.points[points[literal]].cell
        decisions.append(
            Decision(cell, cell.values[literal - propagator.starts[cell]], literal, clause, after is None)
        )
        if after is None:
            break
        propagator.alive = after
    return decisions


def _elements(part: Part, decisions: Sequence[Decision], number: int) -> Iterable[Permutation]:
    """For each other open literal of a decision's clause, an element that keeps the earlier decisions."""
    points, _ = _literal_points(part, part.setting.propagator)
    decided, own = points[[decision.literal for decision in decisions[:number]]], decisions[number]
    free = _free_objects(part, [action.objects_of(part.factor.degree) for action in part.actions], decided)
    others = points[own.clause[own.clause != own.literal]].tolist()
    return carrying(_stabiliser(part, free, decided), int(points[own.literal]), others)


def add_units(part: Part, decisions: Sequence[Decision]) -> None:
    """The part's order must start with the decisions."""
    starts, alive = part.setting.propagator.starts, part.setting.propagator.alive.tolist()
    for cell in part.cells:
        if dead := [value for place, value in enumerate(cell.values, starts[cell]) if not alive[place]]:
            part.exclude(cell, dead)
    units = [Clause((Takes(decision.cell.variable, decision.value),)) for decision in decisions]
    part.add(Rule.FIXING, [Justified(u, partial(_elements, part, decisions, n)) for n, u in enumerate(units)])
    if decisions[-1].fails:
        part.complete = Complete.REFUTED
