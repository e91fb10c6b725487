"""How MiniZinc text refers to a model's variables, and what is kept of a model that was read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from symtool.formats.minizinc.compiler import Instance
from symtool.model import Model, Scalar


@dataclass(frozen=True)
class Naming:
    """Integers as MiniZinc must or may spell them."""

    enum: str = ""  # the enum that they belong to; none for plain integers
    members: Mapping[int, str] = field(default_factory=dict)
    # The names come with the data. Other data may lack them, and must get as far as our assertion.
    by_position: bool = False

    def spell(self, value: int) -> str:
        if self.by_position and value in self.members:
            return f"to_enum({self.enum}, {value})"
        return self.members.get(value) or str(int(value))


@dataclass(frozen=True, eq=False)
class Declared:
    """A declared variable (no axes), or an array of them in row-major order."""

    identifier: str
    axes: tuple[range, ...]
    items: tuple[Scalar, ...]
    indices: tuple[Naming, ...]  # one an axis
    values: Naming = field(default_factory=Naming)
    absent: int | None = None  # of optional variables: the value that an item has in place of `<>`
    boolean: bool = False  # whether those are Booleans
    view: str = ""  # `occurs` or `deopt`: the two halves of optional variables with no value to spare
    index_sets: tuple[str, ...] = ()  # for each axis `Golfer` or `1..n`, if it is declared so simply


@dataclass(frozen=True, eq=False)
class MiniZincSource:
    text: str
    instance: Instance
    arrays: tuple[Declared, ...]
    types: Mapping[str, Any] | None  # as MiniZinc prints them, if reading had to ask
    ignores_breaking: bool  # the model or its data turns `symmetry_breaking_constraint` off
    compiled: Model  # as read from the FlatZinc, on the same variables
