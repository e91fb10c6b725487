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

from symtool.detection.graph import Colours, Graph, individualised
from symtool.groups.permutation import Permutation, Points, orbit_leaders
from symtool.limits import Deadline

_DEEPEST = 14  # the cost is quadratic in the number of levels
_TRIES = 6  # for one class that is not interchangeable


class _Level(NamedTuple):
    before: Colours
    members: Points  # of the class that is split
    chosen: int  # this many of them are individualised: one, or all
    tier: int


class Guess(NamedTuple):
    generators: list[Permutation]  # automorphisms, whether or not they are all
    orders: list[int] | None  # of the action on the first tier, the first two, ...; None if a guess failed


def guess(graph: Graph, colours: Colours, tiers: Sequence[Points], deadline: Deadline) -> Guess:
    """`colours` are refined. Only the action on the vertices of the tiers is sought."""
    levels: list[_Level] = []
    for tier, vertices in enumerate(tiers):
        while (members := _smallest_class(colours, vertices)) is not None:
            if len(levels) == _DEEPEST or deadline.passed:
                return Guess([], None)
            after, chosen = graph.refined(individualised(colours, members[:1]))[0], 1
            if len(members) > 2 and _stays_whole(graph, after, members[1:]):
                after, chosen = graph.refined(individualised(colours, members))[0], len(members)
            levels.append(_Level(colours, members, chosen, tier))
            colours = after
    leaf, generators = colours.argsort(kind="stable"), list[Permutation]()
    for depth in reversed(range(len(levels))):
        for choice in _other_choices(levels[depth], generators, graph.size):
            found = None if choice is None or deadline.passed else _match(graph, levels[depth:], choice, leaf)
            if found is None:
                return Guess(generators, None)
            generators.append(found)
    sizes = [(level.tier, math.perm(len(level.members), level.chosen)) for level in levels]
    return Guess(
        generators, [math.prod(size for t, size in sizes if t <= tier) for tier in range(len(tiers))]
    )


def _smallest_class(colours: Colours, vertices: Points) -> Points | None:
    """Among the classes of several vertices."""
    own = colours[vertices]
    ascending = np.sort(own)
    sizes = ascending.searchsorted(own, "right") - ascending.searchsorted(own)
    if not (sizes > 1).any():
        return None
    return vertices[own == own[np.where(sizes > 1, sizes, len(own) + 1).argmin()]]


def _stays_whole(graph: Graph, colours: Colours, rest: Points) -> bool:
    """Whether a class that one member has left is still one, and is again when another has."""
    if (colours[rest] != colours[rest[0]]).any():
        return False
    if len(rest) == 2:
        return True
    colours = graph.refined(individualised(colours, rest[:1]))[0]
    return bool((colours[rest[1:]] == colours[rest[1]]).all())


def _other_choices(level: _Level, generators: list[Permutation], size: int) -> Iterator[Points | None]:
    """What to individualise instead, until `generators`, which the caller extends, show the whole orbit."""
    members = level.members
    if level.chosen > 1:
        yield np.concatenate((members[1::-1], members[2:]))
        yield np.roll(members, -1)
        return
    for tries in range(_TRIES + 1):
        leaders = orbit_leaders(size, generators)[members]
        apart = members[leaders != leaders[0]]
        if not len(apart):
            return
        yield apart[:1] if tries < _TRIES else None


def _match(graph: Graph, levels: Sequence[_Level], choice: Points, leaf: Points) -> Permutation | None:
    """Go down the same levels from another choice; equal colours at the bottom suggest an automorphism."""
    colours = graph.refined(individualised(levels[0].before, choice))[0]
    for level in levels[1:]:
        members = np.flatnonzero(colours == level.before[level.members[0]])
        if len(members) != len(level.members):
            return None
        colours = graph.refined(individualised(colours, members[: level.chosen]))[0]
    images = np.empty(graph.size, np.intp)
    images[leaf] = colours.argsort(kind="stable")
    # The orders are only right if this element fixes the earlier choices and makes this one.
    kept = (levels[0].before[images] == levels[0].before).all()
    moved = (images[levels[0].members[: len(choice)]] == choice).all()
    return Permutation.from_dense(images) if kept and moved and graph.is_automorphism(images) else None
