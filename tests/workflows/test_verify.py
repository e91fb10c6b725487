import re
from itertools import permutations

import pytest

from symtool import formats
from symtool.detection import detect
from symtool.workflows.verification import judge
from symtool.workflows.verification.thinning import thinning
from tests.cli.running import EXAMPLES, output, symtool
from tests.workflows.cases import KINDS, as_tuple, class_numbers, solutions_left

MATRIX = """
variables: {m: {shape: [3, 3], domain: 0..1}}
symmetries: [{rows: m}, {columns: m}]
constraints:
  - sum(m[0, :]) >= 0
"""
ROWS_UP = "all(lex_lesseq(m[i, :], m[i + 1, :]) for i in range(2))"
COLUMNS_UP = "all(lex_lesseq(m[:, j], m[:, j + 1]) for j in range(2))"
COLUMNS_DOWN = "all(lex_lesseq(m[:, j + 1], m[:, j]) for j in range(2))"
PATH = """
variables: {x: {shape: [4], domain: 1..3}}
constraints:
  - all(x[i] != x[i + 1] for i in range(3))
"""
PRECEDENCE = ("value_precede(1, 2, x)", "value_precede(2, 3, x)")
COVER = """
variables: {x: {shape: [4], domain: 0..1}}
minimize: sum(x)
constraints:
  - all(x[i] + x[i + 1] >= 1 for i in range(3))
"""


def with_constraints(text, *constraints):
    return text + "".join(f"  - {constraint}\n" for constraint in constraints)


@pytest.fixture
def verify(tmp_path):
    def run(model, broken, *options):
        (tmp_path / "model").write_text(model)
        return symtool("verify", tmp_path / "model", "-", *options, stdin=broken)

    return run


@pytest.mark.parametrize("solver", ["cp-sat", pytest.param("gecode", marks=pytest.mark.needs("fzn-gecode"))])
def test_double_lex_is_sound_and_partial(verify, solver):
    broken = with_constraints(MATRIX, ROWS_UP, COLUMNS_UP)
    result = verify(MATRIX, broken, "--symmetry", "declared", "--solver", solver)
    assert result.status == 0
    assert "512 solutions in 36 classes" in result.out and "45 solutions in 36 classes" in result.out
    assert "9 solutions too many" in result.out and "was exhaustive" in result.out


def test_rows_increasing_with_columns_decreasing(verify):
    """The lost solution is checked: no arrangement of it has its rows rising and its columns falling."""
    result = verify(MATRIX, with_constraints(MATRIX, ROWS_UP, COLUMNS_DOWN), "--symmetry", "declared")
    assert result.status == 1
    lost = [line.split() for line in result.out.split("m =\n")[1].splitlines()[:3]]
    for order in permutations(range(3)):
        columns = list(zip(*sorted([row[j] for j in order] for row in lost)))
        assert columns != sorted(columns, reverse=True)


def test_a_strict_order_where_rows_may_be_equal(verify):
    strict = ROWS_UP.replace("lex_lesseq", "lex_less")
    result = verify(MATRIX, with_constraints(MATRIX, strict), "--symmetry", "declared")
    assert result.status == 1
    assert len(set(result.out.split("m =\n")[1].splitlines()[:3])) < 3


def test_precedence_and_lex_under_different_variable_orders(verify):
    forwards, backwards = "[x[0], x[1], x[2], x[3]]", "[x[3], x[2], x[1], x[0]]"
    agreeing = with_constraints(PATH, *PRECEDENCE, f"lex_lesseq({forwards}, {backwards})")
    assert verify(PATH, agreeing).status == 0
    result = verify(PATH, with_constraints(PATH, *PRECEDENCE, f"lex_lesseq({backwards}, {forwards})"))
    assert result.status == 1
    assert re.search(r"FAULT: \d+ class(es)? (is|are) lost.*\n  x = \[", result.out)


@pytest.mark.parametrize(
    "broken", [PATH.replace("range(3)", "range(2)"), PATH.replace("1..3", "1..4")], ids=["weaker", "wider"]
)
def test_a_solution_that_the_model_lacks(verify, broken):
    result = verify(PATH, broken)
    assert result.status == 1
    assert "BROKEN has a solution that MODEL has not" in result.out


@pytest.mark.parametrize(
    ("constraint", "status", "said"),
    [
        ("x[0] <= x[3]", 0, "No class of optimal solutions is lost"),
        ("x[0] + x[3] == 0", 0, "1 class of optimal solutions is lost"),
        ("x[0] + x[3] == 2", 1, "the optimum is lost"),
        ("x[0] + x[1] == 0", 1, "the optimum is lost"),
    ],
)
def test_objective(verify, constraint, status, said):
    result = verify(COVER, with_constraints(COVER, constraint))
    assert result.status == status
    assert said in result.out


def test_an_optimum_too_good_to_be_true(verify):
    result = verify(COVER, COVER.replace("range(3)", "range(1)"))
    assert result.status == 1
    assert "MODEL has not" in result.out


