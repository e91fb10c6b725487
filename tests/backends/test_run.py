"""What every solver must do alike."""

from dataclasses import replace

import pytest

from symtool import formats
from symtool.backends import find_solver
from symtool.model import Constraint, Domain, Objective, Output, Variable
from symtool.model.orderings import Block
from tests.backends.models import integers, listed, model_of

X = integers(3, 1, 3)
SUM = Constraint("int_lin_eq", ((1, 1, -1), X, 0))


@pytest.fixture(
    scope="module",
    params=[
        "cp-sat",
        pytest.param("gecode", marks=pytest.mark.needs("fzn-gecode")),
        pytest.param("org.gecode.gecode", marks=pytest.mark.needs("minizinc", "fzn-gecode")),
    ],
)
def solver(request):
    return find_solver(request.param)


def test_one_solution_unless_all_are_asked_for(solver):
    run = solver.run(model_of(X, [SUM]))
    ((a, b, c),) = [tuple(solution.values()) for solution in run]
    assert (a + b, run.status, run.count) == (c, "satisfied", 1)
    assert run.failures is not None


def test_blocks_are_added(solver):
    (gap,) = integers(1, 1, 2, "gap")
    block = Block("x0 is below x1", (gap,), (Constraint("int_lin_eq", ((1, 1, -1), (X[0], gap, X[1]), 0)),))
    assert list(solver.run(model_of(X, [SUM]), [block], all_solutions=True)) == [dict(zip(X, (1, 2, 3)))]


def test_each_assignment_of_the_outputs_comes_once(solver):
    assert listed(solver, model_of(X, [SUM], shown=X[2:])) == {(2,), (3,)}


def test_every_kind_of_value(solver):
    s, b, x = Variable("s", "set", Domain.of([-1, 2])), Variable("b", "bool", Domain.range(0, 1)), X[1]
    constraints = [Constraint("set_in_reif", (-1, s, b)), Constraint("set_card", (s, x))]
    assert listed(solver, model_of([s, b, x], constraints)) == {
        (Domain.of([-1]), 1, 1),
        (Domain.of([2]), 0, 1),
        (Domain.of([-1, 2]), 1, 2),
    }


def test_no_solution_and_no_variable(solver):
    assert listed(solver, model_of(X, [Constraint("int_lt", (X[0], X[0]))])) == set()
    assert listed(solver, model_of([Variable("e", "int", Domain(()))])) == set()
    assert listed(solver, model_of([])) == {()}


def test_optimisation_reports_a_hidden_objective(solver):
    model = model_of(X, [SUM], shown=X[:1], objective=Objective("maximize", X[2]))
    best, improving = solver.run(model), solver.run(model, all_solutions=True)
    assert [solution[X[2]] for solution in best] == [3]
    assert [solution[X[2]] for solution in improving] in ([3], [2, 3])
    assert best.status == improving.status == "complete"


def test_flatzinc_and_variants_of_it(solver):
    text = (
        "% solve this constraint\nvar 1..3: x :: output_var; var 1..3: y :: var_is_introduced;"
        "var 2..6: z :: var_is_introduced :: is_defined_var; "
        "constraint int_lin_eq([1, 1, -1], [x, y, z], 0) :: defines_var(z); solve maximize z;"
    )
    model = formats.parse(text, "fzn")
    x, y, z = model.variables
    assert list(solver.run(model)) == [{x: 3, z: 6}]
    outputs = (Output("pair", (range(2),), (y, z)),)
    constraints = (*model.constraints, Constraint("int_ne", (x, 2)))
    variant = replace(model, constraints=constraints, objective=None, outputs=outputs, source=None)
    assert listed(solver, variant) == {(b, a + b) for a in (1, 3) for b in (1, 2, 3)}
