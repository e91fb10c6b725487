"""Symmetry breaking for a MiniZinc model that holds for all data, proved from its source.

language   text -> Program: the syntax tree
proving    Program -> Proof: which sets have interchangeable members, and on what conditions
writing    Proof -> blocks: lex-leader constraints under one total order, in the model's names
additions  the blocks that MiniZinc accepts, as text
"""

from symtool.general.additions import Additions, checked, slot_lines
from symtool.general.analysis import Analysis, analyse
from symtool.general.proving import Slot
from symtool.general.tuning import TUNING
from symtool.general.writing import reason
