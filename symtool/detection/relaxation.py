"""A model that minimises a maximum, relaxed to minimise how many values its operands use.

The new objective treats all values alike, so the relaxed model may have more symmetry.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from symtool.constraints import Call, understand
from symtool.model import Constraint, Domain, Model, Objective, Variable


def _bounded_by(call: Call, top: Variable) -> tuple[Any, int] | None:
    """x and c, if the call says x <= top + c."""
    if call.kind in ("le", "lt") and call.args[1] is top:
        return call.args[0], -(call.kind == "lt")
    if call.kind == "linear_le" and sorted(call.args[0]) == [-1, 1]:
        terms = dict(zip(*call.args[:2]))
        return (terms[1], call.args[2]) if terms[-1] is top else None
    return None


def _may_be_maximum(model: Model, objective: Variable) -> bool:
    if model.pairs and objective in model.pairs.variables:
        return True
    own_calls = (understand(c) for c, scope in zip(model.listed, model.scopes) if objective in scope)
    return any(call and (call.kind == "max" or _bounded_by(call, objective)) for call in own_calls)


def _maximum_of(
    model: Model, objective: Variable
) -> tuple[list[Variable], set[Variable], set[int], int] | None:
    """The maximum's operands, the variables that only compute it, their constraints, and its upper bound."""
    uses = defaultdict(list)
    for number, scope in enumerate(model.scopes):
        for variable in set(scope):
            uses[variable].append(number)

    def call(number: int) -> Call:
        found = understand(model.constraints[number])
        return found if found and found.mode == "holds" else Call("other", ())

    assert objective.domain is not None
    bounds = [_bounded_by(call(number), objective) for number in uses[objective]]
    if bounds and all(bounds) and len({bound[1] for bound in bounds if bound}) == 1:
        xs, slacks = zip(*filter(None, bounds))
        return list(xs), {objective}, set(uses[objective]), objective.domain.high + slacks[0]

    leaves, links, numbers = [], {objective: None}, set[int]()
    pending = [objective]
    while pending:
        top = pending.pop()
        own = [n for n in uses[top] if n not in numbers and call(n).kind == "max" and call(n).args[1] is top]
        if len(own) != 1 or len(uses[top]) != 1 + (top is not objective):
            leaves.append(top)
            del links[top]
            continue
        numbers.add(own[0])
        operands = call(own[0]).args[0]
        if not all(type(x) is Variable and x.domain for x in operands) or not links.keys().isdisjoint(
            operands
        ):
            return None
        links.update(dict.fromkeys(operands))
        pending += dict.fromkeys(operands)
    # The links are dropped, so their domains must say no more than the upper bound, which is kept.
    low = min(x.domain.low for x in leaves if x.domain)
    high = min(objective.domain.high, max(x.domain.high for x in leaves if x.domain))
    if not links or not all(link.domain and link.domain.covers(low, high) for link in links):
        return None
    return leaves, set(links), numbers, high


def relax(model: Model) -> tuple[Model, frozenset[Variable]] | None:
    """The relaxed model, and the operands of the maximum."""
    goal = model.objective
    if goal is None or goal.sense != "minimize" or type(goal.value) is not Variable or not goal.value.domain:
        return None
    # An annotation may name further objectives, whose optimum a swap of this one need not keep.
    if model.declarations or any(any(annotation.variables()) for annotation in model.annotations):
        return None
    if not _may_be_maximum(model, goal.value):
        return None
    model = model.unpacked()
    found = _maximum_of(model, goal.value)
    if found is None:
        return None
    xs, links, numbers, high = found
    if len(set(xs)) < 2 or not all(
        type(x) is Variable and x.kind == "int" and x.domain and x not in links for x in xs
    ):
        return None
    xs = list(dict.fromkeys(xs))
    used = Variable("number of values", "int", Domain.range(0, len(xs)), introduced=True)
    allowed = Domain.range(min(x.domain.low for x in xs if x.domain), high)
    relaxed = replace(
        model,
        variables=(*(x for x in model.variables if x not in links), used),
        constraints=(
            *(constraint for number, constraint in enumerate(model.constraints) if number not in numbers),
            *(Constraint("set_in", (x, allowed)) for x in xs if x.domain and x.domain.high > high),
            Constraint("fzn_nvalue", (used, tuple(xs)), defines=used),
        ),
        outputs=tuple(
            replace(o, items=tuple(0 if x in links else x for x in o.items)) for o in model.outputs
        ),
        search=tuple(
            p._replace(variables=tuple(x for x in p.variables if x not in links)) for p in model.search
        ),
        objective=Objective("minimize", used),
    )
    return relaxed, frozenset(xs)
