"""Why two things are not symmetric."""

import pytest

from symtool.errors import InputError
from symtool.explain.why import why
from tests.soundness.written import detected, yaml


@pytest.fixture(scope="module")
def roster():
    return detected(
        yaml(
            "work: {shape: [4, 3], domain: [early, late, night, off]}, spare: 0..5, extra: 0..6",
            "all(count(work[:, d], s) == 1 for d in range(3) for s in [early, late, night])",
            "count(work[3, :], night) <= 1",
            "spare + count(work[:, 2], off) * extra >= 2",
            rest="minimize: spare",
        )
    )


@pytest.mark.parametrize(
    "pair",
    [("work[0,:]", "work[2,:]"), ("work[:,0]", "work[:,1]"), ("work[0,0]", "work[1,1]"), ("early", "late")],
)
def test_symmetric(roster, pair):
    assert why(roster, *pair).symmetric


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ("work[0,:]", "work[3,:]", "line 4"),
        ("work[3,:]", "work[0,:]", "line 4"),
        ("work[:,0]", "work[:,2]", "line 5"),
        ("early", "night", "line 4"),
        ("spare", "extra", "domain"),
        ("work[0,:]", "work[:,0]", "3 variables"),
    ],
)
def test_the_cause_is_named(roster, first, second, cause):
    answer = why(roster, first, second)
    assert not answer.symmetric and cause in answer.text


def test_the_objective_is_named():
    symmetry = detected(yaml("a: 0..3, b: 0..3", "a + b >= 2", rest="minimize: a"))
    assert "the objective" in why(symmetry, "a", "b").text


def test_the_answer_is_no_where_only_the_whole_graph_tells():
    """A triangle and a hexagon: each vertex has two neighbours, and refinement sees no more."""
    edges = [(i, (i + 1) % 3) for i in range(3)] + [(3 + i, 3 + (i + 1) % 6) for i in range(6)]
    symmetry = detected(yaml("x: {shape: [9], domain: 1..3}", *(f"x[{u}] != x[{v}]" for u, v in edges)))
    assert why(symmetry, "x[3]", "x[6]").symmetric
    assert not why(symmetry, "x[0]", "x[3]").symmetric


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("wrok[0,0]", "spare", "did you mean work"),
        ("work[9,0]", "spare", "outside"),
        ("spare", "3", "like with like"),
    ],
)
def test_bad_questions(roster, first, second, message):
    with pytest.raises(InputError, match=message):
        why(roster, first, second)
