"""What the normal form says of every solution. Breaking uses it to simplify its constraints."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from symtool.normal_form.equal_cells import bounds_if_equal, few_cells
from symtool.normal_form.expressions import Cell, Grid, Node, Sum, Table
from symtool.normal_form.normalise import NormalForm
from symtool.normal_form.tuning import TUNING
from symtool.normal_form.weights import weights


class Occurrences(NamedTuple):
    """Between `low` and `high` of the cells have the value."""

    cells: frozenset[Cell]
    value: int
    low: int
    high: int


def _literal(table: Any) -> tuple[int, int, int] | None:
    """For a table of the form `a if x == v else b`: v, a and b."""
    if type(table) is not Table or len(table.scope) > 1:
        return None
    found = _odd_entry(table.grid)
    return found and (table.scope[0].values[found[0]], found[1], found[2])


@lru_cache(maxsize=1024)
def _odd_entry(grid: Grid) -> tuple[int, int, int] | None:
    """If one entry differs from all the rest: its place, itself, and the usual entry."""
    entries = grid.entries
    for odd, usual in ((entries[-1], entries[0]), (grid.high, grid.low), (grid.low, grid.high)):
        if entries.count(usual) == len(entries) - 1 and odd != usual:
            return entries.index(odd), odd, usual
    return None


@lru_cache(maxsize=1024)
def _ties(relation: Grid, rows: tuple[int, ...], columns: tuple[int, ...]) -> list[int]:
    """The values that a relation allows both its cells to have at once."""
    places = {value: place for place, value in enumerate(columns)}
    return [v for n, v in enumerate(rows) if v in places and relation.entries[n * len(columns) + places[v]]]


def _count(total: Sum, is_equation: bool, literal_of: Callable[[Any], Any]) -> Occurrences | None:
    """What `total <= 0` or `total == 0` says of its largest set of terms `w * (x == v)` with one w and v."""
    alike = defaultdict(list)
    for coefficient, term in total.terms:
        if literal := literal_of(term):
            value, odd, usual = literal
            alike[value, coefficient * (odd - usual)].append(term.scope[0])
    if not alike:
        return None
    (value, weight), cells = (
        alike.popitem() if len(alike) == 1 else max(alike.items(), key=lambda item: len(item[1]))
    )
    low, high = 0, len(cells)
    rest_low, rest_high = total.low - min(0, weight) * high, total.high - max(0, weight) * high
    # weight × count is at most −rest_low; in an equation, also at least −rest_high
    for scale, bound in ((weight, -rest_low), (-weight, rest_high if is_equation else math.inf)):
        if isinstance(bound, int):
            low, high = (
                (low, min(high, bound // scale)) if scale > 0 else (max(low, -(bound // -scale)), high)
            )
    return (
        Occurrences(frozenset(cells), value, low, high)
        if len(cells) > 1 and (low or high < len(cells))
        else None
    )


def _tightened(exclusions: list[Occurrences]) -> list[Occurrences]:
    """Pigeonhole: if n cells all differ and have n values between them, every value is taken.

    That raises the lower bound only of a count over all the cells that can take its value.
    """
    takers = defaultdict(set)
    for cell in frozenset().union(*(count.cells for count in exclusions)):
        for value in cell.values:
            takers[value].add(cell)
    exclusive = {count.value for count in exclusions if count.cells == takers[count.value]}
    is_injective = all(len(cells) == 1 or value in exclusive for value, cells in takers.items())
    if not is_injective or len(takers) != len(set().union(*takers.values())):
        return exclusions
    return [count._replace(low=int(count.cells == takers[count.value])) for count in exclusions]


class Facts:
    def __init__(self, form: NormalForm) -> None:
        self._required, self._distinct = form.requirements, form.distinct
        self._differing: dict[tuple[Cell, Cell], bool] = {}

    @cached_property
    def weights(self) -> dict[Cell, float]:
        return weights(self._required)

    def sums(self) -> Iterator[tuple[Sum, bool]]:
        for truth, _ in self._required.others:
            if type(truth) is Node and truth.label in ("le", "eq") and type(truth.children[0]) is Sum:
                yield truth.children[0], truth.label == "eq"

    @cached_property
    def _counts(self) -> dict[Cell, list[Occurrences]]:
        literal_of = cache(_literal)
        counts = [
            count for total, is_equation in self.sums() if (count := _count(total, is_equation, literal_of))
        ]
        exclusions = defaultdict(list)
        for tables, origin in self._required.exclusive:
            literals = list(map(literal_of, tables))
            if literals[0] and literals[0][1] == 1 and len(set(literals)) == 1:
                exclusions[origin].append(
                    Occurrences(frozenset(t.scope[0] for t in tables), literals[0][0], 0, 1)
                )
        for found in exclusions.values():
            counts += _tightened(found)
        for cells in self._distinct:
            values = sorted({value for cell in cells for value in cell.values})
            counts += _tightened(
                [Occurrences(frozenset(c for c in cells if v in c.values), v, 0, 1) for v in values]
            )
        by_cell = defaultdict(list)
        for count in counts:
            for cell in count.cells:
                by_cell[cell].append(count)
        return by_cell

    def counts_on(self, cell: Cell) -> Sequence[Occurrences]:
        return self._counts.get(cell, ())

    def occurrences(self, cells: Collection[Cell], value: int) -> tuple[int, int]:
        """How few and how many of these cells can have the value."""
        able = frozenset(cell for cell in cells if value in cell.values)
        low, high = 0, len(able)
        for count in self.counts_on(next(iter(able))) if able else ():
            if count.value == value and able <= count.cells:
                high = min(high, count.high)
                low = max(low, count.low - len(count.cells) + len(able))
        return low, high

    @cached_property
    def _wide_differences(self) -> dict[Cell, list[frozenset[Cell]]]:
        found = defaultdict(list)
        for truth, _ in self._required.others:
            cells: Sequence[Any] = ()
            if type(truth) is Node and type(truth.label) is tuple and truth.label[0] == "all different":
                cells = () if truth.label[1] else truth.children
            elif type(truth) is Node and truth.label == "not" and truth.children[0].label == "eq":
                total = truth.children[0].children[0]
                is_pair = type(total) is Sum and len(total.terms) == 2 and total.constant == 0
                if is_pair and total.terms[0][0] == -total.terms[1][0]:
                    cells = [term for _, term in total.terms]
            members = frozenset(cell for cell in cells if type(cell) is Cell)
            for cell in members:
                found[cell].append(members)
        return found

    def differ(self, first: Cell, second: Cell) -> bool:
        if (first, second) not in self._differing:
            self._differing[first, second] = self._differ(first, second)
        return self._differing[first, second]

    def _differ(self, first: Cell, second: Cell) -> bool:
        if not first.values or not second.values:
            return any(second in cells for cells in self._wide_differences.get(first, ()))
        shared = set(first.values).intersection(second.values)
        shared -= {
            count.value for count in self.counts_on(first) if count.high <= 1 and second in count.cells
        }
        a, b = sorted((first, second), key=lambda cell: cell.index)
        grid = self._required.relations.get(a, b)
        return not shared if grid is None else shared.isdisjoint(_ties(grid, a.values, b.values))

    def cliques_on(self, cells: Collection[Cell]) -> Iterator[Collection[Cell]]:
        """Sets of cells that the model keeps apart, and that have some of these."""
        for (a, b), grid in self._required.relations.among(frozenset(cells)):
            if not _ties(grid, a.values, b.values) or self.differ(a, b):
                yield a, b
        for own in {count.cells for cell in cells for count in self.counts_on(cell) if count.high <= 1}:
            if self.differ(*sorted(own, key=lambda cell: cell.index)[:2]):  # a large one is judged by two
                yield own

    def all_differ(self, cells: Sequence[Cell]) -> bool:
        if len(cells) > 1 and not self.differ(cells[0], cells[1]):
            return False
        if any(members.issuperset(cells) for members in self._wide_differences.get(cells[0], ())):
            return True
        if len(cells) <= TUNING.pairwise_cells:
            return all(self.differ(a, b) for a, b in combinations(cells, 2))
        values = {value for cell in cells for value in cell.values}
        return all(cell.values for cell in cells) and all(self.occurrences(cells, v)[1] <= 1 for v in values)

    @cached_property
    def _sums_on_pairs(self) -> dict[frozenset[tuple[Cell, ...]], list[tuple[Sum, bool]]]:
        found = defaultdict(list)
        for total, is_equation in self.sums():
            if all(type(term) is Table and len(term.scope) == 2 for _, term in total.terms):
                found[frozenset(term.scope for _, term in total.terms)].append((total, is_equation))
        return found

    def vectors_differ(self, first: Sequence[Cell], second: Sequence[Cell]) -> bool:
        """Whether some requirement cannot hold when each pair of cells is equal."""
        same = dict(zip(second, first))
        small = self._small_disjunctions.get(frozenset((*first, *second)), ())
        return any(bounds_if_equal(truth, same)[1] <= 0 for truth in small) or self._sum_differs(
            first, second
        )

    @cached_property
    def _small_disjunctions(self) -> dict[frozenset[Cell], list[Node]]:
        """By their cells. That two boxes do not overlap is one."""
        found = defaultdict(list)
        for truth, _ in self._required.others:
            if type(truth) is Node and truth.label in ("or", "not") and (cells := few_cells(truth)):
                found[cells].append(truth)
        return found

    def _sum_differs(self, first: Sequence[Cell], second: Sequence[Cell]) -> bool:
        if not all(cell.values for cell in (*first, *second)):
            return False
        scopes = frozenset((a, b) if a.index < b.index else (b, a) for a, b in zip(first, second))
        if any(a.values != b.values for a, b in scopes):
            return False
        for total, is_equation in self._sums_on_pairs.get(scopes, ()):
            diagonals = [[c * entry for entry in t.grid.entries[:: t.grid.width + 1]] for c, t in total.terms]
            low, high = (total.constant + sum(map(end, diagonals)) for end in (min, max))
            if diagonals.count(diagonals[0]) == len(diagonals) and all(
                len(cell.values) == 2 for cell in first
            ):
                (off, on), size = diagonals[0], len(first)
                if len({cell.values for cell in first}) == 1:
                    counts = self.occurrences(first, first[0].values[1])
                    low, high = sorted(total.constant + off * (size - n) + on * n for n in counts)
            if low > 0 or (is_equation and high < 0):
                return True
        return False
