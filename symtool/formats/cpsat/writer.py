"""A model and its blocks as a `CpModelProto`.

Both forms of a protocol buffer merge by concatenation, so additions are appended to the original.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from symtool.errors import InputError
from symtool.formats.cpsat import messages
from symtool.formats.cpsat.reader import CpSatSource
from symtool.formats.cpsat.translation import Translation
from symtool.formats.files import edited
from symtool.model import Block, Model


def _source(model: Model) -> CpSatSource | None:
    return model.source if isinstance(model.source, CpSatSource) else None


def additions(model: Model, blocks: Sequence[Block]) -> str:
    """The new variables and constraints, and the hint if it has moved."""
    source = _source(model)
    text = Translation(model, blocks, existing=source.message if source else None).added
    if source and source.is_hint_moved and source.hint:
        text += f"solution_hint{{vars:{list(source.hint)} values:{list(source.hint.values())}}}\n"
    return text


def _kept_message(source: CpSatSource) -> Any:
    if not source.is_hint_moved:
        return source.message
    kept = type(source.message)()
    kept.CopyFrom(source.message)
    kept.ClearField("solution_hint")
    return kept


def _kept_text(source: CpSatSource) -> str:
    text = source.text
    if text is None:
        return messages.as_text(_kept_message(source))
    if source.is_hint_moved:
        separator = re.compile(r"(\s|#.*)*[,;]|\n?")
        hints = (span for field, *span in messages.outer_fields(text) if field == "solution_hint")
        text = edited(text, [(a, found.end(), "") for a, b in hints if (found := separator.match(text, b))])
    return text if text.endswith("\n") else text + "\n"


def write(model: Model, blocks: Sequence[Block] = (), only_new: bool = False) -> str:
    if only_new:
        return additions(model, blocks)
    if source := _source(model):
        if source.text is None and messages.has_unlisted_fields(source.message):
            hint = "write it as binary, to a file whose name ends in .pb"
            raise InputError("text cannot keep the fields of a newer OR-Tools", path=model.name, hint=hint)
        return _kept_text(source) + additions(model, blocks)
    return Translation(model, blocks, named=True).text


def write_binary(model: Model, blocks: Sequence[Block] = (), only_new: bool = False) -> bytes:
    source = _source(model)
    if source is None or only_new:
        return bytes(messages.from_text(write(model, blocks, only_new)).SerializeToString())
    parts = _kept_message(source), messages.from_text(additions(model, blocks))
    return b"".join(part.SerializeToString() for part in parts)
