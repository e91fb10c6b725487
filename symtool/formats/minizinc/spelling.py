"""Variables and the operands of orderings as MiniZinc expressions that rely on little of the language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

from symtool.errors import InputError
from symtool.formats.minizinc.source import Declared, Naming
from symtool.model import Domain, Mapped, Operand, Same, Takes, Total, Variable


class Dialect(NamedTuple):
    counter: str  # a loop's variable; it hides no name, nor does one that starts with it and `_`
    has_enum2int: bool = False  # newer versions of MiniZinc warn of an enum that is used as an integer
    drops_implications: bool = False  # older ones can lose part of a lex constraint on Booleans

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
    """If `is_plain`, it does without `default` and without comparisons of enums."""

    def __init__(self, arrays: Sequence[Declared], dialect: Dialect, is_plain: bool = False) -> None:
        self.arrays, self.dialect, self.is_plain = arrays, dialect, is_plain
        self._places: dict[Variable, tuple[Declared, tuple[int, ...]]] = {}
        for array in arrays:
            for index, item in zip(product(*array.axes), array.items):
                if type(item) is Variable:
                    self._places.setdefault(item, (array, index))

    def _place(self, variable: Variable) -> tuple[Declared, tuple[int, ...]]:
        if variable not in self._places:
            raise InputError(f"the MiniZinc model has no name for {variable.name}", hint="use --to fzn")
        return self._places[variable]

    def item(self, array: Declared, index: Sequence[int]) -> str:
        text = array.identifier + (listed(map(Naming.spell, array.indices, index)) if index else "")
        return f"{array.view}({text})" if array.view else text

    def variable(self, variable: Variable) -> str:
        """In its own type; an optional one as an integer."""
        array, index = self._place(variable)
        return self.filled(array, self.item(array, index))

    def filled(self, array: Declared, item: str) -> str:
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

    def truth(self, operand: Any, holds: bool = True) -> str:
        """A Boolean operand, 0 or 1, or its negation; not bracketed."""
        if isinstance(operand, int):
            return "true" if bool(operand) == holds else "false"
        if isinstance(operand, Variable):
            return ("" if holds else "not ") + self.variable(operand)
        relation = "=" if holds else "!="
        if isinstance(operand, Same):
            pair = (operand.first, operand.second)
            return f" {relation} ".join(map(self.integer, pair))
        x, value = operand.variable, operand.value
        if x.kind == "bool":
            return self.truth(x, holds == bool(value)) if value in (0, 1) else self.truth(0, holds)
        if x.kind == "set":
            member = f"{self.naming(x).spell(value)} in {self.variable(x)}"
            return member if holds else f"not ({member})"
        array, index = self._place(x)
        if value == array.absent:
            return f"{'absent' if holds else 'occurs'}({self.item(array, index)})"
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
        return weighted_sum(
            [(1, x), *((image - v, self.integer(Takes(variable, v))) for v, image in moved.items())]
        )

    def vector(self, operands: Sequence[Operand], boolean: bool = False) -> str:
        """A list of Booleans or of integers; or the name of the array that it is."""
        first = operands[0] if operands and not self.is_plain else None
        if isinstance(first, Variable) and is_boolean(first) == boolean:
            array = self._place(first)[0]
            if array.axes and array.items == tuple(operands):
                return array.identifier if len(array.axes) == 1 else f"array1d({array.identifier})"
        return listed(map(self.truth if boolean else self.integer, operands))
