"""The `symmetries:` section as generators. Whether they are symmetries is not checked here."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from symtool.formats.yaml.indexing import position_of
from symtool.formats.yaml.nodes import YamlNode
from symtool.formats.yaml.scope import Scope
from symtool.formats.yaml.values import (
    Array,
    ExpressionError,
    Key,
    Name,
    Value,
    array_of,
    constant,
    expected,
    is_named,
    key_of,
    named_alike,
    number_of,
)
from symtool.formats.yaml.variables import variable_of
from symtool.model import Declaration, Swap, Variable

SYMMETRY_KEYS = ("rows", "columns", "axis", "of", "values", "cycles", "only", "together", "trust")
_AXIS_WORDS = {"rows": 0, "columns": 1}


@dataclass(frozen=True)
class _Interchangeable:
    """What one key declares interchangeable: the indices along an axis of some arrays, or their values."""

    description: str
    arrays: Sequence[Value]
    axis: int | None  # None for values


def declarations(scope: Scope, section: YamlNode) -> Iterator[Declaration]:
    for node in section.listed():
        if node.kind == "scalar":
            phrase = re.fullmatch(r"(rows|columns|values) of (.+)", node.text)
            hint = f"write `{phrase[1]}: {phrase[2]}`" if phrase else "for example, `rows: m`"
            raise node.error("a symmetry must be a mapping", hint)
        entries = node.mapping("a symmetry", SYMMETRY_KEYS)
        trusted = _switch(entries.get("trust"))
        parts = list(_parts(scope, node))
        if "cycles" in entries:
            with scope.reading(entries["cycles"]):
                swap = _cycles(scope, scope.value(entries["cycles"]))
            yield Declaration("the declared cycles", (swap,), trusted, node.line)
        if not parts and ("cycles" not in entries or "only" in entries):
            raise node.error("a symmetry needs `rows`, `columns`, `axis` or `values`, or `cycles` alone")
        together = _switch(entries.get("together"))
        for group in [parts] if together and parts else [[part] for part in parts]:
            with scope.reading(node):
                labels = _labels(scope, group, entries.get("only"))
                swaps = tuple(
                    _swap(scope, group, a, b) for a, b in scope.builder.budget.loop(list(pairwise(labels)))
                )
            description = " together with ".join(part.description for part in group)
            yield Declaration(description, swaps, trusted, node.line)


def _switch(node: YamlNode | None) -> bool:
    if node is not None and node.text.lower() not in ("true", "false", "yes", "no"):
        raise node.error("expected true or false")
    return node is not None and node.text.lower() in ("true", "yes")


def _parts(scope: Scope, node: YamlNode) -> Iterator[_Interchangeable]:
    entries = node.entries
    if ("axis" in entries) != ("of" in entries):
        raise node.error("`axis` and `of` go together", "for example, {axis: 2, of: cube}")
    for key in ("rows", "columns", "of", "values"):
        if key not in entries:
            continue
        nodes = entries[key].listed()
        if not nodes:
            raise entries[key].error(f"`{key}` needs a variable")
        arrays = [scope.value(item) for item in nodes]
        subject = " and ".join(" ".join(item.text.split()) or "a list" for item in nodes)
        if key != "of":
            yield _Interchangeable(f"{key} of {subject}", arrays, _AXIS_WORDS.get(key))
            continue
        for number in entries["axis"].items or [entries["axis"]]:
            with scope.reading(number):
                axis = constant(scope.value(number))
            if axis < 0:
                raise number.error("axes are counted from 0")
            yield _Interchangeable(f"axis {axis} of {subject}", arrays, axis)


def _along(scope: Scope, part: _Interchangeable) -> list[Array]:
    """The arrays whose own items lie along the part's axis."""
    level = list(part.arrays)
    for depth in range((part.axis or 0) + 1):
        if not all(isinstance(item, Array) for item in level):
            raise ExpressionError(f"there are no {part.description}", "the array has too few dimensions")
        if depth == part.axis or not level:
            break
        level = [item for array in level for item in scope.builder.budget.items(array)]
    scope.builder.budget.check_size(Array.of(level).size)
    return [array_of(item) for item in level]


def _leaves(scope: Scope, values: Sequence[Value]) -> list[Value]:
    return scope.builder.budget.leaves(Array.of(values))


