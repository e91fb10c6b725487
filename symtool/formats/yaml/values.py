"""What an expression evaluates to: constants, arrays, and terms and formulas over variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from symtool.model import Domain, Variable

LARGEST = 2**63 - 1


class ExpressionError(Exception):
    """A fault found where the place is not known. The evaluator adds it."""

    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.message, self.hint = message, hint


@dataclass(frozen=True, slots=True)
class Name:
    """A named value. No two names of a model share a number."""

    text: str
    number: int

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, slots=True, eq=False)
class Linear:
    """A constant plus multiples of integer and Boolean variables. No coefficient is 0."""

    terms: Mapping[Variable, int]
    constant: int = 0
    named: bool = False  # its values stand for names

    def bounds(self) -> tuple[int, int]:
        low = high = self.constant
        for variable, coefficient in self.terms.items():
            if domain := variable.domain:  # with an empty one there is no solution, and any bound is safe
                ends = coefficient * domain.low, coefficient * domain.high
                low, high = low + min(ends), high + max(ends)
        return low, high


@dataclass(frozen=True, slots=True)
class Set:
    content: Variable | Domain
    named: bool = False

    @property
    def possible(self) -> Domain:
        return self.content if isinstance(self.content, Domain) else self.content.domain or Domain(())


@dataclass(frozen=True, slots=True)
class Flag:
    """A Boolean variable, or its negation."""

    variable: Variable
    positive: bool = True


@dataclass(frozen=True, slots=True)
class Atom:
    """A call of a predicate, or its negation. Its use decides whether it is posted or reified."""

    name: str
    args: tuple[Any, ...]
    positive: bool = True


@dataclass(frozen=True, slots=True)
class Junction:
    """All, or any, of two or more parts, none of which is a junction of the same sort."""

    conjunctive: bool
    parts: tuple[Flag | Atom | Junction, ...]


Formula: TypeAlias = "bool | Flag | Atom | Junction"
Key: TypeAlias = "int | Name"
Keys: TypeAlias = "range | Mapping[Key, int]"  # consecutive numbers, or each key with its position


@dataclass(frozen=True, slots=True, eq=False)
class Array:
    """One axis of values; a matrix is an array of arrays. A range stays a `range`, whatever its length."""

    items: Sequence[Any]
    keys: Keys
    size: int = field(init=False)  # with every nested array counted out

    def __post_init__(self) -> None:
        size = len(self.items)
        if not isinstance(self.items, range):
            size += sum(item.size for item in self.items if type(item) is Array)
        object.__setattr__(self, "size", size)

    @staticmethod
    def of(items: Iterable[Any]) -> Array:
        kept = items if isinstance(items, range) else tuple(items)
        return Array(kept, range(len(kept)))

    def position(self, key: Key) -> int | None:
        if isinstance(self.keys, range):
            return key - self.keys.start if isinstance(key, int) and int(key) in self.keys else None
        return self.keys.get(key)

    def leaves(self) -> Iterator[Any]:
        for item in self.items:
            if type(item) is Array:
                yield from item.leaves()
            else:
                yield item


Value: TypeAlias = "int | Name | Linear | Set | Formula | Array"


def is_formula(value: Value) -> bool:
    return isinstance(value, bool | Flag | Atom | Junction)


def is_named(value: Value) -> bool:
    return isinstance(value, Name) or (isinstance(value, Linear | Set) and value.named)


def is_constant_name(value: Value) -> bool:
    """Whether it is a name, or a constant set of them, or a list that holds either."""
    if isinstance(value, Array):
        return not isinstance(value.items, range) and any(map(is_constant_name, value.items))
    return isinstance(value, Name) or (
        isinstance(value, Set) and value.named and isinstance(value.content, Domain)
    )


def describe(value: Value) -> str:
    if is_formula(value):
        return "a condition"
    if isinstance(value, int):
        return f"the number {value}"
    if isinstance(value, Name):
        return f"the name {value}"
    if isinstance(value, Linear):
        return "a variable name" if value.named else "a variable number"
    return "a set" if isinstance(value, Set) else "a list"


def expected(wanted: str, value: Value, hint: str | None = None) -> ExpressionError:
    return ExpressionError(f"expected {wanted}, found {describe(value)}", hint)


def constant(value: Value) -> int:
    if not isinstance(value, int):
        raise expected("a constant number", value)
    return int(value)


def key_of(value: Value) -> Key:
    if not isinstance(value, int | Name):
        raise expected("a constant number or name", value)
    return value


def number_of(value: Value) -> int:
    """A constant's number, as solvers see it."""
    key = key_of(value)
    return key.number if isinstance(key, Name) else int(key)


def array_of(value: Value) -> Array:
    if not isinstance(value, Array):
        raise expected("a list", value)
    return value


def keys_of(items: Sequence[Value]) -> Keys:
    if isinstance(items, range) and items.step == 1:
        return items
    positions: dict[Key, int] = {}
    for position, item in enumerate(items):
        if positions.setdefault(key_of(item), position) != position:
            raise ExpressionError(f"the index {item} is listed twice")
    named_alike(items)
    if items and isinstance(first := items[0], int):
        consecutive = range(first, first + len(items))
        if list(positions) == list(consecutive):
            return consecutive
    return positions


def named_alike(values: Iterable[Value]) -> bool:
    """Whether the values are names. They must all be, or none."""
    sorts = {is_named(value) for value in values if not isinstance(value, Set) or value.possible}
    if len(sorts) > 1:
        hint = "use a name where a name is due; a word that is also a parameter is a name only in quotes"
        raise ExpressionError("names and numbers are mixed here", hint)
    return True in sorts


def fitting(*numbers: int) -> None:
    """Refuse numbers that no solver could read."""
    if numbers and (max(numbers) > LARGEST or min(numbers) < -LARGEST - 1):
        raise ExpressionError("a number here does not fit in 64 bits", "use smaller numbers or domains")
