"""A permutation group, kept as a direct product of factors that move different points."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symtool.groups.permutation import Permutation, Points, blocks, components, orbit_leaders
from symtool.groups.tuning import TUNING
from symtool.limits import Deadline

if TYPE_CHECKING:
    from symtool.groups.factor import Factor


class Group:
    """The group of some generators on `degree` points. Give `order` if it is known.

    Points with the same entry of `ties` are kept in one factor, whether or not each of them moves.
    """

    def __init__(
        self,
        degree: int,
        generators: Iterable[Permutation],
        order: int | None = None,
        *,
        ties: Points | None = None,
        deadline: Deadline | None = None,
    ) -> None:
        self.degree = degree
        self.generators = [generator for generator in dict.fromkeys(generators) if len(generator)]
        self._order = order
        self._ties = np.arange(degree) if ties is None else ties
        self.deadline = deadline or Deadline()

    @cached_property
    def order(self) -> int:
        if self._order is not None:
            return self._order
        return math.prod(factor.order or factor.least_order for factor in self.factors)

    @cached_property
    def factors(self) -> list[Factor]:
        factors = self._split()
        if self._order is None:
            for factor in factors:
                factor.order = factor.least_order if factor.grow_chain() else None
        elif len(factors) == 1:
            factors[0].order = self._order
        else:
            self._share_order(factors, self._order)
        return factors

    def _split(self) -> list[Factor]:
        if not self.generators:
            return []
        from symtool.groups.factor import Factor  # late: half of all models have no symmetry

        moved = np.concatenate([g.points for g in self.generators])
        starts = np.array([g.points[0] for g in self.generators])
        firsts = np.repeat(starts, [len(g) for g in self.generators])
        leaders = components(self.degree, self._ties[moved], self._ties[firsts])[self._ties]
        factors, places = [], np.empty(self.degree, np.intp)
        tied = {leaders.item(points[0]): points for points in blocks(leaders)}
        for numbers in blocks(leaders[starts]):
            generators = [self.generators[number] for number in numbers]
            points = tied[leaders.item(starts[numbers[0]])]
            places[points] = np.arange(len(points))
            renamed = [g.renamed(places) for g in generators]
            factors.append(Factor(points, renamed, self.deadline, self._ties[points]))
        return factors

    @staticmethod
    def _share_order(factors: list[Factor], order: int) -> None:
        """Lower bounds whose product is the whole group's order are all exact."""
        growing, patience = factors, 1
        while math.prod(factor.least_order for factor in factors) != order:
            if not growing or patience > TUNING.most_patience:
                return
            # A factor that lines generate seldom grows, and its chain is the costliest, so it waits.
            doubtful = [f for f in growing if patience > TUNING.plain_patience or not f.is_plain]
            failed = {factor for factor in doubtful if not factor.grow_chain(patience)}
            growing = [factor for factor in growing if factor not in failed]
            patience *= 2
        for factor in factors:
            factor.order = factor.least_order

    @cached_property
    def orbit_leaders(self) -> Points:
        return orbit_leaders(self.degree, self.generators)

    @property
    def orbits(self) -> list[Points]:
        """Those of more than one point."""
        return [orbit for orbit in blocks(self.orbit_leaders) if len(orbit) > 1]

    @property
    def basic_orbit_sizes(self) -> dict[int, int]:
        """For each base point, the size of its orbit under the stabiliser of those before it."""
        sizes = {f.points.item(p): size for f in self.factors for p, size in f.basic_orbits.sizes.items()}
        return dict(sorted(sizes.items()))

    @property
    def base(self) -> list[int]:
        return list(self.basic_orbit_sizes)

    @cached_property
    def short_generators(self) -> list[Permutation]:
        """Generators of the same group, as plain as were found."""
        return [g.renamed(factor.points) for factor in self.factors for g in factor.structure.generators]

    def __contains__(self, element: Permutation) -> bool:
        left = len(element)
        for factor in self.factors:
            images = element(factor.points)
            if (images == factor.points).all():
                continue
            if (np.sort(images) != factor.points).any():
                return False
            part = Permutation.from_dense(factor.points.searchsorted(images))
            if part not in factor:
                return False
            left -= len(part)
        return left == 0
