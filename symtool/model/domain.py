"""Finite sets of integers, kept as intervals so that a million values cost no more than two."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from math import inf


@dataclass(frozen=True, slots=True)
class Domain:
    """A variable's values, or a constant set. The intervals are inclusive, ascending and apart."""

    intervals: tuple[tuple[int, int], ...]

    @staticmethod
    def range(low: int, high: int) -> Domain:
        return Domain(((low, high),) if low <= high else ())

    @staticmethod
    def of(values: Iterable[int]) -> Domain:
        members = sorted(set(map(int, values)))
        if not members or members[-1] - members[0] < len(members):
            return Domain(((members[0], members[-1]),) if members else ())
        gaps = [(low, high) for low, high in pairwise(members) if high - low > 1]
        ends = (members[0], *chain.from_iterable(gaps), members[-1])
        return Domain(tuple(zip(ends[::2], ends[1::2])))

    @staticmethod
    def union(intervals: Iterable[tuple[int, int]]) -> Domain:
        merged: list[tuple[int, int]] = []
        for low, high in sorted((int(low), int(high)) for low, high in intervals if low <= high):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        return Domain(tuple(merged))

    @property
    def low(self) -> int:
        return self.intervals[0][0]

    @property
    def high(self) -> int:
        return self.intervals[-1][1]

    @property
    def size(self) -> int:
        """The number of values; `len` could not return one above 2**63."""
        size = len(self.intervals)
        for low, high in self.intervals:
            size += high - low
        return size

    def covers(self, low: int, high: int) -> bool:
        """Whether every integer from `low` to `high` is in the domain."""
        place = bisect_right(self.intervals, (low, inf))
        return place > 0 and high <= self.intervals[place - 1][1]

    def __contains__(self, value: int) -> bool:
        return self.covers(value, value)

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(range(low, high + 1) for low, high in self.intervals)

    def __bool__(self) -> bool:
        return bool(self.intervals)

    def __and__(self, other: Domain) -> Domain:
        common, i, j = [], 0, 0
        while i < len(self.intervals) and j < len(other.intervals):
            (a, b), (c, d) = self.intervals[i], other.intervals[j]
            if max(a, c) <= min(b, d):
                common.append((max(a, c), min(b, d)))
            i, j = (i + 1, j) if b < d else (i, j + 1)
        return Domain(tuple(common))

    def __or__(self, other: Domain) -> Domain:
        return Domain.union(self.intervals + other.intervals)

    def __sub__(self, other: Domain) -> Domain:
        if not self or not other:
            return self
        starts = [self.low, *(high + 1 for _, high in other.intervals)]
        ends = [*(low - 1 for low, _ in other.intervals), self.high]
        return self & Domain.union(zip(starts, ends))

    def __str__(self) -> str:
        if len(self.intervals) == 1:
            return f"{self.low}..{self.high}"
        return "{" + ", ".join(f"{a}..{b}" if a < b else str(a) for a, b in self.intervals) + "}"


BOOLEAN = Domain.range(0, 1)
