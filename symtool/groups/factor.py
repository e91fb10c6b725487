"""A group that its generators do not split further, and the structure found in it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symtool.groups.actions import Action, Lines, adjacent_swaps
from symtool.groups.chain import BasicOrbits, GrowingOrbits, StabiliserChain, basic_orbits, by_first_point
from symtool.groups.flips import Flips, mostly_flips
from symtool.groups.permutation import Permutation, Points, invert
from symtool.groups.recognition import actions_of, two_lines
from symtool.groups.tuning import TUNING
from symtool.limits import Deadline


@dataclass(frozen=True)
class Structure:
    """A generating set in two parts: the swaps of interchangeable things, and the rest."""

    families: tuple[tuple[Action, ...], ...]  # the actions in one family are conjugate
    others: tuple[Permutation, ...]  # the further generators needed; as short as could be found
    flips: tuple[Permutation, ...] = ()  # a basis, if most of the group only flips signs; these are swaps too

    @property
    def actions(self) -> list[Action]:
        return [action for family in self.families for action in family]

    @cached_property
    def swaps(self) -> list[Permutation]:
        return [swap for action in self.actions for swap in adjacent_swaps(action)]

    @property
    def generators(self) -> list[Permutation]:
        return [*self.swaps, *self.others]

    def renamed(self, names: Points) -> Structure:
        families = (sorted((a.renamed(names) for a in f), key=lambda a: a.support[0]) for f in self.families)
        others, flips = (tuple(g.renamed(names) for g in elements) for elements in (self.others, self.flips))
        return Structure(tuple(map(tuple, families)), others, flips)


class Factor:
    """A group on some `points`. Inside it they are numbered 0 to `degree` - 1. `ties` is as for a `Group`."""

    def __init__(
        self, points: Points, generators: list[Permutation], deadline: Deadline, ties: Points | None = None
    ) -> None:
        self.points = points
        self.degree = len(points)
        self.generators = generators
        self.order: int | None = None  # the `Group` fills it in, unless a budget runs out
        self._deadline = deadline
        self._ties = ties
        self._structure: Structure | None = None

    def reordered(self, sequence: Points) -> Factor:
        """The same group with its points in another sequence, so with another base."""
        if (sequence == np.arange(self.degree)).all():
            return self
        places = invert(sequence)
        generators, ties = [g.renamed(places) for g in self.generators], self._ties
        factor = Factor(
            self.points[sequence], generators, self._deadline, None if ties is None else ties[sequence]
        )
        factor.order = self.order
        factor._structure = self.structure.renamed(places)
        return factor

    def faithful_on(self, places: Points) -> Factor | None:
        """The action on some whole orbits, which ascend; None unless it is seen to have the same order."""
        names = np.full(self.degree, -1)
        names[places] = np.arange(len(places))
        generators = [Permutation.from_dense(names[g(places)]) for g in self.generators]
        if not all(map(len, generators)):
            return None
        ties = None if self._ties is None else self._ties[places]
        factor = Factor(self.points[places], generators, self._deadline, ties)
        if factor.least_order != self.order:
            factor.grow_chain()
        if factor.least_order != self.order:
            return None
        factor.order = self.order
        return factor

    def extending(self, element: Permutation, degree: int) -> Permutation:
        """The element that acts so on the first `degree` points, on which the group must be faithful.

        It builds the whole stabiliser chain, whatever that costs.
        """
        chain = self._chain
        while chain.order < (self.order or 0):
            chain.improve()
        wanted, inverse = element.dense(degree), np.arange(self.degree)
        for point in chain.base:
            inverse = chain.returning(point, inverse.item(wanted[point])).take(inverse)
        return Permutation.from_dense(invert(inverse))

    @cached_property
    def _dense_generators(self) -> Points:
        return np.stack([generator.dense(self.degree) for generator in self.generators])

    @cached_property
    def _chain(self) -> StabiliserChain:
        return StabiliserChain(self.degree, list(self._dense_generators))

    def grow_chain(self, patience: int = TUNING.sure_after) -> bool:
        """Sift until the order is reached, or `patience` sifts in a row add nothing. False if cut short."""
        chain, idle = self._chain, 0
        complete = chain.order == self.order
        while not complete and (idle < patience or self.order is not None):
            if chain.work > TUNING.chain_work or self._deadline.passed:
                return False
            idle = 0 if chain.improve() else idle + 1
            complete = not idle and chain.order == self.order
        return True

    @property
    def chain(self) -> StabiliserChain | None:
        """The complete stabiliser chain; None if it is too costly."""
        if self.order is None or (
            "_chain" not in self.__dict__ and self._chain_work > TUNING.hopeless_ratio * TUNING.chain_work
        ):
            return None
        return self._chain if self.grow_chain() else None

    @property
    def _chain_work(self) -> int:
        """A low estimate: each level takes a few sifts through the levels above it."""
        return len(self._plain_orbits.sizes) ** 2 * self.degree

    @property
    def least_order(self) -> int:
        """A lower bound on the order."""
        if self._flips:
            return self._flips.order
        return max(self._plain_order, self._chain.order if "_chain" in self.__dict__ else 1)

    @property
    def is_plain(self) -> bool:
        """Whether exchanges of lines were seen to generate it all."""
        return not self._plain_structure.others

    @cached_property
    def _flips(self) -> Flips | None:
        ties = self._ties
        return None if ties is None else mostly_flips(self.generators, ties, self.order, self._deadline)

    @cached_property
    def _plain_orbits(self) -> BasicOrbits:
        return basic_orbits(self._plain_structure.generators)

    @cached_property
    def _plain_order(self) -> int:
        structure = self._plain_structure
        if len(structure.actions) == 1 and not structure.others:  # spares a walk over all the points
            return math.factorial(len(structure.actions[0]))
        return self._plain_orbits.order

    @cached_property
    def basic_orbits(self) -> BasicOrbits:
        """Its order equals the group's unless a budget ran out."""
        found = basic_orbits(self.structure.generators)
        if found.order == self.order or self.chain is None:
            return found
        return basic_orbits(map(Permutation.from_dense, self.chain.strong_generators))

    def __contains__(self, element: Permutation) -> bool:
        """False also where a chain that was cut short cannot tell."""
        rest = _without_exchanges(element.dense(self.degree), self._plain_structure.actions)
        if (rest == np.arange(self.degree)).all():
            return True
        self.grow_chain()
        return self._chain.sift(rest) is None

    @property
    def structure(self) -> Structure:
        if self._structure is None:
            self._structure = self._best_structure()
        return self._structure

    def _best_structure(self) -> Structure:
        plain = self._plain_structure
        is_tidy = self.is_plain or self._chain_work > TUNING.tidying_work
        if plain.flips or (is_tidy and self._plain_order == self.order):
            return plain
        if (star := self._whole_star()) is not None:
            return Structure(((star,),), ())
        return plain if self.chain is None else self._from_chain(self.chain)

    def _whole_star(self) -> Action | None:
        """A large star that is the whole group, from the shortest generator. That spares the chain."""
        size, order = 1, 1
        while order < (self.order or 0):
            size, order = size + 1, order * (size + 1)
        swap = min(self.generators, key=len)
        if order != self.order or size < TUNING.large_star or not swap.is_involution():
            return None
        return next((action for action in self._family(swap) if len(action) == size), None)

    @cached_property
    def _plain_structure(self) -> Structure:
        """The lines found from the generators alone. That needs no chain, and often gives the whole group."""
        # The conjugates of flips are countless, and say nothing that a basis does not.
        flips, rest_of_group = (
            (self._flips.basis, self._flips.others) if self._flips else ([], self.generators)
        )
        families: list[tuple[Action, ...]] = []
        others = []
        for generator in sorted(rest_of_group, key=len):
            known = [action for family in families for action in family]
            rest = Permutation.from_dense(_without_exchanges(generator.dense(self.degree), known))
            if rest.is_involution() and (family := self._family(rest, lines_only=True)):
                families.append(family)
            elif len(rest):
                others.append(rest)
        families += ((two_lines(flip),) for flip in flips)
        return Structure(tuple(families), tuple(others), tuple(flips))

    def _family(self, swap: Permutation, *, lines_only: bool = False) -> tuple[Action, ...]:
        if self._deadline.passed:
            return ()
        actions = actions_of(swap, self._dense_generators, lines_only=lines_only)
        return Structure((tuple(actions),), ()).renamed(np.arange(self.degree)).families[0]

    def _from_chain(self, chain: StabiliserChain) -> Structure:
        """Climb the chain; wherever an orbit is still short, explain a short element that extends it."""
        families: list[tuple[Action, ...]] = []
        others, orbits = [], GrowingOrbits()
        known: list[Action] = []
        waiting = by_first_point(())
        for point in reversed(chain.base):
            for element in waiting.pop(point, ()):
                orbits.add(element)
            reached = set(orbits.of(point))
            for image in chain.orbit(point):
                if image in reached:
                    continue
                short = chain.short_transversal(point, image)
                rest = Permutation.from_dense(_without_exchanges(short, known))
                element = Permutation.from_dense(short)
                candidate = min(rest, element, key=len)
                if candidate.is_involution() and (family := self._family(candidate)):
                    families.append(family)
                    known += family
                    for start, swaps in by_first_point(Structure((family,), ()).swaps).items():
                        waiting[start] += swaps
                    for start in [start for start in waiting if start >= point]:
                        for swap in waiting.pop(start):
                            orbits.add(swap)
                elif len(rest):
                    others.append(candidate)
                orbits.add(element)
                reached = set(orbits.of(point))
        swaps_only = Structure(tuple(families), ())
        if others and basic_orbits(swaps_only.swaps).order == chain.order:  # a later family explained them
            return swaps_only
        return Structure(tuple(families), tuple(others))


def _without_exchanges(element: Points, actions: list[Action]) -> Points:
    """A dense permutation with its exchanges of known lines undone."""
    for action in actions:
        if isinstance(action, Lines) and (element[action.matrix] != action.matrix).any():
            element = action.undo(element)
    return element
