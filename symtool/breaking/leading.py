"""Of a factor on very many cells, `auto` plans only for the orbits that search reaches first.

Sound: whole orbits are mapped onto themselves, so the least assignment of a class, under an order that starts
with them, is also least on them alone. The rules assume nothing of the other cells, only facts that hold of
every solution. Little pruning is lost: there are as many orbits as the longest lex constraint has positions,
and they are used only if every symmetry moves some of them.
"""

from __future__ import annotations

import heapq
from itertools import takewhile

import numpy as np

from symtool.breaking import branching
from symtool.breaking.choices import Aim
from symtool.breaking.part import Setting, is_compared
from symtool.breaking.tuning import TUNING
from symtool.groups import Factor, components, orbit_leaders


def leading_factor(factor: Factor, setting: Setting) -> Factor:
    """The action on the leading orbits; or the factor itself."""
    choices, symmetry = setting.choices, setting.symmetry
    is_free = choices.strategy == "auto" and choices.aim is not Aim.LISTING and not choices.tidy
    # Moving a hint takes elements of the whole factor, which only its stabiliser chain could give.
    if not is_free or symmetry.model.is_hinted or factor.degree <= TUNING.most_cells or factor.order is None:
        return factor
    cells, numbers = symmetry.points.only(factor.points).by_cell()
    if len(cells) <= TUNING.most_cells or factor.order == 2 or factor.structure.flips:
        return factor  # a single swap, or flips, may be broken completely by fixing a few cells
    orbits = components(len(cells), numbers, numbers[orbit_leaders(factor.degree, factor.generators)])
    # Only cells of the first stage of the search are taken, and only orbits that lie wholly within it.
    stage = branching.stage_of(setting, cells[0])
    first = list(takewhile(lambda c: is_compared(c) and branching.stage_of(setting, c) == stage, cells))
    is_within = np.zeros(len(cells), bool)
    is_within[orbits] = True
    is_within[orbits[len(first) :]] = False
    candidates = np.flatnonzero(is_within).tolist()
    if len(candidates) <= TUNING.longest:
        return factor
    measure = branching.measure_of(setting, cells[0])
    chosen = heapq.nsmallest(TUNING.longest, candidates, key=lambda number: measure(cells[number]))
    return factor.faithful_on(np.flatnonzero(np.isin(orbits, chosen)[numbers])) or factor
