"""Products of two swaps, which break what the swaps alone leave: a row swap with a column swap.

Sound: they are group elements, so their lex-leader constraints hold.
Size: the budget. Those of early lines come first, since search meets them first.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import combinations

from symtool.breaking.methods.lex import within_budget
from symtool.breaking.part import Part
from symtool.breaking.tuning import TUNING
from symtool.groups import Action, Lines, Permutation, adjacent_swaps
from symtool.model import Rule


def _pairs(first: Action, second: Action) -> Iterator[tuple[int, Permutation]]:
    ours, theirs = adjacent_swaps(first), adjacent_swaps(second)
    for total in range(len(ours) + len(theirs) - 1):
        for i in range(max(0, total - len(theirs) + 1), min(total + 1, len(ours))):
            if first is not second or total - i > i + 1:
                yield total, ours[i] * theirs[total - i]


def apply(part: Part) -> None:
    actions = part.actions[: TUNING.most_actions]
    if part.choices.tidy and not part.choices.products:  # only these make one loop
        actions = [a for a in actions if isinstance(a, Lines) and not part.permutes_values(a)]
    supports = {action: set(action.support.tolist()) for action in actions}
    pairs = [(a, b) for a, b in combinations(actions, 2) if not supports[a].isdisjoint(supports[b])]
    pairs += [(action, action) for action in actions if not isinstance(action, Lines)]
    elements = heapq.merge(*(_pairs(a, b) for a, b in pairs), key=lambda item: item[0])
    found = within_budget(part, (element for _, element in elements), part.budget, TUNING.product_length)
    part.add(Rule.PRODUCTS, found, *([action] for action in actions))
