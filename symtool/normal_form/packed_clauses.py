"""Normalising for packed clauses, in numpy: the work is per literal."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from symtool.graphs import scrambled
from symtool.groups import Points, distinct, spans
from symtool.model import Domain, Model
from symtool.normal_form.expressions import Domains
from symtool.normal_form.tuning import TUNING

if TYPE_CHECKING:
    from symtool.model import Clauses

FALSE, TRUE = -1, -2  # in place of a vertex, for a literal of a fixed variable


def _codes(clauses: Clauses) -> tuple[Points, Points]:
    """For each literal its clause, and 2v for ¬v or 2v + 1 for v."""
    owners = np.repeat(np.arange(len(clauses)), np.diff(clauses.starts))
    return owners, 2 * (np.abs(clauses.literals) - 1) + (clauses.literals > 0)


def propagate_units(model: Model) -> Domains:
    clauses = model.clauses
    if clauses is None or not (np.diff(clauses.starts) == 1).any():
        return {}
    owners, codes = _codes(clauses)
    true = np.zeros(2 * len(model.variables), bool)
    for _ in range(TUNING.unit_rounds):
        units = codes[np.bincount(owners)[owners] == 1]
        if not len(units):
            break
        true[units] = True
        satisfied = np.bincount(owners[true[codes]], minlength=len(clauses)) > 0
        still_open = ~satisfied[owners] & ~true[codes ^ 1]
        owners, codes = owners[still_open], codes[still_open]
    only = [Domain.range(0, 0), Domain.range(1, 1)]
    return {(model.variables[code >> 1], None): only[code & 1] for code in np.flatnonzero(true).tolist()}


def open_clauses(clauses: Clauses, vertices: Points, partners: Points) -> tuple[Points, Points] | None:
    """The distinct clauses that are not yet true, as clause numbers and vertices; None if one is false.

    `vertices` has an entry for each literal's code, and `partners` the negation of each vertex.
    """
    owners, codes = _codes(clauses)
    literals = vertices[codes]
    done = np.bincount(owners[literals == TRUE], minlength=len(clauses)) > 0
    kept = literals >= 0
    if not (done | (np.bincount(owners[kept], minlength=len(clauses)) > 0)).all():
        return None
    owners, literals = np.divmod(
        distinct(owners[kept] * len(partners) + literals[kept]), max(1, len(partners))
    )
    # The two literals of a variable are neighbours in this order.
    done[owners[1:][(owners[1:] == owners[:-1]) & (partners[literals[1:]] == literals[:-1])]] = True
    kept = ~done[owners]
    owners, literals = owners[kept], literals[kept]
    if not len(owners):
        return owners, literals
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    order = np.add.reduceat(scrambled(literals), starts).argsort()
    lengths = np.diff(starts, append=len(owners))
    # Sorting by hash makes equal clauses neighbours, which are then compared in full.
    first, second = order[:-1], order[1:]
    alike = (lengths[first] == lengths[second]) & (literals[starts[first]] == literals[starts[second]])
    first, second = first[alike], second[alike]
    pairs, own = spans(starts[first], lengths[first])
    differing = literals[own] != literals[own + (starts[second] - starts[first])[pairs]]
    done[owners[starts[second[np.bincount(pairs[differing], minlength=len(first)) == 0]]]] = True
    kept = ~done[owners]
    return owners[kept], literals[kept]
