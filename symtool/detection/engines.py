"""The automorphisms of a graph, by refinement alone, by guessing, or by nauty or bliss."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from symtool.detection.graph import Colours, Graph, class_numbers, individualised, scrambled
from symtool.detection.guessing import guess
from symtool.detection.isolation import EngineError, isolated
from symtool.detection.parts import Part, parts
from symtool.groups.permutation import Permutation, Points, blocks, components
from symtool.limits import Deadline, OutOfTimeError

_SMALL = 700  # vertices; up to here nauty is done before igraph is imported
_LARGEST_FOR_NAUTY = 40_000  # it needs n²/8 bytes


@dataclass(frozen=True)
class Automorphisms:
    generators: list[Permutation]  # restricted to the tiers
    orders: list[int] | None  # of the action on the first tier, the first two, ...; None if not known
    engine: str
    cut: str | None = None  # why these may not be all


class _Task:
    """One part of the graph, and what is known so far of the automorphisms of one of its copies."""

    def __init__(self, part: Part, tier_numbers: Points, tier_count: int) -> None:
        self.part = part
        self.graph = part.graph
        self.tiers = [np.flatnonzero(tier_numbers[part.copies[0]] == tier) for tier in range(tier_count)]
        self.generators: list[Permutation] = []
        self.orders: list[int] | None = None if part.graph.size > 1 else [1] * tier_count

    def whole_order(self, tier: int) -> int:
        assert self.orders is not None
        return self.part.order(self.orders[tier]) if any(map(len, self.tiers[: tier + 1])) else 1


def automorphisms(graph: Graph, tiers: Sequence[Points], engine: str, deadline: Deadline) -> Automorphisms:
    """Each tier is a union of colour classes, and only the action on them is sought."""
    tier_numbers = np.full(graph.size, -1)
    for number, tier in enumerate(tiers):
        tier_numbers[tier] = number
    wanted = tier_numbers >= 0
    try:
        colours, stable = graph.refined(scrambled(graph.colours), deadline)
        vertices = _movable(graph, colours, stable, wanted)
        if not len(vertices):
            return Automorphisms([], [1] * len(tiers), "refinement")
        core, core_tiers = graph.induced(vertices, colours), tier_numbers[vertices]
        tasks = [_Task(part, core_tiers, len(tiers)) for part in parts(core, deadline)]
    except OutOfTimeError:
        return Automorphisms([], [1] * len(tiers), "refinement", "refinement reached the time limit")
    name, cut = _search(tasks, engine, deadline)
    generators = [g.renamed(vertices) for task in tasks for g in task.part.generators(task.generators)]
    if not all(map(graph.is_kept_by, generators)):
        return Automorphisms([], [1] * len(tiers), name, "a generator failed its check")
    restricted = (Permutation(g.points[wanted[g.points]], g.images[wanted[g.points]]) for g in generators)
    orders = None
    if all(task.orders for task in tasks):
        orders = [math.prod(task.whole_order(tier) for task in tasks) for tier in range(len(tiers))]
    return Automorphisms([g for g in restricted if len(g)], orders, name, cut)


def _movable(graph: Graph, colours: Colours, stable: bool, wanted: Any) -> Points:
    """The vertices that a search must see. Stable colours already say who is next to a fixed vertex."""
    classes = class_numbers(colours)
    shared = np.bincount(classes)[classes] > 1
    if not (shared & wanted).any():
        return np.zeros(0, np.intp)
    if not stable:
        return np.arange(graph.size)
    inside = shared[graph.first] & shared[graph.second]
    leaders = components(graph.size, graph.first[inside], graph.second[inside])
    matters = np.zeros(graph.size, bool)
    matters[leaders[shared & wanted]] = True
    return np.flatnonzero(matters[leaders])


def _search(tasks: list[_Task], engine: str, deadline: Deadline) -> tuple[str, str | None]:
    """Fills the tasks in. Returns what did the hardest of the work, and why it stopped short if it did."""
    for task in tasks:
        if engine == "auto" and task.graph.size > _SMALL:
            task.generators, task.orders = guess(task.graph, task.tiers, deadline)
    left = [task for task in tasks if task.orders is None]
    if not left:
        return "guessing" if engine == "auto" else engine, None
    largest = max(task.graph.size for task in left)
    name = engine if engine != "auto" else "nauty" if largest <= _SMALL else "bliss"
    if name == "nauty" and largest > _LARGEST_FOR_NAUTY:
        return name, f"{largest:,} vertices are too many for nauty; use --engine bliss"
    left.sort(key=lambda task: task.graph.size)  # so that a time limit spares the easy ones
    results = isolated(lambda: (found for t in left for found in _run(t.graph, t.tiers, name)), deadline)
    try:
        with closing(results):
            for task in left:
                task.generators = next(results)
                task.orders = next(results)
    except OutOfTimeError:
        return name, f"{name} reached the time limit"
    except EngineError as error:
        return name, f"{name} failed: {error}"
    for task in left:
        if task.orders is None and engine == "auto":  # nauty has rounded it
            task.orders = guess(task.graph, task.tiers, deadline).orders
    return name, None


def _run(graph: Graph, tiers: list[Points], name: str) -> Iterator[Any]:
    """The generators, then the orders: the whole group's over that of what fixes the tiers."""
    engine = _Nauty(graph) if name == "nauty" else _Bliss(graph)
    yield [Permutation.from_dense(np.array(images)) for images in engine.generators(graph.colours)]
    whole, orders = engine.order(graph.colours), list[int | None]()
    for count in range(1, len(tiers) + 1):
        if orders and not len(tiers[count - 1]):
            orders.append(orders[-1])
            continue
        pinned = individualised(scrambled(graph.colours), np.concatenate(tiers[:count]))
        classes = class_numbers(graph.refined(pinned)[0])
        kernel = 1 if classes.max() + 1 == graph.size else engine.order(classes)
        orders.append(whole // kernel if whole and kernel else None)
    yield None if None in orders else orders


def bliss_graph(graph: Graph) -> Any:
    if "igraph" in sys.modules or "matplotlib" in sys.modules:
        import igraph
    else:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]  # igraph would spend a second on it
        try:
            import igraph
        finally:
            del sys.modules["matplotlib"]
    return igraph.Graph(graph.size, list(zip(graph.first.tolist(), graph.second.tolist())))


