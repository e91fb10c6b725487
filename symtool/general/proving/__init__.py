"""Prove from a model's text which sets have interchangeable members. `inference` has the argument."""

from symtool.general.proving.constants import Constants, Kind, index_set, is_threshold, offset_of
from symtool.general.proving.dominance import prove_for_optimum
from symtool.general.proving.interchange import Interchange, Invariant, Proof, Slot
from symtool.general.proving.proof import members_of, prove
from symtool.general.proving.signatures import WEIGHTED
from symtool.general.proving.sorts import Obstacle, RefusalError
