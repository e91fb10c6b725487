"""Text to `Model` and back. Each format's module has `parse` and `write`, and is imported on use."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from dataclasses import replace
from types import ModuleType
from typing import TYPE_CHECKING

from symtool.constraints.disputes import first_doubt
from symtool.errors import InputError
from symtool.formats.files import clean, read_text, save
from symtool.formats.options import DEFAULT_OPTIONS, ReadOptions
from symtool.formats.sniffing import format_of, sniff
from symtool.limits import collector_paused

if TYPE_CHECKING:
    from symtool.model import Model
    from symtool.model.orderings import Block, Step

__all__ = [
    "FORMATS",
    "READABLE",
    "ReadOptions",
    "format_of",
    "parse",
    "read",
    "save",
    "source_line",
    "steered",
    "write_flat",
    "write_readable",
]

_MODULES = {
    "yaml": "yaml",
    "fzn": "flatzinc",
    "fzn-json": "flatzinc_json",
    "mzn": "minizinc",
    "cnf": "dimacs",
}
FORMATS = tuple(_MODULES)
_FLAT = ("fzn", "fzn-json", "cnf")
READABLE = ("yaml", "mzn")


def read(path: str, format: str | None = None, options: ReadOptions = DEFAULT_OPTIONS) -> Model:
    """The model in a file, compressed or not; `-` is standard input."""
    text = read_text(path, options)
    return parse(text, format, "<stdin>" if path == "-" else path, options)


def parse(
    text: str, format: str | None = None, name: str = "<string>", options: ReadOptions = DEFAULT_OPTIONS
) -> Model:
    """The model in `text`. With no `format`, the extension of `name` decides, or else the text."""
    options.limits.check("file_size", len(text), f"{name}: the text")
    text = clean(text)
    format = format or format_of(name) or sniff(text, name)
    module = _module(format, FORMATS)
    if format in _FLAT and (options.data or options.definitions):
        raise InputError(
            f"a model in the format {format} has no parameters to set",
            path=name,
            hint="data files and -D are for YAML and MiniZinc models",
        )
    with collector_paused():
        model: Model = module.parse(text, name, options)
    return model


def write_flat(model: Model, format: str, blocks: Sequence[Block] = (), only_new: bool = False) -> str:
    """The model with the blocks added, as FlatZinc, FlatZinc JSON or DIMACS."""
    _check_meaning(model, format, only_new)
    with collector_paused():
        text: str = _module(format, _FLAT).write(model, blocks, only_new)
    return text


def steered(flat: Model, original: Model) -> Model:
    """`flat`, lowered from `original`, such that `write_flat` keeps a MiniZinc model's annotations."""
    if original.format != "mzn":
        return flat
    return replace(flat, source=_module("mzn", FORMATS).steering(original))


def write_readable(model: Model, format: str, steps: Sequence[Step] = (), only_new: bool = False) -> str:
    """The model with the steps added, as YAML or MiniZinc."""
    _check_meaning(model, format, only_new)
    text: str = _module(format, READABLE).write(model, steps, only_new)
    return text


def source_line(model: Model, line: int) -> str | None:
    """The text that a `Constraint.line` points at, for a message; None if it was not kept."""
    if line in model.source_lines:
        return model.source_lines[line]
    text: str | None = getattr(model.source, "text", None)
    if line < 1 or model.format not in _FLAT or text is None:
        return None
    lines = text.split("\n", line)
    return lines[line - 1].strip() or None if line <= len(lines) else None


def _check_meaning(model: Model, format: str, only_new: bool) -> None:
    """Only FlatZinc, and the model's own text, can keep what we do not know the meaning of."""
    if not only_new and format not in ("fzn", "fzn-json", model.format) and (doubt := first_doubt(model)):
        message, hint = f"--to {format} cannot keep {doubt.what}", f"use --to fzn, or {doubt.hint}"
        raise InputError(message, path=model.name, line=doubt.line or None, hint=hint)


def _module(format: str, allowed: Sequence[str]) -> ModuleType:
    if format not in allowed:
        raise InputError(f"{format!r} is not a format here", hint=f"use one of {', '.join(allowed)}")
    return importlib.import_module(f"{__name__}.{_MODULES[format]}")
