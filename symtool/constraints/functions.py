"""Terms for arithmetic, look-ups and sorting, from which decompositions are made.

Each is defined for all arguments, so that it can stand inside a reified constraint: a zero divisor
or an index out of range gives some fixed value, and the caller rules that case out.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from symtool.constraints.conditions import at_most
from symtool.constraints.protocols import Builder
from symtool.constraints.terms import Term, as_literal, bounds, joint_domain, linear, magnitude, span, total


def _result(builder: Builder, name: str, operands: Sequence[Term], low: float, high: float) -> Term:
    return builder.define(name, *map(builder.integer, operands), kind="int", domain=span(low, high))


def product(builder: Builder, x: Term, y: Term, most: float = math.inf) -> Term:
    """`most` is a bound on its magnitude, if the caller knows one."""
    if isinstance(x, int):
        return linear([(x, y)])
    if isinstance(y, int):
        return linear([(y, x)])
    corners = [a * b if a and b else 0 for a in bounds(x) for b in bounds(y)]
    return _result(builder, "int_times", (x, y), max(min(corners), -most), min(max(corners), most))


def absolute(builder: Builder, x: Term) -> Term:
    if isinstance(x, int):
        return abs(x)
    return x if bounds(x)[0] >= 0 else _result(builder, "int_abs", (x,), 0, magnitude(x))


def _divisor(builder: Builder, y: Term) -> Term:
    """`y`, or 1 in place of 0; its magnitude, for a target without signed division."""
    if builder.target.signed_division:
        return total((y, builder.equals(y, 0)))
    return larger(builder, absolute(builder, y), 1)


def quotient(builder: Builder, x: Term, y: Term) -> Term:
    if y == 1:
        return x
    most = magnitude(x)
    if not builder.target.signed_division:
        result = _result(builder, "int_div", (absolute(builder, x), _divisor(builder, y)), 0, most)
        flipped = builder.agree(builder.truth(at_most(x, -1)), builder.truth(at_most(0, y)))
        return product(builder, result, linear([(-2, flipped)], 1))
    least = 0 if min(bounds(x)[0], bounds(y)[0]) >= 0 else -most
    return _result(builder, "int_div", (x, _divisor(builder, y)), least, most)


def remainder(builder: Builder, x: Term, y: Term) -> Term:
    if ("int_mod", 3) not in builder.target.built_ins:
        whole = product(builder, quotient(builder, x, y), total((y, builder.equals(y, 0))))
        return linear([(1, x), (-1, whole)])
    most = min(magnitude(x), max(magnitude(y) - 1, 0))
    return _result(builder, "int_mod", (x, _divisor(builder, y)), 0 if bounds(x)[0] >= 0 else -most, most)


def power(builder: Builder, base: Term, exponent: Term, most: float = math.inf) -> Term:
    """Square and multiply from the top bit, so that `most`, a bound on the result, bounds every step too."""
    if bounds(exponent)[0] < 0:
        # Rounded towards zero, a negative power is 0 unless the base is 1 or −1.
        whole = [builder.truth(at_most(0, exponent)), builder.equals(base, 1), builder.equals(base, -1)]
        base = product(builder, base, builder.any_of(whole))
    result: Term = 1
    size = absolute(builder, exponent)
    for place in reversed(range(int(magnitude(exponent)).bit_length())):
        if isinstance(size, int):
            bit: Term = size >> place & 1
        else:
            bit = builder.equals(remainder(builder, quotient(builder, size, 1 << place), 2), 1)
        factor = total([product(builder, bit, total([base], -1))], 1)
        result = product(builder, product(builder, result, result, most), factor, most)
    return result


def _extreme(pick: Callable[..., float], builder: Builder, first: Term, second: Term) -> Term:
    x, y = as_literal(first), as_literal(second)
    if x is not None and y is not None:
        return builder.any_of((x, y)) if pick is max else builder.all_of((x, y))
    (a, b), (c, d) = bounds(first), bounds(second)
    if b <= c or d <= a:
        return second if (b <= c) == (pick is max) else first
    same = builder.integer(first)
    if same is builder.integer(second):
        return same
    return _result(builder, "int_max" if pick is max else "int_min", (first, second), pick(a, c), pick(b, d))


larger, smaller = partial(_extreme, max), partial(_extreme, min)


def clamped(builder: Builder, term: Term, low: int, high: int) -> Term:
    return smaller(builder, larger(builder, term, low), high)


def element(builder: Builder, index: Term, items: Sequence[Term], first: int = 1) -> Term:
    """`items` is not empty, and its indices start at `first`."""
    place = builder.integer(clamped(builder, total([index], 1 - first), 1, len(items)))
    if isinstance(place, int):
        return items[place - 1]
    array = tuple(map(builder.integer, items))
    name = "array_int_element" if all(isinstance(x, int) for x in array) else "array_var_int_element"
    return builder.define(name, place, array, kind="int", domain=joint_domain(items))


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
