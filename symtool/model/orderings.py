"""What symmetry breaking asks for, before it is put into any solver's constraints."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from symtool.model.flat import Constraint, Variable


@dataclass(frozen=True, slots=True)
class Takes:
    """1 if an integer or Boolean variable has this value, or a set variable this element; else 0."""

    variable: Variable
    value: int


@dataclass(frozen=True, slots=True)
class Same:
    """1 if two integer or Boolean variables are equal; else 0."""

    first: Variable
    second: Variable


@dataclass(frozen=True, slots=True)
class Mapped:
    """An integer or Boolean variable seen through a table; a value that is not listed stands for itself."""

    variable: Variable
    table: tuple[tuple[int, int], ...]  # (value, its image), ascending; several values may share an image


@dataclass(frozen=True, slots=True)
class Total:
    """`constant` plus the sum of coefficient times operand."""

    terms: tuple[tuple[int, Operand], ...]
    constant: int = 0


# Every operand is an integer; a Boolean variable counts as 0 or 1. One vector may mix all kinds.
Operand: TypeAlias = "int | Variable | Takes | Same | Mapped | Total"
Vector: TypeAlias = "tuple[Operand, ...]"


@dataclass(frozen=True, slots=True)
class Lex:
    """Each vector is lexicographically at most the next. Vectors of length one make inequalities."""

    vectors: tuple[Vector, ...]  # two or more, equally long; they may share variables
    strict: bool = False


@dataclass(frozen=True, slots=True)
class Precedence:
    """Within each class, a value occurs in the sequence only after the one before it has."""

    sequence: tuple[Variable | Mapped, ...]
    classes: tuple[tuple[int, ...], ...]  # disjoint; values outside them are free


@dataclass(frozen=True, slots=True)
class Multiset:
    """Each vector, once sorted, is lexicographically at most the next, once sorted.

    Sorted with the largest value first, this is the multiset order.
    """

    vectors: tuple[Vector, ...]
    strict: bool = False
    largest_first: bool = True


@dataclass(frozen=True, slots=True)
class Clause:
    """At least one of the `holding` is 1, or one of the `failing` is 0."""

    holding: tuple[Takes, ...]
    failing: tuple[Takes, ...] = ()


Ordering: TypeAlias = "Lex | Precedence | Multiset | Clause"


class Step(NamedTuple):
    """The orderings that one method adds for one symmetry."""

    method: str  # a strategy's name
    reason: str  # one line, in the model's names: "rows of m are interchangeable"
    orderings: tuple[Ordering, ...]


class Block(NamedTuple):
    """A step as flat constraints. Its variables are new, and determined by the model's."""

    comment: str
    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
