"""Each solver's own global shows its symmetry, and a twin, one edit away, loses some.

Brute force confirms every generator. Where Gecode 6.2 has the predicate, it confirms the meaning too.
"""

import subprocess

import pytest

from tests.soundness.oracle import Census, solutions_of
from tests.soundness.written import checked_order, detected, flatzinc

ABC, PQR = "1..3: a b c", "bool: p q r"
# The variables; the call, with the twin's edit as {original|edited}; and a number that divides the order.
CASES = [
    ("0..2: i; 1..2: a b c y", "gecode_int_element(i, {0|1}, [a, b, c], y)", 6),
    ("1..3: i; 5..6: y", "gecode_int_element(i, 1, [5, 5, {5|6}], y)", 6),
    ("0..1: i; 2..3: j; 1..2: a b c d", "gecode_int_element2d(i, j, [a, b, c, {d|2}], 0..1, 2..3, 1)", 8),
    ("4..6: i; 1..2: a b c y", "ortools_array_var_int_element(i, {4..6|3..5}, [a, b, c], y)", 6),
    (
        "0..1: i j; 1..2: a b c d",
        "ortools_array_var_int_element2d(i, j, 0..1, 0..1, [a, b, c, {d|2}], 1)",
        8,
    ),
    ("1..3: a b c d", "gecode_maximum_arg_int_offset([a, b, c, d], 0, {0|1})", 6),
    ("1..3: a b c d", "gecode_minimum_arg_int_offset([a, b, c, d], 2, {5|4})", 6),
    ("1..3: a b c d", "ortools_arg_max_int([a, b, c, d], {1|2}, 1, -1)", 6),
    (
        f"{ABC}; {PQR}",
        "gecode_schedule_cumulative_optional([a, b, c], [2, 2, {2|1}], [1, 1, 1], [p, q, r], 2)",
        6,
    ),
    (f"{ABC}; {PQR}", "gecode_schedule_unary_optional([a, b, c], [1, 1, {1|2}], [p, q, r])", 36),
    (f"{ABC}; {PQR}", "ortools_cumulative_opt([p, q, r], [a, b, c], [1, 1, 1], [1, 1, {1|2}], 2)", 36),
    (f"{ABC}; {PQR}", "ortools_disjunctive_strict_opt([p, q, r], [a, b, c], [2, 2, {2|3}])", 6),
    ("1..3: a b; 0..2: m n", "gecode_cumulatives([a, b], [2, 2], [1, 1], [m, n], [1, 1, {1|2}], true)", 12),
    (f"{ABC}; 1..2: x y z", "fzn_diffn_nonstrict([a, b, c], [x, y, z], [2, 2, {2|3}], [1, 1, 1])", 12),
    (ABC, "ortools_bin_packing(4, [a, b, c], [2, 2, {2|3}])", 36),
    ("0..2: a b c", "ortools_bin_packing_capa([4, 4, {4|3}], [a, b, c], 0..2, [2, 2, 2])", 36),
    ("0..1: a b c; 0..3: x y", "ortools_bin_packing_load([x, y], [a, b, c], 0..1, [1, 1, {1|2}])", 12),
    (ABC, "ortools_global_cardinality([a, b, c], [1, 2, 3], [1, {1, 1|2, 0}], true)", 36),
    ("0..3: a b c d", "gecode_circuit_cost([0,1,1,1, 1,0,1,1, 1,1,0,1, 1,1,{1|2},0], [a, b, c, d], 4)", 48),
    ("1..3: a b c d", "gecode_among_seq_int([a, b, c, {d|a}], 1..2, 3, 1, 2)", 32),
    (
        "0..2: a b c; 0..9: y",
        "ortools_network_flow_cost([0,1, 0,1, 0,1], [2, -2], 0, [a, b, c], [1, 1, {1|2}], y)",
        6,
    ),
    (f"{PQR} u v w", "chuffed_connected([1, 2, {3|2}], [2, 3, 1], [p, q, r], [u, v, w])", 6),
    (
        f"{PQR} s u v w",
        "chuffed_dtree(4, 3, [1, 2, {2|3}], [2, 3, 4], 1, [p, q, r, s], [u, v, w])",
        2,
    ),
    ("set of 1..3: s t u", "fzn_all_disjoint([s, t, {u|1..1}])", 36),
    ("set of 1..2: s t u", "fzn_all_different_set([s, t, {u|1..1}])", 12),
    ("set of 1..3: s t", "array_set_partition([s, t], {1..3|1..2})", 12),
    ("2..3: a b c; set of 1..3: s t", "gecode_int_set_channel([a, b, {c|2}], 1, [s, t], 2)", 12),
    ("set of 0..1: s t; set of 1..2: u v", "gecode_inverse_set([s, {t|0..0}], [u, v], 1, 0)", 4),
    (f"set of 2..4: s; {PQR}", "gecode_link_set_to_booleans(s, [p, q, {r|true}], 2)", 6),
    (f"{ABC}; set of 1..3: s t", "gecode_range([a, b, {c|1}], 1, s, t)", 36),
    ("set of 1..2: s t u v", "gecode_array_set_element_union(s, [t, {u|1..1}], v)", 4),
    ("set of 1..3: s; 0..9: y", "gecode_set_weights([1, 2, 3], [2, 2, {2|3}], s, y)", 6),
]
IN_GECODE = ("gecode_schedule", "gecode_circuit", "gecode_among", "gecode_int_set", "gecode_inverse")
IN_GECODE += ("gecode_link", "gecode_range", "gecode_array", "gecode_set", "array_set")


def written(variables, call, edited=False):
    before, rest = call.split("{")
    options, after = rest.split("}")
    groups = (group.split(": ") for group in variables.split("; "))
    lines = [f"var {domain}: {name} :: output_var;" for domain, names in groups for name in names.split()]
    return flatzinc("\n".join([*lines, f"constraint {before}{options.split('|')[edited]}{after};"]))


def name_of(case):
    return case[1].partition("(")[0]


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_the_symmetry_shows_and_a_twin_loses_it(case):
    variables, call, order = case
    model, other = written(variables, call), written(variables, call, edited=True)
    assert solutions_of(model) and not detected(model).gaps
    found, left = checked_order(model), checked_order(other)
    assert found % order == 0
    assert left % found > 0


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("case", [case for case in CASES if case[1].startswith(IN_GECODE)], ids=name_of)
def test_gecode_agrees_on_the_meaning(case):
    model = written(*case[:2])
    run = subprocess.run(
        ["fzn-gecode", "-a", "-"], input=model.source.text, capture_output=True, text=True, timeout=60
    )
    assert run.stdout.count("----------") == len(solutions_of(model)), run.stderr


def test_a_tree_keeps_its_symmetry_where_chuffed_takes_the_next_node_for_the_root():
    call = "chuffed_dtree(4, 6, [1,1,1,2,3,4], [2,3,4,1,1,1], {1|2}, [p,q,r,s], [u,v,w,x,y,z])"
    model, shifted = (written(f"{PQR} s u v w x y z", call, edited) for edited in (False, True))
    symmetry = detected(model)
    rows = [dict(zip(model.variables, row.values())) for row in solutions_of(shifted)]
    Census(symmetry, rows).check_generators()
    assert symmetry.order == 2


def test_arguments_that_do_not_fit_leave_a_call_opaque():
    model = written("1..2: i j a b c", "gecode_int_element2d(i, j, [a, b, c], 1..2, {1..2|}, 1)")
    assert [gap.cause for gap in detected(model).gaps] == ["opaque"]
