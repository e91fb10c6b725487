"""Terms for arithmetic and look-ups.

Each is defined for all arguments, so that it can stand inside a reified constraint: a zero divisor
or an index out of range gives some fixed value, and the caller rules that case out.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from symtool.encoding.builder import Builder
from symtool.encoding.channels import equals, integer
from symtool.encoding.conditions import at_most, truth
from symtool.encoding.sorting import larger, smaller
from symtool.encoding.terms import Term, bounds, joint_domain, linear, span, total
from symtool.errors import SolverError


def _result(builder: Builder, name: str, operands: Sequence[Term], low: float, high: float) -> Term:
    args = [integer(builder, operand) for operand in operands]
    result: Term = builder.define(name, *args, kind="int", domain=span(low, high))
    return result


def _magnitude(term: Term) -> float:
    return max(map(abs, bounds(term)))


def product(builder: Builder, x: Term, y: Term) -> Term:
    if isinstance(x, int):
        return linear([(x, y)])
    if isinstance(y, int):
        return linear([(y, x)])
    corners = [a * b if a and b else 0 for a in bounds(x) for b in bounds(y)]
    return _result(builder, "int_times", (x, y), min(corners), max(corners))


def absolute(builder: Builder, x: Term) -> Term:
    if isinstance(x, int):
        return abs(x)
    return x if bounds(x)[0] >= 0 else _result(builder, "int_abs", (x,), 0, _magnitude(x))


def _divisor(builder: Builder, y: Term) -> Term:
    return total((y, equals(builder, y, 0)))


def quotient(builder: Builder, x: Term, y: Term) -> Term:
    if y == 1:
        return x
    most = _magnitude(x)
    if ("int_div", 3) not in builder.target.built_ins:
        # Chuffed divides only where the signs are known and the divisor cannot be 0.
        result = _result(
            builder, "int_div", (absolute(builder, x), larger(builder, absolute(builder, y), 1)), 0, most
        )
        flipped = builder.agree(truth(builder, at_most(x, -1)), truth(builder, at_most(0, y)))
        return product(builder, result, linear([(-2, flipped)], 1))
    least = 0 if min(bounds(x)[0], bounds(y)[0]) >= 0 else -most
    return _result(builder, "int_div", (x, _divisor(builder, y)), least, most)


def remainder(builder: Builder, x: Term, y: Term) -> Term:
    if ("int_mod", 3) not in builder.target.built_ins:
        return linear([(1, x), (-1, product(builder, quotient(builder, x, y), _divisor(builder, y)))])
    most = min(_magnitude(x), max(_magnitude(y) - 1, 0))
    return _result(builder, "int_mod", (x, _divisor(builder, y)), 0 if bounds(x)[0] >= 0 else -most, most)


def power(builder: Builder, base: Term, exponent: Term) -> Term:
    """Square and multiply from the top bit, so that no step is larger than the result."""
    if _magnitude(exponent) == math.inf:
        raise SolverError(f"a power needs bounds on its exponent, and {exponent} has none")
    if bounds(exponent)[0] < 0:
        # Rounded towards zero, a negative power is 0 unless the base is 1 or −1.
        whole = [truth(builder, at_most(0, exponent)), equals(builder, base, 1), equals(builder, base, -1)]
        base = product(builder, base, builder.any_of(whole))
    result: Term = 1
    size = absolute(builder, exponent)
    for place in reversed(range(int(_magnitude(exponent)).bit_length())):
        if isinstance(size, int):
            bit: Term = size >> place & 1
        else:
            bit = equals(builder, remainder(builder, quotient(builder, size, 1 << place), 2), 1)
        factor = total([product(builder, bit, total([base], -1))], 1)
        result = product(builder, product(builder, result, result), factor)
    return result


def clamped(builder: Builder, term: Term, low: int, high: int) -> Term:
    return smaller(builder, larger(builder, term, low), high)


def element(builder: Builder, index: Term, items: Sequence[Term], first: int = 1) -> Term:
    """`items` is not empty, and `first` is the index of its first."""
    place = integer(builder, clamped(builder, total([index], 1 - first), 1, len(items)))
    if isinstance(place, int):
        return items[place - 1]
    cells = tuple(integer(builder, item) for item in items)
    name = "array_int_element" if all(isinstance(cell, int) for cell in cells) else "array_var_int_element"
    result: Term = builder.define(name, place, cells, kind="int", domain=joint_domain(items))
    return result
