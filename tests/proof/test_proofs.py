"""Every line of each proof is checked, and it ends with exactly the formula that is written."""

import dataclasses
import json
import os
import subprocess
from itertools import combinations, pairwise

import pytest
from sympy.combinatorics import Permutation, PermutationGroup

import symtool
from symtool.model import Rule
from symtool.proof import planner
from tests.breaking.test_satisfiable_formulas import clique_colouring, disguised, pigeons, ramsey
from tests.cli.running import EXAMPLES
from tests.cli.running import symtool as run
from tests.orderings import satisfied
from tests.proof.checker import checked, clauses_in, propagated
from tests.proof.formulas import dimacs, orbit, parities, planted, torus
from tests.soundness.justification import image, rank

FIRST = int(os.environ.get("SYMTOOL_FIRST_SEED", "0"))
SEEDS = range(FIRST, FIRST + int(os.environ.get("SYMTOOL_RANDOM_FORMULAS", "42")))


def proved(text, **options):
    broken = symtool.break_symmetry(symtool.parse(text), proof=True, **options)
    assert checked(text, broken.proof) == clauses_in(broken.text())
    return broken


def solutions(count, clauses):
    found = [frozenset()]
    for x in range(1, count + 1):
        ending = [set(clause) for clause in clauses if max(map(abs, clause)) == x]
        longer = (true | {literal} for true in found for literal in (x, -x))
        found = [true for true in longer if not any(map(true.isdisjoint, ending))]
    return found


