"""`lex`: lex-leader constraints for any group (Crawford, Ginsberg, Luks and Roy, 1996).

A small group gets the constraint of every element that is not implied, which is complete. A large one
gets those of its swaps, of its other generators, and of short transversal elements of its stabiliser chain.

Sound: each is the constraint of a group element; see `lex_leader`.
Size: about one position a variable for each action's swaps, and the part's budget for the rest.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from symtool.breaking.choices import Aim
from symtool.breaking.lex_leader import Leader, chained, is_implied, lex_leader, post, posted
from symtool.breaking.part import Justified, Part
from symtool.breaking.rules.redundancy import needed
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.groups import Action, Lines, Permutation, adjacent_swaps
from symtool.model import Mapped, Rule


def _cost(leader: Leader) -> int:
    """In positions."""
    tables = sum(isinstance(entry, Mapped) for entry in (*leader.left, *leader.right))
    return len(leader.left) + TUNING.table_cost * tables


def within_budget(part: Part, elements: Iterable[Permutation], budget: int, longest: int) -> list[Justified]:
    """The constraints of as many of the elements as the budget allows. An implied one costs a position."""
    found = []
    for element in elements:
        if budget <= 0 or part.deadline.passed:
            break
        leader = lex_leader(part, element, longest)
        budget -= 1
        if not is_implied(part, leader):
            found.append(post(part, leader))
            budget -= _cost(leader)
    return found


def is_small(part: Part) -> bool:
    order, most = part.factor.order, min(TUNING.small_group, TUNING.small_group_points // part.factor.degree)
    return order is not None and order <= most


def _allowance(part: Part) -> float:
    """What a complete break may cost, in positions.

    Where only an optimum is wanted, it has to pay in time. Most of its constraints prune next to nothing,
    so they may not take longer to propagate than the model's own.
    """
    is_listed = part.setting.symmetry.model.objective is None or part.choices.aim is Aim.LISTING
    if is_listed or part.choices.strategy != "auto":
        return math.inf
    return max(part.setting.degrees.total() // TUNING.paying_divisor, TUNING.always_paying)


def every_element(part: Part) -> None:
    """Complete, or else it adds nothing."""
    if not is_small(part) or (chain := part.factor.chain) is None or not part.is_fully_compared:
        return
    elements = [g for g in chain.elements()[1:] if not any(_is_exchange(g, a) for a in part.handled)]
    # Elements that fix a long prefix, and move little, imply the most of the others.
    ordered = sorted(map(Permutation.from_dense, elements), key=lambda g: (-g.points[0], len(g), g.images[0]))
    restore, budget, allowance, found = part.checkpoint(), part.budget, _allowance(part), []
    for element in needed(part, ordered):
        leader = lex_leader(part, element)
        if not is_implied(part, leader):
            found.append(post(part, leader))
            budget, allowance = budget - len(leader.left), allowance - _cost(leader)
        if budget < 0 or allowance < 0 or part.deadline.passed:
            restore()
            if allowance < 0:
                part.order_choice = part.order_choice._replace(is_too_costly=True)
            return
    part.add(Rule.EVERY_ELEMENT, chained(found), parameter=chain.order)
    part.complete = Complete.EVERY_ELEMENT


def _is_exchange(element: np.ndarray, action: Action) -> bool:
    return isinstance(action, Lines) and bool((action.undo(element) == np.arange(len(element))).all())


def swap_leaders(part: Part, action: Action, longest: int | None) -> list[Leader]:
    """For lines, the adjacent swaps, which imply the rest. A graph's do not, so it gets them all."""
    if isinstance(action, Lines):
        return [lex_leader(part, swap, longest) for swap in adjacent_swaps(action)]
    pairs = sorted(((i, j) for j in range(len(action)) for i in range(j)), key=lambda pair: pair[1] - pair[0])
    return [lex_leader(part, action.swap(i, j), longest) for i, j in pairs]


def longest_for(part: Part, family: Sequence[Action]) -> int:
    """Conjugate actions that all move the same points, as a torus's mirrors do, are no dimensions."""
    overlap = sum(len(action.support) for action in family) / part.factor.degree
    return part.longest if overlap <= TUNING.most_overlap else min(part.longest, TUNING.element_length)


def of_swaps(part: Part) -> None:
    for family in part.factor.structure.families:
        longest = longest_for(part, family)
        found = [one for action in family for one in posted(part, swap_leaders(part, action, longest))]
        part.add(Rule.SWAPS, found, family)


def of_others(part: Part, divisor: int = 1) -> None:
    """For what the swaps do not generate, within the budget over `divisor`."""
    if others := part.factor.structure.others:
        budget = part.budget // divisor
        found = within_budget(part, others, budget, TUNING.element_length)
        found += within_budget(part, short_transversals(part), budget, TUNING.element_length)
        part.add(Rule.OTHER_GENERATORS, chained(found), [others])


def of_other_generators(part: Part) -> None:
    others = part.factor.structure.others
    part.add(Rule.OTHER_GENERATORS, within_budget(part, others, part.budget, TUNING.element_length), [others])


def short_transversals(part: Part) -> Iterator[Permutation]:
    """For each base point and each other point of its basic orbit, an element that moves little else."""
    if part.factor.degree <= TUNING.chained_points and (chain := part.factor.chain):
        for point in chain.base:
            for image in chain.orbit(point)[1:]:
                yield Permutation.from_dense(chain.short_transversal(point, image))


def of_generators(part: Part) -> None:
    """When there is no time to look for structure: the first generators, as the engine gave them."""
    elements = part.factor.generators[: part.budget // TUNING.element_length + 1]
    part.add(Rule.GENERATORS, posted(part, (lex_leader(part, g, TUNING.element_length) for g in elements)))
