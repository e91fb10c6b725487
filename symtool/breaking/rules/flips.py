"""One unit for each dimension of the symmetries that only flip signs, as in a system of parities.

Sound: in echelon form, each flip of a basis has its own first cell, and leaves all earlier cells alone.
Its lex-leader constraint says just that this cell has its leading value. Any sum of flips starts at one
of those cells too, so the units break all the flips.
Size: one unit clause for each flip of the basis.
"""

from __future__ import annotations

from functools import partial

from symtool.breaking.part import Justified, Part
from symtool.breaking.rules.fixing import narrow
from symtool.breaking.verdicts import Complete
from symtool.groups import echelon
from symtool.model import Rule


def apply(part: Part) -> None:
    found, literals, flips = [], [], part.factor.structure.flips
    for flip in echelon(flips, part.factor.degree):
        cell, value = part.points[flip.points[0]]
        if flip.points[0] < part.compared and value is not None and len(cell.values) == 2:
            found.append(Justified(part.fix(cell, value), partial(tuple, [flip])))
            literals.append(part.setting.propagator.starts[cell] + cell.values.index(value))
    if not found:
        return
    part.add(Rule.FLIPS, found, parameter=len(found))
    if len(found) == len(flips):
        basis = set(flips)
        part.handled += (action for action in part.actions if action.swap(0, 1) in basis)
    after = part.setting.propagator.assuming(*literals)
    if after is None:
        part.complete = Complete.REFUTED
        return
    narrow(part, after)
    is_decided = all(len(part.open_values(cell)) == 1 for cell in part.cells)
    if is_decided or part.factor.order == 2 ** len(found):
        part.complete = Complete.FLIPS
