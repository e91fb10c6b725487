"""Whole solution sets of random CP-SAT models, before and after. `SYMTOOL_CPSAT_MODELS` sets how many."""

import itertools
import os
import random

import pytest

import symtool
from tests.formats.cpsat.messages import KINDS, WIDTH, planted, solutions, status_of_hint

FIRST = int(os.environ.get("SYMTOOL_FIRST_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("SYMTOOL_CPSAT_MODELS", len(KINDS))))
NAMES = [f"{array}[{k}]" for k in range(WIDTH + 1) for array in "xb"]


def drawn(seed, is_twin):
    draw = random.Random(seed)
    kinds = [list(KINDS)[seed % len(KINDS)], *draw.sample(list(KINDS), draw.randint(0, 1))]
    return planted(draw, kinds, is_twin)


def own_part(model):
    """A solution is repeated if a later variable is no function of the first ones."""
    return [solution[: len(NAMES)] for solution in solutions(model)]


def image(generator, solution):
    cycles, values = [*generator.variables, *generator.literals], dict(zip(NAMES, solution))
    moves = {a: b for cycle in cycles for a, b in zip(cycle, [*cycle[1:], cycle[0]])}
    for source, target, scale, offset in generator.maps:
        moves[source, values[source]] = target, scale * values[source] + offset
    moved = (moves.get((x, v)) or (moves.get(x, x), v) for x, v in values.items())
    return tuple(map(dict(moved).__getitem__, NAMES))


def cost(model, solution):
    proto = model.proto
    if not proto.has_objective() and not proto.has_floating_point_objective():
        return 0
    goal = proto.objective if proto.has_objective() else proto.floating_point_objective
    return round(sum(weight * solution[ref] for ref, weight in zip(goal.vars, goal.coeffs)), 6)


def classes(model, found, generators):
    """Each solution's class. Checks that the generators are symmetries."""
    labels, known = {}, set(found)
    for first in found:
        pending = [] if first in labels else [first]
        labels.setdefault(first, first)
        while pending:
            solution = pending.pop()
            images = {image(generator, solution) for generator in generators}
            assert images <= known
            assert {cost(model, other) for other in images} <= {cost(model, solution)}
            pending += images - labels.keys()
            labels.update(dict.fromkeys(images, first))
    return labels


@pytest.mark.parametrize("is_twin", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_one_solution_of_each_class_is_kept(seed, is_twin):
    model, permutations = drawn(seed, is_twin)
    before, draw = own_part(model), random.Random(seed)
    if before:
        hint = list(enumerate(draw.choice(before)))
        for ref, value in draw.sample(hint, draw.choice([len(hint), 3])):
            model.add_hint(model.get_int_var_from_proto_index(ref), value)
    broken = symtool.add_breaking(model, draw.choice(["auto", "auto", "lex"]), dominance=False)
    after = own_part(model)
    labels = classes(model, before, broken.group.generators)
    assert len(set(after)) == len(after)
    assert {labels[solution] for solution in after} == set(labels.values())
    assert not broken.complete or len(after) == len(set(labels.values()))
    if before:
        assert len(model.proto.solution_hint.vars) >= 3
        assert status_of_hint(model) == "OPTIMAL"
    for solution, places in itertools.product([] if is_twin else before, permutations):
        assert labels[tuple(solution[place] for place in places)] == labels[solution]


@pytest.mark.parametrize("seed", SEEDS)
def test_each_value_of_an_assumption_keeps_its_optimum(seed):
    def optima():
        found = own_part(model)
        costs = ([cost(model, solution) for solution in found if solution[1] == value] for value in (0, 1))
        return [(min(own), max(own)) if own else None for own in costs]

    model, _ = drawn(seed, is_twin=False)
    before = optima()
    model.add_assumption(~model.get_bool_var_from_proto_index(1))
    symtool.add_breaking(model, dominance=False)
    assert optima() == before


@pytest.mark.parametrize("seed", SEEDS)
def test_the_flat_model_has_the_same_solutions(seed):
    model, _ = drawn(seed, is_twin=True)
    flat = symtool.detect(model, symmetry="declared").model
    rewritten = type(model)()
    plain = symtool.Model(flat.name, flat.variables, flat.constraints, flat.outputs)
    assert rewritten.proto.parse_text_format(
        symtool.break_symmetry(plain, to="cp-sat", symmetry="declared").text()
    )
    assert sorted(set(own_part(rewritten))) == own_part(model)
