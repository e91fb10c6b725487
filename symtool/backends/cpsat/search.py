"""Run CP-SAT in a thread of its own, so that solutions stream and Ctrl-C is heard."""

from __future__ import annotations

import atexit
import math
import queue
import threading
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from typing import Any, TypeAlias

# The layer under `cp_model`, which would import pandas and so take half a second longer to load.
from ortools.sat.python import cp_model_helper as sat

from symtool.backends.run import Progress, Request, Search, seconds_for
from symtool.backends.tuning import TUNING
from symtool.errors import SolverError
from symtool.formats.cpsat.program import expressions
from symtool.formats.cpsat.translation import Translation
from symtool.limits import Deadline, collector_paused

Row: TypeAlias = "tuple[int, ...]"


def search(request: Request, progress: Progress) -> Search:
    with collector_paused():
        translation = Translation(request.model, request.blocks, request.reported())
    proto = sat.CpModelProto()
    fault = "an integer does not fit in 64 bits"
    if not proto.parse_text_format(translation.text) or (fault := sat.CpSatHelper.validate_model(proto)):
        raise SolverError(
            f"{request.model.name}: cp-sat cannot take this model: {fault.splitlines()[0][:200]}\n"
            "hint: if its integers may overflow, give the variables smaller domains"
        )
    progress.effort = TUNING.start_seconds + TUNING.loading_seconds * len(proto.constraints)
    return _distinct_solutions(proto, translation, request, progress)


def _distinct_solutions(proto: Any, translation: Translation, request: Request, progress: Progress) -> Search:
    """CP-SAT enumerates over all variables, so free hidden ones repeat a solution, perhaps without end.

    When repeats outnumber solutions, the search starts again with those that were seen forbidden.
    """
    deadline = Deadline(request.seconds)
    proves = request.all_solutions or request.model.objective is not None
    seen: set[Row] = set()
    while True:
        attempt = _Attempt(proto, _parameters(request, deadline), translation.columns, progress)
        fresh: list[int] = []
        repeats = 0
        with closing(attempt.rows()) as rows:
            for row in rows:
                if row not in seen:
                    seen.add(row)
                    fresh += row
                    yield translation.solution(row)
                elif (repeats := repeats + 1) > TUNING.tolerated_repeats + len(seen):
                    break
            else:
                progress.exhausted = attempt.status == "INFEASIBLE" or (
                    attempt.status == "OPTIMAL" and proves
                )
                return
        if not translation.columns:
            progress.exhausted = True
            return
        forbidden = f"exprs:{expressions(translation.columns)} values:{fresh} negated:true"
        proto.merge_text_format(f"constraints{{table{{{forbidden}}}}}")


def _parameters(request: Request, deadline: Deadline) -> Any:
    parameters = sat.SatParameters()
    parameters.catch_sigint_signal = False
    parameters.num_workers = request.workers
    parameters.absolute_gap_limit = 0  # it compares floats, which cannot tell large objectives apart
    if deadline.remaining < math.inf:
        parameters.max_time_in_seconds = deadline.remaining
    if request.budget is not None:  # presolve and the linear relaxation can work long without a conflict
        parameters.max_number_of_conflicts = request.budget
        parameters.max_deterministic_time = seconds_for(max(request.budget, TUNING.first_budget))
    if request.enumerating or not request.own_symmetry:
        parameters.symmetry_level = 0
    if request.enumerating:
        parameters.enumerate_all_solutions = True
        parameters.linearization_level = 0
        if request.model.search:
            parameters.merge_text_format("search_branching:FIXED_SEARCH")
    return parameters


class _Attempt(sat.SolutionCallback):
    """One call of the solver."""

    def __init__(self, proto: Any, parameters: Any, columns: Sequence[int], progress: Progress) -> None:
        super().__init__()
        self._proto = proto
        self._columns = columns
        self._progress = progress
        self._solver: Any = sat.SolveWrapper()
        self._solver.set_parameters(parameters)
        self._found: queue.Queue[Row | None] = queue.Queue(TUNING.backlog)
        self._abandoned = False
        self._fault: Exception | None = None
        self.status = "UNKNOWN"

    def OnSolutionCallback(self) -> None:
        self._hand_over(tuple(map(self.SolutionIntegerValue, self._columns)))

    def _hand_over(self, row: Row | None) -> None:
        while not self._abandoned:
            with suppress(queue.Full):
                self._found.put(row, timeout=0.05)
                return

    def _solve(self) -> None:
        self._solver.add_solution_callback(self)
        try:
            response = self._solver.solve(self._proto)
            self.status = response.status.name
            self._progress.failures = (self._progress.failures or 0) + response.num_conflicts
            work = response.deterministic_time + response.num_conflicts * TUNING.conflict_seconds
            self._progress.effort = (self._progress.effort or 0) + work
            if self.status == "MODEL_INVALID":
                self._fault = ValueError(response.solution_info[:200])
        except Exception as error:
            self._fault = error
        finally:
            self._solver.clear_solution_callback(self)
            self._hand_over(None)

    def rows(self) -> Generator[Row, None, None]:
        thread = threading.Thread(target=self._solve, name="cp-sat", daemon=True)

        def end() -> None:
            self._abandoned = True
            self._solver.stop_search()
            with suppress(queue.Empty):
                self._found.get_nowait()
            thread.join()

        thread.start()
        atexit.register(end)  # a solver that is still running would abort the interpreter's exit
        try:
            yield from iter(self._found.get, None)
        finally:
            end()
            atexit.unregister(end)
        if self._fault is not None:
            raise SolverError(f"cp-sat failed: {self._fault}") from self._fault
