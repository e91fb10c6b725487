"""The little that must be known of a model before it is compiled, found from its tokens alone.

Nothing here judges the text: MiniZinc does that, and words the errors.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from symtool.formats.files import read_text

BREAKING = "symmetry_breaking_constraint"
IGNORE_BREAKING = "mzn_ignore_symmetry_breaking_constraints"

_TOKEN = re.compile(r"""%.*|/\*[\s\S]*?(?:\*/|\Z)|'[^'\n]*'|\w+|::|\S""")
_STRING_PIECE = re.compile(r'(?:[^"\\\n]|\\[^(])*("|\\\(|)')
_OPENERS, _CLOSERS = frozenset("([{"), frozenset(")]}")
_NOT_DECLARATIONS = frozenset(
    (
        "annotation",
        "constraint",
        "enum",
        "function",
        "include",
        "output",
        "predicate",
        "solve",
        "test",
        "type",
    )
)


class Token(NamedTuple):
    text: str
    start: int
    depth: int  # of brackets; a bracket itself counts as outside


class Decision(NamedTuple):
    """A top-level decision variable, or an array of them."""

    identifier: str  # as written, quotes and all
    dimensions: int
    optional: bool


class File(NamedTuple):
    """The model's file, or one of the user's that it includes."""

    text: str
    includes: list[tuple[Token, str]]  # the user's files that it names, with their real paths


@dataclass
class Outline:
    decisions: list[Decision] = field(default_factory=list)
    structured: list[str] = field(default_factory=list)  # decisions that are tuples or records
    words: set[str] = field(default_factory=set)  # every token of the model and its own includes
    files: dict[str, File] = field(default_factory=dict)  # by real path, the model's first
    breaking: list[tuple[int, int]] = field(default_factory=list)  # the arguments of its own breaking calls
    breaking_included: bool = False  # an included file has such calls too


def outline(
    text: str, path: str, in_library: Callable[[str], bool], read: Callable[[str], str] = read_text
) -> Outline:
    """`path` is a real path. The user's own includes are followed; as in MiniZinc, a library comes first."""
    found, declarations, aliases = Outline(), [], {}
    found.files[path], files = File(text, []), [(path, path)]
    for real, place in files:
        for item in _items(found.files[real].text):
            words = [token.text for token in item]
            found.words.update(words)
            if place == path:
                found.breaking += _breaking_calls(item)
            elif any(_breaking_calls(item)):
                found.breaking_included = True
            if words[0] == "include" and len(item) > 1:
                included = os.path.join(os.path.dirname(place), words[1][1:-1])
                if os.path.isfile(included) and not in_library(words[1][1:-1]):
                    target = os.path.realpath(included)
                    found.files[real].includes.append((item[1], target))
                    if target not in found.files:
                        found.files[target] = File(read(included), [])
                        files.append((target, included))
            elif words[0] == "type" and "=" in words:
                aliases[words[1]] = item[words.index("=") + 1 :]
            elif words[0] not in _NOT_DECLARATIONS:
                declarations.append(item)
    for item in declarations:
        _note_decision(item, aliases, found)
    return found


def _tokens(text: str) -> Iterator[Token]:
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


def _items(text: str) -> Iterator[list[Token]]:
    item: list[Token] = []
    for token in _tokens(text):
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
    for token in _tokens(text):
        last = token
    return None if last is None or last.text == ";" else last.start + len(last.text)


def _breaking_calls(item: Sequence[Token]) -> Iterator[tuple[int, int]]:
    """The spans of the arguments of the outermost calls."""
    opener = None
    for place, token in enumerate(item):
        if opener and token.depth == opener.depth:
            yield opener.start + 1, token.start
            opener = None
        elif not opener and token.text == "(" and place > 1 and item[place - 1].text == BREAKING:
            opener = token if item[place - 2].text not in ("predicate", ":") else None


def _note_decision(item: Sequence[Token], aliases: dict[str, list[Token]], found: Outline) -> None:
    outer = [token.text if token.depth == 0 else "" for token in item]
    equals = outer.index("=") if "=" in outer else len(item)
    if ":" not in outer[: equals - 1]:
        return
    colon = outer.index(":")
    name, annotations, value = outer[colon + 1], outer[colon + 2 : equals], {t.text for t in item[equals:]}
    declared = list(item[:colon])
    for _ in aliases:
        declared = [part for token in declared for part in aliases.get(token.text, [token])][:1000]
    words = [token.text for token in declared]
    # One that is defined from others is no decision, unless it has blanks or the modeller shows it.
    free = not value or value & {"_", "var"} or {"output", "add_to_output"} & set(annotations)
    if "var" not in words or not free or "(" in outer[colon + 2 : colon + 3]:
        return
    if "tuple" in words or "record" in words or words.count("array") > 1:
        found.structured.append(name)
        return
    commas = 0
    if words[0] == "array" and "]" in words:
        end = next((i for i, t in enumerate(declared) if t.text == "]" and t.depth == 0), 0)
        commas = sum(token.text == "," and token.depth == 1 for token in declared[: end - 1])
    found.decisions.append(Decision(name, commas + (words[0] in ("array", "list")), "opt" in words))


def without_breaking(text: str, found: Outline) -> list[tuple[int, int, str]]:
    """The edits that leave the modeller's symmetry breaking as comments, on the lines where it was."""
    return [
        (start, end, f"true /* {text[start:end].replace('*/', '* /')} */") for start, end in found.breaking
    ]


def edited(text: str, edits: Sequence[tuple[int, int, str]]) -> str:
    for start, end, replacement in sorted(edits, reverse=True):
        text = text[:start] + replacement + text[end:]
    return text
