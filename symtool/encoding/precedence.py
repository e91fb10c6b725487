"""Value precedence, on a sequence of n terms and classes of m values."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from symtool.encoding.automata import unroll
from symtool.encoding.builder import Builder
from symtool.encoding.channels import boolean, equals, integer, member, native, view
from symtool.encoding.conditions import Member, at_most, require, truth
from symtool.encoding.operands import term_of
from symtool.encoding.sorting import larger
from symtool.encoding.terms import Literal, Term, domain_of, negate
from symtool.model import Domain
from symtool.model.orderings import Precedence

Terms: TypeAlias = "tuple[Term, ...]"
Values: TypeAlias = "tuple[int, ...]"

_CHAIN_CELLS = 20_000  # n·m up to which `auto` affords the chain's five constraints a cell
_JOINT_MOVES = 200_000  # n · states · symbols of one automaton
_AUTO_JOINT_MOVES = 20_000  # the same, where `auto` joins classes: their states multiply


def encode_precedence(builder: Builder, precedence: Precedence, encoding: str) -> None:
    terms = tuple(term_of(builder, operand) for operand in precedence.sequence)
    post_precedence(builder, terms, precedence.classes, encoding)


def post_precedence(
    builder: Builder, terms: Terms, classes: Sequence[Values], encoding: str = "auto"
) -> None:
    terms = tuple(dict.fromkeys(terms))  # a repeated term is never a first occurrence
    classes = [values for values in classes if len(values) > 1 and terms]
    if encoding == "joint":
        for group in _affordable_groups(classes, len(terms), _JOINT_MOVES):
            _joint(builder, terms, group)
        return
    if encoding == "auto" and builder.target.name == "gecode":
        # Gecode's automaton prunes as much as the chain, in about half the time.
        for group in _affordable_groups(classes, len(terms), _AUTO_JOINT_MOVES):
            if sum(map(len, group)) > 2 and _moves(group, len(terms)) <= _JOINT_MOVES:
                _joint(builder, terms, group)
            else:
                _adjacent(builder, terms, *group)  # m − 1 constraints, where a chain could outgrow the model
        return
    if builder.clauses_only and encoding in ("first-occurrence", "maximum"):
        encoding = "chain"  # those two need integers
    for values in classes:
        _ENCODERS[encoding](builder, terms, values)


def _auto(builder: Builder, terms: Terms, values: Values) -> None:
    """As strong as the chain while that is affordable."""
    if len(values) == 2:
        _adjacent(builder, terms, values)
    elif builder.clauses_only or len(terms) * min(len(values), len(terms)) <= _CHAIN_CELLS:
        _chain(builder, terms, values)
    else:
        _maximum(builder, terms, values)


def _chain(builder: Builder, terms: Terms, values: Values) -> None:
    """Walsh's ternary chain. Its state, the number of values seen so far, is held in unary.

    A later state is never worse, so bounds on the states are all that pruning needs. A term that
    must be value k or a later one needs k − 1 seen before it; a state that must be reached needs
    the one below it a place earlier. O(n·m) constraints.
    """
    onwards = [Domain.of(values[k:]) for k in range(min(len(values), len(terms) + 1) + 1)]
    seen: list[Literal] = []  # for each value that can have occurred; the last value is of no interest
    for place, term in enumerate(terms, 1):
        too_early = onwards[len(seen) + 1]
        require(builder, Member(term, too_early, inside=False))
        domain = domain_of(term)
        if domain is not None and (domain - too_early).size == 1:
            term = (domain - too_early).low
        for k, earlier in enumerate(seen, 1):
            if earlier != 1:
                builder.clause((earlier, negate(member(builder, term, onwards[k]))))
        if place == len(terms):
            return
        before = seen
        seen = [
            1 if earlier == 1 else builder.any_of((earlier, equals(builder, term, value)))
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


def _joint(builder: Builder, terms: Terms, classes: Sequence[Values]) -> None:
    """One chain whose state counts the values seen in every class: an automaton."""
    has_regular = "regular" in builder.target.natives
    if len(classes) == 1 and not (has_regular and _moves(classes, len(terms)) <= _JOINT_MOVES):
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
    everywhere = Domain.range(1, len(states))
    if has_regular:
        symbols = {value: symbol for symbol, value in enumerate(values, 1)}
        word = tuple(view(builder, term, symbols, len(values) + 1) for term in terms)
        native(builder, "regular", word, len(states), len(values) + 1, moves, 1, everywhere)
        return
    listed = Domain.of(values)
    letters = [
        [*(equals(builder, term, value) for value in values), negate(member(builder, term, listed))]
        for term in terms
    ]
    unroll(builder, letters, moves, 1, everywhere)


def _adjacent(builder: Builder, terms: Terms, values: Values) -> None:
    _pairwise(builder, terms, itertools.pairwise(values))


def _all_pairs(builder: Builder, terms: Terms, values: Values) -> None:
    _pairwise(builder, terms, itertools.combinations(values, 2))


def _pairwise(builder: Builder, terms: Terms, pairs: Iterable[Values]) -> None:
    for pair in pairs:
        if not native(builder, "precede", pair, terms):
            _chain(builder, terms, pair)


def _if_then(builder: Builder, terms: Terms, values: Values) -> None:
    """Law and Lee's form: if a term takes a value, an earlier term takes the one before. O(n²·m) literals."""
    for earlier, later in itertools.pairwise(values):
        before = [equals(builder, term, earlier) for term in terms[:-1]]
        for place, term in enumerate(terms):
            builder.clause((negate(equals(builder, term, later)), *before[:place]))


def _first_occurrence(builder: Builder, terms: Terms, values: Values) -> None:
    """Puget's form: the places where the values first occur increase. Unused value k has place n + k."""
    firsts = []
    for k, value in enumerate(values, 1):
        takes = [equals(builder, term, value) for term in terms]
        first = builder.variable("int", Domain.range(1, len(terms)) | Domain.of([len(terms) + k]))
        cells = (*(boolean(builder, literal) for literal in takes), *[True] * k)
        builder.post("array_var_bool_element", first, cells, True, defines=first)
        for place, literal in enumerate(takes, 1):
            if literal != 0:
                builder.clause((negate(literal), truth(builder, at_most(first, place))))
        firsts.append(first)
    for earlier, later in itertools.pairwise(firsts):
        require(builder, at_most(earlier, later, 1))


def _maximum(builder: Builder, terms: Terms, values: Values) -> None:
    """No term's rank passes the running maximum by more than one. O(n) constraints, blind to holes.

    Ranks start at the first value, so that a term over consecutive values is its own rank.
    """
    ranks = {value: rank for rank, value in enumerate(values, values[0])}
    highest: Term = values[0] - 1
    for term in terms:
        rank = integer(builder, view(builder, term, ranks, values[0] - 1))
        following = larger(builder, highest, rank)
        require(builder, at_most(following, highest, -1))
        highest = following


_ENCODERS: dict[str, Callable[[Builder, Terms, Values], None]] = {
    "auto": _auto,
    "chain": _chain,
    "adjacent": _adjacent,
    "all-pairs": _all_pairs,
    "if-then": _if_then,
    "first-occurrence": _first_occurrence,
    "maximum": _maximum,
}
PRECEDENCE_ENCODINGS = (*_ENCODERS, "joint")
