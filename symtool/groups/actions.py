"""Symmetric groups inside a permutation group: things that are interchangeable.

Rows, columns and values are `Lines`. The vertices of a graph, whose edges are the points, are a `Star`.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from symtool.groups.permutation import Permutation, Points


@dataclass(frozen=True, eq=False)
class Lines:
    """Any two rows of this matrix of distinct points can be exchanged, entry by entry."""

    matrix: Points

    def __len__(self) -> int:
        return len(self.matrix)

    @property
    def support(self) -> Points:
        return np.sort(self.matrix, axis=None)

    def swap(self, i: int, j: int) -> Permutation:
        return Permutation.exchanging(self.matrix[i], self.matrix[j])

    def renamed(self, names: Points) -> Lines:
        """With the points renamed, and the lines in the order of their least points."""
        matrix = names[self.matrix]
        matrix = matrix[matrix.min(axis=1).argsort()]
        return Lines(matrix[:, matrix[0].argsort()])

    def objects_of(self, degree: int) -> Points:
        """For each point, the first and the last line that it lies on; -1 for none."""
        objects = np.full((degree, 2), -1)
        objects[self.matrix] = np.arange(len(self))[:, None, None]
        return objects

    def undo(self, element: Points) -> Points:
        """A dense permutation, followed by the exchange of lines that puts them back if there is one."""
        landing = self.objects_of(len(element))[element[self.matrix], 0]
        if landing.min() < 0 or (landing != landing[:, :1]).any():
            return element
        back = np.arange(len(element))
        back[self.matrix[landing[:, 0]]] = self.matrix
        return back[element]


@dataclass(frozen=True, eq=False)
class Star:
    """`spokes[j - 1]` exchanges object 0 with object j. A point may belong to several objects."""

    spokes: tuple[Permutation, ...]

    def __len__(self) -> int:
        return len(self.spokes) + 1

    @property
    def support(self) -> Points:
        return np.flatnonzero(np.bincount(np.concatenate([spoke.points for spoke in self.spokes])))

    def swap(self, i: int, j: int) -> Permutation:
        i, j = sorted((i, j))
        return self.spokes[j - 1].conjugate(self.spokes[i - 1]) if i else self.spokes[j - 1]

    def _involvement(self, degree: int) -> Points:
        """How many of each object's swaps move each point."""
        counts = np.zeros((len(self), degree), np.intp)
        for j in range(len(self)):
            for i in range(j):
                moved = self.swap(i, j).points
                counts[i, moved] += 1
                counts[j, moved] += 1
        return counts

    def renamed(self, names: Points) -> Star:
        """With the points renamed, and the objects in the order in which the points involve them."""
        star = Star(tuple(spoke.renamed(names) for spoke in self.spokes))
        counts = star._involvement(int(names.max()) + 1).tolist()
        first, *others = sorted(range(len(self)), key=counts.__getitem__, reverse=True)
        return Star(tuple(star.swap(first, other) for other in others))

    def objects_of(self, degree: int) -> Points:
        """For each point, the first and the last object that it belongs to; -1 for none."""
        counts = self._involvement(degree)
        belongs = counts == counts.max(axis=0)
        objects = np.stack((belongs.argmax(axis=0), len(self) - 1 - belongs[::-1].argmax(axis=0)), axis=1)
        objects[~counts.any(axis=0)] = -1
        return objects


Action: TypeAlias = Lines | Star


def adjacent_swaps(action: Action) -> list[Permutation]:
    return [action.swap(i, j) for i, j in pairwise(range(len(action)))]
