"""Unit propagation on the conflicts and clauses that the literal graph was built from."""

from __future__ import annotations

from itertools import chain
from typing import Any

import numpy as np

from symtool.detection.literal_graph import LiteralGraph


class Propagator:
    """Literals go by their vertices in the graph. A variable counts as a clause of its values."""

    def __init__(self, literals: LiteralGraph) -> None:
        self.starts = literals.starts  # each cell's first literal
        numbers = self.cell_numbers = literals.cell_numbers
        self.alive = np.ones(len(numbers), bool)  # the literals that are not known to be false
        first, second = literals.conflicts
        keys = np.sort(np.concatenate((first * len(numbers) + second, second * len(numbers) + first)))
        self._starts = keys.searchsorted(np.arange(len(numbers) + 1) * len(numbers))
        self._rivals = keys % max(1, len(numbers))
        self._clique_members = np.fromiter(chain.from_iterable(literals.cliques), np.intp)
        self._cliques = np.repeat(np.arange(len(literals.cliques)), [len(c) for c in literals.cliques])
        owners, members = literals.clauses
        is_long = np.bincount(owners)[owners] > 2
        narrow = np.flatnonzero(np.array([bool(cell.values) for cell in literals.form.cells], bool)[numbers])
        owners = np.concatenate((numbers[narrow], len(literals.form.cells) + owners[is_long]))
        # Literal `members[i]` is in clause `owners[i]`.
        self.owners = np.cumsum(np.diff(owners, prepend=-1) > 0) - 1
        self.members = np.concatenate((narrow, members[is_long]))
        self.work = 0  # literals read so far

    def true(self, alive: Any) -> Any:
        return alive & (np.bincount(self.cell_numbers, alive)[self.cell_numbers] == 1)

    def assuming(self, literal: int) -> Any:
        """The literals left alive if this one is true; None if a clause then fails."""
        alive, units = self.alive.copy(), np.array([literal])
        done = self.true(alive)
        while len(units):
            self.work += len(self.members) + len(self._clique_members) + len(alive)
            done[units] = True
            alive[np.isin(self.cell_numbers, self.cell_numbers[units], kind="table") & ~done] = False
            for unit in units.tolist():
                alive[self._rivals[self._starts[unit] : self._starts[unit + 1]]] = False
            hits = np.bincount(self._cliques, done[self._clique_members])[self._cliques]
            alive[self._clique_members[hits > done[self._clique_members]]] = False
            left = np.bincount(self.owners, alive[self.members])
            if not left.all() or not alive[done].all() or np.bincount(self.cell_numbers, done).max() > 1:
                return None
            units = self.members[(left[self.owners] == 1) & alive[self.members] & ~done[self.members]]
        return alive
