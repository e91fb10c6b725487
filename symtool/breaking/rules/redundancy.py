"""Which elements of a small group are needed, where a part has few enough assignments to list them.

The list holds every solution and more, so constraints that leave only its least members are complete.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from symtool.breaking.part import Part
from symtool.groups import Permutation, Points

_ASSIGNMENTS = 70_000
_COMPARISONS = 40_000_000  # assignments times elements times points


def _assignments(part: Part) -> Points | None:
    """A row for each, with a score for each point, so that the order is that of the rows."""
    if part.compared < len(part.points) or not all(cell.values for cell in part.cells):
        return None
    if len(part.cells) > 20 or math.prod(len(cell.values) for cell in part.cells) > 100 * _ASSIGNMENTS:
        return None
    values = np.zeros((1, 0), np.intp)
    for number, cell in enumerate(part.cells):
        own = np.array([cell.values.index(value) for value in sorted(part.open_values(cell))], np.intp)
        if len(values) * len(own) > 4 * _ASSIGNMENTS:
            return None
        values = np.column_stack((np.repeat(values, len(own), axis=0), np.tile(own, len(values))))
        for place, other in enumerate(part.cells[:number]):
            if other.values == cell.values and part.setting.facts.differ(other, cell):
                values = values[values[:, place] != values[:, number]]
    if len(values) > _ASSIGNMENTS:
        return None
    scores = []
    for (cell, value), number in zip(part.points, part.cell_numbers.tolist()):
        scores.append(values[:, number] if value is None else values[:, number] != cell.values.index(value))
    return np.stack(scores, axis=1).astype(np.int16)


def _removed(part: Part, assignments: Points, element: Permutation) -> Any:
    signs = [-1 if value is None and cell in part.descending else 1 for cell, value in part.points]
    difference = (assignments[:, element.images] - assignments[:, element.points]) * np.take(
        signs, element.points
    )
    return first_nonzero(difference) < 0


def first_nonzero(rows: Points) -> Any:
    """Of a difference of vectors, this has the sign of their lexicographic comparison."""
    return rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)]


def leave_one_assignment(part: Part, swaps: Sequence[Permutation]) -> bool:
    """Whether the constraints of these swaps are all that any break could do."""
    assignments = _assignments(part)
    for swap in swaps if assignments is not None else ():
        assignments = _kept(part, assignments, swap)
    return assignments is not None and len(assignments) <= 1


def _kept(part: Part, assignments: Any, element: Permutation) -> Any:
    return assignments[~_removed(part, assignments, element)]


def needed(part: Part, elements: Sequence[Permutation]) -> Sequence[Permutation]:
    """Some of the elements, whose constraints do the work of all: the swaps, and then a greedy cover."""
    assignments = _assignments(part)
    if assignments is None:
        return elements
    swaps = set(part.factor.structure.swaps)
    for swap in swaps:
        assignments = _kept(part, assignments, swap)
    if len(assignments) * len(elements) * len(part.points) > _COMPARISONS or not elements:
        return elements
    removes = np.array([_removed(part, assignments, element) for element in elements])
    chosen = set()
    while removes.any():
        best = int(removes.sum(axis=1).argmax())
        chosen.add(best)
        removes = removes[:, ~removes[best]]
    return [element for number, element in enumerate(elements) if number in chosen or element in swaps]
