"""Tabulating: whatever depends on two narrow cells at most is known by its values, however it was written."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from symtool.limits import Deadline
from symtool.normal_form.entries import entries_on, weighted_sum
from symtool.normal_form.expressions import Cell, Expression, Grid, Node, Sum, Table, joint_scope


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
    """Counts work, in units of up to a microsecond, so that results do not depend on the clock."""

    def __init__(self, work: float, deadline: Deadline) -> None:
        self.left = work
        self.deadline = deadline
        self.most_values = self.most_pairs = 0

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            self.expect(0)

    def expect(self, work: float) -> None:
        """Give up now if this much more would be too much."""
        if self.left < work:
            raise TooLargeError(Detail(self.most_values, self.most_pairs))


class _Result(NamedTuple):
    """What a function makes of some grids, whatever their cells."""

    grid: Grid | int
    side: int | None  # the one cell of the scope that it depends on; None for both, or for a constant


class Tabulator:
    """Applies functions to tables, and remembers the result for each combination of grids."""

    def __init__(self, largest_pair: int, budget: WorkBudget) -> None:
        self.largest_pair = largest_pair
        self.budget = budget
        self._grids: dict[tuple[tuple[int, ...], int], Grid] = {}
        self._results: dict[tuple[Any, ...], _Result] = {}
        self._unary: dict[Grid, dict[Cell, Table]] = defaultdict(dict)
        self._tabulated: dict[Sum | Node, Any] = {}

    def listing(self, values: tuple[int, ...]) -> Grid:
        """The grid of a narrow cell's own values."""
        self.budget.most_values = max(self.budget.most_values, len(values))
        return self._grid(values, len(values))

    def identity(self, cell: Cell, listing: Grid) -> Table:
        self.budget.spend(3 * listing.width)
        table = self._unary[listing][cell] = Table(cell.alone, listing)
        return table

    def _on_cell(self, cell: Cell, grid: Grid) -> Table:
        tables = self._unary[grid]
        table = tables.get(cell)
        if table is None:
            table = tables[cell] = Table(cell.alone, grid)
        return table

    def fits(self, scope: tuple[Cell, ...] | None) -> bool:
        if scope is None:
            return False
        return len(scope) < 2 or len(scope[0].values) * len(scope[1].values) <= self.largest_pair

    def mapped(self, function: Callable[..., Any], table: Table, *constants: Any) -> Table | int:
        """As `lift`, for one table and then hashable constants. Most of normalising comes through here."""
        key = (function, table.grid, constants)
        result = self._results.get(key)
        if result is None:
            result = self._results[key] = self._compute(function, (table, *constants), table.scope)
        return self._placed(result, table.scope)

    def paired(self, function: Callable[..., Any], a: Table, b: Table) -> Table | int | None:
        """As `lift`, for two tables."""
        scope, other = a.scope, b.scope
        if len(scope) + len(other) > 2:
            return self.lift(function, a, b)
        side = None  # of `a`, unless both are on one cell
        if scope is not other:
            (x,), (y,) = scope, other
            if len(x.values) * len(y.values) > self.largest_pair:
                return None
            scope, side = ((x, y), 0) if x.index < y.index else ((y, x), 1)
        key = (function, a.grid, b.grid, side)
        result = self._results.get(key)
        if result is None:
            result = self._results[key] = self._compute(function, (a, b), scope)
        return self._placed(result, scope)

    def lift(self, function: Callable[..., Any], *args: Any) -> Table | int | None:
        """The function of some expressions and hashable constants; None if that is no small table."""
        scope = joint_scope(args)
        if not scope:
            return None if scope is None else int(function(*args))
        first, width = scope[0], len(scope)
        if width == 2 and len(first.values) * len(scope[1].values) > self.largest_pair:
            return None
        key: tuple[Any, ...] = (width, function)
        for arg in args:
            kind = type(arg)
            if kind is Sum or kind is Node:
                return self.lift(function, *map(self.tabulate, args))
            key += (arg.grid, arg.scope[0] is first) if kind is Table else (None, arg)
        result = self._results.get(key)
        if result is None:
            result = self._results[key] = self._compute(function, args, scope)
        return self._placed(result, scope)

    def _placed(self, result: _Result, scope: tuple[Cell, ...]) -> Table | int:
        grid, side = result
        if isinstance(grid, int):
            return grid
        if side is None:
            return Table(scope, grid)
        return self._unary[grid].get(scope[side]) or self._on_cell(scope[side], grid)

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
        return [self._on_cell(cell, self._grid(line, len(line))) for cell, line in zip(truth.scope, lines)]

    def _grid(self, entries: tuple[int, ...], width: int) -> Grid:
        key = (entries, width)
        return self._grids.get(key) or self._grids.setdefault(key, Grid(entries, width))

    def _one_value(self, place: int, width: int) -> _Result:
        """All cells with as many values share it, so a global on many domains costs no more than on one."""
        if (key := (place, width)) not in self._results:
            self._results[key] = _Result(
                self._grid((0,) * place + (1,) + (0,) * (width - place - 1), width), 0
            )
        return self._results[key]

    def _compute(self, function: Callable[..., Any], args: Sequence[Any], scope: Sequence[Cell]) -> _Result:
        self.budget.deadline.check()
        width = len(scope[-1].values)
        height = len(scope[0].values) if len(scope) == 2 else 1
        if height > 1:
            self.budget.most_pairs = max(self.budget.most_pairs, height * width)
        self.budget.spend(height * width * (2 + len(args)) // 12)

        if function is operator.eq and height == 1 and type(args[1]) is int:
            grid = args[0].grid
            if len(grid.members) == width and args[1] in grid.members:  # then one value has this entry
                return self._one_value(grid.entries.index(args[1]), width)
        entries = entries_on(scope, function, args)
        if entries.count(entries[0]) == len(entries):
            return _Result(entries[0], None)
        if height == 1 or entries == entries[:width] * height:
            return _Result(self._grid(entries[:width], width), len(scope) - 1)
        column = entries[::width]
        if all(entries[start::width] == column for start in range(1, width)):
            return _Result(self._grid(column, height), 0)
        return _Result(self._grid(entries, width), None)


@lru_cache(maxsize=256)
def _parity_lines(grid: Grid) -> list[tuple[int, ...]] | None:
    """A column and a row whose xor is a Boolean grid or its negation. Each is made mostly false."""
    column, row = grid.entries[:: grid.width], grid.entries[: grid.width]
    if any(line != tuple(entry ^ start ^ row[0] for entry in row) for start, line in zip(column, grid.rows)):
        return None
    flips = [2 * sum(line) + line[0] > len(line) for line in (column, row)]
    return [tuple(entry ^ flip for entry in line) for line, flip in zip((column, row), flips)]


def entries_of(table: Table | int) -> frozenset[int]:
    return frozenset((table,)) if isinstance(table, int) else table.grid.members
