"""The automorphisms of a graph, by refinement alone, by guessing, or by nauty or bliss."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from symtool.detection.graph import Colours, Graph, class_numbers, individualised, scrambled
from symtool.detection.guessing import guess
from symtool.detection.isolation import EngineError, isolated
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


def automorphisms(graph: Graph, tiers: Sequence[Points], engine: str, deadline: Deadline) -> Automorphisms:
    """Each tier is a union of colour classes, and only the action on them is sought."""
    colours, stable = graph.refined(scrambled(graph.colours))
    wanted = np.zeros(graph.size, bool)
    wanted[np.concatenate(tiers)] = True
    vertices = _movable(graph, colours, stable, wanted)
    if not len(vertices):
        return Automorphisms([], [1] * len(tiers), "refinement")
    core = graph.induced(vertices, class_numbers(colours))
    core_tiers = [np.flatnonzero(np.isin(vertices, tier, kind="table")) for tier in tiers]
    found = _search(core, core_tiers, engine, deadline)
    generators = []
    for generator in found.generators:
        lifted = generator.renamed(vertices)
        if not graph.is_automorphism(lifted.dense(graph.size)):
            return Automorphisms([], [1] * len(tiers), found.engine, "a generator failed its check")
        generators.append(
            Permutation(lifted.points[wanted[lifted.points]], lifted.images[wanted[lifted.points]])
        )
    return Automorphisms([g for g in generators if len(g)], found.orders, found.engine, found.cut)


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


def _search(graph: Graph, tiers: list[Points], engine: str, deadline: Deadline) -> Automorphisms:
    generators: list[Permutation] = []
    if engine == "auto" and graph.size > _SMALL:
        generators, orders = guess(graph, graph.refined(scrambled(graph.colours))[0], tiers, deadline)
        if orders is not None:
            return Automorphisms(generators, orders, "guessing")
    name = engine if engine != "auto" else "nauty" if graph.size <= _SMALL else "bliss"
    if name == "nauty" and graph.size > _LARGEST_FOR_NAUTY:
        return Automorphisms(
            [], None, name, f"{graph.size:,} vertices are too many for nauty; use --engine bliss"
        )
    orders = cut = None
    try:
        results = isolated(lambda: _run(graph, tiers, name), deadline)
        generators = next(results)
        (orders,) = results
    except OutOfTimeError:
        cut = f"{name} reached the time limit"
    except EngineError as error:
        cut = f"{name} failed: {error}"
    return Automorphisms(generators, orders, name, cut)


def _run(graph: Graph, tiers: list[Points], name: str) -> Iterator[Any]:
    """The generators, then the orders: the whole group's over that of what fixes the tiers."""
    engine = _Nauty(graph) if name == "nauty" else _Bliss(graph)
    yield [Permutation.from_dense(np.array(images)) for images in engine.generators(graph.colours)]
    whole, orders = engine.order(graph.colours), []
    for count in range(1, len(tiers) + 1):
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
