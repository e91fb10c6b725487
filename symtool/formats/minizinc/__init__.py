"""MiniZinc. The user's `minizinc` compiles a model for us; symmetry breaking is written back as source."""

import re

from symtool.formats.flatzinc import KEYWORD
from symtool.formats.format import Format
from symtool.model import Semantics

MINIZINC: Format = Format(
    "mzn",
    package=__name__,
    extensions=(".mzn",),
    recognises=lambda sample: bool(re.search(KEYWORD, sample.code)),
    specificity=0,
    lowered_source=lambda model: MINIZINC.module("reader").steering(model),
    readable=True,
    has_parameters=True,
    marks_breaking=True,
    semantics=Semantics.COMPILER,
    solver_ready=False,
)
ON_DEMAND = ("compiler", "executable", "outline", "source", "standard_library", "tokens")
