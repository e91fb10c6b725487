"""The limits on unrolling, applied early enough that a hopeless model is refused at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from symtool.errors import LimitError
from symtool.formats.yaml.nodes import YamlNode
from symtool.formats.yaml.values import LARGEST, Array, Value, array_of
from symtool.limits import Limits

_FORECAST_EVERY = 20_000  # steps
_CONSTANT_BITS = 1024


class Budget:
    def __init__(self, limits: Limits, place: YamlNode) -> None:
        self.limits = limits
        self.place = place  # what is being read
        self._steps = 0
        self._loops: list[list[int]] = []  # the position and length of each running loop
        self._loops_began = 0
        self._next_forecast = 0

    def _where(self) -> str:
        return self.place.file.where(self.place.start)

    def check_size(self, size: int) -> None:
        if size > self.limits.array_size:
            count = f"{size:,}" if size <= LARGEST else "so many"
            self.limits.check("array_size", size, f"{self._where()}: an array of {count} elements")

    def check_bits(self, bits: int) -> None:
        if bits > _CONSTANT_BITS:
            raise LimitError(f"{self._where()}: a number here is past the limit of {_CONSTANT_BITS:,} bits")

    def range(self, start: int, stop: int, step: int = 1) -> Array:
        """A range costs nothing until it is unrolled, as long as Python can hold its length."""
        if (length := (stop - start) // step) >= LARGEST:
            raise LimitError(f"{self._where()}: a range of 2**{length.bit_length() - 1} values is too long")
        return Array.of(range(start, stop, step))

    def spend(self, steps: int) -> None:
        self._steps += steps
        total = self._steps
        if self._loops and total >= self._next_forecast:
            self._next_forecast = total + _FORECAST_EVERY
            # Suppose that the rest of the running loops costs as much for each iteration as so far.
            done, whole = 0, 1
            for position, length in self._loops:
                done, whole = done * length + position, whole * length
            total = self._loops_began + (total - self._loops_began) * whole // (done + 1)
        if total > self.limits.unrolled:
            self.limits.check("unrolled", total, f"{self._where()}: the work of unrolling this")

    def loop(self, items: Sequence[Any]) -> Iterator[Any]:
        self.check_size(len(items))
        if not self._loops:
            self._loops_began, self._next_forecast = self._steps, self._steps + _FORECAST_EVERY
        progress = [0, len(items)]
        self._loops.append(progress)
        for progress[0], item in enumerate(items):
            self.spend(1)
            yield item
        self._loops.pop()

    def items(self, value: Value) -> Sequence[Any]:
        """The items along an array's first axis, charged to the budget."""
        array = array_of(value)
        self.check_size(array.size)
        self.spend(len(array.items))
        return array.items

    def leaves(self, value: Value) -> list[Any]:
        """The elements of an array of any depth in row-major order, charged to the budget."""
        array = array_of(value)
        self.check_size(array.size)
        self.spend(array.size)
        return list(array.leaves())
