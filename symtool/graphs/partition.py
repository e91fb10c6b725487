"""Colour refinement at a cost that follows the vertices which change class, after Hopcroft.

Once the classes are stable with respect to some class, they are so with respect to all its pieces as soon as
they are with respect to all but one. So when a class splits, one piece keeps its colour and is not looked at.

Classes are numbered as they come, but coloured by hashes of how they arose. So equal colourings up to an
automorphism give equal colours, and no automorphism that keeps the first colours leaves a class.
"""

from __future__ import annotations

import numpy as np

from symtool.graphs.graph import Colours, Graph, class_numbers, mixed, scrambled
from symtool.graphs.tuning import TUNING
from symtool.groups import Points
from symtool.limits import Deadline


def partition_of(graph: Graph, deadline: Deadline) -> Partition:
    """The graph's own colours, refined. While classes multiply quickly, whole rounds are cheaper."""
    colours, is_stable = graph.refined(scrambled(graph.colours), deadline, TUNING.quick_growth)
    classes = class_numbers(colours)
    sizes = np.bincount(classes)
    hashes = np.empty(len(sizes), np.uint64)
    hashes[classes] = colours
    partition = Partition(graph, classes, hashes, sizes, np.arange(0 if is_stable else graph.size))
    partition.refine(deadline)
    return partition


class Partition:
    """It changes only until it has been refined."""

    def __init__(
        self, graph: Graph, classes: Points, hashes: Colours, sizes: Points, pending: Points
    ) -> None:
        self._graph = graph
        self.classes = classes  # of each vertex; some numbers may be unused
        self._hashes, self._sizes = hashes, sizes  # of each class
        self._pending = pending  # the vertices whose neighbours have not seen their present colours

    @property
    def is_stable(self) -> bool:
        return not len(self._pending)

    @property
    def colours(self) -> Colours:
        return self._hashes.take(self.classes)

    def colour_of(self, vertex: int) -> np.uint64:
        return np.uint64(self._hashes[self.classes[vertex]])

    def class_sizes(self, vertices: Points) -> Points:
        return self._sizes.take(self.classes.take(vertices))

    def individualised(self, vertices: Points, deadline: Deadline) -> Partition:
        """Refined, with each of these vertices in a class of its own, by its place among them."""
        numbers = len(self._hashes) + np.arange(len(vertices))  # never used before, so the hashes are new
        hashes = mixed(self._hashes[self.classes[vertices]], scrambled(numbers))
        pending = np.union1d(self._pending, vertices) if len(self._pending) else vertices
        result = Partition(self._graph, self.classes.copy(), self._hashes, self._sizes.copy(), pending)
        result._move(vertices, hashes, np.ones(len(vertices), np.intp))
        result.refine(deadline)
        return result

    def _move(self, vertices: Points, hashes: Colours, sizes: Points) -> None:
        """Runs of these vertices, with these lengths, become new classes."""
        np.subtract.at(self._sizes, self.classes[vertices], 1)
        self.classes[vertices] = np.repeat(len(self._sizes) + np.arange(len(sizes)), sizes)
        self._hashes = np.concatenate((self._hashes, hashes))
        self._sizes = np.concatenate((self._sizes, sizes))

    def refine(self, deadline: Deadline) -> None:
        for _ in range(TUNING.splitting_rounds):
            if self.is_stable:
                return
            deadline.check()
            self._pending = self._split(self._pending)

    def _split(self, changed: Points) -> Points:
        """By the colours of these among each vertex's neighbours. Gives the vertices that change class."""
        touched, sums = self._graph.sums_from(changed, self._hashes.take(self.classes.take(changed)))
        may_split = self.class_sizes(touched) > 1
        touched, sums = touched[may_split], sums[may_split]
        if not len(touched):
            return touched
        hashes = mixed(self._hashes.take(self.classes.take(touched)), sums)
        order = hashes.argsort()
        touched, hashes = touched.take(order), hashes.take(order)
        starts = np.flatnonzero(np.concatenate(([True], hashes[1:] != hashes[:-1])))
        sizes = np.concatenate((starts[1:], [len(touched)])) - starts
        moves = ~self._keeps_colour(self.classes[touched[starts]], sizes)
        moved = touched[np.repeat(moves, sizes)]
        self._move(moved, hashes[starts[moves]], sizes[moves])
        return moved

    def _keeps_colour(self, parents: Points, sizes: Points) -> Points:
        """Of pieces in the order of their hashes. Untouched members keep it; else the first largest piece."""
        owners = class_numbers(parents)
        ranks = sizes * len(sizes) - np.arange(len(sizes))
        totals, best = np.zeros((2, len(sizes)), np.intp)
        np.add.at(totals, owners, sizes)
        np.maximum.at(best, owners, ranks)
        keeps: Points = (totals[owners] == self._sizes[parents]) & (best[owners] == ranks)
        return keeps
