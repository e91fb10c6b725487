"""The text that is added to a model, compiled beside it before the user gets it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symtool.errors import InputError, NotApplicableError, SolverError, one_line
from symtool.formats import edited
from symtool.formats.minizinc.compiler import Compiler, compiler_for
from symtool.formats.minizinc.outline import IGNORE_BREAKING, without_breaking
from symtool.formats.minizinc.standard_library import defined_by
from symtool.formats.minizinc.tokens import missing_semicolon
from symtool.general.analysis import Analysis
from symtool.general.proving import Obstacle, Slot
from symtool.general.writing import Block, includes, paragraphs, subject

_DATA_IS_MISSING = re.compile(r"must be defined|did you forget to specify a data file")
_MOST_OBSTACLES = 8  # in one message


@dataclass(frozen=True)
class Additions:
    analysis: Analysis
    blocks: Sequence[Block]

    @property
    def keeps_every_class(self) -> bool:
        return not any(block.interchange.lowers for block in self.blocks)

    def text(self, only_new: bool) -> str:
        instance = self.analysis.instance
        outline, own = instance.outline, "" if only_new else self.analysis.files[0].text
        switches = instance.options.replace_breaking and not self.analysis.ignores_breaking
        if instance.options.replace_breaking and own:
            own = edited(own, without_breaking(own, outline))
        switches = switches and (outline.breaking_included or (only_new and bool(outline.breaking)))
        if switches and IGNORE_BREAKING in outline.assigned:
            hint = f"delete the assignment to {IGNORE_BREAKING}, or set it to true"
            raise InputError(
                "the model's own symmetry breaking cannot be turned off", path=instance.name, hint=hint
            )
        if (end := missing_semicolon(own)) is not None:
            own = f"{own[:end]};{own[end:]}"
        return own.rstrip("\n") + "\n\n" * bool(own) + self.items(switches)

    def items(self, switches: bool = False) -> str:
        """With `switches` they turn every call of `symmetry_breaking_constraint` off, so ours are plain."""
        analysis, outline = self.analysis, self.analysis.instance.outline
        heading = [
            f"% Symmetry breaking for {one_line(analysis.instance.name)}, by symtool. It holds for all data.",
            *["% It keeps an optimal solution, but not one of every class."] * (not self.keeps_every_class),
            "% Run symtool again if you edit the model.",
        ]
        found = [
            [f'include "{file}";' for file in includes(self.blocks, outline.libraries)],
            heading,
            ["% These replace the model's own symmetry breaking.", f"{IGNORE_BREAKING} = true;"] * switches,
            *paragraphs(
                self.blocks, analysis.program, outline.words, not (switches or analysis.ignores_breaking)
            ),
        ]
        return "\n".join("\n".join(lines) + "\n" for lines in found if lines)


def checked(analysis: Analysis) -> Additions:
    """The strongest blocks that MiniZinc accepts. Raises `NotApplicableError` if there are none."""
    instance = analysis.instance
    path, text = next(iter(instance.outline.files)), analysis.files[0].text
    edits = {path: without_breaking(text, instance.outline)} if instance.options.replace_breaking else {}
    with compiler_for(instance, edits) as compiler:
        judge = _Judge(analysis, compiler)
        blocks = [candidates[0] for candidates in analysis.candidates]
        if not blocks or judge.fault(blocks):
            judge.check_model()
            blocks = list(judge.accepted())
    if not blocks:
        raise NotApplicableError(_refusal(analysis))
    return Additions(analysis, blocks)


class _Judge:
    def __init__(self, analysis: Analysis, compiler: Compiler) -> None:
        self._analysis, self._compiler = analysis, compiler
        self._flattens = bool(analysis.instance.data or analysis.instance.options.definitions)

    def check_model(self) -> None:
        """A fault of the model's own is the user's to see. With part of the data, only types are checked."""
        try:
            self._compiler.check("", self._flattens)
        except SolverError as error:
            if not (self._flattens and _DATA_IS_MISSING.search(str(error))):
                raise
            self._flattens = False

    def fault(self, blocks: Sequence[Block]) -> str | None:
        functions = self._analysis.program.functions
        if functions and (taken := defined_by(includes(blocks, ())) & functions.keys()):
            return f"ordering them needs the library's `{min(taken)}`, and the model has its own"
        try:
            self._compiler.check(Additions(self._analysis, blocks).items(), self._flattens)
        except SolverError as error:
            cause = next((line.strip() for line in str(error).splitlines() if "rror" in line), "")
            return f"MiniZinc rejects the constraint that would order them ({cause})"
        return None

    def accepted(self) -> Iterator[Block]:
        for candidates in self._analysis.candidates:
            for block in candidates:
                if (fault := self.fault([block])) is None:
                    yield block
                    break
            else:
                self._analysis.give_up(block.interchange.slots, fault or "")


def obstacle_lines(analysis: Analysis, what: str, obstacle: Obstacle) -> list[str]:
    place = analysis.place(obstacle)
    return [f"  {place.file}:{place.line}: {what}{obstacle.cause}", f"      {one_line(place.text)[:100]}"]


def slot_lines(analysis: Analysis, slots: Sequence[Slot]) -> list[str]:
    """What stands in the way of each. Slots that share an obstacle are named once."""
    first: dict[Obstacle, Slot] = {}
    for slot in slots:
        first.setdefault(analysis.obstacles[slot], slot)
    lines = [
        line
        for obstacle, slot in list(first.items())[:_MOST_OBSTACLES]
        for line in obstacle_lines(analysis, f"{subject(slot, analysis.program)}: ", obstacle)
    ]
    return lines + [f"  and {len(first) - _MOST_OBSTACLES} more"] * (len(first) > _MOST_OBSTACLES)


def _refusal(analysis: Analysis) -> str:
    if analysis.refusal:
        lines = obstacle_lines(analysis, "", analysis.refusal)
    else:
        lines = slot_lines(analysis, list(analysis.obstacles)) or [
            "  it declares no variable without a definition"
        ]
    instance = analysis.instance
    if (
        instance.outline.breaking or instance.outline.breaking_included
    ) and not instance.options.replace_breaking:
        lines.append(
            "hint: the model's own symmetry breaking is part of it; --replace-breaking drops that first"
        )
    else:
        lines.append("hint: without --general, symtool breaks the symmetry of one instance")
    return "\n".join([f"{instance.name}: no symmetry can be proved for all data", *lines])
