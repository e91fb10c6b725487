"""From a call to its symmetric form. The passes reach the forms only through this module."""

from __future__ import annotations

from typing import Any

from symtool.constraints import FUNCTIONS, KINDS, Call, form_call, is_stateful
from symtool.model import Variable
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Expression


def defined_value(draft: Draft, variable: Variable, number: int) -> tuple[Any, Any] | None:
    """The value that a constraint gives the variable it defines, and the condition for having one."""
    algebra, call = draft.algebra, draft.analysis.calls[number]
    if call is None:
        return _value_by_form(draft, variable, number)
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
    algebra, analysis = draft.algebra, draft.analysis
    call, constraint = analysis.calls[number], analysis.constraints[number]
    if call is None:
        name, args, _, _, annotations = constraint
        if (form := _truth_by_form(draft, number)) is not None:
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


def _value_by_form(draft: Draft, variable: Variable, number: int) -> tuple[Any, Any] | None:
    call = form_call(draft.analysis.constraints[number])
    assert call is not None
    if call.mode == "reif":
        truth = call.form.truth(draft.algebra, *draft.substituted(call.args))
        return None if truth is None else (truth, 1)
    assert call.form.value is not None
    draft.expressions[variable] = variable  # marks the result's place
    found: tuple[Any, Any] | None = call.form.value(draft.algebra, *draft.substituted(call.args))
    return found


def _truth_by_form(draft: Draft, number: int) -> Expression | None:
    call = form_call(draft.analysis.constraints[number])
    truth: Expression | None = call and call.form.truth(draft.algebra, *draft.substituted(call.args))
    if call is None or truth is None:
        return None
    (control,) = draft.substituted((call.control,))
    is_one_way = call.mode != "reif" or control == 1
    return draft.algebra.implies(control, truth) if is_one_way else draft.algebra.equal(control, truth)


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
