"""What needs a solver: solve, count up to symmetry, break completely, compare, tune, and verify."""

from symtool.workflows.choosing import is_open, tuned_plan
from symtool.workflows.comparison import compare, winner
from symtool.workflows.completion import complete_plan
from symtool.workflows.solving import SolutionStream, Tally, count, solve
from symtool.workflows.trials import Field, Trial

ON_DEMAND = ("verification",)
