"""Run the unbroken model and each strategy that applies on one solver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from symtool import pipeline
from symtool.backends import Solver, Status, objective_value
from symtool.breaking import STRATEGIES, Choices
from symtool.errors import NotApplicableError
from symtool.model import Model, Step, Value
from symtool.pipeline import Detection

# Times this close to the best are a tie, which failures decide, since they do not vary from run to run.
_TIE_RATIO = 1.25
_TIE_SECONDS = 0.05


@dataclass(frozen=True)
class Trial:
    choices: Choices | None  # None for the unbroken model
    constraints: int  # added, as the solver gets them
    status: Status
    finished: bool
    solutions: int
    objective: Value | None
    failures: int | None
    seconds: float  # the solver's alone
    same_as: Trial | None = None  # an earlier one with the same constraints, whose figures these are


def _candidates(model: Model, how: Detection) -> Iterator[tuple[Choices | None, Sequence[Step]]]:
    yield None, ()
    for strategy in STRATEGIES:
        for order in ("auto", "lex", "antilex") if strategy == "auto" else ("lex", "antilex"):
            choices = Choices(strategy, order)
            try:
                symmetry, plan = pipeline.plan(model, how, choices)
            except NotApplicableError:
                continue
            if not symmetry.points and not plan.steps:
                return
            yield choices, plan.steps


def trials(
    model: Model, how: Detection, solver: Solver, *, all_solutions: bool = False, seconds: float | None = None
) -> Iterator[Trial]:
    """Each gets `seconds`. With an objective it seeks the optimum; else one solution, or all."""
    done: dict[object, Trial] = {}
    all_solutions = all_solutions and model.objective is None
    for choices, steps in _candidates(model, how):
        orderings = tuple(ordering for step in steps for ordering in step.orderings)
        if orderings in done:
            yield replace(done[orderings], choices=choices, same_as=done[orderings])
            continue
        flat, blocks = pipeline.flatten(model, steps, solver.target)
        objective = None
        with solver.run(flat, blocks, all_solutions=all_solutions, seconds=seconds) as run:
            for solution in run:
                objective = objective_value(model, solution)
        wants_proof = all_solutions or model.objective is not None
        finished = run.status != "unknown" and not (wants_proof and run.status == "satisfied")
        added = sum(len(block.constraints) for block in blocks)
        done[orderings] = Trial(
            choices, added, run.status, finished, run.count, objective, run.failures, run.seconds
        )
        yield done[orderings]


def winner(model: Model, results: Sequence[Trial]) -> Trial | None:
    """The quickest to finish; if none did, the one with the best objective; else None."""
    if finished := [trial for trial in results if trial.finished]:
        limit = min(trial.seconds for trial in finished) * _TIE_RATIO + _TIE_SECONDS
        tied = (trial for trial in finished if trial.seconds <= limit)
        return min(tied, key=lambda trial: (trial.failures or 0, trial.constraints))
    sign = -1 if model.objective and model.objective.sense == "maximize" else 1
    scored = [(sign * t.objective, n) for n, t in enumerate(results) if isinstance(t.objective, int | float)]
    return results[min(scored)[1]] if scored else None
