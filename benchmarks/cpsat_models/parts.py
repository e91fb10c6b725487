"""What the models share: matrices, and the textbook's ways to break symmetry."""

from __future__ import annotations

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar

Matrix = list[list[IntVar]]


def booleans(model: CpModel, name: str, rows: int, columns: int) -> Matrix:
    return [[model.new_bool_var(f"{name}_{r}_{c}") for c in range(columns)] for r in range(rows)]


def heaviest_go_first(model: CpModel, chosen: Matrix, weights: Sequence[int]) -> None:
    """The k-th heaviest item uses one of the first k columns."""
    for rank, item in enumerate(sorted(range(len(weights)), key=lambda i: -weights[i])):
        for late in chosen[item][rank + 1 :]:
            model.add(late == 0)


def lex_at_least(model: CpModel, first: Sequence[IntVar], second: Sequence[IntVar]) -> None:
    decided: list = []
    for a, b in zip(first, second):
        equal_so_far = model.new_bool_var("")
        model.add_bool_or([*decided, a, ~b])
        model.add_bool_or([*decided, a, equal_so_far])
        model.add_bool_or([*decided, ~b, equal_so_far])
        decided = [~equal_so_far]


def large_clique(vertices: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    beside = [{u + v - x for u, v in edges if x in (u, v)} for x in range(vertices)]

    def grown(start: int) -> list[int]:
        clique, open_ = [start], set(beside[start])
        while open_:
            clique.append(max(sorted(open_), key=lambda v: len(beside[v] & open_)))
            open_ &= beside[clique[-1]]
        return clique

    return max(map(grown, range(vertices)), key=len)
