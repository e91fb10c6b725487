"""Domains against Python's sets."""

import operator
import random
from itertools import pairwise

import pytest

from symtool.model import Domain


def random_sets(count):
    rng = random.Random(0)
    return [
        {value for value in range(-6, 7) if rng.random() < density} for density in (0, 1, *[0.3, 0.7] * count)
    ]


def test_a_domain_holds_its_values_in_order():
    for values in random_sets(30):
        domain = Domain.of(values)
        assert (list(domain), domain.size, bool(domain)) == (sorted(values), len(values), bool(values))
        assert {value for value in range(-8, 9) if value in domain} == values
        assert all(high + 1 < low for (_, high), (low, _) in pairwise(domain.intervals))
        assert not values or (domain.low, domain.high) == (min(values), max(values))
        for low in range(-7, 8):
            for high in range(low, 8):
                assert domain.covers(low, high) == (set(range(low, high + 1)) <= values)


@pytest.mark.parametrize("operation", [operator.and_, operator.or_, operator.sub])
def test_set_operations(operation):
    sets = random_sets(15)
    for s in sets:
        for t in sets:
            assert operation(Domain.of(s), Domain.of(t)) == Domain.of(operation(s, t))


def test_a_union_merges_overlapping_and_touching_intervals_and_skips_empty_ones():
    assert Domain.union([(5, 9), (1, 2), (20, 10), (3, 3), (6, 7)]).intervals == ((1, 3), (5, 9))
    assert Domain.range(1, 0) == Domain.of([])


def test_huge_domains_are_never_listed():
    holed = Domain.range(-(2**70), 2**70) - Domain.of([0])
    assert holed.size == 2**71 and 0 not in holed and 2**69 in holed


def test_text():
    assert [str(Domain.of(values)) for values in ([1, 2, 3], [-1, 1, 2], [])] == ["1..3", "{-1, 1..2}", "{}"]
