"""Abstract orderings, and a model's own globals, as the constraints that a target solver knows."""

from symtool.encoding.lex import CHAIN_ENCODINGS
from symtool.encoding.lowering import Lowering, lower
from symtool.encoding.multiset import MULTISET_ENCODINGS
from symtool.encoding.precedence import PRECEDENCE_ENCODINGS
from symtool.encoding.steps import Encodings, encode
from symtool.encoding.targets import CP_MODEL, TARGETS, find_target, infer_target
