"""What a proof yields."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from symtool.general.language.tree import Expression
from symtool.general.proving.constants import Constants
from symtool.general.proving.sorts import Obstacle


class Slot(NamedTuple):
    """An axis of a variable; or, with None, its values or the elements of its sets."""

    variable: str
    axis: int | None


class Invariant(NamedTuple):
    """A constant that the exchange of two members must leave as it is."""

    expression: Expression
    axes: tuple[int, ...]  # those that members index, if it is an array
    holds_members: bool  # as its value, its entries, or the elements of those


@dataclass(frozen=True)
class Interchange:
    """Exchanging two members, in all the slots at once, is a symmetry if the conditions hold."""

    slots: tuple[Slot, ...]  # of the variables that have no definition
    invariants: tuple[Invariant, ...]
    equal_sets: tuple[tuple[Expression, Expression], ...]
    symmetric_matrices: tuple[str, ...]
    is_boolean: bool  # the members are false and true, and there are no invariants
    along: int | None  # with one slot: an axis at each index of which they can be exchanged separately
    lowers: str | None = (
        None  # a variable whose largest value the objective minimises: only an optimum is kept
    )


@dataclass(frozen=True)
class Proof:
    constants: Constants
    interchanges: list[Interchange]
    obstacles: dict[Slot, Obstacle]  # for each slot that is in none of them
