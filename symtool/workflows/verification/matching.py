"""Read the solutions of one model as those of another, by the names of their outputs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from symtool.errors import InputError
from symtool.model import Assignment, Model, Output, Scalar, Value, Variable

_HINT = "BROKEN must be MODEL with constraints added, and with the same data"


@dataclass(frozen=True)
class Matching:
    broken: Model  # with only the outputs that the original has
    pairs: tuple[tuple[Scalar, Scalar], ...]  # each item of the original's outputs, and the broken model's

    def translated(self, solution: Assignment) -> tuple[dict[Variable, Value], bool]:
        """On the original's variables; and False if a constant, or a variable printed twice, disagrees."""
        values: dict[Variable, Value] = {}
        agrees = True
        for ours, theirs in self.pairs:
            value = solution[theirs] if isinstance(theirs, Variable) else theirs
            if isinstance(ours, Variable) and not isinstance(value, str):
                agrees &= values.setdefault(ours, value) == value
            else:
                agrees &= ours == value
        return values, agrees


def _kind(item: Scalar) -> str:
    """Booleans pass for integers, since formats differ there."""
    kind = item.kind if isinstance(item, Variable) else type(item).__name__
    return {"bool": "int", "Domain": "set"}.get(kind, kind)


def _by_number(model: Model, broken: Model) -> list[Output]:
    """CNF has no names: it numbers the model's variables first, in their order."""
    same: dict[Scalar, Scalar] = dict(zip(model.variables, broken.variables))
    if not all(variable in same for variable in model.output_names()):
        raise InputError(f"it has fewer variables than {model.name}", path=broken.name, hint=_HINT)
    return [replace(out, items=tuple(same.get(item, item) for item in out.items)) for out in model.outputs]


def _by_name(model: Model, broken: Model, spellings: Mapping[str, str]) -> list[Output]:
    """Items are matched by place, since FlatZinc renumbers axes of names."""
    theirs = {output.name: output for output in broken.outputs}
    found = []
    for output in model.outputs:
        other = theirs.get(output.name) or theirs.get(spellings.get(output.name, ""))
        if other is None:
            message = f"it has no output named {output.name!r}, as {model.name} has"
            raise InputError(message, path=broken.name, hint=_HINT)
        size, other_size = len(output.items), len(other.items)
        if other_size != size:
            message = f"{output.name!r} has {other_size:,} elements here, but {size:,} in {model.name}"
            raise InputError(message, path=broken.name, hint=_HINT)
        found.append(replace(output, items=other.items, absent=other.absent, parts=other.parts))
    return found


def match(model: Model, broken: Model, spellings: Mapping[str, str]) -> Matching:
    """An output that `broken` lacks is looked for under its other spelling."""
    senses = [each.objective.sense if each.objective else "satisfy" for each in (model, broken)]
    if senses[0] != senses[1]:
        message = f"its goal is to {senses[1]}, but that of {model.name} is to {senses[0]}"
        raise InputError(message, path=broken.name, hint=_HINT)
    kept = {annotation.name for annotation in broken.binding_annotations()}
    if lost := next((a for a in model.binding_annotations() if a.name not in kept), None):
        message = f"it lacks the annotation {lost.name}, which may carry meaning in {model.name}"
        raise InputError(message, path=broken.name, hint=_HINT)
    outputs = _by_name(model, broken, spellings) if broken.traits.has_names else _by_number(model, broken)
    pairs: list[tuple[Scalar, Scalar]] = []
    for ours, theirs in zip(model.outputs, outputs):
        if any(_kind(a) != _kind(b) for a, b in zip(ours.items, theirs.items)):
            message = f"{ours.name!r} has another type here than in {model.name}"
            raise InputError(message, path=broken.name, hint=_HINT)
        pairs += zip(ours.items, theirs.items)
    return Matching(replace(broken, outputs=tuple(outputs)), tuple(pairs))
