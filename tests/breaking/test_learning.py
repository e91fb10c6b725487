"""The plan for a solver that learns clauses, on small models whose optima CP-SAT confirms."""

import itertools
import random

import pytest
from ortools.sat.python import cp_model

import symtool
from symtool.model import Lex, Rule
from tests.cli.running import EXAMPLES
from tests.formats.cpsat.messages import solutions, status_of_hint


def optimum(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return solver.solve(model).name, solver.objective_value


def packing(weights, bins, most=1, counts_bins=False):
    """Each item comes in `most` copies. The cost is the heaviest load, or else the number of bins."""
    model = cp_model.CpModel()
    rows = [[model.new_int_var(0, most, f"x_{i}_{b}") for b in range(bins)] for i in range(len(weights))]
    for row in rows:
        model.add(sum(row) == most)
    if counts_bins:
        limits = [2 * max(weights) * model.new_bool_var(f"used_{b}") for b in range(bins)]
    else:
        limits = [model.new_int_var(0, most * sum(weights), "load")] * bins
    for column, limit in zip(zip(*rows), limits):
        model.add(sum(weight * x for weight, x in zip(weights, column)) <= limit)
    model.minimize(sum(limits))
    return model, rows


def test_the_heaviest_items_go_first():
    model, _ = packing([2, 9, 3, 7], 3, counts_bins=True)
    assert symtool.add_breaking(model).plan.steps[0].rule is Rule.ONE_HOT
    places = {tuple(solution[3 * i : 3 * i + 3].index(1) for i in (1, 3)) for solution in solutions(model)}
    assert places == {(0, 0), (0, 1)}


def test_a_clique_is_fixed():
    edges, model = [(0, 1), (1, 2), (2, 3), (2, 4), (3, 4), (4, 5)], cp_model.CpModel()
    takes = [[model.new_bool_var("") for _ in range(3)] for _ in range(6)]
    for row in takes:
        model.add_exactly_one(row)
    for (u, v), c in itertools.product(edges, range(3)):
        model.add_bool_or(~takes[u][c], ~takes[v][c])
    symtool.add_breaking(model)
    assert len({solution[6:15] for solution in solutions(model)}) == 1


def test_amounts_are_compared_briefly_and_the_largest_first():
    model, _ = packing([2, 9, 3, 7, 5], 3, most=2)
    (step,) = symtool.add_breaking(model).plan.steps
    (chain,) = step.orderings
    assert isinstance(chain, Lex) and [x.name for x in chain.vectors[-1]] == ["x_1_0", "x_3_0", "x_4_0"]


def test_counted_bins_of_an_integer_program_are_left_to_the_solver():
    model, _ = packing([4, 9, 7], 4, most=2, counts_bins=True)
    before, broken = str(model.proto), symtool.add_breaking(model)
    assert str(model.proto) == before and broken.group.order >= 24
    assert "Nothing was added: the solver itself orders the bins" in str(broken)


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_stays_and_so_does_a_hint(seed):
    draw = random.Random(seed)
    model, rows = packing(draw.choices(range(2, 8), k=4), 4, draw.randint(1, 2), seed % 3 == 0)
    for shift, row in enumerate(rows):
        for b, x in enumerate(row):
            model.add_hint(x, max(x.proto.domain) * (b == (shift + seed) % 4))
    before = optimum(model)
    symtool.add_breaking(model)
    assert optimum(model) == before
    assert len(model.proto.solution_hint.vars) == 16 and status_of_hint(model) == "OPTIMAL"


def test_the_target_chooses_the_plan():
    def rules(target):
        plan = symtool.break_symmetry(symtool.load(EXAMPLES / "bibd.yaml"), to="fzn", target=target).plan
        return {step.rule for step in plan.steps}

    assert rules("cp-sat") == {Rule.DOUBLE_LEX} < rules("gecode")
