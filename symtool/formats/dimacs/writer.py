"""A model and its blocks as DIMACS."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from symtool.errors import InputError, one_line
from symtool.formats.clausal import clauses_of
from symtool.formats.dimacs.reader import DimacsSource
from symtool.model import Block, Constraint, Model, Variable


def write(model: Model, blocks: Sequence[Block] = (), only_new: bool = False) -> str:
    """Solvers are strict, so what was only tolerated is mended: the header, the trailer, the last 0."""
    variables = [*model.variables, *(variable for block in blocks for variable in block.variables)]
    _check_boolean(model, variables)
    numbers = {variable: k for k, variable in enumerate(variables, 1)}
    if only_new:
        before, clauses, count = "", "", 0
    elif isinstance(model.source, DimacsSource):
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


def _original(source: DimacsSource) -> tuple[str, str]:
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
    return f"c {one_line(text)}\n"
