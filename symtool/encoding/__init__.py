"""Abstract orderings, and a model's own globals, as the constraints that a target solver knows."""

from typing import TYPE_CHECKING

from symtool.deferral import deferred
from symtool.encoding.encodings import CHAIN_ENCODINGS, MULTISET_ENCODINGS, PRECEDENCE_ENCODINGS, Encodings
from symtool.encoding.targets import CP_MODEL, TARGETS, find_target, infer_target

if TYPE_CHECKING:
    from symtool.encoding.lowering import Lowering, lower
    from symtool.encoding.steps import encode
else:
    __getattr__ = deferred(__name__, "lowering", "steps")
