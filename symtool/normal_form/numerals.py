"""Numerals: sums whose value determines each term (digit), such as the index `n * i + j` of a matrix.

`n * i + j == k` is rewritten as `i == k div n and j == k mod n`. The weights are then gone, and the
values of `i` and of `j` may be interchangeable.
"""

from __future__ import annotations

import math
import operator
from functools import lru_cache
from itertools import product
from typing import TypeAlias

from symtool.normal_form.expressions import Sum, Table
from symtool.normal_form.tuning import TUNING

Digits: TypeAlias = dict[int, tuple[int, ...]]


def digits(total: Sum, most: int) -> Digits | None:
    """For each value of the terms' sum, without the constant, the entry of each term.

    None if two choices of entries give one value, or there are more than `most` choices.
    """
    if len(total.terms) >= most.bit_length() or any(type(term) is not Table for _, term in total.terms):
        return None
    choices = tuple(term.grid.distinct for _, term in total.terms)
    if math.prod(map(len, choices)) > min(most, total.high - total.low + 1):
        return None
    return _digits(tuple(coefficient for coefficient, _ in total.terms), choices)


@lru_cache(maxsize=64)
def _digits(coefficients: tuple[int, ...], choices: tuple[tuple[int, ...], ...]) -> Digits | None:
    found: Digits = {}
    for entries in product(*choices):
        if found.setdefault(sum(map(operator.mul, coefficients, entries)), entries) is not entries:
            return None
    return dict(sorted(found.items()))


def paired_digits(total: Sum, most: int) -> list[tuple[Table, Table]] | None:
    """For the difference of two numerals with the same weights, the pairs of digits.

    The numerals are equal exactly when each pair is, provided that the weights suit the digits of both.
    """
    by_weight = {coefficient: term for coefficient, term in total.terms if type(term) is Table}
    weights = tuple(sorted(weight for weight in by_weight if weight > 0 and -weight in by_weight))
    if total.constant or len(weights) < 2 or 2 * len(weights) != len(total.terms):
        return None
    pairs = [(by_weight[weight], by_weight[-weight]) for weight in weights]
    choices = tuple(tuple(sorted({*a.grid.distinct, *b.grid.distinct})) for a, b in pairs)
    return pairs if math.prod(map(len, choices)) <= most and _digits(weights, choices) else None


def widest_apart(total: Sum) -> tuple[tuple[int, Table], Sum] | None:
    """The one term whose values lie furthest apart, and the negative of all the rest."""
    if not 2 < len(total.terms) <= TUNING.numeral_terms or any(
        type(term) is not Table for _, term in total.terms
    ):
        return None
    spans = [abs(coefficient) * (term.high - term.low) for coefficient, term in total.terms]
    if spans.count(max(spans)) > 1:
        return None
    widest = total.terms[spans.index(max(spans))]
    return widest, Sum([(-c, term) for c, term in total.terms if term is not widest[1]], -total.constant)
