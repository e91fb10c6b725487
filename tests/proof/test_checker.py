"""The naive checker accepts proofs made by hand, and rejects planted faults."""

import random
from itertools import product

import pytest

import symtool
from tests.breaking.test_satisfiable_formulas import pigeons, ramsey
from tests.proof.checker import RejectedError, checked
from tests.proof.formulas import dimacs

EXACTLY_ONE = dimacs([[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]])


@pytest.mark.parametrize(
    "proof",
    [
        "1 -2 1 -2 1 0\n1 -3 1 -3 1 0\n1 0\nd 1 -2 0\n",
        "1 1 -2 -3 0\n",  # an assignment as the witness
        "-4 1 0\n4 -1 0\n",  # a definition
        "1 -2 1 1 2 1 0\n",  # the pivot as an image
    ],
)
def test_it_accepts(proof):
    assert checked(EXACTLY_ONE, proof) != checked(EXACTLY_ONE, "")


@pytest.mark.parametrize(
    "proof",
    [
        "0\n",
        "1 0\n",
        "1 -2 1 1 0\n",  # the witness leaves 2 true
        "1 -2 1 -2 1 3 -3 0\n",
        "1 1 -2 -3 0\n2 2 -1 -3 0\n",  # it undoes the line before
        "1 -2 1 -2 1 3 0\n",
        "1 -2 1 -2 1 2 3 0\n",
        "d 1 2 0\n",
        "1 2 3\n",
        "-4 1 0\n4 0\n",
    ],
)
def test_it_rejects(proof):
    with pytest.raises(RejectedError):
        checked(EXACTLY_ONE, proof)


@pytest.mark.parametrize("clauses", [pigeons(4, 4), ramsey(3, 3, 5)], ids=["pigeons", "ramsey"])
def test_a_wrong_sign_in_a_witness_is_caught(clauses):
    text = dimacs(clauses)
    lines = symtool.break_symmetry(symtool.parse(text), proof=True).proof.splitlines()
    *start, image, end = lines[0].split()
    with pytest.raises(RejectedError, match="line 1 "):
        checked(text, " ".join([*start, str(-int(image)), end]))


def test_no_line_that_it_accepts_loses_satisfiability():
    def is_satisfiable(clauses):
        return any(all(set(true) & set(c) for c in clauses) for true in product(*zip(variables, negated)))

    rng, variables, negated, verdicts = random.Random(0), (1, 2, 3, 4), (-1, -2, -3, -4), set()
    for _ in range(1500):
        clauses = [rng.sample(variables + negated, 2) for _ in range(rng.randint(3, 9))]
        a, b, c, d = (x * rng.choice((1, -1)) for x in rng.sample(variables, 4))
        clause = [a, b][: rng.randint(1, 2)]
        witness = [a, *rng.choice([[], [b]]), a, c, rng.choice((b, d)), d, rng.choice((c, -d))]
        try:
            checked(dimacs(clauses), " ".join(map(str, [*clause, *witness, 0])))
        except RejectedError:
            verdicts.add(("rejected", is_satisfiable(clauses) == is_satisfiable([*clauses, clause])))
        else:
            verdicts.add(("accepted", is_satisfiable(clauses) == is_satisfiable([*clauses, clause])))
    assert verdicts == {("accepted", True), ("rejected", True), ("rejected", False)}
