"""What a reader is told besides the text."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from symtool.limits import Limits


def _ignore(message: str) -> None:
    pass


@dataclass(frozen=True)
class ReadOptions:
    data: tuple[str, ...] = ()  # paths of data files
    definitions: tuple[str, ...] = ()  # each `name=value`
    replace_breaking: bool = False  # drop the modeller's own symmetry breaking
    limits: Limits = field(default_factory=Limits)
    warn: Callable[[str], None] = _ignore


DEFAULT_OPTIONS = ReadOptions()
