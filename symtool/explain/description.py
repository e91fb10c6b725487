"""What a report says of a group: its order, structure, base, orbits and generators."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symtool.detection import Symmetry
from symtool.explain.generators import Generator, NamedPoint, Naming
from symtool.groups import Points, blocks, components
from symtool.limits import Deadline

if TYPE_CHECKING:
    from symtool.explain.findings import Finding


def _first_points(symmetry: Symmetry) -> Points:
    """For each point, the first point of its variable."""
    first: dict[object, int] = {}
    return np.array([first.setdefault(p.cell.variable, n) for n, p in enumerate(symmetry.points)], np.intp)


def _findings(symmetry: Symmetry) -> list[Finding]:
    from symtool.explain.findings import findings

    return findings(symmetry)


def renewed(symmetry: Symmetry, seconds: float | None) -> Symmetry:
    """The action on the output variables, with a new deadline if less than half of `seconds` is left."""
    shown = symmetry.on_outputs
    has_time = shown.group.deadline.remaining >= (math.inf if seconds is None else seconds / 2)
    return shown if has_time else shown.with_deadline(Deadline(seconds))


class Description:
    """All that depends on the clock is worked out at once, in at most `seconds`."""

    def __init__(self, symmetry: Symmetry, seconds: float | None) -> None:
        self.symmetry, self.seconds = renewed(symmetry, seconds), seconds
        group = self.symmetry.group
        self.naming = Naming(self.symmetry)
        self.order = group.order
        self.findings = _findings(self.symmetry) if group.generators else []
        self._generators = group.short_generators
        self.generator_count = len(self._generators)
        sizes = group.basic_orbit_sizes
        self.base = [self.naming.points[point] for point in sizes]
        self.basic_orbit_sizes = list(sizes.values())
        self.warnings = symmetry.warnings
        if symmetry.known_order is None and not all(factor.order for factor in group.factors):
            self.warnings.append("the stabiliser chain was cut short, so the order is a lower bound")
        elif math.prod(self.basic_orbit_sizes) != self.order:
            self.warnings.append("the stabiliser chain was cut short, so the base and structure are partial")

    def generators(self) -> Iterator[Generator]:
        return map(self.naming.generator, self._generators)

    @cached_property
    def orbits(self) -> list[list[NamedPoint]]:
        return [[self.naming.points[p] for p in orbit.tolist()] for orbit in self.symmetry.group.orbits]

    @cached_property
    def variable_orbits(self) -> list[list[str]]:
        """The variables that symmetries move, together where a literal of one goes to another."""
        symmetry, firsts = self.symmetry, _first_points(self.symmetry)
        leaders = components(len(firsts), firsts, firsts[symmetry.group.orbit_leaders])
        moved = np.zeros(len(firsts), bool)
        for generator in symmetry.group.generators:
            moved[firsts[generator.points]] = True
        variables = np.flatnonzero(moved)
        return [
            [self.naming.names[symmetry.points[p].cell.variable] for p in variables[block].tolist()]
            for block in blocks(leaders[variables])
        ]
