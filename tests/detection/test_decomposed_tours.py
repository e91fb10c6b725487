"""`circuit` and `subcircuit` are found behind their decompositions, and never behind anything else."""

import os
import random
import re
import subprocess
from dataclasses import replace

import pytest

from symtool import formats
from symtool.constraints import KINDS
from symtool.limits import Deadline
from symtool.model import Model, Output
from symtool.normal_form import Analysis
from tests.soundness.twins import twin
from tests.soundness.written import detected

pytestmark = pytest.mark.needs("minizinc", "fzn-gecode")

# The last step leads to the first node, as in Chuffed's library.
BY_NODE = r"""let { array[Node] of var 1..4: place } in
  all_different(x) /\ all_different(place) /\ place[1] = 1 /\ forall(i in Node)(
    x[i] != i /\ (place[i] = 4 -> x[i] = 1) /\ (place[i] != 4 -> place[x[i]] = place[i] + 1))"""


def compiled(folder, nodes, constraint):
    source, declarations = folder / "tour.mzn", f"set of int: Node = {nodes}; array[Node] of var Node: x;"
    source.write_text(f'include "globals.mzn"; {declarations} constraint {constraint};')
    command = ["minizinc", "-c", "--solver", "gecode", "-G", "std", "--no-output-ozn", str(source)]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    return formats.parse(source.with_suffix(".fzn").read_text(), "fzn")


@pytest.mark.parametrize(
    ("nodes", "constraint", "order"),
    [
        ("1..5", "circuit(x)", 2 * 120),
        ("0..4", "circuit(x)", 2 * 120),
        ("1..5", "circuit(x) /\\ x[1] = 3", 2 * 6),
        ("1..4", BY_NODE, 2 * 24),
        ("1..5", "subcircuit(x)", 2 * 120),
        ("0..4", "subcircuit(x)", 2 * 120),
        ("1..5", "x[1] != 1 /\\ subcircuit(x)", 2 * 24),
        ("1..5", "subcircuit(x) /\\ x[1] != 1", 2 * 24),
        ("1..5", "subcircuit(x) /\\ x[3] != 3", 2 * 24),
        ("1..5", "subcircuit(x) /\\ sum(i in Node)(x[i] != i) = 3", 2 * 120),
    ],
)
def test_no_node_is_the_first(tmp_path, nodes, constraint, order):
    assert detected(compiled(tmp_path, nodes, constraint)).order % order == 0


def test_with_each_minizinc(tmp_path, each_minizinc):
    assert detected(compiled(tmp_path, "1..4", "subcircuit(x)")).order == 2 * 24


@pytest.mark.parametrize(
    "constraint",
    ["circuit(x)", BY_NODE, "subcircuit(x)", "x[1] != 1 /\\ subcircuit(x)"],
    ids=["circuit", "by node", "subcircuit", "with a depot"],
)
def test_whatever_is_taken_for_a_tour_has_the_same_solutions(tmp_path, constraint):
    original, taken = compiled(tmp_path, "1..4", constraint), 0
    seeds = range(int(os.environ.get("SYMTOOL_RANDOM_MODELS", 700)) // 12)
    for seed in seeds:
        rng = random.Random(seed)
        model = twin(
            rng,
            replace(original, constraints=tuple(rng.sample(original.constraints, len(original.constraints)))),
        )
        analysis = Analysis(model, False, Deadline())
        if not analysis.replaced:
            continue
        taken += 1
        tour = analysis.calls[min(analysis.replaced)]
        rest = [c for number, c in enumerate(model.constraints) if number not in analysis.replaced]
        xs, first = tour.args
        left = successors(xs, [x for x in model.variables if x not in analysis.eliminated], rest)
        tours = {row for row in left if KINDS[tour.kind].holds(row, first)}
        assert successors(xs, model.variables, model.constraints) == tours, seed
    assert 0 < taken < len(seeds)


def successors(xs, variables, constraints):
    """Those that Gecode can extend to a solution. It finds one extension of each."""
    calls = tuple(constraint._replace(defines=None) for constraint in constraints)
    model = Model("tour", tuple(variables), calls, (Output("x", (range(1, len(xs) + 1),), xs),))
    text = formats.write_flat(model, "fzn")
    run = subprocess.run(["fzn-gecode", "-a", "-"], input=text, capture_output=True, text=True, timeout=60)
    assert "=====" in run.stdout, run.stderr
    return {tuple(map(int, row.split(","))) for row in re.findall(r"\[(.*)\]", run.stdout)}
