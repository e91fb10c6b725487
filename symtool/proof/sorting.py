"""Interchangeable rows, columns or vertices in lexicographic order, by a radix sort in the proof.

A round takes one literal of each of some neighbouring objects, and sorts those that are tied so far by it.
The literals are then frozen. A swap that would exchange a frozen literal for another is given up, so where
rows and columns cross, or in a graph, each swap is compared on only a part of its lines.

Sound: for i < j, a clause says that if the objects from i to j are tied, j's literal implies i's. Its
witness swaps i and j, but leaves the frozen variables alone: the ties make that the same thing. So it does
not touch the clauses and ties of earlier rounds. Within a round the order is that of a selection sort: the
clause of (h, i) becomes that of (h, j), and the others that it touches become true.
Size: a variable and five clauses for each neighbouring pair and round. The other pairs are only lemmas.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from symtool.breaking import Complete
from symtool.groups import Action, Lines, Permutation
from symtool.model import Rule
from symtool.proof.prover import Prover

_LINE_OVERHEAD = 6  # literals: a clause, its deletion, and the pivots


@dataclass(eq=False)
class _Swap:
    """Of two neighbouring objects. It sends frozen variables to frozen ones."""

    action: Action
    element: Permutation
    witness: dict[int, int]
    previous: _Swap | None = None
    following: _Swap | None = None
    is_live: bool = True
    pairs: list[tuple[int, int]] = field(default_factory=list)  # that it has compared
    tie: list[int] = field(default_factory=list)  # says that all but the last of them are equal; or empty


def neighbour_swaps(prover: Prover) -> list[tuple[Action, list[Permutation]]]:
    """For each class of objects whose swaps fix what is compared so far, the swaps of its neighbours."""
    decided = prover.decided
    classes = ((action, objects) for action in prover.part.actions for objects in action.alike(decided))
    return [(action, [action.swap(i, j) for i, j in pairwise(objects)]) for action, objects in classes]


def _run(first: _Swap, lower: int, upper: int) -> tuple[list[_Swap], list[int]]:
    """The most swaps on either side of `first` that act on a line of literals just as on their objects."""
    swaps, line, members, moved = [first], [lower, upper], {lower, upper}, set(first.witness)
    for is_upwards in (True, False):
        while (swap := swaps[-1].following if is_upwards else swaps[-1].previous) and swap.is_live:
            new = swap.witness.get(line[-1], line[-1])
            if lower == -upper or new in moved or swap.witness.keys() & members != {line[-1]}:
                break
            swaps.append(swap)
            line.append(new)
            members.add(new)
            moved.update(swap.witness)
        swaps.reverse()
        line.reverse()
    return swaps, line


def _longest_run(literal: int, swaps: list[_Swap]) -> tuple[list[_Swap], list[int]]:
    """The literal may be that of either object of a swap."""
    pairs = ((swap, (literal, swap.witness[literal])) for swap in swaps)
    runs = (_run(swap, *pair[::step]) for swap, pair in pairs for step in (1, -1))
    return max(runs, key=lambda run: len(run[0]))


def _size(run: list[_Swap]) -> int:
    """Of a round's proof, roughly."""
    ties = sum(bool(swap.pairs) for swap in run)
    return len(run) * (len(run) + 1) // 2 * (len(run[0].witness) + ties + _LINE_OVERHEAD)


def _sort(prover: Prover, swaps: list[_Swap], line: list[int]) -> None:
    derivation = prover.derivation
    for swap in swaps:
        if swap.pairs:
            swap.tie = [derivation.tie(swap.tie, *swap.pairs[-1])]
    moves = [{x: y for x, y in swap.witness.items() if abs(x) not in prover.compared} for swap in swaps]
    for i, own in enumerate(line[:-1]):
        witness, untied = moves[i], list[int]()
        for j in range(i + 1, len(line)):
            if j > i + 1:  # conjugate the swap of i and j - 1 by that of j - 1 and j
                step = moves[j - 1]
                witness = {step.get(x, x): step.get(y, y) for x, y in witness.items()}
            untied += (-tie for tie in swaps[j - 1].tie)
            derivation.add((own, -line[j], *untied), witness, lemma=j > i + 1)
    derivation.forget()
    for swap, pair in zip(swaps, pairwise(line)):
        swap.pairs.append(pair)
    prover.compare(reversed(line) if line[0] == -line[1] else line)


def _linked(prover: Prover) -> list[_Swap]:
    found = []
    for action, elements in neighbour_swaps(prover):
        swaps = [_Swap(action, element, prover.witness(element)) for element in elements]
        for lower, upper in pairwise(swaps):
            lower.following, upper.previous = upper, lower
        found += swaps
    return found


def sort_objects(prover: Prover) -> None:
    part, swaps, is_whole = prover.part, _linked(prover), not prover.compared
    moving: dict[int, list[_Swap]] = {}
    for swap in swaps:
        for literal in swap.witness:
            moving.setdefault(literal, []).append(swap)
    for point in prover.open_points(swap.element for swap in swaps):
        literal = prover.leading[point]
        live = [swap for swap in moving[literal] if swap.is_live]
        if abs(literal) in prover.compared or not live:
            continue
        run, line = _longest_run(literal, live)
        while run and not prover.affords(_size(run)):
            run, line = run[: len(run) // 2], line[: len(run) // 2 + 1]
        if not run:
            break
        _sort(prover, run, line)
        for swap in {swap for x in line for swap in moving[x] if swap.is_live}.difference(run):
            swap.is_live = is_whole = False
        for swap in run:
            # After a literal and its own negation, the two sides are never tied.
            swap.is_live = line[0] != -line[1] and len(swap.pairs) < part.longest
            prover.is_cut |= len(swap.pairs) == part.longest and 4 * part.longest < len(swap.witness)
    used = [swap for swap in swaps if swap.pairs]
    actions = {swap.action for swap in used}
    families = ([a for a in family if a in actions] for family in part.factor.structure.families)
    prover.close(
        Rule.DOUBLE_LEX, [prover.lex(swap.element, swap.pairs) for swap in used], *filter(None, families)
    )
    is_plain = (
        len(part.actions) == 1 and isinstance(part.actions[0], Lines) and not part.factor.structure.others
    )
    if is_plain and is_whole and not prover.is_cut and not part.narrowed:
        part.complete = Complete.SORTED_LINES
