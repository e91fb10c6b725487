"""`double-lex`: interchangeable lines are in lexicographic order (Kiziltan, 2004).

These are the lex-leader constraints of the adjacent swaps, so they hold together in any number of
dimensions, for some of the rows, and for rows that span arrays. Where rows and columns move together,
as in a graph, they are the constraints of all the swaps of two vertices. Linear in the matrix.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from symtool.breaking.lex_leader import Leader
from symtool.breaking.methods import lex
from symtool.breaking.part import Outcome, Part
from symtool.groups import Action, Lines
from symtool.model.orderings import Lex, Ordering, Step


def _strict_if_known(part: Part, leader: Leader) -> Leader:
    cells = [[part.cell_of.get(entry) for entry in vector] for vector in (leader.left, leader.right)]
    left, right = ([cell for cell in vector if cell and cell.values] for vector in cells)
    if leader.strict or leader.is_cut or not 1 < len(leader.left) == len(left) == len(right):
        return leader
    return leader._replace(strict=part.setting.facts.vectors_differ(left, right))


def _sorts(action: Action, leaders: Sequence[Leader], orderings: Sequence[Ordering]) -> bool:
    """Whether the orderings are one chain through all the lines, which has just one sorted arrangement."""
    if not isinstance(action, Lines) or any(leader.is_cut for leader in leaders):
        return False
    if len(action) == 2:
        return True
    return len(orderings) == 1 and isinstance(orderings[0], Lex) and len(orderings[0].vectors) == len(action)


def apply(part: Part, handled: Sequence[Action] = ()) -> Outcome:
    outcome = Outcome()
    # All are worked out before any is posted: whole rows read better than what would be left of them.
    families = [
        [(a, lex.swap_leaders(part, a, part.setting.longest)) for a in family if a not in handled]
        for family in sorted(
            part.factor.structure.families, key=lambda family: -int(family[0].swap(0, 1).images[0])
        )
    ]
    for family in families:
        orderings: list[Ordering] = []
        sorting = []
        for action, leaders in family:
            posted = lex.posted(part, (_strict_if_known(part, leader) for leader in leaders))
            orderings += posted
            if _sorts(action, leaders, posted):
                sorting.append(action)
        if orderings:
            step = Step("double-lex", part.reason([action for action, _ in family]), tuple(orderings))
            outcome += Outcome((step,), None, tuple(sorting))
    if part.is_fully_compared and any(math.factorial(len(a)) == part.factor.order for a in outcome.handled):
        outcome += Outcome(complete="one dimension of interchangeable lines has just one sorted order")
    return outcome
