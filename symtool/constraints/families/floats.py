"""Constraints on floats, as far as their operands may change places.

A float variable only ever moves whole, and constants are compared exactly, so nothing is rounded.
These calls have a symmetric form only: they are no kinds, so they are written as they were read.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from symtool.constraints.protocols import FormAlgebra

_CONTROLS = ("_reif", "_imp")


def _bag(algebra: FormAlgebra, label: Any, operands: Sequence[Any]) -> Any:
    constants = tuple(sorted(x for x in operands if isinstance(x, int | float)))
    return algebra.node((label, constants), [x for x in operands if not isinstance(x, int | float)])


def _linear(algebra: FormAlgebra, weights: Sequence[float], xs: Sequence[Any], bound: Any) -> list[Any]:
    return [
        _bag(algebra, "bound", [bound]),
        *(_bag(algebra, ("weight", w), [x]) for w, x in zip(weights, xs)),
    ]


def _equation(algebra: FormAlgebra, weights: Sequence[float], xs: Sequence[Any], bound: Any) -> list[Any]:
    """Both it and its negative, since the compiler may write either."""
    sides = [(weights, xs, bound)]
    if isinstance(bound, int | float):
        sides.append(([-weight for weight in weights], xs, -bound))
    return [algebra.node("side", _linear(algebra, *side)) for side in sides]


def _by_position(algebra: FormAlgebra, *args: Any) -> list[Any]:
    return [_bag(algebra, ("argument", place), [arg]) for place, arg in enumerate(args)]


def _commutative(algebra: FormAlgebra, a: Any, b: Any, result: Any) -> list[Any]:
    return [_bag(algebra, "operands", [a, b]), _bag(algebra, "result", [result])]


def _extremum(algebra: FormAlgebra, result: Any, xs: Sequence[Any]) -> list[Any]:
    return [_bag(algebra, "operands", xs), _bag(algebra, "result", [result])]


# By name, a letter for each argument (x a scalar, X an array, N an array of constants) and the form.
_FORMS: dict[str, tuple[str, Callable[..., list[Any]]]] = {
    **dict.fromkeys(("float_lin_le", "float_lin_lt"), ("NXx", _linear)),
    **dict.fromkeys(("float_lin_eq", "float_lin_ne"), ("NXx", _equation)),
    **dict.fromkeys(
        ("float_eq", "float_ne"), ("xx", lambda algebra, a, b: [_bag(algebra, "operands", [a, b])])
    ),
    **dict.fromkeys(("float_le", "float_lt", "float_abs", "int2float"), ("xx", _by_position)),
    **dict.fromkeys(("float_plus", "float_times", "float_max", "float_min"), ("xxx", _commutative)),
    **dict.fromkeys(("array_float_maximum", "array_float_minimum"), ("xX", _extremum)),
}


def float_form(algebra: FormAlgebra, name: str, args: Sequence[Any]) -> Any:
    """None for a call that is not one of these, or whose arguments do not fit."""
    is_controlled = name.endswith(_CONTROLS)
    signature, form = _FORMS.get(name.rpartition("_")[0] if is_controlled else name, ("", None))
    if form is None or len(args) != len(signature) + is_controlled:
        return None
    if not all(map(_fits, signature + "x", args)) or len({len(a) for a in args if type(a) is tuple}) > 1:
        return None
    control = [_bag(algebra, "control", args[-1:])] if is_controlled else []
    return algebra.node(("float", name), [*form(algebra, *args[: len(signature)]), *control])


def _fits(letter: str, arg: Any) -> bool:
    if letter.isupper():
        return type(arg) is tuple and all(_fits(letter.lower(), item) for item in arg)
    return isinstance(arg, int | float) or (letter == "x" and hasattr(arg, "scope"))  # as expressions have
