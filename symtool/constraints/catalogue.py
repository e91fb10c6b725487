"""Every predicate that symtool understands, gathered from the kinds. Whatever is not here is opaque."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from symtool.constraints import families  # noqa: F401 (importing it defines the kinds)
from symtool.constraints.kind import KINDS, Args, Call, Function, Mode
from symtool.model import Assignment, Constraint, Variable


class Entry(NamedTuple):
    """One predicate of a kind's `Names`. The signature includes the control."""

    kind: str
    signature: str
    arrange: Callable[..., Args] | None
    mode: Mode
    unknown_base: Callable[..., bool] | None


def _entries() -> Iterator[tuple[tuple[str, int], Entry]]:
    for kind in KINDS.values():
        for names, signature, arrange, bare_control, unknown_base in kind.predicates:
            plain = Entry(kind.name, signature, arrange, "holds", unknown_base)
            reified = Entry(kind.name, f"{signature}b", arrange, "reif", unknown_base)
            implied = Entry(kind.name, f"{signature}b", arrange, "imp", unknown_base)
            arity = len(signature)
            for name in dict.fromkeys(f"{names} {names.replace('fzn_', '')}".split()):
                yield (name, arity), plain
                yield (f"{name}_reif", arity + 1), reified
                yield (f"{name}_imp", arity + 1), implied
                if bare_control:
                    yield (name, arity + 1), reified


CATALOGUE = dict(_entries())
FUNCTIONS = {name: kind for name, kind in KINDS.items() if isinstance(kind, Function)}


def understand(constraint: Constraint) -> Call | None:
    """The constraint as a call of its kind; None if it is opaque.

    The arguments must fit the signature, which the readers check with `signatures.misfit`.
    """
    args = constraint.args
    entry = CATALOGUE.get((constraint.name, len(args)))
    if entry is None or constraint.annotations:
        return None
    kind, _, arrange, mode, _ = entry
    args, control = (args, True) if mode == "holds" else (args[:-1], args[-1])
    return tuple.__new__(Call, (kind, arrange(*args) if arrange else args, mode, control))  # twice as fast


def holds(constraint: Constraint, assignment: Assignment) -> bool | None:
    """Whether an assignment of its variables satisfies a constraint; None if it is opaque."""

    def value(arg: Any) -> Any:
        if type(arg) is tuple:
            return tuple(map(value, arg))
        return assignment[arg] if type(arg) is Variable else arg

    call = understand(constraint)
    if call is None:
        return None
    truth, control = bool(KINDS[call.kind].holds(*value(call.args))), bool(value(call.control))
    return truth == control if call.mode == "reif" else truth or not control
