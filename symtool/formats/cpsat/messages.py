"""Text, bytes or a live `CpModel` as a protocol buffer message.

The messages are protobuf's own. The classes of the same names that a `CpModel` holds cannot list their
fields, and erase a constraint if a field that it lacks is read.
"""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterator
from typing import Any

from symtool.errors import InputError, SolverError
from symtool.formats.cpsat.tuning import TUNING

try:
    from google.protobuf import text_format
    from google.protobuf.message import DecodeError
    from ortools.sat.cp_model_pb2 import CpModelProto
except ImportError as missing:
    raise SolverError(
        "the format cp-sat needs OR-Tools 9.15 or later, which is not installed\n"
        "hint: in your clone of symtool, run: pip install '.[ortools]'"
    ) from missing

_TOKEN = r"""#.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[{}<>]"""
_OUTER_TOKEN = rf"{_TOKEN}|\w+"


def from_bytes(data: bytes, name: str) -> Any:
    try:
        return CpModelProto.FromString(data)
    except DecodeError:
        raise InputError("this is no binary CpModelProto, or it is damaged or cut short", path=name) from None


def from_text(text: str, name: str = "<string>") -> Any:
    if len(text) > TUNING.short_text:
        from ortools.sat.python import cp_model_helper

        native = cp_model_helper.CpModelProto()
        if native.parse_text_format(text):
            return from_bytes(serialised(native), name)
    try:
        return text_format.Parse(text, CpModelProto())
    except text_format.ParseError as error:
        line, column = error.GetLine(), error.GetColumn()
        cause = re.sub(r"^\d+:\d+ : ('.*?': )?", "", str(error)).replace("operations_research.sat.", "")
        excerpt = text.split("\n")[line - 1] if line else None
        raise InputError(cause[:200], path=name, line=line, column=column, excerpt=excerpt) from None


def serialised(native: Any) -> bytes:
    """The bytes of a `CpModel.proto`, which can write them only to a file."""
    from ortools.sat.python import cp_model_helper

    with tempfile.TemporaryDirectory(prefix="symtool-") as folder:
        path = os.path.join(folder, "model.pb")
        if not cp_model_helper.CpSatHelper.write_model_to_file(native, path):
            raise SolverError(f"OR-Tools could not write the model to {path}")
        with open(path, "rb") as file:
            return file.read()


def as_text(message: Any) -> str:
    return str(text_format.MessageToString(message, use_short_repeated_primitives=True))


def has_unlisted_fields(message: Any) -> bool:
    """Whether it holds, at any depth, a field that the installed OR-Tools does not know."""
    copy = type(message)()
    copy.CopyFrom(message)
    copy.DiscardUnknownFields()
    return bool(copy.ByteSize() != message.ByteSize())


def outer_fields(text: str) -> Iterator[tuple[str, int, int]]:
    """The name, start and end of each outermost message in a valid text."""
    outer, inner = re.compile(_OUTER_TOKEN), re.compile(_TOKEN)
    depth = place = start = 0
    name = ""
    while token := (inner if depth else outer).search(text, place):
        place, first = token.end(), token[0][0]
        if first in "{<":
            depth += 1
        elif first in "}>":
            depth -= 1
            if not depth:
                yield name, start, place
                start = place
        elif first not in "#\"'":
            name, start = token[0], token.start()
