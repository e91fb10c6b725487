"""Solvers in another process: FlatZinc executables, and whatever `minizinc --solver` knows."""

from __future__ import annotations

import math
import os
import re
import shutil
import signal
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from symtool import formats
from symtool.backends.budgets import FAILURE_FLAGS, STATISTIC, counted_effort
from symtool.backends.process import solving
from symtool.backends.run import Progress, Request, Search, Solution, Solver
from symtool.backends.tuning import TUNING
from symtool.errors import SolverError, closest
from symtool.formats.minizinc import executable
from symtool.model import Domain, Output, Value, Variable

_LONGEST_MILLISECONDS = 2**31 - 1
_TARGET_BY_WORD = {"gecode": "gecode", "chuffed": "chuffed", "cp-sat": "cp-sat"}

_ASSIGNMENT = re.compile(r"(\w+)\s*=[^;\[]*\[([^;]*)\]\s*\)?\s*;")
_ELEMENT = re.compile(r"(?:\{[^}]*\}|[^,{])+")
_INTERVAL = re.compile(r"(-?\d+)(?:\s*\.\.\s*(-?\d+))?")


@dataclass(frozen=True, repr=False)
class External(Solver):
    name: str
    target: str
    command: tuple[str, ...]
    flags: frozenset[str] = frozenset({"-a", "-p", "-s", "-t"})  # the standard ones that it takes
    compiles: bool = False  # the command is MiniZinc, which first translates for its solver
    counts_work: bool = False

    def _search(self, request: Request, progress: Progress) -> Search:
        if request.enumerating and "-a" not in self.flags:
            raise SolverError(f"{self.name} cannot list all solutions\nhint: use --solver cp-sat or gecode")
        text, arrays = _flatzinc(request)
        if self.compiles:
            shown = ", ".join(f'"{name} = ", show({name}), ";\\n"' for name in arrays)
            text += f"\noutput [{shown}];\n"
        return self._solve(text, arrays, request, progress)

    def _options(self, request: Request) -> list[str]:
        options: dict[str, list[str]] = {"-s": []}
        # Some solvers print an optimisation's solutions only with -a, and may be stopped before the last.
        if request.all_solutions or request.model.objective is not None:
            options["-a"] = []
        if request.seconds is not None and request.seconds * 1000 <= _LONGEST_MILLISECONDS:
            options["-t"] = [str(max(1, math.ceil(request.seconds * 1000)))]  # 0 would mean no limit
        if request.workers > 1:
            options["-p"] = [str(request.workers)]
        words = [word for flag, values in options.items() if flag in self.flags for word in (flag, *values)]
        return words + ([FAILURE_FLAGS[self.target], str(request.budget)] if request.budget else [])

    def _solve(
        self, text: str, arrays: Mapping[str, Sequence[Variable]], request: Request, progress: Progress
    ) -> Search:
        seconds = None if request.seconds is None else request.seconds + TUNING.grace_seconds
        command, file = (
            [*self.command, *self._options(request)],
            "model.mzn" if self.compiles else "model.fzn",
        )
        answer = _Answer(self.name, arrays, progress)
        with solving(self.name, command, file, text, seconds) as child:
            yield from answer.solutions(child.lines)
            code = child.process.wait()
            if not child.timed_out:
                answer.check(code, child.said(), limited=(request.seconds, request.budget) != (None, None))
        if self.counts_work and answer.counts:
            progress.effort = counted_effort(answer.counts)


def _flatzinc(request: Request) -> tuple[str, dict[str, list[Variable]]]:
    """The model as FlatZinc with an output array for each kind of variable, and what those arrays hold."""
    model, prefix = request.model, "symtool_out"
    while any(variable.name.startswith(prefix) for variable in model.variables):
        prefix += "x"
    arrays: dict[str, list[Variable]] = {}
    for variable in request.reported():
        arrays.setdefault(f"{prefix}_{variable.kind}", []).append(variable)
    outputs = [Output(name, (range(1, len(xs) + 1),), tuple(xs)) for name, xs in arrays.items()]
    return formats.flatzinc_printing(model, request.blocks, outputs), arrays


