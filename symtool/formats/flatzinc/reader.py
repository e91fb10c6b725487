"""FlatZinc text to a model.

Nearly every line that a compiler writes is one simple item. A few splits and look-ups read such a
declaration, and `columns` the constraints. A line that is anything else, or wrong, goes to the parser.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import prod
from typing import Any, cast

from symtool.constraints import sorts_of
from symtool.errors import InputError
from symtool.formats.flatzinc import FLATZINC
from symtool.formats.flatzinc.annotations import HARMLESS
from symtool.formats.flatzinc.assembler import ALLOWED_SORTS, Assembler
from symtool.formats.flatzinc.items import ConstraintItem, Item, PredicateItem, SolveItem, Source
from symtool.formats.flatzinc.parser import Parser
from symtool.formats.format import DEFAULT_OPTIONS, ReadOptions
from symtool.limits import Limits
from symtool.model import BOOLEAN, Constraint, Domain, Model, Output, Pairs, Variable, VariableKind

_INTEGER = r"-?[0-9]{1,30}"
_RANGE = rf"{_INTEGER}\.\.{_INTEGER}"
_WORD = r"(?!(?:true|false|infinity)\b)[A-Za-z_][A-Za-z0-9_]*"
_LITERAL = re.compile(
    rf"({_INTEGER})(?:\.\.({_INTEGER}))?|\{{({_INTEGER}(?:\n{_INTEGER})*|)\}}|({_INTEGER}\.[0-9]{{1,30}})"
)
_VARIABLE_TAIL = re.compile(rf" *{_WORD}(?: *:: *{_WORD})* *")
_ARRAY_HEAD = re.compile(
    rf"array \[1\.\.([0-9]{{1,9}})\] of (var )?(int|bool|float|set(?= of))(?:(?<=set) of int)?: ({_WORD})"
    r" *(?::: *var_is_introduced *)?"
    rf"(?::: *output_array\(\[({_RANGE}(?:,{_RANGE})*)\]\) *)?"
)
_PIECE = 100_000  # characters
_BRACES = re.compile(r"\{[^{}]*\}")
_BLANK_TO_LINE_END = re.compile(r"[ \t]*(?:%.*)?(?:\n|\Z)")


@dataclass(eq=False, repr=False)
class TextSource(Source):
    """With the places where a writer may add to the text."""

    predicates: frozenset[str]
    places: tuple[int, int, int]  # for predicates, variables and constraints; each is the offset of an item
    values: Mapping[str, Any]  # what each name stands for

    def items(self, offset: int = 0) -> Iterator[Item]:
        size = len(self.text)  # the text has passed the user's limits already
        parser = Parser(self.text, "", Limits(nesting=size, array_size=size))
        parser.offset = offset
        return iter(parser)


def parse(text: str, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Model:
    return _Reader(text, name, options.limits).model()


class _Operands(dict[str, Any]):
    """Names, and each simple literal that has been looked up, so that all operands cost one look-up."""

    def __init__(self) -> None:
        super().__init__(true=True, false=False, infinity=float("inf"))

    def __missing__(self, text: str) -> Any:
        match = _LITERAL.fullmatch(text)
        if not match:
            raise KeyError(text)
        low, high, listed, real = match.groups()
        if low:
            self[text] = Domain.range(int(low), int(high)) if high else int(low)
        else:
            self[text] = float(real) if real else Domain.of(map(int, listed.split()))
        return self[text]


def _sets_unsplit(text: str) -> str:
    """Commas within braces become newlines, which no line holds, so that a set survives a split."""
    return _BRACES.sub(lambda braces: braces[0].replace(",", "\n"), text)


def _lines(text: str) -> Iterator[str]:
    """As `split`, a piece at a time: all the lines at once would take more memory than the text."""
    start = 0
    while (end := text.find("\n", start + _PIECE)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def _harmless_words(annotations: str) -> list[str]:
    words = annotations.replace("::", " ").split()
    if not HARMLESS.issuperset(words):
        raise KeyError(annotations)
    return words


class _Reader:
    """Each `_quick` method reads a line whole, or changes nothing and raises KeyError."""

    def __init__(self, text: str, path: str, limits: Limits) -> None:
        self._text, self._path, self._limits = text, path, limits
        self._parser = Parser(text, path, limits)
        self._builder = Assembler(text, path, limits, _Operands)
        self._scalars, self._values = self._builder.scalars, self._builder.values
        self._predicates: set[str] = set()
        self._first_declaration = self._first_constraint = self._solve = -1
        self._parsed = 0  # the offset at which the parser last stopped
        self._longest = 2 * limits.array_size if limits.nesting > 2 else 0  # a shorter line passes both
        # Caches: lines have few distinct beginnings and ends.
        self._types: dict[str, tuple[VariableKind, Domain | None]] = {}
        self._marks: dict[str, tuple[bool, bool]] = {}

    def model(self) -> Model:
        offset, line = self._read_declarations()
        calls, pairs = self._read_constraints(offset, line) if self._solve < 0 else ([], None)
        while self._parsed < len(self._text) and self._solve >= 0:
            self._parse_from(self._parsed, 0)  # only comments may follow
        if self._solve < 0:
            hint = "was the file cut short? If it is MiniZinc and not FlatZinc, give --from mzn"
            end = len(self._text.rstrip())
            raise InputError.at(self._text, end, "there is no solve item", path=self._path, hint=hint)
        places = (self._first_declaration, self._first_constraint, self._solve)
        source = TextSource(
            self._text, self._values.keys(), frozenset(self._predicates), places, self._values
        )
        return self._builder.model(FLATZINC, source, calls, pairs)

    def _read_declarations(self) -> tuple[int, int]:
        """Up to and with the first constraint. Gives the offset and the number of the next line."""
        end = 0
        for number, line in enumerate(_lines(self._text), 1):
            start, end = end, end + len(line) + 1
            if start < self._parsed or not line or line[0] == "%":
                continue
            if self._first_declaration >= 0 and len(line) < self._longest:
                try:
                    (self._quick_variable if line[0] == "v" else self._quick_array)(line)
                    continue
                except KeyError:
                    pass
            self._parse_from(start, number)
            if self._first_constraint >= 0:
                return self._parsed, number + self._text.count("\n", start, self._parsed)
        return len(self._text), 0

    def _read_constraints(self, offset: int, line: int) -> tuple[list[Constraint], Pairs | None]:
        """Up to and with the solve item. Gives those that the parser did not read."""
        from symtool.formats.flatzinc.columns import Columns

        text, columns = self._text, Columns(self._values, self._longest)
        while offset < len(text) and self._solve < 0:
            end = text.find("\n", offset + _PIECE) + 1 or len(text)
            piece = text[offset:end].removesuffix("\n") + "\n"
            for number, start, stop in columns.take(piece, line):
                if offset + start < self._parsed or start == stop or piece[start] == "%":
                    continue
                self._parse_from(offset + start, number)
                read = len(text) if self._solve >= 0 else self._parsed - 1
                if further := text.count("\n", offset + start, read):
                    columns.withdraw(range(number, number + further + 1))
                if self._solve >= 0:
                    break
            offset, line = end, line + piece.count("\n")
        return columns.calls()

    def _parse_from(self, offset: int, line: int) -> None:
        """Parse items until one ends its line."""
        self._parser.offset, self._parsed = offset, len(self._text)
        for item in self._parser:
            line += self._text.count("\n", offset, item.offset)
            offset = item.offset
            self._add(item, line)
            blank = _BLANK_TO_LINE_END.match(self._text, self._parser.offset)
            if blank:
                self._parsed = blank.end()
                return

    def _add(self, item: Item, line: int) -> None:
        if self._solve >= 0:
            raise InputError.at(self._text, item.offset, "nothing may follow the solve item", path=self._path)
        if isinstance(item, PredicateItem):
            self._predicates.add(item.name)
            return
        if self._first_declaration < 0:
            self._first_declaration = item.offset
        if self._first_constraint < 0 and isinstance(item, ConstraintItem | SolveItem):
            self._first_constraint = item.offset
        if isinstance(item, SolveItem):
            self._solve = item.offset
        self._builder.add(item, line)

    def _quick_variable(self, line: str) -> None:
        head, _, rest = line.partition(": ")
        name, colons, tail = rest[:-1].partition("::")
        name = name.rstrip(" ")
        kind, domain = self._types.get(head) or self._type(head)
        introduced, output = (self._marks.get(tail) or self._marked(tail)) if colons else (False, False)
        if line[-1] != ";" or not (name.isidentifier() and name.isascii()) or name in self._values:
            raise KeyError(line)
        variable = self._scalars[name] = self._values[name] = Variable(name, kind, domain, introduced)
        self._builder.variables.append(variable)
        if output:
            self._builder.outputs.append(Output(name, (), (variable,)))

    def _type(self, head: str) -> tuple[VariableKind, Domain | None]:
        if head in ("var bool", "var int", "var float"):
            self._types[head] = cast(VariableKind, head[4:]), BOOLEAN if head == "var bool" else None
            return self._types[head]
        is_set = head.startswith("var set of ")
        literal = head.removeprefix("var set of " if is_set else "var ")
        domain = None if literal.isidentifier() else self._scalars[_sets_unsplit(literal)]
        if type(domain) is not Domain or not head.startswith("var ") or literal[0] == "'":
            raise KeyError(head)
        self._types[head] = "set" if is_set else "int", domain
        return self._types[head]

    def _marked(self, tail: str) -> tuple[bool, bool]:
        if not _VARIABLE_TAIL.fullmatch(tail):
            raise KeyError(tail)
        words = _harmless_words(tail)
        self._marks[tail] = "var_is_introduced" in words, "output_var" in words
        return self._marks[tail]

    def _quick_array(self, line: str) -> None:
        head, _, body = line.partition(" = [")
        match = _ARRAY_HEAD.fullmatch(head)
        if not match or not body.endswith("];"):
            raise KeyError(line)
        length, variable, kind, name, ranges = match.groups()
        body = body[:-2].replace(", ", ",")
        elements = tuple(
            map(self._scalars.__getitem__, (_sets_unsplit(body) if "{" in body else body).split(","))
        )
        sorts = sorts_of(elements)
        fits = (
            len(elements) == int(length) and sorts <= ALLOWED_SORTS[kind] and (variable or kind not in sorts)
        )
        index_sets = [self._scalars[text] for text in ranges.split(",")] if ranges else []
        if not fits or name in self._values or (ranges and prod(s.size for s in index_sets) != len(elements)):
            raise KeyError(line)
        self._values[name] = elements
        if ranges:
            axes = tuple(range(s.low, s.high + 1) for s in index_sets)
            self._builder.outputs.append(Output(name, axes, elements))
