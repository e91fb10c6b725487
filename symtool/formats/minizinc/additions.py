"""The lines that are added to a MiniZinc model: spelt as a modeller would, and checked by the compiler.

Types, overloading and the model's own functions can change what a spelling means. So each step is read
back, and one that does not compile, or does not mean the plan, is spelt more plainly.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from symtool.errors import NotApplicableError, SolverError
from symtool.formats.minizinc import decisions, probes, read_back, standard_library
from symtool.formats.minizinc.breaking_calls import OrderingWriter
from symtool.formats.minizinc.compiler import ADDITIONS, Compiler, compiler_for
from symtool.formats.minizinc.guard import Guard, data_of
from symtool.formats.minizinc.loops import Condition, folded
from symtool.formats.minizinc.outline import Outline, unquoted
from symtool.formats.minizinc.source import Declared, MiniZincSource
from symtool.formats.minizinc.spelling import Dialect, Speller, Style
from symtool.formats.minizinc.tokens import tokens
from symtool.model import Step

_CAREFUL_ROUNDS = 4  # after these, a fault in one step makes all of them plainer, to bound the compiles
_RANDOM = (
    *("bernoulli", "binomial", "cauchy", "chisquared", "discrete_distribution", "exponential"),
    *("fdistribution", "gamma", "lognormal", "normal", "poisson", "tdistribution", "uniform", "weibull"),
)


class Spelt(NamedTuple):
    """One step."""

    items: list[Condition]
    includes: set[str]  # names of files, without `.mzn`

    def words(self) -> set[str]:
        return {unquoted(token.text) for item in self.items for token in tokens(str(item))}

    def calls(self) -> set[str]:
        return {name for item in self.items for name in re.findall(r"(\w+)\(", str(item))}


class Additions(NamedTuple):
    steps: list[Spelt]
    declarations: list[str]
    assertion: str | None
    unchecked: list[str]  # parameters that the assertion leaves out


def spelt(step: Step, speller: Speller) -> Spelt:
    writer = OrderingWriter(speller)
    expressions = [text for ordering in step.orderings for text in writer.constraints(ordering)]
    return Spelt(list(folded(expressions, speller)), writer.includes)


def counter_for(arrays: Sequence[Declared], taken: Sequence[str] = ()) -> str:
    """A loop's variable. Neither it nor a name made from it hides one that our lines use."""
    used = {*taken, *(unquoted(array.identifier) for array in arrays)}
    for naming in {id(n): n for array in arrays for n in (*array.indices, array.values)}.values():
        used.update([unquoted(naming.enum), *re.findall(r"\w+", " ".join(naming.members.values()))])
    stems = {name.partition("_")[0] for name in used}
    return next(name for name in (f"i{number or ''}" for number in count()) if name not in stems)


def checked_additions(source: MiniZincSource, steps: Sequence[Step], brief: bool) -> Additions:
    """Raises NotApplicableError, with the cause, if no spelling will do."""
    name, found = source.instance.name, source.instance.outline
    _refuse_random_data(name, found)
    # Without its constraints the model compiles quickly, and simplifies none of ours.
    edits = {path: [(*span, "constraint true") for span in f.constraints] for path, f in found.files.items()}
    has_enum2int = "enum2int" in (standard_library.code_of("stdlib/stdlib_coercion.mzn") or "")
    dialect = Dialect(counter_for(source.arrays, data_of(found)), has_enum2int)
    spellers = [Speller(source.arrays, dialect, style) for style in Style]
    with compiler_for(source.instance, edits) as compiler:
        needs_types = (
            data_of(found) or found.assigned or source.instance.data or source.instance.options.definitions
        )
        types = source.types or (compiler.types() if needs_types else {})
        guard, styles = Guard(source, types, dialect, brief), [0] * len(steps)
        for round_ in count():
            texts = [spelt(step, spellers[style]) for step, style in zip(steps, styles)]
            faults, answers = _faults(source, compiler, guard, steps, texts)
            if not faults:
                break
            if stuck := [number for number in faults if styles[number] == len(spellers) - 1]:
                raise NotApplicableError(
                    f"{name}: the constraints cannot be written into this model: {faults[stuck[0]]}\n"
                    "hint: --to fzn writes them into its FlatZinc"
                )
            for number in faults if round_ < _CAREFUL_ROUNDS else range(len(steps)):
                styles[number] = min(styles[number] + 1, len(spellers) - 1)
    words = {word for text in texts for word in text.words()}
    return Additions(texts, guard.declarations, guard.assertion(answers, words), guard.unchecked)


def _refuse_random_data(name: str, found: Outline) -> None:
    drawn = found.needed().intersection(_RANDOM, found.called) - found.functions
    if drawn:
        raise NotApplicableError(
            f"{name}: the model draws random numbers with {min(drawn)}, so each run has other data\n"
            "hint: put the numbers into a data file, or use --to fzn, which keeps those of this run"
        )


def _faults(
    source: MiniZincSource, compiler: Compiler, guard: Guard, steps: Sequence[Step], texts: Sequence[Spelt]
) -> tuple[dict[int, str], probes.Answers]:
    """What is wrong with each step that is wrong; and if none is, the answers to the guard's probes."""
    found = source.instance.outline
    if faults := dict(_clashes(found, texts)):
        return faults, {}
    owners: list[int] = []
    lines: list[str] = []
    for number, text in enumerate(texts):
        lines += read_back.truth_probes(number, text.items)
        owners += [number] * len(text.items)
    by_members = decisions.has_reverse_maps(found)
    for decision in decisions.typed_decisions(found, source.types or {}):
        lines += decisions.item_probes(decision, by_members)
    for file in sorted({file for text in texts for file in text.includes}):
        lines += [f'include "{file}.mzn";', *[f'include "{file}_reif.mzn";'] * file.startswith("fzn_")]
    try:
        compiled = compiler.reify([*lines, *guard.probes()])
    except SolverError as error:
        places = [int(line) - 1 for line in re.findall(rf"{ADDITIONS}:(\d+)", str(error))]
        blamed = [owners[place] for place in places if place < len(owners)] or range(len(steps))
        return dict.fromkeys(blamed, str(error).removeprefix(f"{source.instance.name}: ")), {}
    if not (answers := probes.answers_in(compiled.constraints)):
        return dict.fromkeys(range(len(steps)), "as MiniZinc compiles them, they have no solution"), {}
    differing = read_back.differing_steps(steps, source.arrays, compiled, answers)
    return {n: f"MiniZinc gives `{str(texts[n].items[0])[:80]}` another meaning" for n in differing}, answers


def _clashes(found: Outline, texts: Sequence[Spelt]) -> Iterator[tuple[int, str]]:
    """A function of the model's may capture our calls, and one that we include may capture the model's."""
    for number, text in enumerate(texts) if found.functions else ():
        included = standard_library.defined_by((f"{file}.mzn" for file in text.includes), found.libraries)
        if names := found.functions & (text.calls() | included):
            yield (
                number,
                f"its own `{min(names)}` has the name of a standard function that they need; rename it",
            )
