from itertools import permutations

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.model.orderings import Clause, Rule, Takes
from tests.orderings import satisfied

PAIRS = """
variables:
  seat: {shape: [6], domain: 1..HIGH}
constraints:
  - all_different(seat)
  - all(seat[i] < seat[i + 1] for i in [0, 2, 4])
"""


def planned(high):
    model = formats.parse(PAIRS.replace("HIGH", str(high)), "yaml")
    _, plan = pipeline.plan(model, pipeline.Detection("variable"), Choices())
    orderings = [ordering for step in plan.steps for ordering in step.orderings]
    seats = model.outputs[0].items
    pairings = (p for p in permutations(range(1, high + 1), 6) if p[0] < p[1] and p[2] < p[3] and p[4] < p[5])
    left = sum(all(satisfied(o, dict(zip(seats, pairing))) for o in orderings) for pairing in pairings)
    return Clause((Takes(seats[0], 1),)) in orderings, left


def test_a_permutation_gives_its_base_variable_the_first_value():
    assert planned(6) == (True, 15)  # the perfect matchings on six points


def test_a_spare_value_leaves_the_base_variable_open():
    assert planned(7) == (False, 7 * 15)


def test_a_value_that_another_variable_may_take_is_not_forced():
    text = """
variables: {x: {shape: [4], domain: 1..5}, w: 1..5}
constraints: ["all_different([x[0], x[1], x[2], x[3], w, x[0] + 10, x[1] + 10, x[2] + 10, x[3] + 10])"]
minimize: w
"""
    model = formats.parse(text, "yaml")
    _, plan = pipeline.plan(model, pipeline.Detection(), Choices())
    (xs, (w,)) = (output.items for output in model.outputs)
    optimum = {**dict(zip(xs, (2, 3, 4, 5))), w: 1}
    assert plan.steps
    assert all(satisfied(ordering, optimum) for step in plan.steps for ordering in step.orderings)


def test_nothing_follows_a_precedence_that_leaves_one_assignment():
    model = formats.parse(
        "variables: {x: {shape: [3], domain: 1..3}}\nconstraints: [all_different(x)]", "yaml"
    )
    _, plan = pipeline.plan(model, pipeline.Detection(), Choices())
    assert ([step.rule for step in plan.steps], plan.complete) == ([Rule.PRECEDENCE], True)
