"""Multiset order: each vector gets a key, and the keys are in lexicographic order."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise

from symtool.constraints import Term, as_literal, ascending, at_most, joint_domain, total
from symtool.encoding.builder import FlatBuilder
from symtool.encoding.lex import post_lex
from symtool.encoding.operands import term_of
from symtool.encoding.tuning import TUNING
from symtool.model import Domain, Multiset


def encode_multiset(builder: FlatBuilder, multiset: Multiset, encoding: str, chain: str) -> None:
    vectors = [[term_of(builder, operand) for operand in vector] for vector in multiset.vectors]
    keys = _keys(builder, vectors, multiset.largest_first, encoding)
    for left, right in combinations(keys, 2) if chain == "all-pairs" else pairwise(keys):
        post_lex(builder, zip(left, right, strict=True), multiset.strict)


def _keys(
    builder: FlatBuilder, vectors: list[list[Term]], largest_first: bool, encoding: str
) -> list[list[Term]]:
    terms = [term for vector in vectors for term in vector]
    values, length = joint_domain(terms), len(vectors[0])
    if values is not None:
        if builder.clauses_only:
            # On literals a sorter is smaller than a counter, and both neighbours share it.
            counted = encoding == "counting" or any(as_literal(term) is None for term in terms)
        elif encoding in ("auto", "arithmetic") and _weights_fit(builder, values, length):
            return [[_weight(builder, vector, values, largest_first)] for vector in vectors]
        else:
            most = TUNING.counted_values if encoding == "counting" else length
            counted = encoding != "sorting" and values.size <= most
        if counted:
            return [_counts(builder, vector, values, largest_first) for vector in vectors]
    return [ascending(builder, vector)[:: -1 if largest_first else 1] for vector in vectors]


def _weights_fit(builder: FlatBuilder, values: Domain, length: int) -> bool:
    """Whether the difference of two vectors' weights stays within the target's integers."""
    return 0 < values.size < 64 and 2 * length * max(length, 2) ** (values.size - 1) <= builder.target.largest


def _weight(builder: FlatBuilder, vector: Sequence[Term], values: Domain, largest_first: bool) -> Term:
    """Kiziltan's sum of powers: in a vector of length n, a value outweighs n of the next less telling one."""
    base = max(len(vector), 2)
    if values.size == 2 and values.high - values.low == 1:
        return total(vector)
    if largest_first:
        weights = {value: base**rank for rank, value in enumerate(values)}
    else:
        weights = {value: -(base ** (values.size - rank)) for rank, value in enumerate(values, 1)}
    weighed = []
    for term in vector:
        key = ("weight", term, base, values, largest_first)
        if key not in builder.known:
            builder.known[key] = builder.view(term, weights)
        weighed.append(builder.known[key])
    return total(weighed)


def _counts(builder: FlatBuilder, vector: Sequence[Term], values: Domain, largest_first: bool) -> list[Term]:
    """How many terms reach each value. Unlike plain occurrences, these follow the terms' bounds."""
    thresholds = list(values)[1:]
    return [
        total(builder.truth(at_most(threshold, term)) for term in vector)
        for threshold in (reversed(thresholds) if largest_first else thresholds)
    ]
