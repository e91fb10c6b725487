"""Variables, slices and the operands of orderings as MiniZinc expressions.

An index is written as a mark, `\\0AXIS:VALUE\\0`, so that `loops` can see that lines differ only in
their indices. `Speller.plain` spells the marks out.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import groupby, product
from typing import Any

from symtool.errors import InputError
from symtool.formats.minizinc.source import Array, Naming
from symtool.model import Domain, Variable
from symtool.model.orderings import Mapped, Operand, Same, Takes, Total

MARK = "\0"
_LONGEST_TABLE = 64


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
    def __init__(self, arrays: Sequence[Array]) -> None:
        self.arrays = arrays
        self.namings: list[Naming] = [Naming()]  # a mark's AXIS is a place here
        self._places: dict[Variable, tuple[Array, tuple[int, ...]]] = {}
        self._axis_numbers: dict[Array, list[int]] = {}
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

    def _place(self, variable: Variable) -> tuple[Array, tuple[int, ...]]:
        if variable not in self._places:
            raise InputError(f"the MiniZinc model has no name for {variable.name}", hint="use --to fzn")
        return self._places[variable]

    def _mark(self, array: Array, axis: int, value: int) -> str:
        return f"{MARK}{self._axis_numbers[array][axis]}:{value}{MARK}"

    def item(self, array: Array, index: Sequence[int]) -> str:
        text = array.identifier + (
            listed(self._mark(array, *pair) for pair in enumerate(index)) if index else ""
        )
        return f"{array.view}({text})" if array.view else text

    def variable(self, variable: Variable) -> str:
        return self.item(*self._place(variable))

    def naming(self, operand: Operand) -> Naming:
        return self._place(operand)[0].values if isinstance(operand, Variable) else Naming()

    def truth(self, operand: Any, holds: bool = True) -> str:
        """A Boolean operand, 0 or 1, or its negation; loosely bound."""
        if isinstance(operand, int):
            return "true" if bool(operand) == holds else "false"
        if isinstance(operand, Variable):
            return ("" if holds else "not ") + self.variable(operand)
        relation = "=" if holds else "!="
        if isinstance(operand, Same):
            alike = operand.first.kind == operand.second.kind
            return f" {relation} ".join(
                map(self.variable if alike else self.integer, (operand.first, operand.second))
            )
        x, value = operand.variable, operand.value
        if x.kind == "bool":
            return self.truth(x, holds == bool(value)) if value in (0, 1) else self.truth(0, holds)
        if x.kind == "set":
            member = f"{self.naming(x).spell(value)} in {self.variable(x)}"
            return member if holds else f"not ({member})"
        return f"{self.variable(x)} {relation} {self.naming(x).spell(value)}"

    def integer(self, operand: Operand, bracketed: bool = False) -> str:
        """With `bracketed`, fit to be a factor."""
        if is_boolean(operand):
            return f"bool2int({self.truth(operand)})"
        if isinstance(operand, Variable):
            return self.variable(operand)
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

    def vector(self, operands: Sequence[Operand], boolean: bool = False) -> str:
        """Slices where a run of the operands is one, and list literals between."""

        def owner(operand: Operand) -> Array | None:
            fits = isinstance(operand, Variable) and is_boolean(operand) == boolean
            return self._place(operand)[0] if fits and isinstance(operand, Variable) else None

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
                loose += (self.truth(operand) if boolean else self.integer(operand) for operand in run)
        return " ++ ".join([*parts, listed(loose)] if loose or not parts else parts)

    def _slice(self, run: Sequence[Operand]) -> str | None:
        """The run as a box of one array, forwards or backwards."""
        first, last = run[0], run[-1]
        if len(run) < 2 or not isinstance(first, Variable) or not isinstance(last, Variable):
            return None
        (array, start), (other, end) = self._place(first), self._place(last)
        if array is not other or array.view:
            return None
        if start > end:
            forwards = self._slice(run[::-1])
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

    def _span(self, array: Array, axis: int, span: range) -> str:
        if len(span) == 1:
            return self._mark(array, axis, span[0])
        naming = array.indices[axis]
        return ".." if span == array.axes[axis] else f"{naming.spell(span[0])}..{naming.spell(span[-1])}"
