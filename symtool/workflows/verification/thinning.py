"""Fewer solutions to list, yet one of each class: the verifier's own few lines, kept plain on purpose.

Read a solution as the colours of its points, in the order in which detection gave them. The least
solution of a class is no greater than its image under any element, so it passes every test here.
"""

from __future__ import annotations

import itertools

from symtool.detection import Point, Symmetry
from symtool.model import Lex, Operand, Rule, Step, Takes, Total

_LONGEST = 200  # points compared; any prefix holds too


def _colour(point: Point) -> Operand | None:
    """The point as an operand; None for a float or a whole set, which have no order."""
    cell, value = point
    if cell.element is not None:
        return Takes(cell.variable, cell.element)
    if cell.variable.kind not in ("int", "bool"):
        return None
    if value is None:
        return cell.variable
    if cell.values:
        return Total(((-1, Takes(cell.variable, value)),), 1)
    sign = 1 if value == cell.low else -1
    return Total(((sign, cell.variable),), -sign * value)


def thinning(symmetry: Symmetry) -> Step:
    shown, orderings = symmetry.on_outputs, []
    colours = [_colour(point) for point in shown.points]
    for generator in shown.group.short_generators:
        images = generator.mapping()
        # The second point of a swapped pair repeats the comparison of the first.
        pairs = ((colours[p], colours[q]) for p, q in images.items() if p < q or images[q] != p)
        ordered = itertools.takewhile(lambda pair: None not in pair, itertools.islice(pairs, _LONGEST))
        if vectors := tuple(zip(*ordered)):
            orderings.append(Lex(vectors))
    return Step(Rule.GENERATORS, tuple(orderings))
