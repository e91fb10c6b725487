"""DIMACS text to a model with packed clauses."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from symtool.errors import InputError
from symtool.formats.dimacs import DIMACS
from symtool.formats.format import DEFAULT_OPTIONS, ReadOptions
from symtool.model import BOOLEAN, Clauses, Model, Output, Variable

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_NOT_A_COMMENT = re.compile(r"^[ \t]*([^c \t\n])", re.MULTILINE)
_HEADER = re.compile(r"p[ \t]+cnf[ \t]+([0-9]{1,30})[ \t]+([0-9]{1,30})(?:[ \t]+c.*|[ \t]*)$", re.MULTILINE)
_COMMENT = re.compile(r"c(?<!\Sc).*")  # the letter comes first, which lets the search skip ahead
_NOT_A_LITERAL = re.compile(r"(?<![^ \t\n])(?!(?:-[1-9][0-9]*|[0-9]+)(?![^ \t\n]))[^ \t\n]+")
_UNSUPPORTED = {
    "p": "a file has one header, before its clauses",
    "a": "quantifiers (QDIMACS) are not supported",
    "e": "quantifiers (QDIMACS) are not supported",
    "x": "XOR clauses are not supported",
    "h": "weighted clauses (WCNF) are not supported",
}


@dataclass(frozen=True, eq=False)
class DimacsSource:
    """The file, and where its parts are."""

    text: str
    header: tuple[int, int]  # its span; empty, if there is none
    end: int  # of the clauses: a `%` trailer starts here
    unterminated: bool  # the last clause lacks its 0


def parse(text: str, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Model:
    import numpy as np

    header, claimed = _header(text, name)
    if claimed:
        options.limits.check("array_size", claimed[0], f"{name}: the header's number of variables")
    body, end = _body(text, header[1], name)
    numbers = _numbers(body)
    if numbers is None:
        raise _bad_literal(text, header[1], body, name)
    unterminated = bool(len(numbers) and numbers[-1])
    if unterminated:
        options.warn(f"{name}: the last clause does not end with 0; was the file cut short?")
        numbers = np.append(numbers, 0)

    largest = max(int(numbers.max(initial=0)), -int(numbers.min(initial=0)))
    options.limits.check("array_size", largest, f"{name}: the number of a variable")
    zeros = np.flatnonzero(numbers == 0)
    starts = np.concatenate(([0], zeros - np.arange(len(zeros)))).astype(np.int64, copy=False)
    if claimed is None:
        if not len(zeros):
            raise InputError("there is no `p cnf` header and no clause", path=name)
        options.warn(f"{name}: there is no `p cnf` header")
    elif largest > claimed[0] or len(zeros) != claimed[1]:
        options.warn(
            f"{name}: the header says {claimed[0]:,} variables and {claimed[1]:,} clauses,"
            f" but there are {max(largest, claimed[0]):,} and {len(zeros):,}"
        )

    indices = range(1, max(largest, claimed[0] if claimed else 0) + 1)
    variables = tuple([Variable(f"x[{k}]", "bool", BOOLEAN) for k in indices])
    return Model(
        name,
        variables,
        (),
        (Output("x", (indices,), variables),),
        clauses=Clauses(numbers[numbers != 0], starts),
        traits=DIMACS,
        source=DimacsSource(text, header, end, unterminated),
    )


def _header(text: str, name: str) -> tuple[tuple[int, int], tuple[int, int] | None]:
    """Its span, and the numbers of variables and clauses that it claims."""
    first = _NOT_A_COMMENT.search(text)
    if not first or first[1] != "p":
        return (0, 0), None
    match = _HEADER.match(text, first.start(1))
    if not match:
        hint = "only plain CNF is supported, with no weights or increments"
        raise InputError.at(text, first.start(1), "expected `p cnf VARIABLES CLAUSES`", path=name, hint=hint)
    return (first.start(), match.end()), (int(match[1]), int(match[2]))


def _body(text: str, start: int, name: str) -> tuple[str, int]:
    """The clauses with their comments cut and their lines kept, and where they end in the text."""
    body = _COMMENT.sub("", text[start:]) if text.find("c", start) >= 0 else text[start:]
    body, percent, trailer = body.partition("%")
    if not percent:
        return body, len(text)
    end = _offset_in_text(text, start, body, len(body))
    if trailer.partition("\n")[2].split() not in ([], ["0"]) or body.rpartition("\n")[2].strip():
        hint = "`%` on a line of its own ends the formula; a comment starts with `c`"
        raise InputError.at(text, end, "this `%` is among the clauses", path=name, hint=hint)
    return body, end


def _offset_in_text(text: str, start: int, body: str, offset: int) -> int:
    """Cutting comments moved no character to another line or column."""
    following = text[start:].split("\n", body.count("\n", 0, offset))[-1]
    return len(text) - len(following) + offset - (body.rfind("\n", 0, offset) + 1)


def _numbers(body: str) -> NDArray[np.int64] | None:
    """None unless every word is an integer. One too large for 64 bits becomes the largest that fits."""
    import numpy as np

    data = f" {body} ".encode("ascii", "replace")
    if data.translate(None, b"0123456789- \t\n"):
        return None
    characters = np.frombuffer(data, np.uint8)
    signs = np.flatnonzero(characters == ord("-"))
    if (characters[signs - 1] > ord(" ")).any() or (characters[signs + 1] < ord("1")).any():
        return None
    return np.zeros(0, np.int64) if data.isspace() else np.fromstring(data, dtype=np.int64, sep=" ")


def _bad_literal(text: str, start: int, body: str, name: str) -> InputError:
    word = _NOT_A_LITERAL.search(body)
    assert word
    hint = _UNSUPPORTED.get(word[0].rstrip("-0123456789"), "a clause is integers and a 0, such as `1 -2 0`")
    offset = _offset_in_text(text, start, body, word.start())
    return InputError.at(text, offset, f"expected a literal but found {word[0][:40]!r}", path=name, hint=hint)
