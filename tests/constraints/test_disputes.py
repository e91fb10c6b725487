"""Where solvers read a call in different ways, what detection finds is a symmetry under each reading."""

import itertools
import random
from dataclasses import replace

import pytest

from symtool import formats
from symtool.backends import find_solver
from symtool.constraints.catalogue import CATALOGUE, holds
from symtool.detection import detect
from symtool.encoding import lower
from symtool.errors import InputError, SolverError
from symtool.model import Constraint
from tests.encoding.calls import random_call
from tests.encoding.oracle import brute_force, integer, list_solutions, model_of
from tests.soundness.oracle import Census

# Gecode departs from the catalogue on these: on some arguments, or always.
ON_GECODE = """
    bool_clause_imp bool_lin_ne_imp bool_lin_ne_reif cumulatives gecode_circuit gecode_nooverlap
    gecode_schedule_unary global_cardinality_low_up gecode_global_cardinality set_le set_lt_reif
"""


def flatzinc(declarations, call):
    """Declarations are as in `0..2: x y; bool: b`."""
    groups = (group.split(":") for group in declarations.split(";"))
    lines = [f"var {domain.strip()}: {name};" for domain, names in groups for name in names.split()]
    return formats.parse("\n".join([*lines, f"constraint {call};", "solve satisfy;"]), "fzn")


def check(model, rows):
    Census(detect(model), [dict(zip(model.variables, row)) for row in rows]).check_generators()


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("name", ON_GECODE.split())
def test_symmetries_hold_of_what_gecode_finds(name):
    rng, tried = random.Random(name), 0
    arity = max(arity for known, arity in CATALOGUE if known == name)
    for _ in range(12):
        variables, constraint = random_call(rng, name, arity, mixed=False, shortest=1)
        try:
            rows = list_solutions(variables, [], [constraint]).solutions
        except AssertionError:  # Gecode refused the arguments
            continue
        tried += 1
        check(replace(model_of(variables, [constraint]), traits=formats.named("fzn")), rows)
    assert tried >= 4


def occurs_as_listed(xs, cover, counts):
    return all(xs.count(value) == count for value, count in zip(cover, counts))


# The variables, the call, and another solver's reading of it.
READINGS = {
    "gecode reifies in full": ("bool: a c", "bool_clause_imp([a],[],c)", lambda a, c: a == c),
    "gecode's false control": (
        "bool: a b c",
        "bool_lin_ne_imp([2,4],[a,b],3,c)",
        lambda a, b, c: not c,
    ),
    "minizinc sums the counts": (
        "1..2: x y z; 0..3: a c",
        "fzn_global_cardinality([x,y,z],[1,1,2],[a,a,c])",
        lambda x, y, z, a, c: occurs_as_listed([x, y, z], [1, 2], [a, c]) and 2 * a + c <= 3,
    ),
    "chuffed rounds down": ("6..8: x; -3..-2: z", "int_div(x,-3,z)", lambda x, z: x // -3 == z),
    "chuffed's remainder": ("6..8: x; -2..2: z", "int_mod(x,-3,z)", lambda x, z: x % -3 == z),
    "no negative power": ("-1..1: x z", "int_pow(x,-1,z)", lambda x, z: x == z == 1),
    "or-tools counts from 0": (
        "0..2: i; 5..6: v",
        "array_int_element_nonshifted(i,[5,5,6],v)",
        lambda i, v: [5, 5, 6][i] == v,
    ),
    "or-tools guessed the base": (
        "0..2: x y z",
        "fzn_circuit([x,y,z])",
        lambda *xs: xs in ((1, 2, 0), (2, 0, 1)),
    ),
    "the index is always in range": (
        "0..2: i; 5..6: v; bool: b",
        "array_var_int_element_imp(i,[7,6],v,b)",
        lambda i, v, b: i > 0 and (not b or [7, 6][i - 1] == v),
    ),
    "the divisor is never 0": (
        "0..2: y; bool: b",
        "int_div_reif(1,y,0,b)",
        lambda y, b: y > 0 and b == (y == 2),
    ),
}


@pytest.mark.parametrize("case", READINGS)
def test_symmetries_hold_under_both_readings(case):
    declarations, call, other = READINGS[case]
    model = flatzinc(declarations, call)
    check(model, brute_force(model.variables, lambda values: other(*values.values())))
    check(model, brute_force(model.variables, lambda values: holds(model.constraints[0], values)))


@pytest.mark.parametrize(
    ("declarations", "call", "order"),
    [
        ("bool: a b c r", "bool_clause_imp([a,b,c],[],r)", 6),
        ("1..2: x y z; 0..3: a c", "fzn_global_cardinality([x,y,z],[1,1,2],[a,a,c])", 6),
        ("0..4: s t u", "cumulatives([s,t,u],[0,0,2],[1,1,1],1)", 2),
        ("0..4: x y z", "fzn_circuit([x,y,z])", 6),
    ],
)
def test_what_all_readings_share_is_still_found(declarations, call, order):
    assert detect(flatzinc(declarations, call)).group.order % order == 0


@pytest.mark.parametrize("case", ["or-tools counts from 0", "or-tools guessed the base"])
def test_an_unknown_first_index_is_refused_rather_than_guessed(case):
    model = flatzinc(*READINGS[case][:2])
    with pytest.raises(SolverError, match="from 0 or from 1"):
        next(find_solver("cp-sat").run(model))
    with pytest.raises(InputError, match="from 0 or from 1"):
        formats.write_readable(model, "mzn")


@pytest.mark.parametrize(("f_first", "g_first"), list(itertools.product((-1, 0), repeat=2)))
def test_or_tools_inverse_gets_no_negative_base(f_first, g_first):
    xs = [integer(name, range(-1, 2)) for name in "abcd"]
    call = Constraint("inverse_offsets", (tuple(xs[:2]), f_first, tuple(xs[2:]), g_first))
    names = {constraint.name for constraint in lower(model_of(xs, [call]), "cp-sat").constraints}
    assert ("ortools_inverse" in names) == (f_first == g_first == 0)
