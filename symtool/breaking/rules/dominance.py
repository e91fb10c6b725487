"""Use as few values as possible: the objective tells them apart, yet precedence keeps an optimum.

Minimising the largest of some variables is relaxed to minimising how many values they use, which treats
all values alike. The plan is then that of the relaxed model.

Sound: if the values are interchangeable there, the least assignment of an optimal solution's class uses
as many values, and by precedence the smallest ones, so its largest is no larger. Whatever holds of least
assignments under the relaxed model's group therefore keeps an optimum, though not every class.
"""

from __future__ import annotations

from symtool.breaking.methods.precedence import leading_values
from symtool.breaking.part import Part
from symtool.model import Variable


def keeps_an_optimum(part: Part, variables: frozenset[Variable]) -> bool:
    """Whether these variables, the operands of the maximum, take the smallest values in least assignments."""
    for action in part.actions:
        first = list(leading_values(part, action).items())[: len(variables)]
        if {cell.variable for cell, _ in first} == variables:
            values = first[0][0].values
            ranks = {value: rank for rank, value in enumerate(values)}
            if all(cell.values == values and lines == ranks for cell, lines in first):
                return True
    return False
