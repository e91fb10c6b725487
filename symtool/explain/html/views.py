"""Which grids the page shows: each array by its variables, by its literals, or both."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from symtool.explain.findings import Finding, item_name
from symtool.explain.html.marks import Mark, Nodes, literal_name
from symtool.model import Model, Output, Scalar, Variable

# A browser lays out this many table cells in about a second.
_MOST_CELLS = 30_000
_MOST_IN_ONE = 12_000
_MOST_LITERALS = 6_000
_MOST_VALUES = 100
_MOST_VIEWS = 40

Label: TypeAlias = "int | str"
Tags: TypeAlias = "Mapping[tuple[str, int | None], Mapping[Label, str]]"  # by array and axis; None for values


class Axis(NamedTuple):
    labels: Sequence[Label]
    tags: Sequence[str | None]  # for each label, which set of interchangeable things it is in
    is_value: bool = False


class Entry(NamedTuple):
    name: str  # empty for a value outside the variable's domain
    node: Mark | None = None  # None for a constant


class View(NamedTuple):
    title: str
    subtitle: str
    axes: tuple[Axis, ...]
    entries: list[Entry]  # in row-major order
    remarks: tuple[str, ...] = ()


def tags_of(findings: Sequence[Finding]) -> Tags:
    """A finding's tag is its number, with a suffix where it has several sets on one axis."""
    tags: dict[tuple[str, int | None], dict[Label, str]] = defaultdict(dict)
    for number, finding in enumerate(findings, 1):
        sets = defaultdict(list)
        for name, axis, labels in finding.marks:
            sets[name, axis].append(labels)
        for key, several in sets.items():
            for suffix, labels in enumerate(several, 1):
                for label in labels:
                    tags[key].setdefault(label, f"{number}.{suffix}" if len(several) > 1 else str(number))
    return tags


def views(model: Model, nodes: Nodes, tags: Tags) -> tuple[list[View], int]:
    """Those that fit on a page, symmetric arrays first, and the number of arrays that do not."""
    arrays = [output for output in model.outputs if output.axes and output.items]
    if singles := [output for output in model.outputs if not output.axes]:
        names, items = tuple(one.name for one in singles), tuple(one.items[0] for one in singles)
        arrays.append(Output("", (names,), items))
    arrays.sort(
        key=lambda array: not any(type(x) is Variable and Mark(x) in nodes.orbits for x in array.items)
    )
    found: list[View] = []
    room = _MOST_CELLS
    for done, array in enumerate(arrays):
        if room < min(100, len(array.items)) or len(found) >= _MOST_VIEWS:
            return found, len(arrays) - done
        for view in _views_of(array, nodes, tags, min(room, _MOST_IN_ONE)):
            found.append(view)
            room -= len(view.entries)
    return found, 0


def _views_of(array: Output, nodes: Nodes, tags: Tags, room: int) -> Iterator[View]:
    variables = [item for item in array.items if type(item) is Variable]
    split = [x for x in variables if x in nodes.literals]
    is_scattered = any(x in nodes.scattered for x in split)
    if not is_scattered and all(x.kind == "bool" for x in split):
        split = []  # the mark for negation says all that a grid of literals would
    values = _values(split, nodes)
    fits = 0 < len(values) <= _MOST_VALUES and len(values) * len(array.items) <= min(room, _MOST_LITERALS)
    if not (fits and (is_scattered or len(array.axes) == 1)):
        view = _by_variable(array, tags, room)
        if values and not fits:
            view = view._replace(remarks=(*view.remarks, "Its literals are too many to draw."))
        yield view
    if fits:
        yield _by_literal(array, values, nodes, tags)


def _values(variables: Sequence[Variable], nodes: Nodes) -> list[int]:
    values = {value for x in variables for value in nodes.literals[x]}
    for domain in {x.domain for x in variables}:
        values.update(itertools.islice(domain or (), _MOST_VALUES + 1))
    return sorted(values)


def _axes(array: Output, shape: Sequence[int], tags: Tags) -> list[Axis]:
    return [
        Axis(labels[:size], [tags.get((array.name, axis), {}).get(label) for label in labels[:size]])
        for axis, (labels, size) in enumerate(zip(array.axes, shape))
    ]


def _size_words(shape: Sequence[int]) -> str:
    return " × ".join(f"{size:,}" for size in shape)


def _name(array: Output, index: tuple[Label, ...]) -> str:
    return item_name(array, index) if array.name else str(index[0])


def _constant(array: Output, name: str, item: Scalar) -> Entry:
    return Entry(f"{name} is always {array.value_names.get(item, item) if type(item) is int else item}")


def _by_variable(array: Output, tags: Tags, room: int) -> View:
    whole = [len(axis) for axis in array.axes]
    shape = list(whole)
    while math.prod(shape) > room:
        longest = shape.index(max(shape))
        shape[longest] = shape[longest] * 9 // 10
    strides = [math.prod(whole[axis + 1 :]) for axis in range(len(whole))]
    axes, entries = _axes(array, shape, tags), []
    for places in itertools.product(*map(range, shape)):
        name = _name(array, tuple(axis.labels[place] for axis, place in zip(axes, places)))
        item = array.items[sum(place * stride for place, stride in zip(places, strides))]
        entries.append(Entry(name, Mark(item)) if type(item) is Variable else _constant(array, name, item))
    remarks = [] if shape == whole else [f"Only the first {_size_words(shape)} are drawn."]
    subtitle = f"{_size_words(whole)} variables" if array.name else ""
    return View(array.name or "Single variables", subtitle, tuple(axes), entries, tuple(remarks))


def _by_literal(array: Output, values: Sequence[int], nodes: Nodes, tags: Tags) -> View:
    """Values run down the side, so that each variable keeps its column."""
    shape = [len(axis) for axis in array.axes]
    *outer, inner = _axes(array, shape, tags)
    labels = [array.value_names.get(value, str(value)) for value in values]
    side = Axis(labels, [tags.get((array.name, None), {}).get(value) for value in values], is_value=True)
    items = [(_name(array, index), item) for index, item in zip(array.indices(), array.items)]
    entries = []
    for start in range(0, len(items), shape[-1]):
        for value, label in zip(values, labels):
            for name, item in items[start : start + shape[-1]]:
                if type(item) is not Variable:
                    entries.append(_constant(array, name, item) if item == value else Entry(""))
                elif item.domain is None or value in item.domain:
                    # Where a variable only ever moves whole, its literals go with it.
                    node = Mark(item, value if item in nodes.literals else None)
                    entries.append(Entry(literal_name(name, item, label), node))
                else:
                    entries.append(Entry(""))
    noun = "element" if any(type(x) is Variable and x.kind == "set" for x in array.items) else "value"
    subtitle = f"by {noun}: a column for each variable, a row for each {noun}"
    return View(array.name or "Single variables", subtitle, (*outer, side, inner), entries)
