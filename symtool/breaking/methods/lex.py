"""`lex`: lex-leader constraints for any group.

A small group gets the constraint of every element that is not implied, which is complete. A large one
gets those of its swaps, of its other short generators, and of short elements that take each base point
round its orbit. Sound by `lex_leader`; the size is kept within a budget of positions.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from symtool.breaking.lex_leader import Leader, chained, is_implied, lex_leader, post
from symtool.breaking.part import Outcome, Part
from symtool.breaking.rules.redundancy import needed
from symtool.groups import Action, Lines, Permutation, adjacent_swaps
from symtool.model.orderings import Mapped, Ordering, Step

SMALL_GROUP = 1000
_LISTED_POINTS = 400_000  # in all the elements of a small group
_CHAINED_POINTS = 3000  # a larger factor's stabiliser chain takes seconds
_TABLE_COST = 10
_FURTHER_LENGTH = 30  # positions; a longer prefix is hardly ever equal, so the rest would only cost


def _cost(leader: Leader) -> int:
    """In positions. A variable seen through a table needs a propagator of its own, which is dear."""
    return len(leader.left) + _TABLE_COST * sum(isinstance(x, Mapped) for x in (*leader.left, *leader.right))


def within_budget(part: Part, elements: Iterable[Permutation], budget: int, longest: int) -> list[Ordering]:
    """The constraints of as many of the elements as the budget allows; looking at one costs too."""
    orderings = []
    for element in elements:
        if budget <= 0 or part.setting.deadline.passed:
            break
        leader = lex_leader(part, element, longest)
        budget -= 1
        if not is_implied(part, leader):
            orderings.append(post(part, leader))
            budget -= _cost(leader)
    return orderings


def is_small(part: Part) -> bool:
    order = part.factor.order
    return order is not None and order <= SMALL_GROUP and order * part.factor.degree <= _LISTED_POINTS


def every_element(part: Part, budget: int, handled: Sequence[Action] = ()) -> Outcome:
    """Nothing if the group is too large for that. The `handled` actions are broken completely already."""
    factor = part.factor
    if not is_small(part) or factor.chain is None or not part.is_fully_compared:
        return Outcome()
    elements = [g for g in factor.chain.elements()[1:] if not any(_is_exchange(g, a) for a in handled)]
    # Elements that fix a long prefix, and move little, imply the most of the others.
    ordered = sorted(map(Permutation.from_dense, elements), key=lambda g: (-g.points[0], len(g), g.images[0]))
    restore = part.checkpoint()
    orderings: list[Ordering] = []
    for element in needed(part, ordered):
        leader = lex_leader(part, element)
        if not is_implied(part, leader):
            orderings.append(post(part, leader))
            budget -= len(leader.left)
        if budget < 0 or part.setting.deadline.passed:
            restore()
            return Outcome()
    reason = f"each of the {factor.order:,} symmetries of {part.arrays}"
    steps = (Step("lex", reason, chained(orderings)),) if orderings else ()
    return Outcome(steps, f"every one of the {factor.order:,} symmetries is broken")


def _is_exchange(element: np.ndarray, action: Action) -> bool:
    return isinstance(action, Lines) and bool((action.undo(element) == np.arange(len(element))).all())


def swap_leaders(part: Part, action: Action, longest: int | None) -> list[Leader]:
    """For lines, the adjacent swaps, which imply the rest. A graph's do not, so it gets them all."""
    if isinstance(action, Lines):
        return [lex_leader(part, swap, longest) for swap in adjacent_swaps(action)]
    pairs = sorted(((i, j) for j in range(len(action)) for i in range(j)), key=lambda pair: pair[1] - pair[0])
    return [lex_leader(part, action.swap(i, j), longest) for i, j in pairs]


def posted(part: Part, leaders: Iterable[Leader]) -> tuple[Ordering, ...]:
    return chained([post(part, leader) for leader in leaders if not is_implied(part, leader)])


def remainder(part: Part, budget: int) -> Outcome:
    """For what the swaps do not generate."""
    others = part.factor.structure.others
    if not others:
        return Outcome()
    generators = [g for other in others for g in (other, other.inverse())]
    orderings = within_budget(part, generators, budget, 4 * _FURTHER_LENGTH)
    orderings += within_budget(part, round_the_orbits(part), budget, _FURTHER_LENGTH)
    reason = str(part.setting.namer.others(others, part.points))
    return Outcome((Step("lex", reason, chained(orderings)),) if orderings else ())


def round_the_orbits(part: Part) -> Iterator[Permutation]:
    chain = part.factor.chain if part.factor.degree <= _CHAINED_POINTS else None
    for point in chain.base if chain else ():
        assert chain is not None
        for image in chain.orbit(point)[1:]:
            yield Permutation.from_dense(chain.short_transversal(point, image))


def of_generators(part: Part, budget: int) -> Outcome:
    """When there is no time to look for structure: the first generators, as the engine gave them."""
    elements = part.factor.generators[: budget // _FURTHER_LENGTH + 1]
    orderings = posted(part, (lex_leader(part, element, _FURTHER_LENGTH) for element in elements))
    return Outcome((Step("lex", f"generators of the symmetry of {part.arrays}", orderings),))


def apply(part: Part, budget: int) -> Outcome:
    outcome = every_element(part, budget)
    if outcome.complete:
        return outcome
    for family in part.factor.structure.families:
        orderings = [
            o for action in family for o in posted(part, swap_leaders(part, action, part.setting.longest))
        ]
        if orderings:
            outcome += Outcome((Step("lex", part.reason(family), tuple(orderings)),))
    return outcome + remainder(part, budget)
