"""The points that a symmetry group permutes: literals, or whole cells where that is enough."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symtool.detection.literal_graph import LiteralGraph, vertex_values
from symtool.groups import Group, Permutation, Points, orbit_leaders
from symtool.limits import Deadline
from symtool.normal_form import Cell


class Point(NamedTuple):
    """A literal of a cell; or, with no value, a cell that the group only ever moves whole.

    A wide cell that the group reflects has two points, with its least and its greatest value.
    """

    cell: Cell
    value: int | None


class PointList(Sequence[Point]):
    """Points in columns, with those of a cell together. Reading any of them makes an object for each."""

    def __init__(self, cells: NDArray[Any], numbers: Points, places: NDArray[Any]) -> None:
        self.cells = cells  # all of the normal form's
        self.numbers = numbers  # of each point's cell
        self._places = places  # of each point's value among its cell's, or -1

    def only(self, chosen: NDArray[Any]) -> PointList:
        return PointList(self.cells, self.numbers[chosen], self._places[chosen])

    def by_cell(self) -> tuple[list[Cell], Points]:
        """The cells that have points, in their sequence; and each point's place among those."""
        is_first = np.diff(self.numbers, prepend=-1) != 0
        return self.cells[self.numbers[is_first]].tolist(), np.cumsum(is_first) - 1

    @cached_property
    def listed(self) -> list[Point]:
        cells, places = self.cells[self.numbers].tolist(), self._places.tolist()
        values = [None if n < 0 else vertex_values(c)[n] for c, n in zip(cells, places)]
        return list(map(tuple.__new__, repeat(Point), zip(cells, values)))

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, place: Any) -> Any:
        return self.listed[place]

    def __iter__(self) -> Iterator[Point]:
        return iter(self.listed)


NO_POINTS = PointList(np.zeros(0, object), np.zeros(0, np.intp), np.zeros(0, np.intp))


def group_on(
    points: PointList, generators: Sequence[Permutation], order: int | None, deadline: Deadline
) -> Group:
    """The group of these generators, with all the points of a cell in one factor."""
    firsts = np.where(np.diff(points.numbers, prepend=-1), np.arange(len(points)), 0)
    return Group(len(points), generators, order, ties=np.maximum.accumulate(firsts), deadline=deadline)


def value_codes(literals: LiteralGraph) -> Points:
    """For each vertex of a cell, a number for its value; for a wide cell, for its end."""
    codes: dict[object, int] = {"low": 0, "high": 1}
    rows: dict[tuple[int, ...], list[int]] = {}
    found: list[int] = []
    for cell in literals.form.cells:
        if cell.values and cell.values not in rows:
            rows[cell.values] = [codes.setdefault(value, len(codes)) for value in cell.values]
        found += rows[cell.values] if cell.values else range(len(vertex_values(cell)))
    return np.array(found, np.intp)


def on_points(
    literals: LiteralGraph, generators: Sequence[Permutation], order: int | None, deadline: Deadline
) -> tuple[PointList, Group]:
    """A group of permutations of the cells' vertices, on as few points as will carry it."""
    if not generators:
        return NO_POINTS, Group(0, [], 1)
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
    offsets = np.where(is_split[numbers], np.arange(len(numbers)) - (np.cumsum(sizes) - sizes)[numbers], -1)
    points = PointList(np.fromiter(cells, object, len(cells)), numbers[kept], offsets[kept].astype(np.int32))
    compact = [
        Permutation(places[g.points[kept[g.points]]], places[g.images[kept[g.points]]]) for g in generators
    ]
    return points, group_on(points, compact, order, deadline)
