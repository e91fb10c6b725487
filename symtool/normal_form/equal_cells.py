"""The bounds of a small expression, given that some of its cells are equal to others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from symtool.normal_form.expressions import Cell, Node, Sum, Table, bounds_of
from symtool.normal_form.tuning import TUNING


def few_cells(expression: Any) -> frozenset[Cell] | None:
    """The cells of an expression; None if it is not small."""
    cells, parts = set[Cell](), [expression]
    for part in parts:
        if type(part) is Node:
            parts += part.children
        elif type(part) is Sum:
            parts += (term for _, term in part.terms)
        elif type(part) is not int:
            cells.update(part.scope or (part,))
        if len(parts) > TUNING.small_expression:
            return None
    return frozenset(cells)


def _on_one_cell(table: Table, same: Mapping[Cell, Cell]) -> tuple[Cell, tuple[int, ...]] | None:
    """The one cell that the table then depends on, and its entry for each of that cell's values."""
    cell = same.get(table.scope[0], table.scope[0])
    if any(same.get(other, other) is not cell or other.values != cell.values for other in table.scope):
        return None
    return cell, table.grid.entries[:: len(cell.values) + 1 if len(table.scope) == 2 else 1]


def _of_terms(terms: list[tuple[int, Any]], same: Mapping[Cell, Cell]) -> tuple[Any, Any]:
    """Terms on equal cells are added up value by value, so that they can cancel."""
    tables: dict[Cell, list[list[int]]] = defaultdict(list)
    factors: dict[Cell, int] = defaultdict(int)
    ranges = []
    for factor, term in terms:
        if type(term) is Cell:
            factors[same.get(term, term)] += factor
        elif type(term) is Table and (found := _on_one_cell(term, same)):
            tables[found[0]].append([factor * entry for entry in found[1]])
        elif factor:
            ends = bounds_if_equal(term, same) if type(term) is Node else bounds_of(term)
            ranges.append([factor * end for end in ends])
    ranges += ([factor * cell.low, factor * cell.high] for cell, factor in factors.items() if factor)
    ranges += (list(map(sum, zip(*rows))) for rows in tables.values())
    return sum(map(min, ranges)), sum(map(max, ranges))


def bounds_if_equal(expression: Any, same: Mapping[Cell, Cell]) -> tuple[Any, Any]:
    """Each key of `same` has the value of its entry. A function that is not known here keeps its bounds."""
    if type(expression) is Table:
        return _of_terms([(1, expression)], same)
    if type(expression) is Sum:
        low, high = _of_terms(expression.terms, same)
        return low + expression.constant, high + expression.constant
    if type(expression) is not Node or expression.label not in ("or", "not", "le", "eq"):
        return bounds_of(expression)
    lows, highs = zip(*(bounds_if_equal(child, same) for child in expression.children))
    if expression.label == "or":
        return max(lows), max(highs)
    (low,), (high,) = lows, highs
    if expression.label == "not":
        return 1 - high, 1 - low
    if expression.label == "le":
        return int(high <= 0), int(low <= 0)
    return int(low == high == 0), int(low <= 0 <= high)
