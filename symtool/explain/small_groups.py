"""Names for the small groups that rotations and reflections make."""

from __future__ import annotations

import math

import numpy as np

from symtool.groups import Group, Permutation

_MOST_WORK = 200_000  # elements times points
_POLYGONS = {3: "a triangle", 4: "a square", 5: "a pentagon", 6: "a hexagon"}


def _element_orders(group: Group) -> list[int]:
    generators = [generator.dense(group.degree) for generator in group.generators]
    elements = [np.arange(group.degree)]
    seen = {elements[0].tobytes()}
    for element in elements:  # the list grows during the loop
        for product in (generator[element] for generator in generators):
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                elements.append(product)
    return [math.lcm(*map(len, Permutation.from_dense(element).cycles())) for element in elements]


def group_name(group: Group) -> str | None:
    """None unless the group is cyclic or dihedral, and small enough to list."""
    order = group.order
    if order < 3 or order * group.degree > _MOST_WORK or not all(factor.order for factor in group.factors):
        return None
    orders = _element_orders(group)
    if order in orders:
        return f"cyclic, like {order} rotations"
    if order == 4:
        return "like the reflections of a rectangle"
    # Dihedral: n rotations, of which one is a half turn if n is even, and n reflections besides.
    n = order // 2
    if 2 * n == order and n in orders and orders.count(2) == n + (n % 2 == 0):
        return f"dihedral, like the rotations and reflections of {_POLYGONS.get(n, f'a ring of {n}')}"
    return None
