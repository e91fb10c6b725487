"""Run a flat model on CP-SAT, a FlatZinc executable, a SAT solver or a solver that MiniZinc knows."""

from symtool.backends.budgets import FAILURE_FLAGS, STATISTIC, counted_effort
from symtool.backends.choice import default_solver, find_solver, solver_for
from symtool.backends.goals import better_than, objective_value, seconds_left, without_objective
from symtool.backends.racing import UNBROKEN, Outcome, Race
from symtool.backends.run import Run, Solution, Solver, Status, seconds_for

ON_DEMAND = ("cpsat", "process")
