"""Which constraint computes which variable. The choice does not depend on the order of the constraints."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeAlias

from symtool.constraints import FUNCTIONS, Call, computed_by
from symtool.model import Constraint, Variable

Needs: TypeAlias = dict[Variable, list[Variable]]


def _computes(call: Call, variable: Any) -> bool:
    if call.mode != "holds":
        return call.mode == "reif" and call.control is variable
    if call.kind in FUNCTIONS:
        return call.args[-1] is variable
    if call.kind == "linear_eq":
        coefficients, xs, _ = call.args
        return bool(xs.count(variable) == 1 and abs(coefficients[xs.index(variable)]) == 1)
    if call.kind == "ne":
        return variable in call.args and variable.kind == "bool" and all(map(_is_boolean, call.args))
    return call.kind == "eq" and variable in call.args


def _is_boolean(arg: Any) -> bool:
    return type(arg) is Variable and arg.kind == "bool"


def definitions(constraints: Sequence[Constraint], calls: Sequence[Call | None]) -> dict[Variable, int]:
    """For a variable, the number of the constraint marked as defining it, or else of the only one able."""
    marked: dict[Variable, int] = {}
    candidates: dict[Variable, list[int]] = defaultdict(list)
    for number, (constraint, call) in enumerate(zip(constraints, calls)):
        if call is None:
            if (result := computed_by(constraint)) is constraint.defines and result and result not in marked:
                marked[result] = number
            elif result:
                candidates[result].append(number)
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


def in_order_of_use(defined: dict[Variable, int], scopes: Sequence[tuple[Any, ...]]) -> dict[Variable, int]:
    """The definitions, each after those that it uses, without those on a cycle.

    Cutting a cycle at one place would set that variable apart from its peers. So all the modeller's
    variables on cycles lose their definitions, and if that is not enough, the introduced ones too.
    """
    later = set(defined)
    for x, number in defined.items():
        later.remove(x)
        if not later.isdisjoint(scopes[number]) or scopes[number].count(x) > 1:
            break
    else:  # already in order, as compilers mostly write them
        return defined
    uses = {x: [*filter(defined.__contains__, scopes[number])] for x, number in defined.items()}
    for x, used in uses.items():
        used.remove(x)
    order, users = _peeled(uses)
    for only_modellers in (True, False):
        if len(order) == len(uses):
            break
        done = set(order)
        done.update(_peeled(users)[0])
        kept = {x for x in uses if x in done or (only_modellers and x.introduced)}
        uses = {x: [y for y in used if y in kept] for x, used in uses.items() if x in kept}
        order, users = _peeled(uses)
    return {x: defined[x] for x in order}


def _peeled(needs: Needs) -> tuple[list[Variable], Needs]:
    """Kahn's algorithm: the variables that lead to no cycle, in topological order; and the reverse arcs."""
    needed_by: Needs = {x: [] for x in needs}
    for x, needed in needs.items():
        for y in needed:
            needed_by[y].append(x)
    waiting = {x: len(needed) for x, needed in needs.items()}
    order = [x for x, count in waiting.items() if not count]
    for y in order:
        for x in needed_by[y]:
            waiting[x] -= 1
            if not waiting[x]:
                order.append(x)
    return order, needed_by
