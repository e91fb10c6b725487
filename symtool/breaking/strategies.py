"""Which methods each strategy applies to one part, and in what order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from symtool.breaking.methods import double_lex, lex, mu, multiset, precedence, puget
from symtool.breaking.part import Outcome, Part
from symtool.breaking.rules import matrix, products, rehearsal, renaming
from symtool.breaking.rules.redundancy import leave_one_assignment
from symtool.groups import adjacent_swaps

_REHEARSAL_SHARE = 6  # budgets; its constraints are long, but mostly decided before search begins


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


class Job(NamedTuple):
    part: Part
    choices: Choices
    budget: int  # positions, for each method that goes beyond the swaps


def _chosen(asked: bool | None, default: bool) -> bool:
    return default if asked is None else asked


def _if_complete(part: Part, method: Callable[[Part], Outcome]) -> Outcome:
    """A method's outcome if it is complete; otherwise nothing, and the part is as it was."""
    restore, outcome = part.checkpoint(), method(part)
    if outcome.complete:
        return outcome
    restore()
    return Outcome()


def _with_matrix_rules(job: Job, outcome: Outcome) -> Outcome:
    part, choices, budget = job
    found = None if outcome.complete else matrix.leading_matrix(part)
    if found is None:
        return outcome
    outcome += matrix.known_sums(found) + matrix.ordered_sums(found)
    allperm_pays = False
    if choices.strategy == "auto":
        by_values = matrix.block_sizes(found, budget) + matrix.closest_pair(found, budget)
        outcome += by_values
        # On two values allperm compares sums, which is cheap; and the rules on values imply it.
        allperm_pays = len(found.values) == 2 and not by_values.steps and not outcome.complete
    return outcome + matrix.allperm(found) if _chosen(choices.allperm, allperm_pays) else outcome


def _with_products(job: Job, outcome: Outcome) -> Outcome:
    part, choices, budget = job
    if outcome.complete or not _chosen(choices.products, choices.strategy == "auto" and not choices.tidy):
        return outcome
    if found := matrix.leading_matrix(part):
        outcome += rehearsal.apply(found, _REHEARSAL_SHARE * budget)
    outcome += renaming.apply(part, outcome.handled, budget)
    # These reach down to the last rows. Against the search, they would reject its solutions that late.
    if _chosen(choices.products, not part.opposes_search):
        outcome += products.apply(part, budget)
    return outcome


def _auto(job: Job) -> Outcome:
    """The most specific methods first, until one is complete. Each skips what those before it imply."""
    part, _, budget = job
    values = precedence.of_values(part)
    if values.complete:
        return values
    swaps = [swap for action in values.handled for swap in adjacent_swaps(action)]
    if swaps and leave_one_assignment(part, swaps):
        return values + Outcome(complete="precedence leaves just one assignment")
    outcome = values + puget.apply(part, with_forced_values=True)
    if not outcome.complete and part.moves_whole_cells and lex.is_small(part):
        outcome += _if_complete(part, lambda part: mu.apply(part, budget))
    if not outcome.complete:
        outcome = _with_matrix_rules(job, outcome + double_lex.apply(part, values.handled))
    if not outcome.complete:
        outcome += lex.every_element(part, budget, outcome.handled)
    if not outcome.complete:
        outcome += lex.remainder(part, budget // 5)  # these prune the least for their cost
    return _with_products(job, outcome)


def _lex(job: Job) -> Outcome:
    return _with_products(job, lex.apply(job.part, job.budget))


def _double_lex(job: Job) -> Outcome:
    part = job.part
    if all(map(part.permutes_values, part.actions)):
        return Outcome()
    # A matrix of distinct values: the least one in the corner, and its row and column in order.
    outcome = puget.apply(part) if len(part.actions) > 1 else Outcome()
    if outcome.complete:
        return outcome
    return _with_products(job, _with_matrix_rules(job, outcome + double_lex.apply(part)))


def _multiset(job: Job) -> Outcome:
    return multiset.apply(job.part, job.choices.multiset_dimensions, job.choices.multiset_order == "antilex")


def _precedence(job: Job) -> Outcome:
    """Variable symmetry is broken along with the values', as Walsh does for reflections and rotations."""
    part, _, budget = job
    outcome = precedence.apply(part)
    if outcome.complete or not (outcome.steps or precedence.has_value_generator(part)):
        return outcome
    outcome += double_lex.apply(part, outcome.handled)
    found = matrix.leading_matrix(part)
    if found and len(found.rows) == 1:
        outcome += matrix.block_sizes(found, budget)
    if not outcome.complete and all(map(part.permutes_values, part.actions)):
        outcome += lex.every_element(part, budget, outcome.handled)
    return outcome if outcome.complete else outcome + lex.remainder(part, budget)


class Strategy(NamedTuple):
    apply: Callable[[Job], Outcome]
    needs: str = ""  # what it must find; empty if it works on any group
    whole_variables: bool = False  # whether it uses only the symmetries that keep values


_LINES = "interchangeable rows, columns or variables"
BY_NAME = {
    "auto": Strategy(_auto),
    "lex": Strategy(_lex),
    "double-lex": Strategy(_double_lex, _LINES),
    "multiset": Strategy(_multiset, _LINES, True),
    "precedence": Strategy(_precedence, "interchangeable values"),
    "puget": Strategy(lambda job: puget.apply(job.part), "symmetric variables that all differ", True),
    "mu": Strategy(
        lambda job: mu.apply(job.part, job.budget), "symmetric variables that seldom repeat", True
    ),
}
STRATEGIES = tuple(BY_NAME)
