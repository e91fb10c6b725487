"""A factor on very many cells is planned on its leading orbits. Here "very many" is three."""

from dataclasses import replace

import pytest

from symtool.breaking import Aim
from symtool.breaking.tuning import TUNING
from symtool.explain import methods
from tests.soundness.written import array, left, yaml

# A triangle with a tail of one edge and a tail of two, so that only the colours are symmetric.
EDGES = [f"x[{a}] != x[{b}]" for a, b in ((0, 1), (1, 2), (2, 3), (3, 4), (2, 4), (4, 5))]


@pytest.fixture(autouse=True)
def small_thresholds(monkeypatch):
    monkeypatch.setitem(vars(TUNING), "most_cells", 3)
    monkeypatch.setitem(vars(TUNING), "longest", 2)


def planned_on(plan):
    return [cell.variable.name for part in plan.parts for cell in part.cells]


def test_the_most_constrained_orbits_lead_and_the_words_are_about_all():
    model = yaml(array("x", [6], "1..3"), *EDGES)
    kept, classes, plan = left(model)
    assert planned_on(plan) == ["x[2]", "x[4]"]
    assert (kept, classes, plan.complete) == (8, 8, False)  # the two differ, which only the count shows
    assert [method.reason for method in methods(plan.steps, model)] == [
        "values 1 to 3 of x are interchangeable"
    ]


@pytest.mark.parametrize("variants", [{"aim": Aim.LISTING}, {"tidy": True}, {"strategy": "precedence"}])
def test_any_other_plan_takes_the_whole_factor(variants):
    assert len(planned_on(left(yaml(array("x", [6], "1..3"), *EDGES), **variants)[2])) == 6


def test_so_does_auto_if_some_symmetry_moves_only_later_orbits():
    twins = ["x[0] != x[6]", "x[0] != x[7]"]
    assert len(planned_on(left(yaml(array("x", [8], "1..3"), *EDGES, *twins))[2])) == 8


def test_rows_are_compared_on_their_leading_columns():
    columns = [f"{n + 1} * (m[0,{n}] + m[1,{n}] + m[2,{n}]) <= {(n + 1) * (n % 2 + 1)}" for n in range(2)]
    rows = [f"m[{r},0] + 2 * m[{r},1] + 3 * m[{r},2] + 5 * m[{r},3] <= 7" for r in range(3)]
    kept, classes, plan = left(yaml(array("m", [3, 4], "0..1"), *columns, *rows))
    assert len(planned_on(plan)) == 6
    assert kept > classes


def test_dominance_still_sees_every_operand_of_the_maximum():
    assert not left(yaml(array("x", [6], "1..4"), *EDGES, rest="minimize: max(x)"))[2].keeps_every_class


def test_one_swap_of_values_is_still_broken_completely():
    tree = [edge for edge in EDGES if edge != "x[3] != x[4]"]
    kept, classes, plan = left(
        yaml(array("x", [7], "1..2"), *tree, "x[5] != x[6]", "x[6] != x[4] or x[0] == x[3]")
    )
    assert (kept, plan.complete, len(planned_on(plan))) == (classes, True, 7)


def test_a_model_with_a_hint_is_planned_whole():
    assert len(planned_on(left(replace(yaml(array("x", [6], "1..3"), *EDGES), is_hinted=True))[2])) == 6
