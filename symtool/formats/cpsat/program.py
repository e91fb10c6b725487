"""A CP-SAT model under construction, as the text of its protocol buffer.

Text is parsed in C++, several times faster than the same model is built through Python objects.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from symtool.model import BOOLEAN, Domain

# A variable's index, or in a clause or an enforcement, `~index` for a Boolean's negation.
Ref: TypeAlias = int

LARGEST = 2**62 - 1  # CP-SAT's integers stay within half of 64 bits


def expressions(refs: Iterable[Ref]) -> str:
    """Variables as a list of linear expressions."""
    return f"[{','.join(f'{{vars:{ref} coeffs:1}}' for ref in refs)}]"


def _ends(domain: Domain) -> list[int]:
    """As the protocol buffer lists a domain. Raises OverflowError if CP-SAT cannot hold it."""
    if max(-domain.low, domain.high) > LARGEST:
        raise OverflowError
    return [end for interval in domain.intervals for end in interval]


def _quoted(text: str) -> str:
    plain = (
        chr(b) if 32 <= b < 127 and b not in b'"\\' else f"\\{b:03o}" for b in text.encode("utf-8", "replace")
    )
    return f'"{"".join(plain)}"'


class Program:
    """It may continue a model that has variables with these `domains`, and so many `constraints`."""

    def __init__(self, domains: Iterable[Domain] = (), constraints: int = 0) -> None:
        self._domains = list(domains)
        self._first_constraint = constraints
        self.names: dict[Ref, str] = {}
        self._constants: dict[int, Ref] = {}
        self._constraints: list[str] = []

    def mark(self) -> tuple[int, int]:
        return len(self._domains), len(self._constraints)

    def text(self, since: tuple[int, int] = (0, 0)) -> str:
        """What was added since a `mark`."""
        first, domains = since[0], self._domains[since[0] :]
        ends = {domain: f"domain:{_ends(domain)}" for domain in set(domains)}
        names = {ref: f"name:{_quoted(name)} " for ref, name in self.names.items()}
        variables = (f"variables{{{names.get(k, '')}{ends[d]}}}" for k, d in enumerate(domains, first))
        return "\n".join([*variables, *self._constraints[since[1] :], ""])

    def variable(self, domain: Domain = BOOLEAN) -> Ref:
        if not domain:
            self.clause([])
            domain = Domain.range(0, 0)
        _ends(domain)
        self._domains.append(domain)
        return len(self._domains) - 1

    def constant(self, value: int) -> Ref:
        if value not in self._constants:
            self._constants[value] = self.variable(Domain.range(value, value))
        return self._constants[value]

    def add(self, kind: str, fields: str, when: Sequence[Ref] = ()) -> int:
        """Add a constraint that holds if all of `when` do, and return its index."""
        enforcement = f"enforcement_literal:{list(when)} " if when else ""
        self._constraints.append(f"constraints{{{enforcement}{kind}{{{fields}}}}}")
        return self._first_constraint + len(self._constraints) - 1

    def clause(self, literals: Iterable[Ref]) -> None:
        self._constraints.append(f"constraints{{bool_or{{literals:{list(literals)}}}}}")

    def clauses(self, literals: list[Ref], starts: Sequence[int]) -> None:
        """Clause i is `literals[starts[i]:starts[i + 1]]`."""
        self._constraints += [
            f"constraints{{bool_or{{literals:{literals[a:b]}}}}}" for a, b in pairwise(starts)
        ]

    def require(self, terms: Iterable[tuple[int, Ref]], allowed: Domain, when: Sequence[Ref] = ()) -> None:
        """If all of `when` hold, the sum of coefficient times variable is in `allowed`."""
        weights: dict[Ref, int] = {}
        for weight, ref in terms:
            weights[ref] = weights.get(ref, 0) + weight
        constant = low = high = 0  # the fixed terms' sum, and the bounds of the others'
        for ref, weight in list(weights.items()):
            domain = self._domains[ref]
            a, b = weight * domain.low, weight * domain.high
            if a == b:
                constant += a
                del weights[ref]
            else:
                low, high = low + min(a, b), high + max(a, b)
        _ends(span := Domain.range(low, high))
        inside = span & Domain(tuple((a - constant, b - constant) for a, b in allowed.intervals))
        if not inside:
            self.clause(~literal for literal in when)
        elif inside != span:
            fields = f"vars:{list(weights)} coeffs:{list(weights.values())} domain:{_ends(inside)}"
            self.add("linear", fields, when)
