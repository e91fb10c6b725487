import importlib.util
import json
import shlex

import pytest

from symtool import formats
from symtool import workflows as solving
from symtool.backends import default_solver
from symtool.breaking import Choices
from symtool.pipeline import Detection
from symtool.workflows import Trial, winner
from tests.cli.running import output, symtool
from tests.workflows.cases import EXAMPLES, KINDS, example

QUEENS = EXAMPLES / "queens.yaml"
SOLVERS = ["cp-sat", pytest.param("gecode", marks=pytest.mark.needs("fzn-gecode"))]
SHAPES = """
parameters: {people: [ann, bo], shifts: [early, "off"]}
variables:
  work: {index: [people, 1..2], domain: shifts}
  cube: {shape: [2, 1, 2], domain: 9..10}
  chosen: {set_of: 1..3}
  flag: bool
constraints:
  - all((work[p, d] == early) == (p == ann) for p in people for d in [1, 2])
  - all(cube[i, 0, j] == 9 + i for i in range(2) for j in range(2))
  - 1 in chosen and 2 not in chosen and 3 in chosen and flag
"""


def test_text_has_the_models_names_and_shapes():
    assert output("solve", stdin=SHAPES).splitlines() == [
        "work =",
        "  ann: early early",
        "  bo:    off   off",
        "cube[0,:,:] =",
        "  9 9",
        "cube[1,:,:] =",
        "  10 10",
        "chosen = {1, 3}",
        "flag = true",
        "----------",
    ]


def test_json_has_them_too():
    first, last = map(json.loads, output("solve", "--json", "--all", stdin=SHAPES).splitlines())
    work = {"ann": ["early", "early"], "bo": ["off", "off"]}
    assert first == {
        "solution": {"work": work, "cube": [[[9, 9]], [[10, 10]]], "chosen": [1, 3], "flag": True}
    }
    assert last == {"status": "complete", "count": 1}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("options", "expected"), [("--all --no-break", 92), ("--all", 12), ("--unique --no-break", 12), ("", 1)]
)
def test_queens(solver, options, expected):
    lines = output("solve", QUEENS, "--json", "--solver", solver, *options.split()).splitlines()
    boards = {tuple(json.loads(line)["solution"]["q"]) for line in lines[:-1]}
    assert len(boards) == len(lines) - 1 == expected
    assert all(len({q + step * row for row, q in enumerate(b)}) == 8 for b in boards for step in (-1, 0, 1))


def test_unique_makes_up_for_a_partial_break():
    arguments = (
        "solve",
        EXAMPLES / "binary-matrix.yaml",
        "--symmetry",
        "declared",
        "--strategy",
        "double-lex",
    )
    assert output(*arguments, "--all").count("----------") == 45
    assert output(*arguments, "--all", "--unique").count("----------") == 36


def test_unique_streams():
    """There are 12,005,168 graphs on ten vertices."""
    with solving.solve(example("graphs", n=10), Detection("declared"), None, unique=True) as solutions:
        assert next(solutions) != next(solutions)
    assert (solutions.count, solutions.status) == (2, "satisfied")


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("format", ["yaml", "fzn", "fzn-json"])
def test_with_an_objective_the_optimal_solutions_count(solver, format):
    """The five least vertex covers of a pentagon are rotations of one another."""
    text = KINDS["an objective"]
    if format != "yaml":
        text = formats.write_flat(formats.parse(text, "yaml"), format)
    found = json.loads(output("solve", "--count", "--json", "--solver", solver, stdin=text))
    assert found == {"classes": 1, "solutions": "5", "order": "10", "exhaustive": True, "objective": 3}
    assert output("solve", "--solver", solver, stdin=text).endswith("objective = 3\n----------\n==========\n")


