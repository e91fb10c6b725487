"""Which constraint computes which variable. The choice does not depend on the order of the constraints."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from symtool.model import Constraint, Variable
from symtool.model.catalogue import Call
from symtool.model.meaning import FUNCTIONS


def _computes(call: Call, variable: Any) -> bool:
    if call.mode != "holds":
        return call.mode == "reif" and call.control is variable
    if call.kind in FUNCTIONS:
        return call.args[-1] is variable
    if call.kind == "linear_eq":
        coefficients, xs, _ = call.args
        return xs.count(variable) == 1 and abs(coefficients[xs.index(variable)]) == 1
    if call.kind == "ne":
        return variable in call.args and variable.kind == "bool" and all(map(_is_boolean, call.args))
    return call.kind == "eq" and variable in call.args


def _is_boolean(arg: Any) -> bool:
    return type(arg) is Variable and arg.kind == "bool"


def definitions(constraints: Sequence[Constraint], calls: Sequence[Call | None]) -> dict[Variable, int]:
    """For a variable, the number of the constraint marked as defining it, or else of the only one that could."""
    marked: dict[Variable, int] = {}
    candidates: dict[Variable, list[int]] = defaultdict(list)
    for number, (constraint, call) in enumerate(zip(constraints, calls)):
        if call is None:
            continue
        variable = constraint.defines
        if variable is not None and variable not in marked and _computes(call, variable):
            marked[variable] = number
            continue
        if call.mode == "reif":
            result = call.control
        elif call.kind in FUNCTIONS or constraint.name == "bool2int":
            result = call.args[-1]
        elif call.kind == "linear_eq":
            introduced = [x for x in call.args[1] if type(x) is Variable and x.introduced]
            result = introduced[0] if len(introduced) == 1 else None
        else:
            continue
        if type(result) is Variable and _computes(call, result):
            candidates[result].append(number)
    return {variable: found[0] for variable, found in candidates.items() if len(found) == 1} | marked
