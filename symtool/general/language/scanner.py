"""MiniZinc text as the tokens of its grammar, and a cursor on them."""

from __future__ import annotations

import re
from typing import NamedTuple

_KEYWORDS = """
    ann annotation any array bool constraint default diff div else elseif endif enum false float function
    if in include int intersect let list maximize minimize mod not of opt output par predicate record satisfy
    set solve string subset superset symdiff test then true tuple type union var where xor
"""
KEYWORDS = frozenset(_KEYWORDS.split())
_TOKEN = re.compile(
    r"""(?P<skip>\s+|%.*|/\*[\s\S]*?(?:\*/|\Z))
    |(?P<float>0[xX][0-9a-fA-F]*\.?[0-9a-fA-F]*[pP][-+]?[0-9]+|[0-9]+(?:\.[0-9]+)?[eE][-+]?[0-9]+|[0-9]+\.[0-9]+)
    |(?P<int>0[xX][0-9a-fA-F]+|0o[0-7]+|0b[01]+|[0-9]+)
    |(?P<name>_?[^\W\d_]\w*|'[^'\n]+')
    |(?P<generic>\$\$?\w+)
    |(?P<infix>`\w+`)
    |(?P<sign><\.\.<|<\.\.|\.\.<|\.\.|<->|->|<-|\\/|/\\|<=|>=|==|!=|<>|::|\+\+|\[\||\|\]|~div|~!=|~[-+*/=]|\S)""",
    re.VERBOSE,
)
_STRING_PIECE = re.compile(r'(?:[^"\\\n]|\\[^(])*("|\\\(|)')
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_SYNONYMS = {
    **{"==": "=", "↔": "<->", "⟷": "<->", "→": "->", "←": "<-", "¬": "not", "≠": "!=", "≤": "<=", "≥": ">="},
    **{"\N{LOGICAL OR}": "\\/", "∧": "/\\", "∈": "in", "⊆": "subset", "⊇": "superset"},
    **{"\N{UNION}": "union", "∩": "intersect"},
}


class UnreadableError(Exception):
    """The text is not MiniZinc as we know it."""

    def __init__(self, cause: str, at: int) -> None:
        super().__init__(cause)
        self.at = at


class Token(NamedTuple):
    kind: str  # a keyword or sign itself; else int, float, name, generic, infix, string or end, in <>
    text: str
    at: int


def _token(kind: str, text: str, at: int) -> Token:
    if kind == "sign" or text in KEYWORDS:
        text = _SYNONYMS.get(text, text)
        return Token(text, text, at)
    if text[0] == "'" and _PLAIN.fullmatch(text[1:-1]) and text[1:-1] not in KEYWORDS:
        text = text[1:-1]
    return Token(f"<{kind}>", text, at)


class Cursor:
    """A string comes in pieces, with the tokens of each `\\(...)` between parentheses of their own."""

    def __init__(self, text: str, start: int) -> None:
        self._tokens: list[Token] = []
        self._closers: dict[int, int] = {}
        self.place = 0
        opened: list[tuple[int, bool]] = []  # parentheses, and whether each is in a string
        offset = 0
        while match := _TOKEN.match(text, offset):
            at, offset, in_string = start + offset, match.end(), match[0] == '"'
            if match.lastgroup != "skip" and not in_string:
                self._tokens.append(_token(match.lastgroup or "", match[0], at))
            if match[0] == "(":
                opened.append((len(self._tokens) - 1, False))
            elif match[0] == ")" and opened:
                opener, in_string = opened.pop()
                self._closers[opener] = len(self._tokens) - 1
            if in_string:
                piece = _STRING_PIECE.match(text, offset)
                if piece is None or not piece[1]:
                    raise UnreadableError("this string has no end", at)
                offset = piece.end()
                self._tokens.append(Token("<string>", piece[0], at))
                if piece[1] != '"':
                    opened.append((len(self._tokens), True))
                    self._tokens.append(Token("\\(", "\\(", at))
        self._tokens.append(Token("<end>", "the end of the file", start + len(text)))

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self.place + ahead, len(self._tokens) - 1)]

    def sees(self, *kinds: str) -> bool:
        return self._tokens[self.place].kind in kinds

    def take(self) -> Token:
        if self.sees("<end>"):
            raise self.unexpected()
        self.place += 1
        return self._tokens[self.place - 1]

    def accept(self, *kinds: str) -> bool:
        found = self.sees(*kinds)
        self.place += found
        return found

    def expect(self, *kinds: str) -> Token:
        if not self.sees(*kinds):
            raise self.unexpected()
        return self.take()

    def after_parentheses(self) -> Token:
        """What follows the parenthesis that closes the one here."""
        return self.peek(self._closers.get(self.place, len(self._tokens)) + 1 - self.place)

    def unexpected(self) -> UnreadableError:
        return UnreadableError(f"{self.peek().text[:40]} is not expected here", self.peek().at)
