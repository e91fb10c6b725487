"""A solution in the model's own names and shapes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from symtool.model import Assignment, Domain, Model, Output, Scalar, Variable


def _plain(output: Output, item: Scalar, solution: Assignment) -> Any:
    value = solution[item] if isinstance(item, Variable) else item
    if output.absent is not None and value == output.absent:
        return None
    if isinstance(value, Domain):
        return [output.value_names.get(element, element) for element in value]
    if output.boolean or isinstance(value, bool) or (isinstance(item, Variable) and item.kind == "bool"):
        return bool(value)
    return output.value_names.get(value, value) if isinstance(value, int) else value


def _has_names(axis: Sequence[int] | Sequence[str]) -> bool:
    return len(axis) > 0 and isinstance(axis[0], str)


def _nested(axes: Sequence[Sequence[int] | Sequence[str]], values: Iterator[Any]) -> Any:
    if not axes:
        return next(values)
    entries = [_nested(axes[1:], values) for _ in axes[0]]
    return dict(zip(axes[0], entries)) if _has_names(axes[0]) else entries


def shaped(model: Model, solution: Assignment) -> dict[str, Any]:
    """Ready for JSON. An axis of numbers is a list, an axis of names a dict, and a set a sorted list.

    An absent value is None, and `occurs(x)` beside an optional `x` says which are present.
    """
    found = {}
    for output, values in _values(model, solution):
        if output.absent is not None:
            found[f"occurs({output.name})"] = _nested(output.axes, (value is not None for value in values))
        found[output.name] = _nested(output.axes, iter(values))
    return found


def _values(model: Model, solution: Assignment) -> Iterator[tuple[Output, list[Any]]]:
    """Where no value of an optional `x` stands for absence, the output `occurs(x)` before it says so."""
    before: dict[str, list[Any]] = {}
    for output in model.outputs:
        if output.parts:  # as the file prints it
            value = _plain(output, output.items[0], solution)
            yield Output(output.parts[0].name, (), ()), [value is not None]
            yield Output(output.name, (), ()), [value or 0]
            continue
        values = before[output.name] = [_plain(output, item, solution) for item in output.items]
        occurs = before.get(f"occurs({output.name})", [True] * len(values))
        yield output, [value if is_present else None for value, is_present in zip(values, occurs)]


def _printable(name: object) -> str:
    text = str(name)
    return text if text.isprintable() else repr(text)


def _word(value: Any) -> str:
    if value is None:
        return "<>"
    if isinstance(value, list):
        return "{" + ", ".join(map(_word, value)) + "}"
    return str(value).lower() if isinstance(value, bool) else _printable(value)


def _lines(output: Output, values: Sequence[Any]) -> Iterator[str]:
    name, axes = _printable(output.name), output.axes
    words = list(map(_word, values))
    if not axes:
        yield f"{name} = {words[0]}"
    elif len(axes) == 1 or not words:
        if _has_names(axes[0]):
            words = [f"{_printable(index)}: {word}" for index, word in zip(axes[0], words)]
        yield f"{name} = [{', '.join(words)}]"
    else:
        size = math.prod(map(len, axes[-2:]))
        for number, index in enumerate(product(*axes[:-2])):
            yield f"{name}[{','.join(map(_printable, index))},:,:] =" if index else f"{name} ="
            yield from _grid(axes[-2], axes[-1], words[number * size : (number + 1) * size])


def _grid(rows: Sequence[Any], columns: Sequence[Any], words: list[str]) -> Iterator[str]:
    table = [words[start : start + len(columns)] for start in range(0, len(words), len(columns))]
    labels = [f"{_printable(row)}:" if _has_names(rows) else "" for row in rows]
    if _has_names(columns):
        table, labels = [list(map(_printable, columns)), *table], ["", *labels]
    widths = [max(map(len, column)) for column in zip(*table)]
    margin = max(map(len, labels)) + 1
    for label, row in zip(labels, table):
        yield f" {' ' * bool(margin > 1)}{label:<{margin}}" + " ".join(map(str.rjust, row, widths))


def as_text(model: Model, solution: Assignment) -> str:
    """A line for each variable or vector, and a grid for each matrix. CNF gets the usual `v` line."""
    if model.traits.prints_literals:
        literals = (n if solution[variable] else -n for n, variable in enumerate(model.variables, 1))
        return " ".join(("v", *map(str, literals), "0"))
    return "\n".join(line for output, values in _values(model, solution) for line in _lines(output, values))
