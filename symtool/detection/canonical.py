"""Canonical forms: two solutions have the same one exactly when a symmetry takes one to the other.

A solution colours the points, and the group permutes the colours. Each factor is labelled on its own:
by an engine on a graph whose automorphisms it is, or else by the smallest image.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from symtool.detection.literal_graph import vertex_values
from symtool.detection.points import Point
from symtool.detection.tuning import TUNING
from symtool.errors import LimitError
from symtool.graphs import Failures, Graph, class_numbers, individualised, scrambled
from symtool.graphs.labelling import GraphLabelling, digest
from symtool.groups import (
    Action,
    Factor,
    Lines,
    Permutation,
    Points,
    SmallestImages,
    Star,
    adjacent_swaps,
    blocks,
    distinct,
    invert,
    orbit_leaders,
)
from symtool.limits import Deadline
from symtool.model import Assignment, Domain, Variable
from symtool.normal_form import Cell

if TYPE_CHECKING:
    from symtool.detection.symmetry import Symmetry


class Colouring:
    """How solutions colour some points.

    A whole cell's colour is its value. A literal's is 0 if it holds, else 1; that of a wide cell's end
    is the distance from it.
    """

    def __init__(self, points: Sequence[Point]) -> None:
        places: dict[Cell, int] = {}
        self._cell_numbers = np.array([places.setdefault(p.cell, len(places)) for p in points], np.intp)
        self.cells = list(places)
        self._origins = np.array([point.value or 0 for point in points], np.intp)
        self._is_whole = np.array([point.value is None for point in points])
        self._is_literal = np.array([bool(point.cell.values) for point in points]) & ~self._is_whole
        self._codes: dict[object, int] = {}  # for floats and whole sets
        self._sources = [(cell.variable, cell.element) for cell in self.cells]

    def values(self, solution: Assignment) -> Points:
        """A number for each cell."""
        numbers = []
        for variable, element in self._sources:
            value: Any = solution[variable]
            if element is not None:
                value = element in value
            elif not isinstance(value, int):
                value = self._codes.setdefault(value, len(self._codes))
            numbers.append(value)
        return np.array(numbers, np.intp)

    def colours(self, values: Points) -> Points:
        """For the values of one solution, or for a row of them for each."""
        offsets = values[..., self._cell_numbers] - self._origins
        return np.where(self._is_literal, offsets != 0, np.where(self._is_whole, offsets, np.abs(offsets)))


class Labelling(Protocol):
    """Canonical forms of the colourings of one factor's points."""

    def form(self, colours: Points) -> bytes:
        """The same for two colourings exactly when they are in one orbit."""

    def stabiliser(self, colours: Points) -> int:
        """The number of elements that keep a colouring."""

    def between(self, source: Points, target: Points) -> Points:
        """For two colourings of one orbit, a dense element with `source[element] == target`."""


class ImageLabelling:
    def __init__(self, factor: Factor) -> None:
        # Detection's clock may have run out long since, and would cut the chain short.
        renewed = Factor(factor.points, factor.generators, Deadline())
        renewed.order = factor.order
        if renewed.chain is None:
            raise LimitError("the group is too large to tell its classes apart without a graph of it")
        lines = [action for action in factor.structure.actions if isinstance(action, Lines)]
        self._images = SmallestImages(factor.degree, renewed.chain, lines)

    def form(self, colours: Points) -> bytes:
        return digest(self._images.of(colours).colours)

    def stabiliser(self, colours: Points) -> int:
        return self._images.of(colours).stabiliser

    def between(self, source: Points, target: Points) -> Points:
        return self._images.of(source).element[invert(self._images.of(target).element)]


def _objects(action: Action, degree: int) -> list[list[Points]]:
    """The points of each line or vertex; then, if they play several roles (in and out), those of each."""
    owners = action.objects_of(degree)
    objects = [[np.flatnonzero((owners == owner).any(axis=1))] for owner in range(len(action))]
    if isinstance(action, Star):
        first = objects[0][0]
        roles = blocks(orbit_leaders(degree, adjacent_swaps(action)[1:])[first])
        if len(roles) > 1:
            objects[0] += (first[role] for role in roles)
            for sets, spoke in zip(objects[1:], action.spokes):
                sets += (np.sort(spoke(first[role])) for role in roles)
    return objects


