"""Collects the flat calls for a message's constraints. Each variable that it introduces is inlined later."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from symtool.constraints import Literal, Not, Term, Terms, as_literal, as_sum, bounds, linear, negate
from symtool.model import BOOLEAN, Constraint, Domain, Variable, VariableKind


class InvalidError(Exception):
    """What CP-SAT would refuse. The reader adds the place."""


def domain_from(ends: Sequence[int]) -> Domain:
    if len(ends) % 2 or any(a > b for a, b in itertools.pairwise(ends)):
        raise InvalidError("its domain is not a list of ascending intervals")
    return Domain.union(zip(ends[::2], ends[1::2]))


def zipped(*lists: Sequence[Any]) -> list[tuple[Any, ...]]:
    if len(set(map(len, lists))) > 1:
        raise InvalidError("its lists differ in length")
    return list(zip(*lists))


def extent(term: Term) -> tuple[int, int]:
    """Every variable of CP-SAT is bounded."""
    low, high = bounds(term)
    return int(low), int(high)


class Flattener:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = list(variables)
        self.constraints: list[Constraint] = []
        self.line = 0  # of the constraint in hand
        self.when: list[Literal] = []  # its enforcement literals
        self._terms = [x.domain.low if x.domain and x.domain.size == 1 else x for x in variables]
        self._known: dict[Hashable, Variable] = {}
        taken = {x.name for x in variables}
        self._names = (name for n in itertools.count(1) if (name := f"term{n}") not in taken)

    # What the message's fields refer to.

    def _referred(self, ref: int) -> Variable | int:
        if max(ref, ~ref) >= len(self._terms):
            raise InvalidError(f"it refers to the variable {max(ref, ~ref)}, which does not exist")
        return self._terms[max(ref, ~ref)]

    def integer(self, ref: int) -> Term:
        return self._referred(ref) if ref >= 0 else linear([(-1, self._referred(ref))])

    def literal(self, ref: int) -> Literal:
        found = as_literal(self._referred(ref))
        if found is None:
            raise InvalidError(f"it uses {self.variables[max(ref, ~ref)].name} as a Boolean, which it is not")
        return found if ref >= 0 else negate(found)

    def literals(self, refs: Iterable[int]) -> list[Literal]:
        return list(map(self.literal, refs))

    def weighted(self, message: Any, offset: int = 0) -> Term:
        return linear(zipped(message.coeffs, list(map(self.integer, message.vars))), offset)

    def expression(self, message: Any) -> Term:
        return self.weighted(message, message.offset)

    def expressions(self, messages: Iterable[Any]) -> list[Term]:
        return list(map(self.expression, messages))

    # Total functions of those.

    def variable(self, domain: Domain, kind: VariableKind = "int") -> Variable:
        self.variables.append(Variable(next(self._names), kind, domain, introduced=True))
        return self.variables[-1]

    def define(self, name: str, *args: Any, domain: Domain | None = None) -> Variable:
        """The last argument of a call: an integer in `domain`, or else a Boolean."""
        if (key := (name, args)) not in self._known:
            result = self._known[key] = self.variable(domain) if domain else self.variable(BOOLEAN, "bool")
            self.constraints.append(Constraint(name, (*args, result), result, self.line))
        return self._known[key]

    def operand(self, term: Term) -> Variable | int:
        if isinstance(term, int | Variable):
            return term
        if isinstance(term, Not):
            return self.define("bool_not", term.variable)
        if term not in self._known:
            terms, constant = as_sum(term)
            result = self._known[term] = self.variable(Domain.range(*extent(term)))
            weights, xs = zip(*terms, (-1, result))
            self.constraints.append(Constraint("int_lin_eq", (weights, xs, -constant), result, self.line))
        return self._known[term]

    def operands(self, terms: Terms) -> tuple[Variable | int, ...]:
        return tuple(map(self.operand, terms))

    def boolean(self, literal: Literal) -> Variable | bool:
        found = self.operand(literal)
        return found if isinstance(found, Variable) else bool(found)

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        open_ = [literal for literal in dict.fromkeys(literals) if literal != 1]
        if len(open_) < 2 or 0 in open_:
            return 0 if 0 in open_ else open_[0] if open_ else 1
        return self.define("array_bool_and", self.operands(open_))

    def not_positive(self, term: Term) -> Literal:
        low, high = extent(term)
        if high <= 0 or low > 0:
            return int(high <= 0)
        terms, constant = as_sum(term)
        return self.define("int_lin_le_reif", *zip(*terms), -constant)

    def product(self, a: Term, b: Term) -> Term:
        if isinstance(a, int):
            return linear([(a, b)])
        if isinstance(b, int):
            return linear([(b, a)])
        corners = [x * y for x in extent(a) for y in extent(b)]
        domain = Domain.range(min(corners), max(corners))
        return self.define("int_times", *self.operands((a, b)), domain=domain)

    # Constraints that hold if the enforcement literals do, and those of `given`.

    def post(self, name: str, *args: Any, given: Sequence[Literal] = ()) -> None:
        control = self.all_of((*self.when, *given))
        if control == 1:
            self.constraints.append(Constraint(name, args, line=self.line))
        elif control != 0:
            self.constraints.append(Constraint(f"{name}_imp", (*args, self.boolean(control)), line=self.line))

    def clause(self, literals: Iterable[Literal]) -> None:
        literals = [*literals, *map(negate, self.when)]
        if 1 not in literals:
            positive = tuple(x for x in literals if isinstance(x, Variable))
            negative = tuple(x.variable for x in literals if isinstance(x, Not))
            self.constraints.append(Constraint("bool_clause", (positive, negative), line=self.line))

    def within(self, term: Term, allowed: Domain, given: Sequence[Literal] = ()) -> None:
        span = Domain.range(*extent(term))
        inside, outside = span & allowed, span - allowed
        if not inside:
            self.clause(map(negate, given))
        if not inside or not outside:
            return
        terms, constant = as_sum(term)
        weights, xs = zip(*terms)
        if inside.size == 1:
            self.post("int_lin_eq", weights, xs, inside.low - constant, given=given)
        elif len(inside.intervals) == 1:
            if inside.high < span.high:
                self.post("int_lin_le", weights, xs, inside.high - constant, given=given)
            if inside.low > span.low:
                self.post("int_lin_le", tuple(-w for w in weights), xs, constant - inside.low, given=given)
        elif outside.size == 1:
            self.post("int_lin_ne", weights, xs, outside.low - constant, given=given)
        else:
            self.post("set_in", self.operand(term), inside, given=given)

    def between(self, low: int, term: Term, high: int | None, given: Sequence[Literal] = ()) -> None:
        self.within(term, Domain.range(low, extent(term)[1] if high is None else high), given)
