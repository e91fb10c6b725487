"""Which solver a name stands for."""

import importlib.util
import shutil

from symtool.backends.run import Solver

_PROGRAM_BY_TARGET = {"gecode": "fzn-gecode", "chuffed": "fzn-chuffed", "cnf": "cadical"}


def find_solver(name: str = "cp-sat") -> Solver:
    """The embedded CP-SAT; else `fzn-NAME` or `NAME` on the PATH, a path, or a MiniZinc solver id."""
    if name.lower() in ("cp-sat", "cpsat", "ortools", "or-tools"):
        from symtool.backends.cpsat import CpSat

        return CpSat()
    from symtool.backends.dimacs import find_sat_solver
    from symtool.backends.external import find_external

    return find_sat_solver(name) or find_external(name)


def default_solver(name: str | None = None) -> Solver:
    """The one named; else CP-SAT, or Gecode where only that is installed."""
    if name is not None and name != "auto":
        return find_solver(name)
    only_gecode = importlib.util.find_spec("ortools") is None and shutil.which("fzn-gecode")
    return find_solver("gecode" if only_gecode else "cp-sat")


def solver_for(target: str | None, name: str | None = None) -> Solver:
    """The one named; else the one that `target` stands for, if it is installed; else the default."""
    program = _PROGRAM_BY_TARGET.get(target or "")
    if name in (None, "auto") and program and shutil.which(program):
        name = program.removeprefix("fzn-")
    return default_solver(name)