def check_classes(count, clauses, generators, broken):
    """A solution of each class is left. The added clauses and the plan's orderings leave the same ones."""
    added = clauses_in(broken.text(only_new=True))
    everything = solutions(count, clauses)
    kept = {frozenset(x for x in true if abs(x) <= count) for true in solutions_of(added, everything)}
    # A larger group than the planted one has larger classes, and may leave none of a planted one.
    waiting, is_all = set(everything), order_of(generators, count) == broken.group.order
    while waiting:
        members = orbit(generators, waiting.pop())
        waiting.difference_update(members)
        if broken.complete:
            assert len(kept.intersection(members)) <= 1
        if is_all:
            assert kept.intersection(members)
    assert bool(kept) == bool(everything)
    for true in everything[:: len(everything) // 20 + 1]:
        values = {x: int(k in true) for k, x in enumerate(broken.model.variables, 1)}
        failed = (
            (s, n) for s in broken.plan.steps for n, o in enumerate(s.orderings) if not satisfied(o, values)
        )
        step, number = next(failed, (None, 0))
        assert (step is None) == (true in kept)
        if step:
            assert any(
                rank(step.order, image(g, values)) < rank(step.order, values) for g in step.elements(number)
            )


def solutions_of(added, assignments):
    """Propagation must settle every added variable."""
    for true in assignments:
        if (extended := propagated(added, true)) is not None:
            assert all(x in extended or -x in extended for clause in added for x in clause)
            yield extended


def order_of(generators, count):
    literals = [sign * x for x in range(1, count + 1) for sign in (1, -1)]
    images = ([literals.index(g.get(abs(x), abs(x)) * (x // abs(x))) for x in literals] for g in generators)
    return PermutationGroup(*map(Permutation, images)).order()


def trial(seed):
    """Returns the rules that were met."""
    count, clauses, generators = planted(seed)
    try:
        broken = proved(dimacs(clauses, count), order=("auto", "auto", "antilex")[seed % 3])
        check_classes(count, clauses, generators, broken)
    except Exception as error:
        raise AssertionError(f"trial({seed}): {error!r}") from error
    return {step.rule for step in broken.plan.steps}


def test_random_formulas_with_planted_symmetry():
    met = set().union(*map(trial, SEEDS))
    assert met == {Rule.FIXING, Rule.FLIPS, Rule.ORBITS, Rule.DOUBLE_LEX, Rule.EVERY_ELEMENT}


def rows(height, width):
    """Interchangeable rows: the clauses tell the columns apart."""
    lines = [[row * width + column + 1 for column in range(width)] for row in range(height)]
    return lines + [[-a, b] for line in lines for a, b in pairwise(line[:-1])]


def ring(size):
    return [[k + 1, (k + 1) % size + 1, -((k + 3) % size + 1)] for k in range(size)]


def rings(size):
    return ring(size) + [[x + size * (x // abs(x)) for x in clause] for clause in ring(size)]


SATISFIABLE = {
    "pigeons": (pigeons(5, 6), Rule.FIXING),
    "ramsey": (ramsey(3, 4, 6), Rule.DOUBLE_LEX),
    "clique-colouring": (clique_colouring(5, 3, 3), Rule.FIXING),
    "parities": (parities(torus(3, 3), ()), Rule.FLIPS),
    "rows": (rows(5, 4), Rule.DOUBLE_LEX),
    "ring": (ring(7), Rule.EVERY_ELEMENT),
    "two rings": (rings(7), Rule.ORBITS),
}


@pytest.mark.parametrize("name", SATISFIABLE)
def test_satisfiable_formulas(name):
    clauses, rule = SATISFIABLE[name]
    assert rule in {step.rule for step in proved(dimacs(disguised(clauses, 1))).plan.steps}


def test_rows_are_sorted_completely():
    broken = proved(dimacs(rows(4, 3)))
    left = list(solutions_of(clauses_in(broken.text(only_new=True)), solutions(12, rows(4, 3))))
    # Five of the eight rows are allowed, and there are 70 multisets of four of them.
    assert broken.complete and len(left) == 70


def test_a_short_allowance_cuts_the_comparisons_and_says_so(monkeypatch):
    monkeypatch.setattr(planner, "TUNING", dataclasses.replace(planner.TUNING, size=150, cell_size=0))
    for clauses in (rows(7, 4), ring(7), rings(7)):
        broken = proved(dimacs(clauses))
        assert not broken.complete and "to keep the proof short" in broken.describe()


def odd_matching(size):
    edges = list(combinations(range(size), 2))
    stars = [[k for k, edge in enumerate(edges, 1) if vertex in edge] for vertex in range(size)]
    return stars + [[-a, -b] for star in stars for a, b in combinations(star, 2)]


UNSATISFIABLE = {
    "pigeons": pigeons(7, 6),
    "matching": odd_matching(7),
    "parities": parities(torus(3, 4), [(0, 0)]),
    "clique-colouring": clique_colouring(5, 4, 3),
    "ramsey": ramsey(3, 3, 6),
    "units": [[1], [-1, 2], [-2], [3, 4]],
}


@pytest.mark.needs("cadical")
@pytest.mark.parametrize("name", UNSATISFIABLE)
def test_the_solver_s_proof_completes_a_refutation(name, tmp_path):
    text = dimacs(disguised(UNSATISFIABLE[name], 2))
    ours, theirs = tmp_path / "break.sr", tmp_path / "solver.drat"
    result = run("break", "--proof", ours, stdin=text)
    solver = subprocess.run(["cadical", "-q", "--no-binary", "-", theirs], input=result.out.encode())
    assert (result.status, solver.returncode) == (0, 20)
    assert frozenset() in checked(text, ours.read_text() + theirs.read_text())


def test_the_command_line_and_the_api_agree(tmp_path):
    text, paths = dimacs(ramsey(3, 4, 6)), [tmp_path / name for name in ("a.sr", "b.sr", "report", "page")]
    result = run("break", "--proof", paths[0], "--report", paths[2], "--html", paths[3], stdin=text)
    broken = symtool.break_symmetry(symtool.parse(text), proof=paths[1])
    assert result.out == broken.text() and paths[0].read_text() == paths[1].read_text() == broken.proof
    report = json.loads(paths[2].read_text())["proof"]
    assert report["lines"] == broken.proof.count("\n")
    assert f"Left out for the proof: {report['left_out'][0]}" in result.err
    assert symtool.break_symmetry(symtool.parse(text)).proof is None


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([EXAMPLES / "queens.yaml"], "a proof is about a DIMACS file"),
        (["--to", "fzn"], "cannot go with the format fzn"),
        *(([flag], "--proof chooses its own") for flag in ("--complete", "--tune", "--strategy=lex")),
    ],
)
def test_what_cannot_have_a_proof(arguments, words, tmp_path):
    result = run("break", "--proof", tmp_path / "proof", *arguments, stdin=dimacs(pigeons(3, 3)))
    assert result.status == 2 and words in result.err and not list(tmp_path.iterdir())
