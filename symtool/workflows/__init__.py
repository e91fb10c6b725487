"""Close the loop with a solver: solve, count up to symmetry, break completely, and compare strategies."""

from symtool.explain.solutions import as_text, shaped
from symtool.workflows.completion import complete_plan
from symtool.workflows.solutions import SolutionStream, Tally, count, solve

__all__ = ["SolutionStream", "Tally", "as_text", "complete_plan", "count", "shaped", "solve"]
