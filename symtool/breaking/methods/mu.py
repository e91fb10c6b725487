"""`mu`: lex-leader constraints for almost injective problems (Vismara and Coletta, 2012).

If at most μ variables can share values, a prefix of equal pairs cannot be longer than μ, so every
constraint ends early, and many elements have the same one. Complete for a group that can be listed.

Sound: a lex-leader constraint is cut only where the rest of it can never be reached.
Size: at most μ + 1 positions for each distinct constraint.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

from symtool.breaking.lex_leader import Equalities, lex_leader, posted
from symtool.breaking.methods.lex import short_transversals
from symtool.breaking.part import Part
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.detection import Cell
from symtool.groups import Permutation, orbit_leaders
from symtool.model import Rule


@dataclass(frozen=True)
class Repeats:
    """For each value that several of a part's variables can have at once, how many."""

    capacities: dict[int, int]

    @property
    def mu(self) -> int:
        return sum(self.capacities.values())

    def may_repeat(self, cell: Cell) -> bool:
        return not self.capacities.keys().isdisjoint(cell.values)

    def equalities(self) -> Equalities:
        classes: dict[Cell, frozenset[Cell]] = {}

        def can_be_equal(first: Cell, second: Cell) -> bool:
            joined = classes.get(first, frozenset((first,))) | classes.get(second, frozenset((second,)))
            classes.update(dict.fromkeys(joined, joined))
            roomy = (value for value, capacity in self.capacities.items() if capacity >= len(joined))
            return len(classes) <= self.mu and any(all(v in cell.values for cell in joined) for v in roomy)

        return can_be_equal


def repeats(part: Part) -> Repeats | None:
    """None unless cardinalities and domains keep μ below the number of variables."""
    # A computed cell counts too, if it can be the image of one that is compared.
    leaders = orbit_leaders(part.factor.degree, part.factor.generators)
    cells = [cell for cell, span in part.spans.items() if leaders[span].min() < part.compared]
    if not cells or not all(cell.values for cell in cells):
        return None
    facts = part.facts
    if facts.all_differ(cells):
        return Repeats({})
    bounds = {v: facts.occurrences(cells, v)[1] for v in sorted({v for cell in cells for v in cell.values})}
    found = Repeats({value: bound for value, bound in bounds.items() if bound > 1})
    return found if found.mu < len(cells) else None


def apply(part: Part) -> None:
    found, factor = repeats(part), part.factor
    if found is None:
        return
    elements: Iterable[Permutation]
    if factor.order is not None and factor.order * factor.degree <= TUNING.mu_points and factor.chain:
        elements, is_listed = map(Permutation.from_dense, factor.chain.elements()[1:]), True
    else:
        elements, is_listed = chain(factor.structure.generators, short_transversals(part)), False
    leaders = {}  # without repeats
    for count, element in enumerate(elements):
        if part.deadline.passed or (count > part.budget and not is_listed):
            is_listed = False
            break
        leaders[lex_leader(part, element, equalities=found.equalities())] = True
    part.add(Rule.MU, posted(part, leaders), parameter=found.mu)
    if is_listed and part.is_fully_compared:
        part.complete = Complete.EVERY_ELEMENT
