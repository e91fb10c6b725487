"""The automorphisms of the parts of a refined graph: by guessing, or by nauty or bliss."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import closing
from functools import cached_property, partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from symtool.graphs.components import Component, parts
from symtool.graphs.graph import Graph, class_numbers, individualised, scrambled
from symtool.graphs.guessing import guess
from symtool.graphs.results import Cut, Failures
from symtool.graphs.tuning import TUNING
from symtool.groups import Permutation, Points, blocks, components, invert
from symtool.limits import Deadline, OutOfTimeError
from symtool.processes import WorkerError, isolated

_OTHER = {"nauty": "bliss", "bliss": "nauty"}


class Task:
    """One part of the graph, and what is known so far of the automorphisms of one of its copies."""

    def __init__(self, part: Component, tier_numbers: Points, tier_count: int) -> None:
        self.part = part
        self.graph = part.graph
        self.tiers = [np.flatnonzero(tier_numbers[part.copies[0]] == tier) for tier in range(tier_count)]
        self.generators: list[Permutation] = []
        self.orders: list[int] | None = None if part.graph.size > 1 else [1] * tier_count

    def whole_order(self, tier: int) -> int:
        assert self.orders is not None
        return self.part.order(self.orders[tier]) if any(map(len, self.tiers[: tier + 1])) else 1


def tasks_of(
    graph: Graph, classes: Points, may_move: Any, tier_numbers: Any, tier_count: int, deadline: Deadline
) -> tuple[Points, list[Task]]:
    """Of the vertices that may move, those that are connected to one in a tier; and their parts."""
    vertices = np.flatnonzero(may_move)
    core = graph.induced(vertices, classes)
    leaders = components(core.size, core.first, core.second)
    matters = np.zeros(core.size, bool)
    matters[leaders[tier_numbers[vertices] >= 0]] = True
    kept = np.flatnonzero(matters[leaders])
    if len(kept) < core.size:
        core, leaders = core.induced(kept, core.colours), kept.searchsorted(leaders[kept])
    vertices = vertices[kept]
    core_tiers = tier_numbers[vertices]
    return vertices, [Task(part, core_tiers, tier_count) for part in parts(core, leaders, deadline)]


def search(tasks: list[Task], engine: str, deadline: Deadline, failures: Failures) -> tuple[str, Cut | None]:
    """Fills the tasks in. Returns what did the hardest of the work, and why it stopped short if it did."""
    for task in tasks:
        if engine == "auto" and task.graph.size > TUNING.small_graph:
            task.generators, task.orders = guess(task.graph, task.tiers, deadline)
    left = [task for task in tasks if task.orders is None]
    if not left:
        return "guessing" if engine == "auto" else engine, None
    left.sort(key=lambda task: task.graph.size)  # so that a time limit spares the easy ones
    names = installed_engines(left[-1].graph.size <= TUNING.small_graph) if engine == "auto" else (engine,)
    first = names[0]
    for name in (name for name in names if name not in failures):
        try:
            _fill([task for task in left if task.orders is None], name, deadline)
        except OutOfTimeError:
            return name, Cut("limit", f"{name} reached the time limit")
        except WorkerError as error:
            failures[name] = str(error)
            continue
        for task in left:
            if task.orders is None and engine == "auto":  # nauty has rounded it
                task.orders = guess(task.graph, task.tiers, deadline).orders
        return name, None
    causes = "; ".join(f"{name} failed: {failures[name]}" for name in names)
    return first, Cut("engine", causes if engine == "auto" else f"{causes}; use --engine {_OTHER[first]}")


def installed_engines(nauty_first: bool) -> tuple[str, ...]:
    """In the order in which to try them. A missing nauty is no failure: it does not build everywhere."""
    if sys.modules.get("pynauty") is None and find_spec("pynauty") is None:
        return ("bliss",)
    return ("nauty", "bliss") if nauty_first else ("bliss", "nauty")


def _fill(tasks: list[Task], name: str, deadline: Deadline) -> None:
    """What the engine found before it failed is kept."""
    results = isolated(partial(_run_all, [(task.graph, task.tiers) for task in tasks], name), deadline)
    with closing(results):
        for task in tasks:
            task.generators = next(results)
            task.orders = next(results)


def _run_all(parts: list[tuple[Graph, list[Points]]], name: str) -> Iterator[Any]:
    for graph, tiers in parts:
        yield from _run(graph, tiers, name)


def _run(graph: Graph, tiers: list[Points], name: str) -> Iterator[Any]:
    """The generators, then the orders: the group's order over that of the tiers' stabiliser."""
    engine = open_engine(name, graph)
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


def open_engine(name: str, graph: Graph) -> _Nauty | _Bliss:
    """Only for a child process: even importing an engine can kill it."""
    return _Nauty(graph) if name == "nauty" else _Bliss(graph)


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

    @cached_property
    def _gives_labels(self) -> bool:
        """igraph has given a labelling both as each vertex's label and as each label's vertex."""
        return bool(type(self._graph)(3).canonical_permutation(color=[1, 2, 0]) == [1, 2, 0])

    def labels(self, colours: Points) -> Points:
        """Each vertex's place in the canonical order."""
        found = np.array(self._graph.canonical_permutation(sh="fsm", color=colours.tolist()), np.intp)
        return found if self._gives_labels else invert(found)


class _Nauty:
    def __init__(self, graph: Graph) -> None:
        if graph.size > TUNING.largest_for_nauty:
            raise WorkerError(f"{graph.size:,} vertices are too many for it")
        import pynauty

        self._nauty = pynauty
        self._size = graph.size
        self._adjacency = {v: [w for w in graph.neighbours(v).tolist() if w > v] for v in range(graph.size)}
        self._latest: tuple[bytes, Any] | None = None  # one search gives both generators and order

    def _coloured(self, colours: Points) -> Any:
        classes = [set(block.tolist()) for block in blocks(colours)]
        classes.sort(key=lambda block: colours[next(iter(block))])  # canonical labels depend on this order
        return self._nauty.Graph(self._size, adjacency_dict=self._adjacency, vertex_coloring=classes)

    def _search(self, colours: Points) -> Any:
        if self._latest is None or self._latest[0] != colours.tobytes():
            self._latest = colours.tobytes(), self._nauty.autgrp(self._coloured(colours))
        return self._latest[1]

    def labels(self, colours: Points) -> Points:
        """Each vertex's place in the canonical order."""
        return invert(np.array(self._nauty.canon_label(self._coloured(colours)), np.intp))

    def generators(self, colours: Points) -> Any:
        return self._search(colours)[0]

    def order(self, colours: Points) -> int | None:
        """None once nauty has begun to round; Schreier–Sims then finds it."""
        _, mantissa, exponent, *_ = self._search(colours)
        return None if exponent else round(mantissa)
