"""Predicates that are known only by their symmetric form: those on floats, and solvers' own globals.

They are no kinds, so they are written as they were read, and only their own solver can run them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from symtool.constraints.kind import Args, Mode
from symtool.constraints.sorts import has_signature
from symtool.model import Constraint, Variable


class Form(NamedTuple):
    """Its functions take an algebra and the arguments as expressions. Each may give None, for opaque."""

    signature: str  # as in `Names`; also f for a float, a variable or a constant, and r for a constant one
    truth: Callable[..., Any]  # as `Kind.symmetric`
    # As `Function.symmetric_value`, but it is also handed the result as a variable, in its place.
    value: Callable[..., Any] | None = None
    result: int | None = None  # its place; None if it may be any variable in an array
    fits: Callable[..., bool] = lambda *_: True  # of the arguments as the model has them
    reifiable: bool = False


class FormCall(NamedTuple):
    form: Form
    args: Args
    mode: Mode = "holds"
    control: Any = True


FORMS: dict[tuple[str, int], Form] = {}


def define(names: str, form: Form) -> None:
    FORMS.update(((name, len(form.signature)), form) for name in names.split())


def form_call(constraint: Constraint) -> FormCall | None:
    """None if the predicate has no form, or if the arguments do not fit it."""
    name, args = constraint.name, constraint.args
    plain, _, suffix = name.rpartition("_")
    if form := FORMS.get((name, len(args))):
        call = FormCall(form, args)
    elif suffix in ("reif", "imp") and (form := FORMS.get((plain, len(args) - 1))) and form.reifiable:
        call = FormCall(form, args[:-1], "reif" if suffix == "reif" else "imp", args[-1])
    else:
        return None
    typed = has_signature((*call.args, call.control), form.signature + "b")
    return call if typed and form.fits(*call.args) and not constraint.annotations else None


def computed_by(constraint: Constraint) -> Variable | None:
    """The variable that a call with a form may be taken to define."""
    call = form_call(constraint)
    if call is None or call.mode == "imp" or (call.mode == "holds" and call.form.value is None):
        return None
    if call.mode == "reif":
        result = call.control
    else:
        result = constraint.defines if call.form.result is None else call.args[call.form.result]
    return result if list(constraint.variables()).count(result) == 1 else None


def equally_long(*args: Any) -> bool:
    """Of the arrays among some arguments."""
    return len({len(arg) for arg in args if type(arg) is tuple}) == 1
