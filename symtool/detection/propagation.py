"""Unit propagation on the conflicts and clauses that the literal graph was built from."""

from __future__ import annotations

from itertools import chain
from typing import Any

import numpy as np

from symtool.detection.literal_graph import LiteralGraph
from symtool.groups import Points, distinct, spans


class _Rows:
    """A sparse relation, by rows."""

    def __init__(self, height: int, rows: Points, entries: Points) -> None:
        width = int(entries.max(initial=0)) + 1
        keys = np.sort(rows * width + entries)
        self._starts = keys.searchsorted(np.arange(height + 1) * width)
        self.entries = keys % width

    def of(self, rows: Points) -> tuple[Points, Points]:
        """The entries of these rows, each with the place of its row among them."""
        starts = self._starts[rows]
        places, own = spans(starts, self._starts[rows + 1] - starts)
        return places, self.entries[own]


class Propagator:
    """Literals go by their vertices in the graph. A variable counts as a clause of its values.

    Propagation reads only the clauses that lose a literal.
    """

    def __init__(self, literals: LiteralGraph) -> None:
        self.starts = literals.starts  # each cell's first literal
        numbers = self.cell_numbers = literals.cell_numbers
        count, cells = len(numbers), len(literals.form.cells)
        self.alive = np.ones(count, bool)  # the literals that are not known to be false
        first, second = literals.conflicts()
        self._rivals = _Rows(count, np.concatenate((first, second)), np.concatenate((second, first)))
        # At most one literal of a clique is true. Each cell is one.
        members = np.fromiter(chain(range(count), *literals.cliques), np.intp)
        sizes = np.array([len(clique) for clique in literals.cliques], np.intp)
        owners = np.concatenate((numbers, cells + np.repeat(np.arange(len(sizes)), sizes)))
        self._cliques = _Rows(count, members, owners)
        self._clique_members = _Rows(cells + len(sizes), owners, members)
        owners, members = literals.clauses
        is_long = np.bincount(owners)[owners] > 2
        narrow = np.flatnonzero(np.array([bool(cell.values) for cell in literals.form.cells], bool)[numbers])
        owners = np.concatenate((numbers[narrow], cells + owners[is_long]))
        members = np.concatenate((narrow, members[is_long]))
        self._clauses = _Rows(count, members, owners)
        self._clause_members = _Rows(int(owners.max(initial=0)) + 1, owners, members)
        self.size = len(members)  # of the clauses, in literals
        self.work = 0  # literals read so far

    def true(self, alive: Any) -> Any:
        return alive & (np.bincount(self.cell_numbers, alive)[self.cell_numbers] == 1)

    def clauses_with(self, literals: Points) -> tuple[Points, Points]:
        """The clauses that hold each literal, each with the place of that literal among them."""
        return self._clauses.of(literals)

    def literals_of(self, clauses: Points) -> tuple[Points, Points]:
        """The literals of each clause, each with the place of that clause among them."""
        places, members = self._clause_members.of(clauses)
        self.work += len(members) + len(self.alive)
        return places, members

    def assuming(self, *literals: int) -> Any:
        """The literals left alive if these are true; None if a clause then fails."""
        alive, units = self.alive.copy(), np.array(literals, np.intp)
        done = self.true(alive)
        while len(units):
            done[units] = True
            lost = self._excluded_by(units)
            lost = distinct(lost[alive[lost]])
            alive[lost] = False
            places, members = self.literals_of(distinct(self.clauses_with(lost)[1]))
            left = np.bincount(places, alive[members])
            if not left.all():
                return None
            units = distinct(members[(left[places] == 1) & alive[members] & ~done[members]])
        return alive

    def _excluded_by(self, units: Points) -> Points:
        places, cliques = self._cliques.of(units)
        within, members = self._clique_members.of(cliques)
        excluded = np.concatenate((members[members != units[places[within]]], self._rivals.of(units)[1]))
        self.work += len(excluded)
        return excluded
