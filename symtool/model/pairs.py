"""Calls on two variables, packed into columns: a large graph or timetable has a million that are alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise, repeat
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from symtool.model.flat import Constraint, Variable

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def calls_from(*columns: Iterable[Any]) -> Iterator[Constraint]:
    """From the names, arguments, defined variables and lines, with no Python call for each."""
    return map(tuple.__new__, repeat(Constraint), zip(*columns, repeat(())))


class Pairs:
    """Each call is one of the `examples`, with two other variables of the same kinds in place of its own.

    It only restricts the two: it has no control, defines neither, and bears no annotation.
    """

    def __init__(
        self, examples: Sequence[Constraint], variables: Sequence[Variable], *columns: NDArray[np.int32]
    ) -> None:
        self.examples, self.variables = examples, variables
        # `scopes` has two rows, of places in `variables`. A call's two variables differ.
        self.example_numbers, self.scopes, self.lines = self._columns = columns

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, places: NDArray[Any]) -> Pairs:
        return Pairs(self.examples, self.variables, *(own.take(places, axis=-1) for own in self._columns))

    def __iter__(self) -> Iterator[Constraint]:
        numbers = self.example_numbers
        changes = (numbers[1:] != numbers[:-1]).nonzero()[0] + 1
        for start, stop in pairwise((0, *changes.tolist(), len(self))) if len(self) else ():
            example = self.examples[numbers[start]]
            scopes, lines = self.scopes[:, start:stop].tolist(), self.lines[start:stop].tolist()
            columns = {x: map(self.variables.__getitem__, own) for x, own in zip(example.variables(), scopes)}
            args = _column(example.args, columns)
            yield from calls_from(repeat(example.name), args, repeat(None), lines)


def _column(arg: Any, columns: dict[Variable, Any]) -> Iterable[Any]:
    """What stands in the place of an example's argument, call by call."""
    if type(arg) is tuple and any(type(item) in (Variable, tuple) for item in arg):
        return zip(*(_column(item, columns) for item in arg))
    return columns[arg] if type(arg) is Variable else repeat(arg)


class PartlyPacked(Sequence[Constraint]):
    """Constraints in the order of their lines. Reading any of them makes an object for each packed one."""

    def __init__(self, listed: Sequence[Constraint], pairs: Pairs) -> None:
        self.listed = listed
        self.pairs = pairs

    @cached_property
    def _all(self) -> tuple[Constraint, ...]:
        return tuple(sorted((*self.listed, *self.pairs), key=attrgetter("line")))

    def __len__(self) -> int:
        return len(self.listed) + len(self.pairs)

    def __getitem__(self, place: Any) -> Any:
        return self._all[place]

    def __iter__(self) -> Iterator[Constraint]:
        return iter(self._all)
