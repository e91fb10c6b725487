"""An encoding prunes all it can if the search for all solutions never fails, in any order."""

import random

import pytest

from symtool.model.orderings import Lex, Mapped, Multiset, Precedence, Takes
from tests.encoding.oracle import boolean, brute_force, integer
from tests.encoding.plans import run
from tests.orderings import satisfied

pytestmark = pytest.mark.needs("fzn-gecode")
VALUES = range(-1, 4)


def with_holes(rng):
    return tuple(integer(f"x{i}", rng.sample(VALUES, rng.randint(1, 4))) for i in range(6))


def permuted(rng, variables):
    return tuple(Mapped(x, tuple(zip(VALUES, rng.sample(VALUES, len(VALUES))))) for x in variables)


def lex(rng):
    xs = with_holes(rng)
    return xs, Lex((xs[:3], xs[3:]), rng.random() < 0.5)


def lex_through_tables(rng):
    xs = with_holes(rng)
    return xs, Lex((xs[:3], permuted(rng, xs[3:])), rng.random() < 0.5)


def lex_of_a_value_symmetry(rng):
    xs = with_holes(rng)
    return xs, Lex((xs, permuted(rng, xs)))


def lex_on_literals(rng):
    bits = tuple(boolean(f"b{i}") for i in range(8))
    return bits, Lex((bits[:4], tuple(Takes(bit, rng.randint(0, 1)) for bit in bits[4:])), rng.random() < 0.5)


def multiset(rng):
    xs = with_holes(rng)
    return xs, Multiset((xs[:3], xs[3:]), rng.random() < 0.5, rng.random() < 0.5)


def one_class(rng):
    xs = with_holes(rng)
    return xs, Precedence(xs, (tuple(rng.sample(VALUES, rng.randint(3, 5))),))


def two_classes(rng):
    xs, values = with_holes(rng), tuple(rng.sample(VALUES, 5))
    return xs, Precedence(xs, (values[:2], values[2:]))


@pytest.mark.parametrize(
    ("draw", "target", "precedence"),
    [
        *(
            (draw, target, "auto")
            for draw in (lex, lex_through_tables, lex_of_a_value_symmetry)
            for target in ("std", "gecode")
        ),
        (lex_on_literals, "std", "auto"),
        (lex_on_literals, "cnf", "auto"),
        (multiset, "std", "auto"),
        (one_class, "std", "chain"),
        (one_class, "gecode", "auto"),
        (two_classes, "std", "joint"),
        (two_classes, "gecode", "auto"),
    ],
)
def test_one_ordering_alone_never_fails(draw, target, precedence):
    rng, tried = random.Random(draw.__name__), 0
    while tried < 8:
        variables, ordering = draw(rng)
        variables = rng.sample(variables, len(variables))
        expected = brute_force(variables, lambda values, o=ordering: satisfied(o, values))
        if expected:
            tried += 1
            choice = rng.choice(("indomain_min", "indomain_max"))
            listing = run(variables, [ordering], target, choice, precedence=precedence)
            assert (listing.solutions, listing.failures) == (expected, 0)


@pytest.mark.parametrize(
    ("target", "encoding", "failures"),
    [("std", "chain", 0), ("std", "auto", 0), ("gecode", "auto", 0), ("gecode", "all-pairs", 1)],
)
def test_walshs_first_theorem(target, encoding, failures):
    """The chain removes 1 from the second variable; precedence on all pairs does not."""
    xs = tuple(integer(f"x{i}", values) for i, values in enumerate(([1], [1, 2], [1, 3], [3, 4])))
    listing = run(xs, [Precedence(xs, ((1, 2, 3, 4),))], target, precedence=encoding)
    assert listing.solutions == [(1, 2, 1, 3), (1, 2, 3, 3), (1, 2, 3, 4)]
    assert listing.failures == failures


@pytest.mark.parametrize("target", ["std", "gecode"])
def test_walshs_second_theorem(target):
    """Two classes need more places than there are, which only the joint chain sees at the root."""
    xs = (*(integer(f"x{i}", range(1, 7)) for i in range(3)), integer("x3", [3]), integer("x4", [6]))
    ordering = Precedence(xs, ((1, 2, 3), (4, 5, 6)))
    assert run(xs, [ordering], target, precedence="joint").nodes == 0
    assert run(xs, [ordering], target, precedence="chain").nodes > 0


def test_gecodes_lex_prunes_as_much_as_the_chain_on_shared_variables():
    rng = random.Random(0)
    for _ in range(8):
        for xs in (with_holes(rng), tuple(boolean(f"b{i}") for i in range(7))):
            ordering, order = Lex((xs, tuple(rng.sample(xs, len(xs))))), rng.sample(xs, len(xs))
            native, chain = run(order, [ordering], "gecode"), run(order, [ordering], "std")
            assert native.solutions == brute_force(order, lambda values, o=ordering: satisfied(o, values))
            assert native.failures <= chain.failures
