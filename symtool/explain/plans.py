"""A plan in words: the reason for each step, what it adds, the verdict, and the total order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symtool.breaking import Complete, Direction, Layout, OrderChoice, Partial, Plan, Restraint
from symtool.explain.findings import arrays_of, family_findings
from symtool.model import Block, Clause, Model, Ordering, Precedence, Rule, Step

_BRIEF = 3  # phrases
# The other rules are explained by the structure that they act on. `n` is the step's parameter.
_REASONS = {
    Rule.BLOCK_SIZES: "the increasing sequence: the first line of {arrays} has blocks that do not grow",
    Rule.KNOWN_SUMS: "a line of {arrays} that is sorted, and whose sum is known, is fixed",
    Rule.ORDERED_SUMS: "{arrays} has one 1 in each line, so the sums across them are ordered",
    Rule.ALLPERM: "allperm: the first line of {arrays} leads every rearrangement of the others",
    Rule.CLOSEST_PAIR: "the first two lines of {arrays} are the closest pair",
    Rule.PUGET: "the symmetric variables of {arrays} all differ, so each base variable leads its orbit",
    Rule.MU: "at most μ = {n} variables of {arrays} share values, so each comparison is short",
    Rule.EVERY_ELEMENT: "each of the {n:,} symmetries of {arrays}",
    Rule.GENERATORS: "generators of the symmetry of {arrays}",
    Rule.FIXING: "the choices left in {arrays} are all symmetric, so the first is taken",
    Rule.PRODUCTS: "two swaps of {arrays} at once",
    Rule.REHEARSAL: "rearrangements of the first lines of {arrays} that sorting alone leaves",
    Rule.RENAMING: "symmetries of {arrays} with the values renamed to restore the first {n}",
    Rule.CANONIZING_SET: "the symmetries of {arrays} that a search found still unbroken",
    Rule.WHOLE_GROUP: "each of the {n:,} symmetries of {arrays}",
}
_VERDICTS: dict[Complete | Partial | None, str] = {
    Complete.NO_SYMMETRY: "there is no symmetry to break",
    Complete.REFUTED: "the fixed values leave no solution",
    Complete.PRECEDENCE: "precedence leaves one assignment of interchangeable values",
    Complete.ONE_ASSIGNMENT: "precedence leaves just one assignment",
    Complete.SORTED_LINES: "one dimension of interchangeable lines has just one sorted order",
    Complete.ORDERED_SUMS: "lex with ordered sums is complete for one 1 in each line",
    Complete.BLOCK_SIZES: "sorted variables with ordered block sizes are complete",
    Complete.PUGET: "Puget's inequalities are complete under all-different",
    Complete.EVERY_ELEMENT: "every one of the {:,} symmetries is broken",
    Complete.WHOLE_GROUP: "every element of the group is broken",
    Complete.SEARCH: "a search of all the remaining solutions shows that no two are symmetric",
    Partial.NOTHING_BROKEN: "nothing was broken",
    Partial.TIME_LIMIT: "planning reached the time limit",
    Partial.WEAK_METHODS: "some symmetric solutions may remain",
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
}


class Method(NamedTuple):
    """One method applied to one symmetry."""

    method: str  # a strategy's name
    reason: str  # "rows of m: 7 interchangeable"
    constraints: int  # added in a flat format; in YAML or MiniZinc, the comparisons that they make
    variables: int  # added


def _comparisons(ordering: Ordering) -> int:
    if isinstance(ordering, Clause):
        return 1
    return len(ordering.classes) if isinstance(ordering, Precedence) else len(ordering.vectors) - 1


def _in_brief(phrases: Iterable[object]) -> str:
    different = list(dict.fromkeys(map(str, phrases)))
    rest = len(different) - _BRIEF
    return "; ".join(different[:_BRIEF]) + (f"; and {rest:,} more" if rest > 0 else "")


def reason(step: Step, model: Model) -> str:
    if step.rule in _REASONS:
        return _REASONS[step.rule].format(arrays=arrays_of(step.variables, model), n=step.parameter)
    return _in_brief(_in_brief(family_findings(family, model)) for family in step.structure)


def commented(steps: Sequence[Step], model: Model) -> list[Step]:
    """For a writer, which has no words of its own."""
    return [step._replace(comment=reason(step, model)) for step in steps]


def methods(steps: Sequence[Step], model: Model, blocks: Sequence[Block] | None = None) -> list[Method]:
    """With the steps' blocks for a flat format, and none for a readable one."""
    if blocks is None:
        costs = [(sum(map(_comparisons, step.orderings)), 0) for step in steps]
    else:
        costs = [(len(block.constraints), len(block.variables)) for block in blocks]
    return [Method(step.method, reason(step, model), *cost) for step, cost in zip(steps, costs)]


def verdict_words(plan: Plan) -> str:
    if plan.verdict:
        return _VERDICTS[plan.verdict]
    return _in_brief(_VERDICTS[part.complete].format(part.factor.order) for part in plan.parts)


def total_order(plan: Plan) -> str:
    return _in_brief(_order(part.order_choice) for part in plan.parts) or "none"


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
