"""Constant and variable sets."""

from __future__ import annotations

from collections.abc import Iterable

from symtool.constraints import FUNCTIONS
from symtool.formats.yaml.flattener import RESULT, Flattener
from symtool.formats.yaml.linear import computed, integer, possible, within
from symtool.formats.yaml.values import (
    Array,
    Atom,
    Formula,
    Set,
    Value,
    expected,
    fitting,
    named_alike,
    number_of,
)
from symtool.model import Domain, Variable


def set_of(builder: Flattener, value: Value) -> Set:
    """A set, or a list of constants as one."""
    if isinstance(value, Set):
        return value
    if not isinstance(value, Array):
        raise expected("a set, a list or a range", value, "write a range as low..high")
    if isinstance(value.items, range) and value.items.step == 1:
        result = Set(Domain.range(value.items.start, value.items.stop - 1))
    else:
        items = builder.budget.items(value)
        result = Set(Domain.of(map(number_of, items)), named_alike(items))
    if result.possible:
        fitting(result.possible.low, result.possible.high)
    return result


def union_of(builder: Flattener, members: Iterable[Value]) -> Set:
    """The set of some constants and ranges, as in {1..3, 7}."""
    parts = [set_of(builder, m if isinstance(m, Array) else Array.of((m,))) for m in members]
    return Set(Domain.union(i for part in parts for i in part.possible.intervals), named_alike(parts))


def operation(builder: Flattener, name: str, first: Value, second: Value) -> Set:
    """`name` is set_union, set_intersect, set_diff or set_symdiff."""
    a, b = set_of(builder, first), set_of(builder, second)
    named = named_alike((a, b))
    if isinstance(a.content, Domain) and isinstance(b.content, Domain):
        return Set(FUNCTIONS[name].value(a.content, b.content), named)
    if name == "set_diff":
        args = a.content, b.content
        domain = a.possible - b.content if isinstance(b.content, Domain) else a.possible
    else:
        args = builder.ordered((a.content, b.content))
        domain = a.possible & b.possible if name == "set_intersect" else a.possible | b.possible
    return Set(builder.define(name, (*args, RESULT), "set", domain) if domain else domain, named)


def cardinality(builder: Flattener, value: Value) -> Value:
    s = set_of(builder, value)
    if isinstance(s.content, Domain):
        return s.content.size
    return computed(builder, "set_card", (s.content, RESULT), Domain.range(0, s.possible.size))


def member(builder: Flattener, value: Value, s: Set) -> Formula:
    named_alike((value, s))
    if isinstance(s.content, Domain):
        return within(builder, value, s.content)
    return bool(possible(builder, value) & s.possible) and Atom(
        "set_in", (integer(builder, value), s.content)
    )


def equal(builder: Flattener, a: Set, b: Set) -> Formula:
    if a.content == b.content or (isinstance(a.content, Domain) and isinstance(b.content, Domain)):
        return a.content == b.content
    return Atom("set_eq", builder.ordered((a.content, b.content)))


def subset(a: Set, b: Set) -> Formula:
    if isinstance(a.content, Variable) or isinstance(b.content, Variable):
        return Atom("set_subset", (a.content, b.content))
    return not a.content - b.content
