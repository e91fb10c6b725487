"""`==`, `<=` and `in` on values of every sort."""

from __future__ import annotations

from collections.abc import Sequence

from symtool.formats.yaml import linear, logic, sets
from symtool.formats.yaml.flattener import Flattener
from symtool.formats.yaml.values import (
    Array,
    Atom,
    ExpressionError,
    Formula,
    Name,
    Set,
    Value,
    is_formula,
    named_alike,
    number_of,
)


def equal(builder: Flattener, first: Value, second: Value) -> Formula:
    if isinstance(first, int) and isinstance(second, int):
        return first == second
    if isinstance(first, Set) or isinstance(second, Set):
        return sets.equal(builder, *_two_sets(builder, first, second))
    if isinstance(first, Array) and isinstance(second, Array):
        xs, ys = builder.budget.items(first), builder.budget.items(second)
        same_length(xs, ys)
        return logic.all_of(equal(builder, x, y) for x, y in zip(xs, ys))
    if is_formula(first) and is_formula(second):
        return logic.equivalence(builder, logic.condition(first), logic.condition(second))
    result = linear.equal(builder, first, second)
    named_alike((first, second))
    return result


def at_most(builder: Flattener, first: Value, second: Value, strict: bool) -> Formula:
    """Numbers by size, names by their numbers, sets by inclusion, and lists lexicographically."""
    if isinstance(first, int) and isinstance(second, int):
        return first + strict <= second
    if isinstance(first, Set) or isinstance(second, Set):
        a, b = _two_sets(builder, first, second)
        return logic.all_of((sets.subset(a, b), not strict or logic.negation(sets.equal(builder, a, b))))
    if isinstance(first, Array) and isinstance(second, Array):
        return lexicographic(builder, builder.budget.leaves(first), builder.budget.leaves(second), strict)
    result = linear.at_most(builder, first, second, strict)
    named_alike((first, second))
    return result


def lexicographic(builder: Flattener, xs: Sequence[Value], ys: Sequence[Value], strict: bool) -> Formula:
    if len(xs) != len(ys):
        common = min(len(xs), len(ys))
        xs, ys, strict = xs[:common], ys[:common], len(xs) > len(ys)
    if all(isinstance(value, int | Name) for value in (*xs, *ys)):
        a, b = list(map(number_of, xs)), list(map(number_of, ys))
        return a < b if strict else a <= b
    name = "fzn_lex_less" if strict else "fzn_lex_lesseq"
    if all(map(is_formula, (*xs, *ys))):
        flags = (tuple(logic.boolean(builder, logic.condition(v)) for v in vector) for vector in (xs, ys))
        return Atom(f"{name}_bool", tuple(flags))
    return Atom(f"{name}_int", (linear.integers(builder, xs), linear.integers(builder, ys)))


def contained(builder: Flattener, value: Value, collection: Value) -> Formula:
    if isinstance(collection, Array) and not isinstance(collection.items, range):
        items = builder.budget.items(collection)
        if isinstance(value, Array | Set) or not all(isinstance(item, int | Name) for item in items):
            return logic.any_of(equal(builder, value, item) for item in items)
    return sets.member(builder, value, sets.set_of(builder, collection))


def same_length(*lists: Sequence[Value]) -> None:
    if len({len(items) for items in lists}) > 1:
        lengths = " and ".join(str(len(items)) for items in lists)
        raise ExpressionError(f"lists that must be equally long have {lengths} elements")


def _two_sets(builder: Flattener, first: Value, second: Value) -> tuple[Set, Set]:
    pair = sets.set_of(builder, first), sets.set_of(builder, second)
    named_alike(pair)
    return pair
