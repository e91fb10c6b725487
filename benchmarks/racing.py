"""Run a model on a solver, as it is or with its symmetry broken."""

from __future__ import annotations

import os
from typing import NamedTuple

from symtool import pipeline
from symtool.backends import find_solver
from symtool.breaking import Choices
from symtool.model import Model, Variable


class Result(NamedTuple):
    answer: str | None  # "sat", "unsat", the optimum or the number of solutions; None if time ran out
    failures: int
    seconds: float  # of CPU, the solver's and symtool's together
    planning: float  # symtool's part of them
    best: float | None  # the least cost found, if there is an objective

    def cells(self) -> str:
        return f"{self.failures:,}{'+' * (self.answer is None)} | {self.seconds:.1f} s"


def _cpu_seconds() -> float:
    """Of this process and its children, so that a busy machine does not distort them."""
    return sum(os.times()[:4])


def race(
    model: Model, choices: Choices | None, solver_name: str, seconds: float, listing: bool = False
) -> Result:
    solver, start = find_solver(solver_name), _cpu_seconds()
    if choices and not listing:
        choices = pipeline.suited(choices, solver.target)
    steps = pipeline.plan(model, pipeline.Detection(), choices)[1].steps if choices else ()
    flat, blocks = pipeline.flatten(model, steps, solver.target)
    planning = _cpu_seconds() - start
    run = solver.run(flat, blocks, all_solutions=listing, seconds=seconds)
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
    return Result(answer, run.failures or 0, _cpu_seconds() - start, planning, best)
