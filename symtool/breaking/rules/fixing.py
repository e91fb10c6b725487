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
from typing import Any, NamedTuple

import numpy as np

from symtool.breaking.part import Justified, Part
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.detection import Cell, Propagator
from symtool.groups import Permutation, Points, carrying, components
from symtool.model import Clause, Rule, Takes


class Decision(NamedTuple):
    cell: Cell
    value: int
    literal: int  # as the propagator numbers it
    clause: Points  # the literals that were open, this one among them
    fails: bool  # whether propagation then finds a conflict


def stabiliser(part: Part, decided: Points, point: int) -> list[Permutation]:
    """Generators of a subgroup that fixes the decided points. Short products reach the orbit of `point`."""
    generators = [g for g in part.factor.structure.others if (g(decided) == decided).all()]
    for action in part.actions:
        for objects in action.alike(decided):
            centres = sorted({*action.holding(point)}.intersection(objects)) or objects[:1]
            generators += (action.swap(i, j) for i in centres for j in objects if i != j)
    return generators


def _stabiliser_orbits(part: Part, decided: Points) -> Points:
    """Those of `stabiliser`, without making its swaps."""
    others = (g for g in part.factor.structure.others if (g(decided) == decided).all())
    links = [(decided, decided), *((g.points, g.images) for g in others)]
    links += (action.links(objects) for action in part.actions for objects in action.alike(decided))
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

    If an orbit holds such a clause, then by symmetry its first literal is in one: only those are read.
    A cell of more than two values is only in its own clause, so it gets the first value that it has left.
    """
    alive, true = propagator.alive, propagator.true(propagator.alive)
    literals = np.flatnonzero(alive & ~true & (orbits >= 0))
    literals = literals[np.lexsort((points[literals], orbits[literals]))]
    starts = np.flatnonzero(np.diff(orbits[literals], prepend=-1))
    firsts = literals[starts[np.diff(starts, append=len(literals)) > 1]]
    owners, clauses = propagator.clauses_with(firsts)
    places, members = propagator.literals_of(clauses)
    is_stray = alive[members] & (true[members] | (orbits[members] != orbits[firsts][owners][places]))
    uniform = np.flatnonzero(np.bincount(places[is_stray], minlength=len(clauses)) == 0)
    for place in uniform[np.diff(owners[uniform], prepend=-1) > 0][: TUNING.fixing_clauses].tolist():
        clause = members[slice(*places.searchsorted((place, place + 1)))]
        yield int(firsts[owners[place]]), clause[alive[clause]]


def decide(part: Part) -> list[Decision]:
    """Takes the literal that propagates the most, as long as one propagates beyond its own cell."""
    propagator = part.setting.propagator
    numbers, (points, tags) = propagator.cell_numbers, _literal_points(part, propagator)
    most_work = TUNING.fixing_work + TUNING.fixing_passes * propagator.size
    decisions: list[Decision] = []
    while propagator.work < most_work and not part.deadline.passed:
        decided = points[[decision.literal for decision in decisions]]
        orbits = _stabiliser_orbits(part, decided)
        labels = np.where(points < 0, -1, orbits[points] * (tags.max() + 1) + tags)
        best, most = None, 0
        for literal, clause in _candidates(propagator, points, labels):
            after = propagator.assuming(literal)
            lost = numbers if after is None else numbers[propagator.alive & ~after]
            gain = len(lost) if after is None else int((lost != numbers[literal]).sum())
            if gain > most:
                best, most = (literal, clause, after), gain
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
    point, others = points[own.literal], points[own.clause[own.clause != own.literal]].tolist()
    return carrying(stabiliser(part, decided, int(point)), int(point), others)


def narrow(part: Part, alive: Any) -> None:
    """Record what propagation has ruled out, so that later orderings may assume it."""
    starts, alive = part.setting.propagator.starts, alive.tolist()
    for cell in part.cells:
        if dead := [value for place, value in enumerate(cell.values, starts[cell]) if not alive[place]]:
            part.exclude(cell, dead)


def add_units(part: Part, decisions: Sequence[Decision]) -> None:
    """The part's order must start with the decisions."""
    narrow(part, part.setting.propagator.alive)
    units = [Clause((Takes(decision.cell.variable, decision.value),)) for decision in decisions]
    part.add(Rule.FIXING, [Justified(u, partial(_elements, part, decisions, n)) for n, u in enumerate(units)])
    if decisions[-1].fails:
        part.complete = Complete.REFUTED
