"""`add_breaking` on the models of OR-Tools and CPMpy."""

import subprocess
import sys

import cpmpy as cp
import numpy as np
import pytest
from ortools.sat.python import cp_model

import symtool
from tests.formats.cpsat.messages import solutions, status_of_hint


@pytest.mark.parametrize("one_hot", [False, True])
def test_one_colouring_of_the_pentagon_is_left_and_the_hint_is_moved_to_it(one_hot):
    model, hint = cp_model.CpModel(), [2, 0, 2, 1, 0]
    if one_hot:
        takes = [[model.new_bool_var("") for _ in range(3)] for _ in hint]
        for v, row in enumerate(takes):
            model.add_exactly_one(row)
            for c, x in enumerate(row):
                model.add_implication(x, ~takes[v - 1][c])
                model.add_hint(x, hint[v] == c)
    else:
        colour = [model.new_int_var(0, 2, "") for _ in hint]
        for v, x in enumerate(colour):
            model.add(x != colour[v - 1])
            model.add_hint(x, hint[v])
    assert len(solutions(model)) == 30
    assert symtool.add_breaking(model).complete
    assert len(solutions(model)) == 1
    assert len(model.proto.solution_hint.vars) == len(model.proto.variables)
    assert status_of_hint(model) == "OPTIMAL"


def pentagon():
    x = cp.intvar(1, 3, shape=5)
    return cp.Model([x[v] != x[v - 1] for v in range(5)])


def queens():
    x = cp.intvar(0, 6, shape=7)
    return cp.Model([cp.AllDifferent(x + slope * np.arange(7)) for slope in (-1, 0, 1)])


def partitions():
    x = cp.boolvar(shape=(3, 3))
    return cp.Model([row.sum() == 1 for row in x])


def sums():
    x = cp.intvar(0, 4, shape=3)
    return cp.Model(x.sum() == 4)


def matrices():
    x = cp.boolvar(shape=(3, 3))
    return cp.Model([line.sum() == 2 for line in (*x, *x.T)])


@pytest.mark.parametrize(
    ("build", "strategy", "classes"),
    [
        (pentagon, "auto", 1),
        (pentagon, "lex", 1),
        (queens, "auto", 6),  # OEIS A002562
        (partitions, "auto", 1),
        (sums, "multiset", 4),  # the partitions of 4 into at most 3 parts
        (matrices, "double-lex", 1),
    ],
)
def test_a_cpmpy_model_gets_ordinary_constraints(build, strategy, classes):
    model = build()
    before = cp.transformations.get_variables.get_variables_model(model)
    symtool.add_breaking(model, strategy)
    assert len(cp.transformations.get_variables.get_variables_model(model)) == len(before)
    assert model.solveAll() == classes


def test_detection_leaves_a_model_as_it_is():
    model = pentagon()
    assert symtool.detect(model).order == 60
    assert symtool.break_symmetry(model).complete
    assert model.solveAll() == 30


def test_a_library_s_model_can_be_solved_and_counted():
    counted = symtool.count(pentagon())
    assert (counted.classes, counted.solutions) == (1, 30)
    assert len(list(symtool.solve(queens(), unique=True))) == 6


def test_a_multiset_order_on_wide_variables_is_refused():
    x = cp.intvar(0, 10**8, shape=(3, 2))
    model = cp.Model([row.sum() <= 10**8 for row in x])
    with pytest.raises(symtool.InputError, match="counts each value"):
        symtool.add_breaking(model, "multiset")
    assert len(cp.transformations.normalize.toplevel_list(model.constraints)) == 3


@pytest.mark.parametrize("thing", ["model.pb", symtool.parse("variables: {x: 1..2}")])
def test_only_a_library_s_model_can_be_changed(thing):
    with pytest.raises(symtool.InputError) as caught:
        symtool.add_breaking(thing)
    assert "CpModel" in caught.value.hint or "break_symmetry" in caught.value.hint


def test_neither_library_is_imported_for_other_models():
    code = "import sys, symtool; symtool.add_breaking; symtool.detect(symtool.parse('p cnf 2 1\\n1 2 0'))"
    run = subprocess.run(
        [sys.executable, "-c", f"{code}; print(*sys.modules)"], capture_output=True, text=True
    )
    assert "symtool.api.in_place" in run.stdout.split()
    assert {"cpmpy", "ortools", "google.protobuf"}.isdisjoint(run.stdout.split())
