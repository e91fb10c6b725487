"""Calls that solvers read in different ways. Detection takes them as opaque, which is right under each.

Solving and translating use the kind's meaning, which is MiniZinc's, except where `first_doubt` finds
that a model has none to rely on.
"""

from __future__ import annotations

from typing import NamedTuple

from symtool.constraints.catalogue import CATALOGUE, understand
from symtool.constraints.kind import KINDS, Call, Kind
from symtool.model import Constraint, Model, Semantics

_BASE_TESTS = {name: entry.unknown_base for (name, _), entry in CATALOGUE.items() if entry.unknown_base}
_DISPUTED = {name for name, kind in KINDS.items() if type(kind).is_disputed is not Kind.is_disputed}
_DISPUTED.update(entry.kind for entry in CATALOGUE.values() if entry.unknown_base)


class Doubt(NamedTuple):
    what: str  # a noun phrase, with the reason
    hint: str
    line: int


def is_stateful(constraint: Constraint) -> bool:
    """Whether the solver sets the call's result at each restart, so that no two calls are one relation."""
    return "on_restart_" in constraint.name


def _has_unknown_base(model: Model, constraint: Constraint) -> bool:
    call = understand(constraint) if model.traits.semantics is Semantics.SOLVER else None
    return call is not None and _BASE_TESTS[constraint.name](*call.args)


def agreed(model: Model, constraint: Constraint) -> Call | None:
    """As `understand`, but None for a disputed call too. In our own language, no call is disputed."""
    call = understand(constraint)
    if call is None or call.kind not in _DISPUTED:
        return call
    if KINDS[call.kind].is_disputed(call) and model.traits.semantics is not Semantics.OURS:
        return None
    return None if constraint.name in _BASE_TESTS and _has_unknown_base(model, constraint) else call


def first_doubt(model: Model) -> Doubt | None:
    """What only the solver that the model was written for can be trusted to read."""
    if annotation := next(model.binding_annotations(), None):
        what = f"the annotation {annotation.name}, which may carry meaning"
        return Doubt(what, "take it out if it only steers the solver", annotation.line)
    for constraint in model.constraints:
        if constraint.name in _BASE_TESTS and _has_unknown_base(model, constraint):
            what = f"this {constraint.name}, whose indices solvers count from 0 or from 1"
            return Doubt(what, "give the MiniZinc model", constraint.line)
    return None
