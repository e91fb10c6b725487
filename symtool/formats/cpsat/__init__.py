"""OR-Tools' `CpModelProto`, as text or binary. Variable k of the message is `model.variables[k]`."""

import re

from symtool.formats.format import Format, Sample
from symtool.model import Semantics

ON_DEMAND = ("messages", "program", "reader", "translation", "writer")


def _recognises(sample: Sample) -> bool:
    """YAML has `variables: {` too, but no domain of a bare number directly inside it."""
    start = r"\s*(name\s*:\s*)?variables\s*(\{|:\s*\{\s*(name\s*:\s*)?domain\s*:\s*[-\[\d][-\d\s,\]]*[d}])"
    return bool(re.match(start, sample.code))


def _recognises_binary(data: bytes) -> bool:
    """A message starts with its name or a variable. A variable's tag is a byte that no text holds."""
    return data[:1] in (b"\n", b"\x12") and data[1:2] != b"\0" and b"\x12" in data[:4096]


CP_SAT = Format(
    "cp-sat",
    package=__name__,
    extensions=(".pb.txt", ".pbtxt", ".textproto", ".pb"),
    recognises=_recognises,
    specificity=5,
    binary_extensions=(".pb",),
    recognises_binary=_recognises_binary,
    semantics=Semantics.OURS,  # the reader states each constraint in calls that mean just what CP-SAT does
    solver_ready=False,
    fixed_target="clause-learning",
    hides_introduced=True,
)
