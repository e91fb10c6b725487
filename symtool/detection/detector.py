"""Detection from end to end: normalise, build the graph, find its automorphisms, add what is declared."""

from __future__ import annotations

import math
from dataclasses import replace

from symtool.detection import subgroups
from symtool.detection.gaps import Gap, blind_spots
from symtool.detection.literal_graph import LiteralGraph, build
from symtool.detection.points import on_points
from symtool.detection.symmetry import Symmetry, symmetry_of, trivial
from symtool.detection.tuning import TUNING
from symtool.graphs import Failures
from symtool.groups import Permutation
from symtool.limits import Deadline, OutOfTimeError
from symtool.model import Model
from symtool.normal_form import Analysis, Detail, Role, TooLargeError, initial_domains, normalise


def detect(
    model: Model,
    kind: str = "all",
    engine: str = "auto",
    deadline: Deadline | None = None,
    *,
    outputs_only: bool = False,
) -> Symmetry:
    """The symmetry of a model. With `outputs_only`, variables that are not printed get no points."""

    def detector(model: Model, deadline: Deadline) -> Symmetry:
        return _detect(model, kind, engine, deadline, outputs_only)

    return replace(detector(model, deadline or Deadline()), detector=detector)


def _detect(model: Model, kind: str, engine: str, deadline: Deadline, outputs_only: bool) -> Symmetry:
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
    work, too_fine = TUNING.base_work + TUNING.work_per_item * analysis.size, None
    domains = initial_domains(analysis, TUNING.details[0], work, deadline)

    def attempt(detail: Detail, work: float) -> LiteralGraph | None:
        form = normalise(analysis, detail, work, deadline, domains)
        return None if form.requirements.contradiction else build(model, form, deadline)

    for detail in TUNING.details[:-1]:
        if too_fine is None or detail.values < too_fine.values or detail.pairs < too_fine.pairs:
            try:
                return attempt(detail, work)
            except TooLargeError as error:
                too_fine = error.used
    return attempt(TUNING.details[-1], math.inf)
