"""Integer expressions that cost no variable until a solver's constraint needs one."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from symtool.model import BOOLEAN, Domain, Variable


class Not(NamedTuple):
    """A Boolean variable, negated."""

    variable: Variable


@dataclass(frozen=True, eq=False, slots=True)
class View:
    """An integer variable seen through a table of some of its values."""

    variable: Variable
    images: Mapping[int, int]
    default: int | None  # the image of every other value; None for the value itself
    domain: Domain | None

    def image(self, value: int) -> int:
        return self.images.get(value, value if self.default is None else self.default)


class Sum(NamedTuple):
    """Made by `linear`, so its atoms are distinct and its coefficients are not 0."""

    terms: tuple[tuple[int, Atom], ...]
    constant: int


Atom: TypeAlias = "Variable | View"
Literal: TypeAlias = "int | Variable | Not"  # 0, 1 or a Boolean
Term: TypeAlias = "int | Variable | Not | View | Sum"
Terms: TypeAlias = "Sequence[Term]"


def negate(literal: Literal) -> Literal:
    if isinstance(literal, Variable):
        return Not(literal)
    return literal.variable if isinstance(literal, Not) else 1 - literal


def as_literal(term: Term) -> Literal | None:
    if isinstance(term, Variable):
        return term if term.kind == "bool" else None
    if isinstance(term, int):
        return term if 0 <= term <= 1 else None
    return term if isinstance(term, Not) else None


def as_sum(term: Term) -> Sum:
    if isinstance(term, Sum):
        return term
    if isinstance(term, int):
        return Sum((), int(term))
    return Sum(((-1, term.variable),), 1) if isinstance(term, Not) else Sum(((1, term),), 0)


def linear(terms: Iterable[tuple[int, Term]], constant: int = 0) -> Term:
    """The simplest term for `constant` plus the sum of coefficient times term."""
    weights: dict[Atom, int] = {}
    for factor, term in terms:
        inner, offset = as_sum(term)
        constant += factor * offset
        for coefficient, atom in inner:
            weights[atom] = weights.get(atom, 0) + factor * coefficient
    kept = tuple((weight, atom) for atom, weight in weights.items() if weight)
    if len(kept) == 1:
        weight, atom = kept[0]
        if (weight, constant) == (1, 0):
            return atom
        if (weight, constant) == (-1, 1) and isinstance(atom, Variable) and atom.kind == "bool":
            return Not(atom)
    return Sum(kept, constant) if kept else constant


def total(terms: Iterable[Term], constant: int = 0) -> Term:
    return linear(((1, term) for term in terms), constant)


def sole_boolean(term: Term) -> tuple[Variable, int, int] | None:
    """If the term depends on one Boolean alone: that, and the term's values when it is false and true."""
    terms, constant = as_sum(term)
    if len(terms) == 1:
        weight, atom = terms[0]
        if isinstance(atom, Variable) and atom.kind == "bool":
            return atom, constant, constant + weight
    return None


def bounds(term: Term) -> tuple[float, float]:
    """Integers, or infinities for an unbounded term."""
    if isinstance(term, (Variable, View)):
        domain = term.domain
        if domain is None:
            return -math.inf, math.inf
        # With an empty domain the model has no solution, so any bounds are sound.
        return (domain.intervals[0][0], domain.intervals[-1][1]) if domain.intervals else (0, 0)
    if isinstance(term, int):
        return term, term
    if isinstance(term, Not):
        return 0, 1
    low: float = term.constant
    high: float = term.constant
    for weight, atom in term.terms:
        least, most = bounds(atom)
        low += weight * (least if weight > 0 else most)
        high += weight * (most if weight > 0 else least)
    return low, high


def span(low: float, high: float) -> Domain | None:
    return Domain.range(int(low), int(high)) if -math.inf < low <= high < math.inf else None


def domain_of(term: Term) -> Domain | None:
    """Holds every value of the term and is never empty; None if it is unbounded."""
    if isinstance(term, (Variable, View)) and term.domain:
        return term.domain
    if isinstance(term, Not):
        return BOOLEAN
    if switch := sole_boolean(term):
        return Domain.of(switch[1:])
    return span(*bounds(term))


def joint_domain(terms: Iterable[Term]) -> Domain | None:
    return union(map(domain_of, terms))


def union(domains: Iterable[Domain | None]) -> Domain | None:
    """None stands for all the integers."""
    intervals: list[tuple[int, int]] = []
    for domain in domains:
        if domain is None:
            return None
        intervals += domain.intervals
    return Domain.union(intervals)


def magnitude(term: Term) -> float:
    return max(map(abs, bounds(term)))


def may_be(term: Term, value: int) -> bool:
    return (term.domain is None or value in term.domain) if isinstance(term, Variable) else term == value


def at_least(least: int, terms: Terms) -> bool:
    return all(bounds(term)[0] >= least for term in terms)


def are_constant(terms: Terms) -> bool:
    return all(isinstance(term, int) for term in terms)


def are_distinct(terms: Terms) -> bool:
    return len(set(terms)) == len(terms)


def are_unshared(terms: Terms) -> bool:
    """Whether no variable occurs twice. Equal constants do no harm to a propagator."""
    return are_distinct([term for term in terms if not isinstance(term, int | Domain)])
