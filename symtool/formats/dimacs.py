"""DIMACS CNF. Variable k of the file is `model.variables[k - 1]`, and keeps its number when written."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from symtool.errors import InputError
from symtool.formats.clausal import clauses_of
from symtool.formats.options import DEFAULT_OPTIONS, ReadOptions
from symtool.model import BOOLEAN, Constraint, Model, Output, Variable
from symtool.model.clauses import Clauses
from symtool.model.orderings import Block

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_NOT_A_COMMENT = re.compile(r"^[ \t]*([^c \t\n])", re.MULTILINE)
_HEADER = re.compile(r"p[ \t]+cnf[ \t]+([0-9]{1,30})[ \t]+([0-9]{1,30})(?:[ \t]+c.*|[ \t]*)$", re.MULTILINE)
_COMMENT = re.compile(r"c(?<!\Sc).*")  # the letter comes first, which lets the search skip ahead
_NOT_A_LITERAL = re.compile(r"(?<![^ \t\n])(?!(?:-[1-9][0-9]*|[0-9]+)(?![^ \t\n]))[^ \t\n]+")
_EXTENSIONS = {
    "p": "a file has one header, before its clauses",
    "a": "quantifiers (QDIMACS) are not supported",
    "e": "quantifiers (QDIMACS) are not supported",
    "x": "XOR clauses are not supported",
    "h": "weighted clauses (WCNF) are not supported",
}


@dataclass(frozen=True, eq=False)
class Source:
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
        format="cnf",
        source=Source(text, header, end, unterminated),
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
    hint = _EXTENSIONS.get(word[0].rstrip("-0123456789"), "a clause is integers and a 0, such as `1 -2 0`")
    offset = _offset_in_text(text, start, body, word.start())
    return InputError.at(text, offset, f"expected a literal but found {word[0][:40]!r}", path=name, hint=hint)


def write(model: Model, blocks: Sequence[Block] = (), only_new: bool = False) -> str:
    """Solvers are strict, so what was only tolerated is mended: the header, the trailer, the last 0."""
    variables = [*model.variables, *(variable for block in blocks for variable in block.variables)]
    _check_boolean(model, variables)
    numbers = {variable: k for k, variable in enumerate(variables, 1)}
    if only_new:
        before, clauses, count = "", "", 0
    elif isinstance(model.source, Source):
        before, clauses = _original(model.source)
        count = model.constraint_count
    else:
        names = model.output_names()
        before = "".join(_comment(f"{numbers[v]} {names.get(v, v.name)}") for v in model.variables)
        lines = _lines(model, model.all_constraints(), numbers)
        clauses, count = "".join(lines), len(lines)
    added = []
    for block in blocks:
        lines = _lines(model, block.constraints, numbers)
        added += [_comment(block.comment), *lines]
        count += len(lines)
    return "".join([before, f"p cnf {len(variables)} {count}\n", clauses, *added])


def _original(source: Source) -> tuple[str, str]:
    """The lines before the header and those after it."""
    text, (start, end) = source.text, source.header
    before = "".join(line.lstrip() + "\n" for line in text[:start].split("\n") if line.strip())
    clauses = text[end + 1 if end else 0 : source.end]
    if clauses and not clauses.endswith("\n"):
        clauses += "\n"
    return before, clauses + "0\n" if source.unterminated else clauses


def _check_boolean(model: Model, variables: Sequence[Variable]) -> None:
    other = next((variable for variable in variables if variable.kind != "bool"), None)
    if other:
        word = "integer" if other.kind == "int" else other.kind
        message = f"CNF has only Boolean variables, and this model has {word} variables, such as {other.name}"
        raise InputError(message, path=model.name, hint="use --to fzn")
    if model.objective:
        raise InputError("CNF has no objective, and this model has one", path=model.name, hint="use --to fzn")


def _lines(model: Model, constraints: Iterable[Constraint], numbers: Mapping[Variable, int]) -> list[str]:
    lines = []
    for constraint in constraints:
        clauses = clauses_of(constraint, numbers)
        if clauses is None:
            message = f"this call of {constraint.name} cannot be written as clauses"
            raise InputError(
                message, path=model.name, line=model.line_of(constraint) or None, hint="use --to fzn"
            )
        lines += [" ".join([*map(str, clause), "0\n"]) for clause in clauses]
    return lines


def _comment(text: str) -> str:
    return f"c {''.join(c if c.isprintable() else ' ' for c in text)}\n"
