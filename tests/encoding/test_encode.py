"""Every encoding has exactly the solutions of its ordering, each once."""

import random

import pytest

from symtool.constraints.signatures import misfit
from symtool.encoding import (
    CHAIN_ENCODINGS,
    MULTISET_ENCODINGS,
    PRECEDENCE_ENCODINGS,
    Encodings,
    encode,
)
from symtool.errors import InputError
from symtool.model import Constraint, Domain, Variable
from symtool.model.orderings import Clause, Lex, Mapped, Multiset, Precedence, Rule, Same, Step, Takes, Total
from tests.encoding import plans
from tests.encoding.oracle import boolean, brute_force, integer, list_solutions, model_of
from tests.encoding.plans import encoded, run
from tests.orderings import satisfied

needs_gecode = pytest.mark.needs("fzn-gecode")

CHOICES = [
    *(pytest.param(plans.random_lex, {"chain": e}, id=f"lex-{e}") for e in CHAIN_ENCODINGS),
    *(
        pytest.param(plans.random_precedence, {"precedence": e}, id=f"precedence-{e}")
        for e in PRECEDENCE_ENCODINGS
    ),
    *(pytest.param(plans.random_multiset, {"multiset": e}, id=f"multiset-{e}") for e in MULTISET_ENCODINGS),
    pytest.param(plans.random_clause, {}, id="clause"),
]


def cases(draw, choice, target):
    """Random plans that keep some assignments and remove others, with those that they keep."""
    rng = random.Random(f"{choice}{target}")
    while True:
        variables = plans.random_variables(rng, booleans_only=target == "cnf")
        orderings = [draw(rng, variables) for _ in range(rng.randint(1, 2))]
        kept = brute_force(variables, lambda values, all_=orderings: all(satisfied(o, values) for o in all_))
        if 0 < len(kept) < len(brute_force(variables, bool)):
            yield variables, orderings, kept


@needs_gecode
@pytest.mark.parametrize("target", ["std", "gecode", "cnf"])
@pytest.mark.parametrize(("draw", "choice"), CHOICES)
def test_random_orderings_keep_exactly_their_solutions(draw, choice, target):
    for _, (variables, orderings, kept) in zip(range(4), cases(draw, choice, target)):
        added, constraints = encoded(model_of(variables), orderings, target, **choice)
        assert list_solutions(variables, added, constraints).solutions == kept
        assert not any(map(misfit, constraints))
        assert {constraint.defines for constraint in constraints} - {None} == set(added)
        assert target != "cnf" or {constraint.name for constraint in constraints} == {"bool_clause"}
    # With the model's variables fixed, propagation alone fixes the rest.
    fixing = [
        Constraint(f"{v.kind}_eq", (v, bool(value) if v.kind == "bool" else value))
        for v, value in zip(variables, kept[-1])
    ]
    assert list_solutions(variables, added, constraints + fixing).nodes == 1


@needs_gecode
@pytest.mark.parametrize("target", ["std", "gecode"])
def test_unbounded_integers(target):
    free = [Variable(name, "int", None) for name in "xyzw"]
    x, y, z, w = free
    swap = ((-1, 2), (2, -1))
    bounded = [integer(variable.name, (-1, 0, 2)) for variable in free]
    bounds = [Constraint("set_in", (variable, Domain.of((-1, 0, 2)))) for variable in free]
    for ordering, choice in [
        (Lex(((x, Mapped(y, swap), Takes(z, 0)), (Mapped(x, swap), Total(((2, w),), -1), Same(x, y)))), {}),
        (Lex(((Total(((3, x),)),), (1,))), {}),
        (Multiset(((x, y), (z, w))), {"multiset": "arithmetic"}),
        *(
            (Precedence((x, Mapped(y, swap), z), ((2, -1, 5),)), {"precedence": e})
            for e in PRECEDENCE_ENCODINGS
        ),
    ]:
        added, constraints = encoded(model_of(free), [ordering], target, **choice)
        expected = brute_force(bounded, lambda v, o=ordering: satisfied(o, dict(zip(free, v.values()))))
        assert list_solutions(free, added, bounds + constraints).solutions == expected


@needs_gecode
@pytest.mark.parametrize("target", ["std", "gecode"])
def test_numbers_near_the_limit_of_32_bits(target):
    variables = [integer(name, (-2_000_000_000, 7, 2_000_000_000)) for name in "xyzw"]
    x, y, z, w = variables
    wide = Total(((3, x), (2, y)))
    for ordering in (Lex(((wide, z), (Total(((3, z), (2, w))), y))), Multiset(((x, y), (z, w)), True, False)):
        expected = brute_force(variables, lambda values, o=ordering: satisfied(o, values))
        assert run(variables, [ordering], target).solutions == expected


@needs_gecode
def test_arithmetic_multiset_order_gives_way_before_it_overflows():
    variables = [integer(f"x{i}", range(low, low + 6, 2)) for i, low in enumerate((0, 12, 20, 4, 8, 20))]
    padding = tuple(range(30, 40))
    ordering = Multiset(((*variables[:3], *padding), (*variables[3:], *padding)))
    added, constraints = encoded(model_of(variables), [ordering], "gecode", multiset="arithmetic")
    assert all(variable.domain.high < 2**31 for variable in added)
    expected = brute_force(variables, lambda values: satisfied(ordering, values))
    assert list_solutions(variables, added, constraints).solutions == expected


