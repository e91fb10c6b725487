"""A model as MiniZinc, with its symmetry breaking as a modeller would write it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from symtool.formats.minizinc import whole
from symtool.formats.minizinc.calls import CallWriter
from symtool.formats.minizinc.loops import folded
from symtool.formats.minizinc.orderings import OrderingWriter
from symtool.formats.minizinc.outline import (
    BREAKING,
    IGNORE_BREAKING,
    edited,
    missing_semicolon,
    without_breaking,
)
from symtool.formats.minizinc.source import Array, MiniZincSource
from symtool.formats.minizinc.spelling import Speller
from symtool.model import Model
from symtool.model.orderings import Step

_WIDTH = 100
_BREAKABLE = re.compile(r"""(?:'[^']*'|"(?:\\.|[^"\\])*"|[^,'"]|,(?! ))+(?:, )?|.""")


def write(model: Model, steps: Sequence[Step], only_new: bool) -> str:
    if isinstance(model.source, MiniZincSource):
        return _appended(model.name, model.source, steps, only_new)
    return _translated(model, steps, only_new)


def _appended(name: str, source: MiniZincSource, steps: Sequence[Step], only_new: bool) -> str:
    found, options = source.outline, source.options
    text, switch = "" if only_new else source.text, []
    if options.replace_breaking:
        text = text and edited(text, without_breaking(text, found))
        if found.breaking_included or (found.breaking and only_new):
            switch = ["% These replace the model's own symmetry breaking.", f"{IGNORE_BREAKING} = true;"]
    # That switch, whoever sets it, would turn ours off too if they were marked as symmetry breaking.
    marked = not switch and not source.ignores_breaking
    if switch and source.ignores_breaking:
        switch = [f"% These replace the model's own symmetry breaking: set {IGNORE_BREAKING} = true."]
    speller, counter = Speller(source.arrays), _counter(source.arrays)
    orderings = OrderingWriter(speller, counter)
    constraints = list(_steps(steps, orderings, speller, counter, marked))
    if not constraints and not switch:
        return text
    if (end := missing_semicolon(text)) is not None:
        text = f"{text[:end]};{text[end:]}"
    data = ", ".join([*options.data, *options.definitions])
    holds_for = f"the data {data}" if data else "the parameters as they are set in the model"
    present = {word[1:-5] for word in found.words if word.endswith('.mzn"')}
    includes = () if "globals" in present else orderings.includes - present
    heading = [_comment(f"Symmetry breaking for {name}, by symtool."), _comment(f"It holds for {holds_for}.")]
    return _paragraphs([text.rstrip("\n")], _includes(includes), heading, switch, *constraints)


def _translated(model: Model, steps: Sequence[Step], only_new: bool) -> str:
    arrays = whole.arrays_of(model)
    speller, counter = Speller(arrays), _counter(arrays)
    orderings, calls = OrderingWriter(speller, counter), CallWriter(speller, counter)
    breaking = list(_steps(steps, orderings, speller, counter, marked=True))
    if breaking:
        heading = (
            f"Symmetry breaking for {model.name}, by symtool. It holds for the data that it was read with."
        )
        breaking.insert(0, [_comment(heading)])
    if only_new:
        return _paragraphs(_includes(orderings.includes), *breaking)
    expressions = [*whole.restrictions(speller, calls), *map(calls.constraint, model.all_constraints())]
    return _paragraphs(
        [_comment(f"{model.name}, as symtool flattened it.")],
        [*_includes(calls.includes | orderings.includes), *calls.predicates],
        list(whole.declarations(model, speller)),
        [_wrapped(f"constraint {expression};") for expression in folded(expressions, speller, counter)],
        *breaking,
        [_wrapped(whole.solve_item(model, speller, calls)), *([] if model.outputs else ["output [];"])],
    )


def _steps(
    steps: Sequence[Step], orderings: OrderingWriter, speller: Speller, counter: str, marked: bool
) -> Iterator[list[str]]:
    for step in steps:
        expressions = [text for ordering in step.orderings for text in orderings.constraints(ordering)]
        if expressions:
            yield [
                _comment(step.reason),
                *(_item(text, marked) for text in folded(expressions, speller, counter)),
            ]


def _item(expression: str, marked: bool) -> str:
    if not marked:
        return _wrapped(f"constraint {expression};")
    line = f"constraint {BREAKING}({expression});"
    return line if len(line) <= _WIDTH else f"constraint {BREAKING}(\n{_wrapped(f'  {expression}')}\n);"


def _wrapped(text: str) -> str:
    """Broken after commas, though never inside a quoted name or a string."""
    if len(text) <= _WIDTH:
        return text
    lines = [""]
    for piece in _BREAKABLE.findall(text):
        if lines[-1].endswith(", ") and len(lines[-1]) + len(piece) > _WIDTH and not _in_index(lines[-1]):
            lines[-1:] = [lines[-1].rstrip(), "    "]
        lines[-1] += piece
    return "\n".join(lines)


def _in_index(line: str) -> bool:
    opened = line.rfind("[")
    return (
        opened > max(0, line.rfind("]"))
        and line[opened - 1] not in " (["
        and len(line) - opened < _WIDTH // 2
    )


def _counter(arrays: Sequence[Array]) -> str:
    """A loop's variable, which hides no name that our constraints use."""
    used = {array.identifier.strip("'") for array in arrays}
    for naming in {id(n): n for array in arrays for n in (*array.indices, array.values)}.values():
        used.update([naming.enum, *re.findall(r"\w+", " ".join(naming.members.values()))])
    names = (f"i{number or ''}" for number in count())
    return next(name for name in names if name not in used and f"{name}_value" not in used)


def _includes(names: Iterable[str]) -> list[str]:
    return [f'include "{name}.mzn";' for name in sorted(names)]


def _comment(text: str) -> str:
    return "% " + "".join(character if character.isprintable() else " " for character in text)


def _paragraphs(*paragraphs: Sequence[str]) -> str:
    return "\n".join("\n".join(lines) + "\n" for lines in paragraphs if any(lines))
