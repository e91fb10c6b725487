"""A group and a plan in words. Long lists are summarised unless everything is asked for."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from symtool.breaking import Partial, Plan
from symtool.detection import Symmetry
from symtool.explain import claims
from symtool.explain.numbers import counted, exact, is_long, spelt
from symtool.explain.plans import Method, advice, total_order, verdict_words
from symtool.model import Model

if TYPE_CHECKING:
    from symtool.explain.description import Description

_ROWS = 12
_COLUMN = 40  # a longer entry does not widen its column
_KINDS = {"variable": " of variables", "value": " of values", "declared": " declared"}
_METHOD_NAMES = {
    "precedence": "value precedence",
    "multiset": "multiset order",
    "puget": "Puget's inequalities (puget)",
    "mu": "μ-bounded lex (mu)",
}


def heading(model: Model) -> str:
    introduced = sum(variable.introduced for variable in model.variables)
    variables = counted(len(model.variables) - introduced, "variable")
    note = f" (flattened, with {counted(introduced, 'introduced variable')})" if introduced else ""
    return f"{model.name}: {variables}, {counted(model.constraint_count, 'constraint')}{note}"


def order_words(symmetry: Symmetry) -> str:
    """Past the time limit, this settles for a lower bound."""
    if symmetry.unsatisfiable:
        return "No symmetry to find: the model has no solution"
    which, order = _KINDS.get(symmetry.kind, ""), symmetry.order
    if order == 1:
        return f"No symmetry{which}" + (" was found" if symmetry.gaps else "")
    is_exact = symmetry.known_order or all(factor.order for factor in symmetry.on_outputs.group.factors)
    bound = "" if is_exact and not symmetry.gaps else "At least "
    return bound + counted(order, "symmetry", "symmetries") + which


def _as_factorials(description: Description) -> str | None:
    """The order as `31! × 155!`, where the structure found accounts for it."""
    powers: Counter[int] = Counter()
    for finding in description.findings:
        if finding.size > 1:
            powers[finding.size] += finding.copies
    rest, remainder = divmod(description.order, math.prod(math.factorial(n) ** k for n, k in powers.items()))
    if remainder or rest >= 10**9 or len(powers) > _ROWS:
        return None
    terms = [f"{n}!" if k == 1 else f"({n}!)^{k}" for n, k in powers.items()]
    return " × ".join([*terms, *([f"{rest:,}"] if rest > 1 else [])])


def _table(rows: Sequence[Sequence[str]], everything: bool) -> Iterator[str]:
    shown = rows if everything or len(rows) <= _ROWS else rows[: _ROWS - 1]
    widths = [max((len(c) for c in column if len(c) <= _COLUMN), default=0) for column in zip(*shown)]
    for row in shown:
        yield "  " + "   ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip()
    if len(shown) < len(rows):
        yield f"  ... and {len(rows) - len(shown):,} more (-v lists all)"


def _orbit_sizes(orbits: Iterable[Sequence[object]], noun: str) -> list[str]:
    sizes = sorted(Counter(map(len, orbits)).items(), reverse=True)
    return [f"{spelt(count)} of {counted(size, noun)}" for size, count in sizes]


def _orbit_lines(description: Description) -> Iterator[str]:
    literal_orbits = [orbit for orbit in description.orbits if not isinstance(orbit[0], str)]
    kinds = (
        _orbit_sizes((orbit for orbit in description.variable_orbits if len(orbit) > 1), "variable"),
        _orbit_sizes(literal_orbits, "literal"),
    )
    yield "Orbits: " + "; ".join(", ".join(sizes) for sizes in kinds if sizes)
    yield from ("  {" + ", ".join(map(description.naming.text, orbit)) + "}" for orbit in description.orbits)


def group_lines(description: Description, everything: bool = False) -> Iterator[str]:
    """Plain words; with `everything`, the group theory too."""
    from symtool.explain.small_groups import group_name

    order, count = description.order, description.generator_count
    yield heading(description.symmetry.model)
    yield order_words(description.symmetry)
    yield from _table([(finding.subject, finding.detail) for finding in description.findings], everything)
    yield from claims.caveat(description.symmetry, everything)
    if order == 1:
        from symtool.explain.near import near_symmetry

        yield from near_symmetry(description.symmetry, description.seconds)
    if count and is_long(order) and not everything:
        length, factorials = f"{len(exact(order)):,} digits; -v prints them", _as_factorials(description)
        yield f"Order: {f'{factorials} ({length})' if factorials else length}"
    if not count or not everything:
        return
    if any(f.kind == "other" for f in description.findings) and (
        name := group_name(description.symmetry.group)
    ):
        yield f"Group: {name}"
    if is_long(order):
        yield f"Order: {exact(order)}"
    yield f"Base: {', '.join(map(description.naming.text, description.base))}"
    yield from _orbit_lines(description)
    yield "Generators:"
    for generator in description.generators():
        yield "  " + "".join(generator.cycle_texts(description.naming.text))


def advice_line(plan: Plan, symmetry: Symmetry) -> str:
    names = [_METHOD_NAMES.get(method, method) for method in advice(plan.steps)]
    if not names:
        return (
            f"Nothing to break{claims.scope(symmetry)}"
            if plan.complete
            else "No constraints to add, though symmetric solutions may remain"
        )
    words = names[0] + (f" with {' and '.join(names[1:])}" if names[1:] else "")
    if not plan.keeps_every_class:
        return f"Best broken by: {words}, though {verdict_words(plan)}"
    promise = f", which leaves one solution of each class{claims.scope(symmetry)}" if plan.complete else ""
    return f"Best broken by: {words}{promise}"


def _cost(constraints: int, variables: int) -> str:
    return counted(constraints, "constraint") + (f", {counted(variables, 'variable')}" if variables else "")


def plan_lines(
    plan: Plan, symmetry: Symmetry, methods: Sequence[Method], form: str, everything: bool = False
) -> Iterator[str]:
    """`form` says how the constraints are written: "fzn for gecode"."""
    if not methods:
        has_reason = plan.complete or plan.verdict is Partial.LEFT_TO_SOLVER
        reason = claims.reason(plan, symmetry) if has_reason else "symmetric solutions may remain"
        yield f"Nothing was added: {reason}"
        return
    from symtool.explain.steps import technique

    notes = (f" ({how})" if everything and (how := technique(step)) else "" for step in plan.steps)
    rows = [(m.method, _cost(m.constraints, m.variables), m.reason + note) for m, note in zip(methods, notes)]
    yield from _table(rows, everything)
    cost = _cost(sum(m.constraints for m in methods), sum(m.variables for m in methods))
    yield f"Added: {cost}, as {form}"
    if everything:
        yield f"Ordering: {total_order(plan)}"
    yield f"{claims.standing(plan, symmetry)}: {verdict_words(plan)}"