@needs_gecode
@pytest.mark.parametrize("length", [5, 6, 7])
def test_sorting_networks_sort_every_vector_of_bits(length):
    bits = [boolean(f"b{i}") for i in range(length)]
    for ones in (1, length // 2, length - 1):
        ordering = Multiset((tuple(bits), (1,) * ones + (0,) * (length - ones)))
        assert run(bits, [ordering], "cnf").solutions == brute_force(
            bits, lambda v, n=ones: sum(v.values()) <= n
        )


@needs_gecode
@pytest.mark.parametrize("encoding", PRECEDENCE_ENCODINGS)
def test_precedence_leaves_the_bell_number(encoding):
    variables = [integer(f"x{i}", (-3, 0, 1, 4, 9)) for i in range(5)]
    ordering = Precedence(tuple(variables), ((4, -3, 9, 1, 0),))
    assert len(run(variables, [ordering], "gecode", precedence=encoding).solutions) == 52


@needs_gecode
@pytest.mark.parametrize("target", ["std", "gecode", "cnf"])
def test_double_lex_leaves_the_published_count(target):
    rows = tuple(tuple(boolean(f"m{i}_{j}") for j in range(4)) for i in range(4))
    cells = [cell for row in rows for cell in row]
    assert len(run(cells, [Lex(rows), Lex(tuple(zip(*rows)))], target).solutions) == 650


@needs_gecode
@pytest.mark.parametrize("target", ["std", "gecode", "cnf"])
def test_orderings_that_nothing_meets(target):
    a, b = boolean("a"), boolean("b")
    for ordering in (Clause(()), Lex(((a, b), (a, b)), strict=True), Lex(((2, a), (b, a)))):
        assert run([a, b], [ordering], target).solutions == []


def test_a_variable_with_no_values_is_no_error():
    x, y = Variable("x", "int", Domain(())), integer("y", range(3))
    orderings = [
        Lex(((x, Mapped(x, ((0, 1),)), y), (y, x, Takes(x, 1)))),
        Precedence((x, y), ((0, 1, 2),)),
        Multiset(((x, y), (y, 1))),
    ]
    for target in ("std", "gecode"):
        assert not any(map(misfit, encoded(model_of([x, y]), orderings, target)[1]))


def test_length_one_is_a_plain_inequality():
    x, y, b = integer("x", range(5)), integer("y", range(5)), boolean("b")
    mirror = Mapped(x, tuple((value, 4 - value) for value in range(5)))
    for left, right, expected in [
        (x, y, ("int_le", (x, y))),
        (Total(((2, x), (3, y))), 7, ("int_lin_le", ((2, 3), (x, y), 7))),
        (x, 1, ("set_in", (x, Domain.range(0, 1)))),
        (x, mirror, ("set_in", (x, Domain.range(0, 2)))),
        (b, 0, ("bool_clause", ((), (b,)))),
    ]:
        added, constraints = encoded(model_of([x, y, b]), [Lex(((left,), (right,)))], "gecode")
        assert (added, [constraint[:2] for constraint in constraints]) == ([], [expected])


def test_the_models_own_channelling_is_reused():
    x, number, s = (
        integer("x", range(3)),
        integer("number", range(2)),
        Variable("s", "set", Domain.range(1, 2)),
    )
    is_one, has_two, b = boolean("is_one"), boolean("has_two"), boolean("b")
    model = model_of(
        [x, number, s, is_one, has_two, b],
        [
            Constraint("int_eq_reif", (x, 1, is_one)),
            Constraint("set_in_reif", (2, s, has_two)),
            Constraint("bool2int", (b, number)),
        ],
    )
    added, constraints = encoded(model, [Lex(((Takes(x, 1),), (Takes(s, 2),))), Lex(((b,), (x,)))], "std")
    assert added == []
    assert [c[:2] for c in constraints] == [("bool_clause", ((has_two,), (is_one,))), ("int_le", (number, x))]


def test_later_steps_share_operands_and_names_are_new():
    x, y, z = integer("sym_1", range(3)), integer("sym_3", range(3)), integer("z", range(3))
    steps = [
        Step(Rule.SWAPS, (Lex(((Takes(x, 1),), (Takes(other, 1),))),), comment="why") for other in (y, z)
    ]
    first, second = encode(model_of([x, y, z]), steps, "std")
    assert [v.name for v in first.variables] == ["sym_2", "sym_4"]
    assert [v.name for v in second.variables] == ["sym_5"]
    assert first.comment == "lex: why"


def test_sizes_are_linear_in_the_length():
    def size(length, target, kind):
        xs = tuple(boolean(f"x{i}") if target == "cnf" else integer(f"x{i}", range(4)) for i in range(length))
        ys = tuple(boolean(f"y{i}") if target == "cnf" else integer(f"y{i}", range(4)) for i in range(length))
        right = tuple(Takes(y, 0) for y in ys) if target == "cnf" else ys
        ordering = Lex((xs, right)) if kind is Lex else Precedence(xs, ((0, 1, 2, 3),))
        added, constraints = encoded(model_of(xs + ys), [ordering], target, precedence="chain")
        return len(added), len(constraints), sum(len(list(c.variables())) for c in constraints)

    for target, kind in (("std", Lex), ("cnf", Lex), ("std", Precedence)):
        for small, middle, large in zip(*(size(length, target, kind) for length in (20, 40, 60))):
            assert large - middle == middle - small > 0
    variables, clauses, _ = size(100, "cnf", Lex)
    assert variables == 99 and clauses <= 500


def test_wrong_choices_are_input_errors():
    x = integer("x", range(3))
    steps = [Step(Rule.SWAPS, (Lex(((x,), (1,))),), comment="why")]
    with pytest.raises(InputError, match="no target 'geocode'"):
        encode(model_of([x]), steps, "geocode")
    with pytest.raises(InputError, match="x is not one"):
        encode(model_of([x]), steps, "cnf")
    with pytest.raises(InputError, match="no precedence encoding 'best'"):
        Encodings(precedence="best")
