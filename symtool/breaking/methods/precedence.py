"""`precedence`: interchangeable values are first used in order (Law and Lee, 2004; Walsh, 2006).

The same goes for blocks of values, as days of rooms. For the elements of sets it is lex on the
membership vectors.

Sound: the lex-leader constraint of swapping two values says just that the leading one is used first.
Size: one constraint for each class of values, as long as the sequence of variables. `auto` cuts a very long
one short, unless solutions are listed: a prefix of a lex constraint holds too.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from symtool.breaking.choices import Aim
from symtool.breaking.lex_leader import lex_leader, posted, without_values
from symtool.breaking.methods.lex import swap_leaders
from symtool.breaking.part import Justified, Part
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.detection import Cell
from symtool.groups import Action, Lines, adjacent_swaps, distinct
from symtool.model import Mapped, Ordering, Precedence, Rule, Variable


def leading_values(part: Part, action: Action) -> dict[Cell, dict[int, int]]:
    """For the cells that an action moves first, and only within themselves, the line of each value.

    It stops at a cell whose values are not in the order of the lines.
    """
    if not isinstance(action, Lines):
        return {}
    matrix, numbers = action.matrix, part.cell_numbers[action.matrix]
    is_good = (numbers == numbers[0]).all(axis=0) & (np.diff(matrix, axis=0) > 0).all(axis=0)
    stop = numbers[:, ~is_good].min(initial=len(part.cells))
    lines: dict[Cell, dict[int, int]] = defaultdict(dict)
    for column in matrix[:, (numbers[0] < stop) & (matrix[0] < part.compared)].T.tolist():
        for line, point in enumerate(column):
            cell, value = part.points[point]
            if not cell.values or value is None:
                return {}
            lines[cell][value] = line
    return lines


def _is_whole(part: Part, action: Action, lines: dict[Cell, dict[int, int]]) -> bool:
    return sum(map(len, lines.values())) == int((action.support < part.compared).sum()) > 0


def _ordering(part: Part, action: Action, lines: dict[Cell, dict[int, int]]) -> Ordering:
    first, first_lines = next(iter(lines.items()))
    later = [value for value, line in first_lines.items() if line > 0]
    part.exclude(first, later)
    names = tuple(min(value for value, line in first_lines.items() if line == n) for n in range(len(action)))
    sequence: list[Variable | Mapped] = []
    may_cut = part.choices.strategy == "auto" and part.choices.aim is not Aim.LISTING
    for cell, own in lines.items():
        if may_cut and len(sequence) == TUNING.most_cells:
            part.is_cut = True
            break
        table = {
            v: names[own[v]] if v in own else v if v not in names else min(names) - 1 for v in cell.values
        }
        is_plain = all(value == name for value, name in table.items())
        sequence.append(cell.variable if is_plain else Mapped(cell.variable, tuple(table.items())))
        if len(action) == 2 and len(own) == len(cell.values):
            # One of the two is used here at the latest, so this is the swap's whole lex-leader constraint.
            if len(sequence) > 1:
                leader = lex_leader(part, action.swap(0, 1))
                part.posted.add((leader.left, leader.right))
            break
    plain = without_values(first, later) if len(sequence) == 1 else None
    return plain or Precedence(tuple(sequence), (names,))


def _joined(orderings: dict[Action, Ordering]) -> list[Justified]:
    """Disjoint classes on one sequence go into one constraint, which an encoding may treat jointly."""

    def justified(ordering: Ordering, *actions: Action) -> Justified:
        return Justified(ordering, lambda: (swap for action in actions for swap in adjacent_swaps(action)))

    joined = []
    sequences: dict[tuple[Variable | Mapped, ...], dict[Action, tuple[int, ...]]] = defaultdict(dict)
    for action, ordering in orderings.items():
        if isinstance(ordering, Precedence):
            sequences[ordering.sequence][action] = ordering.classes[0]
        else:
            joined.append(justified(ordering, action))
    for sequence, classes in sequences.items():
        if len(set().union(*classes.values())) == sum(map(len, classes.values())):
            joined.append(justified(Precedence(sequence, tuple(classes.values())), *classes))
        else:
            joined += (justified(orderings[action], action) for action in classes)
    return joined


def _are_nested(actions: list[Action]) -> bool:
    """Whether any two are disjoint, or one lies within a line of the other: a product of wreath products."""
    points = np.concatenate([np.zeros(0, np.intp), *(action.support for action in actions)])
    if len(points) == len(distinct(points)):
        return True
    for small, large in combinations(sorted(actions, key=lambda action: len(action.support)), 2):
        assert isinstance(large, Lines)
        inside = np.isin(large.matrix, small.support).sum(axis=1)
        if inside.sum() and inside.max() != len(small.support):
            return False
    return True


def _permutes_elements(part: Part, action: Action) -> bool:
    if not isinstance(action, Lines):
        return False
    cells = [part.points[point].cell for point in action.matrix[:, 0].tolist()]
    return all(cell.element is not None and cell.variable is cells[0].variable for cell in cells)


def of_values(part: Part) -> None:
    """Precedence for each action on the values of integer and Boolean variables."""
    waiting = (action for action in part.actions if action not in part.handled)
    found = {action: lines for action in waiting if (lines := leading_values(part, action))}
    if not found:
        return
    families = ([action for action in family if action in found] for family in part.factor.structure.families)
    orderings = {action: _ordering(part, action, lines) for action, lines in found.items()}
    part.add(Rule.PRECEDENCE, _joined(orderings), *filter(None, families))
    handled = [action for action, lines in found.items() if _is_whole(part, action, lines)]
    part.handled += handled
    is_all = math.prod(math.factorial(len(action)) for action in handled) == part.factor.order
    if is_all and part.is_fully_compared and _are_nested(handled):
        part.complete = Complete.PRECEDENCE


def apply(part: Part) -> None:
    """With lex for the swaps of the elements of sets, and of any other values."""
    of_values(part)
    for family in part.factor.structure.families:
        rest = [a for a in family if _permutes_elements(part, a) or part.permutes_values(a)]
        rest = [action for action in rest if action not in part.handled]
        found = [one for action in rest for one in posted(part, swap_leaders(part, action, None))]
        part.add(Rule.VALUE_SWAPS, found, rest)
