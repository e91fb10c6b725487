"""Text to `Model` and back. Each format is a package that declares itself; `format` says how."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from symtool.constraints import first_doubt
from symtool.errors import InputError
from symtool.formats.cpsat import CP_SAT
from symtool.formats.dimacs import DIMACS
from symtool.formats.files import clean, display_name, edited, read_bytes, read_text, save, text_of
from symtool.formats.flatzinc import FLATZINC
from symtool.formats.flatzinc_json import FLATZINC_JSON
from symtool.formats.format import DEFAULT_OPTIONS, Format, ReadOptions, Sample
from symtool.formats.minizinc import MINIZINC
from symtool.formats.optionals import with_stand_ins
from symtool.formats.yaml import YAML
from symtool.limits import collector_paused

if TYPE_CHECKING:
    from symtool.model import Block, Model, Output, Step

ON_DEMAND = ("cpsat", "flatzinc", "minizinc")

_FORMATS = {format.name: format for format in (YAML, FLATZINC, FLATZINC_JSON, MINIZINC, DIMACS, CP_SAT)}
FORMATS = tuple(_FORMATS)


def named(name: str) -> Format:
    if name not in _FORMATS:
        raise InputError(f"{name!r} is not a format here", hint=f"use one of {', '.join(FORMATS)}")
    return _FORMATS[name]


def format_of(path: str) -> str | None:
    """The format that a file's extension names, in either case and past `.gz` or `.xz`."""
    return next((name for name, format in _FORMATS.items() if _plain(path).endswith(format.extensions)), None)


def _plain(path: str) -> str:
    return path.lower().removesuffix(".gz").removesuffix(".xz")


def is_binary(path: str, format: str, model: Model) -> bool:
    """Whether to write the binary form there: as the extension says, or else as the model came."""
    if format_of(path) == format:
        return _plain(path).endswith(named(format).binary_extensions)
    return model.is_binary and model.format == format


def sniff(text: str, name: str) -> str:
    """The format that a text is in."""
    if not text or text.isspace():
        raise InputError("the input is empty", path=name, hint="give a model's file, or pipe one in")
    sample = Sample(text)
    for format in sorted(_FORMATS.values(), key=lambda format: -format.specificity):
        if format.recognises(sample):
            return format.name
    hint = f"name it with --from {', '.join(FORMATS[:-1])} or {FORMATS[-1]}"
    raise InputError("cannot tell which format this is", path=name, hint=hint)


def read(path: str, format: str | None = None, options: ReadOptions = DEFAULT_OPTIONS) -> Model:
    """The model in a file, compressed or not; `-` is standard input."""
    content, found = _content(path, format, options)
    return parse(content, found, display_name(path), options)


def _content(path: str, format: str | None, options: ReadOptions) -> tuple[str | bytes, str]:
    """A file's text, or its bytes if they are a format's binary form; and its format."""
    data, name, format = read_bytes(path, options), display_name(path), format or format_of(path)
    for candidate in [named(format)] if format else _FORMATS.values():
        if candidate.recognises_binary(data):
            return data, candidate.name
    text = text_of(data, name, options)
    return text, format or sniff(text, name)


def read_beside(model: Model, path: str, options: ReadOptions) -> Model:
    """Another version of `model`. It takes the same data, unless it is a translation, which has none."""
    content, format = _content(path, None, options)
    if format != model.format or not model.traits.has_parameters:
        options = options._replace(data=(), definitions=())
    return parse(content, format, display_name(path), options)


def parse(
    text: str | bytes,
    format: str | None = None,
    name: str = "<string>",
    options: ReadOptions = DEFAULT_OPTIONS,
) -> Model:
    """The model in `text`. With no `format`, the extension of `name` decides, or else the text."""
    options.limits.check("file_size", len(text), f"{name}: the text")
    if isinstance(text, str):
        text = clean(text)
        format = format or format_of(name) or sniff(text, name)
    found = named(format or "")
    if not found.has_parameters and (options.data or options.definitions):
        raise InputError(
            f"a model in the format {found.name} has no parameters to set",
            path=name,
            hint="data files and -D are for YAML and MiniZinc models",
        )
    with collector_paused():
        if isinstance(text, bytes):
            model: Model = found.module("reader").parse_binary(text, name, options)
            return replace(model, is_binary=True)
        model = found.module("reader").parse(text, name, options)
    return with_stand_ins(model) if model.traits.solver_ready else model


def write_flat(model: Model, format: str, blocks: Sequence[Block] = (), only_new: bool = False) -> str:
    """The model with the blocks added, in a format that is not `readable`."""
    with collector_paused():
        return _write(model, named(format), blocks, only_new)


def write_binary(model: Model, format: str, blocks: Sequence[Block] = (), only_new: bool = False) -> bytes:
    """As `write_flat`, in the binary form of a format that has one."""
    with collector_paused():
        return bytes(named(format).module("writer").write_binary(model, blocks, only_new))


def write_readable(model: Model, format: str, steps: Sequence[Step] = (), only_new: bool = False) -> str:
    """The model with the steps added, in a format that is `readable`."""
    return _write(model, named(format), steps, only_new)


def _write(model: Model, format: Format, additions: Sequence[Block | Step], only_new: bool) -> str:
    """What we do not know the meaning of can be copied, but not translated."""
    copies = only_new or format.keeps_annotations or format.name == model.format
    if not copies and (doubt := first_doubt(model)):
        message, hint = f"--to {format.name} cannot keep {doubt.what}", f"use --to fzn, or {doubt.hint}"
        raise InputError(message, path=model.name, line=doubt.line or None, hint=hint)
    if format.name == model.format and not (additions or only_new) and (own := format.verbatim(model)):
        return own
    text: str = format.module("writer").write(model, additions, only_new)
    return text


def steered(flat: Model, original: Model) -> Model:
    """`flat`, lowered from `original`, such that `write_flat` keeps the annotations that steer a solver."""
    kept = named(original.format).lowered_source
    return replace(flat, source=kept(original)) if kept else flat


def flatzinc_printing(model: Model, blocks: Sequence[Block], outputs: Sequence[Output]) -> str:
    """FlatZinc for a solver that we run ourselves, which will print `outputs`."""
    from symtool.formats.flatzinc.writer import write_printing

    with collector_paused():
        return write_printing(model, blocks, outputs)


def flatzinc_names(model: Model) -> dict[str, str]:
    """The identifier that each output has when the model is written as FlatZinc."""
    from symtool.formats.flatzinc.naming import identifiers

    names = [output.name for output in model.outputs]
    return dict(zip(names, identifiers(names)))


def source_line(model: Model, line: int) -> str | None:
    """The text that a `Constraint.line` points at, for a message; None if it was not kept."""
    if line in model.source_lines:
        return model.source_lines[line]
    text: str | None = getattr(model.source, "text", None)
    if line < 1 or model.traits.readable or text is None:
        return None
    lines = text.split("\n", line)
    return lines[line - 1].strip() or None if line <= len(lines) else None
