"""`mu`: lex-leader constraints for almost injective problems (Vismara and Coletta, 2012).

If at most μ variables can share values, a prefix of equal pairs cannot be longer than μ, so every
constraint ends within μ + 1 moved pairs, and many elements share theirs. A constraint is cut only
where its prefix is certainly impossible, so nothing is lost. Complete for a group that can be listed.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from symtool.breaking.lex_leader import Equalities, lex_leader
from symtool.breaking.methods import lex
from symtool.breaking.part import Outcome, Part
from symtool.detection import Cell
from symtool.groups import Permutation
from symtool.groups.permutation import orbit_leaders
from symtool.model.orderings import Step

_LISTED = 50_000  # elements


@dataclass(frozen=True)
class Repeats:
    """The values that several of a part's variables can have at once."""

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
    facts = part.setting.facts
    if facts.all_differ(cells):
        return Repeats({})
    bounds = {v: facts.occurrences(cells, v)[1] for v in sorted({v for cell in cells for v in cell.values})}
    found = Repeats({value: bound for value, bound in bounds.items() if bound > 1})
    return found if found.mu < len(cells) else None


def _short_elements(part: Part) -> Iterator[Permutation]:
    yield from part.factor.structure.generators
    yield from lex.round_the_orbits(part)


def apply(part: Part, budget: int) -> Outcome:
    found, factor = repeats(part), part.factor
    if found is None:
        return Outcome()
    is_listed = (
        factor.order is not None and factor.order * factor.degree <= 20 * _LISTED and factor.chain is not None
    )
    elements = (
        map(Permutation.from_dense, factor.chain.elements()[1:])
        if is_listed and factor.chain
        else _short_elements(part)
    )
    leaders = {}
    for count, element in enumerate(elements):
        if part.setting.deadline.passed or (count > budget and not is_listed):
            is_listed = False
            break
        leaders[lex_leader(part, element, equalities=found.equalities())] = -int(element.points[0])
    orderings = lex.posted(part, sorted(leaders, key=lambda leader: (leaders[leader], len(leader.left))))
    reason = f"at most μ = {found.mu} variables of {part.arrays} share values, so each comparison is short"
    complete = (
        f"every one of the {factor.order:,} symmetries is broken"
        if is_listed and part.is_fully_compared
        else None
    )
    return Outcome((Step("mu", reason, orderings),), complete)
