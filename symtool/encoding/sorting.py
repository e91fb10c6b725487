"""Minima, maxima, and a sorting network made of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symtool.encoding.builder import Builder
from symtool.encoding.channels import integer
from symtool.encoding.terms import Term, as_literal, bounds, span


def larger(builder: Builder, first: Term, second: Term) -> Term:
    x, y = as_literal(first), as_literal(second)
    if x is not None and y is not None:
        return builder.any_of((x, y))
    (a, b), (c, d) = bounds(first), bounds(second)
    if b <= c or d <= a:
        return second if b <= c else first
    return _extreme(builder, "int_max", first, second, max(a, c), max(b, d))


def smaller(builder: Builder, first: Term, second: Term) -> Term:
    x, y = as_literal(first), as_literal(second)
    if x is not None and y is not None:
        return builder.all_of((x, y))
    (a, b), (c, d) = bounds(first), bounds(second)
    if b <= c or d <= a:
        return first if b <= c else second
    return _extreme(builder, "int_min", first, second, min(a, c), min(b, d))


def _extreme(builder: Builder, name: str, first: Term, second: Term, low: float, high: float) -> Term:
    x, y = integer(builder, first), integer(builder, second)
    result: Term = x if x is y else builder.define(name, x, y, kind="int", domain=span(low, high))
    return result


def ascending(builder: Builder, terms: Sequence[Term]) -> list[Term]:
    """The terms in sorted order, by O(n log² n) comparators."""
    wires = list(terms)
    for i, j in _comparators(len(wires)):
        wires[i], wires[j] = smaller(builder, wires[i], wires[j]), larger(builder, wires[i], wires[j])
    return wires


def _comparators(size: int) -> Iterator[tuple[int, int]]:
    """Batcher's odd-even merge sort: sorted runs of length `run` are merged in pairs."""
    run = 1
    while run < size:
        gap = run
        while gap:
            for start in range(gap % run, size - gap, 2 * gap):
                for i in range(start, min(start + gap, size - gap)):
                    if i // (2 * run) == (i + gap) // (2 * run):
                        yield i, i + gap
            gap //= 2
        run *= 2
