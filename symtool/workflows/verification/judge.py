"""List the solutions of both models, sort them into the original's classes, and compare."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Generator, Hashable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field

from symtool.backends import Run, Solution, Solver, objective_value, seconds_left, without_objective
from symtool.detection import Symmetry
from symtool.detection.canonical import Classes
from symtool.encoding import Encodings, encode, lower
from symtool.errors import InputError
from symtool.limits import Deadline
from symtool.model import Model, Step, Value
from symtool.workflows.verification.matching import Matching, match
from symtool.workflows.verification.thinning import thinning

_LISTED_PLAINLY = 3000  # solutions of the original model


@dataclass
class Side:
    """What was learnt of one of the two models. With an objective, only optimal solutions are counted."""

    solutions: int = 0
    classes: int = 0
    exhaustive: bool = False  # if not, those are lower bounds
    best: Solution | None = None
    objective: Value | None = None  # of `best`
    is_optimal: bool = False  # whether `best` was proved optimal, or the model unsatisfiable


@dataclass
class Verdict:
    """Solutions are given on the original model's variables."""

    symmetry: Symmetry
    original: Side = field(default_factory=Side)
    broken: Side = field(default_factory=Side)
    lost_classes: int = 0
    lost: Solution | None = None  # of a class that has no member left
    loses_optimum: bool = False
    foreign: Solution | None = None  # of the broken model, but not of the original
    largest_class: int = 0  # the most solutions left of one class
    is_thinned: bool = False  # whether the original's solutions were counted by class, not all listed

    @property
    def exhaustive(self) -> bool:
        return self.original.exhaustive and self.broken.exhaustive

    @property
    def is_faulty(self) -> bool:
        """With an objective a class may go, so long as an optimum stays."""
        loses_class = self.lost is not None and self.symmetry.model.objective is None
        return loses_class or self.loses_optimum or self.foreign is not None


def _run(
    model: Model, solver: Solver, deadline: Deadline, all_solutions: bool, steps: Sequence[Step] = ()
) -> Run:
    flat, blocks = lower(model, solver.target), encode(model, steps, solver.target, Encodings())
    return solver.run(
        flat, blocks, all_solutions=all_solutions, seconds=seconds_left(deadline), own_symmetry=False
    )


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
    if isinstance(ours, float) and math.isclose(ours, theirs):  # solvers round them
        return False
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


def _listing(
    model: Model, side: Side, solver: Solver, deadline: Deadline, steps: Sequence[Step] = ()
) -> Generator[Solution, None, None]:
    with _run(without_objective(model, side.objective), solver, deadline, True, steps) as run:
        for solution in run:
            yield solution
            if deadline.passed:
                return
    # A listing that lacks the optimum already found has missed something.
    side.exhaustive = _is_finished(run) and (run.count > 0 or side.best is None)


def _check_trust(model: Model, classes: Classes, members: Iterable[Solution], listed: int) -> None:
    """Under true symmetries the classes hold solutions only. Under false ones, a verdict means nothing."""
    trusted = [declaration for declaration in model.declarations if declaration.trusted]
    if trusted and sum(map(classes.size, members)) != listed:
        names = "; ".join(declaration.description for declaration in trusted)
        raise InputError(
            f"a trusted symmetry ({names}) does not hold: it takes a solution to what is none",
            path=model.name,
            line=trusted[0].line or None,
            hint="correct the model or the declaration",
        )


def _original_classes(
    verdict: Verdict, classes: Classes, solver: Solver, deadline: Deadline
) -> dict[Hashable, Solution]:
    """A solution of each class. A full listing relies least on the group, so it is tried first."""
    symmetry, side = verdict.symmetry, verdict.original
    found: dict[Hashable, Solution] = {}
    with closing(_listing(symmetry.model, side, solver, _half_of(deadline))) as solutions:
        for solution in itertools.islice(solutions, _LISTED_PLAINLY):
            side.solutions += 1
            found.setdefault(classes.key(solution), solution)
    if not side.exhaustive:
        verdict.is_thinned = True
        side.solutions = sum(map(classes.size, found.values()))
        for solution in _listing(symmetry.model, side, solver, deadline, [thinning(symmetry)]):
            if found.setdefault(classes.key(solution), solution) is solution:
                side.solutions += classes.size(solution)
    else:
        _check_trust(symmetry.model, classes, found.values(), side.solutions)
    side.classes = len(found)
    return found


def _compare_classes(verdict: Verdict, matching: Matching, solver: Solver, deadline: Deadline) -> None:
    classes, left = Classes(verdict.symmetry), Counter[Hashable]()
    kept: dict[Hashable, Solution] = {}
    for solution in _listing(matching.broken, verdict.broken, solver, _half_of(deadline)):
        values, agrees = matching.translated(solution)
        verdict.broken.solutions += 1
        if agrees:
            key = classes.key(values)
            left[key] += 1
            kept.setdefault(key, values)
        elif verdict.foreign is None:
            verdict.foreign = values
    verdict.broken.classes, verdict.largest_class = len(left), max(left.values(), default=0)

    original = _original_classes(verdict, classes, solver, deadline)
    if verdict.broken.exhaustive:
        lost = [solution for key, solution in original.items() if key not in kept]
        verdict.lost_classes, verdict.lost = len(lost), next(iter(lost), None)
    if verdict.original.exhaustive:
        # Whatever is symmetric to a solution is one, so a foreign solution is in a foreign class.
        verdict.foreign = next((kept[key] for key in kept if key not in original), verdict.foreign)


def verify(
    symmetry: Symmetry,
    broken: Model,
    solver: Solver,
    seconds: float | None = None,
    spellings: Mapping[str, str] | None = None,
) -> Verdict:
    """Judge `broken` against the symmetry's model. A fault is certain, even if time then ran out.

    `spellings` gives other names that the model's outputs may have in `broken`.
    """
    matching, verdict = match(symmetry.model, broken, spellings or {}), Verdict(symmetry)
    deadline = Deadline(seconds)
    if symmetry.model.objective is None or _compare_optima(verdict, matching, solver, deadline):
        _compare_classes(verdict, matching, solver, deadline)
    return verdict
