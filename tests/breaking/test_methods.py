"""Each method's special cases, against brute force; among them those that lose solutions as printed."""

import itertools

import pytest

from symtool.breaking import DIMENSIONS, STRATEGIES, Aim
from symtool.breaking.tuning import TUNING
from symtool.errors import NotApplicableError
from symtool.model.orderings import Clause, Lex, Multiset, Rule, Takes
from tests.soundness.written import array, left, planned, shuffled, yaml

ORDERS = ("lex", "antilex")
ROWS_AND_COLUMNS = "symmetries: [{rows: m, columns: m}]"
AS_A_GRAPH = "symmetries: [{rows: m, columns: m, together: true}]"


@pytest.fixture(autouse=True)
def no_listing(monkeypatch):
    """Otherwise every element of these small groups is broken, whatever the method under test does."""
    monkeypatch.setitem(vars(TUNING), "small_group", 0)


def rules(plan):
    return {step.rule: step for step in plan.steps}


def orderings(plan):
    return [ordering for step in plan.steps for ordering in step.orderings]


@pytest.mark.parametrize("order", ORDERS)
def test_wreath_precedence_is_complete(order):
    """Three days of two rooms. A class is a partition into days, and of each day into two rooms at most."""
    days = [f"[[x[{i}], {a}], [x[{i}], {b}]]" for a, b in ((0, 2), (1, 3)) for i in range(3)]
    week = [f"[[x[{i}], {a}], [x[{i}], {a + 2}], [x[{i}], {a + 4}]]" for a in (0, 1) for i in range(3)]
    cycles = "".join(f', {{cycles: "[{", ".join(some)}]"}}' for some in (days, week))
    model = yaml(array("x", [3], "0..5"), rest=f"symmetries: [{{values: x, only: [0, 1]}}{cycles}]")
    kept, classes, plan = left(model, "precedence", "declared", order=order)
    assert (kept, classes, plan.complete) == (11, 11, True)


@pytest.mark.parametrize("order", ORDERS)
def test_the_increasing_sequence_on_four_variables_and_three_values(order):
    declared = "symmetries: [{values: x}, {rows: x}]"
    kept, classes, plan = left(
        yaml(array("x", [4], "1..3"), rest=declared), "precedence", "declared", order=order
    )
    assert (kept, classes, plan.complete) == (4, 4, True)
    assert Rule.BLOCK_SIZES in rules(plan)


@pytest.mark.parametrize("values", ["[-3, 0, 7]", "[-2, -1, 0]", "[5, 6, 7]", "[red, green, blue]"])
def test_precedence_on_any_values(values):
    model = yaml(array("x", [4], values), rest="symmetries: [{values: x}]")
    kept, classes, plan = left(model, "precedence", "declared")
    assert (kept, classes, plan.complete) == (14, 14, True)  # partitions of 4 into at most 3 blocks


def test_precedence_with_two_classes_and_a_value_in_neither():
    declared = "symmetries: [{values: x, only: [0, 3]}, {values: x, only: [1, 4]}]"
    kept, classes, plan = left(yaml(array("x", [3], "0..4"), rest=declared), "precedence", "declared")
    assert (kept, classes, plan.complete) == (45, 45, True)  # Burnside: (125 + 27 + 27 + 1) / 4


def test_precedence_on_one_variable_is_a_value_or_a_bound():
    model = yaml(array("x", [1], "1..4"), rest="symmetries: [{values: x}]")
    assert orderings(left(model, "precedence", "declared")[2]) == [Clause((Takes(model.variables[0], 1),))]
    model = yaml(array("x", [1], "1..4"), rest="symmetries: [{values: x, only: [2, 3, 4]}]")
    assert orderings(left(model, "precedence", "declared")[2]) == [Lex(((model.variables[0],), (2,)))]


@pytest.mark.parametrize("order", ORDERS)
def test_a_swap_that_precedence_decides_is_not_broken_twice(order):
    cycles = "[[[x[0], 0], [x[0], 2]], [[y[0], 0], [y[0], 1]], [z[0], z[1]]]"
    variables = ", ".join((array("x", [1], "0..2"), array("y", [1], "0..1"), array("z", [2], "0..1")))
    model = yaml(variables, rest=f'symmetries: [{{cycles: "{cycles}"}}]')
    kept, classes, plan = left(model, "auto", "declared", order=order)
    assert (kept, classes, len(orderings(plan))) == (12, 12, 1)  # the swap fixes none of the 24


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("colours", [3, 4])
def test_a_symmetry_of_a_fixed_clique_is_broken_with_the_values_renamed(order, colours):
    """A triangle with a pendant vertex at each corner. Every symmetry keeps the triangle."""
    edges = [(0, 1), (1, 2), (0, 2), (0, 3), (1, 4), (2, 5)]
    model = yaml(array("x", [6], f"1..{colours}"), *(f"x[{a}] != x[{b}]" for a, b in edges))
    without, classes, _ = left(model, order=order, products=False)
    kept, _, plan = left(model, order=order)
    assert rules(plan)[Rule.RENAMING].parameter == 3
    assert classes <= kept < without


