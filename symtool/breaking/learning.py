"""`auto` for a solver that learns clauses and finds symmetry itself, as CP-SAT does.

Such a solver works mostly on proofs, pays for each added variable, and can no longer use the symmetry that
we break. So it gets fixed variables, precedence and short comparisons of lines, and no products of swaps.

Sound: these are `auto`'s rules under another order, with some left out or cut short. Each is a lex-leader
rule, so a hint can be moved to the member of its class that is kept.
"""

from __future__ import annotations

import math

from symtool.breaking.choices import Direction, Layout, OrderChoice, Restraint
from symtool.breaking.methods import double_lex, lex, precedence, puget
from symtool.breaking.order import ordered
from symtool.breaking.part import Part, Setting
from symtool.breaking.rules import flips, one_hot, redundancy
from symtool.breaking.tuning import TUNING
from symtool.detection import Cell
from symtool.groups import Factor, Lines


def _compared(part: Part) -> list[Cell]:
    return [cell for cell in part.cells if part.spans[cell][0] < part.compared]


def _optimises_integers(part: Part) -> bool:
    """Whether there is an objective, and most cells are amounts, times or places rather than choices."""
    cells = _compared(part)
    integers = sum(len(cell.values) != 2 for cell in cells)
    is_renamed = any(part.permutes_values(action) and len(action) > 2 for action in part.actions)
    return part.setting.symmetry.model.objective is not None and 2 * integers > len(cells) and not is_renamed


def _counts_bins(part: Part) -> bool:
    """Whether it is an integer program whose objective has a flag for each of some interchangeable lines.

    As in cutting stock, the linear bound is then nearly tight, and the work lies in finding a solution.
    CP-SAT orders the flags itself, and any further ordering only removes solutions that it might find.
    """
    model = part.setting.symmetry.model
    if model.objective is None or not all(name.startswith("int_lin_") for name in model.predicates):
        return False
    counted = {x for c in model.listed if c.defines is model.objective.value for x in c.variables()}
    firsts = (part.points[p].cell for a in part.actions if isinstance(a, Lines) for p in a.matrix[0].tolist())
    return any(len(cell.values) == 2 and cell.variable in counted for cell in firsts)


def _largest_first(part: Part) -> Part:
    """Amounts by their weight, with large values leading; times and places by the size of their domains."""
    cells, weights = _compared(part), part.facts.weights
    is_heavy = all(cell.values for cell in cells)

    def size(cell: Cell) -> float:
        return round(weights.get(cell, 0.0), 9) if is_heavy else cell.high - cell.low

    # The cells of an orbit share one size, so that lines stay comparable.
    sizes = {cell: size(orbit[0]) for orbit in part.cell_orbits for cell in orbit}
    cells = sorted(cells, key=lambda cell: -sizes[cell])
    result = part.reordered(dict.fromkeys([*cells, *part.cells]), set(cells if is_heavy else ()))
    result.order_choice = OrderChoice(Layout.HARDEST, descending=is_heavy, direction=Direction.DEFAULT)
    return result


def laid_out(factor: Factor, setting: Setting) -> Part:
    plain = Part(factor, (), setting)
    if setting.choices.order != "auto":
        return ordered(factor, setting)
    if assigned := one_hot.assigned(plain):
        return assigned
    if not _optimises_integers(plain) or any(cell in setting.symmetry.phases for cell in plain.cells):
        return ordered(factor, setting)
    if _counts_bins(plain):
        plain.order_choice = OrderChoice(restraint=Restraint.OWN_HANDLING)
        return plain
    return _largest_first(plain)


def _longest(part: Part) -> float:
    """Without an objective the solutions may be listed, so one class of lines is sorted completely."""
    if _optimises_integers(part):
        return TUNING.learning_integers
    is_plain = len(part.actions) == 1 and isinstance(part.actions[0], Lines)
    return math.inf if is_plain and part.setting.symmetry.model.objective is None else TUNING.learning_length


def apply(part: Part) -> None:
    """Without an objective, a small group is broken completely too."""
    if part.order_choice.restraint is Restraint.OWN_HANDLING:
        return
    part.longest = int(min(part.longest, _longest(part)))
    methods = [flips.apply, precedence.of_values, redundancy.one_assignment, puget.apply, double_lex.apply]
    if part.setting.symmetry.model.objective is None:
        methods.append(lex.every_element)
    for method in (*methods, lex.of_other_generators):
        if not part.complete:
            method(part)
