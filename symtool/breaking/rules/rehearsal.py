"""Rehearse the top of the search to learn which permutations of rows and columns pay.

Double-lex leaves every copy of a matrix's first rows that takes several swaps at once to reach, and a
solver repeats all its work below each. So we list the prefixes (first rows) that the model's sums allow,
and wherever one is not the least of its class, add the lex-leader constraint of an element that shows it.

Sound: the listing only chooses among group elements.
Size: several budgets, since the constraints are long but mostly decided before search begins. They form
no loop, so a reader gets only the first few, which act highest in the tree.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from symtool.breaking.lex_leader import is_implied, lex_leader, post
from symtool.breaking.part import Justified, Matrix, Part
from symtool.breaking.rules.redundancy import first_nonzero
from symtool.breaking.tuning import TUNING
from symtool.detection import Table
from symtool.groups import Permutation, Points
from symtool.limits import Deadline
from symtool.model import Rule

_FAR = 10**9  # stands for no bound; terms stay under a thousandth of it


class _Terms(NamedTuple):
    """The terms of the model's sums that lie in the matrix. One on a single cell names it twice."""

    sums: Points
    first: Points
    second: Points  # the later cell
    entries: Points  # by term, rank of the first cell's value, rank of the second's
    low: Points  # the least and the most that each sum's terms may come to
    high: Points


