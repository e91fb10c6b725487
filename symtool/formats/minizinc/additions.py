"""The lines that are added to a MiniZinc model: spelt as a modeller would, and checked by the compiler.

Types, overloading and the model's own functions can change what a spelling means. So each paragraph is read
back, and one that does not compile, or does not mean the plan, is spelt more plainly.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import IntEnum
from itertools import count, pairwise
from typing import NamedTuple

from symtool.errors import NotApplicableError, SolverError
from symtool.formats.minizinc import decisions, probes, read_back, standard_library
from symtool.formats.minizinc.breaking_calls import PlainWriter
from symtool.formats.minizinc.compiler import ADDITIONS, Compiler, compiler_for
from symtool.formats.minizinc.data import data_of, refuse_unguardable
from symtool.formats.minizinc.guard import Guard
from symtool.formats.minizinc.outline import Outline, unquoted
from symtool.formats.minizinc.printer import Printer, Spelt
from symtool.formats.minizinc.source import Declared, MiniZincSource
from symtool.formats.minizinc.spelling import Dialect, Speller
from symtool.formats.minizinc.tokens import tokens
from symtool.formats.readable import Array, Layout, by_comment, conditions_of, paragraph
from symtool.model import Lex, Ordering, Rule, Step

_CAREFUL_ROUNDS = 4  # after these, a fault in one paragraph makes all of them plainer, to bound the compiles
_COMPLETING = (Rule.EVERY_ELEMENT, Rule.MU, Rule.CANONIZING_SET, Rule.WHOLE_GROUP)


class Style(IntEnum):
    """Each spelling relies on less of the language than the one before."""

    IDIOMATIC = 0  # loops, slices and tables
    PLAIN = 1  # lists of integers, item by item
    PRIMITIVE = 2  # and the solver's predicates in place of the globals, whose names the model may have taken


class Additions(NamedTuple):
    paragraphs: dict[str, Spelt]  # by their comments
    declarations: list[str]
    assertion: list[str]  # conditions that must all hold
    unchecked: list[str]  # parameters that the assertion leaves out


class Paragraphs:
    """The steps of a plan under their comments, in any style. `taken` are names that ours must not hide."""

    def __init__(
        self, steps: Sequence[Step], arrays: Sequence[Declared], dialect: Dialect, taken: Collection[str] = ()
    ) -> None:
        self.steps = by_comment(steps)
        self._layout = Layout([Array(array.axes, array.items) for array in arrays])
        self._spellers = Speller(arrays, dialect), Speller(arrays, dialect, is_plain=True)
        self._taken = {*taken, *_names_in(arrays)}
        self._idiomatic = {comment: paragraph(own, self._layout) for comment, own in self.steps.items()}
        shared = (
            _shared_pairs({c: p.meant for c, p in self._idiomatic.items()})
            if dialect.drops_implications
            else ()
        )
        self._shared = {
            comment for comment in shared if any(s.rule in _COMPLETING for s in self.steps[comment])
        }

    def spelt(self, comment: str, style: Style) -> tuple[Spelt, list[Ordering]]:
        """The text, and what each of its conditions must mean."""
        if style is Style.IDIOMATIC:
            trees, meant = self._idiomatic[comment]
            as_integers = comment in self._shared
            return Printer(self._spellers[0], self._layout, self._taken, as_integers).spelt(trees), meant
        meant = list(conditions_of(ordering for step in self.steps[comment] for ordering in step.orderings))
        return PlainWriter(self._spellers[1], style is Style.PRIMITIVE).spelt(meant), meant


def _shared_pairs(paragraphs: Mapping[str, Sequence[Ordering]]) -> Iterator[str]:
    """The paragraphs that compare a pair of operands which an earlier lex constraint compares too.

    Where these are Booleans, MiniZinc 2.6 may drop the one `a <= b` as it compresses the implications of
    the standard decomposition. That loses no solution, but would make a complete break partial.
    """
    seen = set[object]()
    for comment, orderings in paragraphs.items():
        for ordering in orderings:
            if isinstance(ordering, Lex) and len(ordering.vectors) == 2:
                pairs = {(x, y) for x, y in zip(*ordering.vectors) if x != y}
                yield from [comment] * (not seen.isdisjoint(pairs))
                seen |= pairs


def _names_in(arrays: Sequence[Declared]) -> set[str]:
    names = {unquoted(array.identifier) for array in arrays}
    for naming in {id(n): n for array in arrays for n in (*array.indices, array.values)}.values():
        names.update([unquoted(naming.enum), *re.findall(r"\w+", " ".join(naming.members.values()))])
    return names


def counter_for(arrays: Sequence[Declared], taken: Sequence[str] = ()) -> str:
    """A loop's variable. Neither it nor a name made from it hides one that our lines use."""
    stems = {name.partition("_")[0] for name in (*taken, *_names_in(arrays))}
    return next(name for name in (f"i{number or ''}" for number in count()) if name not in stems)


