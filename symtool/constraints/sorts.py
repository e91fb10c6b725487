"""What each letter of a signature accepts."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from symtool.model import Domain, Variable

# Solvers take a Boolean where an integer is due, and so do we; not the other way round.
FITS: dict[str, tuple[str, set[object]]] = {
    "i": ("integer", {int, bool, "int", "bool"}),
    "b": ("Boolean", {bool, "bool"}),
    "s": ("set", {Domain, "set"}),
    "n": ("constant integer", {int, bool}),
    "d": ("constant set", {Domain}),
    "f": ("float", {int, float, "float"}),
    "r": ("constant float", {int, float}),
}


def sorts_of(values: Collection[Any]) -> set[object]:
    """The kinds of the variables among these values, and the classes of the rest."""
    sorts: set[object] = set(map(type, values))
    if Variable in sorts:
        sorts.remove(Variable)
        sorts.update({value.kind for value in values if type(value) is Variable})
    return sorts


def has_signature(args: Sequence[Any], signature: str) -> bool:
    return all(
        (type(arg) is tuple) == letter.isupper()
        and sorts_of(arg if letter.isupper() else (arg,)) <= FITS[letter.lower()][1]
        for arg, letter in zip(args, signature, strict=True)
    )
