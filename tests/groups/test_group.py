import math
import random
from itertools import combinations, product

import numpy as np
import pytest
from sympy.combinatorics import Permutation as SympyPermutation
from sympy.combinatorics import PermutationGroup

from symtool.groups import Group, Lines, Permutation, Star


def random_generators(rng, degree):
    generators = []
    for _ in range(rng.randint(1, 4)):
        moved = rng.sample(range(degree), rng.randint(2, min(degree, 6)))
        generators.append(Permutation.from_mapping(dict(zip(moved, rng.sample(moved, len(moved))))))
    return generators


def in_sympy(degree, generators):
    return PermutationGroup([SympyPermutation(g.dense(degree).tolist()) for g in generators] or [])


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_sympy(seed):
    rng = random.Random(seed)
    degree = rng.randint(3, 12)
    generators = random_generators(rng, degree)
    oracle = in_sympy(degree, generators)
    group = Group(degree, generators, int(oracle.order()) if seed % 2 else None)
    assert group.order == oracle.order() == math.prod(group.basic_orbit_sizes.values())
    assert {frozenset(o.tolist()) for o in group.orbits} == {
        frozenset(o) for o in oracle.orbits() if len(o) > 1
    }
    assert in_sympy(degree, group.short_generators).order() == oracle.order()
    for point, size in group.basic_orbit_sizes.items():
        assert len(oracle.pointwise_stabilizer(list(range(point))).orbit(point)) == size
    for element in [*random_generators(rng, degree), generators[0] * generators[-1], *group.short_generators]:
        assert (element in group) == oracle.contains(SympyPermutation(element.dense(degree).tolist()))


def test_elements_are_those_of_sympy():
    generators = [Permutation.from_dense(np.array(g)) for g in ([1, 2, 3, 4, 0], [0, 2, 4, 1, 3])]
    (factor,) = Group(5, generators).factors
    expected = sorted(element.array_form for element in in_sympy(5, generators).elements)
    assert sorted(factor.chain.elements().tolist()) == expected


def test_trivial_group():
    group = Group(3, [])
    assert (group.order, group.base, group.orbits) == (1, [], [])
    assert Permutation.from_mapping({0: 1, 1: 0}) not in group


def disguised(rng, things, moves, order):
    """The group of `moves` on `things`, with its points shuffled and its generators mixed."""
    number = {thing: i for i, thing in enumerate(rng.sample(things, len(things)))}
    generators = [Permutation.from_mapping({number[t]: number[move(t)] for t in things}) for move in moves]
    for _ in range(30):
        i, j = rng.sample(range(len(generators)), 2)
        generators[i] = generators[i] * generators[j]
    return Group(len(things), generators, order)


def shift(n):
    return lambda i: (i + 1) % n


def swap(i):
    return {0: 1, 1: 0}.get(i, i)


def shapes(group):
    (factor,) = group.factors
    return sorted((type(a).__name__, len(a)) for a in factor.structure.actions), len(factor.structure.others)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("rows", "columns"), [(3, 4), (2, 5), (5, 7)])
def test_recognises_a_shuffled_matrix(seed, rows, columns):
    moves = [lambda c, f=f: (f(c[0]), c[1]) for f in (swap, shift(rows))]
    moves += [lambda c, f=f: (c[0], f(c[1])) for f in (swap, shift(columns))]
    cells = list(product(range(rows), range(columns)))
    group = disguised(random.Random(seed), cells, moves, math.factorial(rows) * math.factorial(columns))
    assert shapes(group) == ([(Lines.__name__, rows), (Lines.__name__, columns)], 0)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("n", [5, 7, 9])
def test_recognises_the_action_on_pairs(seed, n):
    edges = [frozenset(pair) for pair in combinations(range(n), 2)]
    moves = [lambda edge, f=f: frozenset(map(f, edge)) for f in (swap, shift(n))]
    assert shapes(disguised(random.Random(seed), edges, moves, math.factorial(n))) == (
        [(Star.__name__, n)],
        0,
    )


def test_order_of_a_large_symmetric_group_is_exact():
    generators = [Permutation.from_mapping({0: 1, 1: 0}), Permutation.from_dense(np.roll(np.arange(25), 1))]
    assert Group(25, generators).order == math.factorial(25)


def test_a_large_direct_product_is_split():
    generators = [Permutation.from_mapping({i: i + 1, i + 1: i}) for i in range(0, 1000, 2)]
    group = Group(1000, generators, 2**500)
    assert [factor.order for factor in group.factors] == [2] * 500
