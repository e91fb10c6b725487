"""Normalising for packed calls on two variables, in numpy.

A call's truth table depends only on its example and on the values of its two cells. So it is worked out for
one call of each such shape, and the others share it. A call that is neither true nor a table on two cells, or
that must be merged with another relation on the same two, is unpacked: it is then like any other constraint.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import count
from typing import Any

import numpy as np

from symtool.constraints import KINDS, understand
from symtool.groups import Points, blocks
from symtool.model import Constraint, Pairs
from symtool.normal_form.dispatch import constraint_truth
from symtool.normal_form.draft import PACKED, Draft
from symtool.normal_form.expressions import Grid, Table
from symtool.normal_form.relations import keys_of, scope_keys

_UNPACK, _TRUE = -1, -2  # in place of a grid's number


def require_pairs(draft: Draft) -> None:
    """Each call that is still packed must hold. Comes after all else that may add a relation."""
    pairs, relations = draft.analysis.pairs, draft.required.relations
    if not pairs:
        return
    for _ in draft.metered([PACKED]):
        keys, grid_numbers, grids = _tabulated(draft, pairs)
    stays = grid_numbers == _TRUE
    order = np.flatnonzero(grid_numbers >= 0)
    order = order[keys[order].argsort()]
    keys, grid_numbers = keys[order], grid_numbers[order]
    is_repeat = np.diff(keys, prepend=-1) == 0
    conflicting = keys[is_repeat & (np.diff(grid_numbers, prepend=-1) != 0)]
    is_alone = ~np.isin(keys, np.concatenate((conflicting, keys_of(relations.tables))))
    kept = is_alone & ~is_repeat
    relations.pack(draft.cells, grids, keys[kept], grid_numbers[kept])
    stays[order[is_alone]] = True
    for number in draft.metered(draft.analysis.unpack(~stays)):
        draft.required.add(constraint_truth(draft, number), number)


def _tabulated(draft: Draft, pairs: Pairs) -> tuple[Points, Any, list[Grid]]:
    """For each call the key of its scope and the number of its grid; and the grids."""
    domains: dict[Grid | None, int] = defaultdict(count().__next__)
    tables = [x if type(x) is Table else None for x in map(draft.expressions.get, pairs.variables)]
    indices = np.array([table.scope[0].index if table else 0 for table in tables], np.intp)
    sorts = np.array([domains[table.grid if table else None] for table in tables], np.intp)
    first, second = indices.take(pairs.scopes)
    shapes = pairs.example_numbers.astype(np.intp) * 2 + (first < second)
    for side in pairs.scopes:
        shapes = shapes * len(domains) + sorts.take(side)
    grids: dict[Grid, int] = defaultdict(count().__next__)
    numbers = np.full(len(pairs), _UNPACK, np.int32)
    for alike in draft.deadline.checking(blocks(shapes)):
        (call,) = pairs.only(alike[:1])
        if type(truth := _truth_of(draft, call)) is Table and len(truth.scope) == 2:
            numbers[alike] = grids[truth.grid]
        elif truth == 1:
            numbers[alike] = _TRUE
    return scope_keys(np.minimum(first, second), np.maximum(first, second)), numbers, list(grids)


def _truth_of(draft: Draft, constraint: Constraint) -> Any:
    """As a table or a constant; None if it is neither."""
    call = understand(constraint)
    assert call is not None
    first, second = map(draft.expressions.get, constraint.variables())
    if (
        type(first) is not Table
        or type(second) is not Table
        or not draft.algebra.fits(first.scope + second.scope)
    ):
        return None  # and the budget is not charged, as it will be when the call is unpacked
    return draft.algebra.tabulate(KINDS[call.kind].symmetric(draft.algebra, *draft.substituted(call.args)))
