"""The catalogue and the meanings against Gecode 6.2, for every predicate that it runs."""

import random

import pytest

from symtool.constraints.catalogue import CATALOGUE, holds, understand
from symtool.constraints.kind import KINDS
from symtool.model import Constraint, Domain, Variable
from tests.encoding.calls import random_call
from tests.encoding.oracle import brute_force, list_solutions

COMPARISONS = [
    f"{kind}_{r}"
    for kind in ("int", "bool", "int_lin", "bool_lin")
    for r in ("eq", "ne", "le", "lt", "ge", "gt")
]
# Gecode orders sets in another way than FlatZinc, and is wrong on `bool_clause_imp` and `bool_lin_ne_reif`.
OTHERS = """
    int_plus int_minus int_negate int_times int_div int_mod int_abs int_max int_min gecode_int_pow
    array_int_maximum array_int_minimum bool2int bool_not bool_and bool_and_imp bool_or bool_or_imp bool_xor
    bool_xor_imp bool_clause bool_clause_reif array_bool_and array_bool_and_imp array_bool_or
    array_bool_or_imp array_bool_xor array_bool_xor_imp array_int_element array_bool_element
    array_set_element array_var_int_element array_var_bool_element array_var_set_element
    set_in set_in_reif set_in_imp int_in int_in_reif int_in_imp set_card set_eq set_eq_reif set_ne set_ne_reif
    set_subset set_subset_reif set_superset set_superset_reif set_union set_intersect set_diff set_symdiff
    all_different_int all_equal_int increasing_int increasing_bool decreasing_int decreasing_bool at_most_int
    at_least_int among nvalue count count_reif count_imp sort array_int_lq array_int_lt array_bool_lq
    array_bool_lt global_cardinality_low_up global_cardinality_low_up_closed gecode_global_cardinality
    gecode_global_cardinality_closed cumulatives gecode_bin_packing_load gecode_circuit gecode_nooverlap
    gecode_precede gecode_regular gecode_schedule_unary inverse_offsets gecode_table_int gecode_table_int_reif
    gecode_table_int_imp gecode_table_bool gecode_table_bool_reif gecode_table_bool_imp
"""
NAMES = [*(name + mode for name in COMPARISONS for mode in ("", "_reif", "_imp")), *OTHERS.split()]
NAMES.remove("bool_lin_ne_reif")


def at_least(least, *groups):
    return all((x.domain.low if isinstance(x, Variable) else x) >= least for xs in groups for x in xs)


def gecode_takes(constraint):
    """Leaves out the arguments that it refuses, that the specification leaves open, or that it gets wrong."""
    kind, args, _, _ = understand(constraint)
    match kind:
        case "member":
            return isinstance(args[1], Domain) or not constraint.name.startswith("int_in")
        case "table" | "increasing":
            return len(set(args[0])) == len(args[0])
        case "cumulative":
            return at_least(1, args[1]) and at_least(0, args[2], [args[3]])
        case "cardinality" | "cardinality_in":
            return len(set(args[1])) == len(args[1])
        case "diffn":
            return at_least(0, args[2], args[3])
        case "disjunctive":
            return at_least(0, args[1])
        case "bin_packing":
            return at_least(0, args[2])
        case "circuit":
            return len(args[0]) > 1 and args[1] >= 0
        case "inverse":
            return len(args[0]) == len(args[2]) and min(args[1], args[3]) >= 0
        case "pow":
            return args[1] >= 0
    return True


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("name", NAMES)
def test_gecode_agrees(name):
    rng, tried = random.Random(name), 0
    arity = max(arity for known, arity in CATALOGUE if known == name)
    while tried < (1 if name.endswith("_imp") else 2):
        variables, constraint = random_call(rng, name, arity, mixed=False, shortest=1)
        if gecode_takes(constraint):
            expected = brute_force(variables, lambda values, c=constraint: holds(c, values))
            if 0 < len(expected) < len(brute_force(variables, bool)):
                tried += 1
                assert list_solutions(variables, [], [constraint]).solutions == expected, constraint


def test_no_predicate_is_claimed_twice():
    spelt = [
        (name.removeprefix("fzn_"), len(group.signature))
        for kind in KINDS.values()
        for group in kind.predicates
        for name in group.names.split()
    ]
    assert len(set(spelt)) == len(spelt)


@pytest.mark.parametrize(
    ("name", "args", "truth"),
    [
        ("int_div", (-7, 2, -3), True),
        ("int_mod", (-7, 2, -1), True),
        ("int_mod", (7, 0, 0), False),
        ("int_pow", (2, -1, 0), True),
        ("int_pow", (-1, -3, -1), True),
        ("int_pow", (0, -1, 0), False),
        ("int_pow", (0, 0, 1), True),
        ("set_lt", (Domain.of([1, 2]), Domain.of([1, 3])), True),
        ("set_lt", (Domain.of([1]), Domain.of([1, 2])), True),
        ("set_le", (Domain.of([2]), Domain.of([1, 3])), False),
        ("bool_clause_imp", ((True,), (), False), True),
        ("bool_lin_ne_reif", ((4, 2), (False, False), 1, True), True),
        ("fzn_circuit", ((1,),), False),
        ("fzn_subcircuit", ((2, 1, 3),), True),
        ("fzn_subcircuit", ((2, 1, 4, 3),), False),
        ("ortools_inverse", ((6, 5), (1, 0), 0, 5), True),
        ("my_own", (1,), None),
    ],
)
def test_values_where_gecode_is_no_guide(name, args, truth):
    assert holds(Constraint(name, args), {}) is truth
