from dataclasses import replace

import pytest

from symtool import formats, pipeline
from symtool import workflows as solving
from symtool.breaking import Choices, Complete, strategies
from symtool.breaking.rules import complete
from symtool.breaking.tuning import TUNING
from symtool.detection import Gap
from symtool.errors import LimitError
from symtool.pipeline import Detection
from tests.cli.running import gecode_count, output, symtool
from tests.soundness.justification import check_steps
from tests.soundness.oracle import Census
from tests.workflows.cases import EXAMPLES, KINDS, as_tuple, class_numbers, example, solutions_left


@pytest.fixture
def search_alone(monkeypatch):
    """With `auto` adding nothing, the search has all the work."""
    monkeypatch.setitem(strategies.BY_NAME, "auto", strategies.Strategy(lambda part: None))


def assert_one_of_each_class(symmetry, plan):
    model = symmetry.model
    solutions = solutions_left(model)
    numbers = class_numbers(symmetry, solutions)
    check_steps(Census(replace(symmetry, model=replace(model, objective=None)), solutions), plan)
    left = [numbers[as_tuple(model, solution)] for solution in solutions_left(model, plan.steps)]
    assert plan.complete and plan.keeps_every_class
    assert sorted(left) == sorted(set(numbers.values()))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("order", "batch"), [("lex", 5000), ("antilex", 20)])
def test_search_leaves_one_of_each_class(kind, order, batch, search_alone, monkeypatch):
    monkeypatch.setitem(vars(TUNING), "complete_batch", batch)
    symmetry, plan = solving.complete_plan(
        formats.parse(KINDS[kind], "yaml"), Detection(), Choices(order=order)
    )
    assert plan.verdict is Complete.SEARCH
    assert_one_of_each_class(symmetry, plan)


def test_isomorphisms_serve_where_no_short_element_does(search_alone, monkeypatch):
    monkeypatch.setattr(complete._Canonizer, "_pool", [])
    assert_one_of_each_class(*solving.complete_plan(example("latin"), Detection(), Choices()))


def test_no_added_constraint_is_redundant(search_alone):
    model = example("graphs", n=5)
    _, plan = solving.complete_plan(model, Detection("declared"), Choices())
    (step,) = plan.steps
    for place in range(len(step.orderings)):
        fewer = step._replace(orderings=step.orderings[:place] + step.orderings[place + 1 :])
        assert len(solutions_left(model, [fewer])) > 34


def test_a_small_group_needs_no_listing(search_alone):
    symmetry, plan = solving.complete_plan(
        example("graphs", n=4), Detection("declared"), Choices(), seconds=0
    )
    assert plan.verdict is Complete.WHOLE_GROUP
    assert_one_of_each_class(symmetry, plan)


def test_a_theorem_needs_no_solver():
    _, plan = solving.complete_plan(example("schur"), Detection("value"), Choices(), "no-such-solver")
    assert plan.complete


def test_out_of_time_says_how_far_it_got():
    arguments = ("-D", "n=9", "--symmetry", "declared", "--complete", "--complete-time-limit", "0")
    result = symtool("break", EXAMPLES / "graphs.yaml", *arguments)
    assert (result.status, result.out) == (4, "")
    assert "constraints had been added" in result.err


def test_a_detection_cut_short_is_never_called_complete(monkeypatch):
    detect = pipeline.detect
    monkeypatch.setattr(
        pipeline, "detect", lambda *args: replace(detect(*args), gaps=(Gap("engine", "bliss failed"),))
    )
    with pytest.raises(LimitError, match="bliss failed"):
        solving.complete_plan(example("queens"), Detection(), Choices())


@pytest.mark.needs("fzn-gecode")
def test_one_listing_gives_the_same_bytes_with_either_solver():
    arguments = ("break", EXAMPLES / "graphs.yaml", "-D", "n=6", "--symmetry", "declared", "--complete")
    text = output(*arguments, "--to", "fzn")
    assert text == output(*arguments, "--to", "fzn", "--solver", "gecode")
    assert gecode_count(text) == 156


def test_cnf(search_alone):
    """At most two of five; the classes are none, one and two."""
    triples = [f"-{a} -{b} -{c} 0" for a in range(1, 6) for b in range(1, a) for c in range(1, b)]
    broken = output("break", "--complete", stdin="\n".join(["p cnf 5 10", *triples]))
    assert len(solutions_left(formats.parse(broken, "cnf"))) == 3


@pytest.mark.needs("fzn-gecode")
def test_floats_have_classes_but_no_order():
    model = """var 1..2: a; var 1..2: b; var 0.0..5.0: f :: output_var; var 0.0..5.0: g :: output_var;
    constraint int2float(a, f); constraint int2float(b, g); solve satisfy;"""
    assert output("solve", "--count", "--solver", "gecode", stdin=model).startswith("3 classes")
    result = symtool("break", "--complete", "--solver", "gecode", stdin=model)
    assert result.status == 3
    assert "--unique" in result.err
