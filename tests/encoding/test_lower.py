"""A lowered constraint has exactly the solutions of its meaning, each once, in the target's predicates."""

import dataclasses
import random

import pytest

from symtool import formats
from symtool.constraints.catalogue import CATALOGUE, holds
from symtool.constraints.kind import KINDS
from symtool.encoding import infer_target, lower
from symtool.errors import SolverError
from symtool.model import Constraint, Domain, Variable
from tests.encoding.calls import random_call
from tests.encoding.oracle import boolean, brute_force, integer, list_solutions, model_of

needs_gecode = pytest.mark.needs("fzn-gecode")

# From the FlatZinc specification, and from each solver's MiniZinc library.
FLATZINC_1 = """
    int_abs int_div int_eq int_eq_reif int_le int_le_reif int_lt int_lt_reif int_ne int_ne_reif int_max
    int_min int_plus int_times int_lin_eq int_lin_eq_reif int_lin_le int_lin_le_reif int_lin_ne
    int_lin_ne_reif bool2int bool_and bool_clause bool_eq bool_eq_reif bool_le bool_le_reif bool_lt
    bool_lt_reif bool_not bool_or bool_xor array_bool_and array_bool_or array_bool_element array_int_element
    array_set_element array_var_bool_element array_var_int_element array_var_set_element set_card set_diff
    set_eq set_eq_reif set_in set_in_reif set_intersect set_ne set_ne_reif set_subset set_subset_reif
    set_superset set_superset_reif set_symdiff set_union
"""
DECLARED = {
    "std": "array_bool_xor array_int_maximum array_int_minimum bool_clause_reif int_mod",
    "chuffed": """chuffed_array_int_maximum chuffed_array_int_minimum chuffed_cumulative_vars
        chuffed_disjunctive_strict chuffed_table_int fzn_all_different_int inverse_offsets""",
    "cp-sat": """array_bool_xor array_int_maximum array_int_minimum int_mod fzn_all_different_int
        fzn_cumulative fzn_diffn fzn_disjunctive_strict ortools_circuit ortools_inverse ortools_regular
        ortools_subcircuit ortools_table_int""",
}


def solutions(variables, constraint, target):
    lowered = lower(model_of(variables, [constraint]), target)
    if target in ("chuffed", "cp-sat"):
        lowered = lower(lowered, "gecode")
    return list_solutions(variables, lowered.variables[len(variables) :], lowered.constraints).solutions


def meant(variables, constraint):
    return brute_force(variables, lambda values: holds(constraint, values))


def calls(kind, mode, seed):
    """Random calls that some assignments meet and others do not."""
    rng = random.Random(f"{kind}{mode}{seed}")
    names = [key for key, entry in CATALOGUE.items() if (entry.kind, entry.mode) == (kind, mode)]
    while True:
        variables, constraint = random_call(rng, *rng.choice(names))
        expected = meant(variables, constraint)
        if 0 < len(expected) < len(brute_force(variables, bool)):
            yield variables, constraint, expected


@needs_gecode
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_keeps_exactly_its_solutions(kind):
    for target, mode, count in (
        ("std", "holds", 2),
        ("std", "reif", 2),
        ("std", "imp", 1),
        ("gecode", "holds", 2),
    ):
        for _, (variables, constraint, expected) in zip(range(count), calls(kind, mode, target)):
            assert solutions(variables, constraint, target) == expected, constraint


@needs_gecode
@pytest.mark.parametrize(
    ("target", "kind"),
    [
        *(("chuffed", kind) for kind in ("div", "mod", "max", "xor", "inverse", "cumulative")),
        *(("cp-sat", kind) for kind in ("circuit", "subcircuit", "inverse", "diffn", "regular")),
    ],
)
def test_other_targets_keep_the_solutions(target, kind):
    for _, (variables, constraint, expected) in zip(range(3), calls(kind, "holds", target)):
        assert solutions(variables, constraint, target) == expected, constraint


@pytest.mark.parametrize("target", DECLARED)
def test_only_declared_predicates_are_used(target):
    rng, used = random.Random(0), set()
    for name, arity in CATALOGUE:
        variables, constraint = random_call(rng, name, arity)
        if target != "chuffed" or all(variable.kind != "set" for variable in variables):
            used |= {c.name for c in lower(model_of(variables, [constraint]), target).constraints}
    assert used <= {*FLATZINC_1.split(), *DECLARED[target].split()}


@needs_gecode
@pytest.mark.parametrize("target", ["std", "gecode"])
@pytest.mark.parametrize(("name", "count"), [("fzn_circuit", 24), ("fzn_subcircuit", 85)])
def test_circuits_on_five_nodes(name, count, target):
    """(n − 1)! circuits; the identity and Σ C(n, k) · (k − 1)! subcircuits."""
    xs = tuple(integer(f"x{i}", range(7)) for i in range(5))
    assert len(solutions(xs, Constraint(name, (xs,)), target)) == count


