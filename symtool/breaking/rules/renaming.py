"""The stabiliser of a clique that precedence fixes: a symmetry, with the values renamed to put it back.

When the leading variables all differ, precedence gives them the first values in turn. A symmetry that
rearranges them then compares as greater at once, and prunes nothing. Followed by the renaming that
restores their values, it reaches the variables that search has yet to decide.

These are group elements, so their lex-leader constraints are sound whether or not the clique is really
fixed. At most one constraint for each symmetry beyond the values, within the budget.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from symtool.breaking.methods import lex
from symtool.breaking.part import Outcome, Part
from symtool.groups import Action, Lines, Permutation, adjacent_swaps
from symtool.groups.permutation import Points
from symtool.model.orderings import Step

_MOST_ELEMENTS = 1000
_MOST_POINTS = 400_000  # in all the elements that are listed
_BEYOND_CLIQUE = 24  # positions


def _clique_size(part: Part, values: Lines) -> int:
    """How many of the leading cells all differ, and take no value but these."""
    size = 0
    for cell, column in zip(part.cells[: len(values)], values.matrix.T.tolist()):
        if column != list(part.spans[cell]):
            break
        if not all(part.setting.facts.differ(earlier, cell) for earlier in part.cells[:size]):
            break
        size += 1
    return size


def _beyond(part: Part, values: Lines) -> Iterator[Points]:
    """Dense elements, one for each symmetry up to the values; none if there are too many."""
    factor = part.factor
    most = min(_MOST_ELEMENTS, _MOST_POINTS // factor.degree)
    if factor.order is None or factor.order > most * math.factorial(len(values)):
        return
    swaps = (swap for action in part.actions if action is not values for swap in adjacent_swaps(action))
    generators = [g.dense(factor.degree) for g in (*swaps, *factor.structure.others)]
    found = [np.arange(factor.degree)]
    seen = {found[0].tobytes()}
    for element in found:
        for generator in generators:
            product = values.undo(generator[element])
            if len(found) < most and product.tobytes() not in seen:
                seen.add(product.tobytes())
                found.append(product)
                yield product


def _restoring(part: Part, values: Lines, size: int) -> Iterator[Permutation]:
    """Cell k of the clique has value k, so its literal is on the diagonal of the values' matrix."""
    matrix = values.matrix
    line_of = values.objects_of(part.factor.degree)[:, 0]
    for element in _beyond(part, values):
        images = element[matrix.diagonal()[:size]]
        cells, lines = part.cell_numbers[images], line_of[images]
        if sorted(lines.tolist()) == sorted(cells.tolist()) == list(range(size)):
            renaming = np.arange(part.factor.degree)
            renaming[matrix[lines]] = matrix[cells]
            yield Permutation.from_dense(renaming[element])


def apply(part: Part, handled: Sequence[Action], budget: int) -> Outcome:
    """Values that have their precedence are among the `handled` actions."""
    for values in handled:
        if isinstance(values, Lines) and (size := _clique_size(part, values)) > 1:
            elements = _restoring(part, values, size)
            if orderings := lex.within_budget(part, elements, budget, size + _BEYOND_CLIQUE):
                reason = f"symmetries of {part.arrays} with the values renamed to restore the first {size}"
                return Outcome((Step("lex", reason, tuple(orderings)),))
    return Outcome()
