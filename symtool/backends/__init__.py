"""Run a flat model on CP-SAT, on a FlatZinc executable or on a solver that MiniZinc knows."""

from __future__ import annotations

from symtool.backends.run import Run, Solution, Solver, Status

__all__ = ["Run", "Solution", "Solver", "Status", "find_solver"]


def find_solver(name: str = "cp-sat") -> Solver:
    """The embedded CP-SAT; else `fzn-NAME` or `NAME` on the PATH, a path, or a MiniZinc solver id."""
    if name.lower() in ("cp-sat", "cpsat", "ortools", "or-tools"):
        from symtool.backends.cpsat import CpSat

        return CpSat()
    from symtool.backends.external import find_external

    return find_external(name)
