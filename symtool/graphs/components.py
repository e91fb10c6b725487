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
from symtool.groups import Permutation, Points, blocks, components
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
            found.append(_cycle(copies))
        return found

    def order(self, own: int) -> int:
        """The order of the wreath product, given that of one copy's group."""
        return int(own ** len(self.copies)) * math.factorial(len(self.copies))


def parts(graph: Graph, leaders: Points, deadline: Deadline) -> Iterator[Component]:
    """The colours must be 0, 1, 2, ... `leaders` has the least vertex of each vertex's component."""
    if not leaders.any():
        yield Component(graph, np.arange(graph.size)[None, :])
        return
    examples = np.empty(graph.size, np.intp)
    examples[graph.colours] = leaders
    families = components(graph.size, leaders, examples[graph.colours])[leaders]
    for vertices, whole in _subgraphs(graph, families):
        deadline.check()
        part = _as_copies(whole, class_numbers(leaders[vertices]), deadline)
        yield (
            Component(whole, vertices[None, :])
            if part is None
            else Component(part.graph, vertices[part.copies])
        )


def _subgraphs(graph: Graph, families: Points) -> Iterator[tuple[Points, Graph]]:
    """The vertices of each family, and their graph. No edge may join two families."""
    members = blocks(families)
    if len(members) == 1:
        yield members[0], graph
        return
    places = np.empty(graph.size, np.intp)
    for vertices in members:
        places[vertices] = np.arange(len(vertices))
    edges = {families.item(graph.first.item(block[0])): block for block in blocks(families[graph.first])}
    for vertices in members:
        own = edges.get(families.item(vertices[0]), vertices[:0])
        ends = places[graph.first[own]], places[graph.second[own]]
        yield vertices, Graph(class_numbers(graph.colours[vertices]), ends)


def _as_copies(graph: Graph, owners: Points, deadline: Deadline) -> Component | None:
    """None unless there are several components, and they are seen to be equal edge for edge."""
    sizes = np.bincount(owners)
    count, size = len(sizes), sizes.item(0)
    if count == 1 or (sizes != size).any():
        return None
    copies = _aligned(graph, owners.argsort(kind="stable").reshape(count, size), deadline)
    # If moving each copy onto the next is an automorphism, they are all equal.
    if not graph.is_automorphism(_cycle(copies).dense(graph.size)):
        return None
    return Component(graph.induced(copies[0], graph.colours), copies)


def _cycle(copies: Points) -> Permutation:
    return Permutation(copies.ravel(), np.roll(copies, -1, axis=0).ravel())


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
