"""A model as MiniZinc, with its symmetry breaking as a modeller would write it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence

from symtool.formats.files import edited
from symtool.formats.minizinc import whole
from symtool.formats.minizinc.additions import Additions, Paragraphs, Style, checked_additions, counter_for
from symtool.formats.minizinc.calls import CallWriter
from symtool.formats.minizinc.layout import comment, item, paragraphs, wrapped
from symtool.formats.minizinc.outline import DATA_CHANGED, IGNORE_BREAKING, without_breaking
from symtool.formats.minizinc.printer import Condition, Spelt
from symtool.formats.minizinc.source import MiniZincSource
from symtool.formats.minizinc.spelling import Dialect, Speller, string_literal
from symtool.formats.minizinc.tokens import missing_semicolon
from symtool.model import Model, Step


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
    added = checked_additions(source, steps, brief=only_new) if steps else Additions({}, [], [], [])
    if (end := missing_semicolon(text)) is not None:
        text = f"{text[:end]};{text[end:]}"
    wanted = {
        file
        for own in added.paragraphs.values()
        for file in own.includes
        if f"{file}.mzn" not in found.libraries
    }
    includes = [file for file in wanted if "globals.mzn" not in found.libraries or file.startswith("fzn_")]
    heading, constraints = _heading(source, added, marked), _items(added.paragraphs, marked)
    return paragraphs([text.rstrip("\n")], _includes(includes), heading, switch, *constraints)


def _translated(model: Model, steps: Sequence[Step], only_new: bool) -> str:
    arrays = whole.arrays_of(model)
    speller = Speller(arrays, Dialect(counter_for(arrays)))
    calls, added = CallWriter(speller, speller.dialect.counter), Paragraphs(steps, arrays, speller.dialect)
    texts = {words: added.spelt(words, Style.IDIOMATIC)[0] for words in added.steps}
    includes = {file for text in texts.values() for file in text.includes}
    breaking = list(_items(texts, marked=True))
    if breaking:
        heading = (
            f"Symmetry breaking for {model.name}, by symtool. It holds for the data that it was read with."
        )
        breaking.insert(0, [comment(heading)])
    if only_new:
        return paragraphs(_includes(includes), *breaking)
    expressions = [*whole.restrictions(speller, calls), *map(calls.constraint, model.all_constraints())]
    return paragraphs(
        [comment(f"{model.name}, as symtool flattened it.")],
        [*_includes(calls.includes | includes), *calls.predicates],
        list(whole.declarations(model, speller)),
        [wrapped(f"constraint {expression};") for expression in expressions],
        *breaking,
        [wrapped(whole.solve_item(model, speller, calls)), *([] if model.outputs else ["output [];"])],
    )


def _items(texts: Mapping[str, Spelt], marked: bool) -> Iterator[list[str]]:
    for words, text in texts.items():
        if text.conditions:
            yield [comment(words), item(text.conditions, marked, text.definitions)]


def _heading(source: MiniZincSource, added: Additions, marked: bool) -> list[str]:
    name, options = os.path.basename(source.instance.name), source.instance.options
    data = ", ".join([*map(os.path.basename, options.data), *options.definitions])
    holds_for = f"the data {data}" if data else "the model as it stands"
    tables = "".join(f", or {name}" for name in added.unchecked)
    lines = [
        f"Symmetry breaking for {name}, by symtool. It holds for {holds_for}.",
        f"If you change the data or a constraint{tables}, delete these lines and run symtool again.",
    ]
    checks = " /\\ ".join(added.assertion)
    assertion = (
        [item([Condition("", f"assert({checks}, {string_literal(DATA_CHANGED)})")], marked)] if checks else []
    )
    return [*map(comment, lines), *map(wrapped, added.declarations), *assertion]


def _includes(names: Iterable[str]) -> list[str]:
    return [f'include "{name}.mzn";' for name in sorted(names)]