def test_precedence_on_the_elements_of_sets():
    model = yaml("s: {shape: [2], set_of: 1..3}", rest="symmetries: [{values: s}]")
    for strategy, order in itertools.product(("auto", "precedence", "double-lex"), ORDERS):
        assert left(model, strategy, "declared", order=order)[:2] == (20, 20)  # 3 elements of 4 kinds


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("strategy", ["auto", "double-lex", "puget"])
def test_a_matrix_of_distinct_values(strategy, order):
    model = yaml(array("m", [2, 3], "1..6"), "all_different(m)", rest=ROWS_AND_COLUMNS)
    kept, classes, plan = left(model, strategy, "declared", order=order)
    assert (kept, classes, plan.complete) == (60, 60, True)  # 6! / (2! 3!)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("shape", "line"), [((4, 3), "m[i, :]"), ((3, 4), "m[:, i]")])
def test_one_1_in_each_line(shape, line, order):
    model = yaml(array("m", shape, "0..1"), f"all(sum({line}) == 1 for i in range(4))", rest=ROWS_AND_COLUMNS)
    kept, classes, plan = left(model, "double-lex", "declared", order=order)
    assert (kept, classes, plan.complete) == (4, 4, True)  # partitions of 4 into at most 3 parts


@pytest.mark.parametrize("order", ORDERS)
def test_a_known_sum_fixes_the_first_row(order):
    model = yaml(
        array("m", [3, 4], "0..1"), "all(sum(m[i, :]) == 2 for i in range(3))", rest=ROWS_AND_COLUMNS
    )
    _, _, plan = left(model, "double-lex", "declared", order=order)
    assert sum(isinstance(ordering, Clause) for ordering in orderings(plan)) >= 2


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("shape", "domain"), [((3, 3), "0..1"), ((2, 3), "0..2")])
def test_allperm_removes_what_double_lex_leaves(shape, domain, order):
    model = yaml(array("m", shape, domain), rest=ROWS_AND_COLUMNS)
    plain, stronger = (
        left(model, "double-lex", "declared", order=order, allperm=on)[0] for on in (False, True)
    )
    assert stronger < plain


def test_auto_uses_allperm_on_two_values():
    model = yaml(array("m", [3, 3], "0..1"), rest=ROWS_AND_COLUMNS)
    kept, _, plan = left(model, "auto", "declared", tidy=True)
    assert Rule.ALLPERM in rules(plan)
    assert kept < left(model, "auto", "declared", tidy=True, allperm=False)[0]


def test_products_remove_what_double_lex_leaves():
    model = yaml(array("m", [3, 3], "0..1"), rest=ROWS_AND_COLUMNS)
    assert 36 <= left(model, "double-lex", "declared", products=True)[0] < 45


@pytest.mark.parametrize("order", ORDERS)
def test_the_closest_pair_of_code_words(order):
    apart = "all(sum(m[i, k] != m[j, k] for k in range(3)) >= 1 for i in range(4) for j in range(i))"
    _, _, plan = left(yaml(array("m", [4, 3], "0..1"), apart), order=order)
    assert Rule.CLOSEST_PAIR in rules(plan)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("strategy", ["auto", "double-lex", "lex"])
def test_every_graph_on_five_vertices_is_kept(strategy, order):
    pairs = list(itertools.combinations(range(5), 2))

    def cycles(vertices):
        images = {p: tuple(sorted(vertices[v] for v in p)) for p in pairs}
        swaps = [f"[e[{pairs.index(p)}], e[{pairs.index(q)}]]" for p, q in images.items() if p < q]
        return f'{{cycles: "[{", ".join(swaps)}]"}}'

    swaps = [cycles([*range(i), i + 1, i, *range(i + 2, 5)]) for i in range(4)]
    model = yaml(array("e", [10], "0..1"), rest=f"symmetries: [{', '.join(swaps)}]")
    kept, classes, _ = left(model, strategy, "declared", order=order)
    assert classes == 34 and kept < 2 * classes


@pytest.mark.parametrize("order", ORDERS)
def test_every_digraph_on_four_vertices_is_kept(order):
    model = yaml(array("m", [4, 4], "0..1"), "all(m[i, i] == 0 for i in range(4))", rest=AS_A_GRAPH)
    kept, classes, _ = left(model, "double-lex", "declared", order=order)
    assert classes == 218 and kept < 2 * classes


def test_three_dimensions():
    model = yaml(array("m", [2, 2, 2], "0..1"), rest="symmetries: [{rows: m, columns: m}, {axis: 2, of: m}]")
    for strategy in ("double-lex", "multiset"):
        kept, classes, _ = left(model, strategy, "declared", multiset_dimensions="all")
        assert classes == 46 and kept < 2 * classes


