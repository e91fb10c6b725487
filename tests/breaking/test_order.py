"""The total order suits the search, and constraints that would not pay are left out."""

import re
import subprocess
from itertools import combinations

import pytest

from symtool import pipeline
from symtool.breaking import ALTERNATIVES, Aim, Choices
from symtool.explain.plans import total_order
from symtool.model import Lex, Rule
from tests.soundness.written import array, left, planned, yaml

LOADS = [f"sum(w[i] * (x[i] == {b}) for i in 0..3) <= 10" for b in (1, 2, 3)]
# Vertices 2, 3 and 4 are a triangle. No automorphism moves a vertex.
EDGES = [(0, 1), (1, 2), (2, 3), (2, 4), (3, 4), (4, 5)]


def search(variable_choice, value_choice="indomain_min", variables="x"):
    choices = f"variable_choice: {variable_choice}, value_choice: {value_choice}"
    return f"search: [{{variables: {variables}, {choices}}}]\n"


def bins(weights, rest):
    return yaml(array("x", [4], "1..3"), *LOADS, rest=f"parameters: {{w: {weights}}}\n{rest}")


def graph(rest):
    return yaml(array("x", [6], "1..4"), *(f"x[{a}] != x[{b}]" for a, b in EDGES), rest=rest)


def sequence(model, **variants):
    """The indices of the variables in the order, once brute force has confirmed the plan."""
    (part,) = left(model, **variants)[2].parts
    return [model.places[cell.variable][1] for cell in part.cells]


def failures(model, steps):
    text = pipeline.write(model, steps, "fzn", pipeline.flatten(model, steps, "gecode"))
    command = ["fzn-gecode", "-s", "-fail", "5000", "-"]
    run = subprocess.run(command, input=text, capture_output=True, text=True, timeout=120, check=True)
    return int(re.search(r"failures=(\d+)", run.stdout)[1])


@pytest.mark.parametrize("rest", ["", search("first_fail"), search("dom_w_deg")])
def test_heavy_items_lead_a_search_by_domain_size(rest):
    model = bins([2, 7, 3, 5], rest)
    assert sequence(model) == [(1,), (3,), (2,), (0,)]
    assert "hardest to place first" in total_order(planned(model)[1])


def test_items_of_about_one_weight_keep_their_sequence():
    loads = [load.replace("10", "102") for load in LOADS]
    model = yaml(array("x", [4], "1..3"), *loads, rest="parameters: {w: [49, 53, 50, 52]}")
    assert sequence(model) == [(0,), (1,), (2,), (3,)]


def test_a_static_search_keeps_its_sequence_unless_it_must_prove():
    model = bins([2, 7, 3, 5], search("input_order"))
    assert sequence(model) == [(0,), (1,), (2,), (3,)]
    assert sequence(model, aim=Aim.PROOF) == [(1,), (0,), (2,), (3,)]


def test_a_clique_leads():
    assert set(sequence(graph(search("first_fail")))[:3]) == {(2,), (3,), (4,)}


def test_rows_are_compared_from_the_column_that_search_takes_first():
    """The last column has the smallest domain."""
    model = yaml(
        array("x", [3, 2], "0..3"),
        *(f"x[{i}, 1] <= 1" for i in range(3)),
        *(f"x[{i}, 0] + x[{i}, 1] <= 3" for i in range(3)),
        "sum(x) == 5",
        rest=search("first_fail"),
    )
    assert sequence(model)[:3] == [(0, 1), (1, 1), (2, 1)]


def test_one_solution_of_a_static_search_is_not_cut_off_for_a_scarce_value():
    columns = [f"sum(x[i, {j}] for i in 0..4) == {j + 1}" for j in range(2)]
    rows = [f"x[{i}, 0] + x[{i}, 1] <= 1" for i in range(5)]
    model = yaml(array("x", [5, 2], "0..1"), *columns, *rows, rest=search("input_order"))
    assert not left(model)[2].parts[0].descending
    assert left(model, aim=Aim.PROOF)[2].parts[0].descending


