"""Engines that die, on import or on a call. A broken package on the path stands in for a bad wheel."""

import json
import math

import pytest

import symtool
from symtool.detection.tuning import TUNING
from symtool.graphs import engines
from tests.cli.running import EXAMPLES, ROOT, process
from tests.cli.running import symtool as run

PACKAGES = {"nauty": "pynauty", "bliss": "igraph"}
KILL = "import os, resource as r; r.setrlimit(r.RLIMIT_CORE, (0, 0)); os.kill(os.getpid(), 4)"  # SIGILL
DEATHS = {
    "signal on import": (KILL, "illegal instruction"),
    "signal on the call": (
        f"def Graph(*args, **options):\n    {KILL}\nautgrp = Graph",
        "illegal instruction",
    ),
    "exit": ("import os; os._exit(3)", "status 3"),
    "SystemExit": ("raise SystemExit(0)", "status 0"),
    "ImportError": ("raise ImportError('no such library')", "no such library"),
}
LATIN = EXAMPLES / "latin.yaml", "-D", "n=4"
ORDER = 24**3 * 6  # rows, columns, symbols, and their roles


def without(folder, names, death, *arguments):
    for name in names:
        (folder / f"{PACKAGES[name]}.py").write_text(DEATHS[death][0])
    return process(*arguments, env={"PYTHONPATH": f"{folder}:{ROOT}"}, text=True)


@pytest.mark.parametrize("death", DEATHS)
def test_bliss_takes_over_from_nauty(death, tmp_path):
    done = without(tmp_path, ["nauty"], death, "detect", "--json", *LATIN)
    report = json.loads(done.stdout)
    assert (report["order"], report["engine"], report["unexamined"]) == (str(ORDER), "bliss", [])
    (warning,) = done.stderr.splitlines()
    assert "nauty failed" in warning and DEATHS[death][1] in warning


def test_nauty_takes_over_from_bliss(monkeypatch):
    monkeypatch.setitem(vars(engines.TUNING), "small_graph", 0)
    monkeypatch.setattr(engines, "guess", lambda *_: ([], None))
    monkeypatch.setattr(engines._Bliss, "order", lambda *_: 1 // 0)
    group = symtool.detect(symtool.load(LATIN[0], parameters={"n": 4}))
    assert (group.order, group.report()["engine"], len(group.warnings)) == (ORDER, "nauty", 1)


@pytest.mark.parametrize(("dead", "engine"), [(["nauty"], "nauty"), (["bliss"], "bliss"), (PACKAGES, "auto")])
def test_with_no_engine_left_nothing_is_claimed(dead, engine, tmp_path):
    done = without(tmp_path, dead, "signal on import", "detect", "--engine", engine, *LATIN)
    (warning,) = done.stderr.splitlines()
    assert all(f"{name} failed" in warning for name in dead)
    assert ("use --engine" in warning) == (engine != "auto")
    assert "No symmetry was found\nSymmetry may be hidden" in done.stdout


@pytest.mark.parametrize("death", ["signal on import", "signal on the call"])
def test_counting_goes_on_with_nauty(death, tmp_path):
    done = without(tmp_path, ["bliss"], death, "solve", "--count", "--json", *LATIN)
    found = json.loads(done.stdout)
    assert (found["classes"], found["solutions"]) == (2, "576")  # the main classes of Latin squares
    (warning,) = done.stderr.splitlines()
    assert "bliss failed" in warning


def test_a_complete_break_goes_on_with_nauty(tmp_path):
    done = without(tmp_path, ["bliss"], "signal on import", "break", "--complete", "-q", *LATIN)
    assert done.stderr.count("warning") == 1
    assert run("solve", "--all", "--no-break", "-", stdin=done.stdout).out.count("----------") == 2


@pytest.mark.parametrize("calls", [1, 40, 150])
def test_forms_stay_comparable_when_nauty_takes_over_midway(calls, monkeypatch):
    labels, left = engines._Bliss.labels, iter(range(calls, -1, -1))
    monkeypatch.setattr(engines._Bliss, "labels", lambda *args: 1 // min(1, next(left)) * labels(*args))
    text = "variables: {q: {shape: [4], domain: 0..4}}\nconstraints: q[0] != q[1] != q[2] != q[3]"
    monkeypatch.setitem(vars(TUNING), "small_group", math.inf)
    expected = run("solve", "--count", "--json", "-", stdin=text).out  # by smallest images
    monkeypatch.setitem(vars(TUNING), "small_group", 0)
    done = run("solve", "--count", "--json", "--no-break", "-", stdin=text)
    assert json.loads(done.out)["solutions"] == str(5 * 4**3)
    assert done.out == expected
    assert done.err.count("bliss failed") == 1


def test_nauty_counts_exactly_where_it_would_round(monkeypatch):
    monkeypatch.setattr(engines._Bliss, "__init__", lambda *_: 1 // 0)
    model = symtool.parse("variables: {x: {shape: [25], domain: 0..1}}\nconstraints: [sum(x) <= 2]")
    found = symtool.count(model)
    assert (found.classes, found.solutions) == (3, 1 + 25 + math.comb(25, 2))


def test_both_engines_dying_on_classes_is_an_error(monkeypatch):
    for engine in (engines._Bliss, engines._Nauty):
        monkeypatch.setattr(engine, "labels", lambda *_: 1 // 0)
    done = run("solve", "--unique", "--no-break", *LATIN)
    assert done.status == 4
    assert "no engine is left" in done.err
