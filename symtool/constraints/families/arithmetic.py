"""Products, quotients, powers, absolute values and extremes of integers."""

from __future__ import annotations

import math
import operator
from bisect import bisect_right
from functools import partial, reduce
from typing import Any

from symtool.constraints import functions
from symtool.constraints.conditions import at_most, equal, unequal
from symtool.constraints.kind import Args, Call, Conditions, Function, Ints, Names, Native
from symtool.constraints.protocols import Builder, FormAlgebra
from symtool.constraints.terms import Term, Terms, at_least, bounds, linear, magnitude, may_be, negate
from symtool.constraints.tuning import TUNING
from symtool.errors import SolverError


class Times(Function, name="times"):
    predicates = (Names("int_times", "iii"),)
    natives = {"cp-model": "int_prod"}
    template = "{0} * {1} = {2}"
    value = staticmethod(operator.mul)

    def native(self, predicate: str, x: Term, y: Term, result: Term) -> Native:
        return predicate, result, (x, y)

    def decompose(self, builder: Builder, x: Term, y: Term, result: Term) -> Conditions:
        yield equal(functions.product(builder, x, y), result)

    def symmetric_value(self, algebra: FormAlgebra, a: Any, b: Any) -> Any:
        return algebra.product(a, b), 1


def _truncated(a: int, b: int) -> int | None:
    """a / b rounded towards zero, as in FlatZinc."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1) if b else None


class _Division(Function):
    symmetric_value = Function.tabulated

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.predicates = (Names(f"int_{name}", "iii"),)
        self.natives = {"cp-model": f"int_{name}"}
        self.template = f"{{0}} {name} {{1}} = {{2}}"

    def value(self, a: int, b: int) -> int | None:
        quotient = _truncated(a, b)
        return quotient if self.name == "div" or quotient is None else a - b * quotient

    def is_disputed(self, call: Call) -> bool:
        """Chuffed rounds down when the signs are known to differ. A divisor of 0 may fail outright."""
        (a_low, a_high), (b_low, b_high) = map(bounds, call.args[:2])
        opposed = (a_low >= 0 and b_high <= 0) or (a_high <= 0 and b_low >= 0)
        return opposed or (call.mode != "holds" and may_be(call.args[1], 0))

    def native(self, predicate: str, x: Term, y: Term, result: Term) -> Native:
        return (predicate, result, (x, y)) if at_least(1, [y]) else None

    def decompose(self, builder: Builder, x: Term, y: Term, result: Term) -> Conditions:
        yield unequal(y, 0)
        term = functions.quotient if self.name == "div" else functions.remainder
        yield equal(term(builder, x, y), result)


_Division("div")
_Division("mod")


class Power(Function, name="pow"):
    predicates = (Names("int_pow", "iii"), Names("int_pow_fixed gecode_int_pow", "ini"))
    template = "pow({0}, {1}) = {2}"

    def value(self, a: int, b: int) -> int | None:
        if abs(a) > 1 and abs(b) > TUNING.power_bits:
            return None if b > 0 else 0
        return int(a**b) if b >= 0 else _truncated(1, a**-b)

    def is_disputed(self, call: Call) -> bool:
        """A negative power is 0, undefined or an error, by solver and version."""
        return bounds(call.args[1])[0] < 0

    def decompose(self, builder: Builder, base: Term, exponent: Term, result: Term) -> Conditions:
        if magnitude(exponent) == math.inf:
            raise SolverError(f"a power needs bounds on its exponent, and {exponent} has none")
        natural = builder.truth(at_most(0, exponent))
        if natural != 1:
            yield [natural, negate(builder.equals(base, 0))]
        widest, most = max(magnitude(base), 1), max(magnitude(result), 1)
        room = min(builder.target.largest, 2**53)  # so that sums of a few steps fit in 64 bits
        if max(widest, most) >= 2**64 or magnitude(exponent) * math.log2(widest) <= math.log2(room):
            yield equal(functions.power(builder, base, exponent), result)
            return
        # The power could overflow, so a base that would take it past the result's range is replaced by 0.
        roots = [int(widest), int(most), *(_root(int(most), k) for k in range(2, int(most).bit_length() + 1))]
        limit = functions.element(builder, exponent, roots, first=0)
        small = builder.truth(at_most(functions.absolute(builder, base), limit))
        yield small
        yield equal(functions.power(builder, functions.product(builder, base, small), exponent, most), result)

    def symmetric_value(self, algebra: FormAlgebra, base: Any, exponent: Any) -> Any:
        small = type(exponent) is int and exponent <= TUNING.tabulated_exponent
        return self.tabulated(algebra, base, exponent) if small else None


def _root(number: int, k: int) -> int:
    """The largest integer whose k-th power is at most `number`."""
    return bisect_right(range(2 << number.bit_length() // k), number, key=lambda root: root**k) - 1


class Absolute(Function, name="abs"):
    predicates = (Names("int_abs", "ii"),)
    natives = {"cp-model": "lin_max"}
    template = "abs({0}) = {1}"
    value = staticmethod(abs)

    def native(self, predicate: str, x: Term, result: Term) -> Native:
        return predicate, result, (x, linear([(-1, x)]))

    def decompose(self, builder: Builder, x: Term, result: Term) -> Conditions:
        yield equal(functions.absolute(builder, x), result)

    def symmetric_value(self, algebra: FormAlgebra, x: Any) -> Any:
        return algebra.absolute(x), 1


class _Extreme(Function):
    def __init__(self, word: str) -> None:
        super().__init__(word[:3])
        self.predicates = (
            Names(f"int_{self.name}", "iii", lambda a, b, c: ((a, b), c)),
            Names(f"array_int_{word} chuffed_array_int_{word}", "iI", lambda m, xs: (xs, m)),
        )
        self.natives = {"chuffed": f"chuffed_array_int_{word}", "cp-model": "lin_max"}
        self.template = f"{self.name}({{0}}) = {{1}}"

    def value(self, xs: Ints) -> int | None:
        return (max if self.name == "max" else min)(xs, default=None)

    def native(self, predicate: str, xs: Terms, result: Term) -> Native:
        if (self.name, predicate) == ("min", "lin_max"):
            return predicate, linear([(-1, result)]), [linear([(-1, x)]) for x in xs]
        return predicate, result, xs

    def decompose(self, builder: Builder, xs: Terms, result: Term) -> Conditions:
        pick = functions.larger if self.name == "max" else functions.smaller
        yield equal(reduce(partial(pick, builder), xs), result) if xs else 0

    def symmetric_value(self, algebra: FormAlgebra, xs: Args) -> Any:
        return (algebra.extremum(self.name, xs), 1) if xs else None


_Extreme("maximum")
_Extreme("minimum")
