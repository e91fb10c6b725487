"""What else holds of the least matrix of its class, when its rows and its columns are interchangeable.

- A known row sum fixes the first row, and likewise the first column (Kiziltan, 2004).
- One 1 in each row: the column sums are ordered, which is complete (Kiziltan, 2004, Theorem 7).
- Allperm: the first row is at most any rearrangement of another (Frisch, Jefferson and Miguel, 2003).
- Values interchangeable within the first row: its blocks do not grow (Walsh, 2006).
- Values interchangeable within each column: the first two rows agree the most of any pair.

Sound: in the least matrix the columns are sorted by the first row, and any row could have been first. So
the matrix must start the order, row by row; "rows" are whichever of the model's dimensions does that.
Size: linear in the matrix; the last two rules are larger, and stay within the budget.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

from symtool.breaking.methods.precedence import leading_values
from symtool.breaking.part import Justified, Matrix, Part, operand
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.detection import Cell
from symtool.groups import Action, Permutation, adjacent_swaps
from symtool.model import Lex, Multiset, Operand, Ordering, Rule, Same, Takes, Total


def _add(part: Part, rule: Rule, orderings: Iterable[Ordering], *actions: Action) -> None:
    def swaps() -> Iterable[Permutation]:
        return (swap for action in actions for swap in adjacent_swaps(action))

    part.add(rule, [Justified(ordering, swaps) for ordering in orderings], *([action] for action in actions))


def _takes(cell: Cell, value: int) -> Operand:
    if cell.values != (0, 1):
        return Takes(cell.variable, value)
    return operand(cell) if value else Total(((-1, operand(cell)),), 1)


def _count(cells: Iterable[Cell], value: int) -> tuple[Operand]:
    return (Total(tuple((1, _takes(cell, value)) for cell in cells)),)


def _known_counts(part: Part, cells: Sequence[Cell]) -> list[int] | None:
    """How often each value occurs among these cells, if that is fixed."""
    bounds = [part.facts.occurrences(cells, value) for value in part.values(cells[0])]
    if len(bounds) == 2:
        (a, b), (c, d) = bounds
        low, high = max(a, len(cells) - d), min(b, len(cells) - c)
        bounds = [(low, high), (len(cells) - high, len(cells) - low)]
    is_known = bounds and all(low == high for low, high in bounds) and sum(n for n, _ in bounds) == len(cells)
    return [low for low, _ in bounds] if is_known else None


def _is_all(part: Part, matrix: Matrix, further: int = 1) -> bool:
    """Whether the part is just the matrix, and its group just the lines' and `further` times as many."""
    height, width = len(matrix.rows), len(matrix.rows[0])
    is_whole = part.spans[matrix.rows[-1][-1]].stop == part.compared and part.is_fully_compared
    is_uncut = max(height, width) <= part.longest or height == 1
    return (
        is_whole
        and is_uncut
        and part.factor.order == math.factorial(height) * math.factorial(width) * further
    )


def known_sums(part: Part) -> None:
    if not (matrix := part.matrix):
        return
    units = []
    for line in (matrix.rows[0], matrix.columns[0]):
        counts = _known_counts(part, line) if len(line) > 1 else None
        values = [value for value, count in zip(matrix.values, counts or ()) for _ in range(count)]
        units += [
            part.fix(cell, value) for cell, value in zip(line, values) if len(part.open_values(cell)) > 1
        ]
    _add(part, Rule.KNOWN_SUMS, units, *matrix.actions)


def ordered_sums(part: Part) -> None:
    """With one 1 in each line, a class is a partition of their number; the least has its parts in order."""
    if not (matrix := part.matrix) or sorted(matrix.values) != [0, 1] or len(matrix.rows) == 1:
        return
    for lines, across in ((matrix.rows, matrix.columns), (matrix.columns, matrix.rows)):
        if all(part.facts.occurrences(line, 1) == (1, 1) for line in lines):
            sums = tuple(_count(line, 1) for line in across)
            _add(
                part, Rule.ORDERED_SUMS, [Lex(sums if matrix.values[0] == 0 else sums[::-1])], *matrix.actions
            )
            if _is_all(part, matrix):
                part.complete = Complete.ORDERED_SUMS
            return


def allperm(part: Part) -> None:
    if not (matrix := part.matrix) or not matrix.values or _known_counts(part, matrix.rows[0]):
        return
    first, *others = matrix.rows
    orderings: list[Ordering] = []
    for row in others:
        vectors = tuple(map(operand, first)), tuple(map(operand, row))
        if len(matrix.values) == 2:
            orderings.append(Lex((_count(row, matrix.values[0]), _count(first, matrix.values[0]))))
        elif first[0] in part.descending:
            orderings.append(Multiset(vectors[::-1]))
        else:
            orderings.append(Multiset(vectors, largest_first=False))
    _add(part, Rule.ALLPERM, orderings, *matrix.actions)


def _value_classes(part: Part) -> Iterable[tuple[Action, list[Cell], list[int]]]:
    """Each action that permutes the same single values in the first cells that it moves, with both."""
    for action in part.actions:
        lines = leading_values(part, action)
        tables = list(lines.values())
        if tables and tables.count(tables[0]) == len(tables) and len(tables[0]) == len(action):
            yield action, list(lines), sorted(tables[0], key=tables[0].__getitem__)


def block_sizes(part: Part) -> None:
    """The first row is sorted, so more of an earlier value makes it less; any row could be first."""
    if not (matrix := part.matrix):
        return
    first, *others = matrix.rows
    if _known_counts(part, first) or part.facts.all_differ(first):
        return
    classes = {
        action: values for action, cells, values in _value_classes(part) if cells[: len(first)] == first
    }
    # By precedence, a row of n cells uses only the first n values of a class.
    orderings = [Lex(tuple(_count(first, v) for v in reversed(vs[: len(first)]))) for vs in classes.values()]
    for values in classes.values():
        if values[0] == matrix.values[0] and len(others) * len(values) * len(first) <= part.budget:
            most = _count(first, values[0])
            orderings += (Lex((_count(row, value), most)) for row in others for value in values)
    _add(part, Rule.BLOCK_SIZES, orderings, *matrix.actions, *classes)
    if not others and len(classes) == 1 and _is_all(part, matrix, math.factorial(len(*classes))):
        part.complete = Complete.BLOCK_SIZES


def closest_pair(part: Part) -> None:
    """Any two rows can come first: one all leading values, the other with that value wherever they agree."""
    if not (matrix := part.matrix) or len(rows := matrix.rows) < 3:
        return
    inside, columns = {cell for row in rows for cell in row}, matrix.columns
    moved = {
        a: [c for c in cells if c in inside]
        for a, cells, vs in _value_classes(part)
        if vs == [*matrix.values]
    }
    if (
        any(c not in moved.values() for c in columns)
        or len(rows) * len(inside) > TUNING.agreements * part.budget
    ):
        return
    most = _count(rows[1], matrix.values[0])
    orderings = []
    for upper, lower in list(combinations(rows, 2))[1:]:
        agreement = Total(tuple((1, Same(a.variable, b.variable)) for a, b in zip(upper, lower)))
        orderings.append(Lex((_count(lower, matrix.values[0]) if upper is rows[0] else (agreement,), most)))
    _add(part, Rule.CLOSEST_PAIR, orderings, *matrix.actions, *(a for a in moved if moved[a] in columns))
