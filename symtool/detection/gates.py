"""Expressions as a circuit: each vertex is a function of its lower neighbours, and its colour says which.

A permutation of the vertices that keeps colours and edges therefore keeps every vertex's value.
Equal gates are one vertex, which drops duplicate constraints.
"""

from __future__ import annotations

import math
import operator
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from symtool.detection.tuning import TUNING
from symtool.normal_form import Algebra, Cell, Grid, Node, Sum, Table, flattened, is_boolean

Places = tuple[int, ...]  # of values in a cell
_DIRECTIONS: dict[Hashable, int] = {"max": 1, "min": -1}


class _Rectangles(NamedTuple):
    """A relation on two cells as a union of products of sets of values, or as its complement."""

    products: list[tuple[Places, Places]]
    positive: bool
    # A short cut for a product or a clause of two Booleans: the places outside the one product.
    corner: tuple[int, int] | None


def _classes(lines: Iterable[tuple[int, ...]]) -> list[Places]:
    places = defaultdict(list)
    for place, line in enumerate(lines):
        places[line].append(place)
    return [tuple(found) for found in places.values()]


def _is_extremum(node: Node) -> bool:
    return node.label == "max" or node.label == "min"


class Gates:
    """The vertices below `first_gate` belong to the cells: cell c's start at `starts[c]`."""

    def __init__(self, algebra: Algebra, starts: Mapping[Cell, int], first_gate: int) -> None:
        self._algebra = algebra
        self._starts = starts
        self.labels: list[Hashable] = []
        self.children: list[tuple[int, ...]] = []
        self.heights = [0] * first_gate
        self._first_gate = first_gate
        self._gates: dict[tuple[Hashable, tuple[int, ...]], int] = {}
        self._vertices: dict[Any, int] = {}
        self._extrema: dict[Node, tuple[int, int]] = {}
        self._places = cache(self._places_of)
        self._rectangles = cache(self._rectangles_of)
        self._levels = cache(self._levels_of)

    def gate(self, label: Hashable, children: Iterable[int], fresh: bool = False) -> int:
        """The vertex for a function of a set of distinct vertices."""
        below = tuple(sorted(children))
        heights = self.heights
        vertex = len(heights) if fresh else self._gates.setdefault((label, below), len(heights))
        if vertex == len(heights):
            heights.append(1 + max(map(heights.__getitem__, below)) if below else 1)
            self.labels.append(label)
            self.children.append(below)
            self._algebra.budget.spend(2 + len(below) // 4)
            if not vertex & 4095:
                self._algebra.budget.deadline.check()
        return vertex

    def pruned_to(self, roots: Sequence[int]) -> list[int]:
        """Drops the gates that no root depends on, and gives the roots' new numbers. Call it after `vertex`.

        A gate that was merged into its users says nothing, but would set its operands apart.
        """
        first, live = self._first_gate, set(roots)
        for vertex in reversed(range(first, len(self.heights))):
            if vertex in live:
                live.update(self.children[vertex - first])
        kept = [gate for gate in range(len(self.labels)) if gate + first in live]
        self._gates.clear()
        if len(kept) == len(self.labels):
            return list(roots)
        numbers = list(range(len(self.heights)))
        for place, gate in enumerate(kept, first):
            numbers[gate + first] = place
        self.labels = [self.labels[gate] for gate in kept]
        self.children = [tuple(map(numbers.__getitem__, self.children[gate])) for gate in kept]
        self.heights[first:] = [self.heights[gate + first] for gate in kept]
        return [numbers[root] for root in roots]

    def vertex(self, expression: Any) -> int:
        kind = type(expression)
        if kind is int:
            return self.gate(("constant", expression), ())
        vertex = self._vertices.get(expression)
        if vertex is None:
            if kind is Node and not _is_extremum(expression):
                vertex = self._node(expression, True)
            elif is_boolean(expression):
                vertex = self._where(expression.scope, expression.grid, 1)
            else:
                weights, constant = self._linear(expression)
                vertex = self._weighted(("sum", constant), weights)
            self._vertices[expression] = vertex
        return vertex

    def _node(self, node: Node, positive: bool) -> int:
        label = node.label
        if label == "not":
            return self._node(node.children[0], not positive)
        if label == "or":
            return self._disjunction(self._merged(flattened(node)), positive)
        if label == "both":
            return self._disjunction([self._algebra.negation(child) for child in node.children], not positive)
        if label == "le":
            weights, constant = self._linear(node.children[0])
            divisor = math.gcd(*weights.values()) or 1
            return self._weighted(("le", positive, -constant // divisor), weights, divisor)
        if label == "eq":
            return self._equation(node.children[0], positive)
        if label == "xor":
            return self._parity(node, positive)
        operands = flattened(node) if node.is_chain else Counter(node.children)
        self._algebra.budget.spend(len(operands) // 2)
        counts = Counter[int]()
        for operand, copies in operands.items():
            counts[self.vertex(operand)] += copies
        bag = (vertex if n == 1 else self.gate(("copies", n), (vertex,)) for vertex, n in counts.items())
        return self.gate((label, positive), bag, node.fresh)

    def _merged(self, truths: Iterable[Any]) -> list[Any]:
        """With the tables on one scope joined, so that `x = 1 or x = 2` is `x in 1..2`."""
        by_scope: dict[Any, Any] = {}
        for truth in truths:
            key = truth.scope if type(truth) is Table else truth
            earlier = by_scope.get(key, truth)
            if earlier is not truth:
                joined = self._algebra.lift(operator.or_, earlier, truth)
                key, truth = (key, joined) if getattr(joined, "scope", None) == key else (truth, truth)
            by_scope[key] = truth
        return list(by_scope.values())

    def _disjunction(self, truths: Sequence[Any], positive: bool) -> int:
        self._algebra.budget.spend(len(truths) // 2)
        return self._or([self.vertex(truth) for truth in truths], positive)

    def _or(self, vertices: Sequence[int], positive: bool) -> int:
        operands: set[int] = set()
        for vertex in vertices:
            gate = vertex - self._first_gate
            if (
                gate >= 0
                and self.labels[gate] == "or"
                and len(self.children[gate]) <= TUNING.merged_disjunction
            ):
                operands.update(self.children[gate])
            else:
                operands.add(vertex)
        if positive and len(operands) == 1:
            return operands.pop()
        return self.gate("or" if positive else "nor", operands)

    @staticmethod
    def _places_of(grid: Grid, entry: int) -> Places:
        return tuple(place for place, found in enumerate(grid.entries) if found == entry)

    def _among(self, cell: Cell, places: Places, positive: bool = True) -> int:
        """The vertex that says whether a cell's value is in these places. Lists the smaller side."""
        start, size = self._starts[cell], len(cell.values)
        if len(places) == 1 and (positive or size == 2):
            return start + (places[0] if positive else 1 - places[0])
        if 2 * len(places) > size or (2 * len(places) == size and not positive):
            return self._among(cell, tuple(sorted(set(range(size)).difference(places))), not positive)
        return self.gate("or" if positive else "nor", [start + place for place in places])

    @staticmethod
    def _rectangles_of(grid: Grid, entry: int) -> _Rectangles:
        rows = [tuple(found == entry for found in row) for row in grid.rows]
        sides: tuple[list[tuple[Places, Places]], ...] = ([], [])
        columns = _classes(zip(*rows))
        for row in _classes(rows):
            for column in columns:
                sides[rows[row[0]][column[0]]].append((row, column))
        positive = len(sides[True]) <= len(sides[False])
        products, corner = sides[positive], None
        if len(grid.entries) == 4 and len(products) == 1 and len(products[0][0]) == len(products[0][1]) == 1:
            corner = (1 - products[0][0][0], 1 - products[0][1][0])
        return _Rectangles(products, positive, corner)

    def _where(self, scope: tuple[Cell, ...], grid: Grid, entry: int) -> int:
        """The vertex that says whether a table has this entry."""
        if len(scope) == 1:
            return self._among(scope[0], self._places(grid, entry))
        (first, second), (products, positive, corner) = scope, self._rectangles(grid, entry)
        if corner:
            literals = (self._starts[first] + corner[0], self._starts[second] + corner[1])
            return self.gate("nor" if positive else "or", literals)

        def product(rows: Places, columns: Places, holds: bool) -> int:
            outside = [
                self._among(cell, places, False)
                for cell, places in ((first, rows), (second, columns))
                if len(places) < len(cell.values)
            ]
            return self._or(outside, not holds)

        if len(products) == 1:
            return product(*products[0], positive)
        self._algebra.budget.spend(2 * len(products))
        return self._or([product(rows, columns, True) for rows, columns in products], positive)

    @staticmethod
    def _levels_of(grid: Grid, rising: bool) -> tuple[int, int, list[tuple[int, int]]]:
        """The entry that weighs nothing, the unit of weight, and the other entries with their weights."""
        floor = grid.low if rising else grid.high
        entries = [entry for entry in grid.distinct if entry != floor]
        unit = math.gcd(*(entry - floor for entry in entries))
        return floor, unit, [(entry, abs(entry - floor) // unit) for entry in entries]

    def _linear(self, value: Any, sign: int = 1, constant_only: bool = False) -> tuple[dict[int, int], int]:
        """`sign * value` as weights of vertices and a constant. Each bounded term weighs 0 at its least.

        A wide cell has two vertices, for its distance from each end, so `v → k − v` can be a symmetry.
        """
        terms, constant = (value.terms, value.constant) if type(value) is Sum else ([(1, value)], 0)
        weights: dict[int, int] = defaultdict(int)
        constant *= sign
        for coefficient, term in terms:
            coefficient *= sign
            rising = coefficient > 0
            if type(term) is Table:
                floor, unit, levels = self._levels(term.grid, rising)
                constant += coefficient * floor
                if not constant_only:
                    weights[self._rise(term, rising, levels)] += abs(coefficient) * unit
            elif type(term) is Cell and term.domain is not None:
                constant += coefficient * (term.low if rising else term.high)
                weights[self._starts[term] + (not rising)] += abs(coefficient)
            elif type(term) is Cell:
                weights[self._starts[term]] += coefficient
            elif _is_extremum(term):
                vertex, offset = self._extremum(term)
                weights[vertex] += coefficient * _DIRECTIONS[term.label]
                constant += coefficient * _DIRECTIONS[term.label] * offset
            elif term.is_boolean and not rising:
                constant += coefficient
                if not constant_only:
                    weights[self.vertex(self._algebra.negation(term))] -= coefficient
            elif not constant_only:
                weights[self.vertex(term)] += coefficient
        return {vertex: weight for vertex, weight in weights.items() if weight}, constant

    def _constant(self, value: Any, sign: int) -> int:
        """The constant that `_linear` would give, without making gates for the terms."""
        if type(value) is Sum and all(type(term) is Table for _, term in value.terms):
            return int(value.low if sign > 0 else -value.high)
        return self._linear(value, sign, constant_only=True)[1]

    def _extremum(self, node: Node) -> tuple[int, int]:
        """A vertex and a constant that add up to a maximum, or to the negative of a minimum.

        -min(x) is written max(-x), so that reflecting the values can exchange a minimum with a maximum.
        """
        if node not in self._extrema:
            sign, operands = _DIRECTIONS[node.label], flattened(node)
            self._algebra.budget.spend(len(operands))
            forms = [({}, sign * x) if type(x) is int else self._linear(x, sign) for x in operands]
            offset = max(constant for _, constant in forms)
            shifted = {self._weighted(("sum", constant - offset), weights) for weights, constant in forms}
            self._extrema[node] = self.gate("max", shifted), offset
        return self._extrema[node]

    def _rise(self, table: Table, rising: bool, levels: list[tuple[int, int]]) -> int:
        if len(levels) == 1:
            return self._where(table.scope, table.grid, levels[0][0])
        key = (table.scope, table.grid, rising)
        if key not in self._vertices:
            weights = {self._where(table.scope, table.grid, entry): weight for entry, weight in levels}
            self._vertices[key] = self._weighted(("sum", 0), weights)
        return self._vertices[key]

    def _weighted(self, label: Hashable, weights: Mapping[int, int], divisor: int = 1) -> int:
        groups = defaultdict(list)
        for vertex, weight in weights.items():
            groups[weight // divisor].append(vertex)
        if len(groups) == 1:
            ((weight, vertices),) = groups.items()
            if label == ("sum", 0) and weight == 1 and len(vertices) == 1:
                return vertices[0]
            return self.gate((label, weight), vertices)
        return self.gate(label, [self.gate(("weight", weight), group) for weight, group in groups.items()])

    def _equation(self, value: Any, positive: bool) -> int:
        """Of an equation and its negative, the one with the lesser constant; both if neither is."""
        bounds = {sign: -self._constant(value, sign) for sign in (1, -1)}
        sides = set()
        for sign, bound in bounds.items():
            if bound <= bounds[-sign]:
                weights, _ = self._linear(value, sign)
                divisor = math.gcd(bound, *weights.values()) or 1
                sides.add(self._weighted(("eq", positive, bound // divisor), weights, divisor))
        return sides.pop() if len(sides) == 1 else self.gate("agreeing", sides)

    def _parity(self, node: Node, positive: bool) -> int:
        """A short xor lists its assignments, so that negating two operands can be a symmetry."""
        counts = flattened(node)
        self._algebra.budget.spend(len(counts))
        operands = [operand for operand, copies in counts.items() if copies % 2]
        if len(operands) <= TUNING.short_parity:
            signs = [(self.vertex(self._algebra.negation(x)), self.vertex(x)) for x in operands]
            masks = (mask for mask in range(1 << len(signs)) if mask.bit_count() % 2 == positive)
            cases = [[pair[1 - (mask >> i & 1)] for i, pair in enumerate(signs)] for mask in masks]
            return self._or([self._or(case, False) for case in cases], True)
        vertices = Counter(map(self.vertex, operands))
        return self.gate(("xor", positive), (vertex for vertex, copies in vertices.items() if copies % 2))
