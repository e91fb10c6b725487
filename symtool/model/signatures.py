"""Whether a call's arguments fit its catalogue entry. Past this check, no code doubts them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symtool.model.catalogue import CATALOGUE, understand
from symtool.model.domain import Domain
from symtool.model.flat import Constraint, Variable

# Solvers take a Boolean where an integer is due, and so do we; not the other way round.
_FITS: dict[str, tuple[str, tuple[type, ...], tuple[str, ...]]] = {
    "i": ("integer", (int, bool), ("int", "bool")),
    "b": ("Boolean", (bool,), ("bool",)),
    "s": ("set", (Domain,), ("set",)),
    "n": ("constant integer", (int, bool), ()),
    "d": ("constant set", (Domain,), ()),
}


def _equally_long(*places: int) -> Callable[..., bool]:
    return lambda *args: all(len(args[place]) == len(args[places[0]]) for place in places)


_SHAPES: dict[str, Callable[..., bool]] = {
    **dict.fromkeys(("linear_eq", "linear_ne", "linear_le", "disjunctive", "sort"), _equally_long(0, 1)),
    **dict.fromkeys(("cardinality", "cardinality_in", "bin_packing"), _equally_long(1, 2)),
    "cumulative": _equally_long(0, 1, 2),
    "diffn": _equally_long(0, 1, 2, 3),
    "table": lambda xs, cells: len(cells) % len(xs) == 0 if xs else not cells,
    "regular": lambda xs, states, symbols, moves, start, accepting: (
        len(moves) == states * symbols and 1 <= start <= states and all(0 <= q <= states for q in moves)
    ),
}


def misfit(constraint: Constraint) -> str | None:
    """What is wrong with the arguments of a known predicate; None if nothing, or if it is opaque."""
    entry = CATALOGUE.get((constraint.name, len(constraint.args)))
    if entry is None:
        return None
    for place, (letter, arg) in enumerate(zip(entry.signature, constraint.args), 1):
        word, constants, kinds = _FITS[letter.lower()]
        items: Any = arg if type(arg) is tuple else (arg,)
        if letter.isupper() != (type(arg) is tuple) or not all(
            item.kind in kinds if type(item) is Variable else type(item) in constants for item in items
        ):
            wanted = f"an array of {word}s" if letter.isupper() else f"one {word}"
            return f"argument {place} of {constraint.name} must be {wanted}"
    if entry.kind in _SHAPES:
        try:
            call = understand(constraint)
        except ValueError:
            call = None
        if call is None or not _SHAPES[call.kind](*call.args):
            return f"the sizes of the arguments of {constraint.name} do not fit together"
    return None