@needs_gecode
def test_what_gecode_gets_wrong_is_written_another_way():
    a, b, r, x, y = boolean("a"), boolean("b"), boolean("r"), integer("x", range(4)), integer("y", range(4))
    for constraint in (
        Constraint("int_lin_ne_reif", ((4, 2), (a, b), 1, r)),
        Constraint("fzn_increasing_bool", ((a, a, False),)),
        Constraint("fzn_table_int", ((x, x, y), (3, 0, 1, 3, 3, 3, 3, 1, 2, 0, 2, 1, 1, 2, 1))),
    ):
        variables = list(dict.fromkeys(constraint.variables()))
        assert solutions(variables, constraint, "gecode") == meant(variables, constraint)


@needs_gecode
def test_a_power_does_not_overflow_on_the_way():
    variables = x, e, z = (
        integer("x", range(-9, 10)),
        integer("e", range(-2, 41)),
        integer("z", (-8, -1, 0, 1, 81)),
    )
    constraint = Constraint("int_pow", (x, e, z))
    assert solutions(variables, constraint, "std") == meant(variables, constraint)


@needs_gecode
def test_a_power_that_would_overflow_is_false():
    variables = (integer("x", (-50_000, -3, 0, 1, 3, 50_000)), integer("e", (-1, 0, 2, 4, 40)), boolean("b"))
    constraint = Constraint("int_pow_reif", (*variables[:2], 81, variables[2]))
    assert solutions(variables, constraint, "std") == meant(variables, constraint)


@needs_gecode
@pytest.mark.parametrize("target", ["std", "gecode"])
def test_a_boolean_table_may_hold_variables(target):
    variables = a, b, c = tuple(map(boolean, "abc"))
    constraint = Constraint("fzn_table_bool", ((a, b), (c, True, False, c)))
    assert solutions(variables, constraint, target) == meant(variables, constraint)


@needs_gecode
def test_a_large_automaton():
    xs = tuple(integer(f"x{i}", range(4)) for i in range(4))
    states = 2000
    moves = tuple((3 * state + symbol) % (states + 1) for state in range(states) for symbol in (1, 2, 3))
    constraint = Constraint("fzn_regular", (xs, states, 3, moves, 1, Domain.range(10, 40)))
    expected = meant(xs, constraint)
    assert expected and solutions(xs, constraint, "std") == expected


def test_opaque_calls_and_flatzinc_models_pass_through():
    x, y = integer("aux_1", range(3)), integer("y", range(3))
    opaque, known = Constraint("my_own", (x, y), line=4), Constraint("fzn_count_eq", ((x, y), 1, 1))
    model = dataclasses.replace(model_of([x, y], [opaque, known]), source="text")
    lowered = lower(model, "std")
    assert lowered.constraints[0] == opaque and lowered.source is None
    assert len({variable.name for variable in lowered.variables}) == len(lowered.variables) > 2
    flat = dataclasses.replace(model, traits=formats.named("fzn"))
    assert lower(flat, "std") is flat


def test_what_a_target_cannot_take_is_an_error():
    s, x = Variable("s", "set", Domain.range(1, 2)), Variable("x", "int", None)
    with pytest.raises(SolverError, match="no set variables, and s is one"):
        lower(model_of([s]), "chuffed")
    with pytest.raises(SolverError, match="bounds on its exponent"):
        lower(model_of([x], [Constraint("int_pow", (2, x, 8))]), "std")


@pytest.mark.parametrize(
    ("names", "target"),
    [
        (["int_le", "gecode_table_int"], "gecode"),
        (["array_bool_lq"], "gecode"),
        (["chuffed_regular", "inverse_offsets"], "chuffed"),
        (["ortools_circuit"], "cp-sat"),
        (["fzn_all_different_int", "all_different_int"], "std"),
        (["gecode_regular", "chuffed_regular"], "std"),
    ],
)
def test_the_target_is_read_off_the_predicates(names, target):
    assert infer_target(model_of([], [Constraint(name, ()) for name in names])) == target


def test_equal_constants_do_not_cost_a_global_its_propagator():
    variables = "var 1..3: a; var 1..3: b; var 1..3: c;"
    calls = (
        "fzn_global_cardinality([a, b, c, 3, 3], [1, 2], [1, 1])",
        "fzn_table_int([a, 1, 1], [2, 1, 1, 3, 1, 1])",
    )
    model = formats.parse(f"{variables} constraint {'; constraint '.join(calls)}; solve satisfy;", "fzn")
    lowered = lower(dataclasses.replace(model, traits=formats.named("mzn")), "gecode")
    assert [call.name for call in lowered.constraints] == ["gecode_global_cardinality", "gecode_table_int"]
