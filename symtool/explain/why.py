"""Answer "why are these two not symmetric?" for variables, slices of an array, or values."""

from __future__ import annotations

import difflib
import re
from typing import NamedTuple

from symtool.detection import LiteralGraph, Symmetry, blame, literal_vertices
from symtool.errors import InputError
from symtool.model import Model, Variable

_ANY_INDEX = ("", ":", "..", "*", "_")
_HINT = "name two variables ('x[1]'), two rows or columns ('m[1,:]', 'm[:,2]'), or two values (3, red, 'x=3')"


class Answer(NamedTuple):
    symmetric: bool
    text: str


class _Subject(NamedTuple):
    items: list[object]  # variables, and the constants that stand among them
    value: int | None


def _subject(model: Model, text: str) -> _Subject:
    where, _, word = text.rpartition("=")
    outputs = {output.name: output for output in model.outputs}
    values = {name: value for output in model.outputs for value, name in output.value_names.items()}
    word = word.strip()
    if where or re.fullmatch(r"-?[0-9]{1,30}", word) or (word in values and word not in outputs):
        value = (
            int(word)
            if re.fullmatch(r"-?[0-9]{1,30}", word)
            else (values | {"false": 0, "true": 1}).get(word)
        )
        if value is None:
            raise InputError(f"--why: {word!r} is no value of the model", hint=_HINT)
        if where:
            return _Subject(_subject(model, where).items, value)
        named = [output for output in model.outputs if word in output.value_names.values()]
        return _Subject([item for output in named or model.outputs for item in output.items], value)
    name, _, index = word.removesuffix("]").partition("[")
    if name.strip() not in outputs:
        near = difflib.get_close_matches(name, [*outputs, *values], 1)
        raise InputError(
            f"--why: the model has no {name!r}", hint=f"did you mean {near[0]}?" if near else _HINT
        )
    output, parts = outputs[name.strip()], [part.strip() for part in index.split(",")] if index else []
    items: list[object] = [
        item
        for own, item in zip(output.indices(), output.items)
        if len(parts) <= len(own) and all(part in _ANY_INDEX or part == str(i) for part, i in zip(parts, own))
    ]
    if not items:
        raise InputError(f"--why: {word} is outside the array {output.name}", hint=_HINT)
    return _Subject(items, None)


def _domain_difference(model: Model, first: _Subject, second: _Subject) -> str | None:
    names = model.output_names()
    if len(first.items) != len(second.items):
        return f"the one has {len(first.items)} variables, and the other {len(second.items)}"
    for a, b in zip(first.items, second.items):
        texts = [names.get(x, x.name) if isinstance(x, Variable) else f"the constant {x}" for x in (a, b)]
        if not isinstance(a, Variable) or not isinstance(b, Variable):
            if a != b:
                return f"{texts[0]} stands where the other has {texts[1]}"
        elif first.value is None or second.value is None:
            if (a.kind, a.domain) != (b.kind, b.domain):
                return f"{texts[0]} has the domain {a.domain}, and {texts[1]} has {b.domain}"
        elif a.domain and b.domain and (first.value in a.domain) != (second.value in b.domain):
            text, value, domain = (
                (texts[1], second.value, b.domain)
                if first.value in a.domain
                else (texts[0], first.value, a.domain)
            )
            return f"the domain of {text}, {domain}, lacks {value}"
    return None


def _marks(literals: LiteralGraph, subject: _Subject) -> blame.Marks:
    items = set(subject.items)
    return {
        (variable, element, value): 0
        for variable, element, value in literal_vertices(literals)
        if variable in items and subject.value in (None, value if element is None else element)
    }


def why(symmetry: Symmetry, first: str, second: str) -> Answer:
    model = symmetry.model
    subjects = _subject(model, first), _subject(model, second)
    if (subjects[0].value is None) != (subjects[1].value is None):
        raise InputError("--why compares like with like, but one of these is a value", hint=_HINT)
    if symmetry.unsatisfiable:
        return Answer(
            False, f"no symmetry was sought between {first} and {second}: the model has no solution"
        )
    doubt = f"\nSymmetry may be hidden: {symmetry.gaps[0]}" if symmetry.gaps else ""
    if symmetry.literals is not None:
        one, two = (_marks(symmetry.literals, subject) for subject in subjects)
        if one and two and blame.look_alike(symmetry.literals, one, two):
            if one == two or _share_orbits(symmetry, *subjects):
                return Answer(
                    True, f"{first} and {second} are symmetric: nothing in the model tells them apart"
                )
            return Answer(
                False,
                f"no one constraint tells {first} from {second}, but no symmetry found joins them{doubt}",
            )
    cause = _domain_difference(model, *subjects)
    if cause is None:
        literals = blame.as_written(model)
        found = None
        if literals is not None:
            found = blame.culprit(model, literals, *(_marks(literals, subject) for subject in subjects))
        cause = blame.describe(model, found, "they are told apart by")
    claim = "were not found to be symmetric" if doubt else "are not symmetric"
    among = "" if symmetry.kind == "all" else f" under --symmetry {symmetry.kind}"
    return Answer(False, f"{first} and {second} {claim}{among}: {cause}{doubt}")


def _share_orbits(symmetry: Symmetry, first: _Subject, second: _Subject) -> bool:
    leaders = symmetry.group.orbit_leaders.tolist()

    def orbits(subject: _Subject) -> list[int]:
        items = set(subject.items)
        return sorted(
            leader
            for (cell, value), leader in zip(symmetry.points, leaders)
            if cell.variable in items
            and subject.value in (None, value if cell.element is None else cell.element)
        )

    return bool(orbits(first)) and orbits(first) == orbits(second)
