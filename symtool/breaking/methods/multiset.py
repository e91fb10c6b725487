"""`multiset`: lines are ordered as multisets in some dimensions, and by lex in the others (Kiziltan, 2004).

Sound: under another total order, which compares the multisets of the lines first. A swap that keeps every
such multiset is then compared as usual, so its lex-leader constraint still holds. Any other symmetry is
left unbroken. Each direction is free, since no dimension disturbs another.
Size: one chain for each dimension.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from symtool.breaking.methods.double_lex import order_lines
from symtool.breaking.part import Justified, Part, operand
from symtool.groups import Action, Lines, adjacent_swaps
from symtool.model import Multiset, Rule


def _keeps_lines(part: Part, action: Action, lines: Lines) -> bool:
    owners = lines.objects_of(part.factor.degree)[:, 0]
    owners[part.compared :] = -1
    return all((owners[swap.points] == owners[swap.images]).all() for swap in adjacent_swaps(action))


def apply(part: Part) -> None:
    """The part's group must move whole variables. The first dimension is the one that varies slowest."""
    dimensions, step = part.choices.multiset_dimensions, -1 if part.choices.multiset_order == "antilex" else 1
    candidates = [
        action
        for action in part.actions
        if isinstance(action, Lines) and action.matrix[0, 0] < part.compared
        if ((action.matrix < part.compared) == (action.matrix[0] < part.compared)).all()
    ]
    candidates.sort(key=lambda action: -int(action.matrix[1].min()), reverse=dimensions == "last")
    chosen: list[Lines] = []
    for action in candidates if dimensions == "all" else candidates[:1]:
        if all(_keeps_lines(part, action, other) and _keeps_lines(part, other, action) for other in chosen):
            chosen.append(action)
    for action in chosen:
        lines = action.matrix[::step, action.matrix[0] < part.compared]
        vectors = tuple(tuple(operand(part.cells[point]) for point in line) for line in lines.tolist())
        strict = part.facts.all_differ([part.cells[point] for point in np.sort(lines, axis=None)])
        swaps = partial(adjacent_swaps, Lines(action.matrix[::step]))
        part.add(Rule.MULTISET, [Justified(Multiset(vectors, strict), swaps)], [action])
    if chosen:
        skipped = [
            a for a in part.actions if a in chosen or not all(_keeps_lines(part, a, c) for c in chosen)
        ]
        order_lines(part, skipped)
