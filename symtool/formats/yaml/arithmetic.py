"""Products, quotients, powers, absolute values and extremes. Constants come out as constants."""

from __future__ import annotations

from collections.abc import Sequence

from symtool.formats.yaml import logic
from symtool.formats.yaml.flattener import RESULT, Flattener
from symtool.formats.yaml.indexing import choose
from symtool.formats.yaml.linear import (
    at_most,
    combine,
    computed,
    equal,
    integer,
    integers,
    minus,
    plus,
    possible,
    term,
)
from symtool.formats.yaml.values import ExpressionError, Linear, Name, Value, named_alike, number_of
from symtool.model import Domain


def product(builder: Flattener, first: Value, second: Value) -> Value:
    if isinstance(second, int):
        first, second = second, first
    if isinstance(first, int):
        if isinstance(second, int):
            builder.budget.check_bits(first.bit_length() + second.bit_length())
        return combine(builder, ((int(first), second),))
    (scale_a, a), (scale_b, b) = _factored(term(builder, first)), _factored(term(builder, second))
    x, y = integer(builder, a), integer(builder, b)
    corners = [p * q for p in a.bounds() for q in b.bounds()]
    domain = Domain.range(max(0, min(corners)) if x is y else min(corners), max(corners))
    result = computed(builder, "int_times", (*builder.ordered((x, y)), RESULT), domain)
    return combine(builder, ((scale_a * scale_b, result),))


def _factored(linear: Linear) -> tuple[int, Linear]:
    """Takes the 2 out of `2 * x`, so that `2 * x * y` and `2 * y * x` are one product."""
    if len(linear.terms) != 1 or linear.constant:
        return 1, linear
    ((variable, coefficient),) = linear.terms.items()
    return coefficient, Linear({variable: 1})


def divide(builder: Flattener, dividend: Value, divisor: Value) -> tuple[Value, Value]:
    """The quotient rounded down and the remainder with the divisor's sign, as in Python.

    FlatZinc rounds towards zero. The two agree on natural numbers, and are reconciled here elsewhere.
    """
    if not isinstance(divisor, int):
        nonzero = logic.negation(equal(builder, divisor, 0))
        if not logic.assume(builder, nonzero):
            divisor = plus(builder, divisor, logic.negation(nonzero)) if nonzero is not False else 1
    if not isinstance(divisor, int):
        return _divide_by_variable(builder, dividend, divisor)
    if divisor == 0:
        raise ExpressionError("division by zero")
    if isinstance(dividend, int):
        return divmod(dividend, divisor)
    if divisor < 0:
        quotient, remainder = divide(builder, minus(builder, 0, dividend), -divisor)
        return quotient, minus(builder, 0, remainder)
    low, high = term(builder, dividend).bounds()
    shift = min(0, low // divisor)
    args = integer(builder, minus(builder, dividend, shift * divisor)), integer(builder, divisor), RESULT
    quotient = computed(
        builder, "int_div", args, Domain.range(low // divisor - shift, high // divisor - shift)
    )
    remainder = computed(builder, "int_mod", args, Domain.range(0, min(divisor - 1, high - shift * divisor)))
    return plus(builder, quotient, shift), remainder


def _divide_by_variable(builder: Flattener, dividend: Value, divisor: Value) -> tuple[Value, Value]:
    (low, high), (least, most) = term(builder, dividend).bounds(), term(builder, divisor).bounds()
    largest, spare = max(-low, high), max(-least, most, 1) - 1
    args = integer(builder, dividend), integer(builder, divisor), RESULT
    natural = low >= 0 and least >= 0
    quotients = Domain.range(0, high // max(1, least)) if natural else Domain.range(-largest, largest)
    remainders = Domain.range(max(min(low, 0), -spare), min(max(high, 0), spare))
    quotient = computed(builder, "int_div", args, quotients)
    remainder = computed(builder, "int_mod", args, remainders)
    rounded_up = logic.any_of(
        logic.all_of((at_most(builder, negative, -1), at_most(builder, 1, positive)))
        for negative, positive in ((remainder, divisor), (divisor, remainder))
    )
    return minus(builder, quotient, rounded_up), plus(
        builder, remainder, product(builder, rounded_up, divisor)
    )


def power(builder: Flattener, base: Value, exponent: Value) -> Value:
    if not isinstance(exponent, int):
        low, high = term(builder, exponent).bounds()
        builder.budget.check_bits(high)
        powers = [power(builder, base, k) for k in range(max(0, high) + 1)]
        if low < 0 and not logic.assume(builder, at_most(builder, 0, exponent)):
            exponent = extreme(builder, [exponent, 0], largest=True)
        return choose(builder, plus(builder, exponent, 1), powers)
    if exponent < 0:
        raise ExpressionError("a negative power is not a whole number")
    low, high = term(builder, base).bounds()
    builder.budget.check_bits(max(exponent.bit_length(), (max(-low, high).bit_length() - 1) * exponent))
    if isinstance(base, int):
        return int(base**exponent)
    result: Value = 1
    for bit in f"{exponent:b}":
        result = product(builder, result, result)
        if bit == "1":
            result = product(builder, result, base)
    return result


def absolute(builder: Flattener, value: Value) -> Value:
    linear = term(builder, value)
    low, high = linear.bounds()
    if low >= 0 or high <= 0:
        return combine(builder, ((1 if low >= 0 else -1, value),))
    # One sign for both, so that abs(x - y) is abs(y - x).
    if linear.terms[builder.ordered(linear.terms)[0]] < 0:
        value = minus(builder, 0, value)
    return computed(builder, "int_abs", (integer(builder, value), RESULT), Domain.range(0, max(-low, high)))


def extreme(builder: Flattener, values: Sequence[Value], largest: bool) -> Value:
    if not values:
        raise ExpressionError(f"an empty list has no {'maximum' if largest else 'minimum'}")
    pick, named = max if largest else min, named_alike(values)
    constants = [value for value in values if isinstance(value, int | Name)]
    values = [value for value in values if not isinstance(value, int | Name)]
    if constants:
        values = [*values, pick(constants, key=number_of)]
    if len(values) == 1:
        return values[0]
    domains = [possible(builder, value) for value in values]
    domain = Domain.union(interval for d in domains for interval in d.intervals)
    domain &= Domain.range(pick(d.low for d in domains), pick(d.high for d in domains))
    xs = builder.ordered(integers(builder, values))
    if len(xs) == 2:
        return computed(builder, "int_max" if largest else "int_min", (*xs, RESULT), domain, named)
    return computed(builder, f"array_int_{'maximum' if largest else 'minimum'}", (RESULT, xs), domain, named)
