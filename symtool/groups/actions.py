"""Symmetric groups inside a permutation group: things that are interchangeable.

Rows, columns and values are `Lines`. The vertices of a graph, whose edges are the points, are a `Star`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from symtool.groups.permutation import Permutation, Points, blocks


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

    def holding(self, point: int) -> list[int]:
        """The line that a point lies on, if any."""
        return np.flatnonzero((self.matrix == point).any(axis=1)).tolist()

    def alike(self, points: Points) -> list[list[int]]:
        """The classes of two or more lines whose swaps fix all these points."""
        free = np.flatnonzero(~np.isin(self.matrix, points).any(axis=1)).tolist()
        return [free] if len(free) > 1 else []

    def links(self, objects: list[int]) -> tuple[Points, Points]:
        """Pairs of points that connect each orbit of the swaps among these lines."""
        return np.tile(self.matrix[objects[0]], len(objects)), self.matrix[objects].ravel()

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

    @cached_property
    def _dense(self) -> Points:
        """Row j is the swap of objects 0 and j, up to the last point that moves."""
        degree = int(self.support[-1]) + 1
        return np.stack([np.arange(degree), *(spoke.dense(degree) for spoke in self.spokes)])

    @cached_property
    def _moved(self) -> Points:
        """The points that each spoke moves. The spokes are conjugate, so they move equally many."""
        return np.stack([spoke.points for spoke in self.spokes])

    def _involvement(self, degree: int) -> Points:
        """How many of each object's swaps move each point."""
        counts = np.zeros((len(self), degree), np.intp)
        # Conjugating by the swap of 0 and i turns the swaps of object 0 into those of object i.
        own = np.bincount(self._moved.ravel())
        counts[:, : len(own)] = own[self._dense]
        return counts

    def holding(self, point: int) -> list[int]:
        """The objects whose swaps move a point most often."""
        counts = self._involvement(max(point + 1, self._dense.shape[1]))[:, point]
        return np.flatnonzero(counts == max(1, counts.max())).tolist()

    def alike(self, points: Points) -> list[list[int]]:
        """The classes of two or more objects whose swaps fix all these points."""
        dense = self._dense
        # Swap (i j) is (0 i)(0 j)(0 i), so it fixes a point just if (0 j) fixes its image under (0 i).
        images = dense[:, points[points < dense.shape[1]]]
        fixes = np.triu((dense[:, images] == images).all(axis=2).T, 1) | np.eye(len(self), dtype=bool)
        return [objects.tolist() for objects in blocks(fixes.argmax(axis=0)) if len(objects) > 1]

    def links(self, objects: list[int]) -> tuple[Points, Points]:
        """Pairs of points that connect each orbit of the swaps among these objects, which ascend."""
        first, others = self._dense[objects[0]], np.array(objects[1:])
        moved = self._moved[others - 1]
        return first[moved].ravel(), first[self._dense[others[:, None], moved]].ravel()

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
