"""`member` on an array, from reading to solving. The tests that go through every kind cover it too."""

import random
import subprocess

import pytest

from symtool import formats
from symtool.backends import find_solver
from symtool.constraints.catalogue import holds
from symtool.detection import detect
from symtool.encoding import lower
from tests.encoding.calls import random_call
from tests.encoding.oracle import brute_force, list_solutions, model_of

TEXT = """
var 1..3: a; var 1..3: b; var 1..3: c; var 1..3: y;
constraint fzn_member_int([a, b, c], y);
solve satisfy;
"""
SOLUTIONS = 3 * (3**3 - 2**3)  # for each y, all triples but those that avoid it


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize(
    ("name", "arity"),
    [("member_int", 2), ("member_bool", 2), ("gecode_member_int_reif", 3), ("gecode_member_bool_reif", 3)],
)
def test_gecode_agrees(name, arity):
    rng = random.Random(name)
    for _ in range(12):
        variables, call = random_call(rng, name, arity, mixed=False, shortest=1)
        expected = brute_force(variables, lambda values, call=call: holds(call, values))
        assert list_solutions(variables, [], [call]).solutions == expected, call


def test_the_elements_and_the_values_are_interchangeable():
    assert detect(formats.parse(TEXT, "fzn")).group.order == 6 * 6


def test_cp_sat_lists_the_solutions():
    assert len(list(find_solver("cp-sat").run(formats.parse(TEXT, "fzn"), all_solutions=True))) == SOLUTIONS


def test_only_gecode_gets_the_global():
    read = formats.parse(TEXT, "fzn")
    model = model_of(read.variables, read.constraints)
    assert [call.name for call in lower(model, "gecode").constraints] == ["member_int"]
    assert {call.name for call in lower(model, "std").constraints} == {"int_eq_reif", "bool_clause"}


@pytest.mark.needs("minizinc", "fzn-gecode")
def test_minizinc_lists_the_solutions():
    text = formats.write_readable(formats.parse(TEXT, "fzn"), "mzn")
    assert "member([a, b, c], y)" in text
    command = ["minizinc", "--solver", "gecode", "-G", "std", "-a", "-"]
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=60)
    assert done.stdout.count("-" * 10) == SOLUTIONS, done.stderr
