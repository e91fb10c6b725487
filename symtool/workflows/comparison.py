"""Run the unbroken model and each strategy that applies on one solver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from symtool import pipeline
from symtool.backends import Solver
from symtool.breaking import STRATEGIES, Choices
from symtool.detection import Symmetry
from symtool.model import Model
from symtool.workflows.trials import Candidate, Field, Trial, attempt, cost_of
from symtool.workflows.tuning import TUNING

_EVERY_CHOICE = tuple(
    Choices(strategy, order)
    for strategy in STRATEGIES
    for order in (("auto", "lex", "antilex") if strategy == "auto" else ("lex", "antilex"))
)


def compare(
    symmetry: Symmetry,
    solver: Solver,
    *,
    all_solutions: bool = False,
    seconds: float | None = None,
    planning_seconds: float | None = None,
) -> Iterator[Trial]:
    """Each run gets `seconds`. With an objective it seeks the optimum; else one solution, or all."""
    field, done = Field(symmetry.model, solver.target), dict[Candidate, Trial]()
    wanted = (
        choices if all_solutions else pipeline.suited(choices, solver.target) for choices in _EVERY_CHOICE
    )
    for candidate in chain([field.unbroken], field.planned(symmetry, wanted, planning_seconds)):
        if candidate.same_as is None:
            done[candidate] = attempt(candidate, solver, all_solutions=all_solutions, seconds=seconds)
            yield done[candidate]
        elif symmetry.points or candidate.plan.steps:
            yield replace(done[candidate.same_as], choices=candidate.choices, same_as=done[candidate.same_as])
        else:
            return


def winner(model: Model, results: Sequence[Trial]) -> Trial | None:
    """The quickest to finish; if none did, the one with the best objective; else None."""
    if finished := [trial for trial in results if trial.finished]:
        limit = min(trial.seconds for trial in finished) * TUNING.tie_ratio + TUNING.tie_seconds
        tied = (trial for trial in finished if trial.seconds <= limit)
        return min(tied, key=lambda trial: (trial.failures or 0, trial.constraints))
    costs = [(cost, n) for n, t in enumerate(results) if (cost := cost_of(model, t.objective)) is not None]
    return results[min(costs)[1]] if costs else None