@pytest.mark.parametrize(
    "format", ["yaml", "fzn", "fzn-json", pytest.param("mzn", marks=pytest.mark.needs("minizinc"))]
)
def test_formats_may_differ(format):
    model = ("-D", "columns=2", "--symmetry", "declared", EXAMPLES / "binary-matrix.yaml")
    if format == "mzn":
        broken = "array[0..2, 0..1] of var 0..1: m; constraint m[0, 0] <= m[1, 0]; solve satisfy;"
    else:
        broken = output("break", *model, "--to", format)
    assert "No class is lost" in output("verify", *model, "-", stdin=broken)


def test_cnf_is_matched_by_the_order_of_the_variables(verify):
    model = "variables: {a: bool, b: {shape: [2], domain: bool}}\nconstraints: ['a or b[0] and b[1]']"
    assert verify(model, "p cnf 3 3\n1 2 0\n1 3 0\n-2 3 0\n").status == 0
    assert verify(model, "p cnf 3 3\n1 2 0\n1 3 0\n-1 3 0 -1 2 0\n").status == 1


def test_named_axes_and_values_survive_flatzinc():
    broken = output("break", EXAMPLES / "roster.yaml", "--to", "fzn")
    assert "The optimum is kept" in output("verify", EXAMPLES / "roster.yaml", "-", stdin=broken)


def test_cnf_with_added_variables(verify):
    formula = "p cnf 6 3\n1 2 0\n3 4 0\n5 6 0\n"
    result = verify(formula, output("break", "--complete", stdin=formula))
    assert result.status == 0
    assert "27 solutions in 4 classes" in result.out and "No symmetry is left" in result.out
    result = verify(formula, formula.replace("6 3", "6 4") + "-1 -2 0\n")
    assert result.status == 1
    assert "v 1 2 3 4 5 6 0" in result.out


@pytest.mark.parametrize(
    ("broken", "said"),
    [
        (PATH.replace("x", "y"), "no output named 'x'"),
        (PATH.replace("[4]", "[5]"), "5 elements here, but 4"),
        ("variables: {x: {shape: [4], set_of: 1..3}}", "another type"),
        (PATH + "minimize: x[0]", "its goal is to minimize"),
    ],
)
def test_models_that_do_not_match(verify, broken, said):
    result = verify(PATH, broken)
    assert result.status == 2
    assert said in result.err


def test_out_of_time_is_no_pass(verify):
    large = MATRIX.replace("[3, 3]", "[7, 7]")
    result = verify(large, large, "--symmetry", "declared", "--solver-time-limit", "0.1")
    assert result.status == 4
    assert "not exhaustive" in result.out and "No class is lost" not in result.out


@pytest.mark.parametrize("kind", KINDS)
def test_thinning_keeps_every_class(kind):
    model = formats.parse(KINDS[kind], "yaml")
    symmetry, solutions = detect(model, outputs_only=True), solutions_left(model)
    numbers, left = class_numbers(symmetry, solutions), solutions_left(model, [thinning(symmetry)])
    assert len(left) < len(solutions)
    assert {numbers[as_tuple(model, solution)] for solution in left} == set(numbers.values())


def test_a_model_with_too_many_solutions_to_list(verify, monkeypatch):
    monkeypatch.setattr(judge, "_LISTED_PLAINLY", 10)
    model = MATRIX.replace("[3, 3]", "[3, 4]")
    columns = COLUMNS_UP.replace("range(2)", "range(3)")
    result = verify(model, with_constraints(model, ROWS_UP, columns), "--symmetry", "declared")
    assert result.status == 0
    assert "4,096 solutions in 87 classes" in result.out and "every class of MODEL" in result.out
    wrong = with_constraints(model, ROWS_UP, columns, "any(1 == m[2, j] for j in range(4))")
    assert "FAULT: 1 class is lost" in verify(model, wrong, "--symmetry", "declared").out


def test_a_name_that_flatzinc_respells(verify):
    model = PATH.replace("x", "output")
    assert verify(model, output("break", "--to", "fzn", stdin=model)).status == 0


def test_a_false_trusted_symmetry_vouches_for_nothing(verify):
    """No solution of the one is a solution of the other, but the swap would put them in the same classes."""
    model = "variables: {x: {shape: [2], domain: 1..3}}\nsymmetries: [{rows: x, trust: true}]\nconstraints:\n"
    falling, rising = with_constraints(model, "x[0] > x[1]"), with_constraints(model, "x[0] < x[1]")
    result = verify(falling, rising, "--symmetry", "declared")
    assert result.status == 2 and "trusted symmetry (rows of x) does not hold" in result.err
    assert verify(with_constraints(model, "x[0] != x[1]"), rising, "--symmetry", "declared").status == 0


def test_a_listing_that_misses_the_optimum_is_not_exhaustive(verify, monkeypatch):
    at_value = judge.without_objective
    monkeypatch.setattr(judge, "without_objective", lambda model, value: at_value(model, value - 1))
    result = verify(COVER, COVER)
    assert result.status == 4 and "not exhaustive" in result.out


@pytest.mark.parametrize(
    ("ours", "theirs", "beats"), [(0.3, 0.1 + 0.2, False), (0.3, 0.31, True), (10**15, 10**15 + 1, True)]
)
def test_rounding_is_no_lost_optimum(ours, theirs, beats):
    sides = (judge.Side(objective=value, is_optimal=True) for value in (ours, theirs))
    assert judge._beats(formats.parse(COVER, "yaml"), *sides) == beats
