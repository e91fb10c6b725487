"""Run a flat model on CP-SAT, on a FlatZinc executable or on a solver that MiniZinc knows."""

from symtool.backends.choice import default_solver, find_solver
from symtool.backends.goals import objective_value, seconds_left, without_objective
from symtool.backends.run import Run, Solution, Solver, Status
