"""Normalising redoes only what narrowing has changed. Redoing everything is the naive version."""

import random

import pytest

from symtool import pipeline
from symtool.limits import Deadline
from symtool.normal_form.analysis import Analysis
from symtool.normal_form.draft import Draft
from tests.soundness.models import random_model
from tests.soundness.written import checked_order, detected, flatzinc, yaml


def outcome(model):
    symmetry = detected(model)
    cells = symmetry.literals.form.cells if symmetry.literals else ()
    return symmetry.order, symmetry.unsatisfiable, {(c.variable, c.element): c.domain for c in cells}


def test_the_result_is_that_of_starting_anew_each_round(monkeypatch):
    models = [random_model(random.Random(seed))[0] for seed in range(400)]
    quick, reopen, reopened = list(map(outcome, models)), Draft.reopen, set()

    def reopen_all(draft, _):
        reopened.add(draft.model)
        reopen(draft, draft.model.variables)

    monkeypatch.setattr(Draft, "reopen", reopen_all)
    monkeypatch.setattr(Analysis, "unary_constraints", lambda _: iter(()))
    assert [seed for seed, model in enumerate(models) if outcome(model) != quick[seed]] == []
    assert len(reopened) > 30


def test_a_narrowing_reaches_what_was_computed_from_the_variable():
    variables = "a: 1..3, b: 1..3, c: 0..1, d: 0..1, e: 0..1"
    model = yaml(variables, "a < b", "b != 3", "a * c + d + e == 1")
    assert checked_order(model) == 6  # a is 1, so c is like d and e


def test_values_that_no_item_offers_do_not_pass_for_interchangeable():
    variables = "var 1..2: i; var {1, 2}: a; var {2, 3, 4}: b; var 1..9: r;"
    rest = "constraint int_lt(a, b); constraint int_le(i, a);"
    model = flatzinc(f"{variables} constraint array_var_int_element(i, [a, b], r); {rest}")
    assert checked_order(model) == 2  # 3 and 4 in b and r; but not 5 to 9 in r


@pytest.mark.parametrize(
    ("how", "seconds"), [({}, 13), ({"time_limit": 10}, 10), ({"time_limit": None}, None)]
)
def test_only_the_default_time_limit_grows_with_the_model(how, seconds, monkeypatch):
    model, given = yaml("x: {shape: [30000], domain: 1..1}"), []
    monkeypatch.setattr(pipeline, "Deadline", lambda limit: given.append(limit) or Deadline())
    pipeline.detect(model, pipeline.Detection(**how))
    assert given == [seconds]
