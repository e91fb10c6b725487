"""Formulas that units alone should settle: systems of parities, and principles about orders and sets."""

from itertools import combinations, permutations

import pytest

import symtool
from symtool.model import Rule
from tests.breaking.test_satisfiable_formulas import disguised
from tests.proof.checker import clauses_in, propagated
from tests.proof.formulas import dimacs, parities, torus


def broken(clauses):
    return symtool.break_symmetry(symtool.parse(dimacs(disguised(clauses, 3))))


def ordering_principle(size):
    less = {pair: number for number, pair in enumerate(permutations(range(size), 2), 1)}
    clauses = [[less[b, a] for b in range(size) if b != a] for a in range(size)]
    clauses += [[-less[a, b], -less[b, a]] for a, b in combinations(range(size), 2)]
    return clauses + [[-less[a, b], -less[b, c], less[a, c]] for a, b, c in permutations(range(size), 3)]


def partition_into_triples(size):
    triples = list(combinations(range(size), 3))
    stars = [[k for k, triple in enumerate(triples, 1) if member in triple] for member in range(size)]
    return stars + [[-a, -b] for star in stars for a, b in combinations(star, 2)]


@pytest.mark.parametrize(
    "clauses", [ordering_principle(18), partition_into_triples(10)], ids=["order", "triples"]
)
def test_fixing_refutes(clauses):
    result = broken(clauses)
    assert [step.rule for step in result.plan.steps] == [Rule.FIXING]
    assert result.complete and propagated(clauses_in(result.text()), ()) is None


@pytest.mark.parametrize("edges", [torus(4, 5), list(combinations(range(7), 2))], ids=["torus", "clique"])
@pytest.mark.parametrize("is_odd", [False, True])
def test_parities_get_a_unit_for_each_independent_cycle(edges, is_odd):
    vertices = sorted({vertex for edge in edges for vertex in edge})
    result = broken(parities(edges, vertices[:is_odd]))
    added = clauses_in(result.text(only_new=True))
    assert [len(clause) for clause in added] == [1] * (len(edges) - len(vertices) + 1)
    true = propagated(clauses_in(result.text()), ())
    assert result.complete and (true is None if is_odd else len(true) == len(edges))
