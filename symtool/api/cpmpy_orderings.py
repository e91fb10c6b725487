"""Orderings as ordinary CPMpy constraints, with no new variable, so that any of its solvers can run them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import cpmpy as cp

from symtool.errors import InputError
from symtool.model import Lex, Mapped, Multiset, Operand, Ordering, Precedence, Same, Takes, Variable

_MOST_THRESHOLDS = 1000


class Speller:
    def __init__(self, variables: Mapping[Variable, Any]) -> None:
        self._variables = variables

    def constraints(self, ordering: Ordering) -> Iterator[Any]:
        if isinstance(ordering, Lex):
            yield from _ascending([self._vector(vector) for vector in ordering.vectors], ordering.strict)
        elif isinstance(ordering, Multiset):
            yield from _ascending(_counts(map(self._vector, ordering.vectors), ordering), ordering.strict)
        elif isinstance(ordering, Precedence):
            sequence = self._vector(ordering.sequence)
            yield from (cp.Precedence(sequence, list(values)) for values in ordering.classes)
        else:
            yield _any([*self._vector(ordering.holding), *(~x for x in self._vector(ordering.failing))])

    def _vector(self, operands: Sequence[Operand]) -> list[Any]:
        return list(map(self._term, operands))

    def _term(self, operand: Operand) -> Any:
        if isinstance(operand, int):
            return int(operand)
        if isinstance(operand, Variable):
            return self._variables[operand]
        if isinstance(operand, Same):
            return self._variables[operand.first] == self._variables[operand.second]
        if isinstance(operand, Takes):
            x = self._variables[operand.variable]
            return (x if operand.value else ~x) if x.is_bool() else x == operand.value
        if isinstance(operand, Mapped):
            x = self._variables[operand.variable]
            return x + sum((image - v) * (x == v) for v, image in operand.table if image != v)
        return sum(weight * self._term(inner) for weight, inner in operand.terms) + operand.constant


def _any(literals: list[Any]) -> Any:
    return literals[0] if len(literals) == 1 else cp.any(literals)


def _ascending(vectors: Sequence[list[Any]], strict: bool) -> Iterator[Any]:
    for left, right in pairwise(vectors):
        if len(left) > 1:
            yield (cp.LexLess if strict else cp.LexLessEq)(left, right)
        elif left:
            yield left[0] < right[0] if strict else left[0] <= right[0]
        elif strict:
            yield cp.BoolVal(False)


def _counts(vectors: Iterator[list[Any]], ordering: Multiset) -> list[list[Any]]:
    """How many entries reach each value. These compare as the sorted vectors do."""
    rows = list(vectors)
    ends = [end for row in rows for x in row for end in ((x,) if isinstance(x, int) else x.get_bounds())]
    thresholds = range(min(ends) + 1, max(ends) + 1)[:: -1 if ordering.largest_first else 1]
    if len(thresholds) > _MOST_THRESHOLDS:
        message = (
            f"a multiset order in CPMpy counts each value, and these variables have {len(thresholds) + 1:,}"
        )
        raise InputError(message, hint="use the strategy auto or double-lex")
    return [[sum(x >= threshold for x in row) for threshold in thresholds] for row in rows]
