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
from itertools import accumulate, compress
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


class _Term(NamedTuple):
    """A table as `floor` plus or minus `unit` times a vertex."""

    vertex: int
    floor: int
    unit: int


def _places_by_item(items: Iterable[Hashable]) -> dict[Any, Places]:
    places = defaultdict(list)
    for place, item in enumerate(items):
        places[item].append(place)
    return {item: tuple(own) for item, own in places.items()}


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
        self._budget = algebra.budget
        self._terms: tuple[dict[Table, _Term], ...] = ({}, {})  # falling, and rising
        self._places = cache(self._places_of)
        self._outsides: dict[tuple[Cell, Places], Sequence[int]] = {}
        self._others: dict[Any, dict[int, Sequence[int]]] = {}
        self._rectangles = cache(self._rectangles_of)
        self._levels = cache(self._levels_of)

    def gate(self, label: Hashable, children: Iterable[int], fresh: bool = False) -> int:
        """The vertex for a function of a set of distinct vertices."""
        below = tuple(sorted(children))
        heights = self.heights
        vertex = len(heights)
        if not fresh and (known := self._gates.setdefault((label, below), vertex)) != vertex:
            return known
        height = 0
        for child in below:
            if heights[child] > height:
                height = heights[child]
        heights.append(height + 1)
        self.labels.append(label)
        self.children.append(below)
        self._budget.left -= 2 + len(below) // 4
        if not vertex & 1023:
            self._budget.spend(0)
            self._budget.deadline.check()
        return vertex

    def pruned_to(self, roots: Sequence[int]) -> list[int]:
        """Drops the gates that no root depends on, and gives the roots' new numbers. Call it after `vertex`.

        A gate that was merged into its users says nothing, but would set its operands apart.
        """
        first, live = self._first_gate, set(roots)
        for vertex, children in zip(reversed(range(first, len(self.heights))), reversed(self.children)):
            if vertex in live:
                live.update(children)
        kept = [vertex in live for vertex in range(first, len(self.heights))]
        self._gates.clear()
        if all(kept):
            return list(roots)
        number = [*range(first), *accumulate(kept, initial=first)].__getitem__
        self.labels = list(compress(self.labels, kept))
        self.children = [tuple(map(number, children)) for children in compress(self.children, kept)]
        self.heights[first:] = compress(self.heights[first:], kept)
        return list(map(number, roots))

    def vertex(self, expression: Any) -> int:
        vertex = self._vertices.get(expression)
        if vertex is None:
            kind = type(expression)
            if kind is int:
                vertex = self.gate(("constant", expression), ())
            elif kind is Node and expression.label not in _DIRECTIONS:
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
        if label == "same":
            ours, theirs = map(self._other_values, node.children)
            self._budget.left += 2 * len(ours.keys() & theirs)  # the algebra has paid for these gates
            cases = [self.gate("nor", {*ours[v], *theirs[v]}) for v in ours if v in theirs]
            return self.gate("or" if positive else "nor", set(cases))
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
        operands = flattened(node)
        self._budget.spend(len(operands) // 2)
        counts: dict[int, int] = defaultdict(int)
        for operand, copies in operands.items():
            counts[self.vertex(operand)] += copies
        bag = (vertex if n == 1 else self.gate(("copies", n), (vertex,)) for vertex, n in counts.items())
        return self.gate((label, positive), bag, node.fresh)

    def _other_values(self, value: Any) -> dict[int, Sequence[int]]:
        """For each value of an expression, vertices of which one is true when it has any other."""
        if value in self._others:
            return self._others[value]
        if type(value) is Table and len(value.scope) == 1:
            others = {v: self._outside(value.scope[0], own) for v, own in self._places(value.grid).items()}
        else:
            cases, negation = self._algebra.cases(value) or {}, self._algebra.negation
            others = {v: self._operands(self.vertex(negation(truth))) for v, truth in cases.items()}
        return self._others.setdefault(value, others)

    def _merged(self, truths: Iterable[Any]) -> list[Any]:
        """With the tables on one scope joined, so that `x = 1 or x = 2` is `x in 1..2`."""
        by_scope: dict[Any, Any] = {}
        for truth in truths:
            key = truth.scope if type(truth) is Table else truth
            earlier = by_scope.setdefault(key, truth)
            if earlier is not truth:
                joined = self._algebra.paired(operator.or_, earlier, truth)
                key, truth = (key, joined) if getattr(joined, "scope", None) == key else (truth, truth)
                by_scope[key] = truth
        return list(by_scope.values())

    def _disjunction(self, truths: Sequence[Any], positive: bool) -> int:
        self._budget.left -= len(truths) // 2
        return self._or(map(self.vertex, truths), positive)

    def _operands(self, vertex: int) -> Sequence[int]:
        """What a vertex contributes to a disjunction."""
        gate = vertex - self._first_gate
        if gate >= 0 and self.labels[gate] == "or" and len(self.children[gate]) <= TUNING.merged_disjunction:
            return self.children[gate]
        return (vertex,)

    def _or(self, vertices: Iterable[int], positive: bool) -> int:
        return self._of_operands(set().union(*map(self._operands, vertices)), positive)

    def _of_operands(self, operands: set[int], positive: bool) -> int:
        if positive and len(operands) == 1:
            return operands.pop()
        return self.gate("or" if positive else "nor", operands)

    @staticmethod
    def _places_of(grid: Grid) -> dict[int, Places]:
        return _places_by_item(grid.entries)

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
        columns = _places_by_item(zip(*rows)).values()
        for row in _places_by_item(rows).values():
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
            return self._among(scope[0], self._places(grid)[entry])
        (first, second), (products, positive, corner) = scope, self._rectangles(grid, entry)
        if corner:
            literals = (self._starts[first] + corner[0], self._starts[second] + corner[1])
            return self.gate("nor" if positive else "or", literals)

        outside = self._outside
        sides = [{*outside(first, rows), *outside(second, columns)} for rows, columns in products]
        if len(sides) == 1:
            return self._of_operands(sides[0], not positive)
        self._budget.spend(2 * len(sides))
        return self._of_operands({self.gate("nor", side) for side in sides}, positive)

    def _outside(self, cell: Cell, places: Places) -> Sequence[int]:
        """Vertices of which one is true when the cell's value is in none of these places."""
        found = self._outsides.get((cell, places))
        if found is None:
            found = self._operands(self._among(cell, places, False)) if len(places) < len(cell.values) else ()
            self._outsides[cell, places] = found
        return found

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
            if type(term) is Table and constant_only:
                constant += coefficient * (term.low if rising else term.high)
            elif type(term) is Table:
                vertex, floor, unit = self._terms[rising].get(term) or self._term(term, rising)
                constant += coefficient * floor
                weights[vertex] += abs(coefficient) * unit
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
        if 0 in weights.values():
            weights = {vertex: weight for vertex, weight in weights.items() if weight}
        return weights, constant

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
            self._budget.spend(len(operands))
            forms = [({}, sign * x) if type(x) is int else self._linear(x, sign) for x in operands]
            offset = max(constant for _, constant in forms)
            shifted = {self._weighted(("sum", constant - offset), weights) for weights, constant in forms}
            self._extrema[node] = self.gate("max", shifted), offset
        return self._extrema[node]

    def _term(self, table: Table, rising: bool) -> _Term:
        floor, unit, levels = self._levels(table.grid, rising)
        key = (table.scope, table.grid, rising)  # tables on two cells are not interned
        if key not in self._vertices:
            weights = {self._where(table.scope, table.grid, entry): weight for entry, weight in levels}
            self._vertices[key] = self._weighted(("sum", 0), weights)
        term = self._terms[rising][table] = _Term(self._vertices[key], floor, unit)
        return term

    def _weighted(self, label: Hashable, weights: Mapping[int, int], divisor: int = 1) -> int:
        if len(alike := set(weights.values())) == 1:
            weight = alike.pop() // divisor
            if len(weights) == 1 and weight == 1 and label == ("sum", 0):
                return next(iter(weights))
            return self.gate((label, weight), weights)
        groups = defaultdict(list)
        for vertex, weight in weights.items():
            groups[weight // divisor].append(vertex)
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
        self._budget.spend(len(counts))
        operands = [operand for operand, copies in counts.items() if copies % 2]
        if len(operands) <= TUNING.short_parity:
            signs = [(self.vertex(self._algebra.negation(x)), self.vertex(x)) for x in operands]
            masks = (mask for mask in range(1 << len(signs)) if mask.bit_count() % 2 == positive)
            cases = [[pair[1 - (mask >> i & 1)] for i, pair in enumerate(signs)] for mask in masks]
            return self._or([self._or(case, False) for case in cases], True)
        vertices = Counter(map(self.vertex, operands))
        return self.gate(("xor", positive), (vertex for vertex, copies in vertices.items() if copies % 2))
