"""Models on which symmetry breaking has gone wrong, here or in other tools."""

import itertools
from contextlib import suppress

import pytest

from symtool.breaking import STRATEGIES
from symtool.breaking.tuning import TUNING
from symtool.errors import NotApplicableError
from tests.soundness.written import array, flatzinc, gecode_count, left, planned, yaml

TOGETHER_ZERO = "all((x[i] == 0) == (x[j] == 0) for i in range({0}) for j in range(i))"
MODELS = {
    "a computed variable is the image of a free one": lambda: flatzinc(
        """var 0..3: x; var 0..3: y;
        constraint int_lin_eq([1, 1], [x, y], 4) :: defines_var(y);
        constraint pp(x); constraint pp(y);"""
    ),
    "two printed variables are equal": lambda: flatzinc(
        "var 0..2: x; var 0..2: y; constraint int_eq(x, y) :: defines_var(y);"
    ),
    "literals are interchangeable, and their variables not": lambda: yaml(
        array("x", [4], "0..3"), TOGETHER_ZERO.format(4), "all(x[0] == 0 or x[0] != x[i] for i in 1..3)"
    ),
    "nothing moves but one literal of each variable": lambda: yaml(
        array("x", [2], "0..4"), TOGETHER_ZERO.format(2), "x[0] == 0 or x[0] >= x[1]", "x[0] * x[1] != 4"
    ),
    "one value stays while the others move": lambda: yaml(
        array("x", [3], "0..3"), "all_different_except(x, [0])"
    ),
    "one vertex is precoloured": lambda: yaml(
        array("x", [4], "1..3"), "all(x[i] != x[(i + 1) % 4] for i in range(4))", "x[2] == 3"
    ),
    "the objective tells two variables apart": lambda: yaml(
        array("x", [3], "0..3"), "all_different(x)", rest="maximize: x[0] - x[2]"
    ),
    "the modeller has broken the symmetry the other way": lambda: yaml(
        array("m", [3, 2], "0..2"), "lex_less(m[1, :], m[0, :])", "lex_less(m[2, :], m[1, :])"
    ),
    "a constant in an array": lambda: flatzinc(
        """var 0..2: a; var 0..2: b; var 0..2: c;
        array [1..4] of var int: m :: output_array([1..2, 1..2]) = [a, 1, b, c];
        constraint int_lin_le([1, 1, 1, 1], m, 4);"""
    ),
    "a variable twice in an array": lambda: flatzinc(
        """var {-1, 2, 5}: a; var {-1, 2, 5}: b; var {-1, 2, 5}: c;
        array [1..4] of var int: m :: output_array([1..2, 1..2]) = [a, b, c, a];
        constraint int_ne(m[1], m[2]); constraint int_ne(m[3], m[4]);"""
    ),
    "two names for one variable": lambda: flatzinc(
        """var 0..2: a :: output_var; var 0..2: b :: output_var = a; var 0..2: c :: output_var;
        constraint int_lin_le([1, 1], [b, c], 3);"""
    ),
    "sets, whose order in FlatZinc is not that of their members' truths": lambda: yaml(
        "s: {shape: [3], set_of: 1..3}", "all(card(s[i] & s[j]) <= 1 for i in range(3) for j in range(i))"
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_every_strategy_keeps_every_class(name):
    model = MODELS[name]()
    for strategy, order in itertools.product(STRATEGIES, ("lex", "antilex")):
        with suppress(NotApplicableError):
            kept, classes, _ = left(model, strategy, order=order)
            assert kept >= classes > 0


def test_a_method_that_gives_up_leaves_nothing_for_others_to_lean_on(monkeypatch):
    monkeypatch.setitem(vars(TUNING), "mu_points", 0)
    most = "global_cardinality(x, [0, 1, 2, 3, 4, 5], [0, 0, 0, 0, 0, 0], [2, 1, 1, 1, 1, 1])"
    kept, classes, _ = left(yaml(array("x", [4], "0..5"), most, "sum(x) <= 7"))
    assert kept == classes


def test_reflected_variables_with_large_domains():
    model = yaml(array("x", [5], "0..1999"), "all(x[i] != x[j] for i in range(5) for j in range(i))")
    symmetry, plan = planned(model)
    assert symmetry.order == 240 and plan.steps


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("target", ["std", "gecode"])
@pytest.mark.parametrize(
    "name", [name for name in MODELS if "computed" not in name and "objective" not in name]
)
def test_a_solver_prints_each_solution_once(name, target):
    model = MODELS[name]()
    kept, _, plan = left(model)
    assert gecode_count(model, plan, target) == kept


@pytest.mark.parametrize("domain", ["3..4", "{1, 3, 4}"])
def test_dominance_respects_values_that_the_largest_cannot_take(domain):
    """The smallest values would do for a and b, but their maximum may not be 2."""
    text = f"""var 1..4: a; var 1..4: b; var {domain}: top;
        constraint int_ne(a, b); constraint int_max(a, b, top) :: defines_var(top);"""
    kept, _, plan = left(flatzinc(text, "minimize top"))
    assert kept and plan.keeps_every_class
