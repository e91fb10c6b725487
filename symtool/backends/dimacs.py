"""SAT solvers that read DIMACS and answer as in the SAT Competition."""

from __future__ import annotations

import os
import re
import shutil
from dataclasses import dataclass

from symtool import formats
from symtool.backends.process import solving
from symtool.backends.run import Progress, Request, Search, Solver
from symtool.backends.tuning import TUNING
from symtool.errors import InputError, SolverError
from symtool.model import Model

_PROGRAMS = ("cadical", "kissat")
_COUNT = re.compile(r"c (conflicts|propagations): +(\d+)")
_HINT = "hint: use --solver cp-sat or gecode"
_ANSWERS = (0, 10, 20)  # exit statuses: unknown, satisfiable, unsatisfiable


@dataclass(frozen=True, repr=False)
class SatSolver(Solver):
    name: str
    program: str
    counts_work: bool
    target: str = "cnf"

    def check(self, model: Model) -> None:
        if other := next((variable for variable in model.variables if variable.kind != "bool"), None):
            raise SolverError(f"{self.name} takes only CNF, and {other.name} is not a Boolean\n{_HINT}")

    def _search(self, request: Request, progress: Progress) -> Search:
        if request.enumerating:
            raise SolverError(f"{self.name} cannot list all solutions\n{_HINT}")
        try:
            text = formats.write_flat(request.model, "cnf", request.blocks)
        except InputError as error:
            raise SolverError(f"{self.name} takes only CNF: {error.message}\n{_HINT}") from None
        return self._solve(text, request, progress)

    def _solve(self, text: str, request: Request, progress: Progress) -> Search:
        command = [self.program, *(["-c", str(request.budget)] if request.budget else [])]
        verdict, true, counts = "", set[str](), dict[str, int]()
        with solving(self.name, command, "model.cnf", text, request.seconds) as child:
            for line in child.lines:
                if line.startswith("s "):
                    verdict = line[2:].strip()
                elif line.startswith("v "):
                    true.update(line.split())
                elif match := _COUNT.match(line):
                    counts[match[1]] = int(match[2])
            if (code := child.process.wait()) not in _ANSWERS and not child.timed_out:
                raise SolverError(f"{self.name} failed with exit status {code}\n  {child.said()[-300:]}")
        progress.failures, progress.exhausted = counts.get("conflicts"), verdict == "UNSATISFIABLE"
        if self.counts_work:
            progress.effort = (
                TUNING.start_seconds
                + len(text) * TUNING.byte_seconds
                + counts.get("conflicts", 0) * TUNING.conflict_seconds
                + counts.get("propagations", 0) * TUNING.propagation_seconds
            )
        if verdict == "SATISFIABLE" and "0" in true:  # without the closing 0, the values were cut short
            numbers = {variable: str(k) for k, variable in enumerate(request.model.variables, 1)}
            yield {variable: int(numbers[variable] in true) for variable in request.reported()}


def find_sat_solver(name: str) -> SatSolver | None:
    file = os.path.basename(name).lower()
    program = shutil.which(name) if file.startswith(_PROGRAMS) else None
    return SatSolver(name, os.path.abspath(program), file.startswith("cadical")) if program else None
