"""Counts from the literature, each under the group that it is published for."""

import pytest

from symtool import workflows as solving
from symtool.breaking import Choices
from symtool.pipeline import Detection
from tests.workflows.cases import example, solutions_left

# The model, its parameters, its group, its classes and its solutions.
COUNTS = [
    *(
        ("queens", {"n": n}, "all", classes, total)
        for n, classes, total in zip(range(4, 11), (1, 2, 1, 6, 12, 46, 92), (2, 10, 4, 40, 92, 352, 724))
    ),
    *(
        ("graphs", {"n": n}, "declared", classes, 2 ** (n * (n - 1) // 2))
        for n, classes in zip(range(3, 8), (4, 11, 34, 156, 1044))
    ),
    ("binary-matrix", {"rows": 3, "columns": 3}, "declared", 36, 2**9),
    ("binary-matrix", {"rows": 3, "columns": 4}, "declared", 87, 2**12),
    ("binary-matrix", {"rows": 4, "columns": 4}, "declared", 317, 2**16),
    ("latin", {"n": 4}, "all", 2, 576),
    ("latin", {"n": 5}, "all", 2, 161_280),
]
each_count = pytest.mark.parametrize(("name", "parameters", "kind", "classes", "total"), COUNTS, ids=str)


@each_count
def test_by_unique(name, parameters, kind, classes, total):
    with solving.solve(example(name, **parameters), Detection(kind), Choices(), unique=True) as solutions:
        sizes = [solutions.classes.size(solution) for solution in solutions]
    assert (len(sizes), sum(sizes), solutions.status) == (classes, total, "complete")


@each_count
def test_by_complete(name, parameters, kind, classes, total):
    model = example(name, **parameters)
    _, plan = solving.complete_plan(model, Detection(kind), Choices())
    assert plan.complete
    assert len(solutions_left(model, plan.steps)) == classes


@pytest.mark.parametrize(("n", "total"), [(4, 576), (5, 161_280)])
def test_count_totals_latin_squares(n, total):
    found = solving.count(example("latin", n=n), Detection(), Choices())
    assert (found.classes, found.solutions, found.exhaustive) == (2, total, True)
