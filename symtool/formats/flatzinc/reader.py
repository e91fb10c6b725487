"""FlatZinc text to a model.

Nearly every line that a compiler writes is one simple item, which a few splits and look-ups can
read, several times faster than tokens. A line that is anything else, or wrong, goes to the parser.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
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
from symtool.model import BOOLEAN, Constraint, Domain, Model, Output, Variable, VariableKind

_INTEGER = r"-?[0-9]{1,30}"
_WORD = r"(?!(?:true|false|infinity)\b)[A-Za-z_][A-Za-z0-9_]*"
_LITERAL = re.compile(
    rf"({_INTEGER})(?:\.\.({_INTEGER}))?|\{{({_INTEGER}(?:\n{_INTEGER})*|)\}}|({_INTEGER}\.[0-9]{{1,30}})"
)
_CONSTRAINT_HEAD = re.compile(rf"constraint ({_WORD})")
_CONSTRAINT_TAIL = re.compile(
    rf"((?: *:: *{_WORD})*)(?: *:: *defines_var\(({_WORD})\))?((?: *:: *{_WORD})*) *;"
)
_VARIABLE_TAIL = re.compile(rf" *{_WORD}(?: *:: *{_WORD})* *")
_ARRAY_HEAD = re.compile(
    rf"array \[1\.\.([0-9]{{1,9}})\] of (var )?(int|bool|float|set(?= of))(?:(?<=set) of int)?: ({_WORD})"
    r" *(?::: *var_is_introduced *)?"
)
_PIECE = 100_000  # characters
_BRACES = re.compile(r"\{[^{}]*\}")
_BLANK_TO_LINE_END = re.compile(r"[ \t]*(?:%.*)?(?:\n|\Z)")


@dataclass(frozen=True, eq=False)
class TextSource(Source):
    predicates: frozenset[str]
    # Where new predicates, variables and constraints may go: each is the offset of an item.
    places: tuple[int, int, int]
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
    """As `split`, a piece at a time: all the lines at once would take three times the text's memory."""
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
        # Caches: lines have few distinct beginnings and ends.
        self._called: dict[str, str] = {}
        self._types: dict[str, tuple[VariableKind, Domain | None]] = {}
        self._marks: dict[str, tuple[bool, bool]] = {}

    def model(self) -> Model:
        end = parsed = 0
        longest = 2 * self._limits.array_size if self._limits.nesting > 2 else 0  # a shorter line passes both
        for number, line in enumerate(_lines(self._text), 1):
            start, end = end, end + len(line) + 1
            if start < parsed or not line or line[0] == "%":
                continue
            if self._solve < 0 <= self._first_declaration and len(line) < longest:
                try:
                    if line[0] == "v":
                        self._quick_variable(line)
                        continue
                    if line[0] == "a":
                        self._quick_array(line)
                        continue
                    if self._first_constraint >= 0:
                        self._quick_constraint(line, number)
                        continue
                except KeyError:
                    pass
            parsed = self._parse_from(start, number)
        if self._solve < 0:
            hint = "was the file cut short? If it is MiniZinc and not FlatZinc, give --from mzn"
            end = len(self._text.rstrip())
            raise InputError.at(self._text, end, "there is no solve item", path=self._path, hint=hint)
        places = (self._first_declaration, self._first_constraint, self._solve)
        source = TextSource(
            self._text, self._values.keys(), frozenset(self._predicates), places, self._values
        )
        return self._builder.model(FLATZINC, source)

    def _parse_from(self, offset: int, line: int) -> int:
        """Parse items until one ends its line, and return the offset of the next line."""
        self._parser.offset = offset
        for item in self._parser:
            line += self._text.count("\n", offset, item.offset)
            offset = item.offset
            self._add(item, line)
            blank = _BLANK_TO_LINE_END.match(self._text, self._parser.offset)
            if blank:
                return blank.end()
        return len(self._text)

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
        length, variable, kind, name = match.groups()
        body = body[:-2].replace(", ", ",")
        elements = tuple(
            map(self._scalars.__getitem__, (_sets_unsplit(body) if "{" in body else body).split(","))
        )
        sorts = sorts_of(elements)
        fits = (
            len(elements) == int(length) and sorts <= ALLOWED_SORTS[kind] and (variable or kind not in sorts)
        )
        if not fits or name in self._values:
            raise KeyError(line)
        self._values[name] = elements

    def _quick_constraint(self, line: str, number: int) -> None:
        head, _, rest = line.partition("(")
        body, _, tail = rest.partition(")")
        name = self._called.get(head) or self._predicate(head)
        if tail == ";":
            defines = None
        else:
            tail = tail.lstrip(" ")
            defines = self._scalars.get(tail[15:-2]) if tail.startswith(":: defines_var(") else None
            if type(defines) is not Variable or not tail.endswith(");"):
                defines = self._defined(tail)
        if " " in body:
            body = body.replace(", ", ",")
        if "{" in body:
            body = _sets_unsplit(body)
        args = self._arguments(body) if "[" in body else tuple(map(self._values.__getitem__, body.split(",")))
        self._builder.constraints.append(tuple.__new__(Constraint, (name, args, defines, number, ())))

    def _predicate(self, head: str) -> str:
        match = _CONSTRAINT_HEAD.fullmatch(head)
        if not match:
            raise KeyError(head)
        self._called[head] = match[1]
        return match[1]

    def _defined(self, tail: str) -> Variable | None:
        match = _CONSTRAINT_TAIL.fullmatch(tail)
        if not match:
            raise KeyError(tail)
        _harmless_words(match[1] + match[3])
        defines = self._scalars.get(match[2])
        return defines if type(defines) is Variable else None

    def _arguments(self, body: str) -> tuple[Any, ...]:
        """Arguments of which some are listed arrays. With a comma put in front, each of those starts `,[`."""
        value, scalar = self._values.__getitem__, self._scalars.__getitem__
        first, *pieces = f",{body}".split(",[")
        args = list(map(value, first[1:].split(","))) if first else []
        for piece in pieces:
            listed, closed, after = piece.partition("]")
            if not closed or (after and after[0] != ","):
                raise KeyError(body)
            args.append(tuple(map(scalar, listed.split(","))) if listed else ())
            if after:
                args += map(value, after[1:].split(","))
        return tuple(args)
