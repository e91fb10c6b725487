"""Detect, break and solve; list one solution of each class; count."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from symtool import pipeline
from symtool.backends import (
    Run,
    Solution,
    Solver,
    Status,
    default_solver,
    objective_value,
    seconds_left,
    without_objective,
)
from symtool.breaking import Choices, Plan
from symtool.detection import Symmetry
from symtool.detection.canonical import Classes
from symtool.explain import Tuned
from symtool.limits import Deadline
from symtool.model import Model, Step, Value
from symtool.pipeline import Detection
from symtool.workflows.choosing import Watcher, is_open, solving_contest
from symtool.workflows.trials import Trial


class SolutionStream:
    """An iterator of solutions, which the solver finds as they are asked for. Closing it ends the solver.

    Once it has ended, `status` is `complete` (all were listed, or the one given is optimal), `satisfied`
    (there may be more, or better), `unsatisfiable` or `unknown`.
    With `tuning`, there is no plan yet: probes find one solution or the best, or else choose the plan.
    """

    def __init__(
        self,
        model: Model,
        symmetry: Symmetry | None,
        plan: Plan | None,
        solver: Solver,
        *,
        all_solutions: bool,
        unique: bool,
        seconds: float | None,
        tuning: tuple[Detection, Choices] | None = None,
    ) -> None:
        self.model = model
        self.symmetry = symmetry  # None if nothing called for it
        self.plan = plan  # None if nothing was broken
        self.solver = solver
        self.status: Status = "unknown"
        self.objective: Value | None = None  # the best that was found
        self.is_optimal = False  # whether that was proved
        self.count = 0  # solutions so far
        self._all = all_solutions
        self.tuned: Tuned | None = None  # what was probed, once the stream has started
        self.watch: Watcher | None = None
        self._runs: list[Run | Trial] = []
        self._stream = self._contest(*tuning, seconds) if tuning else self._search(seconds)
        if unique and not (plan and plan.complete):
            self._stream = self._first_of_each_class(self._stream)

    @property
    def finished(self) -> bool:
        """Whether the question was answered in full, rather than cut short."""
        wants_proof = self._all or self.model.objective is not None
        return self.status != "unknown" and not (wants_proof and self.status == "satisfied")

    @property
    def failures(self) -> int | None:
        counts = [run.failures for run in self._runs]
        return None if None in counts else sum(filter(None, counts))

    @property
    def seconds(self) -> float:
        return sum(run.seconds for run in self._runs)

    @cached_property
    def classes(self) -> Classes:
        assert self.symmetry is not None
        return Classes(self.symmetry)

    def _run(self, model: Model, all_solutions: bool, deadline: Deadline) -> Run:
        steps: Sequence[Step] = self.plan.steps if self.plan else ()
        flat, blocks = pipeline.flatten(model, steps, self.solver.target)
        run = self.solver.run(flat, blocks, all_solutions=all_solutions, seconds=seconds_left(deadline))
        self._runs.append(run)
        return run

    def _contest(
        self, how: Detection, choices: Choices, seconds: float | None
    ) -> Generator[Solution, None, None]:
        contest = solving_contest(self.model, self.solver, seconds, self.watch)
        self.status = contest.solve(self.model, how, choices, seconds)
        self.symmetry, self.tuned = contest.symmetry, contest.tuned
        self._runs += contest.trials
        if contest.best and contest.best.last is not None:
            self.objective = contest.best.objective
            self.is_optimal = self.model.objective is not None and self.status == "complete"
            yield contest.best.last

    def _search(self, seconds: float | None) -> Generator[Solution, None, None]:
        model, deadline, best = self.model, Deadline(seconds), []
        if model.objective is not None or not self._all:
            with self._run(model, False, deadline) as run:
                best = list(run)
            self.objective = objective_value(model, best[0]) if best else None
            self.is_optimal = model.objective is not None and run.status == "complete"
            if not self._all or run.status != "complete":
                self.status = run.status
                yield from best
                return
        with self._run(without_objective(model, self.objective), True, deadline) as run:
            for solution in run:
                self.status = "satisfied"
                yield solution
        if best and not run.count:  # the listing has missed the optimum, whatever its status
            self.status = "satisfied"
            yield from best
        else:
            self.status = run.status

    def _first_of_each_class(
        self, stream: Generator[Solution, None, None]
    ) -> Generator[Solution, None, None]:
        classes = self.classes
        seen: set[Hashable] = set()
        try:
            for solution in stream:
                if (key := classes.key(solution)) not in seen:
                    seen.add(key)
                    yield solution
        finally:
            stream.close()

    def __iter__(self) -> SolutionStream:
        return self

    def __next__(self) -> Solution:
        solution = next(self._stream)
        self.count += 1
        return solution

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> SolutionStream:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def solve(
    model: Model,
    how: Detection,
    choices: Choices | None,
    solver: str | None = None,
    *,
    all_solutions: bool = False,
    unique: bool = False,
    seconds: float | None = None,
    tune: bool = True,
) -> SolutionStream:
    """One solution, or the best; with `all_solutions`, all that the break leaves, or all such optimal ones.

    `unique` lists exactly one of each class. With no `choices`, nothing is broken.
    `tune` applies to one solution or the best, and only if `choices` leave the plan open.
    """
    found, all_solutions = default_solver(solver), all_solutions or unique
    found.check(model)
    if all_solutions:
        how, choices = how._replace(outputs_only=True), choices and choices.for_listing()
    elif choices is not None:
        choices = pipeline.suited(choices, found.target)
    symmetry = plan = tuning = None
    if choices is not None and tune and is_open(choices) and not all_solutions:
        tuning = how, choices
    elif choices is not None:
        symmetry, plan = pipeline.plan(model, how, choices)
    elif unique:
        symmetry = pipeline.detect(model, how)
    return SolutionStream(
        model,
        symmetry,
        plan,
        found,
        all_solutions=all_solutions,
        unique=unique,
        seconds=seconds,
        tuning=tuning,
    )


@dataclass(frozen=True)
class Tally:
    """Of all solutions; with an objective, of the optimal ones."""

    classes: int
    solutions: int  # the sum of the classes' sizes
    exhaustive: bool  # if not, time ran out, and both are lower bounds
    objective: Value | None
    symmetry: Symmetry


def count(
    model: Model,
    how: Detection,
    choices: Choices | None,
    solver: str | None = None,
    *,
    seconds: float | None = None,
) -> Tally:
    """A class has as many solutions as the group's order over its stabiliser's, so few need be listed."""
    with solve(model, how, choices, solver, unique=True, seconds=seconds) as listed:
        total = sum(listed.classes.size(solution) for solution in listed)
    assert listed.symmetry is not None
    if listed.objective is not None and not listed.is_optimal:
        return Tally(0, 0, False, listed.objective, listed.symmetry)
    return Tally(listed.count, total, listed.finished, listed.objective, listed.symmetry)
