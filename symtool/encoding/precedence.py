"""Value precedence, on a sequence of n terms and classes of m values."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from symtool.constraints import (
    Automaton,
    Literal,
    Member,
    Term,
    Terms,
    at_most,
    domain_of,
    larger,
    negate,
    unroll,
)
from symtool.encoding.builder import FlatBuilder
from symtool.encoding.tuning import TUNING
from symtool.model import Domain

Values: TypeAlias = "tuple[int, ...]"


def post_precedence(
    builder: FlatBuilder, terms: Terms, classes: Sequence[Values], encoding: str = "auto"
) -> None:
    terms = tuple(dict.fromkeys(terms))  # a repeated term is never a first occurrence
    classes = [values for values in classes if len(values) > 1 and terms]
    if encoding == "joint":
        for group in _affordable_groups(classes, len(terms), TUNING.joint_moves):
            _joint(builder, terms, group)
        return
    if encoding == "auto" and builder.target.name == "gecode":
        # Gecode's automaton prunes as much as the chain, in about half the time.
        for group in _affordable_groups(classes, len(terms), TUNING.auto_joint_moves):
            if sum(map(len, group)) > 2 and _moves(group, len(terms)) <= TUNING.joint_moves:
                _joint(builder, terms, group)
            else:
                for values in group:  # m − 1 constraints, where a chain could outgrow the model
                    _by_pairs(builder, terms, values)
        return
    if builder.clauses_only and encoding in ("first-occurrence", "maximum"):
        encoding = "chain"  # those two need integers
    for values in classes:
        _ENCODERS[encoding](builder, terms, values)


def _auto(builder: FlatBuilder, terms: Terms, values: Values) -> None:
    """As strong as the chain while that is affordable."""
    if len(values) == 2:
        _by_pairs(builder, terms, values)
    elif builder.clauses_only or len(terms) * min(len(values), len(terms)) <= TUNING.chain_size:
        _chain(builder, terms, values)
    else:
        _maximum(builder, terms, values)


def _chain(builder: FlatBuilder, terms: Terms, values: Values) -> None:
    """Walsh's ternary chain. Its state, the number of values seen so far, is held in unary.

    A later state is never worse, so bounds on the states are all that pruning needs. A term that
    must be value k or a later one needs k − 1 seen before it; a state that must be reached needs
    the one below it a place earlier. O(n·m) constraints.
    """
    onwards = [Domain.of(values[k:]) for k in range(min(len(values), len(terms) + 1) + 1)]
    seen: list[Literal] = []  # for each value that can have occurred; the last value is of no interest
    for place, term in enumerate(terms, 1):
        too_early = onwards[len(seen) + 1]
        builder.require(Member(term, too_early, inside=False))
        domain = domain_of(term)
        if domain is not None and (domain - too_early).size == 1:
            term = (domain - too_early).low
        for k, earlier in enumerate(seen, 1):
            if earlier != 1:
                builder.clause((earlier, negate(builder.member(term, onwards[k]))))
        if place == len(terms):
            return
        before = seen
        seen = [
            1 if earlier == 1 else builder.any_of((earlier, builder.equals(term, value)))
            for earlier, value in zip([*before, 0], values[:-1])
        ]
        if seen[-1] == 0:
            seen.pop()
        for earlier, now in zip(before, seen[1:]):
            builder.clause((earlier, negate(now)))
        if seen.count(1) == len(values) - 1:
            return


def _affordable_groups(classes: Sequence[Values], length: int, most: int) -> Iterator[list[Values]]:
    """Runs of classes whose joint automaton has at most `most` moves; a class that is too large is alone."""
    group: list[Values] = []
    for values in classes:
        if group and _moves([*group, values], length) > most:
            yield group
            group = []
        group.append(values)
    if group:
        yield group


def _moves(classes: Sequence[Values], length: int) -> int:
    return length * math.prod(map(len, classes)) * (sum(map(len, classes)) + 1)


def _joint(builder: FlatBuilder, terms: Terms, classes: Sequence[Values]) -> None:
    """One chain whose state counts the values seen in every class: an automaton."""
    has_regular = builder.has_native("regular")
    if len(classes) == 1 and not (has_regular and _moves(classes, len(terms)) <= TUNING.joint_moves):
        _chain(builder, terms, *classes)
        return
    values = [value for members in classes for value in members]
    counts = itertools.product(*(range(len(members)) for members in classes))
    states = {count: number for number, count in enumerate(counts, 1)}
    moves = []
    for count, number in states.items():
        for which, members in enumerate(classes):
            further = states.get((*count[:which], count[which] + 1, *count[which + 1 :]), number)
            moves += [number] * count[which] + [further] + [0] * (len(members) - count[which] - 1)
        moves.append(number)  # the last symbol stands for every value outside the classes
    automaton = Automaton(len(states), len(values) + 1, moves, 1, Domain.range(1, len(states)))
    if has_regular:
        symbols = {value: symbol for symbol, value in enumerate(values, 1)}
        word = tuple(builder.view(term, symbols, len(values) + 1) for term in terms)
        builder.native("regular", word, *automaton)
        return
    listed = Domain.of(values)
    letters = [
        [*(builder.equals(term, value) for value in values), negate(builder.member(term, listed))]
        for term in terms
    ]
    unroll(builder, letters, automaton)


def _by_pairs(builder: FlatBuilder, terms: Terms, values: Values, every: bool = False) -> None:
    """A constraint for each value and the next, or for `every` pair."""
    for pair in itertools.combinations(values, 2) if every else itertools.pairwise(values):
        if not builder.native("precede", pair, terms):
            _chain(builder, terms, pair)


def _if_then(builder: FlatBuilder, terms: Terms, values: Values) -> None:
    """Law and Lee's form: if a term takes a value, an earlier term takes the one before. O(n²·m) literals."""
    for earlier, later in itertools.pairwise(values):
        before = [builder.equals(term, earlier) for term in terms[:-1]]
        for place, term in enumerate(terms):
            builder.clause((negate(builder.equals(term, later)), *before[:place]))


