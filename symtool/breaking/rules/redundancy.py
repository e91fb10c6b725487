"""Which elements of a small group are needed, where a part has few enough assignments to list them.

Sound: it only leaves constraints out. The list holds every solution and more, so constraints that leave
only its least members are complete.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from symtool.breaking.part import Part
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.groups import Permutation, Points, adjacent_swaps


def _within_counts(part: Part, values: Any) -> Any:
    """The rows, which give the first cells their values, that meet the known counts on the last of those."""
    cells = part.cells[: values.shape[1]]
    for count in part.facts.counts_on(cells[-1]):
        columns = [n for n, cell in enumerate(cells) if cell in count.cells and count.value in cell.values]
        found = (values[:, columns] == [cells[n].values.index(count.value) for n in columns]).sum(axis=1)
        values = values[(found <= count.high) & (found + len(count.cells) - len(columns) >= count.low)]
    return values


def _assignments(part: Part, swaps: Iterable[Permutation]) -> Any:
    """Those that the swaps' constraints leave, as rows that compare as they do; None if they are many."""
    if part.compared < len(part.points) or len(part.cells) > TUNING.listed_cells:
        return None
    if not 0 < math.prod(len(cell.values) for cell in part.cells) <= TUNING.listed_space:
        return None
    values = np.zeros((1, 0), np.intp)
    for number, cell in enumerate(part.cells):
        own = np.array([cell.values.index(value) for value in sorted(part.open_values(cell))], np.intp)
        if len(values) * len(own) > TUNING.overshoot * TUNING.listed_assignments:
            return None
        values = np.column_stack((np.repeat(values, len(own), axis=0), np.tile(own, len(values))))
        for place, other in enumerate(part.cells[:number]):
            if other.values == cell.values and part.facts.differ(other, cell):
                values = values[values[:, place] != values[:, number]]
        values = _within_counts(part, values)
    if len(values) > TUNING.listed_assignments:
        return None
    scores = []
    for (cell, value), number in zip(part.points, part.cell_numbers.tolist()):
        scores.append(values[:, number] if value is None else values[:, number] != cell.values.index(value))
    rows: Any = np.stack(scores, axis=1).astype(np.int16)
    for swap in swaps:
        rows = rows[~removed(part, rows, swap)]
    return rows


def removed(part: Part, assignments: Points, element: Permutation) -> Any:
    """Which of the rows, with an entry for each point, are greater than their images."""
    difference = assignments[:, element.images] - assignments[:, element.points]
    return first_nonzero(difference * part.signs[element.points]) < 0


def first_nonzero(rows: Points) -> Any:
    """Of a difference of vectors, this has the sign of their lexicographic comparison."""
    return rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)]


def one_assignment(part: Part) -> None:
    """Complete if the swaps of the handled actions leave just one assignment."""
    swaps = (swap for action in part.handled for swap in adjacent_swaps(action))
    if part.handled and (assignments := _assignments(part, swaps)) is not None and len(assignments) <= 1:
        part.complete = Complete.ONE_ASSIGNMENT


def needed(part: Part, elements: Sequence[Permutation]) -> Sequence[Permutation]:
    """Some of the elements, whose constraints do the work of all: the swaps, and then a greedy cover."""
    swaps = set(part.factor.structure.swaps)
    if not elements or (assignments := _assignments(part, swaps)) is None:
        return elements
    if len(assignments) * len(elements) * len(part.points) > TUNING.listed_comparisons:
        return elements
    removes = np.array([removed(part, assignments, element) for element in elements])
    chosen = set()
    while removes.any():
        best = int(removes.sum(axis=1).argmax())
        chosen.add(best)
        removes = removes[:, ~removes[best]]
    return [element for number, element in enumerate(elements) if number in chosen or element in swaps]
