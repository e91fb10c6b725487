"""The required relations on two cells, and the values that they rule out (arc consistency)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from symtool.groups import Points, blocks, distinct
from symtool.limits import Deadline
from symtool.normal_form.expressions import Cell, Grid, Table

_DIGITS = b"0" + b"1" * 255
_SHIFT = 32


def mask_of(flags: Iterable[int]) -> int:
    """With the first flag as its lowest bit."""
    return int(bytes(flags).translate(_DIGITS)[::-1], 2)


def _lines(grid: Grid, transposed: bool) -> Iterator[bytes]:
    flags, width = bytes(grid.entries), grid.width
    if transposed:
        return (flags[start::width] for start in range(width))
    return (flags[start : start + width] for start in range(0, len(flags), width))


def scope_keys(first: Any, second: Any) -> Any:
    """One number for the indices of two cells."""
    return (first << _SHIFT) | second


def _indices(keys: Any) -> tuple[Any, Any]:
    return keys >> _SHIFT, keys & ((1 << _SHIFT) - 1)


def keys_of(scopes: Iterable[tuple[Cell, ...]]) -> Points:
    indices = np.fromiter(map(attrgetter("index"), chain.from_iterable(scopes)), np.intp)
    keys: Points = scope_keys(indices[::2], indices[1::2])
    return keys


class Relations:
    """Two cells have at most one relation. It is among the `tables`, or is packed, which costs no object."""

    def __init__(self) -> None:
        self.tables: dict[tuple[Cell, ...], Table] = {}
        self._cells: Any = ()  # by index
        self._grids: Sequence[Grid] = ()
        self._keys = self._grid_numbers = np.zeros(0, np.intp)

    def pack(self, cells: Sequence[Cell], grids: Sequence[Grid], keys: Points, grid_numbers: Points) -> None:
        """Once, with ascending `scope_keys`."""
        indices = [cell.index for cell in cells]
        self._cells = np.empty(max(indices, default=0) + 1, object)
        self._cells[indices] = np.fromiter(cells, object, len(cells))
        self._grids, self._keys, self._grid_numbers = grids, keys, grid_numbers

    def get(self, first: Cell, second: Cell) -> Grid | None:
        """The first cell has the lower index, and picks the row."""
        if table := self.tables.get((first, second)):
            return table.grid
        if self._grids:
            place = self._keys.searchsorted(key := scope_keys(first.index, second.index))
            if place < len(self._keys) and self._keys[place] == key:
                return self._grids[self._grid_numbers.item(place)]
        return None

    def __iter__(self) -> Iterator[tuple[tuple[Cell, ...], Grid]]:
        yield from ((scope, table.grid) for scope, table in self.tables.items())
        if self._grids:
            yield from self._unpacked(slice(None))

    def among(self, cells: frozenset[Cell]) -> Iterator[tuple[tuple[Cell, ...], Grid]]:
        yield from ((scope, table.grid) for scope, table in self.tables.items() if cells.issuperset(scope))
        if self._grids:
            indices = [cell.index for cell in cells]
            first, second = (np.isin(side, indices) for side in _indices(self._keys))
            yield from self._unpacked(first & second)

    def _unpacked(self, places: Any) -> Iterator[tuple[tuple[Cell, ...], Grid]]:
        cells = (self._cells[side].tolist() for side in _indices(self._keys[places]))
        return zip(zip(*cells), map(self._grids.__getitem__, self._grid_numbers[places].tolist()))

    def by_grid(self) -> Iterator[tuple[Grid, Points, Points]]:
        """With the indices of the first cells and of the second. A grid may come twice."""
        scopes = defaultdict(list)
        for scope, table in self.tables.items():
            scopes[table.grid].append(scope)
        for grid, own in scopes.items():
            yield grid, *_indices(keys_of(own))
        yield from self._packed_by_grid()

    def _packed_by_grid(self) -> Iterator[tuple[Grid, Points, Points]]:
        for places in blocks(self._grid_numbers):
            yield self._grids[self._grid_numbers[places[0]]], *_indices(self._keys[places])

    @cached_property
    def _incidence(self) -> tuple[Points, Points]:
        """The index of each cell of each packed relation, ascending; and that relation's place."""
        ends = np.concatenate(_indices(self._keys))
        order = ends.argsort(kind="stable")
        return ends[order], order % len(self._keys)

    def _packed_on(self, cell: Cell) -> Iterator[tuple[tuple[Cell, ...], Grid]]:
        ends, places = self._incidence
        return self._unpacked(places[slice(*ends.searchsorted((cell.index, cell.index + 1)))])

    def arc_consistent(self, alive: dict[Cell, int], deadline: Deadline) -> dict[Cell, int]:
        """AC-3 on bit masks of values. A cell that is not in `alive` has all its values."""

        @cache
        def supports(grid: Grid, transposed: bool) -> list[int]:
            return [*map(mask_of, _lines(grid, transposed))]

        @cache
        def supported(grid: Grid, transposed: bool, mask: int) -> int:
            lines = enumerate(supports(grid, transposed))
            return sum(1 << place for place, partners in lines if partners & mask)

        @cache
        def narrows(grid: Grid) -> bool:
            return not all(1 in line for transposed in (False, True) for line in _lines(grid, transposed))

        pending = dict.fromkeys(alive)
        pending |= {cell: None for scope, t in self.tables.items() if narrows(t.grid) for cell in scope}
        for grid, *sides in self._packed_by_grid() if any(map(narrows, self._grids)) else ():
            if narrows(grid):
                pending |= dict.fromkeys(self._cells[distinct(np.concatenate(sides))].tolist())
        relations_on: dict[Cell, list[tuple[tuple[Cell, ...], Grid]]] = defaultdict(list)
        for scope, table in self.tables.items() if pending else ():
            relations_on[scope[0]].append(relation := (scope, table.grid))
            relations_on[scope[1]].append(relation)
        packed_on = cache(lambda cell: list(self._packed_on(cell)) if self._grids else [])
        while pending:
            deadline.check()
            cell, _ = pending.popitem()
            for (first, second), grid in (*relations_on[cell], *packed_on(cell)):
                other = second if first is cell else first
                before = alive.get(other, (1 << len(other.values)) - 1)
                after = before & supported(grid, first is cell, alive.get(cell, -1))
                if after != before:
                    alive[other] = after
                    pending[other] = None
        return alive
