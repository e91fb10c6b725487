"""Constraints on sets. For a target with no set variables, they are decomposed element by element."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

from symtool.constraints import functions
from symtool.constraints.conditions import Member, equal
from symtool.constraints.families.extensional import Element, element_names
from symtool.constraints.kind import Args, Conditions, Function, Kind, Names
from symtool.constraints.protocols import Builder, FormAlgebra
from symtool.constraints.terms import Literal, Term, negate, total, union
from symtool.errors import SolverError
from symtool.model import Domain, Variable

Set: TypeAlias = "Variable | Domain"


def _universe(sets: Sequence[Set]) -> Domain | None:
    return union(s if isinstance(s, Domain) else s.domain for s in sets)


def _has_sets(builder: Builder) -> bool:
    return "set" not in builder.target.lacks


def _memberships(builder: Builder, *sets: Set) -> Iterator[list[Literal]]:
    """For each value that any of the bounded sets may hold, its literal in each."""
    return ([builder.contains(elements, value) for elements in sets] for value in _universe(sets) or ())


def _computes(builder: Builder, name: str, args: Args, sets: Sequence[Set], result: Set) -> Literal:
    """Whether the built-in function `name`, which draws on `sets`, gives `result`."""
    value = builder.define(name, *args, kind="set", domain=_universe(sets))
    return builder.literal("set_eq_reif", value, result)


def _elementwise(algebra: FormAlgebra, first: Any, second: Any, combine: Callable[[Any, Any], Any]) -> Any:
    s, t = algebra.members(first), algebra.members(second)
    if s is None or t is None:
        return None
    algebra.spend(len(s) + len(t))
    return {e: combine(s.get(e, 0), t.get(e, 0)) for e in sorted(s.keys() | t.keys())}


class In(Kind, name="member"):
    predicates = (Names("set_in int_in", "is"),)
    template = "{0} in {1}"

    def holds(self, x: int, s: Domain) -> bool:
        return x in s

    def decompose(self, builder: Builder, x: Term, s: Set) -> Conditions:
        yield Member(x, s) if isinstance(s, Domain) else builder.contains(s, x)

    def symmetric(self, algebra: FormAlgebra, x: Any, s: Any) -> Any:
        if type(s) is Domain:
            return algebra.within(x, s)
        members = algebra.members(s)
        if members is None:
            return None
        if type(x) is int:
            return members.get(x, 0)
        algebra.spend(3 * len(members))
        return algebra.any_of([algebra.all_of((algebra.equal(x, e), truth)) for e, truth in members.items()])


class SetSize(Function, name="card"):
    predicates = (Names("set_card", "si"),)
    template = "card({0}) = {1}"

    def value(self, s: Domain) -> int:
        return s.size

    def decompose(self, builder: Builder, s: Set, result: Term) -> Conditions:
        if _has_sets(builder):
            universe = _universe([s])
            sizes = None if universe is None else Domain.range(0, universe.size)
            yield equal(builder.define("set_card", s, kind="int", domain=sizes), result)
        else:
            yield equal(total(literal for (literal,) in _memberships(builder, s)), result)

    def symmetric_value(self, algebra: FormAlgebra, s: Any) -> Any:
        members = algebra.members(s)
        return None if members is None else (algebra.total((1, truth) for truth in members.values()), 1)


class _OnTwoSets(Kind):
    def __init__(self, name: str, sign: str, test: Callable[[Domain, Domain], bool], *more: Names) -> None:
        super().__init__(name)
        self.predicates, self.template, self._test = (Names(name, "ss"), *more), f"{{0}} {sign} {{1}}", test

    def holds(self, s: Domain, t: Domain) -> bool:
        return self._test(s, t)


class _SetRelation(_OnTwoSets):
    def decompose(self, builder: Builder, s: Set, t: Set) -> Conditions:
        if _has_sets(builder):
            return [builder.literal(f"{self.name}_reif", s, t)]
        if self.name == "set_ne":
            return [[negate(builder.agree(a, b)) for a, b in _memberships(builder, s, t)]]
        return (
            equal(a, b) if self.name == "set_eq" else [negate(a), b] for a, b in _memberships(builder, s, t)
        )

    def symmetric(self, algebra: FormAlgebra, s: Any, t: Any) -> Any:
        truths = _elementwise(algebra, s, t, algebra.implies if self.name == "set_subset" else algebra.equal)
        if truths is None:
            return None
        truth = algebra.all_of(list(truths.values()))
        return algebra.negation(truth) if self.name == "set_ne" else truth


_SetRelation("set_eq", "=", operator.eq)
_SetRelation("set_ne", "!=", operator.ne)
_SetRelation("set_subset", "subset", lambda s, t: not s - t, Names("set_superset", "ss", lambda s, t: (t, s)))


class _SetOrder(_OnTwoSets):
    """Sets compare as sorted lists. Gecode follows another definition, so no target has this built in."""

    def decompose(self, builder: Builder, s: Set, t: Set) -> Conditions:
        universe = _universe((s, t))
        if universe is None:
            raise SolverError(f"ordering the sets {s} and {t} needs bounds on their elements")
        ordered: Literal = int(self.name == "set_le")
        s_goes_on: Literal = 0
        t_goes_on: Literal = 0
        for value in reversed(list(universe)):
            in_s, in_t = builder.contains(s, value), builder.contains(t, value)
            cases = (
                (builder.agree(in_s, in_t), ordered),
                (in_s, negate(in_t), t_goes_on),
                (in_t, negate(in_s), negate(s_goes_on)),
            )
            ordered = builder.any_of([builder.all_of(case) for case in cases])
            s_goes_on, t_goes_on = builder.any_of((s_goes_on, in_s)), builder.any_of((t_goes_on, in_t))
        yield ordered


_SetOrder("set_le", "<=", lambda s, t: list(s) <= list(t))
_SetOrder("set_lt", "<", lambda s, t: list(s) < list(t))


class _SetOperation(Function):
    def __init__(self, name: str, template: str, operation: Callable[[Domain, Domain], Domain]) -> None:
        super().__init__(name)
        self.predicates, self.template, self._operation = (Names(name, "sss"),), template, operation

    def value(self, s: Domain, t: Domain) -> Domain:
        return self._operation(s, t)

    def _has(self, logic: Any, negation: Callable[[Any], Any], a: Any, b: Any) -> Any:
        """Whether the result has an element, given whether each operand has; in a builder or an algebra."""
        if self.name == "set_union":
            return logic.any_of((a, b))
        if self.name == "set_symdiff":
            return logic.parity((a, b))
        return logic.all_of((a, negation(b) if self.name == "set_diff" else b))

    def decompose(self, builder: Builder, s: Set, t: Set, result: Set) -> Conditions:
        if _has_sets(builder):
            return [_computes(builder, self.name, (s, t), (s, t), result)]
        return (equal(self._has(builder, negate, a, b), c) for a, b, c in _memberships(builder, s, t, result))

    def symmetric_value(self, algebra: FormAlgebra, s: Any, t: Any) -> Any:
        members = _elementwise(algebra, s, t, partial(self._has, algebra, algebra.negation))
        return None if members is None else (members, 1)


_SetOperation("set_union", "({0} union {1}) = {2}", operator.or_)
_SetOperation("set_intersect", "({0} intersect {1}) = {2}", operator.and_)
_SetOperation("set_diff", "({0} diff {1}) = {2}", operator.sub)
# MiniZinc leaves the result of its own `symdiff` unbounded.
_SetOperation("set_symdiff", "(({0} diff {1}) union ({1} diff {0})) = {2}", lambda s, t: (s - t) | (t - s))


class SetElement(Element, name="set_element"):
    predicates = element_names("set")
    natives = {}
    symmetric = Function.symmetric

    def decompose(self, builder: Builder, index: Term, items: Args, result: Any) -> Conditions:
        yield Member(index, Domain.range(1, len(items)))
        if items and _has_sets(builder):
            place = builder.integer(functions.clamped(builder, index, 1, len(items)))
            yield _computes(builder, "array_var_set_element", (place, items), items, result)
        elif items:
            for member, *column in _memberships(builder, result, *items):
                yield equal(functions.element(builder, index, column), member)

    def symmetric_value(self, algebra: FormAlgebra, index: Any, items: Args) -> Any:
        sets = [s for s in map(algebra.members, items) if s is not None]
        if len(sets) < len(items):
            return None
        algebra.spend(sum(map(len, sets)))
        chosen = [algebra.equal(index, place) for place in range(1, len(sets) + 1)]
        result = {
            e: algebra.any_of([algebra.all_of((c, s[e])) for c, s in zip(chosen, sets) if e in s])
            for e in sorted({e for s in sets for e in s})
        }
        return result, algebra.within(index, Domain.range(1, len(sets)))
