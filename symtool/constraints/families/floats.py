"""Constraints on floats, as far as their operands may change places.

A float variable only ever moves whole, and constants are compared exactly, so nothing is rounded.
These calls have a symmetric form only: they are no kinds, so they are written as they were read.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from symtool.constraints.protocols import FormAlgebra

Groups: TypeAlias = list[tuple[Any, Sequence[Any]]]  # labels, each with operands that may change places


def _linear(weights: Sequence[float], xs: Sequence[Any], bound: Any) -> Groups:
    return [("bound", [bound]), *((("weight", weight), [x]) for weight, x in zip(weights, xs))]


def _by_position(*args: Any) -> Groups:
    return [(("argument", place), [arg]) for place, arg in enumerate(args)]


# By names, a letter for each argument (x a scalar, X an array, N an array of constants) and the groups.
_PREDICATES: dict[str, tuple[str, Callable[..., Groups]]] = {
    "float_lin_le float_lin_lt float_lin_eq float_lin_ne": ("NXx", _linear),
    "float_eq float_ne": ("xx", lambda *xs: [("operands", xs)]),
    "float_le float_lt float_abs int2float": ("xx", _by_position),
    "float_plus float_times float_max float_min": (
        "xxx",
        lambda *x: [("operands", x[:2]), ("result", x[2:])],
    ),
    "array_float_maximum array_float_minimum": ("xX", lambda y, xs: [("operands", xs), ("result", [y])]),
}
_FORMS = {name: form for names, form in _PREDICATES.items() for name in names.split()}


def float_form(algebra: FormAlgebra, name: str, args: Sequence[Any]) -> Any:
    """None for a call that is not one of these, or whose arguments do not fit."""
    is_controlled = name.endswith(("_reif", "_imp"))
    plain = name.rpartition("_")[0] if is_controlled else name
    signature, groups = _FORMS.get(plain, ("", None))
    if groups is None or len(args) != len(signature) + is_controlled:
        return None
    if not all(map(_fits, signature + "x", args)) or len({len(a) for a in args if type(a) is tuple}) > 1:
        return None
    sides, control = [args[: len(signature)]], [("control", args[-1:])] if is_controlled else []
    if plain not in ("float_lin_eq", "float_lin_ne"):
        return algebra.node(("float", name), _nodes(algebra, [*groups(*sides[0]), *control]))
    if isinstance(args[2], int | float):  # the compiler may write an equation or its negative
        sides.append(([-weight for weight in args[0]], args[1], -args[2]))
    forms = [algebra.node("side", _nodes(algebra, groups(*side))) for side in sides]
    return algebra.node(("float", name), [*forms, *_nodes(algebra, [*control])])


def _nodes(algebra: FormAlgebra, groups: Groups) -> Iterator[Any]:
    for label, operands in groups:
        constants = tuple(sorted(x for x in operands if isinstance(x, int | float)))
        yield algebra.node((label, constants), [x for x in operands if not isinstance(x, int | float)])


def _fits(letter: str, arg: Any) -> bool:
    if letter.isupper():
        return type(arg) is tuple and all(_fits(letter.lower(), item) for item in arg)
    return isinstance(arg, int | float) or (letter == "x" and hasattr(arg, "scope"))  # as expressions have
