"""Run a model on a solver, as it is or with its symmetry broken."""

from __future__ import annotations

import time
from typing import NamedTuple

from symtool import pipeline
from symtool.breaking import Choices
from symtool.model import Model, Variable
from symtool.solvers import find_solver


class Result(NamedTuple):
    answer: str | None  # "sat", "unsat", the optimum or the number of solutions; None if time ran out
    failures: int
    seconds: float  # the solver's and symtool's together
    added: int  # orderings

    def cells(self) -> str:
        return f"{self.failures:,}{'+' * (self.answer is None)} | {self.seconds:.1f} s"


def race(
    model: Model, choices: Choices | None, solver_name: str, seconds: float, listing: bool = False
) -> Result:
    solver, start = find_solver(solver_name), time.perf_counter()
    steps = pipeline.plan(model, pipeline.Detection(), choices)[1].steps if choices else ()
    run = solver.run(*pipeline.flatten(model, steps, solver.target), all_solutions=listing, seconds=seconds)
    solutions = list(run)
    answer = None
    if listing:
        answer = str(len(solutions)) if run.status in ("complete", "unsatisfiable") else None
    elif run.status == "unsatisfiable":
        answer = "unsat"
    elif solutions and model.objective is None:
        answer = "sat"
    elif model.objective and run.status == "complete":
        goal = model.objective.value
        answer = str(solutions[-1][goal] if isinstance(goal, Variable) else goal)
    added = sum(len(step.orderings) for step in steps)
    return Result(answer, run.failures or 0, time.perf_counter() - start, added)
