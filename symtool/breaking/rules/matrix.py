"""What else holds of the least matrix of its class, when its rows and its columns are interchangeable.

Each rule speaks of the first row or two, and follows from this: the columns are sorted by the first
row, and any row could have been first. So the matrix must lead the order, row by row; the rows here
are whichever of the model's dimensions the order runs along.

- A known row sum fixes the first row (Kiziltan's lex with sums), and likewise the first column.
- Allperm: the first row is at most any rearrangement of another (Frisch, Jefferson and Miguel, 2003).
- One 1 in each row: the column sums are ordered, which is complete (Kiziltan, Theorem 7).
- Values interchangeable within the first row: its blocks do not grow (Walsh's increasing sequence).
- Values interchangeable within each column: the first two rows agree the most of any pair.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from symtool.breaking.methods.precedence import leading_values
from symtool.breaking.part import Outcome, Part, operand
from symtool.detection import Cell
from symtool.groups import Lines
from symtool.model.orderings import Lex, Multiset, Operand, Ordering, Same, Step, Takes, Total


@dataclass(frozen=True)
class Matrix:
    part: Part
    rows: list[list[Cell]]  # just one if only the columns are interchangeable
    row_action: Lines | None
    column_action: Lines

    @property
    def columns(self) -> list[list[Cell]]:
        return [list(column) for column in zip(*self.rows)]

    @property
    def values(self) -> Sequence[int]:
        return self.part.values(self.rows[0][0])

    @property
    def symmetries(self) -> int:
        return math.factorial(len(self.rows)) * math.factorial(len(self.rows[0]))


def _moved_cells(part: Part, action: Lines, count: int) -> list[list[int]] | None:
    """The lines as numbers of cells, among the first `count` cells; None unless values are kept there."""
    numbers = part.cell_numbers[action.matrix]
    inside = numbers[0] < count
    is_every_point = numbers[:, inside].size == part.spans[part.cells[count - 1]].stop
    if not is_every_point or (inside != (numbers < count)).any():
        return None
    starts = np.flatnonzero(np.diff(part.cell_numbers, prepend=-1))
    offsets = (action.matrix - starts[numbers])[:, inside]
    numbers = numbers[:, inside]
    # The points of one cell are neighbours in line 0, and must stay together in every line.
    together = np.diff(numbers) == 0
    if (offsets != offsets[0]).any() or (together != together[0]).any():
        return None
    return numbers[:, offsets[0] == 0].tolist()  # type: ignore[no-any-return]


def leading_matrix(part: Part) -> Matrix | None:
    lines = [a for a in part.actions if isinstance(a, Lines) and not part.permutes_values(a)]
    leading = [action for action in lines if action.matrix[0, 0] == 0]
    for columns in leading:
        width = len(columns)
        for rows in (*(action for action in leading if action is not columns), None):
            height = len(rows) if rows else 1
            grid = np.arange(height * width).reshape(height, width)
            cells = part.cells[: grid.size]
            if (
                len(cells) == grid.size
                and part.spans[cells[-1]][0] < part.compared
                and len({(cell.values, cell in part.descending) for cell in cells}) == 1
                and _moved_cells(part, columns, grid.size) == grid.T.tolist()
                and (rows is None or _moved_cells(part, rows, grid.size) == grid.tolist())
            ):
                return Matrix(part, [[cells[n] for n in row] for row in grid.tolist()], rows, columns)
    return None


def _takes(cell: Cell, value: int) -> Operand:
    if cell.values != (0, 1):
        return Takes(cell.variable, value)
    return operand(cell) if value else Total(((-1, operand(cell)),), 1)


def _count(cells: Iterable[Cell], value: int) -> tuple[Operand]:
    return (Total(tuple((1, _takes(cell, value)) for cell in cells)),)


def _known_counts(matrix: Matrix, cells: Sequence[Cell]) -> list[int] | None:
    """How often each value occurs among these cells, if that is fixed."""
    bounds = [matrix.part.setting.facts.occurrences(cells, value) for value in matrix.values]
    if len(bounds) == 2:
        (a, b), (c, d) = bounds
        low, high = max(a, len(cells) - d), min(b, len(cells) - c)
        bounds = [(low, high), (len(cells) - high, len(cells) - low)]
    is_known = bounds and all(low == high for low, high in bounds) and sum(n for n, _ in bounds) == len(cells)
    return [low for low, _ in bounds] if is_known else None


def known_sums(matrix: Matrix) -> Outcome:
    units = []
    for line in (matrix.rows[0], matrix.columns[0]):
        counts = _known_counts(matrix, line) if len(line) > 1 else None
        values = [value for value, count in zip(matrix.values, counts or ()) for _ in range(count)]
        units += [matrix.part.fix(c, v) for c, v in zip(line, values) if len(matrix.part.open_values(c)) > 1]
    reason = f"a line of {matrix.part.arrays} that is sorted, and whose sum is known, is fixed"
    return Outcome((Step("double-lex", reason, tuple(units)),) if units else ())


def ordered_sums(matrix: Matrix) -> Outcome:
    """With one 1 in each line, a class is a partition of their number; the least has its parts in order."""
    if sorted(matrix.values) != [0, 1] or len(matrix.rows) == 1:
        return Outcome()
    part = matrix.part
    for lines, across in ((matrix.rows, matrix.columns), (matrix.columns, matrix.rows)):
        if all(part.setting.facts.occurrences(line, 1) == (1, 1) for line in lines):
            sums = tuple(_count(line, 1) for line in across)
            ordering = Lex(sums if matrix.values[0] == 0 else sums[::-1])
            reason = f"{part.arrays} has one 1 in each line, so the sums across them are ordered"
            complete = (
                "lex with ordered sums is complete for one 1 in each line" if _is_all(matrix, 1) else None
            )
            return Outcome((Step("double-lex", reason, (ordering,)),), complete)
    return Outcome()


def _is_all(matrix: Matrix, further: int) -> bool:
    """Whether there is nothing but the matrix, its rows and columns, and so many further symmetries."""
    part = matrix.part
    is_whole = part.spans[matrix.rows[-1][-1]].stop == part.compared and part.is_fully_compared
    is_uncut = max(len(matrix.rows), len(matrix.rows[0])) <= part.setting.longest or len(matrix.rows) == 1
    return is_whole and is_uncut and part.factor.order == matrix.symmetries * further


def allperm(matrix: Matrix) -> Outcome:
    first, *others = matrix.rows
    if not others or not matrix.values or _known_counts(matrix, first):
        return Outcome()
    orderings: list[Ordering] = []
    for row in others:
        if len(matrix.values) == 2:
            orderings.append(Lex((_count(row, matrix.values[0]), _count(first, matrix.values[0]))))
        elif first[0] in matrix.part.descending:
            orderings.append(Multiset((tuple(map(operand, row)), tuple(map(operand, first)))))
        else:
            orderings.append(
                Multiset((tuple(map(operand, first)), tuple(map(operand, row))), largest_first=False)
            )
    reason = f"allperm: the first line of {matrix.part.arrays} leads every rearrangement of the others"
    return Outcome((Step("double-lex", reason, tuple(orderings)),))


def _value_classes(matrix: Matrix) -> Iterable[tuple[list[Cell], list[int]]]:
    """Each action that permutes the same single values in all of its leading cells: the cells and values."""
    for action in matrix.part.actions:
        lines = leading_values(matrix.part, action)
        tables = list(lines.values())
        if tables and tables.count(tables[0]) == len(tables) and len(tables[0]) == len(action):
            yield list(lines), sorted(tables[0], key=tables[0].__getitem__)


def block_sizes(matrix: Matrix, budget: int) -> Outcome:
    """The first row is sorted, so more of an earlier value makes it less; any row could be first."""
    part, (first, *others) = matrix.part, matrix.rows
    if _known_counts(matrix, first) or part.setting.facts.all_differ(first):
        return Outcome()
    classes = [values for cells, values in _value_classes(matrix) if cells[: len(first)] == first]
    # By precedence, a row uses no more of a class's values than it is long.
    orderings: list[Ordering] = [
        Lex(tuple(_count(first, value) for value in reversed(values[: len(first)]))) for values in classes
    ]
    for values in classes:
        if values[0] == matrix.values[0] and len(others) * len(values) * len(first) <= budget:
            most = _count(first, values[0])
            orderings += (Lex((_count(row, value), most)) for row in others for value in values)
    reason = f"the increasing sequence: the first line of {part.arrays} has blocks that do not grow"
    is_all = not others and _is_all(matrix, math.prod(math.factorial(len(values)) for values in classes))
    complete = (
        "sorted variables with ordered block sizes are complete" if is_all and len(classes) == 1 else None
    )
    return Outcome((Step("precedence", reason, tuple(orderings)),), complete) if classes else Outcome()


def closest_pair(matrix: Matrix, budget: int) -> Outcome:
    """Any two rows can come first, the one all leading values, the other leading wherever they agree."""
    rows, inside = matrix.rows, {cell for row in matrix.rows for cell in row}
    free = [
        [c for c in cells if c in inside] for cells, vs in _value_classes(matrix) if vs == list(matrix.values)
    ]
    if (
        len(rows) < 3
        or not all(column in free for column in matrix.columns)
        or len(rows) * len(inside) > 4 * budget
    ):
        return Outcome()
    most = _count(rows[1], matrix.values[0])
    orderings = []
    for upper, lower in list(combinations(rows, 2))[1:]:
        agreement = Total(tuple((1, Same(a.variable, b.variable)) for a, b in zip(upper, lower)))
        orderings.append(Lex((_count(lower, matrix.values[0]) if upper is rows[0] else (agreement,), most)))
    reason = f"the first two lines of {matrix.part.arrays} are the closest pair"
    return Outcome((Step("double-lex", reason, tuple(orderings)),))
