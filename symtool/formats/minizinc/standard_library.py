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

# Functions whose result depends on the values of their arguments alone. Those that reflect on a
# variable's bounds, and those that draw random numbers, are left out on purpose.
_PURE = """
    abs acos arg_max arg_min arg_sort array_intersect asin atan bool2float bool2int ceil col cos cosh
    decreasing default deopt div enum_next enum_of enum_prev exp floor increasing index_sets_agree int2float
    length lex_greater lex_greatereq lex_less lex_lesseq ln log log10 log2 mod not pow regular reverse
    round row set2array sin sinh sort_by sqrt table tan tanh to_enum
"""
_PURE_NAMES = frozenset(_PURE.split())
_PURE_FAMILIES = re.compile(
    r"array[1-6X]d|index_set(_[1-6]of[2-6])?|(array_)?(var_)?(int|bool|float|set)_"
    r"((lin_)?(eq|ne|le|lt)(_reif)?|element|plus|times|div|mod|abs|min|max|and|or|xor|not|clause|in|card)"
)


def is_pure(name: str) -> bool:
    """False also for the many that are not listed."""
    return name in _PURE_NAMES or bool(_PURE_FAMILIES.fullmatch(name))


@cache
def _folder(program: str | None) -> Path | None:
    """`program` only keys the cache."""
    with suppress(SolverError, KeyError, TypeError):
        return Path(executable.ask("--config-dirs")["mznStdlibDir"], "std")
    return None


def code_of(file: str) -> str | None:
    """Without its comments; None if the library has no such file."""
    return _code_in(_folder(shutil.which("minizinc")), file)


def _code_in(folder: Path | None, file: str) -> str | None:
    if folder is None or os.path.isabs(file):
        return None
    with suppress(OSError, ValueError):
        return _COMMENT.sub("", (folder / file).read_text(encoding="utf-8", errors="replace"))
    return None


def in_library(file: str) -> bool:
    return code_of(file) is not None


def defined_by(files: Iterable[str], beyond: Iterable[str] = ()) -> set[str]:
    """The predicates and functions that including `files` adds to a model that includes `beyond`."""
    folder = _folder(shutil.which("minizinc"))
    added = _closure(folder, files) - _closure(folder, ["stdlib.mzn", *beyond])
    return {name for file in added for name in _contents(folder, file)[1]}


def built_in() -> set[str]:
    """The predicates and functions that every model has."""
    folder = _folder(shutil.which("minizinc"))
    return {name for file in _closure(folder, ["stdlib.mzn"]) for name in _contents(folder, file)[1]}


@cache
def _contents(folder: Path | None, file: str) -> tuple[list[str], list[str]]:
    """What the file includes, and what it defines."""
    code = _code_in(folder, file) or ""
    return _INCLUDE.findall(code), _DEFINITION.findall(code)


def _closure(folder: Path | None, files: Iterable[str]) -> set[str]:
    found: set[str] = set()
    pending = list(files)
    for file in pending:
        if file not in found:
            found.add(file)
            pending += _contents(folder, file)[0]
    return found
