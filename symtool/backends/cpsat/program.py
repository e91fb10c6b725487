"""A CP-SAT model under construction, as the text of its protocol buffer.

Text is parsed in C++, several times faster than the same model is built through Python objects.
Every variable made here is a function of those it was made from, so solution counts stay exact.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from symtool.model import BOOLEAN, Domain

# A variable's index, or `~index` for a Boolean's negation. Either may be used as an integer.
Ref: TypeAlias = int
Terms: TypeAlias = "Iterable[tuple[int, Ref]]"  # coefficient and operand

TRUE: Ref = 0
FALSE: Ref = ~TRUE
LARGEST = 2**62 - 1  # CP-SAT's integers stay within half of 64 bits


def exactly(value: int) -> Domain:
    return Domain.range(value, value)


def at_most(value: int) -> Domain:
    return Domain.range(-(2**200), value)  # any bound below every sum will do


def ones(refs: Iterable[Ref]) -> list[tuple[int, Ref]]:
    return [(1, ref) for ref in refs]


def expression(ref: Ref, offset: int = 0) -> str:
    if ref < 0:
        return f"{{vars:{~ref} coeffs:-1 offset:{offset + 1}}}"
    return f"{{vars:{ref} coeffs:1 offset:{offset}}}"


def expressions(refs: Iterable[Ref]) -> str:
    return f"[{','.join(map(expression, refs))}]"


def _ends(domain: Domain) -> list[int]:
    if max(-domain.low, domain.high) > LARGEST:
        raise OverflowError
    return [end for interval in domain.intervals for end in interval]


class Program:
    def __init__(self) -> None:
        self._domains = [exactly(1)]
        self._constants = {1: TRUE, 0: FALSE}
        self._constraints: list[str] = []
        self._reified: dict[object, Ref] = {}

    def text(self) -> str:
        lines = {domain: f"variables{{domain:{_ends(domain)}}}" for domain in set(self._domains)}
        return "\n".join([*map(lines.__getitem__, self._domains), *self._constraints])

    def variable(self, domain: Domain = BOOLEAN) -> Ref:
        if not domain:
            self.clause([])
            domain = exactly(0)
        _ends(domain)
        self._domains.append(domain)
        return len(self._domains) - 1

    def constant(self, value: int) -> Ref:
        if value not in self._constants:
            self._constants[value] = self.variable(exactly(value))
        return self._constants[value]

    def domain(self, ref: Ref) -> Domain:
        if ref >= 0:
            return self._domains[ref]
        return Domain.range(1 - self._domains[~ref].high, 1 - self._domains[~ref].low)

    def values(self, refs: Iterable[Ref]) -> Domain:
        return Domain.union(interval for ref in refs for interval in self.domain(ref).intervals)

    def add(self, kind: str, fields: str, when: Sequence[Ref] = ()) -> int:
        """Add a constraint that holds if all of `when` do, and return its index."""
        enforcement = f"enforcement_literal:{list(when)} " if when else ""
        self._constraints.append(f"constraints{{{enforcement}{kind}{{{fields}}}}}")
        return len(self._constraints) - 1

    def clause(self, literals: Iterable[Ref]) -> None:
        self._constraints.append(f"constraints{{bool_or{{literals:{list(literals)}}}}}")

    def clauses(self, literals: list[Ref], starts: Sequence[int]) -> None:
        """Clause i is `literals[starts[i]:starts[i + 1]]`."""
        self._constraints += [
            f"constraints{{bool_or{{literals:{literals[a:b]}}}}}" for a, b in pairwise(starts)
        ]

    def _gather(self, terms: Terms) -> tuple[dict[Ref, int], int, Domain]:
        """A sum as coefficients of open variables and a constant, with the range of the former's part."""
        weights: dict[Ref, int] = {}
        constant = low = high = 0
        for weight, ref in terms:
            if ref < 0:
                constant, weight, ref = constant + weight, -weight, ~ref
            weights[ref] = weights.get(ref, 0) + weight
        for ref, weight in list(weights.items()):
            domain = self._domains[ref]
            a, b = weight * domain.low, weight * domain.high
            if a == b:
                constant += a
                del weights[ref]
            else:
                low, high = low + min(a, b), high + max(a, b)
        return weights, constant, Domain.range(low, high)

    def _split(self, terms: Terms, allowed: Domain) -> tuple[dict[Ref, int], Domain, Domain]:
        """The open part of a sum, and its values that put the whole inside and outside `allowed`."""
        weights, constant, span = self._gather(terms)
        _ends(span)
        inside = span & Domain(tuple((a - constant, b - constant) for a, b in allowed.intervals))
        return weights, inside, span - inside

    def _linear(self, weights: dict[Ref, int], allowed: Domain, when: Sequence[Ref]) -> None:
        fields = f"vars:{list(weights)} coeffs:{list(weights.values())} domain:{_ends(allowed)}"
        self.add("linear", fields, when)

    def require(self, terms: Terms, allowed: Domain, when: Sequence[Ref] = ()) -> None:
        """If all of `when` hold, the sum is in `allowed`."""
        weights, inside, outside = self._split(terms, allowed)
        if not inside:
            self.clause(~literal for literal in when)
        elif outside:
            self._linear(weights, inside, when)

    def within(self, terms: Terms, allowed: Domain) -> Ref:
        """The literal for: the sum is in `allowed`."""
        weights, inside, outside = self._split(terms, allowed)
        if not inside or not outside:
            return TRUE if inside else FALSE
        if len(weights) == 1:
            ((ref, weight),) = weights.items()
            if self._domains[ref] == BOOLEAN and (weight in inside) != (0 in inside):
                return ref if weight in inside else ~ref
        key = (*weights.items(), inside)
        if key not in self._reified:
            literal = self._reified[key] = self.variable()
            self._linear(weights, inside, [literal])
            self._linear(weights, outside, [~literal])
        return self._reified[key]

    def takes(self, x: Ref, value: int) -> Ref:
        return self.within([(1, x)], exactly(value)) if value in self.domain(x) else FALSE

    def equal(self, x: Ref, y: Ref) -> Ref:
        return self.within([(1, x), (-1, y)], exactly(0))

    def below(self, x: Ref, y: Ref, strict: bool = False) -> Ref:
        return self.within([(1, x), (-1, y)], at_most(-strict))

    def any(self, literals: Iterable[Ref]) -> Ref:
        open_ = [literal for literal in dict.fromkeys(literals) if literal != FALSE]
        if TRUE in open_:
            return TRUE
        if len(open_) <= 1:
            return open_[0] if open_ else FALSE
        result = self.variable()
        self.clause([~result, *open_])
        self.add("bool_and", f"literals:{[~literal for literal in open_]}", [~result])
        return result

    def all(self, literals: Iterable[Ref]) -> Ref:
        return ~self.any(~literal for literal in literals)

    def total(self, terms: Terms) -> Ref:
        terms = list(terms)
        _, constant, span = self._gather(terms)
        result = self.variable(Domain.range(span.low + constant, span.high + constant))
        self.require([*terms, (-1, result)], exactly(0))
        return result

    def choose(self, condition: Ref, then: Ref, otherwise: Ref) -> Ref:
        if condition in (TRUE, FALSE):
            return then if condition == TRUE else otherwise
        result = self.variable(self.values([then, otherwise]))
        self.require([(1, result), (-1, then)], exactly(0), [condition])
        self.require([(1, result), (-1, otherwise)], exactly(0), [~condition])
        return result

    def confined(self, x: Ref, allowed: Domain) -> tuple[Ref, Ref]:
        """`x` where it is in `allowed` and else some value that is; and the literal for the former."""
        possible = self.domain(x) & allowed
        if not possible:
            return self.constant(1 if 1 in allowed else allowed.low), FALSE
        if possible == self.domain(x):
            return x, TRUE
        inside, result = self.within([(1, x)], allowed), self.variable(possible)
        self.require([(1, result), (-1, x)], exactly(0), [inside])
        self.require([(1, result)], exactly(possible.low), [~inside])
        return result, inside

    def apply(self, function: str, operands: Sequence[Ref], values: Domain) -> Ref:
        """The result of one of CP-SAT's arithmetic functions, whose range is within `values`."""
        result = self.variable(values)
        self.add(function, f"target:{expression(result)} exprs:{expressions(operands)}")
        return result
