"""From a symmetry to a plan: each factor gets its order, and the methods that suit its structure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from symtool.breaking import double_lex, lex, matrix, mu, multiset, precedence, products, puget, rehearsal
from symtool.breaking.order import Orderer
from symtool.breaking.part import Outcome, Part, Setting
from symtool.detection import Role, Symmetry
from symtool.detection.facts import Facts
from symtool.detection.findings import Namer
from symtool.detection.search import variable_subgroup
from symtool.errors import NotApplicableError
from symtool.limits import Deadline
from symtool.model.orderings import Step

# Beyond the swaps, a plan may add as many positions as the model has items, within these bounds.
_LEAST_BUDGET, _MOST_BUDGET = 3000, 12_000
_TIDY_BUDGET = 600
_REHEARSAL_SHARE = 6  # budgets; its constraints are long, but mostly decided before search begins
_LONGEST = 2000  # positions in one comparison
_LONGEST_IN_CLAUSES = 60  # a clause solver pays a variable for each


@dataclass(frozen=True)
class Choices:
    """What the user asked for. None leaves a variant to the strategy: only `auto` then uses it."""

    strategy: str = "auto"
    order: str = "auto"
    allperm: bool | None = None
    products: bool | None = None
    multiset_dimensions: str = "first"
    multiset_order: str = "lex"
    dominance: bool = True
    tidy: bool = False  # a person will read the result: add only a page or so beyond the textbook rules


@dataclass(frozen=True)
class Plan:
    steps: tuple[Step, ...]
    complete: bool
    verdict: str  # why it is complete, or not known to be
    order: str  # the total order, in words
    parts: tuple[Part, ...] = ()
    keeps_every_class: bool = True  # if not, it keeps the optimum


class _Job(NamedTuple):
    part: Part
    choices: Choices
    budget: int


def _matrix_rules(job: _Job, outcome: Outcome) -> Outcome:
    part, choices, budget = job
    found = None if outcome.complete else matrix.leading_matrix(part)
    if found is None:
        return outcome
    is_auto = choices.strategy == "auto"
    outcome += matrix.known_sums(found) + matrix.ordered_sums(found)
    by_values = (
        matrix.block_sizes(found, budget) + matrix.closest_pair(found, budget) if is_auto else Outcome()
    )
    outcome += by_values
    # On two values allperm compares sums, which is cheap; and the rules on values imply it.
    pays = is_auto and len(found.values) == 2 and not by_values.steps and not outcome.complete
    return outcome + matrix.allperm(found) if _chosen(choices.allperm, pays) else outcome


def _chosen(asked: bool | None, default: bool) -> bool:
    return default if asked is None else asked


def _with_products(job: _Job, outcome: Outcome) -> Outcome:
    part, choices, budget = job
    if outcome.complete or not _chosen(choices.products, choices.strategy == "auto" and not choices.tidy):
        return outcome
    if found := matrix.leading_matrix(part):
        outcome += rehearsal.apply(found, _REHEARSAL_SHARE * budget)
    # These reach down to the last rows. Against the search, they would reject its solutions that late.
    return (
        outcome + products.apply(part, budget)
        if _chosen(choices.products, not part.opposes_search)
        else outcome
    )


def _if_complete(part: Part, method: Callable[[Part], Outcome]) -> Outcome:
    """A method's outcome if it is complete; otherwise nothing, and the part is as it was."""
    restore, outcome = part.checkpoint(), method(part)
    if outcome.complete:
        return outcome
    restore()
    return Outcome()


