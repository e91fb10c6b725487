import os
import random
import select
import subprocess
import sys

import pytest

from symtool.backends import find_solver
from symtool.errors import SolverError
from symtool.model import Constraint
from tests.backends.models import integers, listed, model_of, pigeons, random_call

ONE = model_of(integers(1, 1, 3))
SOLUTION = 'echo "symtool_out_int = array1d(1..1, [2]);"; echo ----------'


@pytest.fixture
def scripted(tmp_path):
    def make(body):
        path = tmp_path / "a solver"
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return find_solver(str(path))

    return make


@pytest.fixture
def lifeline(tmp_path):
    """A named pipe, and a check that every process that opened it has ended."""
    path = tmp_path / "lifeline"
    os.mkfifo(path)
    descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    yield path, lambda: bool(select.select([descriptor], [], [], 30)[0]) and not os.read(descriptor, 1)
    os.close(descriptor)


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize(
    "call",
    [
        *("int_lin_le_reif/4", "int_lin_ne/3", "int_times/3", "int_div/3", "int_mod/3", "int_abs/2"),
        *("array_int_maximum/2", "int_min/3", "array_var_int_element/3", "bool_clause/2", "array_bool_xor/1"),
        *("array_bool_and/2", "set_in_reif/3", "set_card/2", "set_union/3", "set_intersect/3", "set_diff/3"),
        *("set_symdiff/3", "set_subset_reif/3", "set_ne/2", "array_var_set_element/3", "all_equal_int/1"),
        *("increasing_int/1", "array_int_lt/2", "count/3", "among/3", "nvalue/2", "gecode_table_int/2"),
        "gecode_regular/6",
    ],
)
def test_gecode_and_cp_sat_agree(call):
    rng, (name, arity) = random.Random(call), call.split("/")
    for _ in range(3):
        model = random_call(rng, name, int(arity), lengths=(2, 3))
        assert listed(find_solver("gecode"), model) == listed(find_solver("cp-sat"), model), model.constraints


@pytest.mark.needs("fzn-gecode")
def test_gecode_times_out_and_fails_in_its_own_words():
    gecode = find_solver("gecode")
    run = gecode.run(pigeons(15, 14), seconds=0.05)
    assert (list(run), run.status, gecode.target) == ([], "unknown", "gecode")
    with pytest.raises(SolverError, match="mystery"):
        list(gecode.run(model_of(ONE.variables, [Constraint("mystery", ONE.variables)])))


def test_repeats_comments_and_statistics(scripted):
    solver = scripted(
        f"{SOLUTION}; echo '% note'; {SOLUTION}; echo ==========; echo '%%%mzn-stat: failures=7'"
    )
    run = solver.run(ONE, all_solutions=True)
    assert (list(run), run.status, run.failures) == ([{ONE.variables[0]: 2}], "complete", 7)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("echo 'out of memory' >&2; exit 3", "exit status 3\n  out of memory"),
        (f"{SOLUTION}; kill -s KILL $$", "crashed"),
        ("echo =====ERROR=====", "reported an error"),
        ("echo 'Error: no such constraint' >&2; echo =====UNSATISFIABLE=====", "no such constraint"),
        ("echo =====UNBOUNDED=====", "no bound"),
        ("echo hello", "without an answer"),
        ("echo 'symtool_out_int = [1, 2];'; echo ----------", "cannot read a solution"),
    ],
)
def test_faults_are_errors(scripted, body, message):
    run = scripted(body).run(ONE, all_solutions=True)
    with pytest.raises(SolverError, match=message):
        list(run)
    assert run.status in ("unknown", "satisfied")


def test_a_solver_that_ignores_its_limit_is_ended(scripted):
    run = scripted(f"trap '' TERM; {SOLUTION}; sleep 600").run(ONE, seconds=0.01)
    assert (len(list(run)), run.status) == (1, "satisfied")


def test_closing_a_run_ends_the_solver_and_its_children(scripted, lifeline):
    path, ended = lifeline
    with scripted(f"exec 3>'{path}'; sleep 600 & {SOLUTION}; wait").run(ONE, all_solutions=True) as run:
        next(run)
    assert ended()


def test_the_solver_ends_when_symtool_is_killed(scripted, lifeline, pytestconfig):
    path, ended = lifeline
    solver = scripted(f"exec 3>'{path}'; {SOLUTION}; sleep 600")
    script = (
        "import os, sys; from tests.backends.models import *; from symtool.backends import *\n"
        "run = find_solver(sys.argv[1]).run(model_of(integers(1, 1, 3)), all_solutions=True)\n"
        "next(run); os.kill(os.getpid(), 9)"
    )
    environment = {**os.environ, "TMPDIR": str(path.parent)}
    done = subprocess.run(
        [sys.executable, "-c", script, solver.name], cwd=pytestconfig.rootpath, env=environment
    )
    assert done.returncode == -9
    assert ended()


def test_unknown_solvers(tmp_path):
    with pytest.raises(SolverError, match=r"no solver named cp-sta .*\n.*did you mean cp-sat"):
        find_solver("cp-sta")
    (tmp_path / "plain").touch()
    with pytest.raises(SolverError, match="not executable"):
        find_solver(str(tmp_path / "plain"))
