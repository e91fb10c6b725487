"""Groups of flips and large stars, against sympy and their definitions."""

import math
import random
from itertools import combinations, permutations

import numpy as np
import pytest
from sympy.combinatorics import Permutation as SympyPermutation
from sympy.combinatorics import PermutationGroup

from symtool.groups import Group, Permutation, Star, components, echelon, orbit_leaders


def signed(images, flipped=()):
    """Variable v has the points 2v and 2v + 1."""
    points = [2 * image + (sign ^ (v in flipped)) for v, image in enumerate(images) for sign in (0, 1)]
    return Permutation.from_dense(np.array(points))


def order_of(generators, degree):
    return PermutationGroup([SympyPermutation(g.dense(degree).tolist()) for g in generators]).order()


@pytest.mark.parametrize("seed", range(6))
def test_all_flips_are_found_from_a_few(seed):
    rng, size = random.Random(seed), 12
    flips = [signed(range(size), rng.sample(range(size), count)) for count in (2, 4)]
    turn = signed([*range(1, size), 0], rng.sample(range(size), seed % 2))
    order = order_of([*flips, turn], 2 * size)
    group = Group(2 * size, [*flips, turn], order if seed < 3 else None, ties=np.arange(2 * size) // 2)
    (factor,) = group.factors
    basis = factor.structure.flips
    assert 2 ** len(basis) * size == order == order_of(factor.structure.generators, 2 * size)
    assert all((flip.points // 2 == flip.images // 2).all() and flip in group for flip in basis)
    names = np.array(rng.sample(range(2 * size), 2 * size))
    firsts = [flip.points[0] for flip in echelon((flip.renamed(names) for flip in basis), 2 * size)]
    assert firsts == sorted(set(firsts)) and len(firsts) == len(basis)


def test_flips_that_are_a_small_part_of_the_group_keep_its_plainer_structure():
    size = 8
    flips = [signed(range(size), [v]) for v in (0, 1)]
    moves = [signed([1, 0, *range(2, size)]), signed([*range(1, size), 0])]
    group = Group(2 * size, flips + moves, 2**size * math.factorial(size), ties=np.arange(2 * size) // 2)
    assert not group.factors[0].structure.flips


def on_tuples(size, tuples, kind):
    numbers = {kind(members): number for number, members in enumerate(tuples)}
    generators = [
        Permutation.from_dense(np.array([numbers[kind(move[v] for v in thing)] for thing in numbers]))
        for move in ([1, 0, *range(2, size)], [*range(1, size), 0])
    ]
    return Group(len(numbers), generators, math.factorial(size)).factors[0]


def test_a_star_with_too_many_swaps_to_list():
    structure = on_tuples(70, combinations(range(70), 2), frozenset).structure
    assert [(type(action), len(action)) for action in structure.actions] == [
        (Star, 70)
    ] and not structure.others


@pytest.mark.parametrize(
    ("tuples", "kind"), [(combinations(range(8), 3), frozenset), (permutations(range(8), 2), tuple)]
)
def test_the_objects_that_are_alike_once_some_points_are_fixed(tuples, kind):
    factor, rng = on_tuples(8, tuples, kind), random.Random(0)
    (star,) = factor.structure.actions
    for count in (0, 1, 1, 2, 2, 3):
        points = np.array(rng.sample(range(factor.degree), count), np.intp)
        fixing = [pair for pair in combinations(range(8), 2) if (star.swap(*pair)(points) == points).all()]
        classes = star.alike(points)
        assert sorted(pair for objects in classes for pair in combinations(objects, 2)) == fixing
        for objects in classes:
            swaps = [star.swap(*pair) for pair in combinations(objects, 2)]
            assert (
                components(factor.degree, *star.links(objects)) == orbit_leaders(factor.degree, swaps)
            ).all()
