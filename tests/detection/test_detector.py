"""Detection as a whole: exact orders, kinds of symmetry, shuffled input, and engines that fail."""

import math
import os
import signal
import time

import pytest

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.explain.findings import findings
from symtool.graphs import engines
from tests.soundness.oracle import Census
from tests.soundness.written import array, checked_order, detected, flatzinc, planned, shuffled, yaml

PETERSEN = [(i, (i + 1) % 5) for i in range(5)] + [(i, i + 5) for i in range(5)]
PETERSEN += [(5 + i, 5 + (i + 2) % 5) for i in range(5)]


def colouring():
    return yaml(array("x", [10], "1..3"), *(f"x[{u}] != x[{v}]" for u, v in PETERSEN))


def fano():
    return yaml(
        array("m", [7, 7], "0..1"),
        "all(sum(m[i, :]) == 3 and sum(m[:, i]) == 3 for i in range(7))",
        "all(sum(m[i, k] * m[j, k] for k in range(7)) == 1 for i in range(7) for j in range(i))",
    )


def latin():
    return yaml(
        array("m", [4, 4], "1..4"), "all(all_different(m[i, :]) and all_different(m[:, i]) for i in 0..3)"
    )


def golfers():
    return yaml(
        array("group", [3, 6], "1..3"),
        "all(count(group[w, :], g) == 2 for w in range(3) for g in 1..3)",
        "all(sum(group[w, p] == group[w, q] for w in range(3)) <= 1 for p in range(6) for q in range(p))",
    )


ORDERS = {colouring: 120 * 6, fano: 5040**2, latin: 24**3 * 6, golfers: 6 * 720 * 6**3}


@pytest.mark.parametrize("engine", ["auto", "nauty", "bliss"])
@pytest.mark.parametrize("make", ORDERS)
def test_every_engine_finds_the_whole_group_in_any_arrangement(make, engine):
    assert detected(make(), engine=engine).order == ORDERS[make]
    assert detected(shuffled(make(), engine), engine=engine).order == ORDERS[make]


@pytest.mark.parametrize(
    ("make", "variable", "value"), [(colouring, 120, 6), (latin, 24 * 24 * 2, 24), (golfers, 6 * 720, 6**3)]
)
def test_kinds_of_symmetry(make, variable, value):
    assert (detected(make(), "variable").order, detected(make(), "value").order) == (variable, value)


def test_structure_is_named():
    found = {(finding.kind, finding.size, finding.copies) for finding in findings(detected(golfers()))}
    assert found == {("rows", 3, 1), ("columns", 6, 1), ("values", 3, 3)}


@pytest.mark.parametrize("engine", ["auto", "nauty", "bliss"])
def test_a_large_order_is_exact(engine):
    assert detected(yaml(array("x", [25], "0..2"), "sum(x) <= 9"), engine=engine).order == math.factorial(25)


def test_a_large_direct_product():
    model = yaml(array("m", [150, 3], "0..200"), "all(sum(m[i, :]) <= 201 + i for i in range(150))")
    symmetry, plan = planned(model)
    assert (symmetry.order, len(symmetry.group.factors), plan.complete) == (6**150, 150, True)


@pytest.mark.parametrize(
    ("text", "unsatisfiable"),
    [
        ("", False),
        ("var 1..1: x;", False),
        ("var 0..3: x; var 0..3: y; constraint int_lin_le([1, 2], [x, y], 4); constraint own(x, y);", False),
        ("var 1..0: x; var 1..3: y;", True),
        ("var 1..3: x; constraint int_lt(x, x);", True),
    ],
)
def test_the_trivial_group(text, unsatisfiable):
    symmetry, plan = planned(flatzinc(text))
    assert (symmetry.order, symmetry.group.base, findings(symmetry), plan.steps) == (1, [], [], ())
    assert symmetry.unsatisfiable == unsatisfiable


def test_coefficients_of_64_bits_are_told_apart():
    text = "var 0..2: a; var 0..2: b; var 0..2: c; constraint int_lin_le([{0}, {0}, {1}], [a, b, c], {2});"
    assert checked_order(flatzinc(text.format(2**61, 2**61 + 1, 2**62))) == 2


def test_the_order_is_that_on_what_is_printed():
    text = "var 0..3: a :: output_var; var 0..3: b :: output_var; var 0..3: c; var 0..3: d;"
    symmetry = detected(flatzinc(text + "constraint int_lin_le([1, 1, 1, 1], [a, b, c, d], 5);"))
    assert (symmetry.order, symmetry.group.order) == (2, 4)


def test_large_domains_are_permuted_and_reflected():
    variables = array("x", [3], "0..1000000")
    assert detected(yaml(variables, "sum(x) == 1500000")).order == 12
    assert detected(yaml(variables, "sum(x) == 1500001")).order == 6


def _crash(*_):
    os.kill(os.getpid(), signal.SIGKILL)  # the engine's own process


def _exhaust(*_):
    raise MemoryError


def _lie(self, colours):
    return [list(reversed(range(len(colours))))]


@pytest.mark.parametrize(
    ("fault", "limit", "note"),
    [
        (_crash, None, "nauty failed: it crashed"),
        (_exhaust, None, "ran out of memory"),
        (_lie, None, "failed its check"),
        (lambda *_: time.sleep(600), 1, "time limit"),
    ],
)
def test_nauty_failing_costs_only_symmetry(fault, limit, note, monkeypatch):
    monkeypatch.setattr(engines._Nauty, "generators", fault)
    symmetry, plan = pipeline.plan(colouring(), pipeline.Detection("all", "nauty", limit), Choices())
    assert note in " ".join(symmetry.notes)
    assert (symmetry.order, plan.steps, plan.complete) == (1, (), False)


def test_generators_outlive_nauty_failing_on_the_order(monkeypatch):
    monkeypatch.setattr(engines._Nauty, "order", _crash)
    model = yaml(array("x", [4], "1..3"), "all(x[i] != x[(i + 1) % 4] for i in range(4))")
    symmetry, plan = pipeline.plan(model, pipeline.Detection("all", "nauty", None), Choices())
    assert symmetry.notes and symmetry.order == 8 * 6
    assert Census(symmetry).check_plan(plan) == 2


def test_no_time_at_all_passes_the_model_through():
    symmetry, plan = pipeline.plan(fano(), pipeline.Detection(time_limit=0), Choices())
    assert "time limit" in symmetry.notes[0]
    assert (plan.steps, plan.complete) == ((), False)


def test_a_set_too_large_to_look_into_is_reported():
    model = formats.parse("variables: {s: {set_of: 1..10**9}}", "yaml")
    (note,) = pipeline.detect(model, pipeline.Detection()).notes
    assert "too many possible elements" in note