def checked_additions(source: MiniZincSource, steps: Sequence[Step], brief: bool) -> Additions:
    """Raises NotApplicableError, with the cause, if no spelling will do."""
    name, found = source.instance.name, source.instance.outline
    refuse_unguardable(source.instance)
    # Without its constraints the model compiles quickly, and simplifies none of ours.
    edits = {path: [(*span, "constraint true") for span in f.constraints] for path, f in found.files.items()}
    has_enum2int = "enum2int" in (standard_library.code_of("stdlib/stdlib_coercion.mzn") or "")
    dialect = Dialect(counter_for(source.arrays, data_of(found)), has_enum2int, not has_enum2int)
    paragraphs = Paragraphs(steps, source.arrays, dialect, {*found.uses, *found.parameters} - {""})
    comments = list(paragraphs.steps)
    with compiler_for(source.instance, edits) as compiler:
        needs_types = (
            data_of(found) or found.assigned or source.instance.data or source.instance.options.definitions
        )
        types = source.types or (compiler.types() if needs_types else {})
        guard, styles = Guard(source, types, dialect, brief), [Style.IDIOMATIC] * len(comments)
        for round_ in count():
            spelt = list(map(paragraphs.spelt, comments, styles))
            texts = [text for text, _ in spelt]
            faults, answers = _faults(source, compiler, guard, [meant for _, meant in spelt], texts)
            if not faults:
                break
            if stuck := [number for number in faults if styles[number] is Style.PRIMITIVE]:
                raise NotApplicableError(
                    f"{name}: the constraints cannot be written into this model: {faults[stuck[0]]}\n"
                    "hint: --to fzn writes them into its FlatZinc"
                )
            for number in faults if round_ < _CAREFUL_ROUNDS else range(len(comments)):
                styles[number] = Style(min(styles[number] + 1, Style.PRIMITIVE))
    words = {unquoted(token.text) for text in texts for token in tokens(text.text)}
    assertion = guard.conditions(answers, words)
    if captured := found.functions & _calls_in(" ".join([*assertion, *guard.declarations])):
        raise NotApplicableError(f"{name}: the data cannot be checked in this model: {_captures(captured)}")
    return Additions(dict(zip(comments, texts)), guard.declarations, assertion, guard.unchecked)


def _faults(
    source: MiniZincSource,
    compiler: Compiler,
    guard: Guard,
    meant: Sequence[Sequence[Ordering]],
    texts: Sequence[Spelt],
) -> tuple[dict[int, str], probes.Answers]:
    """What is wrong with each paragraph that is wrong; and if none is, the answers to the guard's probes."""
    found = source.instance.outline
    if faults := dict(_clashes(found, texts)):
        return faults, {}
    lines = [read_back.truth_probes(number, text) for number, text in enumerate(texts)]
    by_members = decisions.has_reverse_maps(found)
    for decision in decisions.typed_decisions(found, source.types or {}):
        lines += decisions.item_probes(decision, by_members)
    for file in sorted({file for text in texts for file in text.includes}):
        lines += [f'include "{file}.mzn";', *[f'include "{file}_reif.mzn";'] * file.startswith("fzn_")]
    try:
        compiled = compiler.reify([*lines, *guard.probes()])
    except SolverError as error:
        places = [int(line) - 1 for line in re.findall(rf"{ADDITIONS}:(\d+)", str(error))]
        blamed = [place for place in places if place < len(texts)] or range(len(texts))
        return dict.fromkeys(blamed, str(error).removeprefix(f"{source.instance.name}: ")), {}
    if not (answers := probes.answers_in(compiled.constraints)):
        return dict.fromkeys(range(len(texts)), "as MiniZinc compiles them, they have no solution"), {}
    differing = read_back.differing(meant, source.arrays, compiled, answers)
    return {
        n: f"MiniZinc gives `{str(texts[n].conditions[0])[:80]}` another meaning" for n in differing
    }, answers


def _clashes(found: Outline, texts: Sequence[Spelt]) -> Iterator[tuple[int, str]]:
    """A function of the model's may capture our calls, and one that we include may capture the model's."""
    for number, text in enumerate(texts) if found.functions else ():
        included = standard_library.defined_by((f"{file}.mzn" for file in text.includes), found.libraries)
        if names := found.functions & {*_calls_in(text.text), *included}:
            yield number, _captures(names)


def _calls_in(text: str) -> set[str]:
    return {name.text for name, after in pairwise(tokens(text)) if after.text == "("}


def _captures(names: Collection[str]) -> str:
    return f"its own `{min(names)}` has the name of a standard function that is needed; rename it"
