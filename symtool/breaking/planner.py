"""From a symmetry to a plan: each factor gets its order, and the methods that suit its structure."""

from __future__ import annotations

from dataclasses import dataclass

from symtool.breaking.methods import lex
from symtool.breaking.order import Orderer
from symtool.breaking.part import Outcome, Part, Setting, in_brief
from symtool.breaking.strategies import BY_NAME, Choices, Job
from symtool.detection import Role, Symmetry
from symtool.errors import NotApplicableError
from symtool.explain.findings import Namer
from symtool.limits import Deadline
from symtool.model.orderings import Step

# Beyond the swaps, a plan may add as many positions as the model has items, within these bounds.
_LEAST_BUDGET, _MOST_BUDGET = 3000, 12_000
_TIDY_BUDGET = 600
_LONGEST = 2000  # positions in one comparison
_LONGEST_IN_CLAUSES = 60  # a clause solver pays a variable for each


@dataclass(frozen=True)
class Plan:
    steps: tuple[Step, ...]
    complete: bool
    verdict: str  # why it is complete, or not known to be
    order: str  # the total order, in words
    parts: tuple[Part, ...] = ()
    keeps_every_class: bool = True  # if not, it keeps the optimum


def plan(symmetry: Symmetry, choices: Choices, deadline: Deadline | None = None) -> Plan:
    """Raises NotApplicableError if a strategy other than `auto` and `lex` finds nothing to work on."""
    deadline = deadline or Deadline()
    strategy = BY_NAME[choices.strategy]
    result = _plan(symmetry, choices, deadline)
    if strategy.needs and not result.steps:
        used = dict.fromkeys(step.method for step in _plan(symmetry, Choices(), deadline).steps)
        advice = f"try {', '.join(used)} or auto" if used else "the model has no symmetry to break"
        if symmetry.gaps and not used:
            advice = f"no symmetry was found, but some may be hidden: {symmetry.gaps[0]}"
        raise NotApplicableError(f"{choices.strategy} needs {strategy.needs}, and there are none; {advice}")
    return result


def _plan(symmetry: Symmetry, choices: Choices, deadline: Deadline) -> Plan:
    strategy, model = BY_NAME[choices.strategy], symmetry.model
    used = symmetry.variable_subgroup(deadline) if strategy.whole_variables else symmetry
    if used.literals is None or not used.points:
        is_sure = not symmetry.notes and not symmetry.points
        return Plan((), is_sure, "there is no symmetry to break" if is_sure else "nothing was broken", "none")
    longest = _LONGEST if model.clauses is None else _LONGEST_IN_CLAUSES
    setting = Setting(used.facts, Namer(model), deadline, longest)
    ordering = Orderer(used, choices.strategy, choices.order, setting)
    budget = min(max(_LEAST_BUDGET, len(model.constraints) + len(model.variables)), _MOST_BUDGET)
    if choices.tidy and choices.strategy == "auto" and not choices.products:
        budget = _TIDY_BUDGET
    parts, outcomes = [], []
    for factor in used.group.factors:
        part, outcome = ordering.part(factor)
        share = budget * factor.degree // len(used.points) + 2 * len(part.cells)
        if not outcome.complete:
            outcome += (
                lex.of_generators(part, share)
                if deadline.passed
                else strategy.apply(Job(part, choices, share))
            )
        parts.append(part)
        outcomes.append(outcome)
    steps = tuple(step for outcome in outcomes for step in outcome.steps if step.orderings)
    doubt = _doubt(symmetry, used, outcomes, deadline)
    verdict = doubt or in_brief(outcome.complete or "" for outcome in outcomes)
    return Plan(steps, not doubt, verdict, ordering.description, tuple(parts))


def _doubt(symmetry: Symmetry, used: Symmetry, outcomes: list[Outcome], deadline: Deadline) -> str | None:
    """Why the break may leave two solutions of one class."""
    if not all(outcome.complete for outcome in outcomes):
        return "planning reached the time limit" if deadline.passed else "some symmetric solutions may remain"
    if symmetry.notes or used.notes:
        return "some symmetry may not have been found"
    if used is not symmetry and used.group.order != symmetry.group.order:
        return "only the symmetry among whole variables is broken"
    if any(point.cell.role is not Role.OUTPUT for point in used.points):
        return "the order rests on variables that are not printed"
    return None
