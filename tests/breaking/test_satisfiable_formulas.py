"""Formulas at the edge of satisfiability stay on their side of it, for a real SAT solver."""

import random
import subprocess
from itertools import combinations

import pytest

from symtool import formats, pipeline
from tests.soundness.written import planned

pytestmark = pytest.mark.needs("cadical")


def pigeons(birds, holes):
    sits = [[bird * holes + hole + 1 for hole in range(holes)] for bird in range(birds)]
    return sits + [[-a, -b] for hole in zip(*sits) for a, b in combinations(hole, 2)]


def ramsey(red, blue, vertices):
    edges = {pair: number for number, pair in enumerate(combinations(range(vertices), 2), 1)}
    return [
        [sign * edges[pair] for pair in combinations(clique, 2)]
        for sign, size in ((-1, red), (1, blue))
        for clique in combinations(range(vertices), size)
    ]


def clique_colouring(vertices, size, colours):
    """A graph that has a clique of this size and a colouring with so many colours."""
    numbers = {}

    def atom(*name):
        return numbers.setdefault(name, len(numbers) + 1)

    pairs, places = list(combinations(range(vertices), 2)), range(size)
    clauses = [[atom("in", k, v) for v in range(vertices)] for k in places]
    clauses += [[atom("has", v, c) for c in range(colours)] for v in range(vertices)]
    for j, k in combinations(places, 2):
        clauses += [[-atom("in", j, v), -atom("in", k, v)] for v in range(vertices)]
        for u, v in pairs:
            clauses += [
                [-atom("in", a, u), -atom("in", b, v), atom("edge", u, v)] for a, b in ((j, k), (k, j))
            ]
    return clauses + [
        [-atom("edge", u, v), -atom("has", u, c), -atom("has", v, c)]
        for u, v in pairs
        for c in range(colours)
    ]


def disguised(clauses, seed):
    """With the variables renumbered and some of them negated, and the clauses in another order."""
    rng, count = random.Random(seed), max(abs(literal) for clause in clauses for literal in clause)
    names = [0, *(name * rng.choice((1, -1)) for name in rng.sample(range(1, count + 1), count))]
    return [
        [names[k] if k > 0 else -names[-k] for k in clause] for clause in rng.sample(clauses, len(clauses))
    ]


def answer(clauses):
    """The true literals that cadical finds for the broken formula; None if there are none."""
    count = max(abs(literal) for clause in clauses for literal in clause)
    lines = [f"p cnf {count} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
    model = formats.parse("\n".join(lines) + "\n", "cnf")
    _, plan = planned(model)
    assert plan.steps
    text = pipeline.write(model, plan.steps, "cnf")
    # A bound on conflicts, so that breaking which makes an easy formula hard fails on any machine.
    run = subprocess.run(["cadical", "-q", "-c", "300000"], input=text, capture_output=True, text=True)
    assert run.returncode in (10, 20), run.stdout + run.stderr
    words = [word for line in run.stdout.splitlines() if line.startswith("v") for word in line.split()[1:]]
    return set(map(int, words)) if run.returncode == 10 else None


SATISFIABLE = [
    (pigeons, 2, 2),
    (pigeons, 7, 7),
    (pigeons, 25, 25),
    (pigeons, 9, 12),
    (ramsey, 3, 3, 5),
    (ramsey, 3, 4, 8),
    (ramsey, 3, 5, 13),
    (ramsey, 4, 4, 17),
    (clique_colouring, 8, 4, 4),
]
UNSATISFIABLE = [(pigeons, 26, 25), (ramsey, 3, 3, 6), (ramsey, 3, 5, 14), (clique_colouring, 10, 6, 5)]


def _name(case):
    return "-".join([case[0].__name__, *map(str, case[1:])])


@pytest.mark.parametrize("seed", [None, 1])
@pytest.mark.parametrize("case", SATISFIABLE, ids=_name)
def test_a_model_of_the_output_is_one_of_the_input(case, seed):
    clauses = case[0](*case[1:])
    clauses = clauses if seed is None else disguised(clauses, seed)
    true = answer(clauses)
    assert true is not None and all(not true.isdisjoint(clause) for clause in clauses)


@pytest.mark.parametrize("seed", [None, 1])
@pytest.mark.parametrize("case", UNSATISFIABLE, ids=_name)
def test_the_neighbours_are_refuted(case, seed):
    clauses = case[0](*case[1:])
    assert answer(clauses if seed is None else disguised(clauses, seed)) is None
