"""Floats, short tasks, giant tours, named conditions and local variables, and their twins, by brute force.

SYMTOOL_RANDOM_MODELS and SYMTOOL_FIRST_SEED are as for the other random models; these are a third as many.
"""

import os
import random
from dataclasses import replace

import pytest

from symtool import pipeline
from symtool.breaking import Choices
from tests.soundness.everyday import MAKERS
from tests.soundness.oracle import Census
from tests.soundness.trial import COARSE, patched, thresholds
from tests.soundness.twins import twin
from tests.soundness.written import detected, flatzinc

MODELS = int(os.environ.get("SYMTOOL_RANDOM_MODELS", 700)) // (3 * len(MAKERS))
FIRST = int(os.environ.get("SYMTOOL_FIRST_SEED", 0))


def checked_order(model, values):
    with patched(values):
        symmetry, plan = pipeline.plan(model, pipeline.Detection(time_limit=None), Choices())
    census = Census(symmetry)
    census.check_generators()
    census.check_plan(plan)
    return symmetry.order if census.solutions else 0


@pytest.mark.parametrize("make", MAKERS)
def test_the_symmetry_is_found_and_twins_get_none_that_they_lack(make):
    lost = 0
    for seed in range(FIRST, FIRST + MODELS):
        rng = random.Random(seed)
        model, order = make(rng)
        try:
            if seed % 3 == 0:
                assert checked_order(model, {}) % order == 0, "a symmetry was missed"
                continue
            shuffled = replace(
                model, constraints=tuple(rng.sample(model.constraints, len(model.constraints)))
            )
            coarse = thresholds(rng, COARSE, 0.05)
            lost += checked_order(twin(rng, shuffled), coarse) % order > 0 and not coarse
        except Exception as error:
            raise AssertionError(f"{make.__name__}, seed {seed}: {error!r}") from error
    assert lost


@pytest.mark.parametrize(
    ("source", "gaps"), [("array_float_element(i, [1.5, 1.5, 2.5], f)", []), ("int_ne(i, 3)", ["float"])]
)
def test_only_a_float_that_nothing_computes_may_hide_symmetry(source, gaps):
    model = flatzinc(f"var 1..3: i :: output_var; var 1.5..2.5: f :: output_var; constraint {source};")
    symmetry = detected(model)
    assert (symmetry.order, [gap.cause for gap in symmetry.gaps]) == (2, gaps)


@pytest.mark.parametrize(
    ("result", "call", "is_hidden"),
    [
        ("1.5..3.0: g", "float_abs(f, g)", True),
        ("0.0..3.0: g", "float_times(f, f, g)", True),
        ("", "float_le(0.5, f)", True),
        ("0.5..6.0: g", "float_lin_eq([2.0, -1.0], [f, g], 0.0) :: defines_var(g)", True),
        ("0.5..6.0: g :: output_var", "float_lin_eq([2.0, -1.0], [f, g], 0.0) :: defines_var(g)", True),
        ("-6.0..6.0: g :: output_var", "float_lin_eq([2.0, -1.0], [f, g], 0.0) :: defines_var(g)", False),
    ],
)
def test_float_arithmetic_that_treats_some_integers_alike_is_named(result, call, is_hidden):
    declared = f"var {result};" * bool(result)
    text = f"var -3..3: x :: output_var; var -3.0..3.0: f; {declared} constraint int2float(x, f);"
    gaps = detected(flatzinc(f"{text} constraint {call};")).gaps
    assert [gap.cause for gap in gaps] == ["float"] * is_hidden
    assert all(call.partition("(")[0] in gap.text for gap in gaps)
