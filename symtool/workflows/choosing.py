"""Ask a solver which plan suits a model: race the alternatives, and no breaking at all."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import chain

from symtool import pipeline
from symtool.backends import UNBROKEN, Outcome, Race, Solver, Status, better_than
from symtool.breaking import Choices, Plan
from symtool.detection import Symmetry
from symtool.encoding import Encodings
from symtool.explain import Tried, Tuned
from symtool.model import Model
from symtool.pipeline import Detection
from symtool.workflows.trials import Candidate, Field, Trial, attempt, cost_of
from symtool.workflows.tuning import TUNING

Watcher = Callable[[str], None]  # is told of each stage as it starts


def is_open(choices: Choices) -> bool:
    """Whether the user has left the plan to us."""
    return choices._replace(dominance=True, learning=False) == Choices()


class Contest:
    """A race of one model's candidates. With `keeps_solutions`, each run must improve on those before it."""

    def __init__(
        self, field: Field, solver: Solver, seconds: float, keeps_solutions: bool, watch: Watcher | None
    ) -> None:
        self._field, self._solver, self._keeps_solutions = field, solver, keeps_solutions
        self._watch = watch or (lambda _: None)
        self._candidates = {UNBROKEN: field.unbroken}
        self._race = Race(self._probe, seconds, exact=solver.counts_work and not keeps_solutions)
        self.trials: list[Trial] = []
        self.best: Trial | None = None  # the run with the best solution, if those are kept
        self.symmetry: Symmetry | None = None

    def play(self, model: Model, how: Detection, choices: Choices, effort: float) -> Plan:
        """Detect the symmetry, and race the plans if there are any. Returns the winner's."""
        self._watch("looking for symmetry")
        self.symmetry, plan = pipeline.plan(model, how, choices)
        rivals = self._names(self._field.alternatives(self.symmetry, choices, plan, how.seconds(model)))
        if (first := next(rivals, None)) is None:
            return plan
        self._race.run(chain((UNBROKEN, first), rivals), effort)
        return self._candidates[self._race.winner].plan

    def solve(self, model: Model, how: Detection, choices: Choices, seconds: float | None) -> Status:
        """Probe, the unbroken model before any detection; then give the winner the rest of `seconds`."""
        self._race.run([UNBROKEN], TUNING.head_start_effort)
        if not self._race.finisher:
            self.play(model, how, choices, TUNING.solving_effort)
        if not self._race.finisher:
            self._watch("solving")
            left = seconds and max(0.0, seconds - sum(trial.seconds for trial in self.trials))
            self._run(self._race.winner, None, left)
        last = self.trials[-1]
        if self.best is None or last.status == "complete":
            return last.status
        return "complete" if last.status == "unsatisfiable" else "satisfied"  # nothing beats the bound

    @property
    def tuned(self) -> Tuned:
        race = self._race
        tried = (
            Tried(
                probe.entrant,
                trial.constraints,
                probe.budget,
                trial.failures,
                trial.finished,
                trial.objective,
            )
            for probe, trial in zip(race.probes, self.trials)
        )
        repeats = self._solver.counts_work and not race.was_cut
        return Tuned(self._solver.name, race.winner, race.finisher is not None, repeats, tuple(tried))

    def _names(self, candidates: Iterator[Candidate]) -> Iterator[str]:
        for candidate in candidates:
            self._candidates[candidate.name] = candidate
            yield candidate.name

    def _probe(self, name: str, budget: int, seconds: float) -> Outcome:
        self._watch(f"trying {name} on {self._solver.name}, up to {budget:,} failures")
        trial = self._run(name, budget, None if seconds == math.inf else seconds)
        return Outcome(trial.finished, trial.failures, trial.effort, self._cost(trial))

    def _run(self, name: str, budget: int | None, seconds: float | None) -> Trial:
        candidate = self._candidates[name]
        bound = better_than(candidate.flat, self.best.objective) if self.best else ()
        trial = attempt(candidate, self._solver, seconds=seconds, budget=budget, bound=bound)
        self.trials.append(trial)
        if self._keeps_solutions and trial.last is not None and (trial.finished or self._improves(trial)):
            self.best = trial
        return trial

    def _improves(self, trial: Trial) -> bool:
        new, old = self._cost(trial), self._cost(self.best) if self.best else None
        return new is None or old is None or new < old

    def _cost(self, trial: Trial) -> float | None:
        return cost_of(self._field.unbroken.flat, trial.objective)


def solving_contest(model: Model, solver: Solver, seconds: float | None, watch: Watcher | None) -> Contest:
    allowed = TUNING.clock_ratio * (TUNING.head_start_effort + TUNING.solving_effort)
    allowed = allowed if seconds is None else min(allowed, TUNING.limit_share * seconds)
    return Contest(Field(model, solver.target), solver, allowed, True, watch)


def tuned_plan(
    model: Model,
    how: Detection,
    choices: Choices,
    solver: Solver,
    target: str | None,
    encodings: Encodings,
    seconds: float | None,
    watch: Watcher | None = None,
) -> tuple[Symmetry, Plan, Tuned]:
    """The plan that finishes with the fewest failures. `target` is the output's, if that is flat.

    No bound passes from probe to probe, as the written model will have none.
    """
    solver.check(model)
    seconds = math.inf if seconds is None else seconds
    field = Field(model, target if target and solver.reads(target) else solver.target, encodings)
    contest = Contest(field, solver, seconds, False, watch)
    plan = contest.play(model, how, choices, seconds / TUNING.clock_ratio)
    assert contest.symmetry is not None
    return contest.symmetry, plan, contest.tuned
