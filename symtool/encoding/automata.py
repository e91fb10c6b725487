"""A finite automaton unrolled into literals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from symtool.encoding.builder import Builder
from symtool.encoding.terms import Literal, negate
from symtool.model import Domain


def unroll(
    builder: Builder, word: Sequence[Sequence[Literal]], moves: Sequence[int], start: int, accepting: Domain
) -> None:
    """Require the word to be accepted. `word[i][a]` says that letter i is symbol a + 1; one of them holds.

    `moves` is FlatZinc's table: a row for each state from 1, with 0 for failure. There is a literal
    for each state and each move at each place, and each needs support on both sides, so unit
    propagation leaves only symbols that lie on an accepting path.
    """
    states: dict[int, Literal] = {start: 1}
    for letter in word:
        arriving: dict[int, list[Literal]] = defaultdict(list)
        reading: list[list[Literal]] = [[] for _ in letter]
        for state, active in states.items():
            leaving = []
            for symbol, read in enumerate(letter):
                following = moves[(state - 1) * len(letter) + symbol]
                if following and read != 0:
                    move = builder.all_of((active, read))
                    leaving.append(move)
                    reading[symbol].append(move)
                    arriving[following].append(move)
            builder.clause((negate(active), *leaving))
        for read, supports in zip(letter, reading):
            builder.clause((negate(read), *supports))
        states = {state: builder.any_of(ways) for state, ways in arriving.items()}
        builder.clause(states.values())
    for state, active in states.items():
        if state not in accepting:
            builder.clause([negate(active)])