def test_some_of_the_rows_and_rows_that_span_arrays():
    variables = f"{array('kind', [3], '0..1')}, {array('cards', [3, 2], '0..1')}"
    model = yaml(variables, rest="symmetries: [{rows: [kind, cards], only: [0, 2]}]")
    kept, classes, plan = left(model, "double-lex", "declared")
    assert (kept, classes, plan.complete) == (36 * 8, 36 * 8, True)


@pytest.mark.parametrize("dimensions", DIMENSIONS)
@pytest.mark.parametrize(("order", "multiset_order"), list(itertools.product(ORDERS, ORDERS)))
def test_multiset_order_with_lex_or_itself(dimensions, order, multiset_order):
    model = yaml(array("m", [2, 3], "0..2"), rest=ROWS_AND_COLUMNS)
    variants = {"order": order, "multiset_order": multiset_order, "multiset_dimensions": dimensions}
    kept, classes, plan = left(model, "multiset", "declared", **variants)
    assert classes == 92 and kept < 2 * classes
    assert sum(isinstance(ordering, Multiset) for ordering in orderings(plan)) == 1 + (dimensions == "all")


@pytest.mark.parametrize("order", ORDERS)
def test_mu_counts_pairs_after_the_fixed_points(order):
    """Two of the five may be 0. A comparison of μ + 1 moved pairs is complete."""
    model = yaml(
        array("x", [5], "0..4"),
        "global_cardinality(x, [0, 1, 2, 3, 4], [0, 0, 0, 0, 0], [2, 1, 1, 1, 1])",
        rest='symmetries: [{cycles: "[[x[0], x[1], x[2], x[3], x[4]]]"}, '
        '{cycles: "[[x[1], x[4]], [x[2], x[3]]]"}]',
    )
    kept, classes, plan = left(model, "mu", "declared", order=order)
    assert (kept, classes, plan.complete) == (36, 36, True)  # (120 + 240) / 10, since none is its own image
    assert max(len(ordering.vectors[0]) for ordering in orderings(plan)) <= 3


@pytest.mark.parametrize("seed", range(4))
def test_structure_is_found_in_a_shuffled_matrix(seed):
    sums = ("all(sum(m[i, :]) == 1 for i in range(4))", "all(sum(m[:, j]) <= 3 for j in range(3))")
    kept, classes, _ = left(shuffled(yaml(array("m", [4, 3], "0..1"), *sums), seed), "double-lex")
    assert (kept, classes) == (3, 3)  # 3 + 1, 2 + 2, and 2 + 1 + 1


@pytest.mark.parametrize("strategy", [s for s in STRATEGIES if s not in ("auto", "lex")])
def test_a_strategy_with_nothing_to_work_on_says_so(strategy):
    with pytest.raises(NotApplicableError, match=f"{strategy} needs .*no symmetry"):
        planned(yaml("x: 0..3, y: 0..5", "3 * x + y * y <= 9", "x != 2 * y"), strategy, "variable")


PATH = ("all(x[i] != x[i + 1] for i in range(3))", "x[0] != x[2]")


@pytest.mark.parametrize(
    ("extra", "goal", "applies"),
    [
        ("true", "minimize: max(x)", True),
        ("true", "maximize: max(x)", False),
        ("true", "minimize: sum(x)", False),
        ("x[3] == 4", "minimize: max(x)", False),
        ("x[3] >= 2", "minimize: max(x)", False),
        ("max(x) >= 4", "minimize: max(x)", False),
        ("true", "minimize: max(x[0:3])", None),
    ],
)
def test_dominance_keeps_the_optimum(extra, goal, applies):
    model = yaml(array("x", [4], "1..4"), *PATH, extra, rest=goal)
    _, _, plan = left(model)
    assert applies is None or plan.keeps_every_class != applies
    assert left(model, dominance=False)[2].keeps_every_class


def test_a_very_long_precedence_is_cut_unless_solutions_are_listed(monkeypatch):
    model = yaml(array("x", [5], "1..3"), "x[0] != x[2] or x[0] != x[3]", "x[1] != x[3] or x[3] == x[4]")
    monkeypatch.setitem(vars(TUNING), "most_cells", 2)
    (kept, classes, cut), (listed, _, whole) = (left(model, aim=aim) for aim in (None, Aim.LISTING))
    assert kept > listed == classes
    assert (cut.complete, whole.complete) == (False, True)


def test_the_many_mirrors_of_a_ring_do_not_each_get_a_whole_comparison():
    model = yaml(array("x", [90], "0..1"), "all(x[i] + x[(i + 1) % 90] <= 1 for i in 0..89)")
    steps = rules(planned(model, "double-lex")[1])
    assert max(len(ordering.vectors[0]) for ordering in steps[Rule.DOUBLE_LEX].orderings) <= 30
