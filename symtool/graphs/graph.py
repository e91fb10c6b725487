"""A vertex-coloured graph, and colour refinement by hashing."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symtool.graphs.tuning import TUNING
from symtool.groups import Permutation, Points, distinct, spans
from symtool.limits import Deadline

Colours: TypeAlias = NDArray[np.uint64]
Ends: TypeAlias = NDArray[Any]  # vertices; many are kept in 32 bits
Keys: TypeAlias = NDArray[np.int64]


def scrambled(numbers: NDArray[Any]) -> Colours:
    """The SplitMix64 bijection."""
    result = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        result ^= result >> np.uint64(shift)
        result *= np.uint64(factor)
    result ^= result >> np.uint64(31)
    return result


def mixed(own: Colours, around: Colours) -> Colours:
    """A colour for a vertex's own, and the sum of its neighbours'."""
    return scrambled(around + own * np.uint64(0xD1342543DE82EF95))


def class_numbers(colours: NDArray[Any]) -> Points:
    """Colours as 0, 1, 2, ... in their own order."""
    order, numbers = colours.argsort(), np.zeros(len(colours), np.intp)
    ascending = colours[order]
    numbers[order[1:]] = np.cumsum(ascending[1:] != ascending[:-1])
    return numbers


def individualised(colours: Colours, vertices: Points) -> Colours:
    """With each of these vertices in a class of its own, by its place among them."""
    result = colours.copy()
    result[vertices] = scrambled(scrambled(colours[vertices]) + np.arange(len(vertices), dtype=np.uint64))
    return result


def _pieces(length: int) -> Iterator[slice]:
    """The edges are the largest arrays that symtool makes. A piece at a time, their copies stay in cache."""
    return (slice(start, start + TUNING.piece) for start in range(0, length, TUNING.piece))


def _halves(keys: Keys) -> tuple[Ends, Ends]:
    """Views of the high and the low 32 bits."""
    low, high = keys.view(np.int32).reshape(-1, 2).T[:: 1 if sys.byteorder == "little" else -1]
    return high, low


def _sorted_keys(edges: Iterable[tuple[Ends, Ends]], most: int) -> Keys:
    """An edge's key has the lesser end in its high half, and the greater in its low half."""
    keys, filled = np.empty(most, np.int64), 0
    for first, second in edges:
        for piece in _pieces(len(first)):
            own = keys[filled : (filled := filled + len(first[piece]))]
            np.minimum(first[piece], second[piece], out=own)
            own <<= 32
            own |= np.maximum(first[piece], second[piece])
    keys = keys[:filled]
    if (keys[1:] < keys[:-1]).any():
        keys.sort()
    return keys


class Graph:
    """Undirected and simple. Edges come as arrays of their two ends; each once or more, either way round."""

    def __init__(self, colours: Points, *edges: tuple[Ends, Ends]) -> None:
        self.size = len(colours)
        self.colours = colours
        self._sparse_rounds = 0
        keys = _sorted_keys(edges, sum(len(first) for first, _ in edges))
        is_new = keys[1:] != keys[:-1]
        self._keys = keys if is_new.all() else keys[np.concatenate(([True], is_new))]

    @property
    def first(self) -> Ends:
        """Each edge's lesser end, ascending."""
        return _halves(self._keys)[0]

    @property
    def second(self) -> Ends:
        return _halves(self._keys)[1]

    def _edges(self) -> Iterator[tuple[Keys, Keys]]:
        for piece in _pieces(len(self._keys)):
            yield self._keys[piece] >> 32, self._keys[piece] & 0xFFFFFFFF

    def _renamed(self, names: Points) -> Iterator[tuple[Points, Points]]:
        return ((names.take(first), names.take(second)) for first, second in self._edges())

    @cached_property
    def adjacency(self) -> tuple[Points, Ends]:
        """Offsets, and each vertex's neighbours in ascending order."""
        keys = np.concatenate((self._keys, self._keys))
        sources, targets = _halves(keys[: len(self._keys)])
        sources[:], targets[:] = self.second, self.first
        keys.sort()
        return keys.searchsorted(np.arange(self.size + 1, dtype=np.int64) << 32), _halves(keys)[1].copy()

    def neighbours(self, vertex: int) -> Ends:
        starts, neighbours = self.adjacency
        return neighbours[starts[vertex] : starts[vertex + 1]]

    def refined(
        self, colours: Colours, deadline: Deadline | None = None, growth: float = 1
    ) -> tuple[Colours, bool]:
        """Colours that any automorphism of the given ones keeps, and whether they are stable.

        Equal colourings up to an automorphism give equal results. A collision of hashes can only
        join classes, which costs time or symmetry, since every result is checked on the graph.
        It stops after two rounds that multiply the number of classes by less than `growth`.
        """
        if not self.size:
            return colours, True
        classes, slow_rounds = len(distinct(colours)), 0
        for _ in range(TUNING.refinement_rounds):
            if deadline:
                deadline.check()
            colours = self.recoloured(colours)
            before, classes = classes, len(distinct(colours))
            if classes in (before, self.size):
                return colours, True
            if (slow_rounds := slow_rounds + (classes < growth * before)) == 2:
                break
        return colours, False

    def recoloured(self, colours: Colours) -> Colours:
        """One round of refinement."""
        return mixed(colours, self.sums_around(colours))

    def sums_around(self, weights: NDArray[Any]) -> NDArray[Any]:
        """For each vertex, the sum of its neighbours' weights."""
        sums = np.zeros_like(weights)
        for first, second in self._edges():
            np.add.at(sums, first, weights.take(second))
            np.add.at(sums, second, weights.take(first))
        return sums

    def sums_from(self, vertices: Points, weights: Colours) -> tuple[Points, Colours]:
        """As `sums_around` where only these vertices have weights: those with a sum, and their sums."""
        is_sparse = TUNING.sparse_changes * len(vertices) < self.size
        self._sparse_rounds += is_sparse
        sums = np.zeros(self.size, np.uint64)
        if is_sparse and self._sparse_rounds > TUNING.sparse_rounds:
            places, ends = self._edges_at(vertices)
            np.add.at(sums, ends, weights.take(places))
        else:
            sums[vertices] = weights
            sums = self.sums_around(sums)
        touched = np.flatnonzero(sums != 0)
        return touched, sums.take(touched)

    def _edges_at(self, vertices: Points) -> tuple[Points, Points]:
        """For each edge at one of these vertices, that one's place among them, and the other end."""
        starts, neighbours = self.adjacency
        firsts = starts.take(vertices)
        places, edges = spans(firsts, starts.take(vertices + 1) - firsts)
        return places, neighbours.take(edges).astype(np.intp)

    def is_automorphism(self, images: Points) -> bool:
        if (self.colours[images] != self.colours).any():
            return False
        return np.array_equal(_sorted_keys(self._renamed(images), len(self._keys)), self._keys)

    def is_kept_by(self, permutation: Permutation) -> bool:
        """As `is_automorphism`, at a cost that follows the edges that move."""
        points, images = permutation.points, permutation.images
        if TUNING.sparse_ratio * len(points) > self.size:
            return self.is_automorphism(permutation.dense(self.size))
        (owners, ends), (image_owners, image_ends) = self._edges_at(points), self._edges_at(images)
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
        ends = self._renamed(places)
        inside = ((a[both], b[both]) for a, b in ends for both in [(a >= 0) & (b >= 0)])
        part = Graph(class_numbers(colours[vertices]))
        part._keys = _sorted_keys(inside, len(self._keys))
        return part
