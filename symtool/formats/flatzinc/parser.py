"""FlatZinc text to items, in any layout. Every syntax error is found and worded here."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from typing import NoReturn

from symtool.errors import InputError, LimitError
from symtool.formats.flatzinc.items import (
    IDENTIFIER,
    Access,
    Compound,
    ConstraintItem,
    DeclarationItem,
    Expression,
    FloatSet,
    Identifier,
    Item,
    PredicateItem,
    SolveItem,
    Type,
)
from symtool.limits import Limits
from symtool.model import Domain

# The last two choices always match, so the blanks in front are never tried a second way.
_TOKEN = re.compile(
    rf"""(?:\s+|%.*|/\*[\s\S]*?\*/)*
    (?: (?P<number>[-+]?(?:0x[0-9A-Fa-f]+|0o[0-7]+|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?|infinity\b))
      | (?P<word>{IDENTIFIER})
      | (?P<string>"[^"\\\n]*(?:\\.[^"\\\n]*)*")
      | (?P<mark>::|\.\.|/\*|.)
      | (?P<end>\Z))""",
    re.VERBOSE,
)
_LONGEST_NUMBER = 3000  # characters; Python refuses to convert much more
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_MINIZINC_WORDS = ("include", "output", "function", "enum", "forall")
_MINIZINC_HINT = "if this is MiniZinc and not FlatZinc, name the file .mzn or give --from mzn"


class Parser:
    """Recursive descent, with one token of look-ahead."""

    def __init__(self, text: str, path: str, limits: Limits) -> None:
        self._text, self._path, self._limits = text, path, limits
        self._kind = self._token = ""
        self._start = self._depth = self._previous_end = 0
        self.offset = 0  # just past the current token: between items, past the semicolon

    def __iter__(self) -> Iterator[Item]:
        return iter(self.item, None)

    def item(self) -> Item | None:
        """The item that follows `offset`; None at the end of the text."""
        self._advance()
        if self._kind == "end":
            return None
        start = self._start
        item: Item
        try:
            if self._take("constraint"):
                name = self._name("the name of a predicate")
                self._expect("(", _MINIZINC_HINT)
                item = ConstraintItem(name, self._list(")", self._expression), self._annotations(), start)
            elif self._take("predicate"):
                item = self._predicate(start)
            elif self._take("solve"):
                item = self._solve(start)
            else:
                item = self._declaration(start)
        except RecursionError:
            raise LimitError(f"{self._place()}: the brackets are nested too deeply to read") from None
        if self._token != ";":
            self._fail(f"expected `;` but found {self._found()}", at=self._previous_end)
        return item

    def _predicate(self, start: int) -> PredicateItem:
        """The parameters are passed over: calls are checked against the catalogue instead."""
        name = self._name("the name of a predicate")
        self._expect("(")
        while self._token not in (")", "(", ";", ""):
            self._advance()
        self._expect(")")
        self._annotations()
        return PredicateItem(name, start)

    def _solve(self, start: int) -> SolveItem:
        annotations, method = self._annotations(), self._token
        if method not in ("satisfy", "minimize", "maximize"):
            self._expected("`satisfy`, `minimize` or `maximize`")
        self._advance()
        return SolveItem(method, None if method == "satisfy" else self._expression(), annotations, start)

    def _declaration(self, start: int) -> DeclarationItem:
        declared = self._type()
        self._expect(":")
        name, annotations = self._name("a name"), self._annotations()
        value = self._expression() if self._take("=") else None
        return DeclarationItem(name, declared, annotations, value, start)

    def _type(self) -> Type:
        length, first = None, self._start
        if self._take("array"):
            self._expect("[")
            start, indices = self._start, self._expression()
            if type(indices) is not Domain or (indices and indices != Domain.range(1, indices.size)):
                self._fail("an array's indices must be 1..n", _MINIZINC_HINT, start)
            length = indices.size
            self._expect("]", _MINIZINC_HINT)
            self._expect("of")
        variable = self._take("var")
        if not variable:
            self._take("par")
        is_set = self._take("set")
        if is_set:
            self._expect("of")
        kinds = ("int",) if is_set else ("int", "bool", "float")
        if self._token in kinds or (not variable and self._token in ("string", "float")):
            kind = self._token
            self._advance()
            return Type("set" if is_set else kind, variable, None, length)
        if self._kind != "number" and self._token != "{":
            wanted = "a declaration, `constraint` or `solve`" if self._start == first else "a type"
            self._expected(wanted, _MINIZINC_HINT if self._token in _MINIZINC_WORDS else None)
        start, domain = self._start, self._expression()
        if type(domain) is Domain:
            return Type("set" if is_set else "int", variable, domain, length)
        if type(domain) is not FloatSet or is_set:
            self._fail("expected a type, such as `int`, `1..9` or `{1, 3}`", at=start)
        return Type("float", variable, domain, length)

    def _annotations(self) -> tuple[Expression, ...]:
        annotations = []
        while self._take("::"):
            if self._kind not in ("word", "string"):
                self._expected("an annotation")
            start, annotation = self._start, self._expression()
            if type(annotation) is str:
                annotation = Compound("mzn_expression_name", (annotation,))  # what MiniZinc makes of it
            if type(annotation) not in (Identifier, Compound):
                self._fail("expected an annotation", at=start)
            annotations.append(annotation)
        return tuple(annotations)

    def _expression(self) -> Expression:
        token, start = self._token, self._start
        if self._kind == "word":
            self._advance()
            if token in ("true", "false"):
                return token == "true"
            if self._take("("):
                return Compound(token, self._list(")", self._expression))
            return self._access(Identifier(token)) if self._take("[") else Identifier(token)
        if self._kind == "number":
            low = self._number()
            return self._set([(low, self._number())], start) if self._take("..") else low
        if self._kind == "string":
            self._advance()
            return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), token[1:-1])
        if self._take("["):
            return self._list("]", self._expression)
        if not self._take("{"):
            self._expected("a value")
        return self._set([(value, value) for value in self._list("}", self._number)], start)

    def _access(self, array: Identifier) -> Access:
        start, place = self._start, self._number()
        if type(place) is not int:
            self._fail("an index must be an integer", at=start)
        self._expect("]")
        return Access(array, place)

    def _set(self, intervals: list[tuple[Expression, Expression]], start: int) -> Domain | FloatSet:
        ends = [end for interval in intervals for end in interval]
        if all(type(end) is int for end in ends):
            return Domain.union(intervals)
        if any(type(end) is int for end in ends):
            self._fail("a set holds integers or floats, not both, and no infinite integers", at=start)
        return FloatSet.of(intervals)

    def _number(self) -> int | float:
        token = self._token
        if self._kind != "number":
            self._expected("a number", _MINIZINC_HINT if self._kind == "word" else None)
        if len(token) > _LONGEST_NUMBER:
            self._fail(f"this number has more than {_LONGEST_NUMBER:,} digits")
        value: int | float
        if "x" in token or "o" in token:
            value = int(token, 0)
        elif token.lstrip("+-").isdigit():
            value = int(token)
        else:
            value = float(token)
            if math.isinf(value) and not token.endswith("infinity"):
                self._fail("this number is too large for a float")
        self._advance()
        return value

    def _list(self, closer: str, element: Callable[[], Expression]) -> tuple[Expression, ...]:
        """What follows an opening bracket."""
        self._depth += 1
        if self._depth > self._limits.nesting:
            self._limits.check("nesting", self._depth, f"{self._place()}: the depth of brackets")
        elements = []
        while self._token != closer:
            elements.append(element())
            if len(elements) > self._limits.array_size:
                self._limits.check("array_size", len(elements), f"{self._place()}: this list")
            if not self._take(",") and self._token != closer:
                self._expected(f"`,` or `{closer}`")
        self._advance()
        self._depth -= 1
        return tuple(elements)

    def _name(self, wanted: str) -> str:
        name = self._token
        if self._kind != "word" or name in ("true", "false"):
            self._expected(wanted)
        self._advance()
        return name

    def _advance(self) -> None:
        match = _TOKEN.match(self._text, self.offset)
        assert match and match.lastgroup
        self._previous_end = self.offset
        self._kind = match.lastgroup
        self._token = match[self._kind]
        self._start, self.offset = match.span(self._kind)
        if self._token == "/*":
            self._fail("this comment is never closed")
        if self._token == '"':
            self._fail("this string is not closed on its line")

    def _take(self, token: str) -> bool:
        if self._token != token:
            return False
        self._advance()
        return True

    def _expect(self, token: str, hint: str | None = None) -> None:
        if not self._take(token):
            self._expected(f"`{token}`", hint)

    def _found(self) -> str:
        if self._kind == "end":
            return "the end of the file"
        return f"`{self._token[:40]}`" if self._token.isprintable() else ascii(self._token[:40])

    def _expected(self, wanted: str, hint: str | None = None) -> NoReturn:
        message = f"expected {wanted} but found {self._found()}"
        if self._kind == "end":
            self._fail(message, "was the file cut short?", self._previous_end)
        self._fail(message, hint)

    def _fail(self, message: str, hint: str | None = None, at: int | None = None) -> NoReturn:
        raise InputError.at(
            self._text, self._start if at is None else at, message, path=self._path, hint=hint
        )

    def _place(self) -> str:
        line = self._text.count("\n", 0, self._start) + 1
        return f"{self._path}:{line}"
