"""What all solvers share: how one is asked, and the stream of solutions that it answers with."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Literal, TypeAlias

from symtool.backends.tuning import TUNING
from symtool.encoding import find_target
from symtool.model import Block, Model, Value, Variable

Status: TypeAlias = Literal["complete", "satisfied", "unsatisfiable", "unknown"]
Solution: TypeAlias = "dict[Variable, Value]"


@dataclass(frozen=True)
class Request:
    """The arguments of `Solver.run`."""

    model: Model
    blocks: Sequence[Block]
    all_solutions: bool
    seconds: float | None
    own_symmetry: bool
    workers: int
    budget: int | None = None  # only for a solver that counts work

    @property
    def enumerating(self) -> bool:
        return self.all_solutions and self.model.objective is None

    def reported(self) -> list[Variable]:
        """The variables of a solution: the outputs, then the objective."""
        items = [item for output in self.model.outputs for item in output.items]
        if self.model.objective is not None:
            items.append(self.model.objective.value)
        return list(dict.fromkeys(item for item in items if type(item) is Variable))


@dataclass
class Progress:
    """What a search has established so far, besides its solutions."""

    exhausted: bool = False
    failures: int | None = None
    effort: float | None = None


Search: TypeAlias = "Generator[Solution, None, None]"


class Run:
    """An iterator of solutions. The solver starts at the first `next` and ends when this is closed."""

    def __init__(self, search: Search, progress: Progress) -> None:
        self._search = search
        self._progress = progress
        self._started: float | None = None
        self._ended = False
        self.count = 0  # solutions so far
        self.seconds = 0.0  # on the wall clock, from the solver's start

    @property
    def status(self) -> Status:
        """`complete` means that every solution was listed, or that the last one is optimal."""
        if self._progress.exhausted:
            return "complete" if self.count else "unsatisfiable"
        return "satisfied" if self.count else "unknown"

    @property
    def failures(self) -> int | None:
        """Failures or conflicts, once the run has ended; None if the solver did not say."""
        return self._progress.failures

    @property
    def effort(self) -> float:
        """Counted work in nominal seconds, which repeats; the clock's, if the solver counts none."""
        return self.seconds if self._progress.effort is None else self._progress.effort

    def __iter__(self) -> Run:
        return self

    def __next__(self) -> Solution:
        if self._started is None:
            self._started = time.monotonic()
        try:
            solution = next(self._search)
        except BaseException:
            self.close()
            raise
        self.count += 1
        self.seconds = time.monotonic() - self._started
        return solution

    def close(self) -> None:
        self._search.close()
        if self._started is not None and not self._ended:
            self.seconds = time.monotonic() - self._started
        self._ended = True

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Solver(ABC):
    name: str
    target: str  # the encoding target that suits it; the caller lowers and encodes for that
    counts_work: bool  # whether it can stop after so many failures

    def check(self, model: Model) -> None:  # noqa: B027 - most solvers can tell only once it is flat
        """Refuse a model that could not even be encoded for this solver."""

    def reads(self, target: str) -> bool:
        """Whether it takes the constraints of that target as they are."""
        if target == self.target or find_target(target).clauses_only:
            return True
        return target == "std" and self.target in ("gecode", "cp-sat")

    def run(
        self,
        model: Model,
        blocks: Sequence[Block] = (),
        *,
        all_solutions: bool = False,
        seconds: float | None = None,
        own_symmetry: bool = True,
        workers: int = 1,
        budget: int | None = None,
    ) -> Run:
        """Solve `model` with `blocks` added.

        Without an objective the run gives one solution, or with `all_solutions` each assignment of the
        output variables once. With one it gives the best, or with `all_solutions` each improvement.
        `own_symmetry` leaves CP-SAT's symmetry handling on. Enumeration always has one worker.
        The run stops after `budget` failures, or where those are not counted, after a time in proportion.
        """
        if all_solutions and model.objective is None:
            workers = 1
        if budget is not None and not self.counts_work:
            seconds, budget = seconds_for(budget, seconds), None
        request = Request(model, blocks, all_solutions, seconds, own_symmetry, workers, budget)
        progress = Progress()
        search = self._search(request, progress)
        return Run(search if all_solutions else _last_of(search), progress)

    @abstractmethod
    def _search(self, request: Request, progress: Progress) -> Search:
        """Refuse at once what the solver cannot take; start it only when the result is iterated."""

    def __repr__(self) -> str:
        return f"<Solver {self.name}>"


def seconds_for(budget: int, most: float | None = None) -> float:
    """The time that stands for a budget of failures."""
    seconds = budget * TUNING.failure_seconds
    return seconds if most is None else min(seconds, most)


def _last_of(search: Search) -> Search:
    last = None
    with closing(search):
        for solution in search:
            last = solution
    if last is not None:
        yield last
