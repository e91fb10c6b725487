"""A model as MiniZinc, with its symmetry breaking as a modeller would write it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from symtool.errors import one_line
from symtool.formats.files import edited
from symtool.formats.minizinc import whole
from symtool.formats.minizinc.additions import Additions, Spelt, checked_additions, counter_for, spelt
from symtool.formats.minizinc.calls import CallWriter
from symtool.formats.minizinc.loops import folded
from symtool.formats.minizinc.outline import BREAKING, IGNORE_BREAKING, without_breaking
from symtool.formats.minizinc.source import MiniZincSource
from symtool.formats.minizinc.spelling import Dialect, Speller
from symtool.formats.minizinc.tokens import missing_semicolon
from symtool.model import Model, Step

_WIDTH = 100
_BREAKABLE = re.compile(r"""(?:'[^']*'|"(?:\\.|[^"\\])*"|[^,'"]|,(?! ))+(?:, )?|.""")


def write(model: Model, steps: Sequence[Step], only_new: bool) -> str:
    if isinstance(model.source, MiniZincSource):
        return _appended(model.source, steps, only_new)
    return _translated(model, steps, only_new)


def _appended(source: MiniZincSource, steps: Sequence[Step], only_new: bool) -> str:
    found, options = source.instance.outline, source.instance.options
    text, switch = "" if only_new else source.text, []
    if options.replace_breaking:
        text = text and edited(text, without_breaking(text, found))
        if found.breaking_included or (found.breaking and only_new):
            switch = ["% These replace the model's own symmetry breaking.", f"{IGNORE_BREAKING} = true;"]
    # That switch, whoever sets it, would turn ours off too if they were marked as symmetry breaking.
    marked = not switch and not source.ignores_breaking
    if switch and source.ignores_breaking:
        switch = [f"% These replace the model's own symmetry breaking: set {IGNORE_BREAKING} = true."]
    steps = [step for step in steps if step.orderings]
    if not steps and not switch:
        return text
    added = checked_additions(source, steps, brief=only_new) if steps else Additions([], [], None, [])
    if (end := missing_semicolon(text)) is not None:
        text = f"{text[:end]};{text[end:]}"
    wanted = {file for step in added.steps for file in step.includes if f"{file}.mzn" not in found.libraries}
    includes = [file for file in wanted if "globals.mzn" not in found.libraries or file.startswith("fzn_")]
    heading, constraints = _heading(source, added, marked), _steps(steps, added.steps, marked)
    return _paragraphs([text.rstrip("\n")], _includes(includes), heading, switch, *constraints)


def _translated(model: Model, steps: Sequence[Step], only_new: bool) -> str:
    arrays = whole.arrays_of(model)
    speller = Speller(arrays, Dialect(counter_for(arrays)))
    calls, texts = CallWriter(speller, speller.dialect.counter), [spelt(step, speller) for step in steps]
    includes = {file for text in texts for file in text.includes}
    breaking = list(_steps(steps, texts, marked=True))
    if breaking:
        heading = (
            f"Symmetry breaking for {model.name}, by symtool. It holds for the data that it was read with."
        )
        breaking.insert(0, [_comment(heading)])
    if only_new:
        return _paragraphs(_includes(includes), *breaking)
    expressions = [*whole.restrictions(speller, calls), *map(calls.constraint, model.all_constraints())]
    return _paragraphs(
        [_comment(f"{model.name}, as symtool flattened it.")],
        [*_includes(calls.includes | includes), *calls.predicates],
        list(whole.declarations(model, speller)),
        [_wrapped(f"constraint {expression};") for expression in folded(expressions, speller)],
        *breaking,
        [_wrapped(whole.solve_item(model, speller, calls)), *([] if model.outputs else ["output [];"])],
    )


def _steps(steps: Sequence[Step], texts: Sequence[Spelt], marked: bool) -> Iterator[list[str]]:
    for step, text in zip(steps, texts):
        if text.items:
            yield [_comment(step.comment), *(_item(str(item), marked) for item in text.items)]


def _heading(source: MiniZincSource, added: Additions, marked: bool) -> list[str]:
    options = source.instance.options
    data = ", ".join([*options.data, *options.definitions])
    holds_for = f"the data {data}" if data else "the model as it stands"
    lines = [f"Symmetry breaking for {source.instance.name}, by symtool.", f"It holds for {holds_for}."]
    if added.unchecked:
        lines.append(f"Run symtool again if you edit a constraint, or {', '.join(added.unchecked)}.")
    assertion = [_item(added.assertion, marked)] if added.assertion else []
    return [*map(_comment, lines), *map(_wrapped, added.declarations), *assertion]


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


def _includes(names: Iterable[str]) -> list[str]:
    return [f'include "{name}.mzn";' for name in sorted(names)]


def _comment(text: str) -> str:
    return "% " + one_line(text)


def _paragraphs(*paragraphs: Sequence[str]) -> str:
    return "\n".join("\n".join(lines) + "\n" for lines in paragraphs if any(lines))
