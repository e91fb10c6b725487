"""A plan in words: the reason for each step, what it adds, the verdict, and the total order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symtool.breaking import Complete, Direction, Layout, OrderChoice, Partial, Plan, Restraint
from symtool.explain.findings import arrays_of, family_findings, is_shapeless, makeup_findings, merged
from symtool.model import Block, Clause, Model, Ordering, Precedence, Rule, Step

_BRIEF = 3  # phrases
_MANY_STEPS = 4  # of one rule on one array; more share a comment
# Why a step is allowed, in the model's terms. The other rules are explained by the symmetry that they break.
_REASONS = {
    Rule.BLOCK_SIZES: "the values of {arrays} can be renamed, so the most frequent comes first",
    Rule.ONE_HOT: "the places in {arrays} are alike, so the k-th hardest item takes one of the first k",
    Rule.KNOWN_SUMS: "{arrays} can be sorted, and the counts are known, so its first entries are fixed",
    Rule.ORDERED_SUMS: "{arrays} has one 1 in each line, so the sums across them can be sorted",
    Rule.ALLPERM: "any line of {arrays} can come first, so the one that is least when sorted does",
    Rule.CLOSEST_PAIR: "any two lines of {arrays} can come first, so the two that agree the most do",
    Rule.FIXING: "the choices left for these entries of {arrays} are all alike, so the first is taken",
    Rule.FLIPS: "{n:,} independent symmetries of {arrays} only flip values, so each fixes one",
    Rule.ORBITS: "these entries of {arrays} are alike, so the first is true if any is",
    Rule.PRODUCTS: "two such exchanges in {arrays} can be made at once",
    Rule.REHEARSAL: "the rows and the columns of {arrays} can be rearranged together",
    Rule.RENAMING: "{arrays} can be rearranged, and its values then renamed to restore the first {n}",
}
_COMBINED = "these symmetries of {arrays} can be combined"
# How the constraints were chosen, for -v. `n` is the step's parameter.
_TECHNIQUES = {
    Rule.BLOCK_SIZES: "the increasing sequence: the blocks of the first line do not grow",
    Rule.PUGET: "the variables all differ, so each base variable is the least of its orbit",
    Rule.MU: "at most μ = {n} variables share values, so each comparison is short",
    Rule.EVERY_ELEMENT: "a lex-leader constraint for each of the {n:,} symmetries, unless it is implied",
    Rule.GENERATORS: "lex-leader constraints of the generators",
    Rule.OTHER_GENERATORS: "lex-leader constraints of generators and short transversal elements",
    Rule.REHEARSAL: "lex-leader constraints for the first lines that sorting alone leaves",
    Rule.CANONIZING_SET: "lex-leader constraints of the symmetries that a search found still unbroken",
    Rule.WHOLE_GROUP: "a lex-leader constraint for each of the {n:,} symmetries",
}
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


def _comparisons(ordering: Ordering) -> int:
    if isinstance(ordering, Clause):
        return 1
    return len(ordering.classes) if isinstance(ordering, Precedence) else len(ordering.vectors) - 1


def _in_brief(phrases: Iterable[object]) -> str:
    different = list(dict.fromkeys(map(str, phrases)))
    rest = len(different) - _BRIEF
    return "; ".join(different[:_BRIEF]) + (f"; and {rest:,} more" if rest > 0 else "")


def reasons(steps: Sequence[Step], model: Model) -> list[str]:
    """Each step's. What an earlier step of the same factor has said is not said again."""
    said: dict[object, set[str]] = defaultdict(set)
    found = []
    for step in steps:
        arrays, known = arrays_of(step.variables, model), said[step.variables[:1]]
        if step.rule in _REASONS:
            found.append(_REASONS[step.rule].format(arrays=arrays, n=step.parameter))
            continue
        if step.structure and not any(is_shapeless(family[0]) for family in step.structure):
            phrases = [
                str(finding) for family in step.structure for finding in family_findings(family, model)
            ]
        else:
            makeup = step.makeup()
            if step.structure:  # then the step is not about the others
                makeup = makeup._replace(families=tuple(f for f in makeup.families if is_shapeless(f[0])))
            phrases = [str(one) for one in makeup_findings(makeup, model) if str(one) not in known]
        known.update(phrases)
        found.append(_in_brief(merged(phrases)) or _COMBINED.format(arrays=arrays))
    return found


def technique(step: Step) -> str:
    return _TECHNIQUES.get(step.rule, "").format(n=step.parameter)


def commented(steps: Sequence[Step], model: Model, grouped: bool = False) -> list[Step]:
    """For a writer, which has no words of its own. If `grouped`, many like steps get one comment."""
    comments = reasons(steps, model)
    alike: dict[tuple[Rule, str], list[int]] = defaultdict(list)
    for number, step in enumerate(steps) if grouped else ():
        in_array = any(model.places[x][1] for x in step.variables[:1] if x in model.places)
        alike[step.rule, arrays_of(step.variables, model) if in_array else "the model"].append(number)
    for numbers in alike.values():
        if len({comments[number] for number in numbers}) > _MANY_STEPS:
            shared = _in_brief(merged(comments[number] for number in numbers))
            for number in numbers:
                comments[number] = shared
    return [step._replace(comment=comment) for step, comment in zip(steps, comments)]


def methods(steps: Sequence[Step], model: Model, blocks: Sequence[Block] | None = None) -> list[Method]:
    """With the steps' blocks for a flat format, and none for a readable one."""
    if blocks is None:
        costs = [(sum(map(_comparisons, step.orderings)), 0) for step in steps]
    else:
        costs = [(len(block.constraints), len(block.variables)) for block in blocks]
    return [Method(step.method, why, *cost) for step, why, cost in zip(steps, reasons(steps, model), costs)]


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
