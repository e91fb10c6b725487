"""Find what one involution exchanges, by looking at its conjugates.

Every swap of an action found here is a product of conjugates of the involution, so it is in the group
whether or not the guess about its meaning is right.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from symtool.groups.actions import Action, Lines, Star, adjacent_swaps
from symtool.groups.chain import GrowingOrbits
from symtool.groups.permutation import Permutation, Points, distinct
from symtool.groups.stars import whole_star
from symtool.groups.tuning import TUNING


def actions_of(swap: Permutation, generators: Points, *, lines_only: bool = False) -> list[Action]:
    """The conjugate actions that an involution is a swap of; none if it is no such thing."""
    for other in islice(_conjugates(swap, generators), TUNING.nearby_conjugates):
        line = np.intersect1d(swap.points, other.points, assume_unique=True)
        if 2 * len(line) == len(swap) and len(distinct(np.concatenate((line, swap(line))))) == len(swap):
            found = _lines(line, swap(line), generators)
            if found and _independent(found):
                return found
            break
    most = min(TUNING.largest_class, TUNING.class_points // len(swap))
    if lines_only:
        most = min(most, generators.shape[1] // len(swap))
    listing = islice(_conjugates(swap, generators), most + 1)
    conjugates = list(islice(listing, TUNING.nearby_conjugates))
    is_large = not lines_only and len(conjugates) == min(TUNING.nearby_conjugates, most + 1)
    if is_large and (star := whole_star(swap, generators, conjugates)):
        return [star]
    conjugates += listing
    if len(conjugates) > most:
        return []
    support = np.concatenate([conjugate.points for conjugate in conjugates])
    if len(distinct(support)) == len(support):
        return [two_lines(conjugate) for conjugate in conjugates]
    return [] if lines_only else _stars(conjugates)


def _conjugates(element: Permutation, generators: Points) -> Iterator[Permutation]:
    found, seen = [element], {element}
    yield element
    for current in found:
        points, images = generators[:, current.points], generators[:, current.images]
        # A generator that commutes with the element gives nothing new.
        for row in np.flatnonzero((current(points) != images).any(axis=1)):
            conjugate = Permutation(points[row], images[row])
            if conjugate not in seen:
                seen.add(conjugate)
                found.append(conjugate)
                yield conjugate


def two_lines(swap: Permutation) -> Lines:
    lower = swap.points < swap.images
    return Lines(np.stack((swap.points[lower], swap.images[lower])))


def _lines(first: Points, second: Points, generators: Points) -> list[Action]:
    """Atkinson's block algorithm on lines: keep just the conjugate swaps that join two sets of them."""
    degree = generators.shape[1]
    weights = np.arange(1, degree + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    weights = (weights ^ (weights >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    sets = GrowingOrbits()  # a line is known by a hash of their points; `_aligned` checks it
    links: dict[int, list[tuple[int, Points, Points]]] = {}
    pending = [(first[None, :], second[None, :])]
    for firsts, seconds in pending:
        hashes = zip(weights[firsts].sum(axis=1).tolist(), weights[seconds].sum(axis=1).tolist())
        for row, (a, b) in enumerate(hashes):
            if not sets.join(a, b):
                continue
            one, two = firsts[row].copy(), seconds[row].copy()
            links.setdefault(a, []).append((b, one, two))
            links.setdefault(b, []).append((a, two, one))
            ones, twos = generators[:, one], generators[:, two]
            moving = (ones != one).any(axis=1) | (twos != two).any(axis=1)
            pending.append((ones[moving], twos[moving]))
        if len(links) > 4 * degree:
            return []
    matrices = [_aligned(name, links, degree) for name in links if name == sets.of(name)[0]]
    return [] if any(m is None for m in matrices) else [Lines(m) for m in matrices if m is not None]


def _independent(actions: list[Action]) -> bool:
    """Whether the first action commutes with the others; if not, they are pieces of something larger."""
    swap = actions[0].swap(0, 1)
    near = [a for a in actions[1:] if (swap(a.support) != a.support).any()]
    return all(swap.conjugate(other) == swap for action in near for other in adjacent_swaps(action))


def _aligned(root: int, links: dict[int, list[tuple[int, Points, Points]]], degree: int) -> Points | None:
    """The lines of one tree of swaps, entry under entry; None unless they are disjoint."""
    lines, order = {root: links[root][0][1]}, [root]
    partner = np.full(degree, -1)
    for name in order:
        for other, here, there in links[name]:
            if other not in lines:
                partner[here] = there
                lines[other] = partner[lines[name]]
                partner[here] = -1
                order.append(other)
    matrix = np.stack(list(lines.values()))
    return matrix if matrix.min() >= 0 and len(distinct(matrix.ravel())) == matrix.size else None


def _braided(a: Permutation, b: Permutation) -> bool:
    """Whether the product of two involutions has order 3, as for two swaps that share an object."""
    return a != b and a.conjugate(b) == b.conjugate(a)


def _stars(conjugates: list[Permutation]) -> list[Action]:
    """Split a conjugacy class into the swaps of symmetric groups, checked by Coxeter's relations."""
    stars: list[Action] = []
    left = dict.fromkeys(conjugates)
    while left:
        first = next(iter(left))
        spokes = [first]
        for other in left:
            if _braided(first, other) and all(
                _braided(spoke, other) and other != spoke.conjugate(first) for spoke in spokes[1:]
            ):
                spokes.append(other)
        star = Star(tuple(spokes))
        path = adjacent_swaps(star)
        swaps = {star.swap(i, j) for j in range(len(star)) for i in range(j)}
        if (
            len(star) < 3
            or len(swaps) != len(star) * len(spokes) // 2
            or not swaps <= left.keys()
            or not all(_braided(a, b) for a, b in pairwise(path))
            or any(a.conjugate(b) != a for i, a in enumerate(path) for b in path[i + 2 :])
        ):
            return []
        left = {swap: None for swap in left if swap not in swaps}
        stars.append(star)
    return stars
