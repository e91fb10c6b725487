"""The symmetric forms of constraints on floats.

Nothing is computed with floats here: a form only says which operands may change places, and constants are
labels, compared exactly. A float variable moves whole. Bounds are fractions, and serve only to leave out a
declared bound that follows from the others. So nothing is rounded.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from symtool.constraints.forms import Form, define
from symtool.constraints.kind import Args
from symtool.constraints.protocols import FormAlgebra
from symtool.model import Domain, Variable

_ANY: tuple[Any, ...] = (-math.inf, math.inf)
_UNARY = "abs sqrt exp ln log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"


def _operand(algebra: FormAlgebra, x: Any) -> Any:
    return algebra.node(("float", x), (), bounds=(x, x)) if isinstance(x, int | float) else x


def _exact(number: float) -> Any:
    from fractions import Fraction  # slow to import, and few models have floats

    return Fraction(number)


def _exact_bounds(algebra: FormAlgebra, xs: Iterable[Any]) -> list[tuple[Any, Any]] | None:
    try:
        return [(_exact(low), _exact(high)) for low, high in map(algebra.bounds, xs)]
    except OverflowError:  # an infinity
        return None


def float_within(algebra: FormAlgebra, value: Any, bounds: tuple[float, float] | None) -> Any:
    """The condition that a computed float keeps the bounds that its variable was declared with."""
    (low, high), (least, most) = bounds or _ANY, algebra.bounds(value)
    binding = (low if low > least else None, high if high < most else None)
    return 1 if binding == (None, None) else algebra.node(("float within", binding), (value,))


def is_float_bound(truth: Any) -> bool:
    """Whether `float_within` made this expression."""
    return type(label := getattr(truth, "label", None)) is tuple and label[0] == "float within"


def _sum(algebra: FormAlgebra, weights: Sequence[float], xs: Args, constant: float) -> Any:
    terms, bounds = [_operand(algebra, x) for x in xs], _ANY
    if (ranges := _exact_bounds(algebra, terms)) and all(map(math.isfinite, (*weights, constant))):
        ends = [sorted(_exact(weight) * end for end in own) for weight, own in zip(weights, ranges)]
        bounds = tuple(sum(side, _exact(constant)) for side in zip(*ends))
    scaled = [algebra.node(("float times", w), (x,), bounds=_ANY) for w, x in zip(weights, terms)]
    return algebra.node(("float sum", constant), scaled, bounds=bounds)


def _linear(relation: str, algebra: FormAlgebra, weights: Sequence[float], xs: Args, bound: Any) -> Any:
    if not isinstance(bound, int | float):
        weights, xs, bound = (*weights, -1.0), (*xs, bound), 0.0
    sides = [_sum(algebra, weights, xs, -bound)]
    if relation in ("eq", "ne"):  # the compiler may write an equation or its negative
        sides.append(_sum(algebra, [-weight for weight in weights], xs, bound))
    return algebra.node(("float sum to zero", relation), sides)


def _solved(algebra: FormAlgebra, weights: Sequence[float], xs: Args, bound: Any) -> Any:
    """Only a weight of 1 or -1 can be divided by without rounding."""
    place = next((place for place, x in enumerate(xs) if type(x) is Variable), None)
    if place is None or abs(sign := weights[place]) != 1 or not isinstance(bound, int | float):
        return None
    others = [-sign * weight for weight in (*weights[:place], *weights[place + 1 :])]
    return _sum(algebra, others, xs[:place] + xs[place + 1 :], sign * bound), 1


def _by_position(algebra: FormAlgebra, label: Any, xs: Args, bounds: Any = None) -> Any:
    places = [algebra.node(("argument", place), (_operand(algebra, x),)) for place, x in enumerate(xs)]
    return algebra.node(label, places, bounds=bounds)


def _comparison(relation: str, algebra: FormAlgebra, *xs: Any) -> Any:
    if relation in ("eq", "ne"):
        return algebra.node(("float", relation), [_operand(algebra, x) for x in xs])
    return _by_position(algebra, ("float", relation), xs)


def _chain(name: str, algebra: FormAlgebra, *xs: Any) -> Any:
    """A commutative and associative function. The compiler nests it in pairs, which must not show."""
    operands, bounds = [_operand(algebra, x) for x in xs], _ANY
    if ranges := _exact_bounds(algebra, operands):
        lows, highs = zip(*ranges)
        if name == "times":
            corners = [a * b for a in ranges[0] for b in ranges[1]]
            bounds = min(corners), max(corners)
            if max(abs(end.numerator) + end.denominator for end in corners).bit_length() > 4096:
                bounds = _ANY  # repeated squaring doubles their length
        else:
            combine: Any = {"plus": sum, "max": max, "min": min}[name]
            bounds = combine(lows), combine(highs)
    return algebra.chain(f"float {name}", operands, bounds=bounds), 1


def _partial(name: str, algebra: FormAlgebra, *xs: Any) -> Any:
    """The operands must be in the function's domain, even if nothing uses the result."""
    value = _by_position(algebra, name, xs, _ANY)
    return value, algebra.node("float defined", (value,))


