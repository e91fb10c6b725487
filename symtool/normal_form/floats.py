"""Constraints on floats, as far as their operands may change places.

A float variable only ever moves whole, and constants are compared exactly, so nothing is rounded.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from symtool.normal_form.expressions import Node

_CONTROLS = ("_reif", "_imp")


def _bag(label: Any, operands: Sequence[Any]) -> Node:
    constants = tuple(sorted(x for x in operands if isinstance(x, int | float)))
    return Node((label, constants), [x for x in operands if not isinstance(x, int | float)])


def _linear(weights: Sequence[float], xs: Sequence[Any], bound: Any) -> list[Node]:
    return [_bag("bound", [bound]), *(_bag(("weight", weight), [x]) for weight, x in zip(weights, xs))]


def _equation(weights: Sequence[float], xs: Sequence[Any], bound: Any) -> list[Node]:
    """Both it and its negative, since the compiler may write either."""
    sides = [(weights, xs, bound)]
    if isinstance(bound, int | float):
        sides.append(([-weight for weight in weights], xs, -bound))
    return [Node("side", _linear(*side)) for side in sides]


def _by_position(*args: Any) -> list[Node]:
    return [_bag(("argument", place), [arg]) for place, arg in enumerate(args)]


def _commutative(a: Any, b: Any, result: Any) -> list[Node]:
    return [_bag("operands", [a, b]), _bag("result", [result])]


def _extremum(result: Any, xs: Sequence[Any]) -> list[Node]:
    return [_bag("operands", xs), _bag("result", [result])]


# By name, a letter for each argument (x a scalar, X an array, N an array of constants) and the form.
_FORMS: dict[str, tuple[str, Callable[..., list[Node]]]] = {
    **dict.fromkeys(("float_lin_le", "float_lin_lt"), ("NXx", _linear)),
    **dict.fromkeys(("float_lin_eq", "float_lin_ne"), ("NXx", _equation)),
    **dict.fromkeys(("float_eq", "float_ne"), ("xx", lambda a, b: [_bag("operands", [a, b])])),
    **dict.fromkeys(("float_le", "float_lt", "float_abs", "int2float"), ("xx", _by_position)),
    **dict.fromkeys(("float_plus", "float_times", "float_max", "float_min"), ("xxx", _commutative)),
    **dict.fromkeys(("array_float_maximum", "array_float_minimum"), ("xX", _extremum)),
}


def float_form(name: str, args: Sequence[Any]) -> Node | None:
    """None for a call that is not one of these, or whose arguments do not fit."""
    is_controlled = name.endswith(_CONTROLS)
    signature, form = _FORMS.get(name.rpartition("_")[0] if is_controlled else name, ("", None))
    if form is None or len(args) != len(signature) + is_controlled:
        return None
    if not all(map(_fits, signature + "x", args)) or len({len(a) for a in args if type(a) is tuple}) > 1:
        return None
    control = [_bag("control", args[-1:])] if is_controlled else []
    return Node(("float", name), [*form(*args[: len(signature)]), *control])


def _fits(letter: str, arg: Any) -> bool:
    if letter.isupper():
        return type(arg) is tuple and all(_fits(letter.lower(), item) for item in arg)
    return isinstance(arg, int | float) or (letter == "x" and hasattr(arg, "scope"))
