"""Which turns, flips and shifts of an array are in a factor of the group. This only serves the wording."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from symtool.detection.points import Point
from symtool.detection.tuning import TUNING
from symtool.groups import Factor, Group, Permutation
from symtool.model import Geometry, Model, Motion, Output, Variable

Place = tuple[int, ...]  # from 0, on each axis
Test = Callable[[Callable[..., Place]], bool]


class _Grid:
    """The factor's action on one array. On a `board`, the value is a second coordinate, as for queens."""

    def __init__(self, array: Output, points: Sequence[Point], group: Group, board: bool) -> None:
        self._group, self._board = group, board
        self.shape = tuple(map(len, array.axes))
        self._items = dict(zip(np.ndindex(self.shape), array.items))
        self._points = {(p.cell.variable, p.cell.element, p.value): n for n, p in enumerate(points)}
        self._moved = {point.cell.variable for point in points}
        self._values = sorted({point.value or 0 for point in points})
        self._places = {item: place for place, item in self._items.items() if type(item) is Variable}
        if board:
            self.shape += (len(self._values),)

    def has(self, motion: Callable[..., Place]) -> bool:
        if not self._board:
            still = ((place, item) for place, item in self._items.items() if item not in self._moved)
            if any(self._items[motion(*place)] != item for place, item in still):
                return False
        images = []
        for variable, element, value in self._points:
            place = self._places[variable]
            if self._board:
                index, rank = motion(*place, self._values.index(value or 0))
                place, value = (index,), self._values[rank]
            else:
                place = motion(*place)
            images.append(self._points.get((self._items[place], element, value), -1))  # type: ignore[arg-type]
        is_permutation = sorted(images) == list(range(len(images))) != images
        return is_permutation and Permutation.from_dense(np.array(images, np.intp)) in self._group


def _of_line(size: int, has: Test) -> Iterator[Motion]:
    if size > 2 and not has(lambda i: (1 - i if i < 2 else i,)):
        yield from [Motion.SHIFT] * has(lambda i: ((i + 1) % size,))
        yield from [Motion.REVERSAL] * has(lambda i: (size - 1 - i,))


def _of_plane(height: int, width: int, has: Test) -> Iterator[Motion]:
    """Where any two rows can be exchanged, it is no news that their order can be reversed."""
    has_rows = height > 2 and not has(lambda i, j: (1 - i if i < 2 else i, j))
    has_columns = width > 2 and not has(lambda i, j: (i, 1 - j if j < 2 else j))
    has_both = (
        has_rows and has_columns and not has(lambda *place: tuple(1 - i if i < 2 else i for i in place))
    )
    is_square, bottom, right = height == width, height - 1, width - 1
    tests: list[tuple[Motion, bool, Callable[..., Place]]] = [
        (Motion.QUARTER_TURN, has_both and is_square, lambda i, j: (j, bottom - i)),
        (Motion.HALF_TURN, has_both, lambda i, j: (bottom - i, right - j)),
        (Motion.ROW_FLIP, has_rows, lambda i, j: (bottom - i, j)),
        (Motion.COLUMN_FLIP, has_columns, lambda i, j: (i, right - j)),
        (Motion.TRANSPOSITION, is_square, lambda i, j: (j, i)),
        (Motion.ANTI_TRANSPOSITION, has_both and is_square, lambda i, j: (right - j, bottom - i)),
        (Motion.ROW_SHIFT, has_rows, lambda i, j: ((i + 1) % height, j)),
        (Motion.COLUMN_SHIFT, has_columns, lambda i, j: (i, (j + 1) % width)),
    ]
    return (motion for motion, is_news, move in tests if is_news and has(move))


def geometry_of(factor: Factor, points: Sequence[Point], model: Model) -> Geometry | None:
    """Of the array of the factor's first point, if it has any. `points` are the factor's."""
    first = points[0].cell.variable
    is_small = (factor.order or TUNING.geometry_order + 1) <= TUNING.geometry_order
    if first not in model.places or not (is_small or factor.degree <= TUNING.geometry_points):
        return None
    array = model.places[first][0]
    members = set(array.items)
    inside = np.array([point.cell.variable in members for point in points])
    own, numbers = np.flatnonzero(inside), np.cumsum(inside) - 1
    if len(array.axes) not in (1, 2) or not all(inside[g(own)].all() for g in factor.generators):
        return None
    generators = [g for g in (Permutation.from_dense(numbers[g(own)]) for g in factor.generators) if len(g)]
    group = Group(len(own), generators, factor.order if inside.all() else None)
    own_points = [points[number] for number in own.tolist()]
    if len(array.axes) == 1 and all(point.value is not None for point in own_points):
        board = _Grid(array, own_points, group, board=True)
        motions = frozenset(_of_plane(board.shape[0], board.shape[1], board.has))
        if Motion.QUARTER_TURN in motions:
            return Geometry(array, motions, is_board=True)
    grid = _Grid(array, own_points, group, board=False)
    height, *width = grid.shape
    motions = frozenset(_of_plane(height, width[0], grid.has) if width else _of_line(height, grid.has))
    return Geometry(array, motions, is_board=False) if motions else None
