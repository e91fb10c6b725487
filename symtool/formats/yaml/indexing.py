"""Subscripts: constant, sliced, and by a variable."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from symtool.formats.yaml import logic
from symtool.formats.yaml.flattener import RESULT, Flattener
from symtool.formats.yaml.linear import combine, computed, integer, integers, minus, plus, possible, within
from symtool.formats.yaml.sets import set_of
from symtool.formats.yaml.values import (
    Array,
    ExpressionError,
    Flag,
    Key,
    Name,
    Set,
    Value,
    array_of,
    constant,
    describe,
    is_formula,
    key_of,
    named_alike,
    number_of,
)
from symtool.model import BOOLEAN, Domain, Variable

_KEYS_SHOWN = 8


def select(builder: Flattener, value: Value, indices: Sequence[Value | slice]) -> Value:
    if not indices:
        return value
    if not isinstance(value, Array):
        raise ExpressionError(f"{describe(value)} cannot be indexed", "is there one index too many?")
    index, rest = indices[0], indices[1:]
    if isinstance(index, int | Name):
        return select(builder, value.items[position_of(value, index)], rest)
    if isinstance(index, slice):
        part = _sliced(value, index)
        return Array(tuple(select(builder, item, rest) for item in builder.budget.items(part)), part.keys)
    # Variable indices in a row make one index into the flattened array.
    position: Value = 1
    options: Sequence[Value] = [value]
    while indices and not isinstance(index := indices[0], int | Name | slice):
        axis = _common_axis(options)
        inner = _safe_position(builder, axis, index)
        position = combine(builder, ((len(axis.items), minus(builder, position, 1)), (1, inner)))
        options = [item for option in options for item in builder.budget.items(option)]
        indices = indices[1:]
    if indices:
        _common_axis(options)
    return choose(builder, position, [select(builder, option, indices) for option in options])


def position_of(array: Array, key: Key) -> int:
    position = array.position(key)
    if position is not None:
        return position
    keys = array.keys
    if not keys:
        hint = "the list is empty"
    elif isinstance(keys, range):
        hint = f"the indices are {keys.start}..{keys.stop - 1}"
    else:
        hint = f"the indices are {', '.join(map(str, list(keys)[:_KEYS_SHOWN]))}"
        hint += ", ..." * (len(keys) > _KEYS_SHOWN)
    if isinstance(key, int) and key < 0:
        hint += "; a negative index does not count from the end"
    raise ExpressionError(f"index {key} is out of range", hint)


def _sliced(array: Array, bounds: slice) -> Array:
    """A whole axis keeps its indices; a part is indexed from 0. Bounds are indices, and are not clipped."""
    if bounds == slice(None):
        return array
    step = 1 if bounds.step is None else constant(bounds.step)
    if step == 0:
        raise ExpressionError("a slice's step cannot be 0")

    def place(bound: Value | None) -> int | None:
        if step > 0 and isinstance(array.keys, range) and bound == array.keys.stop:
            return len(array.items)
        return None if bound is None else position_of(array, key_of(bound))

    return Array.of(array.items[place(bounds.start) : place(bounds.stop) : step])


def _common_axis(options: Sequence[Value]) -> Array:
    first = array_of(options[0])
    if not first.items:
        raise ExpressionError("an empty list cannot be indexed")
    if any(array_of(option).keys != first.keys for option in options):
        raise ExpressionError("a variable can choose only between lists with the same indices")
    return first


def variable_position(builder: Flattener, array: Array, index: Value) -> Value:
    """Where an index points, counting from 1; outside 1..len if it is no index of the array."""
    builder.budget.check_size(len(array.keys))
    named_alike((index, *list(array.keys)[:1]))
    numbers = [number_of(key) for key in array.keys]
    if not numbers or numbers == list(range(numbers[0], numbers[0] + len(numbers))):
        return minus(builder, index, numbers[0] - 1 if numbers else 0)
    return relabel(builder, index, {number: place for place, number in enumerate(numbers, 1)}, 0)


def _safe_position(builder: Flattener, array: Array, index: Value) -> Value:
    position = variable_position(builder, array, index)
    inside = within(builder, index, Domain.of(map(number_of, array.keys)))
    if logic.assume(builder, inside):
        return position
    return choose(builder, plus(builder, inside, 1), [1, position])


def relabel(builder: Flattener, value: Value, images: dict[int, int], default: int | None = None) -> Value:
    """A number seen through a table. One that is not listed gives `default`, or else itself."""
    domain = possible(builder, value)

    def image(number: int) -> int:
        return images.get(number, number if default is None else default)

    if domain.high - domain.low > 10 * len(images) + 100:
        changes = (
            (new - (old if default is None else default), within(builder, value, Domain.range(old, old)))
            for old, new in images.items()
        )
        return combine(builder, ((1, value if default is None else default), *changes))
    table = [image(number) for number in range(domain.low, domain.high + 1)]
    return choose(builder, minus(builder, value, domain.low - 1), table)


def choose(builder: Flattener, position: Value, options: Sequence[Any]) -> Value:
    """The option at a position from 1, which lies within the list in every solution."""
    places = possible(builder, position) & Domain.range(1, len(options))
    reachable = [options[place - 1] for place in places] or options[:1]
    if isinstance(position, int):
        only: Value = reachable[0]
        return only
    builder.budget.spend(len(options))
    sets = any(isinstance(option, Set) for option in options)
    if not sets and any(isinstance(option, Array) for option in options):
        keys = _common_axis(options).keys
        columns = zip(*(builder.budget.items(option) for option in options))
        return Array(tuple(choose(builder, position, column) for column in columns), keys)
    index = integer(builder, position)
    if sets:
        choices = [set_of(builder, option) for option in options]
        contents = tuple(choice.content for choice in choices)
        domain = Domain.union(interval for choice in choices for interval in choice.possible.intervals)
        result = builder.define(_element("set", contents), (index, contents, RESULT), "set", domain)
        return Set(result, named_alike(choices))
    if all(map(is_formula, options)):
        flags = tuple(logic.boolean(builder, option) for option in options)
        return Flag(builder.define(_element("bool", flags), (index, flags, RESULT), "bool", BOOLEAN))
    numbers = integers(builder, options)
    domain = Domain.union(
        interval for option in reachable for interval in possible(builder, option).intervals
    )
    return computed(builder, _element("int", numbers), (index, numbers, RESULT), domain, named_alike(options))


def _element(kind: str, items: Sequence[Any]) -> str:
    return f"array_{'var_' * any(type(item) is Variable for item in items)}{kind}_element"
