"""The elements that only flip signs: a normal subgroup, and a vector space over GF(2).

Points come in pairs, such as the two literals of a Boolean. A flip exchanges the points of some pairs,
and moves nothing else. As a vector it is an integer, with bit p set for the lesser point p of each.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from symtool.groups.chain import StabiliserChain
from symtool.groups.permutation import Permutation, Points
from symtool.groups.tuning import TUNING
from symtool.limits import Deadline


class Flips(NamedTuple):
    basis: list[Permutation]
    others: list[Permutation]  # with the basis, they generate the group
    order: int  # of the group, if that was given; else a lower bound that is almost surely exact


class _Span:
    """Vectors in echelon form: no two have the same lowest bit."""

    def __init__(self, degree: int) -> None:
        self._partners = np.arange(degree)
        self.rows: dict[int, int] = {}

    def add(self, flip: Permutation) -> bool:
        """False if it is a sum of those there already."""
        self._partners[flip.points] = flip.images
        bits = np.zeros(len(self._partners), bool)
        bits[np.minimum(flip.points, flip.images)] = True
        vector = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
        while vector and (lowest := (vector & -vector).bit_length()) in self.rows:
            vector ^= self.rows[lowest]
        if vector:
            self.rows[lowest] = vector
        return bool(vector)

    def basis(self) -> list[Permutation]:
        found, length = [], len(self._partners) // 8 + 1
        for _, vector in sorted(self.rows.items()):
            packed = np.frombuffer(vector.to_bytes(length, "little"), np.uint8)
            points = np.flatnonzero(np.unpackbits(packed, bitorder="little"))
            found.append(Permutation.exchanging(points, self._partners[points]))
        return found


def echelon(flips: Iterable[Permutation], degree: int) -> list[Permutation]:
    """A basis of their span whose first points all differ, and ascend."""
    span = _Span(degree)
    for flip in flips:
        span.add(flip)
    return span.basis()


def mostly_flips(
    generators: Sequence[Permutation], ties: Points, order: int | None, deadline: Deadline
) -> Flips | None:
    """None unless the flips are many, and at least as many as their cosets. Pairs have equal `ties`.

    This is Schreier–Sims on the action on the pairs. What is left of a sifted element is a flip.
    """
    if sum((ties[g.points] == ties[g.images]).all() for g in generators) < TUNING.flipping_generators:
        return None
    degree = len(ties)
    _, leaders, numbers, sizes = np.unique(ties, return_index=True, return_inverse=True, return_counts=True)
    is_paired = sizes[numbers] == 2
    # Each pair, and each other point, gets a point of its own. These go first, so the base is among them.
    kept, blocks = np.unique(np.where(is_paired, leaders[numbers], np.arange(degree)), return_inverse=True)
    is_flip = [bool((blocks[g.points] == blocks[g.images]).all()) for g in generators]
    if sum(is_flip) < TUNING.flipping_generators:
        return None
    span, extended = _Span(degree), []
    for generator, flips in zip(generators, is_flip):
        images = generator.dense(degree)
        if (blocks[images[kept]][blocks] != blocks[images]).any():
            return None
        if flips:
            span.add(generator)
        extended.append(np.concatenate((blocks[images[kept]], len(kept) + images)))
    chain, others = StabiliserChain(len(kept) + degree, ()), list[Permutation]()

    def absorb(element: Points) -> bool:
        residue = chain.sift(element)
        if residue is None:
            return False
        if (residue[: len(kept)] == np.arange(len(kept))).all():
            return span.add(Permutation.from_dense(residue[len(kept) :] - len(kept)))
        chain.extend(residue)
        return True

    for generator, flips, element in zip(generators, is_flip, extended):
        if not flips and absorb(element):
            others.append(generator)
    most, idle, rng, walk = 2 ** int(is_paired.sum() // 2), 0, random.Random(0), extended[0]
    while (found := chain.order << len(span.rows)) != order and idle < TUNING.sure_after:
        if chain.order > most or chain.order**2 > (order or most**2) or deadline.passed:
            return None
        for element in extended:
            walk = element.take(walk) if rng.getrandbits(1) else walk
        idle = 0 if absorb(walk) else idle + 1
    if len(span.rows) < TUNING.least_flips or chain.order > 2 ** len(span.rows) or found != (order or found):
        return None
    return Flips(span.basis(), others, found)
