"""A model's outputs as arrays in a language that declares one domain for a whole array."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from symtool.model import Domain, Model, Output, Scalar, Variable


def all_arrays(model: Model) -> list[Output]:
    """The outputs, then each other variable alone."""
    shown = model.output_names()
    return [*model.outputs, *(Output(x.name, (), (x,)) for x in model.variables if x not in shown)]


def as_range(axis: Sequence[int] | Sequence[str]) -> range:
    """Names and scattered numbers are counted from 1."""
    first = axis[0] if axis else 1
    if not isinstance(first, int) or list(axis) != list(range(first, first + len(axis))):
        first = 1
    return range(first, first + len(axis))


def common_domain(items: Iterable[Scalar]) -> Domain | None:
    """One that holds every item's values; None if there is no such set of integers."""
    intervals: list[tuple[int, int]] = []
    for item in items:
        if isinstance(item, int):
            intervals.append((item, item))
        elif isinstance(domain := item.domain if isinstance(item, Variable) else item, Domain):
            intervals += domain.intervals
        else:
            return None
    return Domain.union(intervals)