def _auto(job: _Job) -> Outcome:
    part, _, budget = job
    outcome = _if_complete(part, puget.apply)
    is_small = part.factor.order is not None and part.factor.order <= lex.SMALL_GROUP
    if not outcome.complete and is_small and len(part.points) == len(part.cells):
        outcome = _if_complete(part, lambda part: mu.apply(part, budget))
    if outcome.complete:
        return outcome
    values = precedence.of_values(part)
    outcome = (
        values if values.complete else _matrix_rules(job, values + double_lex.apply(part, values.handled))
    )
    if not outcome.complete:
        outcome += lex.every_element(part, budget, outcome.handled)
    if not outcome.complete:
        outcome += lex.remainder(part, budget // 2)
    return _with_products(job, outcome)


def _double_lex(job: _Job) -> Outcome:
    if all(map(job.part.permutes_values, job.part.actions)):
        return Outcome()
    distinct = _if_complete(job.part, puget.apply) if len(job.part.actions) > 1 else Outcome()
    if distinct.complete:
        return distinct
    return _with_products(job, _matrix_rules(job, double_lex.apply(job.part)))


def _precedence(job: _Job) -> Outcome:
    """Variable symmetry is broken along with the values', as Walsh does for reflections and rotations."""
    part, _, budget = job
    outcome = precedence.apply(part)
    if outcome.complete or not (outcome.steps or precedence.has_value_generator(part)):
        return outcome
    outcome += double_lex.apply(part, outcome.handled)
    found = matrix.leading_matrix(part)
    if found and len(found.rows) == 1:
        outcome += matrix.block_sizes(found, budget)
    if not outcome.complete and not any(not part.permutes_values(action) for action in part.actions):
        outcome += lex.every_element(part, budget, outcome.handled)
    return outcome if outcome.complete else outcome + lex.remainder(part, budget)


class _Strategy(NamedTuple):
    apply: Callable[[_Job], Outcome]
    needs: str = ""  # what it must find; empty if it works on any group
    whole_variables: bool = False


_STRATEGIES = {
    "auto": _Strategy(_auto),
    "lex": _Strategy(lambda job: _with_products(job, lex.apply(job.part, job.budget))),
    "double-lex": _Strategy(_double_lex, "interchangeable rows, columns or variables"),
    "multiset": _Strategy(
        lambda job: multiset.apply(
            job.part, job.choices.multiset_dimensions, job.choices.multiset_order == "antilex"
        ),
        "interchangeable rows, columns or variables",
        whole_variables=True,
    ),
    "precedence": _Strategy(_precedence, "interchangeable values"),
    "puget": _Strategy(lambda job: puget.apply(job.part), "symmetric variables that all differ", True),
    "mu": _Strategy(
        lambda job: mu.apply(job.part, job.budget), "symmetric variables that seldom repeat a value", True
    ),
}
STRATEGIES = tuple(_STRATEGIES)


def plan(symmetry: Symmetry, choices: Choices, deadline: Deadline | None = None) -> Plan:
    """Raises NotApplicableError if a strategy other than `auto` and `lex` finds nothing to work on."""
    deadline = deadline or Deadline()
    strategy = _STRATEGIES[choices.strategy]
    result = _plan(symmetry, choices, deadline)
    if strategy.needs and not result.steps:
        used = dict.fromkeys(step.method for step in _plan(symmetry, Choices(), deadline).steps)
        advice = f"try {', '.join(used)} or auto" if used else "the model has no symmetry to break"
        raise NotApplicableError(f"{choices.strategy} needs {strategy.needs}, and there are none; {advice}")
    return result


def _plan(symmetry: Symmetry, choices: Choices, deadline: Deadline) -> Plan:
    strategy, model = _STRATEGIES[choices.strategy], symmetry.model
    used = variable_subgroup(symmetry, deadline) if strategy.whole_variables else symmetry
    if used.literals is None or not used.points:
        is_sure = not symmetry.notes and not symmetry.points
        return Plan((), is_sure, "there is no symmetry to break" if is_sure else "nothing was broken", "none")
    longest = _LONGEST if model.clauses is None else _LONGEST_IN_CLAUSES
    setting = Setting(Facts(used.literals.form), Namer(model), deadline, longest)
    ordering = Orderer(used, choices.strategy, choices.order, setting)
    budget = min(max(_LEAST_BUDGET, len(model.constraints) + len(model.variables)), _MOST_BUDGET)
    if choices.tidy and choices.strategy == "auto" and not choices.products:
        budget = _TIDY_BUDGET
    parts, outcomes = [], []
    for factor in used.group.factors:
        part, outcome = ordering.part(factor)
        if not outcome.complete and not deadline.passed:
            outcome += strategy.apply(_Job(part, choices, budget * factor.degree // len(used.points) + 10))
        parts.append(part)
        outcomes.append(outcome)
    steps = tuple(step for outcome in outcomes for step in outcome.steps if step.orderings)
    doubt = _doubt(symmetry, used, outcomes, deadline)
    verdict = doubt or "; ".join(list(dict.fromkeys(outcome.complete or "" for outcome in outcomes))[:3])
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
