"""The smallest image of a colouring of the points, along a stabiliser chain (Linton, 2004).

The image of `colours` under a dense element is `colours[element]`. Level by level, only the images
that are least on the points fixed so far are kept, each once, with the number of ways to reach it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symtool.errors import LimitError
from symtool.groups.actions import Lines
from symtool.groups.chain import StabiliserChain
from symtool.groups.permutation import Points
from symtool.groups.tuning import TUNING


class Image(NamedTuple):
    colours: Points
    element: Points  # one that gives it
    stabiliser: int  # how many do, which is how many keep the colouring


class _Level(NamedTuple):
    orbit: Points
    transversals: Points
    settled: slice  # the further points that the next stabiliser fixes
    free_lines: list[Points]  # lines that it can still exchange


class SmallestImages:
    """For a complete chain. Knowing the group's `lines` keeps repeated colours from multiplying the work."""

    def __init__(self, degree: int, chain: StabiliserChain, lines: Sequence[Lines] = ()) -> None:
        if degree * sum(len(chain.orbit(point)) for point in chain.base) > TUNING.image_points:
            raise LimitError("the group is too large to find smallest images under it")
        self._degree = degree
        self._levels = []
        for point, following in zip(chain.base, [*chain.base[1:], degree]):
            orbit = chain.orbit(point)
            transversals = np.stack([chain.transversal(point, image) for image in orbit])
            free = [action.matrix[action.matrix.min(axis=1) > point] for action in lines]
            free = [matrix for matrix in free if len(matrix) > 1]
            self._levels.append(_Level(np.array(orbit), transversals, slice(point + 1, following), free))

    def of(self, colours: Points) -> Image:
        elements = np.arange(self._degree)[None, :]
        ways = np.ones(1, object)  # Python integers, as they can exceed 64 bits
        for level in self._levels:
            reached = colours[elements[:, level.orbit]]
            rows, choices = np.nonzero(reached == reached.min())
            if len(rows) * self._degree > TUNING.image_points:
                raise LimitError("a solution has too many images under this group to find the smallest")
            elements, ways = elements[rows[:, None], level.transversals[choices]], ways[rows]
            if len(elements) > 1:
                least = _least_rows(colours[elements[:, level.settled]])
                elements, ways = elements[least], ways[least]
            if len(elements) >= TUNING.merged_images:
                elements, ways = _merged(colours, elements, ways, level.free_lines)
        return Image(colours[elements[0]], elements[0], int(ways.sum()))


def _least_rows(rows: Points) -> Points | slice:
    if not rows.shape[1]:
        return slice(None)
    return np.flatnonzero((rows == rows[np.lexsort(rows.T[::-1])[0]]).all(axis=1))


def _merged(
    colours: Points, elements: Points, ways: Points, free_lines: list[Points]
) -> tuple[Points, Points]:
    """Images that differ by an exchange of free lines lead to the same smallest image, so one is kept."""
    for matrix in free_lines:
        lines = elements[:, matrix]
        order = np.lexsort(np.moveaxis(colours[lines], 2, 0))
        elements[:, matrix] = np.take_along_axis(lines, order[:, :, None], axis=1)
    images = colours[elements]
    order = np.lexsort(images.T)
    starts = np.flatnonzero(np.concatenate(([True], np.diff(images[order], axis=0).any(axis=1))))
    return elements[order[starts]], np.add.reduceat(ways[order], starts)
