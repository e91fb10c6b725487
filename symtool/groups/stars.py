"""Grow a large `Star` from one of its swaps, without listing the swaps of all pairs."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from symtool.groups.actions import Star, adjacent_swaps
from symtool.groups.permutation import Permutation, Points


class _Swaps:
    """Conjugate involutions, stacked so that another is compared with all of them at once."""

    def __init__(self, degree: int, first: Permutation) -> None:
        self._degree = degree
        self.members = [first]
        self._points, self._images = first.points[None, :], first.images[None, :]

    def add(self, swap: Permutation) -> None:
        self.members.append(swap)
        self._points = np.vstack((self._points, swap.points))
        self._images = np.vstack((self._images, swap.images))

    def not_commuting(self, swap: Permutation) -> list[int]:
        """The members that conjugation by `swap` changes."""
        dense, rows = swap.dense(self._degree), self._degree * np.arange(len(self.members))[:, None]
        keys = np.sort((dense[self._points] + rows) * self._degree + dense[self._images], axis=1)
        is_changed = (keys != (self._points + rows) * self._degree + self._images).any(axis=1)
        return np.flatnonzero(is_changed).tolist()


def _has(spokes: _Swaps, swap: Permutation, met: list[int]) -> bool:
    """Whether it is a spoke, or the swap of the objects of the two spokes that it meets."""
    members = spokes.members
    return swap in members or (len(met) == 2 and members[met[0]].conjugate(members[met[1]]) == swap)


def _take(spokes: _Swaps, swap: Permutation) -> bool:
    """If the swap joins a new object to the star, add that. False if it is no swap of the star then."""
    met = spokes.not_commuting(swap)
    if _has(spokes, swap, met):
        return True
    if len(met) == len(spokes.members):
        spokes.add(swap)
    elif len(met) == 1:
        spokes.add(swap.conjugate(spokes.members[met[0]]))
    else:
        return False
    return True


def _is_symmetric(star: Star, degree: int) -> bool:
    """Coxeter's relations, on the swaps of neighbours."""
    first, *rest = adjacent_swaps(star)
    path = _Swaps(degree, first)
    for swap in rest:
        last = path.members[-1]
        if swap in path.members or path.not_commuting(swap) != [len(path.members) - 1]:
            return False
        if swap.conjugate(last) != last.conjugate(swap):
            return False
        path.add(swap)
    return len(star) > 2


def whole_star(swap: Permutation, generators: Points, conjugates: Iterable[Permutation]) -> Star | None:
    """The star whose swaps are all the conjugates of an involution; None if none is found.

    Some `conjugates` start it off. A generator that moves it only partly off itself then extends it.
    """
    degree = generators.shape[1]
    spokes = _Swaps(degree, swap)
    for conjugate in conjugates:
        _take(spokes, conjugate)
    size, is_closed = 0, False
    while not is_closed:
        if len(spokes.members) == size or not _is_symmetric(Star(tuple(spokes.members)), degree):
            return None
        size, is_closed = len(spokes.members), True
        for spoke in spokes.members:
            for generator in generators:
                is_closed &= _take(spokes, spoke.renamed(generator))
            if len(spokes.members) > len(swap):  # a swap moves a point for nearly every object
                return None
    star = Star(tuple(spokes.members))
    return star if _is_symmetric(star, degree) else None
