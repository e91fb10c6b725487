"""Canonical labelling of one graph under many colourings: by bliss, or by nauty once bliss has failed."""

from __future__ import annotations

import hashlib
import itertools
import weakref
from functools import cached_property, partial
from typing import Any

import numpy as np

from symtool.errors import LimitError
from symtool.graphs.engines import installed_engines, open_engine
from symtool.graphs.graph import Graph, class_numbers
from symtool.graphs.results import Failures
from symtool.groups import Group, Permutation, Points
from symtool.processes import Worker, WorkerError

_serials = itertools.count()
# A group may have hundreds of factors, so their labellings share a process. It ends with the last of them.
_workers: weakref.WeakValueDictionary[str, Worker] = weakref.WeakValueDictionary()


def digest(*arrays: Points) -> bytes:
    return hashlib.blake2b(b"".join(array.tobytes() for array in arrays), digest_size=20).digest()


class _Labeller:
    """One engine's answers. It lives in the engine's process."""

    def __init__(self, name: str, graph: Graph, vertices: Points) -> None:
        self._graph = graph
        self._vertices = vertices
        self._engine = open_engine(name, graph)
        self._classes = class_numbers(graph.colours)

    def _coloured(self, colours: Points) -> Points:
        combined = self._classes.copy()
        combined[self._vertices] += self._graph.size * (1 + class_numbers(colours))
        return class_numbers(combined)

    def _labels(self, colours: Points) -> Points:
        return self._engine.labels(self._coloured(colours))

    def form(self, colours: Points) -> bytes:
        labels = self._labels(colours)
        first, second = labels[self._graph.first], labels[self._graph.second]
        edges = np.sort(np.minimum(first, second) * len(labels) + np.maximum(first, second))
        order = labels[self._vertices].argsort()
        return digest(edges, colours[order], self._classes[self._vertices[order]])

    def _count(self, colours: Points) -> int:
        coloured = self._coloured(colours)
        if order := self._engine.order(coloured):
            return order
        generators = (Permutation.from_dense(np.array(g)) for g in self._engine.generators(coloured))
        return Group(self._graph.size, generators).order

    @cached_property
    def _kernel(self) -> int:
        return self._count(np.arange(len(self._vertices)))

    def stabiliser(self, colours: Points) -> int:
        return self._count(colours) // self._kernel

    def between(self, source: Points, target: Points) -> Points:
        places = np.zeros(self._graph.size, np.intp)
        places[self._labels(source)[self._vertices]] = np.arange(len(source))
        return places[self._labels(target)[self._vertices]]


def _answer(name: str, labellers: dict[int, _Labeller], request: tuple[int, str, tuple[Any, ...]]) -> Any:
    serial, method, arguments = request
    if method == "open":
        labellers[serial] = _Labeller(name, *arguments)
        return None
    return getattr(labellers[serial], method)(*arguments)


def _worker(name: str) -> Worker:
    worker = _workers.get(name)
    if worker is None or not worker.is_open:
        worker = _workers[name] = Worker(partial(_answer, name, {}))
    return worker


class GraphLabelling:
    """For a graph whose automorphisms act on some `vertices` as the factor does on its points.

    Two engines give one orbit different forms. So a colouring is kept for each form given out, and
    an engine that takes over labels those again, to learn which form each of its own stands for.
    """

    def __init__(self, graph: Graph, vertices: Points, failures: Failures) -> None:
        self._subject = graph, vertices
        self._failures = failures
        self._engines = installed_engines(nauty_first=False)
        self._serial = next(_serials)
        self._worker: Worker | None = None
        self._examples: list[bytes] = []  # for each orbit met, a colouring
        self._orbits: dict[bytes, int] = {}  # from the present engine's form to a place in `_examples`

    def _ask(self, method: str, *arguments: Points) -> Any:
        for name in self._engines:
            if name not in self._failures:
                try:
                    return self._opened(name).ask((self._serial, method, arguments))
                except WorkerError as error:
                    self._failures[name] = str(error)
        causes = "; ".join(f"{name} failed: {self._failures[name]}" for name in self._engines)
        raise LimitError(f"no engine is left to tell classes apart: {causes}")

    def _opened(self, name: str) -> Worker:
        worker = _workers.get(name)
        if worker is None or worker is not self._worker or not worker.is_open:
            worker = _worker(name)
            worker.ask((self._serial, "open", self._subject))
            forms = (worker.ask((self._serial, "form", (_unpacked(data),))) for data in self._examples)
            self._orbits = {form: number for number, form in enumerate(forms)}
            self._worker = worker
        return worker

    def form(self, colours: Points) -> bytes:
        form = self._ask("form", colours)
        if form not in self._orbits:
            self._orbits[form] = len(self._examples)
            self._examples.append(_packed(colours))
        return self._orbits[form].to_bytes(8, "big")

    def stabiliser(self, colours: Points) -> int:
        return int(self._ask("stabiliser", colours))

    def between(self, source: Points, target: Points) -> Points:
        return np.asarray(self._ask("between", source, target))


def _packed(colours: Points) -> bytes:
    """The width of an entry, then the entries. There may be millions of orbits, and most colours are bits."""
    width = 1 if np.abs(colours).max(initial=0) < 128 else 8
    return bytes([width]) + colours.astype(f"i{width}").tobytes()


def _unpacked(data: bytes) -> Points:
    return np.frombuffer(data, f"i{data[0]}", offset=1).astype(np.intp)
