"""From a flat model to expressions over the variables that matter: what the compiler introduced is gone."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from symtool.limits import Deadline
from symtool.model import Constraint, Variable
from symtool.normal_form import passes
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.analysis import Analysis
from symtool.normal_form.channels import distinct_cells
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Cell, Domains
from symtool.normal_form.packed_clauses import propagate_units
from symtool.normal_form.packed_pairs import require_pairs
from symtool.normal_form.requirements import Requirements
from symtool.normal_form.routes import cut_giant_tours
from symtool.normal_form.tabulation import Detail, TooLargeError, WorkBudget
from symtool.normal_form.tuning import TUNING


class NormalForm(NamedTuple):
    cells: list[Cell]  # in the order of the search, then of declaration; hidden ones last
    requirements: Requirements
    expressions: Mapping[Variable, Any]
    algebra: Algebra
    opaque: list[Constraint]  # the calls on variables that are known only by their name and arguments
    computed: Collection[Variable]  # the variables that a constraint defines
    distinct: list[list[Cell]]  # cells that all differ, though no requirement says just that


def initial_domains(analysis: Analysis, detail: Detail, work: float, deadline: Deadline) -> Domains:
    """What unit clauses, tables and constraints on one variable leave of the domains.

    `normalise` would find the last too, but only after building everything on the wider domains.
    """
    domains = propagate_units(analysis.model)
    for variable, listed in analysis.listed_values():
        known = domains.get((variable, None), variable.domain)
        domains[variable, None] = listed if known is None else known & listed
    chains = dict(analysis.unary_constraints())
    draft = Draft(analysis, detail, domains, WorkBudget(work, deadline))
    draft.open_constraints = list(chains)
    draft.open_variables = list(dict.fromkeys(chain[-1] for chain in chains.values()))
    computed = (x for chain in chains.values() for x in reversed(chain[:-1]))
    draft.open_definitions = {x: analysis.definitions[x] for x in computed}
    with suppress(TooLargeError):
        passes.keep_undefined_variables(draft)
        passes.inline_definitions(draft)
        passes.require_constraints(draft)
        domains.update(draft.required.narrowed_domains())
    return domains


def normalise(
    analysis: Analysis, detail: Detail, work: float, deadline: Deadline, domains: Domains | None = None
) -> NormalForm:
    """Repeats while domains shrink: a variable that turns out fixed simplifies what is built on it.

    `domains` is narrowed in place, so a later attempt starts from there. With None, nothing is narrowed.
    """
    draft = Draft(analysis, detail, {} if domains is None else domains, WorkBudget(work, deadline))
    for rounds_left in reversed(range(TUNING.rounds)):
        passes.keep_undefined_variables(draft)
        passes.inline_definitions(draft)
        passes.expand_locals(draft)
        passes.require_constraints(draft)
        passes.pin_objective(draft)
        passes.pin_annotations(draft)
        require_pairs(draft)
        if domains is None or not rounds_left or draft.required.contradiction:
            break
        if not (narrowed := draft.required.narrowed_domains()):
            break
        domains.update(narrowed)
        draft.reopen(variable for variable, _ in narrowed)
    if domains is not None and not draft.required.contradiction:
        cut_giant_tours(draft)
    draft.expressions.update(draft.named)
    cells = passes.ordered_cells(draft)
    opaque = [analysis.constraints[number] for number in sorted(draft.opaque) if analysis.scopes[number]]
    return NormalForm(
        cells,
        draft.required,
        draft.expressions,
        draft.algebra,
        opaque,
        analysis.definitions,
        list(distinct_cells(draft)),
    )
