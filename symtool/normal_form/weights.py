"""How much of the model's resources each cell takes. Only the total order rests on it, so it may be rough.

Each requirement on more than two cells, and the objective, has a weight of one. A sum shares its weight
among its terms by their ranges, and any other function shares it equally. With a capacity for each bin,
an item's weight is thus the share of an average bin that it fills.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from symtool.normal_form.expressions import Cell, Node, Sum, Table, flattened
from symtool.normal_form.requirements import Requirements


def _shares(expression: Sum | Node) -> list[tuple[Any, float]]:
    if isinstance(expression, Node):
        children = [child for child in flattened(expression) if type(child) is not int]
        return [(child, 1 / len(children)) for child in children]
    if type(expression.high - expression.low) is not int or expression.high == expression.low:
        return [(term, 1 / len(expression.terms)) for _, term in expression.terms]
    whole = expression.high - expression.low
    return [(term, abs(factor) * (term.high - term.low) / whole) for factor, term in expression.terms]


def weights(required: Requirements) -> dict[Cell, float]:
    levels: dict[int, dict[Any, float]] = defaultdict(lambda: defaultdict(float))  # by height
    for truth, _ in required.others:
        levels[truth.height][truth] += 1
    for height in range(max(levels, default=0), 0, -1):
        for expression, weight in levels.pop(height, {}).items():
            for child, share in _shares(expression):
                levels[child.height][child] += weight * share
    found: dict[Cell, float] = defaultdict(float)
    for leaf, weight in levels[0].items():
        scope = leaf.scope if type(leaf) is Table else (leaf,)
        for cell in scope:
            found[cell] += weight / len(scope)
    return found
