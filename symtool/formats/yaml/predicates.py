"""The language's global constraints, and calls of FlatZinc predicates by name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from symtool.constraints import CATALOGUE, holds, misfit
from symtool.formats.yaml import comparisons, functions, indexing, logic, sets
from symtool.formats.yaml.flattener import Flattener
from symtool.formats.yaml.linear import integer, integers, numeric, term
from symtool.formats.yaml.values import (
    Array,
    Atom,
    ExpressionError,
    Formula,
    Set,
    Value,
    array_of,
    expected,
    fitting,
    is_constant_name,
    is_formula,
    named_alike,
    number_of,
)
from symtool.model import Constraint, Variable

_COUNTED_VALUES = 64  # multisets over more values are compared by sorting


def _atom(name: str, *args: Any) -> Formula:
    """A checked call; its truth, if no variable is in it."""
    call = Constraint(name, args)
    if fault := misfit(call):
        raise ExpressionError(fault)
    truth = None if any(call.variables()) else holds(call, {})
    return Atom(name, args) if truth is None else truth


def _numbers(values: Sequence[Value]) -> tuple[int, ...]:
    numbers = tuple(map(number_of, values))
    fitting(*numbers)
    return numbers


def _alike(builder: Flattener, items: Value, *others: Value) -> list[Value]:
    xs = builder.budget.leaves(items)
    named_alike((*xs, *others))
    return xs


def _has_sets(values: Sequence[Value]) -> bool:
    return any(isinstance(value, Set) for value in values)


def _all_different(builder: Flattener, items: Value, *more: Value) -> Formula:
    xs = _alike(builder, Array.of((items, *more)) if more else items)
    if len(xs) < 2 or _has_sets(xs):
        builder.budget.spend(len(xs) ** 2 // 2)
        return logic.all_of(logic.negation(comparisons.equal(builder, *pair)) for pair in combinations(xs, 2))
    return _atom("fzn_all_different_int", integers(builder, xs))


def _all_different_except(builder: Flattener, items: Value, exempt: Value) -> Formula:
    values = sets.set_of(builder, exempt if isinstance(exempt, Array | Set) else Array.of((exempt,)))
    return _atom("fzn_alldifferent_except", integers(builder, _alike(builder, items, values)), values.content)


def _all_equal(builder: Flattener, items: Value) -> Formula:
    xs = _alike(builder, items)
    if len(xs) < 2 or _has_sets(xs):
        return logic.all_of(comparisons.equal(builder, *pair) for pair in pairwise(xs))
    return _atom("fzn_all_equal_int", integers(builder, xs))


def _monotone(name: str, step: int, builder: Flattener, items: Value) -> Formula:
    xs = _alike(builder, items)
    return len(xs) < 2 or _atom(name, integers(builder, xs[::step]))


def _global_cardinality(
    builder: Flattener, items: Value, values: Value, counts: Value, most: Value | None = None
) -> Formula:
    cover, least = builder.budget.leaves(values), builder.budget.leaves(counts)
    comparisons.same_length(cover, least)
    args = integers(builder, _alike(builder, items, *cover)), _numbers(cover)
    if most is None:
        return _atom("fzn_global_cardinality", *args, integers(builder, map(numeric, least)))
    comparisons.same_length(cover, upper := builder.budget.leaves(most))
    return _atom("fzn_global_cardinality_low_up", *args, _numbers(least), _numbers(upper))


def _table(builder: Flattener, items: Value, rows: Value) -> Formula:
    xs = builder.budget.leaves(items)
    tuples = [builder.budget.leaves(row) for row in builder.budget.items(rows)]
    for row in tuples:
        comparisons.same_length(xs, row)
    for column in zip(xs, *tuples):
        named_alike(column)
    if not xs or not tuples:
        return bool(tuples)
    return _atom("fzn_table_int", integers(builder, xs), _numbers([cell for row in tuples for cell in row]))


def _element(builder: Flattener, index: Value, items: Value, value: Value) -> Formula:
    if isinstance(index, Array):
        raise expected("an index", index, "the order is element(index, list, value)")
    return comparisons.equal(builder, indexing.select(builder, items, [index]), value)


def _pointers(builder: Flattener, items: Value, target: Value) -> tuple[Variable | int, ...]:
    """Indices of `target` as positions from 1, which is how the flat constraints count."""
    xs = builder.budget.loop(array_of(items).items)
    return integers(builder, [indexing.variable_position(builder, array_of(target), x) for x in xs])


def _inverse(builder: Flattener, forward: Value, backward: Value) -> Formula:
    comparisons.same_length(array_of(forward).items, array_of(backward).items)
    return _atom("fzn_inverse", _pointers(builder, forward, backward), _pointers(builder, backward, forward))


def _tour(name: str, builder: Flattener, successors: Value) -> Formula:
    return _atom(name, _pointers(builder, successors, successors))


def _cumulative(
    builder: Flattener, starts: Value, durations: Value, demands: Value, capacity: Value
) -> Formula:
    columns = [builder.budget.leaves(column) for column in (starts, durations, demands)]
    comparisons.same_length(*columns)
    if any(term(builder, x).bounds()[0] < 0 for x in (*columns[1], *columns[2])):
        raise ExpressionError("the durations and demands of cumulative must not be able to be negative")
    args = (integers(builder, map(numeric, column)) for column in columns)
    return _atom("fzn_cumulative", *args, integer(builder, numeric(capacity)))


def _lex(strict: bool, builder: Flattener, first: Value, second: Value) -> Formula:
    return comparisons.at_most(builder, array_of(first), array_of(second), strict)


def _multiset(strict: bool, builder: Flattener, first: Value, second: Value) -> Formula:
    """How often each value occurs, from the largest down, decides the multiset order."""
    vectors = [builder.budget.leaves(vector) for vector in (first, second)]
    numbers = [array_of(functions.FUNCTIONS["int"](builder, Array.of(vector))) for vector in vectors]
    values = functions.all_possible(builder, vectors[0] + vectors[1])
    if values.size > _COUNTED_VALUES:
        xs, ys = (functions.ascending(builder, vector).items[::-1] for vector in numbers)
    else:
        xs, ys = ([functions.count(builder, vector, v) for v in values][::-1] for vector in numbers)
    return comparisons.lexicographic(builder, xs, ys, strict)


def _value_precede(builder: Flattener, earlier: Value, later: Value, items: Value) -> Formula:
    return _value_precede_chain(builder, Array.of((earlier, later)), items)


def _value_precede_chain(builder: Flattener, values: Value, items: Value) -> Formula:
    chain = builder.budget.items(values)
    numbers, xs = _numbers(chain), _alike(builder, items, *chain)
    if len(set(numbers)) < len(numbers):
        raise ExpressionError("a value cannot precede itself")
    if _has_sets(xs):
        rows = ([comparisons.contained(builder, v, s) for s in xs] for v in builder.budget.loop(chain))
        return logic.all_of([comparisons.lexicographic(builder, b, a, False) for a, b in pairwise(rows)])
    if len(numbers) == 2:
        return _atom("fzn_value_precede_int", *numbers, integers(builder, xs))
    return len(numbers) < 2 or _atom("fzn_value_precede_chain_int", numbers, integers(builder, xs))


PREDICATES: dict[str, Callable[..., Formula]] = {
    "all_different": _all_different,
    "all_different_except": _all_different_except,
    "all_equal": _all_equal,
    "increasing": partial(_monotone, "fzn_increasing_int", 1),
    "decreasing": partial(_monotone, "fzn_increasing_int", -1),
    "strictly_increasing": partial(_monotone, "fzn_strictly_increasing_int", 1),
    "strictly_decreasing": partial(_monotone, "fzn_strictly_increasing_int", -1),
    "global_cardinality": _global_cardinality,
    "table": _table,
    "element": _element,
    "inverse": _inverse,
    "circuit": partial(_tour, "fzn_circuit"),
    "subcircuit": partial(_tour, "fzn_subcircuit"),
    "cumulative": _cumulative,
    "lex_less": partial(_lex, True),
    "lex_lesseq": partial(_lex, False),
    "multiset_less": partial(_multiset, True),
    "multiset_lesseq": partial(_multiset, False),
    "value_precede": _value_precede,
    "value_precede_chain": _value_precede_chain,
}


def flat_call(builder: Flattener, name: str, args: Sequence[Value]) -> Formula:
    """A FlatZinc predicate with FlatZinc's meaning. The arguments of an unknown one go as they are."""
    builder.numbers_names |= any(map(is_constant_name, args))
    entry = CATALOGUE.get((name, len(args)))
    if entry is None:
        if arities := sorted(arity for known, arity in CATALOGUE if known == name):
            raise ExpressionError(f"{name} takes {' or '.join(map(str, arities))} arguments, not {len(args)}")
        return Atom(name, tuple(_argument(builder, _letter(builder, arg), arg) for arg in args))
    if (f"fzn_{name}", len(args)) in CATALOGUE:
        name = f"fzn_{name}"
    return _atom(name, *(_argument(builder, letter, arg) for letter, arg in zip(entry.signature, args)))


def _letter(builder: Flattener, value: Value) -> str:
    """The letter of a signature that suits a value."""
    items = builder.budget.leaves(value) if isinstance(value, Array) else [value]
    letter = "s" if _has_sets(items) else "b" if all(map(is_formula, items)) else "i"
    return letter.upper() if isinstance(value, Array) else letter


def _argument(builder: Flattener, letter: str, value: Value) -> Any:
    if letter.isupper():
        items = builder.budget.items(value) if letter in "SD" else builder.budget.leaves(value)
        return tuple(_argument(builder, letter.lower(), item) for item in items)
    if letter in "sd":
        return sets.set_of(builder, value).content
    return logic.boolean(builder, logic.condition(value)) if letter == "b" else integer(builder, value)
