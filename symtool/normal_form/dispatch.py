"""From a call to its symmetric form. The passes reach the forms only through this module."""

from __future__ import annotations

from typing import Any

from symtool.constraints import FUNCTIONS, KINDS, Call, float_form, is_stateful
from symtool.model import Variable
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Expression


def defined_value(draft: Draft, variable: Variable, number: int) -> tuple[Any, Any] | None:
    """The value that a constraint gives the variable it defines, and the condition for having one."""
    algebra, call = draft.algebra, draft.analysis.calls[number]
    assert call is not None
    if call.mode == "reif":
        return _relation(draft, number, call), 1
    if call.kind in FUNCTIONS:
        return FUNCTIONS[call.kind].symmetric_value(algebra, *draft.substituted(call.args[:-1]))
    if call.kind == "linear_eq":
        coefficients, xs, bound = call.args
        sign = coefficients[xs.index(variable)]
        others = draft.substituted(0 if x is variable else x for x in xs)
        return algebra.total(zip((-sign * c for c in coefficients), others), sign * bound), 1
    (other,) = draft.substituted((call.args[call.args[0] is variable],))
    return (other if call.kind == "eq" else algebra.negation(other)), 1


def constraint_truth(draft: Draft, number: int) -> Expression:
    """When a whole constraint holds, with its control literal if it has one."""
    algebra, call, constraint = draft.algebra, draft.analysis.calls[number], draft.model.constraints[number]
    if call is None:
        name, args, _, _, annotations = constraint
        form: Expression | None = None if annotations else float_form(algebra, name, draft.substituted(args))
        if form:
            return form
        draft.opaque.add(number)
        return uninterpreted(draft, name, (*args, annotations, number if is_stateful(constraint) else None))
    truth = _relation(draft, number, call)
    if call.mode == "holds":
        return truth
    (control,) = draft.substituted((call.control,))
    if control != 1 and constraint.name in KINDS[call.kind].read_as_reified:
        # A symmetry that keeps the call with its control is right under both readings.
        pair = algebra.opaque(constraint.name, (truth, control))
        return algebra.all_of((algebra.implies(control, truth), pair))
    if call.mode == "imp" or control == 1:
        return algebra.implies(control, truth)
    return algebra.equal(control, truth)


def _relation(draft: Draft, number: int, call: Call) -> Expression:
    """When a call's arguments satisfy its relation, whatever its control."""
    args = draft.substituted(call.args)
    truth: Expression | None = KINDS[call.kind].symmetric(draft.algebra, *args)
    if truth is None:
        draft.opaque.add(number)
    return draft.algebra.opaque(f"known {call.kind}", args) if truth is None else truth


def uninterpreted(draft: Draft, name: str, args: tuple[Any, ...]) -> Expression:
    """An unknown predicate of the model's arguments: a symmetry must keep the value of each."""
    return draft.algebra.opaque(name, draft.substituted(args))
