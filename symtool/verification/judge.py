"""List the solutions of both models, sort them into the original's classes, and compare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from symtool.detection import Symmetry
from symtool.detection.canonical import Classes
from symtool.encoding import lower
from symtool.limits import Deadline
from symtool.model import Model, Value
from symtool.solvers import Run, Solution, Solver
from symtool.solving.goals import objective_value, seconds_left, without_objective
from symtool.verification.matching import Matching, match


@dataclass
class Side:
    """What was learnt of one of the two models. With an objective, only optimal solutions are counted."""

    solutions: int = 0
    classes: int = 0
    exhaustive: bool = False  # if not, those are lower bounds
    best: Solution | None = None
    objective: Value | None = None  # of `best`
    is_optimal: bool = False  # whether it was proved that nothing is better than `best`, or than nothing


@dataclass
class Verdict:
    """Solutions are given on the original model's variables."""

    symmetry: Symmetry
    original: Side = field(default_factory=Side)
    broken: Side = field(default_factory=Side)
    lost_classes: int = 0
    lost: Solution | None = None  # of a class that has no member left
    loses_optimum: bool = False
    foreign: Solution | None = None  # of the broken model, and none of the original
    largest_class: int = 0  # the most solutions left of one class

    @property
    def exhaustive(self) -> bool:
        return self.original.exhaustive and self.broken.exhaustive

    @property
    def is_faulty(self) -> bool:
        """With an objective a class may go, so long as an optimum stays."""
        loses_class = self.lost is not None and self.symmetry.model.objective is None
        return loses_class or self.loses_optimum or self.foreign is not None


def _run(model: Model, solver: Solver, deadline: Deadline, all_solutions: bool) -> Run:
    flat = lower(model, solver.target)
    return solver.run(flat, all_solutions=all_solutions, seconds=seconds_left(deadline), own_symmetry=False)


def _is_finished(run: Run) -> bool:
    return run.status in ("complete", "unsatisfiable")


def _optimise(model: Model, side: Side, solver: Solver, deadline: Deadline) -> None:
    with _run(model, solver, deadline, False) as run:
        for side.best in run:
            side.objective = objective_value(model, side.best)
    side.is_optimal = _is_finished(run)


def _beats(model: Model, first: Side, second: Side) -> bool:
    """Whether the first has a solution better than any that the second can have."""
    assert model.objective is not None
    ours, theirs = first.objective, second.objective
    if not isinstance(ours, int | float) or not second.is_optimal:
        return False
    if not isinstance(theirs, int | float):
        return True
    return ours < theirs if model.objective.sense == "minimize" else ours > theirs


def _compare_optima(verdict: Verdict, matching: Matching, solver: Solver, deadline: Deadline) -> bool:
    """Whether both were proved, and are the same."""
    model, original, broken = verdict.symmetry.model, verdict.original, verdict.broken
    _optimise(matching.broken, broken, solver, _half_of(deadline))
    _optimise(model, original, solver, deadline)
    if broken.best is not None:
        broken.best = matching.translated(broken.best)[0]
    if _beats(model, original, broken):
        verdict.loses_optimum, verdict.lost = True, original.best
    elif _beats(model, broken, original):
        verdict.foreign = broken.best
    return original.is_optimal and broken.is_optimal and not verdict.is_faulty


def _half_of(deadline: Deadline) -> Deadline:
    seconds = seconds_left(deadline)
    return Deadline(None if seconds is None else seconds / 2)


def _listing(model: Model, side: Side, solver: Solver, deadline: Deadline) -> Iterator[Solution]:
    with _run(without_objective(model, side.objective), solver, deadline, True) as run:
        for solution in run:
            side.solutions += 1
            yield solution
            if deadline.passed:
                return
    side.exhaustive = _is_finished(run)


def _compare_classes(verdict: Verdict, matching: Matching, solver: Solver, deadline: Deadline) -> None:
    model, classes = verdict.symmetry.model, Classes(verdict.symmetry)
    variables = list(model.output_names())
    unconfirmed: dict[tuple[Value, ...], Hashable] = {}  # solutions of the broken model, with their classes
    for solution in _listing(matching.broken, verdict.broken, solver, _half_of(deadline)):
        values, agrees = matching.translated(solution)
        if agrees:
            unconfirmed[tuple(map(values.__getitem__, variables))] = classes.key(values)
        elif verdict.foreign is None:
            verdict.foreign = values
    left = Counter(unconfirmed.values())
    verdict.broken.classes, verdict.largest_class = len(left), max(left.values(), default=0)

    seen: set[Hashable] = set()
    for solution in _listing(model, verdict.original, solver, deadline):
        key = unconfirmed.pop(tuple(map(solution.__getitem__, variables)), None)
        key = classes.key(solution) if key is None else key
        if key not in seen and key not in left and verdict.broken.exhaustive:
            verdict.lost_classes += 1
            verdict.lost = solution if verdict.lost is None else verdict.lost
        seen.add(key)
    verdict.original.classes = len(seen)
    if unconfirmed and verdict.original.exhaustive:
        verdict.foreign = dict(zip(variables, next(iter(unconfirmed))))


def verify(symmetry: Symmetry, broken: Model, solver: Solver, seconds: float | None = None) -> Verdict:
    """Judge `broken` against the symmetry's model. A fault is certain, even if time then ran out."""
    matching, verdict, deadline = match(symmetry.model, broken), Verdict(symmetry), Deadline(seconds)
    if symmetry.model.objective is None or _compare_optima(verdict, matching, solver, deadline):
        _compare_classes(verdict, matching, solver, deadline)
    return verdict
