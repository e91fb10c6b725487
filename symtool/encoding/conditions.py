"""Simple statements about terms. Each can be required, or turned into a literal that tells its truth."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

from symtool.encoding.builder import Builder
from symtool.encoding.channels import integer, member, preimage
from symtool.encoding.terms import (
    Literal,
    Not,
    Sum,
    Term,
    View,
    as_sum,
    bounds,
    domain_of,
    linear,
    negate,
    sole_boolean,
)
from symtool.errors import LimitError
from symtool.model import Domain, Variable

_COUNTER_NODES = 5_000_000


class Member(NamedTuple):
    term: Term
    values: Domain
    inside: bool = True


class Comparison(NamedTuple):
    """The sum is at most, equal to, or other than 0."""

    relation: str  # le, eq or ne
    difference: Sum


Condition: TypeAlias = "Literal | Member | Comparison | list[Literal]"  # a list is a clause


def at_most(left: Term, right: Term, gap: int = 0) -> Condition:
    """left + gap ≤ right"""
    return compare("le", linear(((1, left), (-1, right)), gap))


def equal(left: Term, right: Term) -> Condition:
    return compare("eq", linear(((1, left), (-1, right))))


def unequal(left: Term, right: Term) -> Condition:
    return compare("ne", linear(((1, left), (-1, right))))


def compare(relation: str, difference: Term) -> Condition:
    """The simplest condition that relates a term to 0."""
    low, high = bounds(difference)
    if relation == "le" and (high <= 0 or low > 0):
        return int(high <= 0)
    if relation != "le" and (low == high or low > 0 or high < 0):
        return int((low == high == 0) == (relation == "eq"))
    terms, constant = as_sum(difference)
    divisor = math.gcd(*(weight for weight, _ in terms))
    if divisor > 1:
        if relation != "le" and constant % divisor:
            return int(relation == "ne")
        terms = tuple((weight // divisor, atom) for weight, atom in terms)
        constant = -(-constant // divisor)
    if len(terms) == 1:
        sign, atom = terms[0]
        value, domain = -constant * sign, domain_of(atom)
        if relation != "le":
            return Member(atom, Domain.range(value, value), relation == "eq")
        if domain is not None:
            return Member(
                atom, Domain.range(domain.low, value) if sign > 0 else Domain.range(value, domain.high)
            )
    return Comparison(relation, Sum(terms, constant))


def truth(builder: Builder, condition: Condition) -> Literal:
    if isinstance(condition, list):
        return builder.any_of(condition)
    if isinstance(condition, Member):
        found = member(builder, condition.term, condition.values)
        return found if condition.inside else negate(found)
    if not isinstance(condition, Comparison):
        return condition
    if condition.relation == "ne":
        return negate(truth(builder, Comparison("eq", condition.difference)))
    if builder.clauses_only:
        assert condition.relation == "le"
        return _counter(builder, condition.difference)
    name, *args = _call(builder, condition)
    if name == "int_lt":
        return negate(builder.define("int_le_reif", args[1], args[0]))
    result: Literal = builder.define(f"{name}_reif", *args)
    return result


def require(builder: Builder, condition: Condition) -> None:
    if isinstance(condition, list):
        builder.clause(condition)
    elif isinstance(condition, Comparison) and not builder.clauses_only:
        builder.post(*_call(builder, condition))
    elif isinstance(condition, Member) and not (
        isinstance(condition.term, int) or sole_boolean(condition.term)
    ):
        _restrict(builder, *condition)
    else:
        builder.clause([truth(builder, condition)])


def _restrict(builder: Builder, term: Term, values: Domain, inside: bool) -> None:
    if isinstance(term, View):
        sources, positive = preimage(term, values)
        term, values, inside = term.variable, sources, inside == positive
    variable, domain = integer(builder, term), domain_of(term)
    if domain is not None:
        values, inside = domain & values if inside else domain - values, True
    if values == domain:
        return
    if inside and values:
        builder.post("set_in", variable, values)
    elif values.size == 1:
        builder.post("int_ne", variable, values.low)
    else:
        builder.clause([truth(builder, Member(variable, values, inside))])


def _call(builder: Builder, comparison: Comparison) -> tuple[str, Any, Any] | tuple[str, Any, Any, int]:
    relation, (terms, constant) = comparison
    weights = tuple(weight for weight, _ in terms)
    operands = tuple(integer(builder, atom) for _, atom in terms)
    if weights in ((1, -1), (-1, 1)) and (constant == 0 or (constant == 1 and relation == "le")):
        left, right = operands[:: weights[0]]
        return "int_lt" if constant else f"int_{relation}", left, right
    return f"int_lin_{relation}", weights, operands, -constant


def _counter(builder: Builder, difference: Sum) -> Literal:
    """Whether a sum of Booleans is at most 0, by a sequential counter with weights.

    A node says that the first i literals weigh at most k. Unit propagation is as strong on the
    nodes as bounds reasoning is on the sum. With unit weights there are at most n²/4 of them.
    """
    limit, items = -difference.constant, []
    for weight, atom in difference.terms:
        assert isinstance(atom, Variable)
        items.append((abs(weight), atom if weight > 0 else Not(atom)))
        limit -= min(weight, 0)
    wanted, reach, nodes = [[limit]], sum(weight for weight, _ in items), 0
    for weight, _ in reversed(items):
        reach -= weight
        below = {k - taken for k in wanted[-1] for taken in (0, weight)}
        wanted.append(sorted(k for k in below if 0 <= k < reach))
        nodes += len(wanted[-1])
        if nodes > _COUNTER_NODES:
            raise LimitError(f"a sum of {len(items):,} Booleans is too large to write as clauses")
    layer: dict[int, Literal] = {}
    for (weight, literal), limits in zip(items, reversed(wanted[:-1])):
        layer = {
            k: builder.both(layer.get(k, 1), (negate(literal), layer.get(k - weight, int(k >= weight))))
            for k in limits
        }
    return layer[limit]
