"""Load a model from a file, or parse one from text."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Mapping

from symtool import formats
from symtool.errors import InputError
from symtool.formats import ReadOptions
from symtool.limits import Limits
from symtool.model import Model


def _definition(name: str, value: object) -> str:
    """Numbers, Booleans and lists are written alike in JSON, YAML and MiniZinc. A string is source text."""
    if isinstance(value, str):
        return f"{name}={value}"
    try:
        return f"{name}={json.dumps(value, ensure_ascii=False)}"
    except (TypeError, ValueError):
        hint = "give a number, a Boolean, a list, or a string in the model's own language"
        raise InputError(f"the parameter {name} cannot be a {type(value).__name__}", hint=hint) from None


def _options(
    data: tuple[str | os.PathLike[str], ...],
    parameters: Mapping[str, object] | None,
    replace_breaking: bool,
    limits: Limits | None,
    warn: Callable[[str], None] | None,
) -> ReadOptions:
    definitions = tuple(_definition(name, value) for name, value in (parameters or {}).items())
    paths = tuple(os.fspath(path) for path in data)
    return ReadOptions(paths, definitions, replace_breaking, limits or Limits(), warn or warnings.warn)


def _parsed(text: str, format: str | None, name: str, options: ReadOptions, general: bool) -> Model:
    if general:
        from symtool.api.general import uncompiled

        return uncompiled(text, format, name, options)
    return formats.parse(text, format, name, options)


def load(
    path: str | os.PathLike[str],
    *data: str | os.PathLike[str],
    format: str | None = None,
    parameters: Mapping[str, object] | None = None,
    replace_breaking: bool = False,
    general: bool = False,
    limits: Limits | None = None,
    warn: Callable[[str], None] | None = None,
) -> Model:
    """The model in a file, with any data files. The extension tells the format, or else the text.

    `parameters` override a YAML model's, or assign a MiniZinc model's. What is odd but readable
    goes to `warn`, by default `warnings.warn`. With `general`, a MiniZinc model needs no data: it is not
    compiled, and serves only `break_symmetry(model, general=True)`.
    """
    path, options = os.fspath(path), _options(data, parameters, replace_breaking, limits, warn)
    if not general:
        return formats.read(path, format, options)
    return _parsed(formats.read_text(path, options), format, formats.display_name(path), options, general)


def parse(
    text: str,
    format: str | None = None,
    *,
    name: str = "<string>",
    parameters: Mapping[str, object] | None = None,
    replace_breaking: bool = False,
    general: bool = False,
    limits: Limits | None = None,
    warn: Callable[[str], None] | None = None,
) -> Model:
    """As `load`, for the text of a model. Messages call it `name`."""
    return _parsed(text, format, name, _options((), parameters, replace_breaking, limits, warn), general)
