"""`precedence`: interchangeable values are first used in order (Law and Lee, 2004; Walsh, 2006).

The lex-leader constraint of swapping two values says just that the leading one is used first, so
precedence holds of the least assignment. The same goes for blocks of values, as days of rooms. For the
elements of sets it is lex on the membership vectors. One constraint a class, as long as the sequence.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from symtool.breaking.lex_leader import lex_leader, without_values
from symtool.breaking.methods import lex
from symtool.breaking.part import Outcome, Part, in_brief
from symtool.detection import Cell
from symtool.groups import Action, Lines
from symtool.model import Variable
from symtool.model.orderings import Mapped, Ordering, Precedence, Step


def leading_values(part: Part, action: Action) -> dict[Cell, dict[int, int]]:
    """For the cells that an action moves first, and only within themselves, the line of each value.

    It stops at a cell whose values do not lead in the order of the lines.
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
    for cell, own in lines.items():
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


def _joined(orderings: list[Ordering]) -> tuple[Ordering, ...]:
    """Classes on one sequence go into one constraint, which an encoding may treat jointly."""
    classes: dict[tuple[Variable | Mapped, ...], list[tuple[int, ...]]] = defaultdict(list)
    for ordering in orderings:
        if isinstance(ordering, Precedence):
            classes[ordering.sequence].extend(ordering.classes)
    joined: list[Ordering] = [o for o in orderings if not isinstance(o, Precedence)]
    for sequence, found in classes.items():
        is_disjoint = len({value for values in found for value in values}) == sum(map(len, found))
        joined += (
            [Precedence(sequence, tuple(found))]
            if is_disjoint
            else [Precedence(sequence, (c,)) for c in found]
        )
    return tuple(joined)


def _are_nested(actions: list[Action]) -> bool:
    """Whether any two are apart, or one lies within a line of the other: a product of wreath products."""
    if sum(len(action.support) for action in actions) == len(
        {p for a in actions for p in a.support.tolist()}
    ):
        return True
    for small, large in combinations(sorted(actions, key=lambda action: len(action.support)), 2):
        assert isinstance(large, Lines)
        inside = np.isin(large.matrix, small.support).sum(axis=1)
        if inside.sum() and inside.max() != len(small.support):
            return False
    return True


def permutes_elements(part: Part, action: Action) -> bool:
    if not isinstance(action, Lines):
        return False
    cells = [part.points[point].cell for point in action.matrix[:, 0].tolist()]
    return all(cell.element is not None and cell.variable is cells[0].variable for cell in cells)


def of_values(part: Part) -> Outcome:
    """Precedence for each action on the values of integer and Boolean variables."""
    orderings, reasons, handled = [], [], []
    for family in part.factor.structure.families:
        found = [(action, lines) for action in family if (lines := leading_values(part, action))]
        orderings += [_ordering(part, action, lines) for action, lines in found]
        handled += [action for action, lines in found if _is_whole(part, action, lines)]
        if found:
            reasons.append(part.reason([action for action, _ in found]))
    if not orderings:
        return Outcome()
    is_all = math.prod(math.factorial(len(action)) for action in handled) == part.factor.order
    complete = is_all and part.is_fully_compared and _are_nested(handled)
    theorem = "precedence leaves one assignment of interchangeable values" if complete else None
    return Outcome((Step("precedence", in_brief(reasons), _joined(orderings)),), theorem, tuple(handled))


def has_value_generator(part: Part) -> bool:
    numbers = part.cell_numbers
    return any((numbers[g.points] == numbers[g.images]).all() for g in part.factor.structure.others)


def apply(part: Part) -> Outcome:
    """With the elements of sets, and any other value symmetry by lex. Nothing if no value is symmetric."""
    outcome = of_values(part)
    for family in part.factor.structure.families:
        rest = [a for a in family if permutes_elements(part, a) or part.permutes_values(a)]
        rest = [action for action in rest if action not in outcome.handled]
        orderings = [o for action in rest for o in lex.posted(part, lex.swap_leaders(part, action, None))]
        if orderings:
            outcome += Outcome((Step("precedence", part.reason(rest), tuple(orderings)),))
    return outcome
