"""Abstract orderings, and a model's own globals, as the constraints that a target solver knows."""

from symtool.encoding.lex import CHAIN_ENCODINGS
from symtool.encoding.lowering import lower
from symtool.encoding.multiset import MULTISET_ENCODINGS
from symtool.encoding.precedence import PRECEDENCE_ENCODINGS
from symtool.encoding.steps import Encodings, encode
from symtool.encoding.targets import TARGETS, infer_target

__all__ = [
    "CHAIN_ENCODINGS",
    "MULTISET_ENCODINGS",
    "PRECEDENCE_ENCODINGS",
    "TARGETS",
    "Encodings",
    "encode",
    "infer_target",
    "lower",
]
