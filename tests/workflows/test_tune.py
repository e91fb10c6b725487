"""Tuning, judged by running the solver on what was written, and by optima that are known."""

import inspect
import json
import re
import subprocess
from dataclasses import replace
from itertools import combinations

import pytest

import symtool
from symtool import pipeline
from symtool.cli import solve as solve_command
from symtool.workflows import choosing
from tests.cli.running import output
from tests.cli.running import symtool as run
from tests.workflows.cases import EXAMPLES
from tests.workflows.searches import LATE_START, distinct, pigeonhole_cnf

GECODE = pytest.mark.needs("fzn-gecode")
SOLVERS = ["cp-sat", pytest.param("gecode", marks=GECODE)]


def failures(flatzinc):
    printed = subprocess.check_output(["fzn-gecode", "-s", "-"], input=flatzinc, text=True, timeout=60)
    return int(re.search(r"failures=(\d+)", printed)[1])


def tuned(text, format="fzn", **keywords):
    return symtool.break_symmetry(symtool.parse(text, format), tune=True, **keywords)


@GECODE
@pytest.mark.parametrize("text", [distinct(8, 7), distinct(6, 9, "minimize"), LATE_START], ids=range(3))
def test_what_is_written_needs_no_more_failures_than_any_plan_or_none(text):
    model, broken = symtool.parse(text, "fzn"), tuned(text, target="gecode")
    orders = ("auto", "lex", "antilex")
    rivals = [text, *(symtool.break_symmetry(model, target="gecode", order=o).text() for o in orders)]
    tuning = broken.report()["tuning"]
    assert (tuning["solver"], tuning["finished"], tuning["repeatable"]) == ("gecode", True, True)
    won = [probe for probe in tuning["probes"] if probe["plan"] == tuning["chosen"]][-1]
    assert won["failures"] == failures(broken.text()) <= min(map(failures, rivals))


@GECODE
def test_the_written_model_has_no_bound():
    text = distinct(4, 9, "minimize")
    written = tuned(text, solver="gecode").text().replace("minimize top", "maximize top")
    printed = subprocess.check_output(["fzn-gecode", "-"], input=written, text=True, timeout=60)
    assert "top = 9;" in printed


@pytest.mark.parametrize("solver", [*SOLVERS, pytest.param("auto", marks=pytest.mark.needs("cadical"))])
def test_a_formula_is_tuned_the_same_way_twice(solver):
    first, second = (tuned(pigeonhole_cnf(9, 8), "cnf", solver=solver) for _ in range(2))
    assert (first.text(), first.report()) == (second.text(), second.report())
    tuning = first.report()["tuning"]
    assert tuning["finished"]
    assert tuning["solver"] == solver.replace("auto", "cadical")


@pytest.mark.needs("cadical")
def test_a_sat_solver_answers_in_the_formulas_variables():
    (solution,) = symtool.solve(symtool.parse(pigeonhole_cnf(3, 3), "cnf"), "cadical")
    printed = output("solve", "--solver", "cadical", "--no-tune", stdin=pigeonhole_cnf(3, 3))
    true = {int(word) for word in printed.split()[1:-1]}
    clauses = [map(int, line.split()[:-1]) for line in pigeonhole_cnf(3, 3).splitlines()[1:]]
    assert all(true.intersection(clause) for clause in clauses)
    assert solution
    assert "UNSATISFIABLE" in output("solve", "--solver", "cadical", stdin=pigeonhole_cnf(12, 11))
    with pytest.raises(symtool.SolverError, match="takes only CNF"):
        list(symtool.solve(symtool.parse(distinct(3, 3), "fzn"), "cadical"))
    with pytest.raises(symtool.SolverError, match="takes only CNF"):
        tuned(distinct(3, 3), solver="cadical")


@GECODE
@pytest.mark.parametrize("to", ["yaml", "mzn", "fzn-json"])
def test_the_command_reports_its_probes_in_any_format(to, tmp_path):
    arguments = ("--tune", "--solver", "gecode", "--to", to, "--report", tmp_path / "report.json")
    done = run("break", EXAMPLES / "queens.yaml", *arguments)
    tuning = json.loads((tmp_path / "report.json").read_text())["tuning"]
    assert f"Tuned on gecode: {tuning['chosen']} finished" in done.err
    assert [probe["plan"] for probe in tuning["probes"]][:2] == ["unbroken", "default"]


@GECODE
def test_without_time_the_default_plan_is_written():
    text = distinct(12, 11)
    broken = tuned(text, solver="gecode", tune_time_limit=0)
    assert broken.text() == symtool.break_symmetry(symtool.parse(text, "fzn")).text()
    assert "another run may choose otherwise" in broken.describe()


@pytest.mark.parametrize("keywords", [{"complete": True}, {"strategy": "lex"}, {"order": "antilex"}])
def test_tuning_takes_no_plan_from_the_user(keywords):
    with pytest.raises(symtool.InputError, match="chooses its own plan"):
        tuned(distinct(3, 3), **keywords)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_easy_model_is_solved_without_detection(solver, monkeypatch):
    monkeypatch.setattr(pipeline, "detect", lambda *_: pytest.fail("detection ran"))
    (solution,) = symtool.solve(symtool.parse(distinct(5, 5), "fzn"), solver)
    assert all(a != b for a, b in combinations(solution["x"], 2))


@GECODE
@pytest.mark.parametrize("probing", [0, 1.5], ids=["by the last run", "by a probe"])
@pytest.mark.parametrize(("sense", "best"), [("minimize", 12), ("maximize", 3)])
def test_the_head_starts_solution_is_kept_and_proved_optimal(sense, best, probing, monkeypatch):
    monkeypatch.setattr(
        choosing, "TUNING", replace(choosing.TUNING, solving_effort=probing, head_start_effort=0.1)
    )
    solutions = symtool.solve(symtool.parse(distinct(12, 14, sense), "fzn"), "gecode")
    (solution,) = solutions
    assert (solutions.status, solutions.objective, solution["top"]) == ("complete", best, best)
    assert len(set(solution["x"])) == 12
    assert solutions.tuning["probes"][0]["objective"] == best
    assert solutions.tuning["chosen"] != "unbroken"


@pytest.mark.parametrize(
    "keywords", [{"tune": False}, {"strategy": "lex"}, {"order": "lex"}, {"unique": True}]
)
def test_a_named_plan_or_a_listing_is_not_tuned(keywords):
    solutions = symtool.solve(symtool.parse(distinct(4, 4), "fzn"), **keywords)
    assert len(list(solutions)) == 1
    assert solutions.tuning is None


def test_python_takes_every_option_of_the_command():
    keywords = {*inspect.signature(symtool.solve).parameters, *inspect.signature(symtool.load).parameters}
    elsewhere = {"count", "as_json", "quiet", "verbose", "from_format", "definitions"}  # or by another name
    assert {option.name for option in solve_command.command.params} - keywords - elsewhere == set()
