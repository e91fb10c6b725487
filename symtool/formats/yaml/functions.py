"""The language's functions that give a number or a list. Each takes the builder, then its arguments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from symtool.formats.yaml import arithmetic, comparisons, indexing, linear, sets
from symtool.formats.yaml.flattener import RESULT, Flattener
from symtool.formats.yaml.values import (
    Array,
    ExpressionError,
    Linear,
    Name,
    Set,
    Value,
    array_of,
    constant,
    is_constant_name,
    is_formula,
    named_alike,
    number_of,
)
from symtool.model import Domain


def _range(builder: Flattener, first: Value, stop: Value | None = None, step: Value = 1) -> Value:
    if constant(step) == 0:
        raise ExpressionError("a range's step cannot be 0")
    start, stop = (0, first) if stop is None else (first, stop)
    result = builder.budget.range(constant(start), constant(stop), constant(step))
    builder.budget.check_size(result.size)
    return result


def _length(builder: Flattener, items: Value) -> Value:
    return sets.cardinality(builder, items) if isinstance(items, Set) else len(array_of(items).items)


def _sum(builder: Flattener, items: Value) -> Value:
    return linear.plus(builder, *map(linear.numeric, builder.budget.leaves(items)))


def _extreme(largest: bool, builder: Flattener, first: Value, *others: Value) -> Value:
    return arithmetic.extreme(builder, builder.budget.leaves(Array.of((first, *others))), largest)


def _absolute(builder: Flattener, number: Value) -> Value:
    return arithmetic.absolute(builder, linear.numeric(number))


def count(builder: Flattener, items: Value, value: Value = True) -> Value:
    xs = builder.budget.leaves(items)
    if value is True and not all(map(is_formula, xs)):
        raise ExpressionError("count needs the value to look for", "write count(list, value)")
    plain = all(isinstance(x, int | Name | Linear) for x in (*xs, value))
    if not plain or not any(isinstance(x, Linear) for x in xs):
        return linear.plus(builder, *(comparisons.equal(builder, x, value) for x in xs))
    named_alike((*xs, value))
    args = linear.integers(builder, xs), linear.integer(builder, value), RESULT
    return linear.computed(builder, "fzn_count_eq", args, Domain.range(0, len(xs)))


def _distinct_values(builder: Flattener, items: Value) -> Value:
    xs = builder.budget.leaves(items)
    named_alike(xs)
    if all(isinstance(x, int | Name) for x in xs):
        return len(set(xs))
    domain = Domain.range(1, min(len(xs), all_possible(builder, xs).size))
    return linear.computed(builder, "fzn_nvalue", (RESULT, linear.integers(builder, xs)), domain)


def all_possible(builder: Flattener, values: Sequence[Value]) -> Domain:
    return Domain.union(interval for x in values for interval in linear.possible(builder, x).intervals)


def ascending(builder: Flattener, items: Value) -> Array:
    xs = builder.budget.leaves(items)
    if all(isinstance(x, int | Name) for x in xs):
        return Array.of(sorted(xs, key=number_of))
    domain, named = all_possible(builder, xs), named_alike(xs)
    unsorted = linear.integers(builder, xs)
    ys = tuple(builder.variable(None, "int", domain) for _ in xs)
    builder.post("fzn_sort", (unsorted, ys))
    return Array.of(Linear({y: 1}, named=named) for y in ys)


def _elementwise(builder: Flattener, value: Value, function: Callable[[Value], Value]) -> Value:
    if not isinstance(value, Array):
        return function(value)
    return Array(tuple(_elementwise(builder, x, function) for x in builder.budget.items(value)), value.keys)


def _number(builder: Flattener, value: Value) -> Value:
    def number(item: Value) -> Value:
        builder.numbers_names |= is_constant_name(item)
        return Set(item.content) if isinstance(item, Set) else linear.plus(builder, item)

    return _elementwise(builder, value, number)


def _relabel(builder: Flattener, value: Value, old: Value, new: Value) -> Value:
    sources, targets = builder.budget.leaves(old), builder.budget.leaves(new)
    comparisons.same_length(sources, targets)
    images = dict(zip(map(constant, sources), map(constant, targets)))
    if len(images) < len(sources):
        raise ExpressionError("a value to relabel is listed twice")
    return _elementwise(builder, value, lambda x: indexing.relabel(builder, linear.numeric(x), images))


def _zip(builder: Flattener, first: Value, *others: Value) -> Value:
    lists = [builder.budget.items(items) for items in (first, *others)]
    comparisons.same_length(*lists)
    return Array.of(map(Array.of, zip(*lists)))


def _enumerate(builder: Flattener, items: Value) -> Value:
    return Array.of(map(Array.of, zip(array_of(items).keys, builder.budget.items(items))))


def _flatten(builder: Flattener, items: Value) -> Value:
    return Array.of(builder.budget.leaves(items))


def _reversed(builder: Flattener, items: Value) -> Value:
    return Array.of(builder.budget.items(items)[::-1])


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "range": _range,
    "len": _length,
    "sum": _sum,
    "min": partial(_extreme, False),
    "max": partial(_extreme, True),
    "abs": _absolute,
    "count": count,
    "card": sets.cardinality,
    "nvalue": _distinct_values,
    "sorted": ascending,
    "int": _number,
    "set": sets.set_of,
    "relabel": _relabel,
    "zip": _zip,
    "enumerate": _enumerate,
    "flatten": _flatten,
    "reversed": _reversed,
}