def boxes(gap, rest=""):
    """Three squares that keep `gap` apart; with none they may coincide."""
    apart = [
        " or ".join(f"{v}[{a}] + {gap} <= {v}[{b}]" for v in "xy" for a, b in (pair, pair[::-1]))
        for pair in combinations(range(3), 2)
    ]
    variables = f"{array('x', [3], '0..2')}, {array('y', [3], '0..2')}"
    return yaml(variables, *apart, "sum(x) + 2 * sum(y) <= 8", rest=rest)


@pytest.mark.parametrize("gap", [0, 1, 2])
def test_boxes_that_cannot_coincide_are_ordered_strictly(gap):
    (chain,) = left(boxes(gap), "double-lex")[2].steps[0].orderings
    assert chain.strict == (gap > 0)


def test_loose_variables_get_weak_inequalities_under_first_fail():
    def is_strict(variable_choice):
        constraints = "all_different(x)", "x[0] + 2 * x[1] <= 9", "3 * x[0] + x[1] >= 7"
        model = yaml(array("x", [4], "1..5"), *constraints, rest=search(variable_choice))
        kept, classes, plan = left(model, symmetry="variable")
        assert kept == classes
        return [ordering.strict for ordering in plan.steps[0].orderings if isinstance(ordering, Lex)]

    assert (is_strict("input_order"), is_strict("first_fail")) == ([True], [False])


def test_with_an_objective_a_complete_break_has_to_pay():
    loads = [f"sum(w[i] * (x[i] == {b}) for i in 0..6) <= top" for b in (1, 2, 3)]
    rest = "parameters: {w: [2, 2, 2, 2, 3, 3, 3]}\nminimize: top"
    model = yaml(f"{array('x', [7], '1..3')}, top: {{domain: 6..7}}", *loads, rest=rest)
    assert not (plan := left(model)[2]).complete and "cost more time" in total_order(plan)
    kept, classes, plan = left(model, aim=Aim.LISTING)
    assert plan.complete and kept == classes


def roster(value_choice):
    nurses, days = range(8), range(7)
    cover = [
        f"sum(x[{d}, n] == {shift} for n in 0..7) == {need}"
        for d in days
        for shift, need in ((1, 2), (2, 2), (3, 1))
    ]
    rests = [f"x[{d - 1}, {n}] != 3 or x[{d}, {n}] >= 3" for n in nurses for d in days[1:]]
    return yaml(array("x", [7, 8], "1..4"), *cover, *rests, rest=search("dom_w_deg", value_choice))


def test_a_dynamic_search_for_one_solution_gets_cheap_constraints_only():
    model = roster("indomain_max")
    plan, listing = planned(model)[1], planned(model, aim=Choices().for_listing().aim)[1]
    assert {step.rule for step in plan.steps} <= {Rule.PRECEDENCE, Rule.DOUBLE_LEX, Rule.OTHER_GENERATORS}
    assert "cheap constraints only" in total_order(plan)
    assert Rule.PRODUCTS in {step.rule for step in listing.steps}


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("value_choice", ["indomain_min", "indomain_max"])
def test_an_easy_roster_stays_easy(value_choice):
    model = roster(value_choice)
    assert failures(model, planned(model)[1].steps) <= failures(model, ()) + 500


@pytest.mark.parametrize("choices", ALTERNATIVES, ids=range(len(ALTERNATIVES)))
def test_each_alternative_keeps_every_class(choices):
    model = graph(search("first_fail"))
    kept, classes, _ = left(model, order=choices.order, aim=choices.aim, cheap=choices.cheap)
    assert kept == classes


def test_a_reader_gets_a_matrix_row_by_row_unless_a_search_for_one_solution_starts_elsewhere():
    rules = "all(x[i, 1] != x[i, 2] + 1 for i in 0..1)", "all(x[i, 1] != 2 * x[i, 0] for i in 0..1)"
    searched, silent = (yaml(array("x", [2, 3], "0..2"), *rules, rest=r) for r in (search("occurrence"), ""))
    firsts = [
        left(model, symmetry="variable", tidy=True)[2].parts[0].cells[0] for model in (searched, silent)
    ]
    assert [searched.places[firsts[0].variable][1], silent.places[firsts[1].variable][1]] == [(0, 1), (0, 0)]
