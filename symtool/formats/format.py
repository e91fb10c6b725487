"""What a format declares about itself, and what its reader is given.

A format is a package whose `__init__` holds a `Format` and imports nothing else. Its module `reader` has
`parse(text, name, options)`. Its module `writer` has `write(model, additions, only_new)`, where the
additions are steps for a readable format and blocks for a flat one. Both are imported on first use.
"""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import NamedTuple

from symtool.limits import Limits
from symtool.model import Model, Traits

_SAMPLE = 200_000  # characters; enough to meet a construct that FlatZinc lacks
_COMMENT_OR_STRING = r'[%#].*|/\*[\s\S]*?(?:\*/|\Z)|"(?:[^"\\\n]|\\.)*"?'


class Sample:
    """A text of unknown format. Recognisers compile their patterns on use: most runs need none."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.start = text[:_SAMPLE]

    @cached_property
    def code(self) -> str:
        """The start, without comments and strings."""
        return re.sub(_COMMENT_OR_STRING, " ", self.start)

    @property
    def is_json(self) -> bool:
        return bool(re.match(r'\s*\{\s*"', self.start))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Format(Traits):
    """The traits, with how to recognise the format and where its reader and writer are."""

    package: str
    extensions: tuple[str, ...]
    recognises: Callable[[Sample], bool]
    specificity: int  # of several formats that recognise a text, the most specific is taken
    # Of a format that also has a binary form, whose reader has `parse_binary` and writer `write_binary`.
    binary_extensions: tuple[str, ...] = ()
    recognises_binary: Callable[[bytes], bool] = lambda _: False
    # What a flat writer keeps of a model's source, once the model is lowered.
    lowered_source: Callable[[Model], object] | None = None
    # The text of a model that was read in this format, if that is what writing it would give.
    verbatim: Callable[[Model], str | None] = lambda _: None

    def module(self, name: str) -> ModuleType:
        return importlib.import_module(f"{self.package}.{name}")


def _ignore(message: str) -> None:
    pass


class ReadOptions(NamedTuple):
    data: tuple[str, ...] = ()  # paths of data files
    definitions: tuple[str, ...] = ()  # each `name=value`
    replace_breaking: bool = False  # drop the modeller's own symmetry breaking
    limits: Limits = Limits()
    warn: Callable[[str], None] = _ignore


DEFAULT_OPTIONS = ReadOptions()
