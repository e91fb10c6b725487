"""An optional variable that FlatZinc prints as a Boolean and a value is read as one variable."""

import pytest

from symtool import formats, pipeline
from symtool.explain.solutions import shaped
from tests.soundness.oracle import solutions_of
from tests.soundness.written import checked_order, flatzinc, gecode_solutions, left

LINES = (
    "var bool: on{0} :: var_is_introduced :: output_var;",
    "var 0..2: at{0} :: var_is_introduced :: output_var;",
    "var bool: zero{0} :: var_is_introduced;",
)
# Two optional variables in 0..2 that differ if both occur: 1 + 3 + 3 + 6 solutions, in 3 classes.
TEXT = "\n".join(line.format(n) for line in LINES for n in (1, 2))
TEXT += """
var bool: differ :: var_is_introduced;
constraint int_eq_reif(at1, 0, zero1); constraint bool_clause([on1, zero1], []);
constraint int_eq_reif(at2, 0, zero2); constraint array_bool_or([zero2, on2], true);
constraint int_ne_reif(at1, at2, differ); constraint bool_clause([differ], [on1, on2]);"""


def test_zero_is_a_value_like_the_others():
    assert checked_order(flatzinc(TEXT)) == 2 * 6
    assert checked_order(flatzinc(TEXT + "constraint int_ne(at1, 2);")) < 2 * 6


def test_a_value_that_need_not_be_zero_when_absent_gets_no_stand_in():
    assert not any(output.parts for output in flatzinc(TEXT.replace(", 0, zero", ", 1, zero")).outputs)


def test_solutions_are_shown_as_the_file_prints_them():
    model = flatzinc(TEXT)
    shown = [shaped(model, solution) for solution in solutions_of(model)]
    assert len(shown) == 13
    assert {"on1": False, "at1": 0, "on2": True, "at2": 0} in shown


@pytest.mark.needs("fzn-gecode")
def test_the_broken_file_defines_the_stand_ins_and_prints_the_pairs():
    model = flatzinc(TEXT)
    kept, classes, plan = left(model)
    found = gecode_solutions(model, plan)
    assert classes == 3 <= len(found) == kept < 13
    assert all("on1 = " in solution and "symtool" not in solution for solution in found)


@pytest.mark.parametrize("format", ["fzn", "fzn-json"])
def test_the_broken_file_can_be_read_again(format):
    model = flatzinc(TEXT)
    kept, _, plan = left(model)
    again = formats.parse(pipeline.write(model, plan.steps, format), format)
    assert [output.name for output in again.outputs] == ["at1", "at2"]
    assert len(solutions_of(again)) == kept
