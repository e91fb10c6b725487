"""Expressions as a circuit: each vertex is a function of its lower neighbours, and its colour says which.

A permutation of the vertices that keeps colours and edges therefore keeps every vertex's value.
"""

from __future__ import annotations

import math
import operator
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from itertools import compress, count
from typing import Any

from symtool.detection.circuit import Children, Circuit
from symtool.detection.shapes import Places, PlaceSets, Shapes, Weights
from symtool.detection.tuning import TUNING
from symtool.normal_form import Algebra, Cell, Grid, Node, Sum, Table, flattened, is_boolean

_DIRECTIONS: dict[Hashable, int] = {"max": 1, "min": -1}


def _is_extremum(node: Node) -> bool:
    return node.label == "max" or node.label == "min"


class Gates:
    """The circuit's inputs belong to the cells: cell c's start at `starts[c]`."""

    def __init__(self, algebra: Algebra, starts: Mapping[Cell, int], circuit: Circuit) -> None:
        self._algebra, self._budget = algebra, algebra.budget
        self._starts = starts
        self._circuit, self.gate = circuit, circuit.gate
        self._or_label = circuit.label_number("or")
        self._weight_label = cache(lambda weight: circuit.label_number(("weight", weight)))
        self._vertices: dict[Any, int] = {}
        self._extrema: dict[Node, tuple[int, int]] = {}
        self._terms: tuple[dict[Table, tuple[int, int]], ...] = ({}, {})  # falling, and rising
        self._outsides: dict[tuple[Cell, PlaceSets], list[Children]] = {}
        self._others: dict[Any, dict[int, Children]] = {}
        self._cases: dict[Hashable, set[int]] = {}  # a condition and its negation have the same
        self._shapes = Shapes()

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
            return self.gate("or" if positive else "nor", self._shared_values(node))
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
        if not node.is_chain and len(vertices := set(map(self.vertex, node.children))) == len(node.children):
            self._budget.left -= len(vertices) // 2
            return self.gate((label, positive), vertices, node.fresh)
        operands = flattened(node)
        self._budget.spend(len(operands) // 2)
        counts: dict[int, int] = defaultdict(int)
        for operand, copies in operands.items():
            counts[self.vertex(operand)] += copies
        bag = (vertex if n == 1 else self.gate(("copies", n), (vertex,)) for vertex, n in counts.items())
        return self.gate((label, positive), bag, node.fresh)

    def _shared_values(self, same: Node) -> set[int]:
        """For each value that both children may have, the gate that says that they have it."""
        ours, theirs = map(self._other_values, same.children)
        shared = list(filter(theirs.__contains__, ours))
        self._budget.left += 2 * len(shared)  # the algebra has paid for these gates
        if same not in self._cases:
            self._cases[same] = self._neither(map(ours.__getitem__, shared), map(theirs.__getitem__, shared))
        return self._cases[same]

    def _other_values(self, value: Any) -> dict[int, Children]:
        """For each value of an expression, vertices of which one is true when it has any other."""
        if value in self._others:
            return self._others[value]
        if type(value) is Table and len(value.scope) == 1:
            places, sets = self._shapes.places(value.grid), self._shapes.by_entry(value.grid)
            others = dict(zip(places, self._outside(value.scope[0], sets)))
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

    def _operands(self, vertex: int) -> Children:
        """What a vertex contributes to a disjunction."""
        return self._circuit.operands(vertex, self._or_label, TUNING.merged_disjunction)

    def _or(self, vertices: Iterable[int], positive: bool) -> int:
        return self._of_operands(set().union(*map(self._operands, vertices)), positive)

    def _of_operands(self, operands: set[int], positive: bool) -> int:
        if positive and len(operands) == 1:
            return min(operands)
        return self.gate("or" if positive else "nor", operands)

    def _among(self, cell: Cell, places: Places, positive: bool = True) -> int:
        """The vertex that says whether a cell's value is in these places. Lists the smaller side."""
        start, size = self._starts[cell], len(cell.values)
        if len(places) == 1 and (positive or size == 2):
            return start + (places[0] if positive else 1 - places[0])
        if 2 * len(places) > size or (2 * len(places) == size and not positive):
            return self._among(cell, tuple(sorted(set(range(size)).difference(places))), not positive)
        return self.gate("or" if positive else "nor", [start + place for place in places])

    def _where(self, scope: tuple[Cell, ...], grid: Grid, entry: int) -> int:
        """The vertex that says whether a table has this entry."""
        if len(scope) == 1:
            return self._among(scope[0], self._shapes.places(grid)[entry])
        (first, second), (rows, columns, positive, corner) = scope, self._shapes.rectangles(grid, entry)
        if corner:
            literals = (self._starts[first] + corner[0], self._starts[second] + corner[1])
            return self.gate("nor" if positive else "or", literals)
        ours, theirs = self._outside(first, rows), self._outside(second, columns)
        if len(ours) == 1:
            return self._of_operands({*ours[0], *theirs[0]}, not positive)
        self._budget.spend(2 * len(ours))
        if (cases := self._cases.get(key := (scope, rows, columns))) is None:
            cases = self._cases[key] = self._neither(ours, theirs)
        return self._of_operands(cases, positive)

    def _neither(self, ours: Iterable[Children], theirs: Iterable[Children]) -> set[int]:
        """For each pair, the gate that is true when no vertex of either is."""
        rows = [
            (a + b if a < b else b + a) if len(a) == 1 == len(b) and a != b else tuple(sorted({*a, *b}))
            for a, b in zip(ours, theirs)
        ]
        return set(self._circuit.gates("nor", rows))

    def _outside(self, cell: Cell, sets: PlaceSets) -> list[Children]:
        """For each set of places, vertices of which one is true when the cell's value is in none of them."""
        found = self._outsides.get((cell, sets))
        if found is None:
            start, size = self._starts[cell], len(cell.values)
            if sets.are_single and size > 2:
                found = list(zip(self._circuit.gates("nor", [(start + place,) for (place,) in sets.places])))
            else:
                found = [
                    self._operands(self._among(cell, places, False)) if len(places) < size else ()
                    for places in sets.places
                ]
            self._outsides[cell, sets] = found
        return found

    def _linear(self, value: Any, sign: int = 1, constant_only: bool = False) -> tuple[dict[int, int], int]:
        """`sign * value` as weights of vertices and a constant. Each bounded term weighs 0 at its least.

        A wide cell has two vertices, for its distance from each end, so `v → k − v` can be a symmetry.
        """
        terms, constant = (value.terms, value.constant) if type(value) is Sum else ([(1, value)], 0)
        weights: dict[int, int] = {}
        constant *= sign
        for weight, term in terms:
            weight *= sign
            rising, kind = weight > 0, type(term)
            if kind is Table or (kind is Cell and term.domain is not None):
                constant += weight * (term.low if rising else term.high)
                if constant_only:
                    continue
                if kind is Cell:
                    vertex, weight = self._starts[term] + (not rising), abs(weight)
                else:
                    vertex, unit = self._terms[rising].get(term) or self._term(term, rising)
                    weight = abs(weight) * unit
            elif kind is Cell:
                vertex = self._starts[term]
            elif _is_extremum(term):
                (vertex, offset), weight = self._extremum(term), weight * _DIRECTIONS[term.label]
                constant += weight * offset
            else:
                is_negated = term.is_boolean and not rising
                constant += weight * is_negated
                if constant_only:
                    continue
                vertex = self.vertex(self._algebra.negation(term) if is_negated else term)
                weight = -weight if is_negated else weight
            weights[vertex] = weights.get(vertex, 0) + weight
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

    def _term(self, table: Table, rising: bool) -> tuple[int, int]:
        """A table is its least entry plus, or its greatest minus, this vertex times this unit."""
        scope, grid = table.scope, table.grid
        floor, unit, weights = self._shapes.levels(grid, rising)
        key = (scope, weights) if len(scope) == 1 else (scope, grid, rising)
        if key not in self._vertices:
            self._vertices[key] = self._weighted_entries(table, floor, unit, weights)
        term = self._terms[rising][table] = self._vertices[key], unit
        return term

    def _weighted_entries(self, table: Table, floor: int, unit: int, weights: Weights) -> int:
        scope, grid = table.scope, table.grid
        if len(scope) == 2 or not 2 < len(grid.distinct) == len(grid.entries):
            levels = {
                self._where(scope, grid, e): abs(e - floor) // unit for e in grid.distinct if e != floor
            }
            return self._weighted(("sum", 0), levels)
        # Each value has a weight of its own, as most variables in a sum do.
        literals = compress(count(self._starts[scope[0]]), weights.by_place)
        labels = list(map(self._weight_label, filter(None, weights.by_place)))
        return self.gate(("sum", 0), self._circuit.on_each(labels, literals))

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
