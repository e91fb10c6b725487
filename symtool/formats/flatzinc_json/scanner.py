"""Walks the outer levels of a JSON text, to learn what `json` does not tell: where each entry is."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import Any, NoReturn

from symtool.errors import InputError, LimitError

_BLANKS = re.compile(r"[ \t\n\r]*")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("this has the same key twice")
    return members


def _finite(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(f"{text[:40]} is not a finite number")
    return float(text)


class Scanner:
    def __init__(self, text: str, path: str) -> None:
        self._text, self._path = text, path
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_object, parse_float=_finite, parse_constant=_finite
        )
        self.offset = 0

    def entries(self, brackets: str) -> Iterator[tuple[str, int]]:
        """The key (none in a list) and offset of each entry; the caller reads its value before the next."""
        self._expect(brackets[0])
        first = True
        while self._next() != brackets[1]:
            if not first:
                self._expect(",", f"`,` or `{brackets[1]}`")
            first, key, following = False, "", self._next()
            start = self.offset
            if brackets == "{}":
                if following != '"':
                    self.fail("expected a name in double quotes")
                key = self.value()
                self._expect(":")
            yield key, start
        self.offset += 1

    def value(self) -> Any:
        self._next()
        try:
            value, self.offset = self._decoder.raw_decode(self._text, self.offset)
        except json.JSONDecodeError as error:
            self.fail(
                f"this is not JSON: {error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}", error.pos
            )
        except ValueError as error:
            self.fail(str(error).partition(";")[0])
        except RecursionError:
            raise LimitError(f"{self._path}: the brackets are nested too deeply to read") from None
        return value

    def finish(self) -> None:
        if self._next():
            self.fail("nothing may follow the closing brace")

    def fail(self, message: str, offset: int | None = None, hint: str | None = None) -> NoReturn:
        offset = self.offset if offset is None else offset
        raise InputError.at(self._text, offset, message, path=self._path, hint=hint) from None

    def _next(self) -> str:
        blanks = _BLANKS.match(self._text, self.offset)
        assert blanks
        self.offset = blanks.end()
        return self._text[self.offset : self.offset + 1]

    def _expect(self, mark: str, wanted: str = "") -> None:
        found = self._next()
        if found != mark:
            self.fail(f"expected {wanted or f'`{mark}`'} but found {repr(found) if found else 'the end'}")
        self.offset += 1
