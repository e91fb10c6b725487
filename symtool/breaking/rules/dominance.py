"""Use as few values as possible: the objective tells them apart, yet precedence keeps an optimum.

Minimising the largest of some variables is swapped for minimising how many values they use, which
treats all values alike. If they are then interchangeable, the least assignment of an optimal solution's
class uses as many values, and by precedence the smallest ones: its largest is no larger. So whatever
holds of least assignments under the relaxed model's group keeps an optimum, though not every class.
"""

from __future__ import annotations

from dataclasses import replace

from symtool.breaking import planner
from symtool.breaking.methods import precedence
from symtool.breaking.planner import Plan
from symtool.breaking.strategies import Choices
from symtool.detection import Symmetry
from symtool.errors import NotApplicableError
from symtool.limits import Deadline
from symtool.model import Variable


def plan(
    variables: frozenset[Variable], symmetry: Symmetry, choices: Choices, deadline: Deadline
) -> Plan | None:
    """None unless least assignments use the smallest values of just those variables."""
    if choices.strategy not in ("auto", "precedence"):
        return None
    try:
        found = planner.plan(symmetry, choices, deadline)
    except NotApplicableError:
        return None
    for part in found.parts:
        for action in part.actions:
            lines = precedence.leading_values(part, action)
            leading = list(lines.items())[: len(variables)]
            if {cell.variable for cell, _ in leading} != variables:
                continue
            values = leading[0][0].values
            if all(
                cell.values == values and own == {v: n for n, v in enumerate(values)} for cell, own in leading
            ):
                verdict = "only the objective tells the values apart; an optimum is kept, not every class"
                return replace(found, complete=False, verdict=verdict, parts=(), keeps_every_class=False)
    return None
