"""The automorphisms of a graph. Refinement alone shows most graphs to have none; `engines` does the rest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from symtool.graphs.graph import Graph
from symtool.graphs.partition import partition_of
from symtool.graphs.results import Automorphisms, Cut, Failures
from symtool.groups import Permutation, Points
from symtool.limits import Deadline, OutOfTimeError


def _refined(graph: Graph, deadline: Deadline) -> tuple[Points, Any, bool]:
    """Each vertex's class, whether it shares that, and whether the classes are stable."""
    partition = partition_of(graph, deadline)
    return partition.classes, partition.class_sizes(np.arange(graph.size)) > 1, partition.is_stable


def automorphisms(
    graph: Graph, tiers: Sequence[Points], engine: str, deadline: Deadline, failures: Failures | None = None
) -> Automorphisms:
    """Only the action on the tiers is sought: disjoint sets of vertices, each a union of colour classes."""
    tier_numbers = np.full(graph.size, -1, np.int8)
    for number, tier in enumerate(tiers):
        tier_numbers[tier] = number
    try:
        classes, shared, stable = _refined(graph, deadline)
        if not (shared & (tier_numbers >= 0)).any():
            return Automorphisms([], [1] * len(tiers), "refinement")
        from symtool.graphs import engines

        # Stable colours already encode adjacency to a vertex that is alone in its class.
        may_move = shared | (not stable)
        vertices, tasks = engines.tasks_of(graph, classes, may_move, tier_numbers, len(tiers), deadline)
    except OutOfTimeError:
        late = Cut("limit", "refinement reached the time limit")
        return Automorphisms([], [1] * len(tiers), "refinement", late)
    name, cut = engines.search(tasks, engine, deadline, {} if failures is None else failures)
    generators = [g.renamed(vertices) for task in tasks for g in task.part.generators(task.generators)]
    if not all(map(graph.is_kept_by, generators)):
        return Automorphisms([], [1] * len(tiers), name, Cut("engine", "a generator failed its check"))
    wanted = tier_numbers >= 0
    restricted = (Permutation(g.points[wanted[g.points]], g.images[wanted[g.points]]) for g in generators)
    orders = None
    if all(task.orders for task in tasks):
        orders = [math.prod(task.whole_order(tier) for task in tasks) for tier in range(len(tiers))]
    return Automorphisms([g for g in restricted if len(g)], orders, name, cut)
