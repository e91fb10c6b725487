"""The things that the page draws and moves: variables, and literals where values matter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symtool.detection import Point, Symmetry
from symtool.explain.findings import name_of
from symtool.groups import Permutation, components
from symtool.model import Variable


class Mark(NamedTuple):
    """A variable; with a value, its literal. A set's literal is an element."""

    variable: Variable
    value: int | None = None


class Change(IntEnum):
    """What a generator does to a node besides moving it. The page's script has these numbers too."""

    NONE = 0
    VALUES = 1  # its values are permuted, or it is negated
    SPLIT = 2  # its literals go to several variables


def node_of(point: Point) -> Mark:
    return Mark(point.cell.variable, point.value if point.cell.element is None else point.cell.element)


class Nodes:
    """Names and orbits. A node gets its number, by which the script knows it, when it is first asked for."""

    def __init__(self, symmetry: Symmetry) -> None:
        self._symmetry = symmetry
        self._of_point = [node_of(point) for point in symmetry.points]
        self._numbers: dict[Mark, int] = {}
        self.places = symmetry.model.places
        self.literals: dict[Variable, dict[int, None]] = defaultdict(dict)  # ordered sets of values
        for variable, value in self._of_point:
            if value is not None:
                self.literals[variable][value] = None

    def number(self, node: Mark) -> int:
        return self._numbers.setdefault(node, len(self._numbers))

    def numbered(self) -> set[Mark]:
        return set(self._numbers)

    def names(self) -> list[str]:
        return list(map(self.name, self._numbers))

    def value_name(self, variable: Variable, value: int) -> str:
        names = self.places[variable][0].value_names if variable in self.places else {}
        return names.get(value, str(value))

    def name(self, node: Mark) -> str:
        variable, value = node
        name = name_of(variable, self._symmetry.model)
        return name if value is None else literal_name(name, variable, self.value_name(variable, value))

    @cached_property
    def orbits(self) -> Mapping[Mark, Mark]:
        """For each node that moves, the first of its orbit. Variables share one if literals of theirs do."""
        leaders, nodes = self._symmetry.group.orbit_leaders, self._of_point
        moved = np.flatnonzero(np.bincount(leaders, minlength=len(nodes))[leaders] > 1).tolist()
        wholes = [Mark(node.variable) for node in nodes]
        found: dict[Mark, Mark] = {}
        for level in (nodes, wholes):
            first: dict[Mark, int] = {}
            firsts = np.array([first.setdefault(node, n) for n, node in enumerate(level)], np.intp)
            linked = components(len(level), firsts, firsts[leaders])[firsts].tolist()
            found |= {level[n]: level[linked[n]] for n in moved}
        return found

    @cached_property
    def scattered(self) -> set[Variable]:
        """The variables whose literals some symmetry sends to several variables."""
        generators = self._symmetry.group.generators if self.literals else ()
        return {x.variable for g in generators for x, _, change in self.moves(g) if change is Change.SPLIT}

    def pairs(self, generator: Permutation) -> list[tuple[Mark, Mark]]:
        return [(self._of_point[a], self._of_point[b]) for a, b in generator.mapping().items()]

    def moves(self, generator: Permutation) -> Iterator[tuple[Mark, Mark, Change]]:
        """Where each literal goes, and then each variable."""
        points = self._symmetry.points
        targets: dict[Variable, list[Variable]] = defaultdict(list)
        changed = set()
        for a, b in generator.mapping().items():
            source, target = self._of_point[a], self._of_point[b]
            is_negated = points[a].cell.element is not None and points[a].value != points[b].value
            if source.value is not None:
                yield source, target, Change.VALUES if is_negated else Change.NONE
            if is_negated or source.value != target.value:
                changed.add(source.variable)
            targets[source.variable].append(target.variable)
        for variable, images in targets.items():
            stays_in_part = len(images) < len(self.literals.get(variable, ()))
            if len({*images, *([variable] if stays_in_part else ())}) > 1:
                yield Mark(variable), Mark(variable), Change.SPLIT
            else:
                yield Mark(variable), Mark(images[0]), Change.VALUES if variable in changed else Change.NONE


def literal_name(name: str, variable: Variable, value: str) -> str:
    return f"{name} {'∋' if variable.kind == 'set' else '='} {value}"
