"""What needs a solver: solve, count up to symmetry, break completely, compare strategies, and verify."""

from symtool.workflows.comparison import Trial, trials, winner
from symtool.workflows.completion import complete_plan
from symtool.workflows.solving import SolutionStream, Tally, count, solve

ON_DEMAND = ("verification",)
