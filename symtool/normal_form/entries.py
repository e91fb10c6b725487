"""A function of some tables, entry by entry. The commonest functions cost no Python call for each."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import chain, repeat
from typing import Any

from symtool.normal_form.expressions import Cell, Table

is_not_positive = (0).__ge__
_TESTS = {is_not_positive, operator.eq, operator.le, operator.ge, operator.not_, operator.and_, operator.or_}


def affine(value: int, coefficient: int, constant: int) -> int:
    return coefficient * value + constant


def any_true(*truths: int) -> bool:
    return any(truths)


def weighted_sum(coefficients: tuple[int, ...], constant: int, *values: int) -> int:
    return constant + sum(map(operator.mul, coefficients, values))


def entries_on(scope: Sequence[Cell], function: Callable[..., Any], args: Sequence[Any]) -> tuple[int, ...]:
    """Row by row. Each argument is a constant, or a table on one or all of these cells."""

    def spread(arg: Any, line: Iterable[int] | None = None) -> Iterable[Any]:
        if type(arg) is not Table:
            return repeat(arg)
        line = arg.grid.entries if line is None else line
        if len(arg.scope) == len(scope):
            return line
        if arg.scope[0] is scope[0]:
            return chain.from_iterable(map(repeat, line, repeat(len(scope[1].values))))
        return tuple(line) * len(scope[0].values)

    if function is affine:
        return tuple(_scaled(*args))
    if function is any_true:
        return tuple(reduce(partial(map, operator.or_), map(spread, args)))
    if function is weighted_sum:
        weights, constant, *terms = args
        constant += sum(weight * term for weight, term in zip(weights, terms) if type(term) is int)
        tables = [(weight, term) for weight, term in zip(weights, terms) if type(term) is Table]
        lines = (spread(t, _scaled(t, weight, 0 if n else constant)) for n, (weight, t) in enumerate(tables))
        return tuple(reduce(partial(map, operator.add), lines))
    results = map(function, *map(spread, args))
    return tuple(bytes(results) if function in _TESTS else map(int, results))


def _scaled(table: Table, coefficient: int, constant: int) -> Iterable[int]:
    line = (
        table.grid.entries if coefficient == 1 else map(operator.mul, repeat(coefficient), table.grid.entries)
    )
    return map(operator.add, line, repeat(constant)) if constant else line
