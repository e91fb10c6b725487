"""Counts from the literature, each under the group that it is published for, as Gecode lists them."""

import re

import pytest

from tests.soundness.written import array, gecode_count, gecode_solutions, planned, shuffled, yaml

pytestmark = pytest.mark.needs("fzn-gecode")
ROWS_AND_COLUMNS = "symmetries: [{rows: m, columns: m}]"


def queens(n):
    diagonals = (f"all_different(q[i] {sign} i for i in range({n}))" for sign in "+-")
    return yaml(array("q", [n], f"0..{n - 1}"), "all_different(q)", *diagonals)


def prism():
    """The graceful labellings of K3 × P2."""
    edges = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4), (2, 5)]
    differences = ", ".join(f"abs(x[{u}] - x[{v}])" for u, v in edges)
    return yaml(array("x", [6], "0..9"), "all_different(x)", f"all_different([{differences}])")


@pytest.mark.parametrize("order", ["lex", "antilex"])
@pytest.mark.parametrize(("shape", "count"), [((3, 3), 45), ((3, 4), 130), ((4, 4), 650), ((4, 5), 2942)])
def test_double_lex_on_binary_matrices(shape, count, order):
    model = yaml(array("m", shape, "0..1"), rest=ROWS_AND_COLUMNS)
    _, plan = planned(model, "double-lex", "declared", order=order)
    assert (gecode_count(model, plan), plan.complete) == (count, False)


@pytest.mark.parametrize(("shape", "classes"), [((2, 2), 7), ((3, 3), 36), ((3, 4), 87)])
def test_lex_leaves_one_binary_matrix_of_each_class(shape, classes):
    model = yaml(array("m", shape, "0..1"), rest=ROWS_AND_COLUMNS)
    _, plan = planned(model, "lex", "declared")
    assert (gecode_count(model, plan), plan.complete) == (classes, True)


@pytest.mark.parametrize(("n", "bell"), [(2, 2), (3, 5), (4, 15), (5, 52), (6, 203), (7, 877)])
def test_precedence_leaves_the_bell_numbers(n, bell):
    model = yaml(array("x", [n], f"1..{n}"), rest="symmetries: [{values: x}]")
    _, plan = planned(model, "precedence", "declared")
    assert (gecode_count(model, plan), plan.complete) == (bell, True)


@pytest.mark.parametrize(("n", "partitions"), [(4, 5), (5, 7), (6, 11), (7, 15)])
def test_interchangeable_variables_and_values_leave_the_partitions(n, partitions):
    cycle = ", ".join(f"x[{i}]" for i in range(n))
    declared = f'symmetries: [{{values: x}}, {{cycles: "[[x[0], x[1]]]"}}, {{cycles: "[[{cycle}]]"}}]'
    model = yaml(array("x", [n], f"1..{n}"), rest=declared)
    _, plan = planned(model, "precedence", "declared")
    assert (gecode_count(model, plan), plan.complete) == (partitions, True)


@pytest.mark.parametrize("strategy", ["auto", "lex"])
@pytest.mark.parametrize(("n", "classes"), [(5, 2), (6, 1), (7, 6), (8, 12)])
def test_queens(n, classes, strategy):
    symmetry, plan = planned(model := queens(n), strategy)
    assert (symmetry.order, gecode_count(model, plan), plan.complete) == (8, classes, True)


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_queens(seed):
    symmetry, plan = planned(model := shuffled(queens(8), seed))
    assert (symmetry.order, gecode_count(model, plan)) == (8, 12)


@pytest.mark.parametrize(("strategy", "count", "complete"), [("puget", 8, False), ("auto", 4, True)])
def test_graceful_prism(strategy, count, complete):
    symmetry, plan = planned(model := prism(), strategy)
    assert (symmetry.order, gecode_count(model, plan), plan.complete) == (24, count, complete)


def test_puget_needs_fewer_inequalities_than_there_are_variables():
    _, plan = planned(prism(), "puget")
    lengths = [len(ordering.vectors) - 1 for step in plan.steps for ordering in step.orderings]
    assert 0 < sum(lengths) <= 5


@pytest.mark.parametrize(("n", "graphs"), [(4, 11), (5, 34), (6, 156)])
def test_lex_leaves_the_unlabelled_graphs(n, graphs):
    model = yaml(
        array("m", [n, n], "0..1"),
        f"all(m[i, j] == m[j, i] for i in range({n}) for j in range(i))",
        f"all(m[i, i] == 0 for i in range({n}))",
        rest="symmetries: [{rows: m, columns: m, together: true}]",
    )
    _, plan = planned(model, "auto", "declared")
    count = gecode_count(model, plan)
    assert count == graphs if plan.complete else graphs <= count < 2 * graphs
    assert plan.complete or n == 6


def _certificate(printed, points, blocks):
    import pynauty

    entries = re.findall(r"\d", printed.rpartition("[")[2])
    incidence = {
        p: [points + b for b in range(blocks) if entries[p * blocks + b] == "1"] for p in range(points)
    }
    sides = [set(range(points)), set(range(points, points + blocks))]
    return pynauty.certificate(pynauty.Graph(points + blocks, False, incidence, sides))


@pytest.mark.parametrize("order", ["auto", "lex"])
@pytest.mark.parametrize(
    ("design", "classes"),
    [
        ((7, 7, 3, 3, 1), 1),
        ((7, 14, 6, 3, 2), 4),
        ((8, 14, 7, 4, 3), 4),
        ((7, 21, 9, 3, 3), 10),
        ((9, 18, 8, 4, 3), 11),
    ],
)
def test_every_block_design_that_nauty_tells_apart_is_kept(design, classes, order):
    """Too large for brute force, so the methods run with their real budgets."""
    v, b, r, k, meet = design
    model = yaml(
        array("m", [v, b], "0..1"),
        f"all(sum(m[i, :]) == {r} for i in range({v})) and all(sum(m[:, j]) == {k} for j in range({b}))",
        f"all(sum(m[i, j] * m[h, j] for j in range({b})) == {meet} for i in range({v}) for h in range(i))",
        rest=f"search: m\n{ROWS_AND_COLUMNS}",
    )
    _, plan = planned(model, "auto", "declared", order=order)
    assert len({_certificate(printed, v, b) for printed in gecode_solutions(model, plan)}) == classes
