"""Time and memory: limits on the size of input, and the clock that backs up the work budgets."""

from __future__ import annotations

import gc
import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar

from symtool.errors import LimitError

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Limits:
    """How much a reader accepts. `--limit NAME=VALUE` raises one."""

    file_size: int = 500_000_000  # bytes, after decompression
    nesting: int = 100  # depth of brackets, expressions and YAML collections
    array_size: int = 5_000_000  # elements of one array, list or listed domain
    unrolled: int = 20_000_000  # steps of all the comprehensions in a model

    def check(self, name: str, amount: int, what: str) -> None:
        """Refuse `what`, a phrase that starts with its place, if `amount` is past the limit `name`."""
        limit = getattr(self, name)
        if amount > limit:
            flag = name.replace("_", "-")
            raise LimitError(
                f"{what} is past the {flag} limit of {limit:,}\nhint: raise it with --limit {flag}=N"
            )


class _Default(float):
    """A time limit that nobody chose, and that may therefore grow with the model."""


DEFAULT_SECONDS: float = _Default(10)
_ITEMS_A_SECOND = 10_000  # variables and constraints; several times what detection and planning need


def scaled(seconds: float | None, items: int) -> float | None:
    """A limit as it was given; the default, with more for a model of this many variables and constraints."""
    return seconds + items // _ITEMS_A_SECOND if isinstance(seconds, _Default) else seconds


class OutOfTimeError(LimitError):
    """A `Deadline` has passed. Whoever holds a partial result catches this and uses it."""


class Deadline:
    """A moment `seconds` from now; never, for None."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTimeError("the time limit was reached")

    def checking(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """The items, with a `check` now and then."""
        return chain.from_iterable(self.batches(items))

    def batches(self, items: Iterable[_Item]) -> Iterator[list[_Item]]:
        size, rest = 1, iter(items)
        while batch := list(islice(rest, size)):
            yield batch
            self.check()
            size = 256


@contextmanager
def collector_paused() -> Iterator[None]:
    """For steps that make millions of objects and few cycles; collecting would double their time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
