"""What each constraint leaves symmetric, counted by hand; and a twin, one edit away, that loses some."""

import pytest

from tests.soundness.written import array, checked_order, detected, flatzinc, shuffled, yaml

X3, X4 = array("x", [3], "0..2"), array("x", [4], "0..3")
XY = f"{array('x', [2], '0..2')}, {array('y', [2], '0..2')}"
SETS = "s: {shape: [2], set_of: 1..3}"
# Variables, a constraint, the order of its group, and the edit that makes the twin.
CASES = {
    "all_different": (
        array("x", [3], "1..4"),
        "all_different(x)",
        6 * 24,
        ("(x)", "([x[0], x[1], x[2] + 1])"),
    ),
    "a permutation and its inverse": (X3, "all_different(x)", 6 * 6 * 2, ("(x)", "([x[0], x[1], x[2] + 1])")),
    "all_different_except": (X3, "all_different_except(x, [0])", 6 * 2, ("])", "]) and x[0] != 0")),
    "all_equal": (X3, "all_equal(x)", 6 * 6, ("(x)", "([x[0], x[1], x[2] + 1])")),
    "increasing, backwards and upside down": (X4, "increasing(x)", 2, ("(x)", "(x) and sum(x) != 4")),
    "count": (X3, "count(x, 1) == 2", 6 * 2**3, ("(x,", "([x[0], x[0], x[1], x[2]],")),
    "nvalue": (X4, "nvalue(x) == 2", 24 * 24, ("(x)", "([x[0], x[1], x[2], x[3], 0])")),
    "cardinality": (
        array("x", [4], "0..2"),
        "global_cardinality(x, 0..2, [1, 1, 2])",
        24 * 2,
        ("1, 1, 2", "0, 1, 3"),
    ),
    "cardinality in bounds": (
        X3,
        "global_cardinality(x, 0..2, [0, 0, 0], [2, 2, 2])",
        6 * 6,
        ("2, 2]", "2, 1]"),
    ),
    "table, whose rows and literals make a factorised K(3, 3)": (
        X3,
        "table(x, [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 0, 0], [1, 1, 1], [2, 2, 2]])",
        36,
        (", [2, 2, 2]", ""),
    ),
    "value_precede": (
        X4,
        "value_precede(0, 1, x)",
        2**4,
        ("value_precede(0, 1", "value_precede_chain([0, 1, 2]"),
    ),
    "circuit, either way round": (X4, "circuit(x)", 24 * 2, ("(x)", "(x) and x[0] != 1")),
    "subcircuit": (X4, "subcircuit(x)", 24 * 2, ("(x)", "(x) and x[0] != 0")),
    "cumulative, with time reversed": (
        X3,
        "cumulative(x, [2, 2, 2], [1, 1, 1], 2)",
        6 * 2,
        ("1, 1]", "1, 2]"),
    ),
    "disjunctive": (array("x", [3], "0..5"), "fzn_disjunctive(x, [2, 2, 2])", 6 * 2, ("2, 2]", "2, 1]")),
    "diffn: on each axis a mirror and a swap": (
        XY,
        "fzn_diffn(x, y, [2, 2], [2, 2])",
        4 * 4 * 2,
        ("[2, 2])", "[1, 2])"),
    ),
    "sort": (f"{X3}, {array('y', [3], '0..2')}", "fzn_sort(x, y)", 6, ("y)", "y) and x[0] != 1")),
    "inverse": (f"{X3}, {array('y', [3], '0..2')}", "inverse(x, y)", 6 * 6 * 2, ("y)", "y) and x[0] != 0")),
    "element": (f"{X3}, i: 0..2", "x[i] == 1", 6 * 2**3, ("== 1", "== 1 and x[0] + i != 2")),
    "regular: the symbols alternate, read from either end": (
        array("x", [3], "1..2"),
        "fzn_regular(x, 3, 2, [2, 3, 0, 3, 2, 0], 1, {2, 3})",
        2 * 2,
        ("{2, 3}", "{2}"),
    ),
    "bin_packing": (
        f"{array('x', [3], '1..2')}, {array('load', [2], '0..4')}",
        "fzn_bin_packing_load(load, x, [1, 1, 3])",
        2 * 2,
        ("1, 1, 3", "1, 2, 3"),
    ),
    "two numerals differ if a digit does": (
        array("x", [4], "0..2"),
        "3 * x[0] + x[1] != 3 * x[2] + x[3]",
        (6 * 2) ** 2 * 2,
        ("3 * x", "2 * x"),
    ),
    "an element of a matrix": (
        f"{array('m', [2, 2], '0..1')}, i: 0..1, j: 0..1",
        "m[i, j] == 1",
        8,
        ("== 1", "== 1 and i <= j"),
    ),
    "an equation, reflected": (X4, "sum(x) == 6", 24 * 2, ("6", "5")),
    "an inequality": (X4, "x[0] + x[1] + 2 * x[2] + 2 * x[3] <= 7", 2 * 2, ("2 * x[3]", "3 * x[3]")),
    "a chain of max": (
        f"{X4}, y: 0..3",
        "max(max(max(x[0], x[1]), x[2]), x[3]) == y",
        24,
        ("x[3])", "x[3] - 1)"),
    ),
    "parity": (array("b", [3], "bool"), "array_bool_xor(b)", 6 * 4, ("xor", "or")),
    "disjoint sets": (SETS, "card(s[0] & s[1]) == 0", 6 * 2**3, ("== 0", "== 0 and card(s[0]) == 1")),
    "a subset": (SETS, "s[0] <= s[1]", 6, ("s[1]", "s[1] - {1}")),
}


