"""Comparisons of two integers or Booleans, and of a weighted sum with a constant."""

from __future__ import annotations

import math
import operator
from typing import Any, ClassVar

from symtool.constraints.conditions import compare
from symtool.constraints.kind import (
    Args,
    Call,
    Conditions,
    Ints,
    Kind,
    Names,
)
from symtool.constraints.protocols import Builder, FormAlgebra, Writer
from symtool.constraints.terms import (
    Term,
    Terms,
    as_literal,
    linear,
    negate,
)
from symtool.model import Constraint, Variable


def _swapped(a: Any, b: Any) -> Args:
    return b, a


class _Comparison(Kind):
    keeps_booleans = True

    def decompose(self, builder: Builder, left: Term, right: Term) -> Conditions:
        x, y, relation = as_literal(left), as_literal(right), self.name
        if x is None or y is None:
            yield compare(relation.replace("lt", "le"), linear([(1, left), (-1, right)], relation == "lt"))
        elif relation == "le":
            yield [negate(x), y]
        elif relation == "lt":
            yield from (negate(x), y)
        else:
            yield builder.agree(x, y if relation == "eq" else negate(y))


class Equal(_Comparison, name="eq"):
    predicates = (Names("int_eq", "ii"), Names("bool_eq", "bb"), Names("bool2int", "bi"))
    template = "{0} = {1}"
    holds = staticmethod(operator.eq)

    def symmetric(self, algebra: FormAlgebra, a: Any, b: Any) -> Any:
        return algebra.equal(a, b)


class Unequal(_Comparison, name="ne"):
    predicates = (
        Names("int_ne", "ii"),
        Names("bool_ne bool_not", "bb"),
        Names("bool_xor", "bb", bare_control=True),
    )
    template = "{0} != {1}"
    holds = staticmethod(operator.ne)

    def symmetric(self, algebra: FormAlgebra, a: Any, b: Any) -> Any:
        return algebra.negation(algebra.equal(a, b))


def _both_ways(forward: str, backward: str) -> list[Names]:
    return [
        Names(f"{prefix}_{relation}", operands, arrange)
        for prefix, operands in (("int", "ii"), ("bool", "bb"))
        for relation, arrange in ((forward, None), (backward, _swapped))
    ]


class AtMost(_Comparison, name="le"):
    predicates = _both_ways("le", "ge")
    template = "{0} <= {1}"
    holds = staticmethod(operator.le)

    def symmetric(self, algebra: FormAlgebra, a: Any, b: Any) -> Any:
        return algebra.at_most(a, b)


class Less(_Comparison, name="lt"):
    predicates = _both_ways("lt", "gt")
    template = "{0} < {1}"
    holds = staticmethod(operator.lt)

    def symmetric(self, algebra: FormAlgebra, a: Any, b: Any) -> Any:
        return algebra.at_most(a, b, 1)


def _sums(relation: str, sign: int = 1, slack: int = 0) -> list[Names]:
    """`int_lin_*` and `bool_lin_*`; only the latter may have a variable on the right."""

    def arrange(weights: Ints, xs: Args, bound: Any) -> Args:
        if type(bound) is Variable:
            weights, xs, bound = (*weights, -1), (*xs, bound), 0
        return (weights if sign > 0 else tuple(-weight for weight in weights)), xs, sign * bound - slack

    return [
        Names(f"int_lin_{relation}", "NIn", None if (sign, slack) == (1, 0) else arrange),
        Names(f"bool_lin_{relation}", "NBi", arrange),
    ]


class _Linear(Kind):
    relation: ClassVar[Kind]  # of the sum to the bound

    def fits(self, weights: Ints, xs: Args, bound: int) -> bool:
        return len(weights) == len(xs)  # quicker than `same_length`, for the commonest calls

    def holds(self, weights: Ints, xs: Ints, bound: int) -> bool:
        return self.relation.holds(sum(map(operator.mul, weights, xs)), bound)

    def trips_solvers(self, constraint: Constraint) -> bool:
        name, args = constraint.name, constraint.args
        if name == "int_lin_ne_reif":  # over Booleans, Gecode 6.2 finds 4a + 2b ≠ 1 false at a = b = 0
            return () in args or any(abs(weight) != 1 for weight in args[0])
        return () in args or (name != "int_plus" and 0 in args[0])

    def decompose(self, builder: Builder, weights: Ints, xs: Terms, bound: int) -> Conditions:
        yield compare(self.relation.name, linear(zip(weights, xs), -bound))

    def minizinc(self, writer: Writer, weights: Ints, xs: Args, bound: int) -> str:
        return self.relation.template.format(writer.weighted(weights, xs), int(bound))


def _sum_is(algebra: FormAlgebra, weights: Ints, xs: Args, bound: int) -> Any:
    if bound == 0 and len(xs) == 2 and weights[0] == -weights[1] != 0:
        return algebra.equal(*xs)
    return algebra.is_zero(algebra.total(zip(weights, xs), -bound))


class LinearEqual(_Linear, name="linear_eq"):
    predicates = (
        *_sums("eq"),
        Names("int_plus", "iii", lambda a, b, c: ((1, 1, -1), (a, b, c), 0)),
        Names("int_minus", "iii", lambda a, b, c: ((1, -1, -1), (a, b, c), 0)),
        Names("int_negate", "ii", lambda a, b: ((1, 1), (a, b), 0)),
    )
    relation = Equal()
    symmetric = staticmethod(_sum_is)


class LinearUnequal(_Linear, name="linear_ne"):
    predicates = _sums("ne")
    relation = Unequal()

    def is_disputed(self, call: Call) -> bool:
        """Over Booleans, Gecode 6.2 makes the control false if the weights' divisor leaves a remainder."""
        return call.mode != "holds" and bool(call.args[2] % (math.gcd(*call.args[0]) or 1))

    def symmetric(self, algebra: FormAlgebra, *args: Any) -> Any:
        return algebra.negation(_sum_is(algebra, *args))


class LinearAtMost(_Linear, name="linear_le"):
    predicates = (*_sums("le"), *_sums("lt", slack=1), *_sums("ge", sign=-1), *_sums("gt", sign=-1, slack=1))
    relation = AtMost()

    def symmetric(self, algebra: FormAlgebra, weights: Ints, xs: Args, bound: int) -> Any:
        return algebra.not_positive(algebra.total(zip(weights, xs), -bound))
