"""The edges between literals that exclude each other, whether one cell or a constraint is the cause."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain, compress

import numpy as np

from symtool.detection.tuning import TUNING
from symtool.graphs import Ends
from symtool.groups import Points, distinct
from symtool.normal_form import Cell, NormalForm, Table

_NONE: Points = np.zeros(0, np.intp)
_CELL_HUB, _CLIQUE_HUB = 0, 1


class Exclusions:
    """`sizes` counts each cell's vertices, and `cell_numbers` has each such vertex's cell."""

    def __init__(self, form: NormalForm, sizes: Points, cell_numbers: Points) -> None:
        self._form, self._sizes, self._cell_numbers = form, sizes, cell_numbers
        self._starts = np.cumsum(sizes) - sizes
        self.conflicts: list[tuple[Ends, Ends]] = [(_NONE, _NONE)]  # literals of different cells
        self.cliques: list[list[int]] = []  # likewise
        # A tight relation makes literals of different cells equivalent, and exchanging those changes no
        # solution. So the literals of its cells must stay together.
        self._is_rigid = np.zeros(len(sizes), bool)

    def add_requirements(self, starts: dict[Cell, int]) -> None:
        """The relations on two cells, and the conditions of which at most one holds."""
        required, indices = self._form.requirements, [cell.index for cell in self._form.cells]
        numbers = np.zeros(max(indices, default=0) + 1, np.intp)
        numbers[indices] = np.arange(len(indices))
        firsts = self._starts.astype(np.int32)
        for grid, *sides in required.relations.by_grid():
            forbidden = np.frombuffer(bytes(grid.entries), np.uint8) == 0
            places = np.divmod(np.flatnonzero(forbidden).astype(np.int32), grid.width)
            self._form.algebra.budget.spend(len(places[0]) * len(sides[0]) // 4)
            cells = [numbers[side] for side in sides]
            first, second = ((firsts[own][:, None] + line).ravel() for own, line in zip(cells, places))
            self.conflicts.append((first, second))
            if len(grid.entries) - len(places[0]) <= max(grid.width, len(grid.entries) // grid.width):
                self._is_rigid[np.concatenate(cells)] = True

        @cache
        def true_literals(table: Table) -> list[int]:
            start, entries = starts[table.scope[0]], table.grid.entries
            return list(compress(range(start, start + len(entries)), entries))

        self.cliques += ([*chain(*map(true_literals, tables))] for tables, _ in required.exclusive)

    def joined(self, first_hub: int) -> tuple[Points, list[tuple[Ends, Ends]]]:
        """Edges within each clique and among each cell's literals; or to a hub vertex, where that will do.

        Gives 0 for each hub of a cell and 1 for each of a clique, and the edges.
        """
        sizes, is_excluded = self._sizes, np.zeros(len(self._cell_numbers), bool)
        for ends in (*chain(*self.conflicts), np.fromiter(chain.from_iterable(self.cliques), np.intp)):
            is_excluded[ends] = True
        conflicting = np.bincount(self._cell_numbers[is_excluded], minlength=len(sizes)) > 0
        is_clique = np.where(sizes == 2, ~conflicting, (sizes > 2) & conflicting & ~self._is_rigid)
        has_hub = ~is_clique & (sizes > 1)
        literals = np.flatnonzero(has_hub[self._cell_numbers])
        hubs = [_CELL_HUB] * int(has_hub.sum())
        edges = [(first_hub + np.cumsum(has_hub)[self._cell_numbers[literals]] - 1, literals)]
        count = 0
        for listed, of_cells in self._cliques_by_size(is_clique):
            size = of_cells.shape[1]
            count += size * (size - 1) // 2 * (len(listed) + len(of_cells)) * (size > 2)
            has_hubs = count > TUNING.clique_edges
            members = dict.fromkeys(map(tuple, map(sorted, listed))) if has_hubs else listed
            matrix = np.fromiter(chain.from_iterable(members), np.intp).reshape(-1, size)
            matrix = np.concatenate((matrix, of_cells))
            if has_hubs:
                numbers = first_hub + len(hubs) + np.arange(len(matrix))
                edges.append((np.repeat(numbers, size), matrix.ravel()))
                hubs += [_CLIQUE_HUB] * len(matrix)
            else:
                lower, upper = np.triu_indices(size, 1)
                edges.append((matrix[:, lower].ravel(), matrix[:, upper].ravel()))
        return np.array(hubs, np.intp), edges

    def _cliques_by_size(self, is_clique: Points) -> Iterator[tuple[list[list[int]], Points]]:
        """The smallest first: the constraints' cliques, and a row for each of these cells."""
        by_size = defaultdict(list)
        for clique in self.cliques:
            by_size[len(clique)].append(clique)
        for size in sorted({*by_size, *distinct(self._sizes[is_clique]).tolist()}):
            yield by_size[size], self._starts[is_clique & (self._sizes == size), None] + np.arange(size)