class _Bliss:
    def __init__(self, graph: Graph) -> None:
        self._graph = bliss_graph(graph)
        if hasattr(sys, "set_int_max_str_digits"):
            sys.set_int_max_str_digits(0)  # igraph passes the order as a string; this is the child

    def generators(self, colours: Points) -> Any:
        return self._graph.automorphism_group(sh="fsm", color=colours.tolist())

    def order(self, colours: Points) -> int | None:
        return int(self._graph.count_automorphisms(sh="fsm", color=colours.tolist()))


class _Nauty:
    def __init__(self, graph: Graph) -> None:
        self._size = graph.size
        self._adjacency = {v: [w for w in graph.neighbours(v).tolist() if w > v] for v in range(graph.size)}
        self._results: dict[bytes, Any] = {}

    def _search(self, colours: Points) -> Any:
        import pynauty

        if colours.tobytes() not in self._results:
            classes = [set(block.tolist()) for block in blocks(colours)]
            graph = pynauty.Graph(self._size, adjacency_dict=self._adjacency, vertex_coloring=classes)
            self._results[colours.tobytes()] = pynauty.autgrp(graph)
        return self._results[colours.tobytes()]

    def generators(self, colours: Points) -> Any:
        return self._search(colours)[0]

    def order(self, colours: Points) -> int | None:
        """None once nauty has begun to round; Schreier–Sims then finds it."""
        _, mantissa, exponent, *_ = self._search(colours)
        return None if exponent else round(mantissa)