def _first_occurrence(builder: FlatBuilder, terms: Terms, values: Values) -> None:
    """Puget's form: the places where the values first occur increase. Unused value k has place n + k."""
    firsts = []
    for k, value in enumerate(values, 1):
        takes = [builder.equals(term, value) for term in terms]
        first = builder.variable("int", Domain.range(1, len(terms)) | Domain.of([len(terms) + k]))
        cells = (*(builder.boolean(literal) for literal in takes), *[True] * k)
        builder.post("array_var_bool_element", first, cells, True, defines=first)
        for place, literal in enumerate(takes, 1):
            if literal != 0:
                builder.clause((negate(literal), builder.truth(at_most(first, place))))
        firsts.append(first)
    for earlier, later in itertools.pairwise(firsts):
        builder.require(at_most(earlier, later, 1))


def _maximum(builder: FlatBuilder, terms: Terms, values: Values) -> None:
    """No term's rank passes the running maximum by more than one. O(n) constraints, blind to holes.

    Ranks start at the first value, so that a term over consecutive values is its own rank.
    """
    ranks = {value: rank for rank, value in enumerate(values, values[0])}
    highest: Term = values[0] - 1
    for term in terms:
        rank = builder.integer(builder.view(term, ranks, values[0] - 1))
        following = larger(builder, highest, rank)
        builder.require(at_most(following, highest, -1))
        highest = following


_ENCODERS: dict[str, Callable[[FlatBuilder, Terms, Values], None]] = {
    "auto": _auto,
    "chain": _chain,
    "adjacent": _by_pairs,
    "all-pairs": partial(_by_pairs, every=True),
    "if-then": _if_then,
    "first-occurrence": _first_occurrence,
    "maximum": _maximum,
}
