"""One factor of the group while its constraints are proved: what is decided, and what may still move."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from symtool.breaking import Family, Justified, Part
from symtool.groups import Permutation, Points
from symtool.model import Block, Lex, Rule, SortKey, Step, Takes
from symtool.proof.derivation import Derivation


class Prover:
    """The total order is the sequence in which literals are `compared`; each leads by being true."""

    def __init__(self, part: Part, derivation: Derivation, allowance: int) -> None:
        self.part = part
        self.derivation = derivation
        self.allowance = allowance  # literals of proof that are left
        self.is_cut = False  # whether something was left out for its size
        self.blocks: list[Block] = []  # one for each step of the part
        self.compared: dict[int, int] = {}  # each variable's leading literal
        # The leading literal of each cell, by the cell's first point.
        self.leading = {
            span[0]: derivation.literal(Takes(cell.variable, part.values(cell)[0]))
            for cell, span in part.spans.items()
        }
        # The literal of each point. A variable that only moves whole has one point, and that is positive.
        literals = (Takes(cell.variable, 1 if value is None else value) for cell, value in part.points)
        self._literals = np.array(list(map(derivation.literal, literals)), np.intp)
        self._points = {abs(literal): point for point, literal in self.leading.items()}

    @property
    def decided(self) -> Points:
        """The points of the variables that are compared so far."""
        return np.array([self._points[variable] for variable in self.compared], np.intp)

    def compare(self, literals: Iterable[int]) -> None:
        self.compared.update((abs(literal), literal) for literal in literals)

    def open_points(self, elements: Iterable[Permutation]) -> list[int]:
        """The first points of the cells that these elements move, and that propagation has not fixed."""
        moved = {point for element in elements for point in element.points.tolist()}
        points = self.part.points
        return [p for p in self.leading if p in moved and len(self.part.open_values(points[p].cell)) > 1]

    def witness(self, element: Permutation) -> dict[int, int]:
        own, sources = self._literals[element.points], self._literals[element.images]
        return dict(zip(np.concatenate((own, -own)).tolist(), np.concatenate((sources, -sources)).tolist()))

    def affords(self, size: int) -> bool:
        """Whether so many more literals of proof are allowed. If so, they count as spent."""
        if size > self.allowance or self.part.deadline.passed:
            self.is_cut = True
            return False
        self.allowance -= size
        return True

    def lex(self, element: Permutation, pairs: Sequence[tuple[int, int]]) -> Justified:
        """The ordering of an element, from pairs of a compared literal and its image."""
        own, images = (tuple(map(self.derivation.takes, side)) for side in zip(*pairs))
        return Justified(Lex((images, own)), partial(tuple, [element]))

    def close(self, rule: Rule, found: Sequence[Justified], *families: Family, parameter: int = 0) -> None:
        """Make a step and a block of what was derived since the last."""
        if found:
            self.part.add(rule, found, *families, parameter=parameter)
            self.blocks.append(self.derivation.block())

    def steps(self) -> list[Step]:
        literals = {abs(literal): literal for literal in self.leading.values()} | self.compared
        keys = (self.derivation.takes(literals[k]) for k in dict.fromkeys((*self.compared, *literals)))
        order = tuple(SortKey(takes.variable, bool(takes.value)) for takes in keys)
        return [step._replace(order=order) for step in self.part.steps]
