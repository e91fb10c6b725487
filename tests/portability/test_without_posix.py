"""The core commands in a process that has no fork, no POSIX signals, no `resource` and no pynauty."""

import json
import multiprocessing
import os
from functools import partial
from pathlib import Path

import pytest

from symtool.limits import Deadline, OutOfTimeError
from symtool.processes import Worker, WorkerError, has_posix_processes
from tests.cli.running import EXAMPLES, ROOT, symtool

LATIN = EXAMPLES / "latin.yaml", "-D", "n=4"
QUEENS = EXAMPLES / "queens.yaml", "-D", "n=6"


@pytest.fixture(scope="module")
def bare():
    """Calls a function in a pool's worker, which was spawned and may have no `multiprocessing` children."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", os.pathsep.join((str(Path(__file__).parent / "bare"), str(ROOT))))
        pool = multiprocessing.get_context("spawn").Pool(1)
    with pool:
        assert not pool.apply(has_posix_processes)
        yield lambda function, *arguments: pool.apply_async(function, arguments).get(120)


def test_bliss_finds_the_same_group_without_a_warning(bare):
    done = bare(symtool, "detect", "--json", *LATIN)
    report = json.loads(done.out)
    assert (report["order"], report["engine"], done.err) == (str(24**3 * 6), "bliss", "")


@pytest.mark.needs("fzn-gecode")
def test_a_solver_counts_the_classes(bare):
    found = json.loads(bare(symtool, "solve", "--count", "--json", "--solver", "fzn-gecode", *LATIN).out)
    assert (found["classes"], found["solutions"]) == (2, "576")  # the main classes of Latin squares


@pytest.mark.needs("fzn-gecode")
def test_a_broken_model_is_saved_and_verified(bare, tmp_path):
    assert bare(symtool, "break", *QUEENS, "-o", tmp_path / "broken.yaml").status == 0
    done = bare(symtool, "verify", "--solver", "fzn-gecode", QUEENS[0], tmp_path / "broken.yaml", *QUEENS[1:])
    assert done.status == 0, done.err


def test_register_says_what_it_needs(bare):
    done = bare(symtool, "register", "gecode")
    assert (done.status, "needs a POSIX system" in done.err) == (3, True)


def ask(answer, request, seconds=None):
    return Worker(answer, Deadline(seconds)).ask(request)


def test_the_time_limit_stops_code_that_holds_the_interpreter_lock(bare):
    with pytest.raises(OutOfTimeError):
        bare(ask, sum, range(10**14), 1)


def test_a_crash_is_survived(bare):
    with pytest.raises(WorkerError, match="exit status 3"):
        bare(ask, os._exit, 3)


def test_what_the_child_prints_is_no_reply(bare):
    assert bare(ask, partial(os.write, 1), b"chatter") == 7
