"""Each kind of built-in as conditions that hold together exactly when it does."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias

from symtool.encoding import functions
from symtool.encoding.builder import Builder
from symtool.encoding.channels import contains, equals, integer
from symtool.encoding.conditions import Condition, Member, at_most, compare, equal, truth, unequal
from symtool.encoding.sorting import larger, smaller
from symtool.encoding.terms import Literal, Term, as_literal, linear, negate
from symtool.errors import SolverError
from symtool.model import Domain, Variable

Conditions: TypeAlias = "Iterator[Condition]"
Decomposition: TypeAlias = "Callable[..., Iterable[Condition]]"
Set: TypeAlias = "Variable | Domain"


def _comparison(relation: str, builder: Builder, left: Term, right: Term) -> Conditions:
    x, y = as_literal(left), as_literal(right)
    if x is None or y is None:
        yield compare(relation.replace("lt", "le"), linear([(1, left), (-1, right)], relation == "lt"))
    elif relation == "le":
        yield [negate(x), y]
    elif relation == "lt":
        yield from (negate(x), y)
    else:
        yield builder.agree(x, y if relation == "eq" else negate(y))


def _linear(relation: str, _: Builder, weights: Sequence[int], xs: Sequence[Term], bound: int) -> Conditions:
    yield compare(relation, linear(zip(weights, xs), -bound))


def _xor(builder: Builder, literals: Sequence[Literal]) -> Conditions:
    odd: Literal = 0
    for literal in literals:
        odd = builder.agree(odd, negate(literal))
    yield odd


def _division(function: Callable[..., Term], builder: Builder, x: Term, y: Term, result: Term) -> Conditions:
    yield unequal(y, 0)
    yield equal(function(builder, x, y), result)


def _power(builder: Builder, base: Term, exponent: Term, result: Term) -> Conditions:
    natural = truth(builder, at_most(0, exponent))
    if natural != 1:
        yield [natural, negate(equals(builder, base, 0))]
    yield equal(functions.power(builder, base, exponent), result)


def _extreme(pick: Callable[..., Term], builder: Builder, xs: Sequence[Term], result: Term) -> Conditions:
    yield equal(reduce(partial(pick, builder), xs), result) if xs else 0


def _element(builder: Builder, index: Term, items: Sequence[Term], result: Term) -> Conditions:
    yield Member(index, Domain.range(1, len(items)))
    if items:
        yield equal(functions.element(builder, index, items), result)


def _member(builder: Builder, x: Term, elements: Set) -> Conditions:
    yield Member(x, elements) if isinstance(elements, Domain) else contains(builder, elements, x)


def _universe(sets: Iterable[Set]) -> Domain | None:
    intervals: list[tuple[int, int]] = []
    for elements in sets:
        domain = elements if isinstance(elements, Domain) else elements.domain
        if domain is None:
            return None
        intervals += domain.intervals
    return Domain.union(intervals)


def _set_result(
    builder: Builder, name: str, args: Sequence[Any], sets: Sequence[Set], result: Set
) -> Literal:
    value = builder.define(name, *args, kind="set", domain=_universe(sets))
    same: Literal = builder.define("set_eq_reif", value, result)
    return same


def _set_operation(name: str, builder: Builder, s: Set, t: Set, result: Set) -> Conditions:
    yield _set_result(builder, name, (s, t), (s, t), result)


def _set_element(builder: Builder, index: Term, items: tuple[Set, ...], result: Set) -> Conditions:
    yield Member(index, Domain.range(1, len(items)))
    if items:
        place = integer(builder, functions.clamped(builder, index, 1, len(items)))
        yield _set_result(builder, "array_var_set_element", (place, items), items, result)


def _card(builder: Builder, elements: Set, result: Term) -> Conditions:
    universe = _universe([elements])
    sizes = None if universe is None else Domain.range(0, universe.size)
    yield equal(builder.define("set_card", elements, kind="int", domain=sizes), result)


def _set_order(strict: bool, builder: Builder, s: Set, t: Set) -> Conditions:
    """Compares the sorted lists of elements, from the largest element down."""
    universe = _universe((s, t))
    if universe is None:
        raise SolverError(f"ordering the sets {s} and {t} needs bounds on their elements")
    ordered: Literal = int(not strict)
    s_goes_on: Literal = 0
    t_goes_on: Literal = 0
    for value in reversed(list(universe)):
        in_s, in_t = contains(builder, s, value), contains(builder, t, value)
        cases = (
            (builder.agree(in_s, in_t), ordered),
            (in_s, negate(in_t), t_goes_on),
            (in_t, negate(in_s), negate(s_goes_on)),
        )
        ordered = builder.any_of([builder.all_of(case) for case in cases])
        s_goes_on, t_goes_on = builder.any_of((s_goes_on, in_s)), builder.any_of((t_goes_on, in_t))
    yield ordered


BUILT_INS: dict[str, Decomposition] = {
    **{relation: partial(_comparison, relation) for relation in ("eq", "ne", "le", "lt")},
    **{f"linear_{relation}": partial(_linear, relation) for relation in ("eq", "ne", "le")},
    "clause": lambda _, positive, negative: [[*positive, *map(negate, negative)]],
    "and": lambda _, literals: literals,
    "xor": _xor,
    "times": lambda builder, x, y, result: [equal(functions.product(builder, x, y), result)],
    "div": partial(_division, functions.quotient),
    "mod": partial(_division, functions.remainder),
    "pow": _power,
    "abs": lambda builder, x, result: [equal(functions.absolute(builder, x), result)],
    "max": partial(_extreme, larger),
    "min": partial(_extreme, smaller),
    "element": _element,
    "member": _member,
    "card": _card,
    "set_element": _set_element,
    "set_eq": lambda builder, s, t: [builder.define("set_eq_reif", s, t)],
    "set_ne": lambda builder, s, t: [builder.define("set_ne_reif", s, t)],
    "set_subset": lambda builder, s, t: [builder.define("set_subset_reif", s, t)],
    "set_le": partial(_set_order, False),
    "set_lt": partial(_set_order, True),
    **{
        name: partial(_set_operation, name)
        for name in ("set_union", "set_intersect", "set_diff", "set_symdiff")
    },
}
