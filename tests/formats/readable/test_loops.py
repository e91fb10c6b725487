"""Loops are unrolled by a few lines of plain Python, and must give back what was rolled."""

import random
from itertools import combinations, product

import pytest

from symtool.formats.readable import Node, Number, Op, Scale, nest
from symtool.formats.readable.loops import rolled


def items(indices):
    return [Node(Op.ITEM, tuple(Number(i, Scale(0, k)) for k, i in enumerate(at)), 0) for at in indices]


def unrolled(tree, counters):
    def value(number):
        return number.constant + sum(weight * counters[counter] for counter, weight in number.terms)

    if tree.op is Op.ITEM:
        return [tuple(map(value, tree.parts))]
    sequence, body = tree.parts
    ends = list(map(value, sequence.parts))
    turns = range(ends[0], ends[1] + 1) if ends else sequence.tag[1]
    return [index for turn in turns for index in unrolled(body, {**counters, tree.tag: turn})]


SHAPES = {
    "a box": (list(product(range(1, 4), range(2, 7))), 2),
    "a box, turned": ([(j, 6 - i) for i, j in product(range(1, 6), repeat=2)], 2),
    "the upper triangle": (list(combinations(range(7), 2)), 2),
    "the lower triangle": ([(i, j) for i in range(7) for j in range(i)], 2),
    "a diagonal": ([(i, 8 - i) for i in range(9)], 1),
    "every other": ([(2 * i + 1,) for i in range(9)], 1),
    "rows and columns in another order": (list(product([3, 1, 2, 7], [5, 2, 4, 1, 9])), 2),
    "a cube": (list(product(range(3), range(4), range(3))), 3),
}


@pytest.mark.parametrize(("indices", "depth"), SHAPES.values(), ids=SHAPES)
def test_a_regular_list_is_one_nest(indices, depth):
    [tree] = rolled(items(indices), in_order=True)
    assert len(nest(tree)[0]) == depth
    assert unrolled(tree, {}) == indices


@pytest.mark.parametrize("in_order", [True, False])
def test_damaged_lists_unroll_to_themselves(in_order):
    rng = random.Random(0)
    planes = [indices for indices, _ in SHAPES.values() if len(indices[0]) == 2]
    for _ in range(300):
        indices = [index for plane in rng.sample(planes, 2) for index in plane[:: rng.choice([1, -1, 2])]]
        for _ in range(rng.randrange(4)):
            place = rng.randrange(len(indices))
            indices[place : place + rng.randrange(3)] = rng.sample(indices, rng.randrange(3))
        found = [index for tree in rolled(items(indices), in_order) for index in unrolled(tree, {})]
        assert found == indices if in_order else sorted(found) == sorted(indices)
