"""From a flat model to expressions over the variables that matter: what the compiler introduced is gone."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from symtool.limits import Deadline
from symtool.model import Variable
from symtool.normal_form import passes
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.analysis import Analysis
from symtool.normal_form.channels import distinct_cells
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Cell
from symtool.normal_form.requirements import Requirements
from symtool.normal_form.routes import cut_giant_tours
from symtool.normal_form.tabulation import Detail, WorkBudget
from symtool.normal_form.tuning import TUNING


@dataclass(frozen=True, eq=False)
class NormalForm:
    cells: list[Cell]  # in the order of the search, then of declaration; hidden ones last
    requirements: Requirements
    expressions: Mapping[Variable, Any]
    algebra: Algebra
    opaque: list[int]  # the constraints that are known only by their name and arguments
    computed: Collection[Variable]  # the variables that a constraint defines
    distinct: list[list[Cell]]  # cells that all differ, though no requirement says just that


def normalise(
    analysis: Analysis, detail: Detail, work: float, deadline: Deadline, *, propagate: bool = True
) -> NormalForm:
    """Repeats while domains shrink: a variable that turns out fixed simplifies what is built on it."""
    domains = passes.initial_domains(analysis) if propagate else {}
    for _ in range(TUNING.rounds if propagate else 1):
        draft = Draft(analysis, detail, domains, WorkBudget(work, deadline))
        passes.keep_undefined_variables(draft)
        passes.inline_definitions(draft)
        passes.expand_locals(draft)
        passes.require_constraints(draft)
        passes.pin_objective(draft)
        passes.pin_annotations(draft)
        narrowed = draft.required.narrowed_domains()
        if not narrowed or draft.required.contradiction:
            break
        domains.update(narrowed)
    if propagate and not draft.required.contradiction:
        cut_giant_tours(draft)
    draft.expressions.update(draft.named)
    cells = passes.ordered_cells(draft)
    opaque = sorted(draft.opaque)
    return NormalForm(
        cells,
        draft.required,
        draft.expressions,
        draft.algebra,
        opaque,
        analysis.definitions,
        list(distinct_cells(draft)),
    )