class _Answer:
    """Reads what a solver prints."""

    def __init__(self, solver: str, arrays: Mapping[str, Sequence[Variable]], progress: Progress) -> None:
        self._solver = solver
        self._arrays = arrays
        self._progress = progress
        self._pending: list[str] = []
        self._seen: set[tuple[Value, ...]] = set()  # free hidden variables make a solver repeat itself
        self._verdict = ""
        self.counts: dict[str, int] = {}

    def solutions(self, lines: Iterable[str]) -> Search:
        for line in map(str.strip, lines):
            if line == "----------":
                solution = self._solution()
                if (values := tuple(solution.values())) not in self._seen:
                    self._seen.add(values)
                    yield solution
            elif line.startswith("====="):
                self._verdict = line.strip("=") or "COMPLETE"
                self._progress.exhausted = self._verdict in ("COMPLETE", "UNSATISFIABLE")
            elif match := STATISTIC.match(line):
                self.counts[match[1]] = int(match[2])
                self._progress.failures = self.counts.get("failures")
            elif line and not line.startswith("%"):
                self._pending.append(line)

    def _solution(self) -> Solution:
        text = " ".join(self._pending)
        self._pending.clear()
        printed = dict(_ASSIGNMENT.findall(text))
        try:
            return {
                variable: _value(variable, word.strip())
                for name, variables in self._arrays.items()
                for variable, word in zip(variables, _ELEMENT.findall(printed[name]), strict=True)
            }
        except (KeyError, ValueError):
            raise SolverError(f"cannot read a solution from {self._solver}: {text[:200]!r}") from None

    def check(self, code: int, errors: str, limited: bool) -> None:
        """Raise unless the solver, which has ended by itself, gave an answer."""
        said = [line for line in (*self._pending, *errors.splitlines()) if line.strip()]
        if code < 0:
            fault = f"crashed ({signal.strsignal(-code)})"
        elif code > 0:
            fault = f"failed with exit status {code}"
        elif "UNBOUNDED" in self._verdict.upper():
            fault = "found no bound on the objective"
        elif self._verdict == "ERROR" or any(line.lower().startswith("error") for line in said):
            fault = "reported an error"
        elif not (self._verdict or self._seen or limited):
            fault = "ended without an answer; is it a FlatZinc solver?"
        else:
            return
        self._progress.exhausted = False
        raise SolverError("\n  ".join([f"{self._solver} {fault}", *(line[:300] for line in said[-10:])]))


def _value(variable: Variable, word: str) -> Value:
    if variable.kind == "set":
        return Domain.union((int(low), int(high or low)) for low, high in _INTERVAL.findall(word))
    if variable.kind == "float":
        return float(word)
    return int(word == "true") if word in ("true", "false") else int(word)


def find_external(name: str) -> External:
    program = shutil.which(f"fzn-{name}") or shutil.which(name)
    if program and not name.endswith(".msc"):
        file = os.path.basename(program).lower()
        target = next((target for word, target in _TARGET_BY_WORD.items() if word in file), "std")
        return External(name, target, (os.path.abspath(program),), counts_work=target in FAILURE_FLAGS)
    minizinc = shutil.which("minizinc")
    known = _minizinc_solvers()
    if minizinc and name.endswith(".msc") and os.path.isfile(name):
        return External(name, "std", (minizinc, "--solver", os.path.abspath(name)), compiles=True)
    if minizinc and (found := known.get(name.lower())):
        flags = frozenset({"-s", "-t", *found.get("stdFlags", ())})  # MiniZinc itself sees to those two
        return External(name, "std", (minizinc, "--solver", found["id"]), flags, compiles=True)
    if os.path.isfile(name) and not name.endswith(".msc"):
        raise SolverError(f"the solver {name} is not executable")
    hint = "give cp-sat, a FlatZinc executable on the PATH or by its path, or an id from `minizinc --solvers`"
    if close := closest(name, ["cp-sat", *known]):
        hint = f"did you mean {close}?"
    raise SolverError(f"no solver named {name} was found\nhint: {hint}")


def _minizinc_solvers() -> dict[str, Any]:
    """MiniZinc's solver configurations, by id and by the id's last part."""
    with suppress(SolverError, KeyError, TypeError):
        return {
            key.lower(): solver
            for solver in executable.ask("--solvers-json")
            for key in (solver["id"], solver["id"].rpartition(".")[2])
        }
    return {}
