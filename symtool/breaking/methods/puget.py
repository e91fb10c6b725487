"""`puget`: under all-different, inequalities from the stabiliser chain (Puget, 2005).

Sound: where a variable differs from all of its orbit, a lex-leader constraint is decided at its first
moved variable. Together they say that each base variable is the least of its basic orbit, which is
complete for the symmetry among whole variables.
Size: at most n − 1 inequalities, since a variable needs only the last base variable that is below it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from symtool.breaking.branching import is_distraction
from symtool.breaking.lex_leader import Leader, post, posted
from symtool.breaking.part import Justified, Part, operand
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.detection import Point
from symtool.groups import BasicOrbits, Group, Permutation, basic_orbits, blocks, carrying, orbit_leaders
from symtool.model import Rule


def _on_cells(part: Part, element: Permutation) -> Permutation | None:
    """The element on the compared cells' numbers, if it moves them whole and keeps their values."""
    element = Permutation.from_mapping({a: b for a, b in element.mapping().items() if a < part.compared})
    if (element.images >= part.compared).any():
        return None
    sources, targets = part.cell_numbers[element.points], part.cell_numbers[element.images]
    moves = dict(zip(sources.tolist(), targets.tolist()))
    is_whole = sum(len(part.spans[part.cells[number]]) for number in moves) == len(element)
    keeps_values = all(part.points[a].value == part.points[b].value for a, b in element.mapping().items())
    stays_together = np.array_equal([moves[number] for number in sources.tolist()], targets)
    return Permutation.from_mapping(moves) if is_whole and keeps_values and stays_together else None


class _CellChain:
    """The stabiliser chain of a group that moves cells whole, on the cells' numbers."""

    def __init__(self, part: Part, generators: list[Permutation]) -> None:
        self._part = part
        self._factors = {part.factor: np.arange(len(part.cells))}
        if not part.moves_whole_cells:
            group = Group(len(part.cells), generators, deadline=part.deadline)
            self._factors = {factor: factor.points for factor in group.factors}
        self.orbits = BasicOrbits({}, {})
        for factor, points in self._factors.items():
            names, (sizes, parents) = points.tolist(), factor.basic_orbits
            self.orbits.sizes.update((names[point], size) for point, size in sizes.items())
            self.orbits.parents.update((names[point], names[parent]) for point, parent in parents.items())

    @cached_property
    def _strong_generators(self) -> list[Permutation]:
        found: list[Permutation] = []
        for factor, points in self._factors.items():
            own = factor.structure.generators
            if basic_orbits(own) != factor.basic_orbits and factor.chain:
                own = list(map(Permutation.from_dense, factor.chain.strong_generators))
            found += (generator.renamed(points) for generator in own)
        return found

    def transversal(self, base: int, *images: int) -> Iterator[Permutation]:
        """Elements on the part's points that fix the cells before `base`, and send it to each image."""
        part, stabiliser = self._part, [g for g in self._strong_generators if g.points[0] >= base]
        places = {point: place for place, point in enumerate(part.points)}
        for element in carrying(stabiliser, base, images):
            moves = ((part.spans[part.cells[a]], part.cells[b]) for a, b in element.mapping().items())
            mapping = {p: places[Point(cell, part.points[p].value)] for span, cell in moves for p in span}
            yield _extended(part, Permutation.from_mapping(mapping))


def _extended(part: Part, element: Permutation) -> Permutation:
    """A group element that moves the compared points as this does, and the computed ones along with them."""
    if part.compared == len(part.points) or (chain := part.factor.chain) is None:
        return element
    wanted, found = element.dense(part.factor.degree), np.arange(part.factor.degree)
    for point in (point for point in chain.base if point < part.compared):
        found = found[chain.transversal(point, int(np.flatnonzero(found == wanted[point])[0]))]
    return Permutation.from_dense(found)


def _forced(part: Part, chain: _CellChain) -> list[Justified]:
    """A base variable takes its leading value if some variable of its orbit must. Propagation misses that."""
    orbits = {number: {number} for number in chain.orbits.sizes}
    for number, parent in sorted(chain.orbits.parents.items(), reverse=True):
        orbits[parent] |= orbits.get(number, {number})
        if len(orbits[parent]) > TUNING.forced_orbit:
            return []
    units = []
    for number, orbit in orbits.items():
        cell, cells = part.cells[number], {part.cells[other] for other in orbit}
        for count in part.facts.counts_on(cell) if len(part.open_values(cell)) > 2 else ():
            if count.low and count.value == part.values(cell)[0] and count.cells <= cells:
                elements = partial(chain.transversal, number, *sorted(orbit - {number}))
                units.append(Justified(part.fix(cell, count.value), elements))
                break
    return units


def apply(part: Part) -> None:
    """Nothing unless the variables of each base orbit all differ. Only `auto` adds the forced values."""
    cells, facts, generators = part.cells, part.facts, part.factor.generators
    if not part.moves_whole_cells:
        if not facts.all_differ(cells[:2]):
            return
        generators = [moved for g in part.factor.structure.generators if (moved := _on_cells(part, g))]
    orbits = [orbit.tolist() for orbit in blocks(orbit_leaders(len(cells), generators)) if len(orbit) > 1]

    def is_injective(orbit: list[int]) -> bool:
        return part.spans[cells[orbit[-1]]][0] < part.compared and facts.all_differ([cells[n] for n in orbit])

    if not orbits or not is_injective(orbits[0]):
        return
    chain = _CellChain(part, generators)
    if not all(
        is_injective(orbit) for orbit in orbits[1:] if not chain.orbits.sizes.keys().isdisjoint(orbit)
    ):
        return
    # The variables differ anyway, so a weak inequality says the same, and shrinks no domain before search.
    strict = not (part.choices.strategy == "auto" and is_distraction(part))
    leaders, units = [], _forced(part, chain) if part.choices.strategy == "auto" else []
    for number, parent in sorted(chain.orbits.parents.items()):
        low, high = operand(cells[parent]), operand(cells[number])
        low, high = (high, low) if cells[parent] in part.descending else (low, high)
        element = partial(chain.transversal, parent, number)
        leader = Leader((low,), (high,), strict, is_cut=False, element=element)
        if units and list(part.open_values(cells[parent])) == [part.values(cells[number])[0]]:
            post(part, leader)  # the model implies it: the other variable differs from the leading value
        else:
            leaders.append(leader)
    part.add(Rule.PUGET, [*units, *posted(part, leaders)])
    if (part.moves_whole_cells or part.is_fully_compared) and chain.orbits.order == part.factor.order:
        part.complete = Complete.PUGET
