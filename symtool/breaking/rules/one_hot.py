"""A Boolean matrix with at most one 1 in each row, as the assignment of items to bins that it stands for.

If the bins are interchangeable, the items go first in the order, the hardest first, and the k-th may use
only the first k bins. This is value precedence as far as unit clauses can say it; it fixes all of a clique.
A clause-learning solver gains most from these, since its presolve then removes the variables.

Sound: the rows start the order, with 1 leading. If the k-th item is in a later bin than the k-th, no
earlier item is in that bin or the one before it. Swapping the two gives a lesser assignment.
Size: m(m − 1)/2 unit clauses for m bins.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from symtool.breaking import branching
from symtool.breaking.choices import Direction, Layout, OrderChoice
from symtool.breaking.part import Justified, Part
from symtool.breaking.tuning import TUNING
from symtool.detection import Cell
from symtool.groups import Lines, Permutation
from symtool.model import Rule


def _items(part: Part, bins: Lines) -> list[list[Cell]]:
    """For each item, its cell in each bin."""
    rows = (
        [part.points[place] for place in row] for row in bins.matrix.T.tolist() if max(row) < part.compared
    )
    whole = ([cell for cell, _ in row] for row in rows if all(p.value is None for p in row))
    return [row for row in whole if row[0].values == (0, 1) and part.facts.occurrences(row, 1)[1] <= 1]


def _conflicts(part: Part, cells: list[Cell]) -> Any:
    """Which of these cells of one bin cannot both be 1, as far as the budget of propagation goes."""
    propagator, matrix = part.setting.propagator, np.zeros((len(cells),) * 2, bool)
    ones = np.array([propagator.starts[cell] + 1 for cell in cells])
    for row, one in zip(matrix, ones.tolist()):
        if propagator.work < TUNING.fixing_work and (alive := propagator.assuming(one)) is not None:
            row[:] = ~alive[ones]
    np.fill_diagonal(matrix, False)
    return matrix | matrix.T


def _with_previous(bins: Lines, number: int) -> list[Permutation]:
    return [bins.swap(number - 1, number)]


def assigned(part: Part) -> Part | None:
    """The part under the items' order, with their units; None if it has no such matrix."""
    found = [(_items(part, a), a) for a in part.actions[: TUNING.most_actions] if isinstance(a, Lines)]
    if not any(rows for rows, _ in found):
        return None
    rows, bins = max(found, key=lambda pair: len(pair[0]) * len(pair[1]))
    layout = Layout.SEARCH
    if rows[0][0] not in part.setting.symmetry.phases:
        by_first, layout = {row[0]: row for row in rows}, Layout.HARDEST
        clique, rest = branching.by_hardness(part, list(by_first), _conflicts)
        rows = [by_first[cell] for cell in clique + rest]
    cells = dict.fromkeys([*(cell for row in rows for cell in row), *part.cells])
    result = part.reordered(cells, {cell for cell in cells if len(cell.values) == 2})
    result.order_choice = OrderChoice(layout, descending=True, direction=Direction.SCARCITY, scarce=1)
    places = {point: place for place, point in enumerate(result.points)}
    bins = bins.renamed(np.array([places[point] for point in part.points]))
    late = ((row[k], k) for rank, row in enumerate(rows, 1) for k in range(rank, len(bins)))
    units = [Justified(result.fix(cell, 0), partial(_with_previous, bins, k)) for cell, k in late]
    result.add(Rule.ONE_HOT, units, [bins])
    return result
