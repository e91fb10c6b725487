"""MiniZinc text as tokens and items. Judging the text, and wording its errors, is left to MiniZinc."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(r"""%.*|/\*[\s\S]*?(?:\*/|\Z)|'[^'\n]*'|\w+|::|\S""")
_STRING_PIECE = re.compile(r'(?:[^"\\\n]|\\[^(])*("|\\\(|)')
_OPENERS, _CLOSERS = frozenset("([{"), frozenset(")]}")


class Token(NamedTuple):
    text: str
    start: int
    depth: int  # of brackets; a bracket itself counts as outside

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def tokens(text: str) -> Iterator[Token]:
    """A string is one token up to its end or its next `\\(`, whose expression counts as bracketed."""
    offset = 0
    brackets: list[bool] = []  # True for one that opened inside a string
    while match := _TOKEN.search(text, offset):
        word, offset = match[0], match.end()
        resumes = word in _CLOSERS and bool(brackets) and brackets.pop()
        if word == '"' or resumes:
            piece = _STRING_PIECE.match(text, offset)
            assert piece is not None
            offset = piece.end()
            yield Token(text[match.start() : offset], match.start(), len(brackets))
            if piece[1] == "\\(":
                brackets.append(True)
        elif not word.startswith(("%", "/*")):
            yield Token(word, match.start(), len(brackets))
            if word in _OPENERS:
                brackets.append(False)


def items(text: str) -> Iterator[list[Token]]:
    item: list[Token] = []
    for token in tokens(text):
        if token.text != ";" or token.depth:
            item.append(token)
        elif item:
            yield item
            item = []
    if item:
        yield item


def missing_semicolon(text: str) -> int | None:
    """Where the last item ends, if it goes without the semicolon that only the last may omit."""
    last = None
    for token in tokens(text):
        last = token
    return None if last is None or last.text == ";" else last.end
