"""Words that a finite automaton accepts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from symtool.constraints import functions
from symtool.constraints.conditions import Member, in_range
from symtool.constraints.kind import Args, Conditions, Ints, Kind, Names, Native
from symtool.constraints.protocols import Builder, FormAlgebra, OrderBuilder, Writer
from symtool.constraints.terms import Literal, Term, Terms, linear, negate
from symtool.constraints.tuning import TUNING
from symtool.model import Domain

_STATE = """\
function var int: symtool_state(array[int] of var int: xs, array[int, int] of int: moves, int: q0, int: k) =
  if k = 0 then q0 else moves[symtool_state(xs, moves, q0, k - 1), xs[k]] endif;"""


class Automaton(NamedTuple):
    """Deterministic. States and symbols count from 1, and a move to 0 rejects."""

    states: int
    symbols: int
    moves: Ints  # a row for each state
    start: int
    accepting: Domain


def _automaton(states: int, symbols: int, moves: Ints, start: int, final: Domain) -> Automaton:
    return Automaton(states, symbols, moves, start, final & Domain.range(1, states))


class Regular(Kind, name="regular"):
    """The arguments are the word and the fields of an `Automaton`."""

    predicates = (Names("fzn_regular gecode_regular chuffed_regular ortools_regular", "InnNnd"),)
    # Chuffed's crashes on some small inputs.
    natives = {"gecode": "gecode_regular", "cp-sat": "ortools_regular", "cp-model": "automaton"}

    def fits(self, xs: Args, states: int, symbols: int, moves: Ints, start: int, final: Domain) -> bool:
        return (
            len(moves) == states * symbols and 1 <= start <= states and all(0 <= q <= states for q in moves)
        )

    def holds(self, xs: Ints, states: int, symbols: int, moves: Ints, state: int, final: Domain) -> bool:
        for x in xs:
            if not (1 <= x <= symbols and 1 <= state <= states):
                return False
            state = moves[(state - 1) * symbols + x - 1]
        return state > 0 and state in final

    def native(self, predicate: str, xs: Terms, *fields: Any) -> Native:
        automaton = _automaton(*fields)
        usual = automaton.accepting and (
            any(automaton.moves) if predicate == "automaton" else automaton.symbols
        )
        return (predicate, xs, *automaton) if usual else None

    def post(self, builder: OrderBuilder, xs: Terms, *fields: Any) -> bool:
        if super().post(builder, xs, *fields):
            return True
        automaton = _automaton(*fields)
        if len(xs) * len(automaton.moves) > TUNING.unrolled_moves:
            return False
        for condition in in_range(xs, 1, automaton.symbols):
            builder.require(condition)
        alphabet = range(1, automaton.symbols + 1)
        unroll(builder, [[builder.equals(x, symbol) for symbol in alphabet] for x in xs], automaton)
        return True

    def decompose(self, builder: Builder, xs: Terms, *fields: Any) -> Conditions:
        _, symbols, moves, start, accepting = _automaton(*fields)
        state: Term = start
        with_failure = [*[0] * symbols, *moves]  # state 0 is never left
        for x in xs:
            yield Member(x, Domain.range(1, symbols))
            if symbols:
                state = functions.element(builder, linear([(symbols, state), (1, x)]), with_failure)
        yield Member(state, accepting)

    def symmetric(self, algebra: FormAlgebra, xs: Args, *fields: Any) -> Any:
        if algebra.enumerable(xs) is None:
            return None
        found = _minimal_automata(_automaton(*fields))
        return algebra.all_of([_accepts(algebra, a, xs[::-1] if backwards else xs) for a, backwards in found])

    def minizinc(self, writer: Writer, xs: Args, *fields: Any) -> str:
        states, symbols, moves, start, accepting = _automaton(*fields)
        if not xs or not moves:
            return writer.value(not xs and start in accepting)
        return writer.call("regular", xs, states, symbols, writer.matrix(moves, symbols), start, accepting)

    def minizinc_reified(self, writer: Writer, xs: Args, *fields: Any) -> str:
        _, symbols, moves, start, accepting = _automaton(*fields)
        if not xs or not moves:
            return self.minizinc(writer, xs, *fields)
        writer.define(_STATE)
        word, table = f"array1d({writer.integers(xs)})", writer.matrix(moves, symbols)
        return f"symtool_state({word}, {table}, {start}, {len(xs)}) in {writer.value(accepting)}"


def unroll(builder: Builder, word: Sequence[Sequence[Literal]], automaton: Automaton) -> None:
    """Require the word to be accepted. `word[i][a]` says that letter i is symbol a + 1; one of them holds.

    There is a literal for each state and each move at each position, and each needs support on both
    sides, so unit propagation leaves only symbols that lie on an accepting path.
    """
    states: dict[int, Literal] = {automaton.start: 1}
    for letter in word:
        arriving: dict[int, list[Literal]] = defaultdict(list)
        reading: list[list[Literal]] = [[] for _ in letter]
        for state, active in states.items():
            leaving = []
            for symbol, read in enumerate(letter):
                following = automaton.moves[(state - 1) * len(letter) + symbol]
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
        if state not in automaton.accepting:
            builder.clause([negate(active)])


def _accepts(algebra: FormAlgebra, automaton: Automaton, xs: Args) -> Any:
    """The automaton is part of the structure, so its symbols may be permuted along with its states."""
    (size, symbols, moves, start, accepting), node = automaton, algebra.node
    algebra.spend(len(moves) + 2 * len(xs) * symbols)
    states = [node(("state", q == start, q in accepting), (), fresh=True) for q in range(1, size + 1)]
    leaving, entering = ([node(end, (state,)) for state in states] for end in ("from", "to"))
    letters = [node("symbol", (), fresh=True) for _ in range(symbols)]
    arcs = [
        node("move", (leaving[place // symbols], letters[place % symbols], entering[target - 1]))
        for place, target in enumerate(moves)
        if target
    ]
    word = [
        node(("reads", place), (letter, algebra.equal(x, symbol)))
        for place, x in enumerate(xs)
        for symbol, letter in enumerate(letters, 1)
    ]
    return node(("regular", len(xs)), (*states, *arcs, *word))


@lru_cache(maxsize=64)
def _minimal_automata(automaton: Automaton) -> tuple[tuple[Automaton, bool], ...]:
    """Automata for the same words, each with whether it reads them backwards.

    The smaller of the minimal automata of the language and of its reverse, or both if they are of a size;
    the given one if that is too costly. A minimal automaton is unique, so two ways to write one rule, or
    a rule and its mirror image, look alike.
    """
    rough = _reversed(automaton)  # not yet minimal, if the given one has unreachable states
    forward = rough and _reversed(rough)
    backward = forward and _reversed(forward)
    if backward is None or forward is None:
        return ((automaton, False),)
    fewest = min(forward.states, backward.states)
    return tuple(reading for reading in ((forward, False), (backward, True)) if reading[0].states == fewest)


def _reversed(automaton: Automaton) -> Automaton | None:
    """The reverse, made deterministic. By Brzozowski's theorem it is minimal if all states were reachable."""
    symbols, finals = automaton.symbols, frozenset(automaton.accepting)
    sources = defaultdict(list)
    for place, target in enumerate(automaton.moves):
        sources[target, place % symbols].append(place // symbols + 1)
    subsets, moves, work = [finals], [], 0
    numbers = {finals: 1, frozenset(): 0}
    for subset in subsets:
        for symbol in range(symbols):
            before = frozenset(source for state in subset for source in sources.get((state, symbol), ()))
            if before not in numbers:
                subsets.append(before)
                numbers[before] = len(subsets)
            moves.append(numbers[before])
            work += 1 + len(subset) + len(before)
        if work > TUNING.reversal_arcs:
            return None
    accepting = Domain.of(number for number, subset in enumerate(subsets, 1) if automaton.start in subset)
    return Automaton(len(subsets), symbols, tuple(moves), 1, accepting)
