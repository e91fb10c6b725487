"""`multiset`: lines are ordered as multisets in some dimensions, and by lex in the others (Kiziltan, 2004).

This is another total order: first the multisets of the lines, in turn, then the usual comparison. A
swap that keeps every such multiset is compared as usual, so its lex-leader constraint still holds.
Any other symmetry is left unbroken. Each direction is free, since no dimension disturbs another.
"""

from __future__ import annotations

import numpy as np

from symtool.breaking.methods import double_lex
from symtool.breaking.part import Outcome, Part, operand
from symtool.groups import Action, Lines, adjacent_swaps
from symtool.model.orderings import Multiset, Step

DIMENSIONS = ("first", "last", "all")


def _keeps_lines(part: Part, action: Action, lines: Lines) -> bool:
    owners = lines.objects_of(part.factor.degree)[:, 0]
    owners[part.compared :] = -1
    return all((owners[swap.points] == owners[swap.images]).all() for swap in adjacent_swaps(action))


def apply(part: Part, dimensions: str = "first", descending: bool = False) -> Outcome:
    """The part's group must move whole variables. The first dimension is the slowest in the order."""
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
    outcome = Outcome()
    for action in chosen:
        lines = [
            [part.cells[p] for p in line]
            for line in action.matrix[:, action.matrix[0] < part.compared].tolist()
        ]
        vectors = tuple(tuple(map(operand, line)) for line in lines)
        strict = part.setting.facts.all_differ(
            [part.cells[p] for p in np.sort(action.matrix[:, action.matrix[0] < part.compared], axis=None)]
        )
        ordering = Multiset(vectors[::-1] if descending else vectors, strict)
        outcome += Outcome((Step("multiset", part.reason([action]), (ordering,)),))
    if not chosen:
        return outcome
    left_out = [a for a in part.actions if a in chosen or not all(_keeps_lines(part, a, c) for c in chosen)]
    return outcome + Outcome(double_lex.apply(part, left_out).steps)
