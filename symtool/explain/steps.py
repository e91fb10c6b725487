"""The steps of a plan in words: the reason for each, and what it adds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from symtool.explain.findings import arrays_of, family_findings, is_shapeless, makeup_findings, merged
from symtool.explain.plans import Method, in_brief
from symtool.model import Block, Clause, Model, Ordering, Precedence, Rule, Step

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


def _comparisons(ordering: Ordering) -> int:
    if isinstance(ordering, Clause):
        return 1
    return len(ordering.classes) if isinstance(ordering, Precedence) else len(ordering.vectors) - 1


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
        found.append(in_brief(merged(phrases)) or _COMBINED.format(arrays=arrays))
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
            shared = in_brief(merged(comments[number] for number in numbers))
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
