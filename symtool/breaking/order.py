"""The total order: which cells come first, and which of their values lead. Any choice is sound."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from symtool.breaking.methods import mu
from symtool.breaking.part import Outcome, Part, Setting, in_brief
from symtool.breaking.rules.fixing import Fixed, fix
from symtool.detection import Cell, Propagator, Symmetry
from symtool.groups import Factor, Lines, adjacent_swaps
from symtool.groups.permutation import blocks, components, orbit_leaders
from symtool.model.orderings import Clause, Step, Takes

_MOST_ACTIONS = 64
_WORTH_FIXING = 100  # symmetries; a smaller group is broken completely anyway


def scarce_value(part: Part, cell: Cell) -> int | None:
    """The value of a two-valued cell that a count keeps in the minority."""
    if len(cell.values) == 2:
        for count in part.setting.facts.counts_on(cell):
            if 2 * count.high < len(count.cells):
                return count.value
            if 2 * count.low > len(count.cells):
                return sum(cell.values) - count.value
    return None


def descending_cells(part: Part, order: str, searched: dict[Cell, bool]) -> tuple[set[Cell], str]:
    """The cells whose large values lead, and why. An orbit has one direction, so that rows stay comparable.

    A scarce value leads: lex decides at the first difference, and a scarce value says much there.
    Otherwise the value that search tries first does, so the first solution found is not cut off.
    """
    if order != "auto":
        return set(part.cells if order == "antilex" else ()), "as asked"
    leaders = orbit_leaders(part.factor.degree, part.factor.generators)
    descending: set[Cell] = set()
    reasons = []
    for orbit in blocks(components(len(part.cells), part.cell_numbers, part.cell_numbers[leaders])):
        first = part.cells[orbit[0]]
        scarce = scarce_value(part, first)
        if scarce is not None:
            reasons.append(f"since {scarce} is scarce")
        else:
            reasons.append("as search tries them" if first in searched else "by default")
        if searched.get(first, False) if scarce is None else scarce == first.high:
            descending.update(part.cells[number] for number in orbit.tolist())
    return descending, reasons[0]


def has_own_layout(part: Part, searched: Collection[Cell]) -> bool:
    """Whether the model says how its variables are laid out: by a search annotation, or as a matrix."""
    return any(cell in searched or part.setting.namer.in_matrix(cell.variable) for cell in part.cells)


def by_structure(part: Part, leading: Sequence[Cell] = ()) -> list[Cell]:
    """The cells row by row, and a graph's edges vertex by vertex, however they were shuffled."""
    actions = [a for a in part.actions if len(a) > 2 and not part.permutes_values(a)]
    is_plain = len(part.actions) < 2 and all(isinstance(action, Lines) for action in actions)
    if is_plain or not 0 < len(actions) <= _MOST_ACTIONS:
        return part.cells
    # The action whose second object appears last varies the slowest.
    actions.sort(key=lambda action: -int(action.swap(0, 1).images[0]))
    degree, firsts = part.factor.degree, np.array([span[0] for span in part.spans.values()])
    leaders = orbit_leaders(degree, (swap for action in actions for swap in adjacent_swaps(action)))
    keys = [components(len(part.cells), part.cell_numbers, part.cell_numbers[leaders])]
    for action in actions:
        keys += list(np.maximum.reduceat(action.objects_of(degree), firsts).T)
    fixed = set(leading)
    rest = (part.cells[number] for number in np.lexsort(keys[::-1]).tolist())
    return [*leading, *sorted((cell for cell in rest if cell not in fixed), key=lambda cell: cell.dependent)]


class Orderer:
    """Puts each factor of a group under its order."""

    def __init__(self, symmetry: Symmetry, strategy: str, order: str, setting: Setting) -> None:
        self._symmetry = symmetry
        self._strategy = strategy
        self._order = order
        self._setting = setting
        self._searched = symmetry.searched_downwards
        self._descriptions: dict[str, None] = {}

    @property
    def description(self) -> str:
        return in_brief(self._descriptions)

    @cached_property
    def _propagator(self) -> Propagator:
        return self._symmetry.propagator()

    def part(self, factor: Factor) -> tuple[Part, Outcome]:
        """The part, and the values that were fixed in choosing its order."""
        part = Part(factor, [self._symmetry.points[p] for p in factor.points.tolist()], (), self._setting)
        descending, why = descending_cells(part, self._order, self._searched)
        cells, outcome = part.cells, Outcome()
        layout = "in the order of the search" if cells[0] in self._searched else "as declared"
        if self._strategy == "mu" and (found := mu.repeats(part)):
            cells = sorted(cells, key=lambda cell: (cell.dependent, found.may_repeat(cell)))
            layout += ", those that may repeat last"
        part = part.reordered(cells, descending)
        if self._strategy != "mu" and not has_own_layout(part, self._searched):
            fixed = Fixed([], descending, False)
            if self._strategy == self._order == "auto" and (factor.order or math.inf) > _WORTH_FIXING:
                fixed = fix(part, self._propagator)
            leading = dict(fixed.decisions)
            part = part.reordered(
                [*leading, *(cell for cell in cells if cell not in leading)], fixed.descending
            )
            if not fixed.refuted:
                part = part.reordered(by_structure(part, list(leading)), fixed.descending)
            if part.cells != cells:
                layout = "laid out by their structure"
            outcome = self._units(part, fixed)
        first = part.cells[0]
        # With no annotation, solvers try small values first.
        part.opposes_search = self._searched.get(first, False) != (first in part.descending)
        leads = "large" if part.cells[0] in part.descending else "small"
        self._descriptions[f"variables {layout}, {leads} values first {why}"] = None
        return part, outcome

    def _units(self, part: Part, fixed: Fixed) -> Outcome:
        if not fixed.decisions:
            return Outcome()
        starts, alive = self._propagator.starts, self._propagator.alive.tolist()
        for cell in part.cells:
            if dead := [value for place, value in enumerate(cell.values, starts[cell]) if not alive[place]]:
                part.exclude(cell, dead)
        units = tuple(Clause((Takes(cell.variable, value),)) for cell, value in fixed.decisions)
        step = Step(
            "lex", f"the choices left in {part.arrays} are all symmetric, so the first is taken", units
        )
        return Outcome((step,), "the fixed values leave no solution" if fixed.refuted else None)