@pytest.mark.parametrize("name", CASES)
def test_the_group_of_a_constraint_and_of_its_twin(name):
    variables, constraint, order, edit = CASES[name]
    model = yaml(variables, constraint)
    assert checked_order(model) == order
    assert detected(shuffled(model, 1)).order == order
    assert checked_order(yaml(variables, constraint.replace(*edit))) < order


def test_lex_is_taken_by_position():
    assert checked_order(yaml(XY, "lex_lesseq(x, y)")) == 1
    assert checked_order(yaml(XY, "lex_lesseq(x, y) or lex_lesseq(y, x)")) >= 2


def test_the_factors_of_a_product_are_no_bag_of_terms():
    """a b + c d has the symmetries of a square, not all 24."""
    assert checked_order(yaml(X4, "x[0] * x[1] + x[2] * x[3] == 7"), "variable") == 8
    assert checked_order(yaml(X4, "x[0] * x[0] * x[1] + x[2] + x[3] == 7"), "variable") == 2


def test_the_objective_is_kept():
    assert checked_order(yaml(X4, "sum(x) >= 2")) == 24
    assert checked_order(yaml(X4, "sum(x) >= 2", rest="minimize: x[0] + x[1]")) == 4
    assert checked_order(yaml(X4, "sum(x) == 6", rest="maximize: x[0]")) == 6


def test_a_predicate_called_objective_is_not_the_objective():
    assert checked_order(flatzinc("var 0..3: x; var 0..3: y; constraint objective(y);", "minimize x")) == 1


@pytest.mark.parametrize(
    ("calls", "order"),
    [
        ("own(a, b)", 6),  # c is free
        ("own(a, b); constraint own(b, a)", 2 * 6),
        ("own(a, b); constraint own(b, c); constraint own(c, a)", 3),
        ("own(a, b); constraint own(b, c); constraint other(c, a)", 1),
        ("own([a, b, c])", 1),
        ("own(a, 1); constraint own(b, 1); constraint own(c, 2)", 2),
    ],
)
def test_an_unknown_predicate_pins_places_and_values(calls, order):
    assert checked_order(flatzinc(f"var 0..2: a; var 0..2: b; var 0..2: c; constraint {calls};")) == order


def test_floats_sets_and_string_annotations_cost_only_their_own_symmetry():
    model = flatzinc(
        """var 0.0..1.0: f; var set of 1..2: s; var 1..3: a :: doc_comment("a; b"); var 1..3: b;
        constraint float_le(f, 0.5); constraint set_in(1, s); constraint int_ne(a, b) :: name("\\"");"""
    )
    assert detected(model).order == 2 * 6


def test_a_shift_register_is_read_as_a_graph_not_as_a_tree():
    """Each bit is used twice, so the tree would have some 10**25 leaves."""
    lines = [f"var bool: b{i} :: {'output_var' if i < 3 else 'var_is_introduced'};" for i in range(120)]
    lines += ["constraint array_bool_xor_reif([b0, b1, b2], b3) :: defines_var(b3);"]
    lines += [f"constraint bool_xor(b{i - 1}, b{i - 2}, b{i}) :: defines_var(b{i});" for i in range(4, 120)]
    assert detected(flatzinc("\n".join([*lines, "constraint own(b119);"]))).order > 1


def test_the_first_link_of_a_chain_does_not_set_its_variables_apart():
    model = flatzinc(
        """var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..1: c :: output_var;
        var 0..1: link :: var_is_introduced; var 0..1: top :: output_var;
        constraint int_max(a, b, link) :: defines_var(link);
        constraint int_max(link, c, top) :: defines_var(top);
        constraint fzn_all_equal_int_reif([a, b, c], false);"""
    )
    assert checked_order(model) == 6


def test_a_printed_maximum_bounds_all_its_operands():
    model = flatzinc(
        """var 0..4: a :: output_var; var 0..4: b :: output_var; var 0..4: c :: output_var;
        var 0..3: link :: var_is_introduced; var 0..3: top :: output_var;
        constraint int_max(a, b, link) :: defines_var(link);
        constraint int_max(link, c, top) :: defines_var(top);"""
    )
    assert checked_order(model) == 6