def by_incidence(factor: Factor, failures: Failures | None = None) -> GraphLabelling | None:
    """On the points and the rows, columns, values or vertices that they lie on, if that is all there is.

    This graph is far smaller than the model's. It is used only if the factor is exactly its group.
    """
    degree = factor.degree
    hubs: dict[bytes, int] = {}
    members: list[Points] = []
    edges: list[tuple[int, int]] = []

    def hub(points: Points) -> int:
        if points.tobytes() not in hubs:
            hubs[points.tobytes()] = degree + len(members)
            members.append(points)
        return hubs[points.tobytes()]

    for action in factor.structure.actions:
        for whole, *roles in _objects(action, degree):
            edges += ((hub(whole), hub(role)) for role in roles)
            for points in roles or [whole]:
                edges += zip(itertools.repeat(hub(points)), points.tolist())
    extended = []
    for generator in factor.generators:
        images = generator.dense(degree)
        landings = [hubs.get(np.sort(images[points]).tobytes()) for points in members]
        if not landings or None in landings:
            return None
        extended.append(np.concatenate((images, np.array(landings))))
    colours = orbit_leaders(degree + len(members), map(Permutation.from_dense, extended))
    graph = Graph(colours, tuple(np.array(edges).T))
    if not all(map(graph.is_automorphism, extended)):
        return None
    found = GraphLabelling(graph, np.arange(degree), {} if failures is None else failures)
    return found if found.stabiliser(np.zeros(degree, np.intp)) == factor.order else None


def by_literal_graph(symmetry: Symmetry, factor: Factor) -> GraphLabelling:
    """On what is left of the model's graph once the other factors' points are pinned."""
    literals = symmetry.literals
    assert literals is not None
    vertices = np.array(
        [
            literals.starts[cell] + (0 if value is None else vertex_values(cell).index(value))
            for cell, value in symmetry.points
        ]
    )
    graph, own = literals.graph, vertices[factor.points]
    colours, stable = graph.refined(
        individualised(scrambled(graph.colours), np.delete(vertices, factor.points))
    )
    # Stable colours already encode adjacency to a fixed vertex.
    movable = [block for block in blocks(class_numbers(colours)) if len(block) > 1 or not stable]
    kept = distinct(np.concatenate((own, *movable)))
    return GraphLabelling(
        graph.induced(kept, class_numbers(colours)), kept.searchsorted(own), symmetry.failures
    )


def labelling(symmetry: Symmetry, factor: Factor) -> Labelling:
    """For a factor of the symmetry's group, with its points in any sequence."""
    if factor.order is not None and factor.order <= TUNING.small_group:
        return ImageLabelling(factor)
    if factor.order is not None and (found := by_incidence(factor, symmetry.failures)):
        return found
    if symmetry.is_graph_group:
        return by_literal_graph(symmetry, factor)
    if factor.order is None:
        factor = Factor(factor.points, factor.generators, Deadline())
        factor.order = factor.least_order if factor.grow_chain() else None
    return ImageLabelling(factor)


class Labelled(NamedTuple):
    degree: int
    colouring: Colouring
    labelling: Labelling

    def colours(self, solution: Assignment) -> Points:
        return self.colouring.colours(self.colouring.values(solution))


class Classes:
    """The symmetry classes of the assignments of a model's output variables."""

    def __init__(self, symmetry: Symmetry) -> None:
        shown = symmetry.on_outputs
        self._factors = []
        # The colours do not tell the values, or a set's elements, that have no point.
        coloured: dict[Variable, set[int]] = {variable: set() for variable in symmetry.model.output_names()}
        for factor in shown.group.factors:
            self._factors.append(shown.labelled(factor))
            for cell, value in (shown.points[place] for place in factor.points.tolist()):
                if cell.element is not None:
                    coloured[cell.variable].add(cell.element)
                elif cell.values and value is not None:
                    coloured[cell.variable].add(value)
                else:
                    coloured.pop(cell.variable, None)
        self._sets = [(x, Domain.of(elements)) for x, elements in coloured.items() if x.kind == "set"]
        self._scalars = [(x, values) for x, values in coloured.items() if x.kind != "set"]

    def key(self, solution: Assignment) -> Hashable:
        """The same for two solutions exactly when they are in one class."""
        values: Any = solution
        return (
            *(factor.labelling.form(factor.colours(solution)) for factor in self._factors),
            *(values[x] - elements for x, elements in self._sets),
            *(None if values[x] in coloured else values[x] for x, coloured in self._scalars),
        )

    @cached_property
    def _order(self) -> int:
        """That of the stabiliser of one colour, since a group that was cut short knows only a bound."""
        return math.prod(f.labelling.stabiliser(np.zeros(f.degree, np.intp)) for f in self._factors)

    def size(self, solution: Assignment) -> int:
        """The number of solutions in its class."""
        return self._order // math.prod(f.labelling.stabiliser(f.colours(solution)) for f in self._factors)
