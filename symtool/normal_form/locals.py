"""Local variables: those that nobody sees and no constraint computes. They only say that values exist.

A group of them can stand in an order that the model lacks, as `a < b` does in "w[a] + w[b] = 6 for some
a < b". Spelt out as a disjunction over their values, the constraints allow the same values of every other
variable, and the order is gone.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, NamedTuple

from symtool.model import Variable
from symtool.normal_form.tuning import TUNING

if TYPE_CHECKING:
    from symtool.normal_form.analysis import Analysis


class Scope(NamedTuple):
    """Local variables, the hidden variables computed from them, and all constraints on either."""

    free: list[Variable]
    computed: list[Variable]  # each after those that it uses
    constraints: list[int]


def free_locals(analysis: Analysis) -> list[Variable]:
    return [
        x
        for x in analysis.model.variables
        if x not in analysis.visible and x not in analysis.definitions and x not in analysis.eliminated
        if x.kind in ("int", "bool") and x.domain
    ]


def scopes(analysis: Analysis, free: list[Variable], outside: Collection[Variable] = ()) -> Iterator[Scope]:
    """The given variables in groups that share no constraint. Nothing `outside` counts as computed."""
    variables, places = analysis.scopes, {x: place for place, x in enumerate(free)}
    for x, number in analysis.definitions.items():
        is_hidden = x not in analysis.visible and x not in outside and x not in places
        if is_hidden and not places.keys().isdisjoint(variables[number]):
            places[x] = len(places)
    users = defaultdict(list)
    for number, scope in enumerate(variables):
        if number not in analysis.replaced:
            for x in filter(places.__contains__, scope):
                users[x].append(number)
    unseen = set(places)
    for start in filter(unseen.__contains__, free):
        members, numbers = [start], set[int]()
        unseen.remove(start)
        for x in members:
            for number in set(users[x]) - numbers:
                numbers.add(number)
                members += (found := unseen.intersection(variables[number]))
                unseen -= found
        members.sort(key=places.__getitem__)
        count = sum(places[x] < len(free) for x in members)
        yield Scope(members[:count], members[count:], sorted(numbers))


def scopes_to_expand(analysis: Analysis) -> list[Scope]:
    """The small groups that may be in an order: two integers or more, with a constraint on them alone.

    If together they cost too much, there are none, since a choice among them would be asymmetric.
    """
    free = free_locals(analysis)
    if sum(x.kind == "int" for x in free) < 2:
        return []
    chosen, total = [], 0
    for scope in scopes(analysis, free):
        if sum(x.kind == "int" for x in scope.free) < 2 or len(scope.free) > TUNING.local_calls.bit_length():
            continue
        own = {*scope.free, *scope.computed}
        if not any(own.issuperset(analysis.scopes[n]) for n in scope.constraints):
            continue
        work = math.prod(x.domain.size for x in scope.free if x.domain) * len(scope.constraints)
        if work <= TUNING.local_calls and all(analysis.calls[number] for number in scope.constraints):
            chosen.append(scope)
            total += work
    return chosen if total <= TUNING.all_local_calls else []
