"""From a call to its symmetric form. The passes reach the forms only through this module."""

from __future__ import annotations

from typing import Any

from symtool.constraints.catalogue import Call, is_stateful
from symtool.model import Variable
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.built_ins import TRUTHS, VALUES, sets_equal
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Expression
from symtool.normal_form.floats import float_form
from symtool.normal_form.global_constraints import GLOBALS, opaque

_RULES = TRUTHS | GLOBALS


def defined_value(draft: Draft, variable: Variable, number: int) -> tuple[Any, Any] | None:
    """The value that a constraint gives the variable it defines, and the condition for having one."""
    algebra, call = draft.algebra, draft.analysis.calls[number]
    assert call is not None
    if call.mode == "reif":
        return _relation(draft, number, call), 1
    if call.kind in VALUES:
        found: tuple[Any, Any] | None = VALUES[call.kind](algebra, *draft.substituted(call.args[:-1]))
        return found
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
        if not annotations and (form := float_form(name, draft.substituted(args))):
            return form
        draft.opaque.add(number)
        return uninterpreted(draft, name, (*args, annotations, number if is_stateful(constraint) else None))
    truth = _relation(draft, number, call)
    if call.mode == "holds":
        return truth
    (control,) = draft.substituted((call.control,))
    if call.kind == "clause" and control != 1 and constraint.name == "bool_clause_imp":
        # Gecode reads it as `bool_clause_reif`. Keeping the clause with its control keeps both readings.
        pair = opaque(constraint.name, (truth, control))
        return algebra.all_of((algebra.implies(control, truth), pair))
    if call.mode == "imp" or control == 1:
        return algebra.implies(control, truth)
    return algebra.equal(control, truth)


def _relation(draft: Draft, number: int, call: Call) -> Expression:
    """When a call's arguments satisfy its relation, whatever its control."""
    algebra, kind, args, truth = draft.algebra, call.kind, draft.substituted(call.args), None
    if kind in VALUES and (found := VALUES[kind](algebra, *args[:-1])):
        value, condition = found
        truth = equality(algebra, args[-1], value)
        truth = None if truth is None else algebra.all_of((condition, truth))
    elif kind in _RULES:
        truth = _RULES[kind](algebra, *args)
    if truth is None:
        draft.opaque.add(number)
    return opaque(f"known {kind}", args) if truth is None else truth


def uninterpreted(draft: Draft, name: str, args: tuple[Any, ...]) -> Expression:
    """An unknown predicate of the model's arguments: a symmetry must keep the value of each."""
    return opaque(name, draft.substituted(args))


def equality(algebra: Algebra, other: Any, value: Any) -> Any:
    return sets_equal(algebra, other, value) if type(value) is dict else algebra.equal(other, value)
