"""Comparisons of two integers or Booleans, and of a weighted sum with a constant."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from symtool.constraints.conditions import compare
from symtool.constraints.kind import KINDS, Args, Call, Conditions, Ints, Kind, Names
from symtool.constraints.protocols import Builder, FormAlgebra, Writer
from symtool.constraints.terms import Term, Terms, as_literal, linear, negate
from symtool.model import Constraint, Variable


class _Comparison(Kind):
    keeps_booleans = True

    def __init__(self, name: str, sign: str, test: Callable[[int, int], bool], *more: Names) -> None:
        super().__init__(name)
        self.predicates = (Names(f"int_{name}", "ii"), Names(f"bool_{name}", "bb"), *more)
        self.template, self._test = f"{{0}} {sign} {{1}}", test
        self.is_restriction = name != "eq"

    def holds(self, a: int, b: int) -> bool:
        return self._test(a, b)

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

    def symmetric(self, algebra: FormAlgebra, a: Any, b: Any) -> Any:
        if self.name in ("le", "lt"):
            return algebra.at_most(a, b, int(self.name == "lt"))
        return algebra.equal(a, b) if self.name == "eq" else algebra.negation(algebra.equal(a, b))


def _mirrored(relation: str) -> list[Names]:
    return [Names(f"{sort}_{relation}", sort[0] * 2, lambda a, b: (b, a)) for sort in ("int", "bool")]


_Comparison("eq", "=", operator.eq, Names("bool2int", "bi"))
_Comparison("ne", "!=", operator.ne, Names("bool_not", "bb"), Names("bool_xor", "bb", bare_control=True))
_Comparison("le", "<=", operator.le, *_mirrored("ge"))
_Comparison("lt", "<", operator.lt, *_mirrored("gt"))


def _sums(relation: str, sign: int = 1, slack: int = 0) -> list[Names]:
    """`int_lin_*` and `bool_lin_*`; only the latter may have a variable on the right."""

    def arrange(weights: Ints, xs: Args, bound: Any) -> Args:
        if type(bound) is Variable:
            weights, xs, bound = (*weights, -1), (*xs, bound), 0
        return (weights if sign > 0 else tuple(-weight for weight in weights)), xs, sign * bound - slack

    counts = [Names(f"bool_sum_{relation}", "Bi", lambda xs, bound: arrange((1,) * len(xs), xs, bound))]
    return [
        *counts * (relation != "ne"),  # Chuffed declares that one, but cannot run it
        Names(f"int_lin_{relation}", "NIn", None if (sign, slack) == (1, 0) else arrange),
        Names(f"bool_lin_{relation}", "NBi", arrange),
    ]


class _Linear(Kind):
    def __init__(self, relation: str, *more: Names) -> None:
        super().__init__(f"linear_{relation}")
        self.predicates, self.relation = (*_sums(relation), *more), KINDS[relation]
        self.is_restriction = self.relation.is_restriction

    def fits(self, weights: Ints, xs: Args, bound: int) -> bool:
        return len(weights) == len(xs)  # quicker than `same_length`, for the commonest calls

    def holds(self, weights: Ints, xs: Ints, bound: int) -> bool:
        return self.relation.holds(sum(map(operator.mul, weights, xs)), bound)

    def is_disputed(self, call: Call) -> bool:
        """Over Booleans, Gecode 6.2 makes the control of ≠ false if the weights' gcd leaves a remainder."""
        controlled = self.name == "linear_ne" and call.mode != "holds"
        return controlled and bool(call.args[2] % (math.gcd(*call.args[0]) or 1))

    def trips_solvers(self, constraint: Constraint) -> bool:
        name, args = constraint.name, constraint.args
        if name == "int_lin_ne_reif":  # over Booleans, Gecode 6.2 finds 4a + 2b ≠ 1 false at a = b = 0
            return () in args or any(abs(weight) != 1 for weight in args[0])
        return () in args or (name != "int_plus" and 0 in args[0])

    def decompose(self, builder: Builder, weights: Ints, xs: Terms, bound: int) -> Conditions:
        yield compare(self.relation.name, linear(zip(weights, xs), -bound))

    def symmetric(self, algebra: FormAlgebra, weights: Ints, xs: Args, bound: int) -> Any:
        if self.name == "linear_le":
            return algebra.not_positive(algebra.total(zip(weights, xs), -bound))
        is_plain = bound == 0 and len(xs) == 2 and weights[0] == -weights[1] != 0
        truth = algebra.equal(*xs) if is_plain else algebra.is_zero(algebra.total(zip(weights, xs), -bound))
        return truth if self.name == "linear_eq" else algebra.negation(truth)

    def minizinc(self, writer: Writer, weights: Ints, xs: Args, bound: int) -> str:
        return self.relation.template.format(writer.weighted(weights, xs), int(bound))


_Linear(
    "eq",
    Names("int_plus", "iii", lambda a, b, c: ((1, 1, -1), (a, b, c), 0)),
    Names("int_minus", "iii", lambda a, b, c: ((1, -1, -1), (a, b, c), 0)),
    Names("int_negate", "ii", lambda a, b: ((1, 1), (a, b), 0)),
)
_Linear("ne")
_Linear("le", *_sums("lt", slack=1), *_sums("ge", sign=-1), *_sums("gt", sign=-1, slack=1))
