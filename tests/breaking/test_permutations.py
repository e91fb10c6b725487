from itertools import permutations

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.model.orderings import Clause, Takes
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