def _converted(algebra: FormAlgebra, number: Any) -> Any:
    return algebra.node("int2float", (number,), bounds=algebra.bounds(number)), 1


def _element(algebra: FormAlgebra, index: Any, items: Args) -> Any:
    """Each distinct item with the condition that it is chosen, so positions with equal items are alike."""
    if algebra.cases(index) is None:
        return None
    places = defaultdict(list)
    for place, item in enumerate(items, 1):
        places[item].append(place)
    algebra.spend(3 * len(items))
    chosen = [(algebra.within(index, Domain.of(own)), _operand(algebra, x)) for x, own in places.items()]
    chosen = [(truth, item) for truth, item in chosen if truth != 0]
    ends = [end for _, item in chosen for end in algebra.bounds(item)] or _ANY
    cases = [algebra.node("float case", (algebra.node("if", (truth,)), item)) for truth, item in chosen]
    value = algebra.node("float choice", cases, bounds=(min(ends), max(ends)))
    return value, algebra.within(index, Domain.range(1, len(items)))


def _function(names: str, signature: str, value: Callable[..., Any], result: int = -1) -> None:
    def of_operands(algebra: FormAlgebra, *args: Any) -> Any:
        return value(algebra, *(args[1:] if result == 0 else args[:-1]))

    def truth(algebra: FormAlgebra, *args: Any) -> Any:
        found = of_operands(algebra, *args)
        return found and algebra.all_of((found[1], _comparison("eq", algebra, found[0], args[result])))

    define(names, Form(signature, truth, of_operands, result))


for _relation in ("eq", "ne", "le", "lt"):
    define(f"float_{_relation}", Form("ff", partial(_comparison, _relation), reifiable=True))
    define(
        f"float_lin_{_relation}",
        Form(
            "RFf",
            partial(_linear, _relation),
            _solved if _relation == "eq" else None,
            fits=lambda weights, xs, _: len(weights) == len(xs),
            reifiable=True,
        ),
    )
for _name in ("plus", "times", "max", "min"):
    _function(f"float_{_name}", "fff", partial(_chain, _name))
for _name in ("div", "pow"):
    _function(f"float_{_name}", "fff", partial(_partial, f"float {_name}"))
for _name in _UNARY.split():
    _function(f"float_{_name}", "ff", partial(_partial, f"float {_name}"))
_function("array_float_maximum", "fF", lambda algebra, xs: _chain("max", algebra, *xs) if xs else None, 0)
_function("array_float_minimum", "fF", lambda algebra, xs: _chain("min", algebra, *xs) if xs else None, 0)
_function("int2float", "if", _converted)
_function("array_float_element array_var_float_element", "iFf", _element)
define("float_in", Form("frr", partial(_comparison, "in"), reifiable=True))
