"""The stabiliser of a clique that precedence fixes: a symmetry, with the values renamed to put it back.

When the first variables all differ, precedence gives them the first values in turn. A symmetry that
rearranges them then compares as greater at once, and prunes nothing. Followed by the renaming that
restores their values, it reaches the variables that search has yet to decide.

Sound: these are group elements, so their lex-leader constraints hold whether or not the clique is fixed.
Size: at most one constraint for each coset of the value symmetry, within the budget.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from symtool.breaking.methods.lex import within_budget
from symtool.breaking.part import Part
from symtool.breaking.tuning import TUNING
from symtool.groups import Lines, Permutation, Points, adjacent_swaps
from symtool.model import Rule


def _clique_size(part: Part, values: Lines) -> int:
    """How many of the first cells all differ, and take no value but these."""
    size = 0
    for cell, column in zip(part.cells[: len(values)], values.matrix.T.tolist()):
        if column != list(part.spans[cell]):
            break
        if not all(part.facts.differ(earlier, cell) for earlier in part.cells[:size]):
            break
        size += 1
    return size


def _coset_representatives(part: Part, values: Lines) -> Iterator[Points]:
    """Dense elements, one for each coset of the value symmetry; none if there are too many."""
    factor = part.factor
    most = min(TUNING.renamed_elements, TUNING.renamed_points // factor.degree)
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
    for element in _coset_representatives(part, values):
        images = element[matrix.diagonal()[:size]]
        cells, lines = part.cell_numbers[images], line_of[images]
        if sorted(lines.tolist()) == sorted(cells.tolist()) == list(range(size)):
            renaming = np.arange(part.factor.degree)
            renaming[matrix[lines]] = matrix[cells]
            yield Permutation.from_dense(renaming[element])


def apply(part: Part) -> None:
    for values in part.handled:  # which hold those that have their precedence
        if isinstance(values, Lines) and (size := _clique_size(part, values)) > 1:
            elements = _restoring(part, values, size)
            if found := within_budget(part, elements, part.budget, size + TUNING.beyond_clique):
                part.add(Rule.RENAMING, found, [values], parameter=size)
                return
