"""The store of gates. Equal gates are one vertex, which drops duplicate constraints."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from symtool.graphs import class_numbers
from symtool.groups import Points, distinct, spans
from symtool.normal_form import WorkBudget

Children = tuple[int, ...]  # distinct, and ascending
_GATE_WORK, _WIRES_A_UNIT = 2, 4
_BETWEEN_CHECKS = 1024  # gates


class Wiring(NamedTuple):
    """The gates that matter, numbered on from the first."""

    kinds: Points  # equal for gates of one label and one height, which tells a gate's operands from its users
    parents: Points  # of each wire
    children: Points
    roots: Points


class Circuit:
    """The vertices below `first_gate` are its inputs. Each gate comes after its children."""

    def __init__(self, first_gate: int, budget: WorkBudget) -> None:
        self._first_gate, self._budget = first_gate, budget
        # By label: its number, and its gates by their children. A label may be long, so it is hashed once.
        self._tables: dict[Hashable, tuple[int, dict[Children, int]]] = {}
        self._labels = [-1] * first_gate
        self._children: list[Children] = [()] * first_gate
        self._heights = [0] * first_gate
        self._unmerged: set[int] = set()  # the labels that `on_each` has used
        self._next_check = first_gate

    def _table(self, label: Hashable) -> tuple[int, dict[Children, int]]:
        return self._tables.setdefault(label, (len(self._tables), {}))

    def gate(self, label: Hashable, children: Iterable[int], fresh: bool = False) -> int:
        """The vertex for a function of a set of distinct vertices. A `fresh` one is merged with none."""
        below, heights = tuple(sorted(children)), self._heights
        number, known = self._tables.get(label) or self._table(label)
        vertex = len(heights)
        if not fresh and (earlier := known.setdefault(below, vertex)) != vertex:
            return earlier
        height = 0
        for child in below:
            if heights[child] > height:
                height = heights[child]
        heights.append(height + 1)
        self._labels.append(number)
        self._children.append(below)
        self._budget.left -= _GATE_WORK + len(below) // _WIRES_A_UNIT
        if vertex >= self._next_check:
            self._check()
        return vertex

    def gates(self, label: Hashable, rows: Iterable[Children]) -> list[int]:
        """As `gate` for each row, with the label looked up once."""
        (number, known), heights, listed = self._table(label), self._heights, self._children
        first = vertex = len(heights)
        found, wires = [], 0
        for below in rows:
            found.append(own := known.setdefault(below, vertex))
            if own == vertex:
                vertex += 1
                height = 0
                for child in below:
                    if heights[child] > height:
                        height = heights[child]
                heights.append(height + 1)
                listed.append(below)
                wires += len(below) // _WIRES_A_UNIT
        self._labels += [number] * (vertex - first)
        self._budget.left -= _GATE_WORK * (vertex - first) + wires
        if vertex >= self._next_check:
            self._check()
        return found

    def on_each(self, label_numbers: Sequence[int], inputs: Iterable[int]) -> range:
        """A gate on each of these inputs. It costs no look-up: `wiring` merges it with any equal one."""
        first = len(self._heights)
        self._labels += label_numbers
        self._children += zip(inputs)
        self._heights += [1] * len(label_numbers)
        self._unmerged.update(label_numbers)
        self._budget.left -= _GATE_WORK * len(label_numbers)
        return range(first, len(self._heights))

    def _check(self) -> None:
        self._next_check = len(self._heights) + _BETWEEN_CHECKS
        self._budget.spend(0)
        self._budget.deadline.check()

    def label_number(self, label: Hashable) -> int:
        return self._table(label)[0]

    def operands(self, vertex: int, label_number: int, most: int) -> Children:
        """The children of a gate with this label, unless they are too many; otherwise the vertex itself."""
        if self._labels[vertex] == label_number and len(below := self._children[vertex]) <= most:
            return below
        return (vertex,)

    def wiring(self, roots: Sequence[int]) -> Wiring:
        """Without the gates that no root depends on.

        A gate that was merged into its users says nothing, but would set its operands apart.
        """
        self._tables.clear()
        first, size = self._first_gate, len(self._heights)
        widths = np.fromiter(map(len, self._children), np.intp, size)
        children = np.fromiter(chain.from_iterable(self._children), np.intp, widths.sum())
        labels, heights = (np.fromiter(column, np.intp, size) for column in (self._labels, self._heights))
        tops, ends = np.array(roots, np.intp), np.cumsum(widths)
        if self._unmerged:
            singles = np.flatnonzero((widths == 1) & np.isin(labels, list(self._unmerged), kind="table"))
            classes = class_numbers(labels[singles] * size + children[ends[singles] - 1])
            merged, earliest = np.arange(size), np.full(len(singles), size)
            np.minimum.at(earliest, classes, singles)
            merged[singles] = earliest[classes]
            children = merged[children]
        users = np.bincount(children, minlength=size)
        users[:first] = users[tops] = len(children) + 1
        is_live, unused = np.ones(size, bool), np.flatnonzero(users == 0)
        while len(unused):
            is_live[unused], own = False, widths[unused]
            freed = children[spans(ends[unused] - own, own)[1]]
            np.subtract.at(users, freed, 1)
            unused = distinct(freed[users[freed] == 0])
        numbers, live = np.cumsum(is_live) - 1, first + np.flatnonzero(is_live[first:])
        kinds = (labels * size + heights)[live]
        parents = np.repeat(numbers[live], widths[live])
        return Wiring(kinds, parents, numbers[children[np.repeat(is_live, widths)]], numbers[tops])
