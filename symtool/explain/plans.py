"""A plan as a whole in words: its methods, its verdict, and its total order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from symtool.breaking import Complete, Direction, Layout, OrderChoice, Partial, Plan, Restraint

if TYPE_CHECKING:
    from symtool.model import Step

_BRIEF = 3  # phrases
_VERDICTS: dict[Complete | Partial | None, str] = {
    Complete.NO_SYMMETRY: "there is no symmetry to break",
    Complete.REFUTED: "the fixed values leave no solution",
    Complete.PRECEDENCE: "precedence leaves one assignment of interchangeable values",
    Complete.ONE_ASSIGNMENT: "precedence leaves just one assignment",
    Complete.FLIPS: "the values that the flips fix leave one assignment of each class",
    Complete.SORTED_LINES: "one dimension of interchangeable lines has just one sorted order",
    Complete.ORDERED_SUMS: "lex with ordered sums is complete for one 1 in each line",
    Complete.BLOCK_SIZES: "sorted variables with ordered block sizes are complete",
    Complete.PUGET: "the variables all differ, so the inequalities leave one solution of each class",
    Complete.EVERY_ELEMENT: "every one of the {:,} symmetries is broken",
    Complete.WHOLE_GROUP: "every element of the group is broken",
    Complete.SEARCH: "a search of all the remaining solutions shows that no two are symmetric",
    Partial.NOTHING_BROKEN: "nothing was broken",
    Partial.TIME_LIMIT: "planning reached the time limit",
    Partial.WEAK_METHODS: "some symmetric solutions may remain",
    Partial.LEFT_TO_SOLVER: "the solver itself orders the bins that the objective counts, and more slows it",
    Partial.DETECTION_CUT: "some symmetry may not have been found",
    Partial.VARIABLES_ONLY: "only the symmetry among whole variables is broken",
    Partial.UNPRINTED_VARIABLES: "the order rests on variables that are not printed",
    Partial.DOMINANCE: "only the objective tells the values apart; an optimum is kept, not every class",
}
_ORDER_WORDS = {
    Layout.SEARCH: "in the order of the search",
    Layout.FORECAST: "as search will reach them",
    Layout.HARDEST: "with the hardest to place first, which leads search to them",
    Layout.CLIQUE: "with the hardest to place fixed, then in the order of the search",
    Layout.DECLARATION: "as declared",
    Layout.STRUCTURE: "laid out by their structure",
    Direction.ASKED: "as asked",
    Direction.SCARCITY: "since {} is scarce",
    Direction.SEARCH: "as search tries them",
    Direction.DEFAULT: "by default",
    Restraint.ASKED: "as asked",
    Restraint.DYNAMIC_SEARCH: "since a dynamic search for one solution would meet others too late",
    Restraint.OWN_HANDLING: "and none where the solver does as well by itself",
}


class Method(NamedTuple):
    """One method applied to one symmetry."""

    method: str  # a strategy's name
    reason: str  # "all 7 rows of m are interchangeable"
    constraints: int  # added in a flat format; in YAML or MiniZinc, the comparisons that they make
    variables: int  # added


def in_brief(phrases: Iterable[object]) -> str:
    different = list(dict.fromkeys(map(str, phrases)))
    rest = len(different) - _BRIEF
    return "; ".join(different[:_BRIEF]) + (f"; and {rest:,} more" if rest > 0 else "")


def verdict_words(plan: Plan) -> str:
    if plan.verdict:
        return _VERDICTS[plan.verdict]
    return in_brief(_VERDICTS[part.complete].format(part.factor.order) for part in plan.parts)


def total_order(plan: Plan) -> str:
    return in_brief(_order(part.order_choice) for part in plan.parts) or "none"


def _order(choice: OrderChoice) -> str:
    layout = _ORDER_WORDS[choice.layout] + (", those that may repeat last" if choice.repeats_last else "")
    why = _ORDER_WORDS[choice.direction].format(choice.scarce)
    restraint = f"; cheap constraints only, {_ORDER_WORDS[choice.restraint]}" if choice.restraint else ""
    if choice.is_too_costly:
        restraint += "; a complete break would cost more time than it saves"
    return f"variables {layout}, {'large' if choice.descending else 'small'} values first {why}{restraint}"


def advice(steps: Sequence[Step]) -> list[str]:
    """The methods, in the order in which they are first used."""
    return list(dict.fromkeys(step.method for step in steps))
