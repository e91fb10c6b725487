"""FlatZinc's items with their annotations and unresolved names; its text and its JSON both spell these."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from symtool.model import Domain

# A model's argument, an Identifier, FloatSet, Access or Compound, or a tuple of these. A str is a string.
Expression: TypeAlias = Any

IDENTIFIER = r"[^\W\d]\w*|'[^'\n]+'"  # as MiniZinc has them: in any script, or in quotes


class Identifier(str):
    """A name in the text, as opposed to a string."""

    __slots__ = ()


class FloatSet(str):
    """A constant set of floats. To a model, in which only opaque calls hold one, it is a string."""

    intervals: tuple[tuple[float, float], ...]

    @staticmethod
    def of(intervals: Iterable[tuple[float, float]]) -> FloatSet:
        ordered = tuple(sorted((float(low), float(high)) for low, high in intervals))
        made = FloatSet(" union ".join(f"{low}..{high}" for low, high in ordered))
        made.intervals = ordered
        return made

    @property
    def bounds(self) -> tuple[float, float]:
        return (self.intervals[0][0], max(high for _, high in self.intervals)) if self else (1.0, 0.0)


class Access(NamedTuple):
    array: Identifier
    place: int  # from 1


class Compound(NamedTuple):
    """An annotation with arguments."""

    name: str
    args: tuple[Expression, ...]


class Type(NamedTuple):
    kind: str  # a variable's kind, or "string"
    variable: bool
    domain: Domain | FloatSet | None = None
    length: int | None = None  # of an array


# An item's `offset` is where it starts in the text that it was read from.
class PredicateItem(NamedTuple):
    name: str
    offset: int = 0


class DeclarationItem(NamedTuple):
    name: str
    type: Type
    annotations: tuple[Expression, ...] = ()
    value: Expression = None
    offset: int = 0


class ConstraintItem(NamedTuple):
    name: str
    args: tuple[Expression, ...]
    annotations: tuple[Expression, ...] = ()
    offset: int = 0


class SolveItem(NamedTuple):
    method: str
    objective: Expression = None
    annotations: tuple[Expression, ...] = ()
    offset: int = 0


Item: TypeAlias = PredicateItem | DeclarationItem | ConstraintItem | SolveItem

OUTPUT = Identifier("output_var")
INTRODUCED = Identifier("var_is_introduced")
DEFINED = Identifier("is_defined_var")


@dataclass(eq=False, repr=False)
class Source:
    """A file that a model was read from."""

    text: str
    names: Collection[str]  # at least all that it declares

    def items(self) -> Iterator[Item]:
        """Its items again, for conversion; the model has dropped most annotations."""
        raise NotImplementedError


def arguments_of(annotations: Iterable[Expression], name: str) -> tuple[Expression, ...] | None:
    """The arguments of the first annotation that calls `name`."""
    return next((call.args for call in annotations if type(call) is Compound and call.name == name), None)


def restrictions(value: Expression, kind: str, domain: Domain | FloatSet) -> Iterator[ConstraintItem]:
    """A declared domain, said as constraints."""
    if isinstance(domain, Domain):
        yield ConstraintItem("set_subset" if kind == "set" else "set_in", (value, domain))
    elif len(domain.intervals) > 1:
        yield ConstraintItem("float_dom", (value, tuple(end for pair in domain.intervals for end in pair)))
    else:
        low, high = domain.bounds
        if low > float("-inf"):
            yield ConstraintItem("float_le", (low, value))
        if high < float("inf"):
            yield ConstraintItem("float_le", (value, high))
