"""Fold constraints that differ only by a step in their indices into a `forall`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symtool.formats.minizinc.spelling import MARK, Speller, weighted_sum


class Condition(NamedTuple):
    """A Boolean expression, or one for each value of a generator."""

    generator: str  # `i in 1..3`, or nothing
    body: str

    def __str__(self) -> str:
        return f"forall({self.generator})({self.body})" if self.generator else self.body


class _Line(NamedTuple):
    text: str
    shape: tuple[object, ...]  # everything but the values of its indices
    axes: list[int]
    values: list[int]


def _parsed(text: str) -> _Line:
    pieces = text.split(MARK)
    marks = [mark.split(":") for mark in pieces[1::2]]
    axes = [int(axis) for axis, _ in marks]
    return _Line(text, (pieces[::2], axes), axes, [int(value) for _, value in marks])


def _stride(before: _Line, after: _Line) -> list[int] | None:
    """How each index changes, if those that do all go up by one or all down by one."""
    if before.shape != after.shape:
        return None
    stride = [b - a for a, b in zip(before.values, after.values)]
    return stride if set(stride) - {0} in ({1}, {-1}) else None


def folded(constraints: Sequence[str], speller: Speller) -> Iterator[Condition]:
    """Finished text for marked `constraints`."""
    lines, start = list(map(_parsed, constraints)), 0
    while start < len(lines):
        end = start + 1
        stride = _stride(lines[start], lines[end]) if end < len(lines) else None
        while stride and end < len(lines) and _stride(lines[end - 1], lines[end]) == stride:
            end += 1
        loop = _loop(lines[start:end], stride, speller) if stride and not speller.is_plain else None
        yield from [loop] if loop else (Condition("", speller.plain(line.text)) for line in lines[start:end])
        start = end


def _loop(lines: Sequence[_Line], stride: Sequence[int], speller: Speller) -> Condition | None:
    counter = speller.dialect.counter
    line = min(lines[0], lines[-1], key=lambda line: line.values)
    moving = [place for place, step in enumerate(stride) if step]
    namings = [speller.namings[line.axes[place]] for place in moving]
    if len({naming.enum for naming in namings}) > 1:
        return None
    naming, low = namings[0], min(line.values[place] for place in moving)
    pieces = line.text.split(MARK)
    pieces[1::2] = (f"{MARK}{mark}{MARK}" for mark in pieces[1::2])
    for place in moving:
        ahead = line.values[place] - low
        number = speller.dialect.integer(counter, alone=False) if naming.enum and ahead else counter
        index = weighted_sum([(1, number)], ahead)
        if naming.enum and ahead:
            index = (
                f"enum_next({naming.enum}, {counter})" if ahead == 1 else f"to_enum({naming.enum}, {index})"
            )
        pieces[2 * place + 1] = index
    ends = (low, low + len(lines) - 1)
    span = "..".join(map(naming.spell if naming.enum else str, ends))
    return Condition(f"{counter} in {span}", speller.plain("".join(pieces)))
