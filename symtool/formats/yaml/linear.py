"""Linear terms: gathering them, comparing them, and giving one a variable of its own."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from symtool.formats.yaml import logic
from symtool.formats.yaml.flattener import RESULT, Flattener
from symtool.formats.yaml.values import (
    Array,
    Atom,
    Flag,
    Formula,
    Linear,
    Name,
    Set,
    Value,
    expected,
    fitting,
    is_named,
)
from symtool.model import BOOLEAN, Domain, Variable

_LISTED_VALUES = 1000  # a multiple of a variable with more values gets only its bounds


def term(builder: Flattener, value: Value) -> Linear:
    """A number, a condition as 0 or 1, or a name as its number."""
    if isinstance(value, Linear):
        return value
    if isinstance(value, int):
        return Linear({}, int(value))
    if isinstance(value, Name):
        return Linear({}, value.number, named=True)
    if isinstance(value, Set | Array):
        raise expected(
            "a number", value, "use card(...)" if isinstance(value, Set) else "index it, or sum it"
        )
    flag = logic.reify(builder, value)
    return Linear({flag.variable: 1}) if flag.positive else Linear({flag.variable: -1}, 1)


def numeric(value: Value) -> Value:
    if is_named(value) and not isinstance(value, Set):
        raise expected("a number", value, "names have no arithmetic; index a list by it, or use int(...)")
    return value


def truth(builder: Flattener, value: Value) -> Formula:
    """A condition, or a number that can only be 0 or 1 as one."""
    if type(value) is int or (isinstance(value, Linear) and not value.named):
        low, high = term(builder, value).bounds()
        if low >= 0 and high <= 1:
            return equal(builder, value, 1)
    return logic.condition(value)


def combine(builder: Flattener, parts: Iterable[tuple[int, Value]]) -> int | Linear:
    """The sum of coefficient times value."""
    terms: dict[Variable, int] = {}
    constant = 0
    for factor, value in parts:
        if isinstance(value, int):
            constant += factor * value
            continue
        part = term(builder, value)
        constant += factor * part.constant
        for variable, coefficient in part.terms.items():
            terms[variable] = terms.get(variable, 0) + factor * coefficient
    terms = {variable: coefficient for variable, coefficient in terms.items() if coefficient}
    return Linear(terms, constant) if terms else constant


def plus(builder: Flattener, *values: Value) -> int | Linear:
    return combine(builder, ((1, value) for value in values))


def minus(builder: Flattener, first: Value, second: Value) -> int | Linear:
    return combine(builder, ((1, first), (-1, second)))


def possible(builder: Flattener, value: Value) -> Domain:
    """The values that a term may take: exactly for one variable, else its bounds."""
    linear = term(builder, value)
    if len(linear.terms) == 1:
        ((variable, scale),) = linear.terms.items()
        domain, shift = variable.domain, linear.constant
        if domain and scale == 1 and shift == 0:
            return domain
        if domain and abs(scale) == 1:
            ends = ((scale * low + shift, scale * high + shift) for low, high in domain.intervals)
            return Domain.union((min(pair), max(pair)) for pair in ends)
        if domain and domain.size <= _LISTED_VALUES:
            return Domain.of(scale * v + shift for v in domain)
    return Domain.range(*linear.bounds())


def integer(builder: Flattener, value: Value) -> Variable | int:
    """A term as an argument of a flat constraint."""
    linear = term(builder, value)
    if not linear.terms:
        fitting(linear.constant)
        return linear.constant
    if linear.constant == 0 and list(linear.terms.values()) == [1]:
        return _as_integer(builder, *linear.terms)
    coefficients, variables = _columns(builder, linear)
    fitting(-linear.constant, *coefficients)
    args = (*coefficients, -1), (*(_as_integer(builder, v) for v in variables), RESULT), -linear.constant
    return builder.define("int_lin_eq", args, "int", possible(builder, linear))


def integers(builder: Flattener, values: Iterable[Value]) -> tuple[Variable | int, ...]:
    return tuple(integer(builder, value) for value in values)


def computed(
    builder: Flattener, name: str, args: tuple[Any, ...], domain: Domain, named: bool = False
) -> Linear:
    return Linear({builder.define(name, args, "int", domain): 1}, named=named)


def equal(builder: Flattener, first: Value, second: Value) -> Formula:
    difference = minus(builder, first, second)
    if isinstance(difference, int):
        return difference == 0
    coefficients, variables = _columns(builder, difference)
    divisor = math.gcd(*coefficients) * (1 if coefficients[0] > 0 else -1)
    low, high = difference.bounds()
    if difference.constant % divisor or not low <= 0 <= high:
        return False
    coefficients, bound = tuple(c // divisor for c in coefficients), -difference.constant // divisor
    fitting(bound, *coefficients)
    if all(variable.kind == "bool" for variable in variables):
        if len(variables) == 1:
            return Flag(variables[0], bound == 1)
        if (coefficients, bound) in (((1, -1), 0), ((1, 1), 1)):
            return Atom("bool_eq", variables, bound == 0)
    xs = tuple(_as_integer(builder, variable) for variable in variables)
    if len(xs) == 1:
        return bound in (xs[0].domain or ()) and Atom("int_eq", (xs[0], bound))
    if coefficients == (1, -1) and bound == 0:
        return Atom("int_eq", xs)
    return Atom("int_lin_eq", (coefficients, xs, bound))


def at_most(builder: Flattener, first: Value, second: Value, strict: bool = False) -> Formula:
    difference = combine(builder, ((1, first), (-1, second), (1, strict)))
    if isinstance(difference, int):
        return difference <= 0
    low, high = difference.bounds()
    if high <= 0 or low > 0:
        return high <= 0
    coefficients, variables = _columns(builder, difference)
    divisor = math.gcd(*coefficients)
    coefficients, bound = tuple(c // divisor for c in coefficients), -difference.constant // divisor
    fitting(bound, *coefficients)
    if len(variables) == 1 and variables[0].kind == "bool":
        return Flag(variables[0], coefficients[0] < 0)
    xs = tuple(_as_integer(builder, variable) for variable in variables)
    if len(xs) == 1:
        return Atom("int_le", (xs[0], bound) if coefficients[0] > 0 else (-bound, xs[0]))
    if coefficients in ((1, -1), (-1, 1)) and bound in (0, -1):
        return Atom("int_lt" if bound else "int_le", xs[:: coefficients[0]])
    return Atom("int_lin_le", (coefficients, xs, bound))


def within(builder: Flattener, value: Value, allowed: Domain) -> Formula:
    domain = possible(builder, value)
    common = domain & allowed
    if common == domain or not common:
        return bool(common)
    if common.size == 1:
        return equal(builder, value, common.low)
    return Atom("set_in", (integer(builder, value), common))


def _columns(builder: Flattener, linear: Linear) -> tuple[tuple[int, ...], tuple[Variable, ...]]:
    variables = builder.ordered(linear.terms)
    return tuple(linear.terms[variable] for variable in variables), variables


def _as_integer(builder: Flattener, variable: Variable) -> Variable:
    if variable.kind == "int":
        return variable
    return builder.define("bool2int", (variable, RESULT), "int", BOOLEAN)
