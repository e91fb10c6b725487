import random
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from symtool import formats
from symtool.backends import find_solver
from symtool.constraints.catalogue import CATALOGUE
from symtool.constraints.kind import KINDS
from symtool.errors import SolverError
from symtool.model import BOOLEAN, Constraint, Domain, SearchPhase, Variable
from symtool.model.clauses import Clauses
from tests.backends.models import brute_force, integers, listed, model_of, pigeons, random_call


@pytest.fixture
def solver():
    return find_solver("cp-sat")


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_agrees_with_brute_force(solver, kind):
    rng = random.Random(kind)
    for mode, trials in (("holds", 14), ("reif", 10), ("imp", 3)):
        keys = [key for key, entry in CATALOGUE.items() if (entry.kind, entry.mode) == (kind, mode)]
        for _ in range(trials):
            model = replace(
                random_call(rng, *rng.choice(keys)), traits=formats.named("yaml")
            )  # so indices start at 1
            assert listed(solver, model) == brute_force(model), model.constraints


X, B = integers(4, 1, 4), Variable("b", "bool", BOOLEAN)


@pytest.mark.parametrize(
    ("name", "args", "count"),
    [
        ("circuit", (X,), 6),
        ("subcircuit", (X,), 1 + 6 + 8 + 6),
        ("inverse", (X, X), 10),  # the involutions
        ("regular", (X, 2, 4, (1, 2, 0, 0, 2, 1, 0, 0), 1, Domain.of([2])), 8),  # an odd number of twos
        ("sort", (X, (1, 2, 2, 4)), 12),
        ("disjunctive", (X, (1, 1, 1, 1)), 24),
        ("cumulative", (X, (4, 1, 1, 1), (0, 1, 1, 1), 2), 4 * 60),
        ("diffn", (X[:2], X[2:], (1, 1), (1, 1)), 16 * 15),
    ],
)
def test_globals_that_random_arguments_seldom_satisfy(solver, name, args, count):
    assert len(listed(solver, model_of(X, [Constraint(name, args)]))) == count
    reified = model_of([*X, B], [Constraint(f"{name}_reif", (*args, B))])
    assert listed(solver, reified) == brute_force(reified)


def test_division_by_a_constant_zero_is_false(solver):
    model = model_of([X[0], B], [Constraint("int_div_reif", (X[0], 0, 1, B))])
    assert listed(solver, model) == {(value, 0) for value in range(1, 5)}


def test_powers_near_the_end_of_the_range(solver):
    (base,), (exponent,) = integers(1, -1000, 1000), integers(1, -5, 10**9, "e")
    model = model_of([base, exponent], [Constraint("int_pow", (base, exponent, 3**20))])
    assert listed(solver, model) == {(s * 3 ** (20 // k), k) for k in (4, 10, 20) for s in (1, -1)} | {
        (81, 5)
    }


@pytest.mark.parametrize(
    ("name", "result"), [("int_times", 6), ("int_pow", 6), ("int_mod", 0), ("int_div", 1)]
)
def test_what_is_computed_from_an_unbounded_variable_may_pass_32_bits(solver, name, result):
    free, (y,) = Variable("u", "int", None), integers(1, -3, 3, "y")
    values = Domain.of([-(10**9), 2, 6, 10**9])
    constraints = [Constraint("set_in", (free, values)), Constraint(f"{name}_reif", (free, y, result, B))]
    bounded = Variable("u", "int", values)
    expected = brute_force(model_of([bounded, y, B], [Constraint(f"{name}_reif", (bounded, y, result, B))]))
    assert listed(solver, model_of([free, y, B], constraints)) == expected


def test_packed_clauses(solver):
    xs = [Variable(name, "bool", BOOLEAN) for name in "abc"]
    clauses = Clauses(np.array([1, -3, -1, -1, 2, 2, -2]), np.array([0, 2, 5, 7]))
    assert listed(solver, model_of(xs, clauses=clauses)) == {(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 1, 1)}
    assert not listed(solver, model_of(xs, clauses=Clauses(np.array([1]), np.array([0, 1, 1]))))


def test_countless_hidden_solutions_do_not_stall_enumeration(solver):
    shown, hidden = integers(1, 1, 3), integers(30, 0, 1, "h")
    assert listed(solver, model_of([*shown, *hidden], shown=shown)) == {(1,), (2,), (3,)}
    assert listed(solver, model_of(hidden, shown=())) == {()}


def test_enumeration_follows_the_search_annotation(solver):
    phase = SearchPhase(X[::-1], "input_order", "indomain_max")
    model = model_of(X, [Constraint("all_different", (X,))], search=(phase,))
    with solver.run(model, all_solutions=True) as run:
        assert list(next(run).values()) == [1, 2, 3, 4]


def test_closing_a_run_ends_the_thread(solver):
    with solver.run(model_of(integers(40, 0, 9)), all_solutions=True) as run:
        assert len(list(islice(run, 5))) == 5
        assert "cp-sat" in [thread.name for thread in threading.enumerate()]
    assert "cp-sat" not in [thread.name for thread in threading.enumerate()]
    assert run.status == "satisfied"


def test_conflicts_are_counted(solver):
    xs = integers(9, 0, 8)
    diagonals = [
        Constraint("int_lin_ne", ((1, -1), (xs[i], xs[j]), k * (j - i)))
        for j in range(9)
        for i in range(j)
        for k in (-1, 0, 1)
    ]
    run = solver.run(model_of(xs, diagonals), all_solutions=True, own_symmetry=False)
    assert len(list(run)) == 352
    assert run.failures > 0


HUGE = integers(3, 0, 2**61)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (model_of([Variable("f", "float", None)]), "the float variable f"),
        (model_of([Variable("s", "set", None)]), "the set s"),
        (model_of(X, [Constraint("mystery", (X,), line=7)]), "test:7: .* the constraint mystery"),
        (model_of(integers(1, 0, 2**63)), "the domain of x0"),
        (model_of(HUGE, [Constraint("int_lin_le", ((9, 9, 9), HUGE, 5))]), "overflow"),
        (model_of(HUGE, [Constraint("int_times_reif", (*HUGE, False))]), "overflow"),
        (model_of([Variable("u", "int", None), HUGE[0]]), "the unbounded variable u"),
    ],
)
def test_what_it_cannot_take_is_an_error(solver, model, message):
    with pytest.raises(SolverError, match=message):
        solver.run(model)


def test_missing_ortools_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model_helper", None)
    with pytest.raises(SolverError, match=r"pip install '\.\[solve\]'"):
        find_solver("cp-sat")


def test_a_limit_of_no_time_gives_unknown(solver):
    run = solver.run(pigeons(14, 13), seconds=0)
    assert (list(run), run.status) == ([], "unknown")


PRELUDE = "from tests.backends.models import *; from symtool.backends import *; solver = find_solver()\n"


def test_ctrl_c_ends_a_search(pytestconfig):
    script = """
import os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
run = solver.run(model_of(integers(40, 0, 9)), all_solutions=True)
next(run)
threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
list(run)
"""
    command = [sys.executable, "-c", PRELUDE + script]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, timeout=60)
    assert done.returncode == -signal.SIGINT


def test_a_run_left_open_does_not_hold_up_the_exit(pytestconfig):
    script = "run = solver.run(model_of(integers(40, 0, 9)), all_solutions=True); next(run)"
    command = [sys.executable, "-c", PRELUDE + script]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")
