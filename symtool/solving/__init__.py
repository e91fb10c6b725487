"""Close the loop with a solver: solve, count up to symmetry, break completely, and compare strategies."""

from symtool.solving.completion import complete_plan
from symtool.solving.shapes import as_text, shaped
from symtool.solving.solutions import Count, Solutions, count, solve

__all__ = ["Count", "Solutions", "as_text", "complete_plan", "count", "shaped", "solve"]