def _labels(scope: Scope, parts: Sequence[_Interchangeable], only: YamlNode | None) -> Sequence[Key]:
    """The indices or values that are interchangeable."""
    if only is not None:
        with scope.reading(only):
            return list(dict.fromkeys(map(key_of, scope.builder.budget.leaves(scope.value(only)))))
    choices: list[Sequence[Key]] = []
    names = list(scope.names.values())
    for part in parts:
        if part.axis is not None:
            choices += (list(array.keys) for array in _along(scope, part))
            continue
        sorts = dict.fromkeys((variable_of(x).domain, is_named(x)) for x in _leaves(scope, part.arrays))
        for domain, named in sorts:
            scope.builder.budget.check_size(domain.size if domain else 0)
            choices.append([names[value] if named else value for value in domain or ()])
    if any(set(choice) != set(choices[0]) for choice in choices):
        subject = " and ".join(part.description for part in parts)
        raise ExpressionError(f"the {subject} do not match", "list those that they share under `only`")
    return choices[0] if choices else ()


def _swap(scope: Scope, parts: Sequence[_Interchangeable], a: Key, b: Key) -> Swap:
    moves: dict[Variable, Variable] = {}
    revalued: dict[Variable, None] = {}
    for part in parts:
        if part.axis is None:
            leaves = _leaves(scope, part.arrays)
            named_alike((a, b, *leaves))
            revalued.update(dict.fromkeys(map(variable_of, leaves)))
            continue
        step: dict[Variable, Variable] = {}
        for array in _along(scope, part):
            first, second = (_leaves(scope, [array.items[position_of(array, key)]]) for key in (a, b))
            if len(first) != len(second):
                raise ExpressionError(f"the {part.description} differ in length")
            for x, y in zip(map(variable_of, first), map(variable_of, second)):
                if step.setdefault(x, y) is not y or step.setdefault(y, x) is not x:
                    raise ExpressionError(f"the {part.description} overlap")
        moves = step | {x: step.get(y, y) for x, y in moves.items()}
    images = {number_of(a): number_of(b), number_of(b): number_of(a)}
    literals = {}
    for x in revalued:
        y = moves.pop(x, x)
        for value in images if x is y else _values(scope, x):
            if value in (x.domain or ()):
                literals[x, value] = y, images.get(value, value)
    return _checked({x: y for x, y in moves.items() if x is not y}, literals)


def _values(scope: Scope, variable: Variable) -> Sequence[int]:
    scope.builder.budget.check_size(variable.domain.size if variable.domain else 0)
    return list(variable.domain or ())


def _cycles(scope: Scope, cycles: Value) -> Swap:
    """One permutation. A cycle holds variables, or literals as [variable, value]."""
    variables: dict[Any, Any] = {}
    literals: dict[Any, Any] = {}
    for cycle in scope.builder.budget.items(cycles):
        if not isinstance(cycle, Array):
            raise expected("a cycle", cycle, "give a list of cycles: [[a, b], [c, d, e]]")
        members = scope.builder.budget.items(cycle)
        of_literals = any(isinstance(member, Array) for member in members)
        points = [_literal(member) if of_literals else variable_of(member) for member in members]
        images = literals if of_literals else variables
        for point, image in zip(points, points[1:] + points[:1]):
            if point in images:
                raise ExpressionError(f"{point} occurs twice in the cycles")
            images[point] = image
    return _checked(*({x: y for x, y in images.items() if x != y} for images in (variables, literals)))


def _literal(pair: Value) -> tuple[Variable, int]:
    if not isinstance(pair, Array) or len(pair.items) != 2 or not isinstance(pair.items[1], int | Name):
        raise expected("a literal", pair, "write it as [variable, value]")
    named_alike(pair.items)
    return variable_of(pair.items[0]), number_of(pair.items[1])


def _checked(variables: dict[Variable, Variable], literals: dict[Any, Any]) -> Swap:
    """Refuses a swap that is not a permutation, or that names a literal that does not exist."""
    for x, y in variables.items():
        if x.kind != y.kind or x.domain != y.domain:
            raise ExpressionError(f"{x} and {y} cannot be exchanged: their domains differ")
    for variable, value in literals.values():
        if value not in variable.domain:
            raise ExpressionError(f"{value} is not in the domain of {variable}")
        if variable in variables:
            raise ExpressionError(f"{variable} is moved both as a whole and by its values")
    if set(literals) != set(literals.values()) or set(variables) != set(variables.values()):
        raise ExpressionError("this is not a permutation", "values must be swapped in all that is moved")
    return Swap(variables, literals)
