"""The result of detection: a group, what its points mean, and all else that breaking needs of the model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from symtool.detection import subgroups
from symtool.detection.gaps import Gap
from symtool.detection.literal_graph import LiteralGraph, vertex_values
from symtool.detection.points import NO_POINTS, PointList, group_on, on_points
from symtool.detection.relaxation import relax
from symtool.graphs import Failures, automorphisms
from symtool.groups import Group, Permutation
from symtool.limits import Deadline
from symtool.model import Model, Variable
from symtool.normal_form import Cell, Node, Role, Sum, Table, cells_behind

if TYPE_CHECKING:
    from symtool.detection.canonical import Labelled
    from symtool.detection.propagation import Propagator
    from symtool.groups import Factor
    from symtool.normal_form import Facts

_LARGE_FIRST = ("indomain_max", "indomain_reverse_split", "outdomain_min")


class Relaxed(NamedTuple):
    """Of the model that minimises how many values some variables use, in place of their maximum."""

    symmetry: Symmetry
    variables: frozenset[Variable]


@dataclass(frozen=True, eq=False)
class Symmetry:
    """A group on the points of a model."""

    model: Model
    points: PointList  # those that move; a cell's are together, and ascend by value
    group: Group
    known_order: int | None  # of the action on the output variables, if an engine gave it
    literals: LiteralGraph | None = None  # None if normalising did not finish, or found no solution
    kind: str = "all"  # as `--symmetry`
    engine: str = "none"
    gaps: tuple[Gap, ...] = ()  # why this may not be all the symmetry; the gravest first
    is_graph_group: bool = False  # whether the group is all the automorphisms of `literals.graph`
    unsatisfiable: bool = False
    # Each engine that has failed, and how. Canonical labelling adds to it, long after detection.
    failures: dict[str, str] = field(default_factory=dict)
    # Finds the symmetry of another model with the same options.
    detector: Callable[[Model, Deadline], Symmetry] | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        """What was cut short."""
        return tuple(gap.text for gap in self.gaps if gap.is_cut)

    @property
    def warnings(self) -> list[str]:
        """What was cut short, and each engine that had to be replaced."""
        failures = (f"{name} failed: {cause}" for name, cause in self.failures.items())
        replaced = (text for text in failures if not any(text in note for note in self.notes))
        return [*self.notes, *(f"{text}; going on without it" for text in replaced)]

    @property
    def order(self) -> int:
        return self.on_outputs.group.order

    @cached_property
    def on_outputs(self) -> Symmetry:
        """Without the variables that a solver does not print. This is what reports describe."""
        cells, numbers = self.points.by_cell()
        shown = np.array([cell.role is Role.OUTPUT for cell in cells], bool)[numbers]
        if shown.all():
            return self
        places = np.cumsum(shown) - 1
        generators = [
            Permutation(places[g.points[shown[g.points]]], places[g.images[shown[g.points]]])
            for g in self.group.generators
        ]
        points = self.points.only(shown)
        group = group_on(points, generators, self.known_order, self.group.deadline)
        return replace(self, points=points, group=group)

    def with_deadline(self, deadline: Deadline) -> Symmetry:
        """A group does its work on demand, under the deadline of its detection, which may be long past."""
        return replace(self, group=group_on(self.points, self.group.generators, self.known_order, deadline))

    @property
    def _literals(self) -> LiteralGraph:
        assert self.literals is not None, "a symmetry with points has literals"
        return self.literals

    @cached_property
    def facts(self) -> Facts:
        from symtool.normal_form import Facts

        return Facts(self._literals.form)

    @cached_property
    def phases(self) -> dict[Cell, int]:
        """For each cell that the search annotation covers, the number of the first phase that does."""
        numbers: dict[Cell, int] = {}
        for number, phase in enumerate(self.model.search):
            for variable in phase.variables:
                for cell in cells_behind(self._literals.form.expressions[variable]):
                    numbers.setdefault(cell, number)
        return numbers

    @cached_property
    def searched_downwards(self) -> dict[Cell, bool]:
        """For each cell that the search annotation covers, whether it tries large values first."""
        directions: dict[Cell, bool] = {}
        for phase in self.model.search:
            for variable in phase.variables:
                view = self._literals.form.expressions[variable]
                if variable.kind == "set":
                    downwards = phase.value_choice.startswith("indomain")
                else:
                    is_reversed = type(view) is Table and view.grid.entries[0] > view.grid.entries[-1]
                    downwards = (phase.value_choice in _LARGE_FIRST) != is_reversed
                for cell in cells_behind(view):
                    directions.setdefault(cell, downwards)
        return directions

    def propagator(self) -> Propagator:
        """A new one, with nothing assumed."""
        from symtool.detection.propagation import Propagator

        return Propagator(self._literals)

    def labelled(self, factor: Factor) -> Labelled:
        """Canonical forms under a factor of the group, whose points may be in any sequence."""
        from symtool.detection import canonical

        colouring = canonical.Colouring(self.points.only(factor.points).listed)
        return canonical.Labelled(factor.degree, colouring, canonical.labelling(self, factor))

    def relaxed(self, deadline: Deadline) -> Relaxed | None:
        """None unless the model minimises a maximum of variables. This runs a second detection."""
        if self.detector is None or (found := relax(self.model)) is None:
            return None
        model, variables = found
        expressions = self.literals.form.expressions if self.literals else {}
        if any(type(expressions.get(x)) in (Sum, Node) for x in variables):
            return None  # such an operand has no literals, so its values cannot be interchangeable
        return Relaxed(self.detector(model, deadline), variables)

    def variable_subgroup(self, deadline: Deadline) -> Symmetry:
        """The symmetries that move whole variables and keep their values."""
        if all(point.value is None for point in self.points):
            return self
        literals = self._literals
        if self.is_graph_group:
            return symmetry_of(self.model, literals, "variable", "auto", deadline, self.failures)
        # There is no graph of this group to colour, so keep the generators that move whole variables.
        kept, starts = [], literals.starts
        for generator in self.group.short_generators:
            pairs = [(self.points[a], self.points[b]) for a, b in generator.mapping().items()]
            moves = {(a.cell, b.cell) for a, b in pairs}
            if all(a.value == b.value for a, b in pairs) and len(moves) == len(dict(moves)):
                size = {cell: len(vertex_values(cell)) for cell, _ in moves}
                if sum(size[a.cell] if a.value is None else 1 for a, _ in pairs) == sum(size.values()):
                    images = {starts[a] + n: starts[b] + n for a, b in moves for n in range(size[a])}
                    kept.append(Permutation.from_mapping(images))
        points, group = on_points(literals, kept, None, deadline)
        return replace(self, points=points, group=group, known_order=None)


def trivial(model: Model, *gaps: Gap, unsatisfiable: bool = False) -> Symmetry:
    return Symmetry(model, NO_POINTS, Group(0, [], 1), 1, gaps=gaps, unsatisfiable=unsatisfiable)


def symmetry_of(
    model: Model,
    literals: LiteralGraph,
    kind: str,
    engine: str,
    deadline: Deadline,
    failures: Failures,
    trusted: Sequence[Permutation] = (),
) -> Symmetry:
    if kind in ("variable", "value"):
        literals = subgroups.of_kind(literals, kind)
    tiers = [literals.has_role(Role.OUTPUT)]
    if len(tiers[0]) < literals.ordered:
        tiers.append(literals.has_role(Role.DECISION))
    found = automorphisms(literals.graph, tiers, engine, deadline, failures)
    shown, whole = (found.orders[0], found.orders[-1]) if found.orders and not trusted else (None, None)
    points, group = on_points(literals, [*found.generators, *trusted], whole, deadline)
    gaps = (Gap(*found.cut),) if found.cut else ()
    is_graph_group = not found.cut and not trusted
    return Symmetry(
        model, points, group, shown, literals, kind, found.engine, gaps, is_graph_group, failures=failures
    )
