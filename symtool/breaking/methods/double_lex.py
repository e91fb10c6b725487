"""`double-lex`: interchangeable lines are in lexicographic order (Kiziltan, 2004).

Sound: these are the lex-leader constraints of the adjacent swaps, so they hold together in any number of
dimensions, for some of the rows, and for rows that span arrays. Where rows and columns move together,
as in a graph, they are the constraints of all the swaps of two vertices.
Size: one position a cell for each dimension.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from symtool.breaking.lex_leader import Leader, posted
from symtool.breaking.methods.lex import longest_for, swap_leaders
from symtool.breaking.methods.precedence import leading_values
from symtool.breaking.part import Justified, Part
from symtool.breaking.verdicts import Complete
from symtool.groups import Action, Lines
from symtool.model import Lex, Rule


def _strict_if_known(part: Part, leader: Leader) -> Leader:
    cells = [[part.cell_of.get(entry) for entry in vector] for vector in (leader.left, leader.right)]
    left, right = ([cell for cell in vector if cell] for vector in cells)
    if leader.strict or leader.is_cut or not 1 < len(leader.left) == len(left) == len(right):
        return leader
    return replace(leader, strict=part.facts.vectors_differ(left, right))


def _sorts(action: Action, leaders: Sequence[Leader], found: Sequence[Justified]) -> bool:
    """Whether the orderings are one chain through all the lines, which has just one sorted arrangement."""
    if not isinstance(action, Lines) or any(leader.is_cut for leader in leaders):
        return False
    if len(action) == 2:
        return True
    return (
        len(found) == 1 and isinstance(chain := found[0].ordering, Lex) and len(chain.vectors) == len(action)
    )


def order_lines(part: Part, skipped: Collection[Action]) -> list[Action]:
    """Returns the actions that it breaks completely."""
    # Rows before columns: the action whose second line starts latest is the one that varies slowest.
    families = sorted(part.factor.structure.families, key=lambda family: -int(family[0].swap(0, 1).images[0]))
    # All are worked out before any is posted, so that none is shortened: whole rows are easier to read.
    lengths = zip(families, (longest_for(part, family) for family in families))
    leaders = [{a: swap_leaders(part, a, longest) for a in f if a not in skipped} for f, longest in lengths]
    sorted_actions = []
    for family in leaders:
        found = {a: posted(part, (_strict_if_known(part, one) for one in own)) for a, own in family.items()}
        if any(found.values()):
            part.add(Rule.DOUBLE_LEX, [one for own in found.values() for one in own], family)
            sorted_actions += [action for action in family if _sorts(action, family[action], found[action])]
    return sorted_actions


def apply(part: Part) -> None:
    # Beyond precedence, swapping two values orders only what belongs to unused ones, and through tables.
    begun = [a for a in part.actions if len(a) > 2 and part.choices.is_brief and leading_values(part, a)]
    actions = order_lines(part, [*part.handled, *begun])
    part.handled += actions
    if part.is_fully_compared and any(math.factorial(len(action)) == part.factor.order for action in actions):
        part.complete = Complete.SORTED_LINES
