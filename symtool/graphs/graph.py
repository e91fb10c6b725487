"""A vertex-coloured graph, and colour refinement by hashing."""

from __future__ import annotations

from copy import copy
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symtool.graphs.tuning import TUNING
from symtool.groups import Permutation, Points, distinct
from symtool.limits import Deadline

Colours: TypeAlias = NDArray[np.uint64]


def scrambled(numbers: NDArray[Any]) -> Colours:
    """The SplitMix64 bijection."""
    mixed = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed ^= mixed >> np.uint64(shift)
        mixed *= np.uint64(factor)
    mixed ^= mixed >> np.uint64(31)
    return mixed


def class_numbers(colours: NDArray[Any]) -> Points:
    """Colours as 0, 1, 2, ... in their own order."""
    return distinct(colours).searchsorted(colours)


def individualised(colours: Colours, vertices: Points) -> Colours:
    """With each of these vertices in a class of its own, by its place among them."""
    result = colours.copy()
    result[vertices] = scrambled(scrambled(colours[vertices]) + np.arange(len(vertices), dtype=np.uint64))
    return result


class Graph:
    """Undirected and simple. Each edge is given once or more, either way round."""

    def __init__(self, colours: Points, first: Points, second: Points) -> None:
        self.size = len(colours)
        self.colours = colours
        self._keys = distinct(self._edge_keys(first, second))
        self.first, self.second = np.divmod(self._keys, max(1, self.size))

    def _edge_keys(self, first: Points, second: Points) -> Points:
        keys: Points = np.minimum(first, second, dtype=np.intp)
        keys *= self.size - 1  # in place, as these arrays are the largest that symtool makes
        keys += first
        keys += second
        return keys

    @cached_property
    def adjacency(self) -> tuple[Points, Points]:
        """Offsets and neighbours. Each vertex lists itself, since `reduceat` misreads an empty row."""
        loops = np.arange(self.size) * (self.size + 1)
        keys = np.concatenate((self.second, self._keys, loops))
        keys[: len(self.first)] *= self.size
        keys[: len(self.first)] += self.first
        keys.sort()
        starts = keys.searchsorted(np.arange(self.size + 1) * self.size)
        keys %= max(1, self.size)
        return starts, keys

    def neighbours(self, vertex: int) -> Points:
        starts, neighbours = self.adjacency
        return neighbours[starts[vertex] : starts[vertex + 1]]

    def refined(self, colours: Colours, deadline: Deadline | None = None) -> tuple[Colours, bool]:
        """Colours that any automorphism of the given ones keeps, and whether they are stable.

        Equal colourings up to an automorphism give equal results. A collision of hashes can only
        join classes, which costs time or symmetry, since every result is checked on the graph.
        """
        if not self.size:
            return colours, True
        classes = len(distinct(colours))
        for _ in range(TUNING.refinement_rounds):
            if deadline:
                deadline.check()
            colours = self.recoloured(colours)
            before, classes = classes, len(distinct(colours))
            if classes in (before, self.size):
                return colours, True
        return colours, False

    def recoloured(self, colours: Colours) -> Colours:
        """One round of refinement."""
        starts, neighbours = self.adjacency
        around = np.add.reduceat(colours.take(neighbours), starts[:-1])
        return scrambled(around + colours * np.uint64(0xD1342543DE82EF94))

    def is_automorphism(self, images: Points) -> bool:
        if (self.colours[images] != self.colours).any():
            return False
        first, second = images[self.first], images[self.second]
        moved = (first != self.first) | (second != self.second)
        return bool((np.sort(self._edge_keys(first[moved], second[moved])) == self._keys[moved]).all())

    def is_kept_by(self, permutation: Permutation) -> bool:
        """As `is_automorphism`, at a cost that follows the edges that move."""
        points, images = permutation.points, permutation.images
        if TUNING.sparse_ratio * len(points) > self.size:
            return self.is_automorphism(permutation.dense(self.size))
        starts, neighbours = self.adjacency

        def edges(vertices: Points) -> tuple[Points, Points]:
            degrees = starts[vertices + 1] - starts[vertices]
            shifts = np.repeat(starts[vertices] - np.cumsum(degrees) + degrees, degrees)
            return np.repeat(np.arange(len(vertices)), degrees), neighbours[shifts + np.arange(len(shifts))]

        (owners, ends), (image_owners, image_ends) = edges(points), edges(images)
        return np.array_equal(self.colours[points], self.colours[images]) and np.array_equal(
            np.sort(owners * self.size + permutation(ends)), image_owners * self.size + image_ends
        )

    def induced(self, vertices: Points, colours: NDArray[Any]) -> Graph:
        """The subgraph on some ascending vertices, given the colours of all."""
        if len(vertices) == self.size:
            whole = copy(self)
            whole.colours = class_numbers(colours)
            return whole
        places = np.full(self.size, -1)
        places[vertices] = np.arange(len(vertices))
        first, second = places[self.first], places[self.second]
        inside = (first >= 0) & (second >= 0)
        return Graph(class_numbers(colours[vertices]), first[inside], second[inside])