def _terms(part: Part, matrix: Matrix) -> _Terms | None:
    numbers = {cell: n for n, cell in enumerate(cell for row in matrix.rows for cell in row)}
    size, step = len(matrix.values), -1 if matrix.values[0] > matrix.values[-1] else 1
    kinds: dict[Any, int] = defaultdict(lambda: len(kinds))
    found = []
    bounds: list[tuple[int, int]] = []
    for total, is_equation in part.facts.sums():
        low, high = -total.constant if is_equation else -_FAR, -total.constant
        for coefficient, term in total.terms:
            if type(term) is Table and term.scope[0] in numbers and term.scope[-1] in numbers:
                a, b = numbers[term.scope[0]], numbers[term.scope[-1]]
                found.append((len(bounds), min(a, b), max(a, b), kinds[term.grid, coefficient, a > b]))
            else:
                ends = coefficient * term.low, coefficient * term.high
                low, high = low - max(ends), high - min(ends)
        bounds.append((min(max(low, -_FAR), _FAR), min(max(high, -_FAR), _FAR)))
    if not found or any(abs(c) * max(-grid.low, grid.high) > _FAR // 1000 for grid, c, _ in kinds):
        return None
    grids = []
    for grid, coefficient, transposed in kinds:
        entries = np.broadcast_to(np.array(grid.rows), (size, size))[::step, ::step] * coefficient
        grids.append(entries.T if transposed else entries)
    sums, first, second, kind = np.array(found).T
    return _Terms(sums, first, second, np.array(grids)[kind], *np.array(bounds).T)


def _next_rows(terms: _Terms, above: Points) -> Points | None:
    """The rows, as ranks of values, that the sums and double-lex allow next; None if they are too many."""
    (depth, width), size = above.shape, terms.entries.shape[1]
    known = np.append(above.ravel(), 0)
    is_known = terms.first < above.size
    options = terms.entries[np.arange(len(terms.sums)), known[np.minimum(terms.first, above.size)]]
    least = np.where(is_known[:, None], options, terms.entries.min(axis=1))
    most = np.where(is_known[:, None], options, terms.entries.max(axis=1))
    here = terms.second // width == depth
    sums, places = np.unique(terms.sums[here], return_inverse=True)
    settled = options[np.arange(len(options)), known[np.minimum(terms.second, above.size)]]
    sides = []
    for table, sign, bound in ((least, 1, terms.high), (most, -1, terms.low)):
        weights = np.zeros((width, size, len(sums)), np.intp)
        cells = ((terms.second[here] % width)[:, None], np.arange(size), places[:, None])
        np.add.at(weights, cells, sign * table[here])
        elsewhere = np.where(terms.second < above.size, sign * settled, (sign * table).min(axis=1)) * ~here
        room = (sign * bound - np.bincount(terms.sums, elsewhere, len(bound)).astype(np.intp))[sums]
        floors = weights.min(axis=1)
        sides.append((weights - floors[:, None, :], room - floors.sum(axis=0)))
    costs, room = np.concatenate([cost for cost, _ in sides], axis=2), np.concatenate([r for _, r in sides])
    rows, left = np.zeros((1, 0), np.intp), room[None, :]
    is_tied = np.ones(1, bool) if depth else np.zeros(1, bool)  # with the row above
    for column in range(width):
        after = left[:, None, :] - costs[column]
        allowed = (after >= 0).all(axis=2)
        if column and (above[:, column] == above[:, column - 1]).all():
            allowed &= np.arange(size) >= rows[:, -1:]
        if depth:
            allowed &= ~is_tied[:, None] | (np.arange(size) >= above[-1, column])
        parents, values = np.nonzero(allowed)
        if len(parents) > TUNING.overshoot * TUNING.rehearsal_rows:
            return None
        rows, left = np.column_stack((rows[parents], values)), after[parents, values]
        is_tied = is_tied[parents] & (values == above[-1, column] if depth else False)
    return rows if len(rows) <= TUNING.rehearsal_rows else None


class _Arrangement(NamedTuple):
    rows: Points  # those that come first
    columns: Points


class _Rehearsal:
    def __init__(self, matrix: Matrix, terms: _Terms, deadline: Deadline) -> None:
        self._deadline = deadline
        self._matrix = matrix
        self._terms = terms
        self._size = len(matrix.values)
        self._work_left = TUNING.rehearsal_work
        self._learnt: list[_Arrangement] = []

    def run(self) -> list[_Arrangement]:
        prefixes = [np.zeros((0, len(self._matrix.rows[0])), np.intp)]
        packed = int(62 / np.log2(self._size))  # so many entries of a column fit in one integer
        for _ in range(min(len(self._matrix.rows), TUNING.rehearsal_depth, packed)):
            spare, least = self._work_left // TUNING.rehearsal_reserve, list[Points]()
            for above in prefixes:
                rows = _next_rows(self._terms, above)
                self._work_left -= (
                    TUNING.term_work * self._terms.entries.size + above.shape[1] * TUNING.call_work
                )
                if rows is None or self._deadline.passed:
                    return self._learnt
                repeated = np.broadcast_to(above, (len(rows), *above.shape))
                least += self._least(np.concatenate((repeated, rows[:, None]), axis=1), spare)
                if self._work_left < spare:
                    break
            prefixes = least[:: -(-len(least) // TUNING.rehearsal_breadth) or 1]
        return self._learnt

    def _least(self, candidates: Points, spare: int) -> Iterator[Points]:
        """The prefixes that no arrangement was found to make smaller. Each that is found is learnt."""
        for arrangement in self._learnt:
            candidates = self._surviving(candidates, arrangement)
        while len(candidates) and self._work_left > spare:
            found = next(filter(None, (self._lesser(candidates[0], n) for n in TUNING.rehearsal_ties)), None)
            if found is None:
                yield candidates[0]
                candidates = candidates[1:]
            else:
                self._learnt.append(found)
                candidates = self._surviving(candidates, found)

    def _surviving(self, candidates: Points, arrangement: _Arrangement) -> Points:
        rows, columns = arrangement
        if not len(candidates) or rows.max() < candidates.shape[1] - 1:
            return candidates  # it does not reach the new row
        self._work_left -= candidates.size // 2 + TUNING.call_work
        difference = candidates[:, rows][:, :, columns] - candidates[:, : len(rows)]
        return candidates[np.flatnonzero(first_nonzero(difference.reshape(len(candidates), -1)) >= 0)]

    def _lesser(self, rows: Points, ties: int) -> _Arrangement | None:
        """An arrangement that makes these rows less. For any first rows, sorted columns are best."""
        depth, width = rows.shape
        chosen, keys, own = np.zeros((1, 0), np.intp), np.zeros((1, width), np.intp), np.zeros(width, np.intp)
        for level in range(depth):
            own = own * self._size + rows[level]
            parents, picks = np.nonzero((chosen[:, :, None] != np.arange(depth)).all(axis=1))
            chosen, keys = np.column_stack((chosen[parents], picks)), keys[parents] * self._size + rows[picks]
            self._work_left -= keys.size + 2 * TUNING.call_work
            verdicts = first_nonzero(np.sort(keys, axis=1) - own)
            # Orders that move few rows make short constraints that apply often.
            ranking = (chosen != np.arange(level + 1)).sum(axis=1).argsort(kind="stable")
            if (verdicts < 0).any():
                best = ranking[verdicts[ranking] < 0][0]
                return _Arrangement(chosen[best], keys[best].argsort(kind="stable"))
            kept = ranking[verdicts[ranking] == 0][:ties]
            chosen, keys = chosen[kept], keys[kept]
        return None


def apply(part: Part) -> None:
    if not (matrix := part.matrix):
        return
    height, width = len(matrix.rows), len(matrix.rows[0])
    if height == 1 or not 0 < height * width * len(matrix.values) <= TUNING.rehearsal_size:
        return
    # Only a few of a wide matrix's prefixes get covered. Against the search, that just delays its solutions.
    if (width > TUNING.wide_matrix * height and part.opposes_search) or not (terms := _terms(part, matrix)):
        return
    found, budget = list[Justified](), TUNING.rehearsal_budgets * part.budget
    most = (
        min(height * width // TUNING.readable_cells, TUNING.readable_lines) if part.choices.is_brief else None
    )
    for rows, columns in _Rehearsal(matrix, terms, part.deadline).run():
        if len(found) == most:
            break
        order = [*rows.tolist(), *(row for row in range(height) if row not in rows)]
        lines = zip((action.matrix for action in matrix.actions), (order, columns.tolist()))
        by_rows, by_columns = (Permutation(points.ravel(), points[new].ravel()) for points, new in lines)
        leader = lex_leader(part, by_rows * by_columns, len(rows) * width)
        if len(leader.left) <= budget and not is_implied(part, leader):
            found.append(post(part, leader))
            budget -= len(leader.left)
    part.add(Rule.REHEARSAL, found, *([action] for action in matrix.actions))
