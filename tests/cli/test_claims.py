"""No output says flatly that there is no more symmetry, where something may hide some."""

import json

import pytest

import symtool as api
from symtool.detection.tuning import TUNING
from tests.cli.running import detected, output, symtool

PAIR = "var 1..3: a :: output_var;\nvar 1..3: b :: output_var;\n"
PLAIN = PAIR + "constraint int_lin_le([1, 1], [a, b], 3);\nsolve satisfy;\n"
# In each, a symmetry takes a to b, though detection cannot see it.
HIDDEN = {
    "float": (
        "var 0.0..1.0: a :: output_var;\nvar 0.0..1.0: b :: output_var;\n"
        "constraint float_lin_le([1.0, 1.0], [a, b], 1.0);\nconstraint float_le(a, 2.0);\nsolve satisfy;\n",
        "a (like 1 more) is a float",
    ),
    "opaque": (PAIR + "constraint own_differ(a, b);\nsolve satisfy;\n", "on line 3 is not understood"),
    "wide": (
        PAIR.replace("1..3", "0..5000")
        + "constraint int_ne(a, 7);\nconstraint int_ne(b, 9);\nsolve satisfy;",
        "a (like 1 more) has too many values",
    ),
}
PARTLY = (
    "variables: {x: {shape: [2], domain: 0..2}, big: 0..5000}\nconstraints: [big == 2500 * sum(x) // 2]\n"
)


@pytest.mark.parametrize("cause", HIDDEN)
def test_no_symmetry_is_not_claimed(cause, tmp_path):
    text, place = HIDDEN[cause]
    page = tmp_path / "page.html"
    words = output("detect", "--html", page, stdin=text)
    summary = symtool("break", stdin=text).err
    answer = output("detect", "--why", "a", "b", stdin=text)
    refusal = symtool("break", "--strategy", "double-lex", stdin=text).err
    broken = api.break_symmetry(api.parse(text))
    for said in (words, summary, answer, refusal, page.read_text(), broken.verdict):
        assert "may be hidden" in said and place in said
        assert "is no symmetry" not in said and "has no symmetry" not in said and "not symmetric" not in said
    assert "No symmetry was found" in words
    assert cause in [gap["cause"] for gap in detected(stdin=text)["unexamined"]]
    assert cause in [gap.cause for gap in broken.group.unexamined]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3);", "3) :: own_meaning;", "own_meaning on line 3 is not understood, so its constraint is opaque"),
        ("solve", "solve :: own_goal(a)", "own_goal on line 4 is not understood, so it pins"),
    ],
)
def test_an_unknown_annotation_is_named(old, new, words):
    text = PLAIN.replace(old, new)
    (gap,) = detected(stdin=text)["unexamined"]
    assert gap["cause"] == "annotation" and words in gap["text"]
    answer = output("detect", "--why", "a", "b", stdin=text)
    assert words in answer and "objective" not in answer


def test_claims_are_flat_where_all_was_examined():
    assert detected(stdin=PLAIN)["unexamined"] == []
    assert "\nComplete: " in symtool("break", stdin=PLAIN).err
    assert "\nNo symmetry\n" in output("detect", stdin="variables: {a: 1..1}")


def test_the_objective_is_no_gap():
    text = "variables: {x: {shape: [2], domain: 0..2}, cost: 0..9000}\nconstraints: [cost >= 2000 * sum(x)]\n"
    assert detected(stdin=text)["unexamined"]
    assert not detected(stdin=text + "minimize: cost")["unexamined"]


def test_completeness_and_counts_are_of_the_symmetry_found(tmp_path):
    model, broken = tmp_path / "model.yaml", tmp_path / "broken.yaml"
    model.write_text(PARTLY)
    summary = symtool("break", model, "--complete", "-o", broken).err
    assert "At least" in summary and "Complete under the symmetry found" in summary
    said = [
        summary,
        output("solve", "--count", model),
        symtool("solve", "--unique", model).err,
        symtool("compare", model).err,
        output("verify", model, broken),
    ]
    assert all("Symmetry may be hidden: big has too many values" in text for text in said)
    assert "No symmetry is left" not in said[-1]
    for flag in ("--count", "--unique"):
        assert json.loads(output("solve", flag, "--json", model).splitlines()[-1])["unexamined"]
    count = api.count(api.load(model))
    assert (count.solutions, count.unexamined[0].cause) == (9, "wide")
    assert "under the symmetry found" in repr(count)


def test_a_work_budget_is_a_gap(monkeypatch):
    text = "variables: {x: {shape: [3], domain: 1..60}}\nconstraints: [all_different(x)]"
    assert not detected(stdin=text)["unexamined"]
    monkeypatch.setitem(vars(TUNING), "base_work", 0)
    (gap,) = detected(stdin=text)["unexamined"]
    assert gap["cause"] == "budget" and gap["text"].startswith("x[0]")


def test_a_time_limit_is_a_gap():
    answer = output("detect", "--why", "a", "b", "--time-limit", "0", stdin=PLAIN)
    assert "not symmetric" not in answer and "time limit" in answer
