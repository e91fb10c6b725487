"""What the gates need to know of a grid. Many tables share one, so each answer is worked out once."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cache
from typing import Any, NamedTuple

from symtool.normal_form import Grid

Places = tuple[int, ...]  # of values in a cell


class PlaceSets:
    """Some sets of places. It is interned, so it is quick to hash however long it is."""

    __slots__ = ("are_single", "places")

    def __init__(self, places: tuple[Places, ...]) -> None:
        self.places = places
        self.are_single = all(len(own) == 1 for own in places)


class Weights:
    """Likewise interned."""

    __slots__ = ("by_place",)

    def __init__(self, by_place: tuple[int, ...]) -> None:
        self.by_place = by_place


class Rectangles(NamedTuple):
    """A relation on two cells as a union of products of sets of values, or as its complement."""

    rows: PlaceSets  # of each product
    columns: PlaceSets
    positive: bool
    # A short cut for a product or a clause of two Booleans: the places outside the one product.
    corner: tuple[int, int] | None


def _places_by_item(items: Iterable[Hashable]) -> dict[Any, Places]:
    places = defaultdict(list)
    for place, item in enumerate(items):
        places[item].append(place)
    return {item: tuple(own) for item, own in places.items()}


class Shapes:
    def __init__(self) -> None:
        self._interned = cache(PlaceSets)
        self.places = cache(lambda grid: _places_by_item(grid.entries))  # of each entry
        self.by_entry = cache(lambda grid: self._interned(tuple(self.places(grid).values())))
        self.rectangles = cache(self._rectangles)
        self.levels = cache(self._levels)
        self._weights = cache(Weights)

    def _levels(self, grid: Grid, rising: bool) -> tuple[int, int, Weights]:
        """The entry that weighs nothing, the unit of weight, and each entry's weight."""
        floor = grid.low if rising else grid.high
        distances = tuple(map(abs, map(floor.__sub__, grid.entries)))
        unit = math.gcd(*distances)
        return (
            floor,
            unit,
            self._weights(tuple(map(unit.__rfloordiv__, distances)) if unit > 1 else distances),
        )

    def _rectangles(self, grid: Grid, entry: int) -> Rectangles:
        rows = [tuple(map(entry.__eq__, row)) for row in grid.rows]
        sides: tuple[list[tuple[Places, Places]], ...] = ([], [])
        columns = _places_by_item(zip(*rows)).values()
        for row in _places_by_item(rows).values():
            for column in columns:
                sides[rows[row[0]][column[0]]].append((row, column))
        positive = len(sides[True]) <= len(sides[False])
        products, corner = sides[positive], None
        if len(grid.entries) == 4 and len(products) == 1 and len(products[0][0]) == len(products[0][1]) == 1:
            corner = (1 - products[0][0][0], 1 - products[0][1][0])
        across, down = map(self._interned, zip(*products))
        return Rectangles(across, down, positive, corner)
