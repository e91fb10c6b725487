"""What a compiler makes of everyday constraints keeps their symmetry; a twin, one edit away, loses some.

Orders are counted by hand, and brute force confirms every generator.
"""

import math
import random
from itertools import combinations

import numpy as np
import pytest

from symtool.graphs import automorphisms
from symtool.graphs.graph import Graph
from symtool.groups import Permutation
from symtool.limits import Deadline
from tests.soundness.written import checked_order, detected, flatzinc, shuffled


def model(printed, computed, *constraints):
    """Each dictionary gives names, between spaces, for a domain."""
    lines = [
        f"var {domain}: {name} :: {mark};"
        for mark, variables in (("output_var", printed), ("var_is_introduced", computed))
        for domain, names in variables.items()
        for name in names.split()
    ]
    return "\n".join([*lines, *(f"constraint {constraint};" for constraint in constraints)])


# A model, the order of its group, and the edit that makes the twin.
CASES = {
    "a chain of products": (
        model(
            {"1..3": "a b c d"},
            {"1..9": "p", "1..27": "q"},
            "int_times(a, b, p)",
            "int_times(p, c, q)",
            "int_times(q, d, 12)",
        ),
        24,
        ("(a, b, p)", "(a, a, p)"),
    ),
    "a chain of maxima": (
        model(
            {"0..1": "a b c d top"},
            {"0..1": "p q"},
            "int_max(a, b, p)",
            "int_max(p, c, q)",
            "int_max(q, d, top)",
        ),
        24,
        ("int_max(a, b, p)", "int_min(a, b, p)"),
    ),
    "a chain of parities": (
        model(
            {"bool": "a b c d e"},
            {"bool": "p q r"},
            "bool_xor(a, b, p)",
            "bool_xor(p, c, q)",
            "bool_xor(q, d, r)",
            "bool_xor(r, e, true)",
            "bool_clause([a, b, c, d, e], [])",
        ),
        120,
        ("bool_xor(a, b, p)", "bool_or(a, b, p)"),
    ),
    "the first and the last, when time runs backwards": (
        model(
            {"1..4": "a b c first last"},
            {},
            "array_int_minimum(first, [a, b, c])",
            "array_int_maximum(last, [a, b, c])",
            "int_lin_le([1, -1], [last, first], 2)",
        ),
        6 * 2,
        ("maximum(last, [a, b, c])", "maximum(last, [a, b, c, 2])"),
    ),
    "a number and its digits": (
        model({"0..7": "n", "0..1": "a b c"}, {}, "int_lin_eq([4, 2, 1, -1], [a, b, c, n], 0)"),
        48,  # the cube's
        ("[4, 2, 1, -1]", "[3, 2, 1, -1]"),
    ),
    "two places on a board differ": (
        model(
            {"1..3": "x y u v"},
            {},
            "int_lin_ne([3, 1, -3, -1], [x, y, u, v], 0)",
        ),
        (6 * 2) ** 2 * 2,  # x != u or y != v
        ("[3, 1, -3, -1]", "[2, 1, -2, -1]"),
    ),
    "an element of an array with three indices": (
        model(
            {"0..1": "i j k"},
            {"1..8": "place"},
            "int_lin_eq([4, 2, 1, -1], [i, j, k, place], -1)",
            "array_int_element(place, [0, 1, 1, 1, 1, 1, 1, 0], 1)",
        ),
        6 * 2,
        ("1, 1, 0], 1)", "1, 0, 0], 1)"),
    ),
    "a number that avoids its least value and three others": (
        model(
            {"0..1": "i j k"},
            {},
            *(f"int_lin_ne([4, 2, 1], [i, j, k], {value})" for value in (0, 3, 5, 6)),
        ),
        24,  # a tetrahedron's
        (", 6)", ", 7)"),
    ),
    "bounds that the compiler put on an index": (
        model({"0..1": "i j k"}, {"1..6": "place"}, "int_lin_eq([4, 2, 1, -1], [i, j, k, place], 0)"),
        6 * 2,
        ("1..6", "2..6"),
    ),
    "a rule that reads the same backwards": (
        # No 1 straight after a 1 or before one; states 2 and 3 are the same, and 4 is never reached.
        model({"1..2": "a b c d"}, {}, "fzn_regular([a, b, c, d], 4, 2, [2, 1, 0, 1, 0, 1, 4, 3], 1, 1..3)"),
        2,
        ("1, 1..3)", "1, 1..1)"),
    ),
    "a rule and its mirror image": (
        model(
            {"1..2": "a b c d e f"},
            {},
            "fzn_regular([a, b, c], 2, 2, [1, 2, 0, 2], 1, 2..2)",  # ones, then at least one two
            "fzn_regular([d, e, f], 3, 2, [0, 2, 3, 2, 3, 0], 1, 2..3)",  # twos, then ones
        ),
        2,
        ("[1, 2, 0, 2]", "[1, 2, 1, 2]"),
    ),
    "variables that are defined by each other": (
        model(
            {"0..3": "total"},
            {"bool": "p q r"},
            "array_bool_or([b, c, d], p) :: defines_var(p)",
            "bool_not(p, a) :: defines_var(a)",
            "array_bool_or([a, c, d], q) :: defines_var(q)",
            "bool_not(q, b) :: defines_var(b)",
            "array_bool_or([a, b, d], r) :: defines_var(r)",
            "bool_not(r, c) :: defines_var(c)",
            "bool_lin_le([1, 1, 1, 1], [a, b, c, d], total)",
        ).replace("var 0..3", "".join(f"var bool: {x} :: output_var;\n" for x in "abcd") + "var 0..3"),
        6,
        ("[a, b, d], r", "[a, d], r"),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_symmetry_is_found_and_the_twin_loses_some(name):
    text, order, (old, new) = CASES[name]
    assert checked_order(flatzinc(text)) == order
    assert checked_order(shuffled(flatzinc(text), 1)) == order
    assert checked_order(flatzinc(text.replace(old, new))) < order


def test_values_that_a_product_never_takes_are_not_interchangeable():
    text = model({"1..2": "a", "2..3": "b", "1..20": "area"}, {}, "int_times(a, b, area)")
    assert checked_order(flatzinc(text)) == 8  # the four corners of a square


@pytest.mark.parametrize(("counts", "order"), [("0, 0, 1", 6), ("0, 1, 1", 6 * 2)])
def test_values_that_must_not_occur_are_not_interchangeable(counts, order):
    text = model({"1..4": "a b c"}, {}, f"fzn_global_cardinality([a, b, c], [1, 2, 3], [{counts}])")
    assert checked_order(flatzinc(text)) == order


def test_a_table_gives_literals_to_wide_variables():
    rows = "5, 70000, 70000, 900000, 900000, 5"
    text = model({"1..1000000": "a b"}, {}, f"fzn_table_int([a, b], [{rows}])")
    assert detected(flatzinc(text)).order == 6 * 2
    assert detected(flatzinc(text + "constraint int_le(a, b);")).order < 6 * 2


@pytest.mark.parametrize(("total", "order"), [(1_000_001, 4), (1_000_000, 2)])
def test_wide_variables_that_all_differ_can_be_reflected(total, order):
    constraints = "all_different_int([a, b, c])", f"int_lin_eq([1, 1], [a, b], {total})"
    assert detected(flatzinc(model({"1..1000000": "a b c"}, {}, *constraints))).order == order


@pytest.mark.parametrize(("last", "order"), [(1, math.factorial(150)), (2, math.factorial(149))])
def test_packing_many_items_into_very_many_bins(last, order):
    items = [f"x{number}" for number in range(150)]
    call = f"fzn_bin_packing_load({[0, 1] * 1000}, [{', '.join(items)}], {[1] * 149 + [last]})"
    assert detected(flatzinc(model({"1..2000": " ".join(items)}, {}, call))).order == order


def test_counting_very_many_values():
    items = [f"x{number}" for number in range(30)]
    counted = [*items[:-1], items[0]]
    for xs, order in ((items, math.factorial(30)), (counted, math.factorial(28) * 2)):
        call = f"fzn_global_cardinality([{', '.join(xs)}], {list(range(1, 1001))}, {[1, 1, 1] + [0] * 997})"
        assert detected(flatzinc(model({"1..2000": " ".join(items)}, {}, call))).order == order


def test_repeated_squaring_is_no_burden():
    lines = ["var 2..2000: x0 :: output_var; var 2..2000: y :: output_var;"]
    lines += (f"var int: x{i + 1} :: var_is_introduced;" for i in range(100))
    lines += (f"constraint int_times(x{i}, x{i}, x{i + 1});" for i in range(100))
    assert detected(flatzinc("\n".join([*lines, "constraint int_le(y, x100);"]))).order == 1


def test_a_boolean_table_with_variable_cells_is_opaque():
    text = model({"bool": "a b c"}, {}, "fzn_table_bool([a, b], [c, true, true, false])")
    assert checked_order(flatzinc(text)) == 1


def graph_of(components, seed):
    """Each component is a list of edges on 0, 1, 2, ...; the vertices are then shuffled."""
    edges, size = [], 0
    for component in components:
        edges += [(size + a, size + b) for a, b in component]
        size += 1 + max(map(max, component))
    names = np.array(random.Random(seed).sample(range(size), size))
    return Graph(np.zeros(size, np.intp), tuple(names[np.array(edges).T]))


def ring(size):
    return [(vertex, (vertex + 1) % size) for vertex in range(size)]


PRISM = [*ring(3), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)]
BIPARTITE = [(a, b) for a in range(3) for b in range(3, 6)]
CLIQUE = list(combinations(range(5), 2))


@pytest.mark.parametrize("engine", ["auto", "nauty", "bliss"])
@pytest.mark.parametrize(
    ("components", "order"),
    [
        ([ring(7)] * 300, 14**300 * math.factorial(300)),
        ([PRISM, CLIQUE, CLIQUE, [(0, 1)]], 12 * 120**2 * 2 * 2),
        ([PRISM, BIPARTITE, PRISM], 12**2 * 2 * 72),  # refinement cannot tell these apart
        ([ring(3), ring(3), ring(6)], 6**2 * 2 * 12),
    ],
    ids=["copies", "unlike", "look-alikes", "rings"],
)
def test_components_are_searched_apart(components, order, engine):
    graph = graph_of(components, 5)
    found = automorphisms(graph, [np.arange(graph.size)], engine, Deadline())
    assert found.orders == [order]
    assert all(graph.is_automorphism(generator.dense(graph.size)) for generator in found.generators)


def test_the_sparse_check_agrees_with_the_dense_one():
    graph = graph_of([[(0, 1), (0, 2), (2, 3), (2, 4)]] * 10, 1)
    swaps = [Permutation.from_mapping({a: b, b: a}) for a, b in combinations(range(graph.size), 2)]
    verdicts = [graph.is_kept_by(swap) for swap in swaps]
    assert verdicts == [graph.is_automorphism(swap.dense(graph.size)) for swap in swaps]
    assert sum(verdicts) == 10
