"""`general=True`: a MiniZinc model's symmetry, broken for all data."""

from __future__ import annotations

import os
from functools import cached_property
from typing import Any, NoReturn

from symtool import formats, general
from symtool.api.broken import BrokenModel
from symtool.api.group import SymmetryGroup, detect
from symtool.errors import InputError, SymtoolError
from symtool.explain import Method
from symtool.formats import MINIZINC, ReadOptions
from symtool.formats.minizinc.compiler import Instance
from symtool.formats.minizinc.outline import outline
from symtool.formats.minizinc.source import MiniZincSource
from symtool.formats.minizinc.standard_library import in_library
from symtool.model import Model

_ONLY_MINIZINC = "only a MiniZinc model can be broken for all data"


class UncompiledModel(Model):
    """A model that has only its source, since it may lack its data."""

    def __getattribute__(self, name: str) -> Any:
        if name in ("variables", "constraints", "outputs"):
            cause = "this model was loaded with general=True, so it serves only break_symmetry(general=True)"
            raise InputError(cause, path=self.name, hint="load it again without that")
        return super().__getattribute__(name)

    def __repr__(self) -> str:
        return f"<Model {self.name}: not compiled>"


def uncompiled(text: str, format: str | None, name: str, options: ReadOptions) -> Model:
    options.limits.check("file_size", len(text), f"{name}: the text")
    text = formats.clean(text)
    if formats.named(format or formats.format_of(name) or formats.sniff(text, name)) is not MINIZINC:
        raise InputError(_ONLY_MINIZINC, path=name, hint="leave out --general")
    found = outline(text, os.path.realpath(name), in_library, lambda file: formats.read_text(file, options))
    data = [(file, formats.read_text(file, options)) for file in options.data]
    return UncompiledModel(name, (), (), (), traits=MINIZINC, source=Instance(name, found, data, options))


def _instance_of(model: Model) -> Instance:
    source = model.source.instance if isinstance(model.source, MiniZincSource) else model.source
    if not isinstance(source, Instance):
        raise InputError(_ONLY_MINIZINC, path=model.name, hint="leave out general=True")
    return source


def is_provable(model: Model) -> bool:
    """Whether `general=True` has something to write for a MiniZinc model. It starts no compiler."""
    instance = _instance_of(model)
    length = sum(len(file.text) for file in instance.outline.files.values())
    return length <= general.TUNING.longest_for_hint and bool(general.analyse(instance).candidates)


class GeneralBreak(BrokenModel):
    """It has text and a summary, but no plan: that belongs to one instance."""

    def __init__(self, model: Model, order: str, dominance: bool, time_limit: float | None) -> None:
        self._analysis = general.analyse(_instance_of(model), order, dominance)
        self._additions, self._time_limit = general.checked(self._analysis), time_limit
        self.model, self.format, self.target = model, model.format, None
        self.complete, self.keeps_every_class = False, self._additions.keeps_every_class

    @cached_property
    def group(self) -> SymmetryGroup:  # type: ignore[override]
        """That of the instance, which needs all its data."""
        model, instance = self.model, self._analysis.instance
        if isinstance(model, UncompiledModel):
            model = formats.parse(self._analysis.files[0].text, model.format, model.name, instance.options)
        return detect(model, time_limit=self._time_limit)

    @property
    def warnings(self) -> list[str]:
        return []

    @property
    def methods(self) -> list[Method]:
        program = self._analysis.program
        return [
            Method(block.method, general.reason(block, program), 1, 0) for block in self._additions.blocks
        ]

    def text(self, only_new: bool = False) -> str:
        return self._additions.text(only_new)

    def describe(self, everything: bool = False) -> str:
        """With data, it also says which symmetry of that instance is not proved, and why."""
        width = max(len(one.method) for one in self.methods)
        lines = [f"{self.model.name}: proved from the source, for all data"]
        lines += (f"  {one.method:{width}}   {one.reason}" for one in self.methods)
        if not self.keeps_every_class:
            lines.append("Optimum only: an optimal solution is kept; --no-dominance keeps every class")
        if everything and (slots := list(self._analysis.obstacles)):
            lines += ["Not proved:", *general.slot_lines(self._analysis, slots)]
        if unproved := self._unproved():
            lines += ["With this data there is more symmetry, which is not proved for all data:", *unproved]
        return "\n".join(lines)

    def _unproved(self) -> list[str]:
        analysis = self._analysis
        if not (analysis.instance.data or analysis.instance.options.definitions):
            return []
        try:
            findings = self.group.structure
        except SymtoolError:  # the data is not complete
            return []
        proved = {slot for block in self._additions.blocks for slot in block.interchange.slots}
        blocked: list[general.Slot] = []
        others = []
        for finding in findings:
            slots = [general.Slot(name, axis) for name, axis, _ in finding.marks]
            if finding.kind == "vertices" or not slots:
                is_covered = finding.kind != "other" and any(
                    slot.variable in finding.subject for slot in proved
                )
                others += [f"  {finding}"] * (not is_covered)
            elif proved.isdisjoint(slots):
                blocked += (slot for slot in slots if slot in analysis.obstacles)
        return [*general.slot_lines(analysis, blocked), *others]

    def _needs_an_instance(self) -> NoReturn:
        raise InputError("a general break has no report or page", hint="those describe one instance")

    report = to_html = advice = _needs_an_instance

    def __repr__(self) -> str:
        used = ", ".join(dict.fromkeys(one.method for one in self.methods))
        return f"<BrokenModel {self.model.name}: {used}; for all data>"
