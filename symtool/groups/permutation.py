"""Sparse permutations of the points 0, 1, 2, ... Dense ones are plain arrays of images."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Points: TypeAlias = NDArray[np.intp]
_Integer = TypeVar("_Integer", np.intp, np.uint64)
_LINKS_AT_ONCE = 1 << 16
_FEW_POINTS = 200  # up to here, testing for a short cut takes as long as sorting or searching


class Permutation:
    """Sends `points[i]` to `images[i]` and fixes the rest. `points` ascends and holds no fixed point."""

    __slots__ = ("images", "points")

    def __init__(self, points: Points, images: Points) -> None:
        moved = points != images
        points, images = points[moved], images[moved]
        if len(points) <= _FEW_POINTS or (points[1:] < points[:-1]).any():
            order = points.argsort()
            points, images = points[order], images[order]
        self.points: Points = points
        self.images: Points = images

    @staticmethod
    def from_dense(images: Points) -> Permutation:
        return Permutation(np.arange(len(images)), images)

    @staticmethod
    def from_mapping(mapping: Mapping[int, int]) -> Permutation:
        return Permutation(np.array(list(mapping), np.intp), np.array(list(mapping.values()), np.intp))

    @staticmethod
    def exchanging(first: Points, second: Points) -> Permutation:
        return Permutation(np.concatenate((first, second)), np.concatenate((second, first)))

    def dense(self, degree: int) -> Points:
        images = np.arange(degree)
        images[self.points] = self.images
        return images

    def __call__(self, points: Points) -> Points:
        if not len(self):
            return points
        if points.size > _FEW_POINTS and (top := max(self.points[-1], points.max())) < 4 * points.size:
            return self.dense(top + 1).take(points)  # cheaper than a search for each
        places = np.minimum(self.points.searchsorted(points), len(self) - 1)
        return np.where(self.points[places] == points, self.images[places], points)

    def __mul__(self, other: Permutation) -> Permutation:
        """First `other`, then `self`."""
        points = distinct(np.concatenate((self.points, other.points)))
        return Permutation(points, self(other(points)))

    def inverse(self) -> Permutation:
        return Permutation(self.images, self.points)

    def renamed(self, names: Points) -> Permutation:
        """The same permutation with each point p called `names[p]`: a conjugate."""
        return Permutation(names[self.points], names[self.images])

    def conjugate(self, by: Permutation) -> Permutation:
        return Permutation(by(self.points), by(self.images))

    def is_involution(self) -> bool:
        return len(self) > 0 and bool((self(self.images) == self.points).all())

    def mapping(self) -> dict[int, int]:
        return dict(zip(self.points.tolist(), self.images.tolist()))

    def cycles(self) -> list[list[int]]:
        mapping, cycles = self.mapping(), []
        for start in self.points.tolist():
            cycle = []
            while start in mapping:
                cycle.append(start)
                start = mapping.pop(start)
            if cycle:
                cycles.append(cycle)
        return cycles

    def __len__(self) -> int:
        return len(self.points)

    def _key(self) -> bytes:
        # The points are the images in ascending order, so the images alone tell all.
        return self.images.tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Permutation) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return "".join(f"({' '.join(map(str, cycle))})" for cycle in self.cycles()) or "()"


def distinct(values: NDArray[_Integer]) -> NDArray[_Integer]:
    """`np.unique`, which takes 20 ms to load and hashes where sorting is several times faster."""
    values = np.sort(values)
    return values[np.concatenate(([True], values[1:] != values[:-1]))] if len(values) else values


def spans(starts: Points, lengths: Points) -> tuple[Points, Points]:
    """For each number in the ranges with these starts and lengths: which range it is in, and the number."""
    places = np.repeat(np.arange(len(starts)), lengths)
    return places, (starts - np.cumsum(lengths) + lengths).take(places) + np.arange(len(places))


def invert(images: Points) -> Points:
    inverse = np.empty_like(images)
    inverse[images] = np.arange(len(images))
    return inverse


def components(size: int, first: NDArray[Any], second: NDArray[Any]) -> Points:
    """For each of `size` points, the least point joined to it by the links `first[i]`, `second[i]`."""
    leader, step = np.arange(size), max(size, _LINKS_AT_ONCE)
    for start in range(0, len(first), step):  # later links mostly join nothing new
        leader = _joined(leader, first[start : start + step], second[start : start + step])
    return leader


def _joined(leader: Points, first: NDArray[Any], second: NDArray[Any]) -> Points:
    while True:
        a, b = leader[first], leader[second]
        apart = a != b
        if not apart.any():
            return leader
        first, second, a, b = first[apart], second[apart], a[apart], b[apart]
        np.minimum.at(leader, np.maximum(a, b), np.minimum(a, b))
        while ((above := leader.take(leader)) != leader).any():
            leader = above


def orbit_leaders(degree: int, generators: Iterable[Permutation]) -> Points:
    """For each point, the least point of its orbit."""
    generators = list(generators)
    if not generators:
        return np.arange(degree)
    points = np.concatenate([g.points for g in generators])
    return components(degree, points, np.concatenate([g.images for g in generators]))


def blocks(labels: Points) -> list[Points]:
    """The points of each label, in the order of the labels."""
    order = labels.argsort(kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []
