"""OR-Tools CP-SAT, in this process."""

from __future__ import annotations

from symtool.backends.run import Progress, Request, Search, Solver
from symtool.errors import SolverError

ON_DEMAND = ("hints",)


class CpSat(Solver):
    name = "cp-sat"
    target = "cp-sat"
    counts_work = True

    def __init__(self) -> None:
        try:
            from ortools.sat.python.cp_model_helper import CpModelProto
        except ImportError as error:
            raise SolverError(
                "the cp-sat solver needs OR-Tools 9.15 or later, which is not installed\n"
                "hint: in your clone of symtool, run: pip install '.[solve]'; or use --solver gecode"
            ) from error

    def _search(self, request: Request, progress: Progress) -> Search:
        from symtool.backends.cpsat.search import search

        return search(request, progress)
