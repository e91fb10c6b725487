"""Run a model on a solver, as it is or with its symmetry broken."""

from __future__ import annotations

import time
from typing import NamedTuple

from symtool import pipeline
from symtool.backends import find_solver
from symtool.breaking import Choices
from symtool.model import Model, Variable


class Result(NamedTuple):
    answer: str | None  # "sat", "unsat", the optimum or the number of solutions; None if time ran out
    failures: int
    seconds: float  # the solver's and symtool's together
    best: float | None  # the least cost found, if there is an objective

    def cells(self) -> str:
        return f"{self.failures:,}{'+' * (self.answer is None)} | {self.seconds:.1f} s"


def race(
    model: Model, choices: Choices | None, solver_name: str, seconds: float, listing: bool = False
) -> Result:
    solver, start = find_solver(solver_name), time.perf_counter()
    steps = pipeline.plan(model, pipeline.Detection(), choices)[1].steps if choices else ()
    run = solver.run(*pipeline.flatten(model, steps, solver.target), all_solutions=listing, seconds=seconds)
    solutions = list(run)
    answer = best = None
    if model.objective and solutions:
        sense, goal = model.objective
        value = solutions[-1][goal] if isinstance(goal, Variable) else goal
        answer = str(value) if run.status == "complete" else None
        best = value if sense == "minimize" else -value
    elif listing:
        answer = str(len(solutions)) if run.status in ("complete", "unsatisfiable") else None
    elif solutions or run.status == "unsatisfiable":
        answer = "sat" if solutions else "unsat"
    return Result(answer, run.failures or 0, time.perf_counter() - start, best)
