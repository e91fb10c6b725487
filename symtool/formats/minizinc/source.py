"""How MiniZinc text refers to a model's variables, and what is kept of a model that was read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from symtool.formats.minizinc.outline import Outline
from symtool.formats.options import ReadOptions
from symtool.model import Model, Scalar


@dataclass(frozen=True)
class Naming:
    """Integers as MiniZinc must or may spell them."""

    enum: str = ""  # the enum that they belong to; none for plain integers
    members: Mapping[int, str] = field(default_factory=dict)

    def spell(self, value: int) -> str:
        return self.members.get(value) or str(int(value))


@dataclass(frozen=True, eq=False)
class Array:
    """A declared variable (no axes), or an array of them in row-major order."""

    identifier: str
    axes: tuple[range, ...]
    items: tuple[Scalar, ...]
    indices: tuple[Naming, ...]  # one an axis
    values: Naming = field(default_factory=Naming)
    view: str = ""  # a function that gives the items from optional variables: `occurs` or `deopt`


@dataclass(frozen=True, eq=False)
class MiniZincSource:
    text: str
    outline: Outline
    arrays: tuple[Array, ...]
    options: ReadOptions
    ignores_breaking: bool  # the model or its data turns `symmetry_breaking_constraint` off
    compiled: Model  # as read from the FlatZinc, on the same variables
