"""The total order: which cells come first, and which of their values lead. Any choice is sound."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from symtool.breaking import branching
from symtool.breaking.choices import Aim, Direction, Layout, OrderChoice, Restraint
from symtool.breaking.methods import mu
from symtool.breaking.part import Part, Setting
from symtool.breaking.rules import fixing
from symtool.breaking.tuning import TUNING
from symtool.detection import Cell
from symtool.groups import Factor, Lines, adjacent_swaps, components, orbit_leaders


def _is_for_proof(part: Part) -> bool:
    """An objective ends in a proof of optimality."""
    aim = part.choices.aim
    return aim is not Aim.SOLUTION if aim else part.setting.symmetry.model.objective is not None


def _may_oppose_search(part: Part) -> bool:
    """For a proof, and in a design: a matrix whose rows and columns are all alike is seldom easy to fill."""
    if _is_for_proof(part) or part.choices.aim:
        return _is_for_proof(part)
    is_searched = part.cells[0] in part.setting.symmetry.phases
    return not is_searched or (part.matrix is not None and len(part.matrix.rows) > 1)


def _scarce_value(part: Part, cell: Cell) -> int | None:
    """The value of a two-valued cell that a count keeps in the minority, if that may decide the direction."""
    if len(cell.values) == 2 and _may_oppose_search(part):
        for count in part.facts.counts_on(cell):
            if 2 * count.high < len(count.cells):
                return count.value
            if 2 * count.low > len(count.cells):
                return sum(cell.values) - count.value
    return None


def _descending_cells(part: Part) -> set[Cell]:
    """The cells whose large values lead. An orbit has one direction, so that rows stay comparable.

    A scarce value leads: lex decides at the first difference, and a scarce value prunes most there.
    Otherwise the value that search tries first does, so the first solution found is not cut off.
    """
    if part.choices.order != "auto":
        return set(part.cells if part.choices.order == "antilex" else ())
    searched, descending = part.setting.symmetry.searched_downwards, set[Cell]()
    arrays, directions = part.setting.symmetry.model.arrays, dict[object, bool]()
    for orbit in part.cell_orbits:
        first, scarce = orbit[0], _scarce_value(part, orbit[0])
        # For a reader, so has an array: its rows are then compared as slices.
        owner = arrays[first.variable].name if part.choices.tidy and first.variable in arrays else first
        if directions.setdefault(
            owner, searched.get(first, False) if scarce is None else scarce == first.high
        ):
            descending.update(orbit)
    return descending


def _first_choice(part: Part) -> OrderChoice:
    """For the cells as detection gave them: in the order of the search, or else as declared."""
    is_searched = part.cells[0] in part.setting.symmetry.searched_downwards
    choice = OrderChoice(Layout.SEARCH, direction=Direction.SEARCH) if is_searched else OrderChoice()
    if part.choices.order != "auto":
        return choice._replace(direction=Direction.ASKED)
    scarce = _scarce_value(part, part.cells[0])
    return choice if scarce is None else choice._replace(direction=Direction.SCARCITY, scarce=scarce)


def _has_own_layout(part: Part) -> bool:
    """Whether the model says how its variables are laid out: by a search annotation, or as a matrix."""
    symmetry = part.setting.symmetry
    if any(cell in symmetry.searched_downwards for cell in part.cells):
        return True
    arrays = symmetry.model.arrays
    return any(len(arrays[cell.variable].axes) > 1 for cell in part.cells if cell.variable in arrays)


def _by_structure(part: Part, leading: Sequence[Cell]) -> list[Cell]:
    """After the `leading` cells: the rest row by row, and a graph's edges vertex by vertex."""
    actions = [a for a in part.actions if len(a) > 2 and not part.permutes_values(a)]
    is_plain = len(part.actions) < 2 and all(isinstance(action, Lines) for action in actions)
    if is_plain or not 0 < len(actions) <= TUNING.most_actions:
        return part.cells
    degree, firsts = part.factor.degree, np.array([span[0] for span in part.spans.values()])
    leaders = orbit_leaders(degree, (swap for action in actions for swap in adjacent_swaps(action)))
    keys = [components(len(part.cells), part.cell_numbers, part.cell_numbers[leaders])]
    for action in actions:
        keys += list(np.maximum.reduceat(action.objects_of(degree), firsts).T)
    fixed = set(leading)
    rest = (part.cells[number] for number in np.lexsort(keys[::-1]).tolist())
    return [*leading, *sorted((cell for cell in rest if cell not in fixed), key=lambda cell: cell.dependent)]


def _laid_out(part: Part) -> Part:
    """With the cells that fixing decides first, and the others by their structure."""
    is_worth_fixing = (part.factor.order or math.inf) > TUNING.worth_fixing
    is_auto = part.choices.strategy == part.choices.order == "auto"
    decisions = fixing.decide(part) if is_auto and is_worth_fixing else []
    fixed = {decision.cell: decision.value for decision in decisions}
    # The fixed value must lead. In a larger cell it is the first that propagation has left.
    binary = {cell for cell in fixed if len(cell.values) == 2}
    descending = {*part.descending} - binary | {cell for cell in binary if fixed[cell] == cell.high}
    if fixed:
        part = part.reordered([*fixed, *(cell for cell in part.cells if cell not in fixed)], descending)
    if not (decisions and decisions[-1].fails) and (cells := _by_structure(part, list(fixed))) != part.cells:
        part = part.reordered(cells, descending)
    if decisions:
        fixing.add_units(part, decisions)
    return part


def _for_search(part: Part, choice: OrderChoice) -> tuple[list[Cell], OrderChoice]:
    """`auto`'s sequence of the cells, and whether it should hold back."""
    reached = branching.as_reached(part)
    cells, is_static = branching.hardest_first(part, reached, _is_for_proof(part)), branching.is_static(part)
    if cells != reached:
        is_kept = is_static and choice.layout is Layout.SEARCH
        choice = choice._replace(layout=Layout.CLIQUE if is_kept else Layout.HARDEST)
    elif cells != part.cells:
        choice = choice._replace(layout=Layout.FORECAST)
    if part.choices.cheap:
        choice = choice._replace(restraint=Restraint.ASKED)
    elif not is_static and not (_is_for_proof(part) or part.choices.products or part.choices.allperm):
        choice = choice._replace(restraint=Restraint.DYNAMIC_SEARCH)
    return cells, choice


def ordered(factor: Factor, setting: Setting) -> Part:
    """The factor under its order. It has a step already if values were fixed in choosing that."""
    part = Part(factor, (), setting)
    cells, choice, is_mu = part.cells, _first_choice(part), setting.choices.strategy == "mu"
    if is_mu and (found := mu.repeats(part)):
        cells = sorted(cells, key=lambda cell: (cell.dependent, found.may_repeat(cell)))
        choice = choice._replace(repeats_last=True)
    elif setting.choices.strategy == "auto":
        cells, choice = _for_search(part, choice)
    if (descending := _descending_cells(part)) or cells != part.cells:
        part = part.reordered(cells, descending)
    if not is_mu and not _has_own_layout(part) and not part.factor.structure.flips:
        part = _laid_out(part)
        if part.cells != cells:
            choice = choice._replace(layout=Layout.STRUCTURE)
    part.order_choice = choice._replace(descending=part.cells[0] in part.descending)
    return part