@pytest.mark.parametrize("solver", SOLVERS)
def test_cnf(solver):
    formula = "p cnf 3 4\n1 2 3 0\n-1 -2 0\n-1 -3 0\n-2 -3 0\n"
    text = output("solve", "--unique", "--solver", solver, stdin=formula)
    assert text.splitlines()[0] in ("v 1 -2 -3 0", "v -1 2 -3 0", "v -1 -2 3 0")
    assert output("solve", "--count", stdin=formula) == "1 class under 6 symmetries\n3 solutions in all\n"


@pytest.mark.needs("minizinc")
def test_minizinc():
    text = (
        'include "alldifferent.mzn"; array[1..4] of var 1..4: x; constraint alldifferent(x); solve satisfy;'
    )
    found = solving.count(formats.parse(text, "mzn"), Detection(), Choices())
    assert (found.classes, found.solutions) == (1, 24)


def test_no_solution():
    assert output("solve", QUEENS, "-D", "n=3") == "=====UNSATISFIABLE=====\n"
    assert "0 solutions in all" in output("solve", QUEENS, "-D", "n=3", "--count")


def test_a_count_cut_short_is_a_lower_bound():
    arguments = ("-D", "n=10", "--symmetry", "declared", "--count", "--solver-time-limit", "0.05")
    result = symtool("solve", EXAMPLES / "graphs.yaml", *arguments)
    assert result.status == 4
    assert result.out.startswith("at least ")


def test_no_break_takes_no_strategy():
    assert symtool("solve", QUEENS, "--no-break", "--strategy", "lex").status == 2


@pytest.mark.needs("fzn-gecode")
def test_gecode_stands_in_for_a_missing_cp_sat(monkeypatch):
    assert default_solver().name == "cp-sat"
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert default_solver().name == "gecode"


@pytest.mark.parametrize("solver", SOLVERS)
def test_compare_lists_what_applies_and_its_command_runs(solver):
    text = output("compare", QUEENS, "-D", "n=7", "--all", "--solver", solver)
    rows = {tuple(line.split()[:2]): line for line in text.splitlines()}
    assert rows["unbroken", "0"].endswith("40 solutions")
    assert rows["auto", "auto"].endswith("6 solutions")
    assert ("lex", "antilex") in rows
    program, *arguments = shlex.split(text.splitlines()[-1])
    assert program == "symtool"
    assert 6 <= output(*arguments).count("----------") <= 40


def test_the_winner_finishes_and_failures_settle_close_times():
    def trial(finished, failures, seconds, objective=None):
        return Trial(None, 0, "satisfied", finished, 1, objective, failures, seconds)

    model = formats.parse(KINDS["an objective"], "yaml")
    results = [trial(False, 0, 0.1), trial(True, 90, 1.0), trial(True, 50, 1.1), trial(True, 5, 3.0)]
    assert winner(model, results) is results[2]
    unfinished = [trial(False, 0, 9), trial(False, 0, 9, 7), trial(False, 0, 9, 4)]
    assert winner(model, unfinished) is unfinished[2]
    assert winner(model, unfinished[:1]) is None


def test_a_listing_that_misses_the_optimum_gives_no_exact_count(monkeypatch):
    at_value = solving.solving.without_objective
    monkeypatch.setattr(solving.solving, "without_objective", lambda model, value: at_value(model, value - 1))
    found = solving.count(formats.parse(KINDS["an objective"], "yaml"), Detection(), Choices())
    assert (found.classes, found.objective, found.exhaustive) == (1, 3, False)


@pytest.mark.needs("fzn-gecode")
def test_a_float_optimum_is_found_again_though_it_is_printed_rounded():
    text = """
var 1..3: a :: output_var; var 1..3: b :: output_var; var 1.0..3.0: f; var 1.0..3.0: g; var 0.0..10.0: o;
constraint int2float(a, f); constraint int2float(b, g); constraint int_ne(a,b);
constraint float_lin_eq([0.1,0.1,-1.0],[f,g,o],0.0);
solve minimize o;
"""
    found = solving.count(formats.parse(text, "fzn"), Detection(), Choices(), "gecode")
    assert (found.solutions, found.exhaustive) == (2, True)
