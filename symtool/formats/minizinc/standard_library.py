"""The files of MiniZinc's standard library, as far as they bear on what a model's text means."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from symtool.errors import SolverError
from symtool.formats.minizinc import executable

_COMMENT = re.compile(r"%.*|/\*[\s\S]*?\*/")
_INCLUDE = re.compile(r'\binclude\s+"([^"]+)"')
_DEFINITION = re.compile(r"\b(?:predicate|test|function\b[^:]*:)\s*(\w+)\s*\(")


@cache
def _folder(program: str | None) -> Path | None:
    """`program` only keys the cache."""
    with suppress(SolverError, KeyError, TypeError):
        return Path(executable.ask("--config-dirs")["mznStdlibDir"], "std")
    return None


def code_of(file: str) -> str | None:
    """Without its comments; None if the library has no such file."""
    folder = _folder(shutil.which("minizinc"))
    if folder is None or os.path.isabs(file):
        return None
    with suppress(OSError, ValueError):
        return _COMMENT.sub("", (folder / file).read_text(encoding="utf-8", errors="replace"))
    return None


def in_library(file: str) -> bool:
    return code_of(file) is not None


def defined_by(files: Iterable[str], beyond: Iterable[str] = ()) -> set[str]:
    """The predicates and functions that including `files` adds to a model that includes `beyond`."""
    present = _closure(["stdlib.mzn", *beyond])
    added = (code for file, code in _closure(files).items() if file not in present)
    return {name for code in added for name in _DEFINITION.findall(code)}


def built_in() -> set[str]:
    """The predicates and functions that every model has."""
    return {name for code in _closure(["stdlib.mzn"]).values() for name in _DEFINITION.findall(code)}


def _closure(files: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    pending = list(files)
    for file in pending:
        if file not in found:
            found[file] = code_of(file) or ""
            pending += _INCLUDE.findall(found[file])
    return found
