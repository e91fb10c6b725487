"""The result of detection: a group, and what its points mean in the model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symtool.detection.gaps import Gap
from symtool.detection.literal_graph import LiteralGraph
from symtool.groups import Group, Permutation, Points
from symtool.groups.permutation import orbit_leaders
from symtool.limits import Deadline
from symtool.model import Model
from symtool.normal_form.expressions import Cell, Role


class Point(NamedTuple):
    """A literal of a cell; or, with no value, a cell that the group only ever moves whole.

    A wide cell that the group reflects has two points, with its least and its greatest value.
    """

    cell: Cell
    value: int | None


@dataclass(frozen=True, eq=False)
class Symmetry:
    model: Model
    points: list[Point]  # those that move; a cell's are together, and ascend by value
    group: Group
    known_order: int | None  # of the action on the output variables, if an engine gave it
    literals: LiteralGraph | None = None  # None if normalising did not finish, or found no solution
    kind: str = "all"  # as `--symmetry`
    engine: str = "none"
    gaps: tuple[Gap, ...] = ()  # why this may not be all the symmetry; the gravest first
    is_graph_group: bool = False  # whether the group is all the automorphisms of `literals.graph`
    unsatisfiable: bool = False
    # Each engine that has failed, and how. Canonical labelling adds to it, long after detection.
    failures: dict[str, str] = field(default_factory=dict)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was cut short."""
        return tuple(gap.text for gap in self.gaps if gap.is_cut)

    @property
    def warnings(self) -> list[str]:
        """What was cut short, and each engine that had to be replaced."""
        failures = (f"{name} failed: {cause}" for name, cause in self.failures.items())
        replaced = (text for text in failures if not any(text in note for note in self.notes))
        return [*self.notes, *(f"{text}; going on without it" for text in replaced)]

    @property
    def order(self) -> int:
        return self.on_outputs.group.order

    @cached_property
    def on_outputs(self) -> Symmetry:
        """Without the variables that a solver does not print. This is what reports describe."""
        shown = np.array([point.cell.role is Role.OUTPUT for point in self.points], bool)
        if shown.all():
            return self
        places = np.cumsum(shown) - 1
        generators = [
            Permutation(places[g.points[shown[g.points]]], places[g.images[shown[g.points]]])
            for g in self.group.generators
        ]
        points = [point for point, is_shown in zip(self.points, shown) if is_shown]
        group = Group(
            len(points), generators, self.known_order, ties=_ties(points), deadline=self.group.deadline
        )
        return replace(self, points=points, group=group)


def trivial(model: Model, *gaps: Gap, unsatisfiable: bool = False) -> Symmetry:
    return Symmetry(model, [], Group(0, [], 1), 1, gaps=gaps, unsatisfiable=unsatisfiable)


def _ties(points: Sequence[Point]) -> Points:
    first: dict[Cell, int] = {}
    return np.array([first.setdefault(point.cell, place) for place, point in enumerate(points)], np.intp)


def value_codes(literals: LiteralGraph) -> Points:
    """For each vertex of a cell, a number for its value; for a wide cell, for its end."""
    codes: dict[object, int] = {"low": 0, "high": 1}
    rows: dict[tuple[int, ...], list[int]] = {}
    found: list[int] = []
    for cell in literals.form.cells:
        if cell.values and cell.values not in rows:
            rows[cell.values] = [codes.setdefault(value, len(codes)) for value in cell.values]
        found += rows[cell.values] if cell.values else range(len(literals.values_of(cell)))
    return np.array(found, np.intp)


def on_points(
    literals: LiteralGraph, generators: Sequence[Permutation], order: int | None, deadline: Deadline
) -> tuple[list[Point], Group]:
    """A group of permutations of the cells' vertices, on as few points as will carry it."""
    if not generators:
        return [], Group(0, [], 1)
    cells, numbers, codes = literals.form.cells, literals.cell_numbers, value_codes(literals)
    sizes = np.bincount(numbers)
    moved, is_split = np.zeros(len(cells), bool), np.zeros(len(cells), bool)
    for generator in generators:
        sources, targets = numbers[generator.points], numbers[generator.images]
        moved[sources] = True
        partly = np.bincount(sources, minlength=len(cells))[sources] != sizes[sources]
        is_split[sources[partly | (codes[generator.points] != codes[generator.images])]] = True
        is_split[sources[1:][(sources[1:] == sources[:-1]) & (targets[1:] != targets[:-1])]] = True
        is_split[sources[sizes[sources] != sizes[targets]]] = True
    leaders = orbit_leaders(len(numbers), generators)
    while True:
        in_split_orbit = np.zeros(len(numbers), bool)
        in_split_orbit[leaders[is_split[numbers]]] = True
        spread = numbers[in_split_orbit[leaders]]
        if is_split[spread].all():
            break
        is_split[spread] = True
    is_first = np.diff(numbers, prepend=-1) > 0
    kept = moved[numbers] & (is_split[numbers] | is_first)
    places = np.cumsum(kept) - 1
    points = [
        Point(cell, value)
        for cell, split in zip((cells[n] for n in np.flatnonzero(moved).tolist()), is_split[moved].tolist())
        for value in (literals.values_of(cell) if split else (None,))
    ]
    compact = [
        Permutation(places[g.points[kept[g.points]]], places[g.images[kept[g.points]]]) for g in generators
    ]
    return points, Group(len(points), compact, order, ties=_ties(points), deadline=deadline)
