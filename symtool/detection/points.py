"""The points that a symmetry group permutes: literals, or whole cells where that is enough."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symtool.detection.literal_graph import LiteralGraph
from symtool.groups import Group, Permutation, Points, orbit_leaders
from symtool.limits import Deadline
from symtool.normal_form import Cell


class Point(NamedTuple):
    """A literal of a cell; or, with no value, a cell that the group only ever moves whole.

    A wide cell that the group reflects has two points, with its least and its greatest value.
    """

    cell: Cell
    value: int | None


def group_on(
    points: Sequence[Point], generators: Sequence[Permutation], order: int | None, deadline: Deadline
) -> Group:
    """The group of these generators, with all the points of a cell in one factor."""
    first: dict[Cell, int] = {}
    ties = np.array([first.setdefault(point.cell, place) for place, point in enumerate(points)], np.intp)
    return Group(len(points), generators, order, ties=ties, deadline=deadline)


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
    return points, group_on(points, compact, order, deadline)
