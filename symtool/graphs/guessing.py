"""Guess, then verify: the automorphisms of rows, columns and values, in a few refinements.

An engine individualises one vertex at a time, so k interchangeable rows cost it k levels. Here a
class that looks interchangeable is individualised at once, and two automorphisms (a swap and a cycle)
prove the guess. No automorphism leaves a class, so the order is exact whenever every guess holds.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symtool.graphs.graph import Colours, Graph
from symtool.graphs.partition import Partition, partition_of
from symtool.graphs.tuning import TUNING
from symtool.groups import Permutation, Points, orbit_leaders
from symtool.limits import Deadline, OutOfTimeError


class _Split(NamedTuple):
    before: Partition
    after: Partition
    members: Points  # of the class that is split
    chosen: int  # this many of them are individualised: one, or all
    tier: int


class Guess(NamedTuple):
    generators: list[Permutation]  # automorphisms, whether or not they are all
    orders: list[int] | None  # of the action on the first tier, the first two, ...; None if a guess failed


class _FailedGuessError(Exception):
    """A class is not an orbit, or showing that it is would take too long."""


def guess(graph: Graph, tiers: Sequence[Points], deadline: Deadline) -> Guess:
    """Only the action on the vertices of the tiers is sought."""
    search, generators = _Guesser(graph, deadline), list[Permutation]()
    try:
        levels = search.descend(tiers)
        for depth in reversed(range(len(levels))):
            for choice in _other_choices(levels[depth], generators, graph.size):
                generators.append(search.match(levels[depth:], choice))
    except (_FailedGuessError, OutOfTimeError):
        return Guess(generators, None)
    sizes = [(level.tier, math.perm(len(level.members), level.chosen)) for level in levels]
    orders = [math.prod(size for own, size in sizes if own <= tier) for tier in range(len(tiers))]
    return Guess(generators, orders)


class _Guesser:
    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        self._graph = graph
        self._deadline = deadline
        self._refinements = 0

    def _split(self, partition: Partition, vertices: Points) -> Partition:
        self._refinements += 1
        if self._refinements > TUNING.guess_refinements:
            raise _FailedGuessError
        return partition.individualised(vertices, self._deadline)

    def descend(self, tiers: Sequence[Points]) -> list[_Split]:
        """Split classes until every vertex of the tiers is alone."""
        partition = partition_of(self._graph, self._deadline)
        levels: list[_Split] = []
        for tier, vertices in enumerate(tiers):
            while (members := _smallest_class(partition, vertices)) is not None:
                if len(levels) == TUNING.guess_levels:
                    raise _FailedGuessError
                after, chosen = self._split(partition, members[:1]), 1
                if len(members) > 2 and after.class_sizes(members[1:2])[0] == len(members) - 1:
                    after, chosen = self._split(partition, members), len(members)
                levels.append(_Split(partition, after, members, chosen, tier))
                partition = after
        return levels

    def match(self, levels: Sequence[_Split], choice: Points) -> Permutation:
        """Go down the same levels from another choice, until equal colours suggest an automorphism."""
        top = levels[0]
        partition = self._split(top.before, choice)
        for depth, level in enumerate(levels):
            if depth:
                members = np.flatnonzero(partition.colours == level.before.colour_of(level.members[0]))
                if len(members) != len(level.members):
                    break
                partition = self._split(partition, members[: level.chosen])
            for images in _matchings(level.after.colours, partition.colours, is_last=level is levels[-1]):
                # The orders are only right if this element fixes the earlier choices and makes this one.
                kept = (top.before.classes[images] == top.before.classes).all()
                made = (images[top.members[: top.chosen]] == choice).all()
                if kept and made and self._graph.is_kept_by(element := Permutation.from_dense(images)):
                    return element
        raise _FailedGuessError


def _matchings(ours: Colours, theirs: Colours, *, is_last: bool) -> Iterator[Points]:
    """Permutations from one colouring to the other: one that moves little, then one that keeps the order."""
    everything = np.arange(len(ours))
    for vertices in (np.flatnonzero(ours != theirs), everything)[: 1 + is_last]:
        sources, targets = (vertices[_stable_order(colours[vertices])] for colours in (ours, theirs))
        images = everything.copy()
        images[sources] = targets
        yield images


def _stable_order(colours: Colours) -> Points:
    """A quick stable `argsort` by the low bits. Confused colours give a matching that fails its check."""
    bits = np.uint64(len(colours).bit_length())
    keys = np.sort(colours << bits | np.arange(len(colours), dtype=np.uint64))
    order: Points = (keys - (keys >> bits << bits)).astype(np.intp)
    return order


def _smallest_class(partition: Partition, vertices: Points) -> Points | None:
    """The smallest class of two or more of these vertices."""
    own, sizes = partition.classes[vertices], partition.class_sizes(vertices)
    if not (sizes > 1).any():
        return None
    smallest = np.where(sizes > 1, sizes, len(own) + 1).argmin()
    return vertices.compress(own == own[smallest])


def _other_choices(level: _Split, generators: list[Permutation], size: int) -> Iterator[Points]:
    """What to individualise instead, until `generators`, which the caller extends, show the whole orbit."""
    members = level.members
    if level.chosen > 1:
        yield np.concatenate((members[1::-1], members[2:]))
        yield np.roll(members, -1)
        return
    for tries in range(TUNING.guess_tries + 1):
        leaders = orbit_leaders(size, generators)[members]
        apart = members[leaders != leaders[0]]
        if not len(apart):
            return
        if tries == TUNING.guess_tries:
            raise _FailedGuessError
        yield apart[:1]
