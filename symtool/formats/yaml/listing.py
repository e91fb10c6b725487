"""A flat model from any format, in the YAML language: its variables, and one call for each constraint."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symtool.constraints import CATALOGUE
from symtool.errors import InputError
from symtool.formats.arrays import all_arrays, common_domain
from symtool.formats.yaml.editing import comment, scalar
from symtool.formats.yaml.evaluator import CALLABLE
from symtool.formats.yaml.phrasing import Phrasing
from symtool.formats.yaml.reader import SEARCH_CHOICES
from symtool.formats.yaml.syntax import RESERVED
from symtool.model import BOOLEAN, Constraint, Domain, Model, Output, Variable


class Listing:
    """YAML has no hidden variables, and one domain to an array: every variable that is not an output is
    declared on its own, and an element that is fixed, repeated or narrower is constrained to be so.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        for variable in model.variables:
            if variable.kind == "float" or variable.domain is None:
                what = "a float" if variable.kind == "float" else "unbounded"
                raise self._refusal(f"{variable.name} is {what}")
        outputs = [replace(output, axes=tuple(map(_axis, output.axes))) for output in all_arrays(model)]
        taken = {*RESERVED, *(label for o in outputs for axis in o.axes for label in axis)}
        self.outputs = [replace(output, name=_identifier(output.name, taken)) for output in outputs]
        plain = [replace(output, value_names={}) for output in self.outputs]
        self.phrasing = Phrasing(plain, {output.name for output in plain})

    def _refusal(self, cause: str) -> InputError:
        message = f"{cause}, and YAML models have only Booleans, and integers and sets with bounds"
        return InputError(message, path=self.model.name, hint="write FlatZinc instead, with --to fzn")

    def _common_domain(self, output: Output) -> Domain:
        for item in output.items:
            self._argument(item)  # refuses a float or a string
        domain = common_domain(BOOLEAN if type(item) is bool else item for item in output.items)
        return domain or Domain(())

    def variables(self) -> str:
        lines = []
        for output in self.outputs:
            kinds = {getattr(item, "kind", type(item)) for item in output.items}
            domain = "bool" if kinds <= {"bool", bool} else _ranges(self._common_domain(output), "[]")
            entry = f"{'set_of' if kinds & {'set', Domain} else 'domain'}: {domain}"
            if output.axes:
                entry = f"index: [{', '.join(map(_index, output.axes))}], {entry}"
            names = ", ".join(f"{number} is {name}" for number, name in output.value_names.items())
            lines.append(f"\n  {output.name}: {{{entry}}}" + (f"  {comment(names)}" if names else ""))
        return f"variables:{''.join(lines) or ' {}'}\n"

    def constraints(self) -> list[str]:
        lines = []
        for output in self.outputs:
            common = self._common_domain(output)
            for index, item in zip(output.indices(), output.items):
                element = f"{output.name}[{', '.join(map(str, index))}]" if index else output.name
                if (text := self._argument(item)) != element:
                    lines.append(f"{element} == {text}")
                elif isinstance(item, Variable) and item.domain != common:
                    relation = "<=" if item.kind == "set" else "in"
                    lines.append(f"{element} {relation} {self._argument(item.domain)}")
        return lines + [self._call(constraint) for constraint in self.model.all_constraints()]

    def _call(self, constraint: Constraint) -> str:
        name, args = constraint.name, [self._argument(arg) for arg in constraint.args]
        if name in CALLABLE or (name, len(args)) not in CATALOGUE:
            name, args = "predicate", [repr(name), *args]
        return f"{name}({', '.join(args)})"

    def _argument(self, arg: Any) -> str:
        if isinstance(arg, Variable):
            return self.phrasing.variable(arg)
        if isinstance(arg, tuple):
            return f"[{', '.join(map(self._argument, arg))}]"
        if isinstance(arg, Domain):
            return _ranges(arg, "{}")
        if not isinstance(arg, int):
            raise self._refusal(f"the model holds {arg!r}")
        return str(arg)

    def goal(self) -> str:
        lines = []
        if objective := self.model.objective:
            lines.append(f"{objective.sense}: {scalar(self._argument(objective.value))}")
        if self.model.search:
            lines.append("search:")
        for phase in self.model.search:
            lines.append(f"  - variables: {scalar(self.phrasing.vector(phase.variables))}")
            choices = ((key, getattr(phase, key)) for key in SEARCH_CHOICES)
            lines += (f"    {key}: {word}" for key, word in choices if word in SEARCH_CHOICES[key])
        return "".join(f"{line}\n" for line in lines)


def _identifier(name: str, taken: set[Any]) -> str:
    stem = name if name.isidentifier() else re.sub("[^A-Za-z0-9_]+", "_", name).rstrip("_")
    word = stem = stem if stem.isidentifier() else f"x{stem}"
    copies = 1
    while word in taken:
        copies += 1
        word = f"{stem}_{copies}"
    taken.add(word)
    return word


def _axis(labels: Sequence[Any]) -> Sequence[Any]:
    """Names stay if all are plain words."""
    plain = all(
        isinstance(label, int) or (label.isidentifier() and label not in RESERVED) for label in labels
    )
    return labels if plain else range(1, len(labels) + 1)


def _index(axis: Sequence[Any]) -> str:
    if isinstance(axis, range) and axis.step == 1:
        return f"{axis.start}..{axis.stop - 1}"
    return f"[{', '.join(map(str, axis))}]"


def _ranges(domain: Domain, brackets: str) -> str:
    parts = [f"{low}..{high}" if low < high else str(low) for low, high in domain.intervals]
    if brackets == "[]" and len(parts) == 1 and domain.size > 1:
        return parts[0]
    return brackets[0] + ", ".join(parts) + brackets[1]
