import sys

import pytest
from sympy.combinatorics import named_groups

from symtool.explain.findings import merged
from symtool.explain.numbers import counted, exact, rounded
from symtool.explain.small_groups import group_name
from symtool.groups import Group, Permutation


def test_long_numbers_are_exact_within_the_interpreters_limit():
    limit = getattr(sys, "get_int_max_str_digits", int)
    before = limit()
    assert exact(10**9000 + 7) == "1" + "0" * 8999 + "7"
    assert limit() == before


def test_numbers_are_rounded_only_when_too_long_to_read():
    assert rounded(15511210043330985984000000) == "15,511,210,043,330,985,984,000,000"
    assert rounded(1234 * 10**5000) == "about 1.23 × 10^5003"
    assert (counted(1, "row"), counted(2000, "class", "classes")) == ("1 row", "2,000 classes")


@pytest.mark.parametrize(
    ("group", "words"),
    [
        (named_groups.CyclicGroup(6), "cyclic, like 6"),
        (named_groups.AbelianGroup(2, 2), "rectangle"),
        (named_groups.SymmetricGroup(3), "a triangle"),
        (named_groups.DihedralGroup(4), "a square"),
        (named_groups.DihedralGroup(9), "a ring of 9"),
        (named_groups.AbelianGroup(2, 4), None),
        (named_groups.AbelianGroup(2, 2, 2), None),
        (named_groups.AlternatingGroup(4), None),
        (named_groups.SymmetricGroup(12), None),
    ],
)
def test_small_groups_are_named(group, words):
    generators = [Permutation.from_mapping(dict(enumerate(g.array_form))) for g in group.generators]
    name = group_name(Group(group.degree, generators, int(group.order())))
    assert name is None if words is None else words in name


def test_sentences_that_differ_in_their_column_become_one():
    sentences = [f"values a and b of x are interchangeable in column {n}" for n in (2, 1, 3)]
    assert merged(sentences) == ["values a and b of x are interchangeable in each of columns 1 to 3"]
    assert merged(sentences[:1]) == sentences[:1]
