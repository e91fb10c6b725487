"""`puget`: under all-different, inequalities from the stabiliser chain (Puget, 2005).

Where a variable differs from all of its orbit, a lex-leader constraint is decided at its first moved
variable, so together they say that each base variable is the least of its basic orbit. Each variable
needs only the last base variable that this puts below it: at most n − 1 inequalities, and complete
for the symmetry among whole variables.
"""

from __future__ import annotations

import numpy as np

from symtool.breaking.lex_leader import Leader
from symtool.breaking.methods import lex
from symtool.breaking.part import Outcome, Part, operand
from symtool.groups import Group, Permutation
from symtool.groups.chain import BasicOrbits
from symtool.groups.permutation import blocks, orbit_leaders
from symtool.model.orderings import Ordering, Step

_LARGEST_ORBIT = 500  # listing them all is quadratic


def _on_cells(part: Part, element: Permutation) -> Permutation | None:
    """The element as a permutation of the cells' numbers, if it moves them whole and keeps their values."""
    sources, targets = part.cell_numbers[element.points], part.cell_numbers[element.images]
    moves = dict(zip(sources.tolist(), targets.tolist()))
    is_whole = sum(len(part.spans[part.cells[number]]) for number in moves) == len(element)
    keeps_values = all(part.points[a].value == part.points[b].value for a, b in element.mapping().items())
    stays_together = np.array_equal([moves[number] for number in sources.tolist()], targets)
    return Permutation.from_mapping(moves) if is_whole and keeps_values and stays_together else None


def _basic_orbits(part: Part, generators: list[Permutation]) -> BasicOrbits:
    """Of the cells, under a group that moves them whole."""
    if part.moves_whole_cells:
        return part.factor.basic_orbits
    found = BasicOrbits({}, {})
    for factor in Group(len(part.cells), generators, deadline=part.setting.deadline).factors:
        names, (sizes, parents) = factor.points.tolist(), factor.basic_orbits
        found.sizes.update((names[point], size) for point, size in sizes.items())
        found.parents.update((names[point], names[parent]) for point, parent in parents.items())
    return found


def _forced(part: Part, chain: BasicOrbits) -> list[Ordering]:
    """A base variable takes its leading value if some variable of its orbit must. Bounds do not show that."""
    orbits = {number: {part.cells[number]} for number in chain.sizes}
    for number, parent in sorted(chain.parents.items(), reverse=True):
        orbits[parent] |= orbits.get(number, {part.cells[number]})
        if len(orbits[parent]) > _LARGEST_ORBIT:
            return []
    units: list[Ordering] = []
    for number, orbit in orbits.items():
        cell = part.cells[number]
        for count in part.setting.facts.counts_on(cell) if len(part.open_values(cell)) > 2 else ():
            if count.low and count.value == part.values(cell)[0] and count.cells <= orbit:
                units.append(part.fix(cell, count.value))
                break
    return units


def apply(part: Part, *, with_forced_values: bool = False) -> Outcome:
    """Nothing unless the variables of each base orbit all differ."""
    cells, facts = part.cells, part.setting.facts
    generators = part.factor.generators
    if not part.moves_whole_cells:
        if not facts.all_differ(cells[:2]):
            return Outcome()
        generators = [moved for g in part.factor.structure.generators if (moved := _on_cells(part, g))]
    orbits = [orbit.tolist() for orbit in blocks(orbit_leaders(len(cells), generators)) if len(orbit) > 1]

    def is_injective(orbit: list[int]) -> bool:
        return part.spans[cells[orbit[-1]]][0] < part.compared and facts.all_differ([cells[n] for n in orbit])

    if not orbits or not is_injective(orbits[0]):
        return Outcome()
    chain = _basic_orbits(part, generators)
    if not all(is_injective(orbit) for orbit in orbits[1:] if not chain.sizes.keys().isdisjoint(orbit)):
        return Outcome()
    leaders = []
    for number, parent in sorted(chain.parents.items()):
        low, high = operand(cells[parent]), operand(cells[number])
        low, high = (high, low) if cells[parent] in part.descending else (low, high)
        leaders.append(Leader((low,), (high,), strict=True, is_cut=False))
    reason = f"the symmetric variables of {part.arrays} all differ, so each base variable leads its orbit"
    is_all = part.moves_whole_cells and chain.order == part.factor.order
    complete = "Puget's inequalities are complete under all-different" if is_all else None
    orderings = (*lex.posted(part, leaders), *(_forced(part, chain) if with_forced_values else ()))
    return Outcome((Step("puget", reason, orderings),), complete)
