"""Simple statements about terms. A builder can require one, or make a literal that tells its truth."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from symtool.constraints.terms import Literal, Sum, Term, Terms, as_sum, bounds, domain_of, linear
from symtool.model import Domain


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


def in_range(xs: Terms, first: int, size: int) -> Iterator[Condition]:
    return (Member(x, Domain.range(first, first + size - 1)) for x in xs)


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
