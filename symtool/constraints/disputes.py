"""Calls that solvers read in different ways. Detection takes them as opaque, which is right under each.

Solving and translating use the meaning in the catalogue, which is MiniZinc's, except where `first_doubt`
finds that a model has none to rely on.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from symtool.constraints.catalogue import Call, understand
from symtool.model import Semantics
from symtool.model.flat import Constraint, Model, Variable

# For each kind whose plain name gives no first index, the places of its arrays of indices.
_INDEX_ARRAYS = {"circuit": (0,), "subcircuit": (0,), "inverse": (0, 2)}


class Doubt(NamedTuple):
    what: str  # a noun phrase, with the reason
    hint: str
    line: int


def _bounds(term: Any) -> tuple[float, float]:
    if type(term) is not Variable:
        return term, term
    return (term.domain.low, term.domain.high) if term.domain else (-math.inf, math.inf)


def _may_be(term: Any, value: int) -> bool:
    return (term.domain is None or value in term.domain) if type(term) is Variable else term == value


def _division(call: Call) -> bool:
    """Chuffed rounds down when the signs are known to differ; FlatZinc rounds towards zero."""
    (a_low, a_high), (b_low, b_high) = map(_bounds, call.args[:2])
    opposed = (a_low >= 0 and b_high <= 0) or (a_high <= 0 and b_low >= 0)
    return opposed or (call.mode != "holds" and _may_be(call.args[1], 0))


def _element(call: Call) -> bool:
    """An index out of range may make the control false, or fail outright."""
    if call.mode == "holds":
        return False
    low, high = _bounds(call.args[0])
    return low < 1 or high > len(call.args[1])


def _disequality(call: Call) -> bool:
    """Over Booleans, Gecode 6.2 makes the control false if the weights' divisor leaves a remainder."""
    return call.mode != "holds" and bool(call.args[2] % (math.gcd(*call.args[0]) or 1))


_DISPUTES: dict[str, Callable[[Call], bool]] = {
    "div": _division,
    "mod": _division,
    "pow": lambda call: _bounds(call.args[1])[0] < 0,  # 0, undefined or an error, by solver and version
    "element": _element,
    "set_element": _element,
    "linear_ne": _disequality,
}


def _lacks_first_index(name: str, call: Call) -> bool:
    """OR-Tools counts from 0 in a `_nonshifted` element, and once did wherever the domains suggested it."""
    if call.kind not in _INDEX_ARRAYS:
        return "_nonshifted" in name
    if not name.removeprefix("fzn_").startswith(call.kind) or name.startswith("inverse_offsets"):
        return False
    arrays = [call.args[place] for place in _INDEX_ARRAYS[call.kind]]
    return any(any(_may_be(x, 0) for x in xs) and not any(_may_be(x, len(xs)) for x in xs) for xs in arrays)


def agreed(model: Model, constraint: Constraint) -> Call | None:
    """As `understand`, but None for a disputed call too. A YAML model's calls have our meaning only."""
    call = understand(constraint)
    if (
        call is None
        or (call.kind not in _DISPUTES and call.kind not in _INDEX_ARRAYS)
        or model.traits.semantics is Semantics.OURS
    ):
        return call
    if call.kind in _DISPUTES and _DISPUTES[call.kind](call):
        return None
    return (
        None
        if model.traits.semantics is Semantics.SOLVER and _lacks_first_index(constraint.name, call)
        else call
    )


def first_doubt(model: Model) -> Doubt | None:
    """What only the solver that the model was written for can be trusted to read."""
    if annotation := next(model.binding_annotations(), None):
        what = f"the annotation {annotation.name}, which may carry meaning"
        return Doubt(what, "take it out if it only steers the solver", annotation.line)
    names = (
        {constraint.name for constraint in model.constraints}
        if model.traits.semantics is Semantics.SOLVER
        else set()
    )
    suspects = {name for name in names if any(word in name for word in (*_INDEX_ARRAYS, "_nonshifted"))}
    for constraint in model.constraints if suspects else ():
        call = understand(constraint) if constraint.name in suspects else None
        if call and _lacks_first_index(constraint.name, call):
            what = f"this {constraint.name}, whose indices solvers count from 0 or from 1"
            return Doubt(what, "give the MiniZinc model", constraint.line)
    return None
