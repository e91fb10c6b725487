"""Lexicographic order.

Without a native constraint, one literal a position says that no earlier position has decided the
order. While it holds, left ≤ right; it holds on while left ≥ right. The positions share only that
literal, so on distinct variables the chain prunes all that a global constraint would. Constraints
that start alike share the start of their chains.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from typing import TypeAlias

from symtool.constraints import Literal, Sum, Term, View, as_literal, at_most, bounds, domain_of, negate
from symtool.encoding.builder import FlatBuilder
from symtool.encoding.operands import sign, term_of
from symtool.model import Lex, Mapped, Variable, Vector

Pair: TypeAlias = "tuple[Term, Term]"


def encode_lex(builder: FlatBuilder, lex: Lex, chain: str) -> None:
    if chain == "native" and builder.has_native("increasing") and len(lex.vectors[0]) == 1:
        terms = tuple(term_of(builder, operand) for (operand,) in lex.vectors)
        if _fit(builder, terms) and builder.native("increasing", terms, lex.strict):
            return
    for left, right in combinations(lex.vectors, 2) if chain == "all-pairs" else pairwise(lex.vectors):
        post_lex(builder, _pairs(builder, left, right), lex.strict)


def post_lex(builder: FlatBuilder, pairs: Iterable[Pair], strict: bool) -> None:
    """Require the left terms to come lexicographically no later than the right ones."""
    open_pairs, strict = _undecided(pairs, strict)
    if len(open_pairs) > 1 and builder.has_native("lex"):
        lefts, rights = zip(*open_pairs)
        if _fit(builder, lefts + rights) and builder.native("lex", lefts, rights, strict):
            return
    if not open_pairs and strict:
        builder.clause([])
    tied: Literal = 1
    for place, (left, right) in enumerate(open_pairs, 1):
        last = place == len(open_pairs)
        x, y = as_literal(left), as_literal(right)
        if x is None or y is None:
            if tied == 1:
                builder.require(at_most(left, right, strict and last))
            elif strict and last:
                builder.clause((negate(tied), negate(_no_greater(builder, right, left))))
            else:
                builder.clause((negate(tied), _no_greater(builder, left, right)))
            if not last:
                tied = builder.both(tied, (_no_greater(builder, right, left),))
        elif strict and last:
            builder.clause((negate(tied), negate(x)))
            builder.clause((negate(tied), y))
        else:
            builder.clause((negate(tied), negate(x), y))
            if not last:
                tied = builder.both(tied, (x, negate(y)))
        if tied == 0:
            return


def _no_greater(builder: FlatBuilder, left: Term, right: Term) -> Literal:
    if isinstance(left, (Variable, View)) and isinstance(right, (Variable, View)):
        return builder.literal("int_le_reif", builder.integer(left), builder.integer(right))
    return builder.truth(at_most(left, right))


def _fit(builder: FlatBuilder, terms: Iterable[Term]) -> bool:
    """A sum that may overflow cannot be a variable, though a linear inequality can still compare it."""
    return all(builder.fits(domain_of(term)) for term in terms if isinstance(term, Sum))


def _pairs(builder: FlatBuilder, lefts: Vector, rights: Vector) -> Iterator[Pair]:
    """A propagator takes x and f(x) for independent, so such a pair becomes the sign of their difference."""
    for left, right in zip(lefts, rights, strict=True):
        if left is right:
            continue
        signs = sign(left, right)
        if signs is None:
            yield term_of(builder, left), term_of(builder, right)
            continue
        found = {image for _, image in signs.table}
        if len(found) == 3:
            yield term_of(builder, signs), 0
        elif 1 in found:
            yield _has_sign(builder, signs, 1), 0
            if -1 in found:
                yield 0, 1  # they are never equal, so nothing later counts
        else:
            yield 0, _has_sign(builder, signs, -1)


def _has_sign(builder: FlatBuilder, signs: Mapped, wanted: int) -> Term:
    table = tuple((value, int(image == wanted)) for value, image in signs.table)
    return term_of(builder, Mapped(signs.variable, table))


def _undecided(pairs: Iterable[Pair], strict: bool) -> tuple[list[Pair], bool]:
    """Drops the pairs that are equal whenever they count, and all from the first that cannot be equal."""
    kept: dict[Pair, None] = {}
    for pair in pairs:
        left, right = pair
        if left == right or pair in kept or (right, left) in kept:
            continue
        (least, most), (low, high) = bounds(left), bounds(right)
        if most < low or least > high:
            return list(kept), least > high
        kept[pair] = None
    return list(kept), strict
