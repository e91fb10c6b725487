"""Detection from end to end: normalise, build the graph, find its automorphisms, add what is declared."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from symtool.detection import subgroups
from symtool.detection.gaps import Gap, blind_spots
from symtool.detection.literal_graph import LiteralGraph, build
from symtool.detection.symmetry import Symmetry, on_points, trivial
from symtool.detection.tuning import TUNING
from symtool.graphs.engines import Failures, automorphisms
from symtool.groups import Permutation
from symtool.limits import Deadline, OutOfTimeError
from symtool.model import Model
from symtool.normal_form.analysis import Analysis
from symtool.normal_form.expressions import Role
from symtool.normal_form.normalise import normalise
from symtool.normal_form.tabulation import Detail, TooLargeError


def detect(
    model: Model,
    kind: str = "all",
    engine: str = "auto",
    deadline: Deadline | None = None,
    *,
    outputs_only: bool = False,
) -> Symmetry:
    """The symmetry of a model. With `outputs_only`, variables that are not printed get no points."""
    deadline = deadline or Deadline()
    try:
        literals = _literal_graph(model, outputs_only, deadline)
    except OutOfTimeError:
        return trivial(model, Gap("limit", "the time limit was reached before the model's graph was built"))
    if literals is None:
        return trivial(model, unsatisfiable=True)
    cuts = []
    if pinned := subgroups.without_free_values(literals):
        literals = pinned
        cuts.append(Gap("limit", "many variables are in no constraint; their values were not permuted"))
    for cell in literals.form.cells:
        if cell.variable.kind == "set" and cell.element is None and cell.role is Role.OUTPUT:
            name = model.output_names()[cell.variable]
            cuts.append(
                Gap("limit", f"the set {name} has too many possible elements for them to be permuted")
            )
            break
    failures: Failures = {}
    checked, trusted = list[Permutation](), list[Permutation]()
    if model.declarations:
        from symtool.detection.declarations import declared_generators

        checked, trusted = declared_generators(model, literals, engine, deadline, failures)
    if kind == "declared":
        points, group = on_points(literals, checked + trusted, None, deadline)
        return Symmetry(model, points, group, None, literals, kind, "declarations", failures=failures)
    symmetry = symmetry_of(
        model, literals, kind, engine, deadline, failures, trusted if kind == "all" else ()
    )
    return replace(
        symmetry, gaps=(*symmetry.gaps, *cuts, *blind_spots(model, literals.form, TUNING.details[0]))
    )


def _literal_graph(model: Model, outputs_only: bool, deadline: Deadline) -> LiteralGraph | None:
    """At the finest detail that the budget allows; None if the model plainly has no solution."""
    analysis = Analysis(model, outputs_only, deadline)

    def attempt(detail: Detail, work: float) -> LiteralGraph | None:
        form = normalise(analysis, detail, work, deadline)
        return None if form.requirements.contradiction else build(model, form, deadline)

    work, too_fine = TUNING.base_work + TUNING.work_per_item * analysis.size, None
    for detail in TUNING.details[:-1]:
        if too_fine is None or detail.values < too_fine.values or detail.pairs < too_fine.pairs:
            try:
                return attempt(detail, work)
            except TooLargeError as error:
                too_fine = error.used
    return attempt(TUNING.details[-1], math.inf)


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
    return Symmetry(
        model,
        points,
        group,
        shown,
        literals,
        kind,
        found.engine,
        gaps,
        not found.cut and not trusted,
        failures=failures,
    )


def variable_subgroup(symmetry: Symmetry, deadline: Deadline) -> Symmetry:
    """The symmetries that move whole variables and keep their values."""
    if symmetry.literals is None or all(point.value is None for point in symmetry.points):
        return symmetry
    if symmetry.is_graph_group:
        return symmetry_of(symmetry.model, symmetry.literals, "variable", "auto", deadline, symmetry.failures)
    # The group is not the graph's, so keep just the generators that move whole variables.
    points, starts = symmetry.points, symmetry.literals.starts
    kept = []
    for generator in symmetry.group.short_generators:
        pairs = [(points[a], points[b]) for a, b in generator.mapping().items()]
        moves = {(a.cell, b.cell) for a, b in pairs}
        if all(a.value == b.value for a, b in pairs) and len(moves) == len(dict(moves)):
            size = {cell: len(symmetry.literals.values_of(cell)) for cell, _ in moves}
            if sum(size[a.cell] if a.value is None else 1 for a, _ in pairs) == sum(size.values()):
                images = {starts[a] + n: starts[b] + n for a, b in moves for n in range(size[a])}
                kept.append(Permutation.from_mapping(images))
    points, group = on_points(symmetry.literals, kept, None, deadline)
    return replace(symmetry, points=points, group=group, known_order=None)
