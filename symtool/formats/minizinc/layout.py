"""Our additions as lines of text: one commented item for each paragraph, broken where it reads best."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from itertools import pairwise

from symtool.errors import one_line
from symtool.formats.minizinc.outline import BREAKING
from symtool.formats.minizinc.printer import Condition
from symtool.formats.minizinc.tokens import tokens

_WIDTH = 100
_INDENT = "    "


def comment(text: str) -> str:
    lines = textwrap.wrap(one_line(text), _WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    return "% " + "\n% ".join(lines)


def item(conditions: Sequence[Condition], marked: bool, definitions: Sequence[str] = ()) -> str:
    """A constraint item; if `marked`, as symmetry breaking."""
    opening, closing = (f"constraint {BREAKING}(", ");") if marked else ("constraint ", ";")
    if (
        not definitions
        and len(conditions) == 1
        and len(line := f"{opening}{conditions[0]}{closing}") <= _WIDTH
    ):
        return line
    lines = _let(definitions)
    for number, condition in enumerate(conditions, 1):
        lines += _lines(condition)
        lines[-1] += " /\\" * (number < len(conditions))
    body = "\n".join(wrapped(f"  {line}") for line in lines)
    return f"{opening.rstrip()}\n{body}" + ("\n" if marked else "") + closing


def _let(definitions: Sequence[str]) -> list[str]:
    if len(definitions) == 1 and len(line := f"let {{ {definitions[0]} }} in") < _WIDTH - len(_INDENT):
        return [line]
    return ["let {", *(f"  {definition};" for definition in definitions), "} in"] if definitions else []


def _lines(condition: Condition) -> list[str]:
    generators, expression, definitions = condition
    if not definitions and (not generators or len(str(condition)) < _WIDTH - len(_INDENT)):
        return [str(condition)]
    inside = [f"  {line}" for line in (*_let(definitions), expression)]
    return [f"forall({generators})(" if generators else "(", *inside, ")"]


def _breaks(text: str) -> Iterator[tuple[int, int]]:
    """Where a line may start, each with a cost that grows with its depth. Never inside a name or a string."""
    for before, token in pairwise(tokens(text)):
        if before.end < token.start and before.text in (",", "\\", "/", "+", "="):
            is_arithmetic = before.text in "+=" and text[before.start - 1] != "+"
            yield token.start, 2 * token.depth + is_arithmetic
        elif token.text in ("|", "where"):
            yield token.start, 2 * token.depth - 1


def wrapped(text: str) -> str:
    """Each line ends at the outermost place that leaves it a quarter full, and there as late as it can."""
    if len(text) <= _WIDTH:
        return text
    indent = " " * (len(text) - len(text.lstrip())) + _INDENT
    lines, start, room, places = [], 0, _WIDTH, list[tuple[int, int]]()
    for place in [*_breaks(text), (len(text), 0)]:
        while place[0] - start > room and places:
            late = [p for p in places if p[0] - start > room // 4] or places[-1:]
            end = min(late, key=lambda p: (p[1], -p[0]))[0]
            lines.append(text[start:end].rstrip())
            start, room, places = end, _WIDTH - len(indent), [p for p in places if p[0] > end]
        places.append(place)
    return f"\n{indent}".join([*lines, text[start:]])


def paragraphs(*blocks: Sequence[str]) -> str:
    return "\n".join("\n".join(lines) + "\n" for lines in blocks if any(lines))
