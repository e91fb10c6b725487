"""Variables, slices and the operands of orderings as MiniZinc expressions.

An index is written as a mark, `\\0AXIS:VALUE\\0`, so that `loops` can see that lines differ only in
their indices. `Speller.plain` spells the marks out.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import groupby, product
from typing import Any, NamedTuple

from symtool.errors import InputError
from symtool.formats.minizinc.source import Declared, Naming
from symtool.model import Domain, Mapped, Operand, Same, Takes, Total, Variable

MARK = "\0"
_LONGEST_TABLE = 64


class Style(IntEnum):
    """Each spelling relies on less of the language than the one before."""

    IDIOMATIC = 0  # loops, slices and tables
    PLAIN = 1  # lists of integers, item by item
    PRIMITIVE = 2  # and the solver's predicates in place of the globals, whose names the model may have taken


class Dialect(NamedTuple):
    counter: str  # a loop's variable; it hides no name, nor does one that starts with it and `_`
    has_enum2int: bool = False  # newer versions of MiniZinc warn of an enum that is used as an integer

    def integer(self, member: str, alone: bool = True) -> str:
        """A member of an enum as an integer. Unless it stands `alone`, arithmetic will make it one."""
        return f"enum2int({member})" if self.has_enum2int else f"({member} + 0)" if alone else member


def string_literal(text: str) -> str:
    return '"' + text.translate({92: "\\\\", 34: '\\"', 10: "\\n", 9: "\\t"}) + '"'


def set_literal(values: Domain) -> str:
    if len(values.intervals) != 1 and values.size <= 4 * len(values.intervals):
        return "{" + ", ".join(map(str, values)) + "}"
    ranges = " union ".join(f"{low}..{high}" for low, high in values.intervals)
    return ranges if len(values.intervals) == 1 else f"({ranges})"


def listed(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def weighted_sum(terms: Iterable[tuple[int, str]], constant: int = 0) -> str:
    parts = [(w, text if abs(w) == 1 else f"{abs(w)} * {text}") for w, text in terms if w]
    if constant or not parts:
        parts.insert(0 if parts and parts[0][0] < 0 else len(parts), (constant, str(abs(constant))))
    text = " ".join(f"{'-' if sign < 0 else '+'} {part}" for sign, part in parts)
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def is_boolean(operand: Operand) -> bool:
    return isinstance(operand, Takes | Same) or (isinstance(operand, Variable) and operand.kind == "bool")


class Speller:
    def __init__(self, arrays: Sequence[Declared], dialect: Dialect, style: Style = Style.IDIOMATIC) -> None:
        self.arrays, self.dialect, self.style = arrays, dialect, style
        self.is_plain = style >= Style.PLAIN
        self.namings: list[Naming] = [Naming()]  # a mark's AXIS is a place here
        self._places: dict[Variable, tuple[Declared, tuple[int, ...]]] = {}
        self._axis_numbers: dict[Declared, list[int]] = {}
        for array in arrays:
            self.namings += [naming for naming in array.indices if naming not in self.namings]
            self._axis_numbers[array] = [self.namings.index(naming) for naming in array.indices]
            for index, item in zip(product(*array.axes), array.items):
                if type(item) is Variable:
                    self._places.setdefault(item, (array, index))

    def plain(self, text: str) -> str:
        pieces = text.split(MARK)
        for place in range(1, len(pieces), 2):
            axis, value = pieces[place].split(":")
            pieces[place] = self.namings[int(axis)].spell(int(value))
        return "".join(pieces)

    def _place(self, variable: Variable) -> tuple[Declared, tuple[int, ...]]:
        if variable not in self._places:
            raise InputError(f"the MiniZinc model has no name for {variable.name}", hint="use --to fzn")
        return self._places[variable]

    def _mark(self, array: Declared, axis: int, value: int) -> str:
        return f"{MARK}{self._axis_numbers[array][axis]}:{value}{MARK}"

    def item(self, array: Declared, index: Sequence[int]) -> str:
        text = array.identifier + (
            listed(self._mark(array, *pair) for pair in enumerate(index)) if index else ""
        )
        return f"{array.view}({text})" if array.view else text

    def variable(self, variable: Variable) -> str:
        """In its own type; an optional one as an integer."""
        array, index = self._place(variable)
        return self._filled(array, self.item(array, index))

    def _filled(self, array: Declared, item: str) -> str:
        if array.absent is None:
            return item
        present = f"deopt({item})" if self.is_plain else item
        if array.boolean:
            present = f"bool2int({present})"
        elif array.values.enum:
            present = self.dialect.integer(present, alone=self.is_plain)
        if self.is_plain:
            return f"(if occurs({item}) then {present} else {array.absent} endif)"
        return f"({present} default {array.absent})"

    def naming(self, operand: Operand) -> Naming:
        """How the values of `variable(operand)` are spelt."""
        array = self._place(operand)[0] if isinstance(operand, Variable) else None
        return array.values if array and array.absent is None else Naming()

    def share_a_type(self, operands: Iterable[Operand]) -> bool:
        """Whether they can share a list uncoerced, with constants spelt as members of their enum."""
        enums = {self.naming(operand).enum for operand in operands if not isinstance(operand, int)}
        return enums <= {""} or (len(enums) == 1 and not self.is_plain)

    def truth(self, operand: Any, holds: bool = True) -> str:
        """A Boolean operand, 0 or 1, or its negation; not bracketed."""
        if isinstance(operand, int):
            return "true" if bool(operand) == holds else "false"
        if isinstance(operand, Variable):
            return ("" if holds else "not ") + self.variable(operand)
        relation = "=" if holds else "!="
        if isinstance(operand, Same):
            pair = (operand.first, operand.second)
            alike = operand.first.kind == operand.second.kind and self.share_a_type(pair)
            return f" {relation} ".join(map(self.variable if alike else self.integer, pair))
        x, value = operand.variable, operand.value
        if x.kind == "bool":
            return self.truth(x, holds == bool(value)) if value in (0, 1) else self.truth(0, holds)
        if x.kind == "set":
            member = f"{self.naming(x).spell(value)} in {self.variable(x)}"
            return member if holds else f"not ({member})"
        array, index = self._place(x)
        if value == array.absent:
            return f"{'absent' if holds else 'occurs'}({self.item(array, index)})"
        if array.absent is not None and holds and not array.boolean and not self.is_plain:
            return f"{self.item(array, index)} = {array.values.spell(value)}"
        return f"{self.variable(x)} {relation} {self.naming(x).spell(value)}"

    def integer(self, operand: Operand, bracketed: bool = False) -> str:
        """With `bracketed`, the text is for use as a factor in a product, and only there."""
        if is_boolean(operand):
            return f"bool2int({self.truth(operand)})"
        if isinstance(operand, Variable):
            text = self.variable(operand)
            return self.dialect.integer(text, alone=not bracketed) if self.naming(operand).enum else text
        if isinstance(operand, Mapped):
            text = self._mapped(operand)
        elif isinstance(operand, Total):
            text = weighted_sum(
                ((w, self.integer(term, True)) for w, term in operand.terms), operand.constant
            )
        else:
            assert isinstance(operand, int)
            text = str(int(operand))
        return f"({text})" if bracketed and not text.isdigit() else text

    def _mapped(self, operand: Mapped) -> str:
        variable, table = operand.variable, dict(operand.table)
        x, domain = self.integer(variable), variable.domain
        moved = {v: image for v, image in table.items() if v != image and (domain is None or v in domain)}
        if self.is_plain:
            domain = None  # the short forms below are wrong or undefined outside the domain
        if domain and moved and domain.size <= len(moved) + 1:
            for sign in (1, -1):
                if len(offsets := {table.get(v, v) - sign * v for v in domain}) == 1:
                    return weighted_sum([(sign, x)], offsets.pop())
        if domain and moved and domain.high - domain.low < max(_LONGEST_TABLE, 2 * len(moved)):
            images = listed(str(table.get(v, v)) for v in range(domain.low, domain.high + 1))
            return f"{images}[{weighted_sum([(1, x)], 1 - domain.low)}]"
        return weighted_sum(
            [(1, x), *((image - v, self.integer(Takes(variable, v))) for v, image in moved.items())]
        )

    def vector(self, operands: Sequence[Operand], boolean: bool = False, enum: Naming | None = None) -> str:
        """Slices where a run of the operands is one, and list literals between.

        Its elements are Booleans, members of an enum that all the operands belong to, or else integers.
        """

        def owner(operand: Operand) -> Declared | None:
            if self.is_plain or not isinstance(operand, Variable) or is_boolean(operand) != boolean:
                return None
            return self._place(operand)[0] if enum or not self.naming(operand).enum else None

        def element(operand: Operand) -> str:
            if enum and isinstance(operand, Variable | int):
                return enum.spell(operand) if isinstance(operand, int) else self.variable(operand)
            return self.truth(operand) if boolean else self.integer(operand)

        # A constant in the middle of a row would end a run, so the whole is tried first.
        if operands and owner(operands[0]) and (whole := self._slice(operands)):
            return whole
        parts: list[str] = []
        loose: list[str] = []
        for array, grouped in groupby(operands, owner):
            run = list(grouped)
            if array and (sliced := self._slice(run)):
                parts += [listed(loose), sliced] if loose else [sliced]
                loose = []
            else:
                loose += map(element, run)
        return " ++ ".join([*parts, listed(loose)] if loose or not parts else parts)

    def enum_of(self, operands: Sequence[Operand]) -> Naming | None:
        """The one enum that all of these belong to, if they are to be spelt as its members."""
        naming = next((self.naming(x) for x in operands if not isinstance(x, int)), Naming())
        fit = naming.enum and all(x in naming.members for x in operands if isinstance(x, int))
        return naming if fit and self.share_a_type(operands) else None

    def _slice(self, run: Sequence[Operand]) -> str | None:
        box = self._box(run)
        if box and isinstance(run[0], Variable) and (array := self._place(run[0])[0]).absent is not None:
            x = f"{self.dialect.counter}_value"
            return f"[{self._filled(array, x)[1:-1]} | {x} in {box}]"
        return box

    def _box(self, run: Sequence[Operand]) -> str | None:
        """The run as a box of one array, forwards or backwards."""
        first, last = run[0], run[-1]
        if len(run) < 2 or not isinstance(first, Variable) or not isinstance(last, Variable):
            return None
        (array, start), (other, end) = self._place(first), self._place(last)
        if array is not other or array.view:
            return None
        if start > end:
            forwards = self._box(run[::-1])
            if forwards and not forwards.startswith("array1d(") and any(n.enum for n in array.indices):
                forwards = f"array1d({forwards})"  # MiniZinc 2.6 cannot reverse an array that an enum indexes
            return forwards and f"reverse({forwards})"
        box = [range(low, high + 1) for low, high in zip(start, end)]
        if math.prod(map(len, box)) != len(run):
            return None
        for index, operand in zip(product(*box), run):
            offset = 0
            for value, axis in zip(index, array.axes):
                offset = offset * len(axis) + value - axis.start
            if array.items[offset] != operand:
                return None
        if tuple(box) == array.axes:
            return array.identifier if len(box) == 1 else f"array1d({array.identifier})"
        spans = (self._span(array, axis, span) for axis, span in enumerate(box))
        text = array.identifier + listed(spans)
        return text if sum(len(span) > 1 for span in box) == 1 else f"array1d({text})"

    def _span(self, array: Declared, axis: int, span: range) -> str:
        if len(span) == 1:
            return self._mark(array, axis, span[0])
        naming = array.indices[axis]
        return ".." if span == array.axes[axis] else f"{naming.spell(span[0])}..{naming.spell(span[-1])}"
