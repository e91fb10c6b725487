"""The Schreier–Sims algorithm: randomised, with a fixed seed and a base in the order of the points.

Each level belongs to one point, and holds elements that fix every smaller point. The product of the
levels' orbit sizes never exceeds the group's order, and the chain is complete when it equals it.
"""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symtool.groups.permutation import Permutation, Points, invert
from symtool.groups.tuning import TUNING


class _SchreierTree:
    """The orbit of a base point."""

    def __init__(self, point: int) -> None:
        self.point = point
        self.generators: list[Points] = []
        self.inverses: list[Points] = []
        self.tree: dict[int, tuple[int, int]] = {}  # point: its parent, and the generator between
        self.cache: dict[int, Points] = {}

    def add(self, generator: Points) -> None:
        self.generators.append(generator)
        self.inverses.append(invert(generator))
        # Regrown from the root, since a shallow tree makes cheap transversal elements.
        self.tree = {self.point: (self.point, 0)}
        orbit = [self.point]
        for point in orbit:
            for number, images in enumerate(self.generators):
                image = images.item(point)
                if image not in self.tree:
                    self.tree[image] = (point, number)
                    orbit.append(image)


class StabiliserChain:
    """A base and strong generators for the group of some dense permutations, grown by `improve`."""

    def __init__(self, degree: int, generators: Sequence[Points]) -> None:
        self._identity = np.arange(degree)
        self._generators = generators
        self._levels: dict[int, _SchreierTree] = {}
        self._random = random.Random(0)
        self._walk = self._identity
        self._cached = 0
        self.work = 0  # points handled so far

    @property
    def base(self) -> list[int]:
        return sorted(self._levels)

    @property
    def order(self) -> int:
        return math.prod(len(level.tree) for level in self._levels.values())

    @property
    def strong_generators(self) -> list[Points]:
        return [g for point in self.base for g in self._levels[point].generators]

    def orbit(self, point: int) -> list[int]:
        """The orbit of a base point under the stabiliser of all smaller points."""
        return sorted(self._levels[point].tree)

    def improve(self) -> bool:
        """Sift one random element, and say whether the chain grew."""
        for generator in self._generators:
            if self._random.getrandbits(1):
                self._walk = self._times(generator, self._walk)
        residue = self.sift(self._walk)
        if residue is not None:
            self.extend(residue)
        return residue is not None

    def extend(self, residue: Points) -> None:
        """Add what `sift` left of an element."""
        point = int((residue != self._identity).argmax())
        self._levels.setdefault(point, _SchreierTree(point)).add(residue)

    def sift(self, element: Points) -> Points | None:
        """What is left of an element that the chain cannot factor; None for a member."""
        while True:
            point = int((element != self._identity).argmax())
            image = element.item(point)
            if image == point:
                return None
            if point not in self._levels or image not in self._levels[point].tree:
                return element
            element = self._times(self.returning(point, image), element)

    def returning(self, point: int, image: int) -> Points:
        """The inverse of `transversal(point, image)`."""
        level, path = self._levels[point], []
        while image != point and image not in level.cache:
            path.append(image)
            image = level.tree[image][0]
        element = level.cache.get(image, self._identity)
        for image in reversed(path):
            element = self._times(element, level.inverses[level.tree[image][1]])
            if self._cached < TUNING.cached_points:
                self._cached += len(element)
                level.cache[image] = element
        return element

    def transversal(self, point: int, image: int) -> Points:
        """An element that sends a base point to `image` and fixes every smaller point."""
        return invert(self.returning(point, image))

    def short_transversal(self, point: int, image: int) -> Points:
        """As `transversal`, but chosen greedily to be an involution of small support if it can."""
        inverse = self.returning(point, image)
        for later in self.base:
            if later <= point:
                continue
            tree, source = self._levels[later].tree, inverse.item(later)
            wanted = source if source < later else later
            choice = inverse.item(wanted)
            if choice not in tree:
                images = invert(inverse)
                choice = min(tree, key=lambda p: (images.item(p) < later, images.item(p)))
            if choice != later:
                inverse = self._times(self.returning(later, choice), inverse)
        return invert(inverse)

    def elements(self) -> Points:
        """Every element, one a row, the identity first."""
        rows = self._identity[None, :]
        for point in reversed(self.base):
            rows = np.concatenate([self.transversal(point, image)[rows] for image in self.orbit(point)])
        return rows

    def _times(self, second: Points, first: Points) -> Points:
        self.work += len(first) + TUNING.call_work
        return second.take(first)


class BasicOrbits(NamedTuple):
    """What some generators show of a stabiliser chain; all of it, if they are strong generators."""

    sizes: dict[int, int]  # of the orbit of each base point, ascending by point
    parents: dict[int, int]  # for a point, the last other base point whose orbit holds it

    @property
    def order(self) -> int:
        return math.prod(self.sizes.values())


class GrowingOrbits:
    """Orbits under more and more generators: union-find, at the cost of the generators' supports."""

    def __init__(self) -> None:
        self._orbits: dict[int, list[int]] = {}

    def of(self, point: int) -> list[int]:
        return self._orbits.setdefault(point, [point])

    def add(self, generator: Permutation) -> None:
        for point, image in generator.mapping().items():
            self.join(point, image)

    def join(self, first: int, second: int) -> bool:
        """False if they were in one orbit already."""
        large, small = self.of(first), self.of(second)
        if large is small:
            return False
        if len(large) < len(small):
            large, small = small, large
        large += small
        self._orbits.update(dict.fromkeys(small, large))
        return True


def carrying(generators: Iterable[Permutation], point: int, images: Iterable[int]) -> Iterator[Permutation]:
    """For each of some points of its orbit, a product of the generators that sends `point` there."""
    moves = [(generator, generator.mapping()) for generator in generators]
    tree: dict[int, tuple[int, Permutation]] = {}
    orbit = [point]
    for parent in orbit:
        for generator, mapping in moves:
            if (child := mapping.get(parent, point)) != point and child not in tree:
                tree[child] = parent, generator
                orbit.append(child)
    for image in images:
        element = Permutation.from_mapping({})
        while image != point:
            image, generator = tree[image]
            element *= generator
        yield element


def by_first_point(generators: Iterable[Permutation]) -> dict[int, list[Permutation]]:
    levels = defaultdict(list)
    for generator in generators:
        levels[generator.points.item(0)].append(generator)
    return levels


def basic_orbits(generators: Iterable[Permutation]) -> BasicOrbits:
    """Needs no transversals, so it serves groups far too large for a `StabiliserChain`."""
    levels, orbits = by_first_point(generators), GrowingOrbits()
    sizes, parents = {}, {}
    looked_at: dict[int, tuple[list[int], int, int]] = {}  # an orbit only grows at its end
    for point in sorted(levels, reverse=True):
        for generator in levels[point]:
            orbits.add(generator)
        orbit = orbits.of(point)
        _, start, previous = looked_at.get(id(orbit), (orbit, 0, point))
        for member in (previous, *orbit[start:]):
            if member != point and member not in parents:
                parents[member] = point
        sizes[point] = len(orbit)
        looked_at[id(orbit)] = (orbit, len(orbit), point)
    return BasicOrbits(dict(reversed(sizes.items())), parents)
