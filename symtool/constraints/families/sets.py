"""Constraints on sets. For a target with no set variables, they are decomposed element by element."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, ClassVar, TypeAlias

from symtool.constraints import functions
from symtool.constraints.conditions import Member, equal
from symtool.constraints.families.extensional import Element, element_names
from symtool.constraints.kind import (
    Args,
    Conditions,
    Function,
    Kind,
    Names,
)
from symtool.constraints.protocols import Builder, FormAlgebra
from symtool.constraints.terms import (
    Literal,
    Term,
    negate,
    total,
)
from symtool.errors import SolverError
from symtool.model import Domain, Variable

Set: TypeAlias = "Variable | Domain"


def _universe(sets: Sequence[Set]) -> Domain | None:
    intervals: list[tuple[int, int]] = []
    for elements in sets:
        domain = elements if isinstance(elements, Domain) else elements.domain
        if domain is None:
            return None
        intervals += domain.intervals
    return Domain.union(intervals)


def _has_sets(builder: Builder) -> bool:
    return "set" not in builder.target.lacks


def _memberships(builder: Builder, *sets: Set) -> Iterator[list[Literal]]:
    """For each value that any of the bounded sets may hold, its literal in each."""
    return ([builder.contains(elements, value) for elements in sets] for value in _universe(sets) or ())


def _computes(builder: Builder, name: str, args: Args, sets: Sequence[Set], result: Set) -> Any:
    """The literal for: the built-in function `name`, which draws on `sets`, gives `result`."""
    value = builder.define(name, *args, kind="set", domain=_universe(sets))
    return builder.define("set_eq_reif", value, result)


def _elementwise(algebra: FormAlgebra, first: Any, second: Any, combine: Callable[[Any, Any], Any]) -> Any:
    s, t = algebra.members(first), algebra.members(second)
    if s is None or t is None:
        return None
    algebra.spend(len(s) + len(t))
    return {e: combine(s.get(e, 0), t.get(e, 0)) for e in sorted(s.keys() | t.keys())}


def _everywhere(algebra: FormAlgebra, first: Any, second: Any, relate: Callable[[Any, Any], Any]) -> Any:
    truths = _elementwise(algebra, first, second, relate)
    return None if truths is None else algebra.all_of(list(truths.values()))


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


class _SetRelation(Kind):
    by_element: ClassVar[Callable[..., Conditions]]

    def decompose(self, builder: Builder, s: Set, t: Set) -> Conditions:
        if _has_sets(builder):
            return [builder.define(f"{self.name}_reif", s, t)]
        return self.by_element(_memberships(builder, s, t), builder)


class SetEqual(_SetRelation, name="set_eq"):
    predicates = (Names("set_eq", "ss"),)
    template = "{0} = {1}"
    holds = staticmethod(operator.eq)
    by_element = staticmethod(lambda pairs, builder: (equal(a, b) for a, b in pairs))

    def symmetric(self, algebra: FormAlgebra, s: Any, t: Any) -> Any:
        return _everywhere(algebra, s, t, algebra.equal)


class SetUnequal(_SetRelation, name="set_ne"):
    predicates = (Names("set_ne", "ss"),)
    template = "{0} != {1}"
    holds = staticmethod(operator.ne)
    by_element = staticmethod(lambda pairs, builder: [[negate(builder.agree(a, b)) for a, b in pairs]])

    def symmetric(self, algebra: FormAlgebra, s: Any, t: Any) -> Any:
        truth = _everywhere(algebra, s, t, algebra.equal)
        return None if truth is None else algebra.negation(truth)


class Subset(_SetRelation, name="set_subset"):
    predicates = (Names("set_subset", "ss"), Names("set_superset", "ss", lambda s, t: (t, s)))
    template = "{0} subset {1}"
    holds = staticmethod(lambda s, t: not s - t)
    by_element = staticmethod(lambda pairs, builder: ([negate(a), b] for a, b in pairs))

    def symmetric(self, algebra: FormAlgebra, s: Any, t: Any) -> Any:
        return _everywhere(algebra, s, t, algebra.implies)


class _SetOrder(Kind):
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


class SetAtMost(_SetOrder, name="set_le"):
    predicates = (Names("set_le", "ss"),)
    template = "{0} <= {1}"
    holds = staticmethod(lambda s, t: list(s) <= list(t))


class SetLess(_SetOrder, name="set_lt"):
    predicates = (Names("set_lt", "ss"),)
    template = "{0} < {1}"
    holds = staticmethod(lambda s, t: list(s) < list(t))


class _SetOperation(Function):
    # Whether the result has an element, given whether each operand has: for a builder and for an algebra.
    gate: ClassVar[Callable[..., Literal]]
    formula: ClassVar[Callable[..., Any]]

    def decompose(self, builder: Builder, s: Set, t: Set, result: Set) -> Conditions:
        if _has_sets(builder):
            return [_computes(builder, self.name, (s, t), (s, t), result)]
        return (equal(self.gate(builder, a, b), c) for a, b, c in _memberships(builder, s, t, result))

    def symmetric_value(self, algebra: FormAlgebra, s: Any, t: Any) -> Any:
        members = _elementwise(algebra, s, t, partial(self.formula, algebra))
        return None if members is None else (members, 1)


class Union(_SetOperation, name="set_union"):
    predicates = (Names("set_union", "sss"),)
    template = "({0} union {1}) = {2}"
    value = staticmethod(operator.or_)
    gate = formula = staticmethod(lambda logic, a, b: logic.any_of((a, b)))


class Intersection(_SetOperation, name="set_intersect"):
    predicates = (Names("set_intersect", "sss"),)
    template = "({0} intersect {1}) = {2}"
    value = staticmethod(operator.and_)
    gate = formula = staticmethod(lambda logic, a, b: logic.all_of((a, b)))


class Difference(_SetOperation, name="set_diff"):
    predicates = (Names("set_diff", "sss"),)
    template = "({0} diff {1}) = {2}"
    value = staticmethod(operator.sub)
    gate = staticmethod(lambda builder, a, b: builder.all_of((a, negate(b))))
    formula = staticmethod(lambda algebra, a, b: algebra.all_of((a, algebra.negation(b))))


class SymmetricDifference(_SetOperation, name="set_symdiff"):
    predicates = (Names("set_symdiff", "sss"),)
    template = "(({0} diff {1}) union ({1} diff {0})) = {2}"  # MiniZinc leaves `symdiff` unbounded
    value = staticmethod(lambda s, t: (s - t) | (t - s))
    gate = staticmethod(lambda builder, a, b: builder.agree(a, negate(b)))
    formula = staticmethod(lambda algebra, a, b: algebra.parity((a, b)))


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
