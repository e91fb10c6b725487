"""Tabulating: whatever depends on two narrow cells at most is known by its values, however it was written."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain, repeat
from typing import Any, NamedTuple

from symtool.limits import Deadline
from symtool.normal_form.expressions import Cell, Expression, Grid, Node, Sum, Table, joint_scope
from symtool.normal_form.tuning import TUNING


class Detail(NamedTuple):
    """How much is spelt out as literals."""

    values: int  # the most that a narrow cell has
    pairs: int  # the most entries in a table on two cells


class TooLargeError(Exception):
    """The work budget ran out. It would again at any level of detail that allows as much as was `used`."""

    def __init__(self, used: Detail) -> None:
        super().__init__()
        self.used = used


class WorkBudget:
    """Counts work, in units of a microsecond or two, so that results do not depend on the clock."""

    def __init__(self, work: float, deadline: Deadline) -> None:
        self._left = work
        self.deadline = deadline
        self.most_values = self.most_pairs = 0

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise TooLargeError(Detail(self.most_values, self.most_pairs))


def weighted_sum(coefficients: tuple[int, ...], constant: int, *values: int) -> int:
    return constant + sum(map(operator.mul, coefficients, values))


class Tabulator:
    """Applies functions to tables, and remembers the result for each combination of grids."""

    def __init__(self, largest_pair: int, budget: WorkBudget) -> None:
        self.largest_pair = largest_pair
        self.budget = budget
        self._grids: dict[tuple[tuple[int, ...], int], Grid] = {}
        self._results: dict[tuple[Any, ...], tuple[Grid | int, slice | None]] = {}
        self._tabulated: dict[Sum | Node, Any] = {}
        self._lifts = 0

    def identity(self, cell: Cell) -> Table:
        self.budget.most_values = max(self.budget.most_values, len(cell.values))
        self.budget.spend(3 * len(cell.values))
        return Table((cell,), self._grid(cell.values, len(cell.values)))

    def fits(self, scope: tuple[Cell, ...] | None) -> bool:
        if scope is None:
            return False
        return len(scope) < 2 or len(scope[0].values) * len(scope[1].values) <= self.largest_pair

    def lift(self, function: Callable[..., Any], *args: Any) -> Table | int | None:
        """The function of some expressions and hashable constants; None if that is no small table."""
        self._lifts += 1
        if not self._lifts % TUNING.lifts_between_checks:
            self.budget.deadline.check()
        scope = joint_scope(args)
        if not scope:
            return None if scope is None else int(function(*args))
        first, width = scope[0], len(scope)
        if width == 2 and len(first.values) * len(scope[1].values) > self.largest_pair:
            return None
        key: tuple[Any, ...] = (function, width)
        for arg in args:
            kind = type(arg)
            if kind is Sum or kind is Node:
                return self.lift(function, *map(self.tabulate, args))
            key += (arg.grid, arg.scope[0] is first) if kind is Table else (None, arg)
        known = self._results.get(key)
        if known is None:
            known = self._results[key] = self._compute(function, args, scope)
        grid, kept = known
        return grid if isinstance(grid, int) else Table(scope if kept is None else scope[kept], grid)

    def tabulate(self, expression: Any) -> Any:
        """An expression as a table or an integer; None if it is no small table."""
        if type(expression) is Cell:
            return None
        if type(expression) is not Sum and type(expression) is not Node:
            return expression
        if not self.fits(expression.scope):
            return None
        if expression not in self._tabulated:
            if isinstance(expression, Sum):
                coefficients, terms = zip(*expression.terms)
                table = self.lift(weighted_sum, coefficients, expression.constant, *terms)
            else:
                assert expression.function is not None  # or it would have no scope
                table = self.lift(expression.function, *expression.children)
            self._tabulated[expression] = table
        return self._tabulated[expression]

    def enumerable(self, expressions: Sequence[Expression]) -> list[Table | int] | None:
        tables = [self.tabulate(expression) for expression in expressions]
        return None if any(table is None for table in tables) else tables

    def halves(self, truth: Table) -> list[Table] | None:
        """Two unary tables whose xor is this table or its negation.

        In `a xor b xor c`, the first xor has become one table, which would set `a` and `b` apart from `c`.
        """
        lines = _parity_lines(truth.grid) if len(truth.scope) == 2 else None
        if lines is None:
            return None
        return [Table((cell,), self._grid(line, len(line))) for cell, line in zip(truth.scope, lines)]

    def _grid(self, entries: tuple[int, ...], width: int) -> Grid:
        key = (entries, width)
        if key not in self._grids:
            self._grids[key] = Grid(entries, width)
        return self._grids[key]

    def _compute(
        self, function: Callable[..., Any], args: tuple[Any, ...], scope: tuple[Cell, ...]
    ) -> tuple[Grid | int, slice | None]:
        """The grid, and the part of the scope that it really depends on."""
        width = len(scope[-1].values)
        height = len(scope[0].values) if len(scope) == 2 else 1
        if height > 1:
            self.budget.most_pairs = max(self.budget.most_pairs, height * width)
        self.budget.spend(height * width * (2 + len(args)) // 12)

        def spread(arg: Any) -> Any:
            if type(arg) is not Table:
                return repeat(arg)
            if len(arg.scope) == len(scope):
                return arg.grid.entries
            if arg.scope[0] is scope[0]:
                return chain.from_iterable(repeat(entry, width) for entry in arg.grid.entries)
            return arg.grid.entries * height

        entries = tuple(map(int, map(function, *map(spread, args))))
        if entries.count(entries[0]) == len(entries):
            return entries[0], None
        if len(scope) == 2 and entries == entries[:width] * height:
            return self._grid(entries[:width], width), slice(1, 2)
        column = entries[::width]
        if len(scope) == 2 and all(entries[start::width] == column for start in range(1, width)):
            return self._grid(column, height), slice(0, 1)
        return self._grid(entries, width), None


@lru_cache(maxsize=256)
def _parity_lines(grid: Grid) -> list[tuple[int, ...]] | None:
    """A column and a row whose xor is a Boolean grid or its negation. Each is made mostly false."""
    column, row = grid.entries[:: grid.width], grid.entries[: grid.width]
    if any(line != tuple(entry ^ start ^ row[0] for entry in row) for start, line in zip(column, grid.rows)):
        return None
    flips = [2 * sum(line) + line[0] > len(line) for line in (column, row)]
    return [tuple(entry ^ flip for entry in line) for line, flip in zip((column, row), flips)]


def entries_of(table: Table | int) -> set[int]:
    return {table} if isinstance(table, int) else set(table.grid.distinct)
