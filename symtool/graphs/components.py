"""Split a graph into parts whose automorphisms are independent, and each part into equal copies.

Engines are quadratic or worse in the number of components. Components that share no colour cannot be
exchanged, so the group is the direct product of the parts' groups; k equal copies add a factor of k!.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symtool.graphs.graph import Graph, class_numbers, scrambled
from symtool.graphs.tuning import TUNING
from symtool.groups import Permutation, Points, blocks, components, invert
from symtool.limits import Deadline


class Component(NamedTuple):
    graph: Graph  # of one copy
    copies: Points  # a row for each copy: the vertices of the whole graph that stand for those of `graph`

    def generators(self, own: list[Permutation]) -> list[Permutation]:
        """On the whole graph: those of one copy, a swap of two copies, and a cycle of all."""
        copies = self.copies
        found = [generator.renamed(copies[0]) for generator in own]
        if len(copies) > 1:
            found.append(Permutation.exchanging(copies[0], copies[1]))
        if len(copies) > 2:
            found.append(Permutation(copies.ravel(), np.roll(copies, -1, axis=0).ravel()))
        return found

    def order(self, own: int) -> int:
        """The order of the wreath product, given that of one copy's group."""
        return int(own ** len(self.copies)) * math.factorial(len(self.copies))


def parts(graph: Graph, deadline: Deadline) -> Iterator[Component]:
    """The colours must be 0, 1, 2, ..."""
    leaders = components(graph.size, graph.first, graph.second)
    if not leaders.any():
        yield Component(graph, np.arange(graph.size)[None, :])
        return
    examples = np.empty(graph.size, np.intp)
    examples[graph.colours] = leaders
    families = components(graph.size, leaders, examples[graph.colours])[leaders]
    members = blocks(families)
    places = np.empty(graph.size, np.intp)
    for vertices in members:
        places[vertices] = np.arange(len(vertices))
    edges = {families.item(graph.first.item(block[0])): block for block in blocks(families[graph.first])}
    for vertices in members:
        deadline.check()
        own = edges.get(families.item(vertices[0]), vertices[:0])
        whole = Graph(
            class_numbers(graph.colours[vertices]), places[graph.first[own]], places[graph.second[own]]
        )
        part = _as_copies(whole, class_numbers(leaders[vertices]), deadline)
        yield (
            Component(whole, vertices[None, :])
            if part is None
            else Component(part.graph, vertices[part.copies])
        )


def _as_copies(graph: Graph, owners: Points, deadline: Deadline) -> Component | None:
    """None unless there are several components, and they are seen to be equal edge for edge."""
    sizes, edge_counts = np.bincount(owners), np.bincount(owners[graph.first])
    count, size = len(sizes), sizes.item(0)
    if count == 1 or (sizes != size).any() or (edge_counts != len(graph.first) // count).any():
        return None
    copies = _aligned(graph, owners.argsort(kind="stable").reshape(count, size), deadline)
    places = invert(copies.ravel())
    lined_up = Graph(graph.colours[copies.ravel()], places[graph.first], places[graph.second])
    colours = lined_up.colours.reshape(count, size)
    first, second = ((ends % size).reshape(count, -1) for ends in (lined_up.first, lined_up.second))
    if any((rows != rows[0]).any() for rows in (colours, first, second)):
        return None
    return Component(Graph(colours[0], first[0], second[0]), copies)


def _aligned(graph: Graph, copies: Points, deadline: Deadline) -> Points:
    """Each copy's vertices in an order that isomorphic copies likely share, by individualising in all."""
    colours, rows = scrambled(graph.colours), np.arange(len(copies))
    for _ in range(TUNING.aligning_rounds):
        ordered = np.take_along_axis(copies, colours[copies].argsort(axis=1, kind="stable"), axis=1)
        tied = colours[ordered[:, 1:]] == colours[ordered[:, :-1]]
        if not tied.any():
            break
        chosen = ordered[rows, tied.argmax(axis=1)]
        colours[chosen] = scrambled(colours[chosen])
        colours = graph.refined(colours, deadline)[0]
    # Keep the first copy in its own order, in which the model's variables come first.
    return ordered[:, ordered[0].argsort()]
