"""The least automata of a language and of its mirror image, by Brzozowski's method.

Making the reverse of a deterministic automaton deterministic gives the least automaton of the reversed
language, which is unique. So two ways to write one rule, or a rule and its mirror image, look alike.
"""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

_MOST_WORK = 100_000  # arcs followed in one reversal


class Automaton(NamedTuple):
    """Deterministic. States and symbols count from 1, and a move to 0 rejects."""

    symbols: int
    moves: tuple[int, ...]  # a row for each state
    start: int
    accepting: frozenset[int]
    states: int


@lru_cache(maxsize=64)
def readings(automaton: Automaton) -> tuple[tuple[Automaton, bool], ...]:
    """Automata for the same words, each with whether it reads them backwards.

    The smaller of the two least ones, or both if they are of a size; the given one if that is too costly.
    """
    rough = _reversed(automaton)  # not yet the least, if the given one has states that are never reached
    forward = rough and _reversed(rough)
    backward = forward and _reversed(forward)
    if backward is None or forward is None:
        return ((automaton, False),)
    fewest = min(forward.states, backward.states)
    return tuple(reading for reading in ((forward, False), (backward, True)) if reading[0].states == fewest)


def _reversed(automaton: Automaton) -> Automaton | None:
    symbols = automaton.symbols
    sources = defaultdict(list)
    for place, target in enumerate(automaton.moves):
        sources[target, place % symbols].append(place // symbols + 1)
    subsets, moves, work = [automaton.accepting], [], 0
    numbers = {automaton.accepting: 1, frozenset(): 0}
    for subset in subsets:
        for symbol in range(symbols):
            before = frozenset(source for state in subset for source in sources.get((state, symbol), ()))
            if before not in numbers:
                subsets.append(before)
                numbers[before] = len(subsets)
            moves.append(numbers[before])
            work += 1 + len(subset) + len(before)
        if work > _MOST_WORK:
            return None
    accepting = frozenset(number for number, subset in enumerate(subsets, 1) if automaton.start in subset)
    return Automaton(symbols, tuple(moves), 1, accepting, len(subsets))
