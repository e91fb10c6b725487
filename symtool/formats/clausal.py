"""A constraint on Boolean variables as clauses over the same variables."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from symtool.constraints import KINDS, holds, understand
from symtool.model import Constraint, Variable

_WIDEST_TABLE = 10  # variables, of a constraint that is written from its truth table


def clauses_of(constraint: Constraint, numbers: Mapping[Variable, int]) -> list[list[int]] | None:
    """Literals are signed `numbers`. None if the constraint is opaque, or too wide to tabulate."""
    call = understand(constraint)
    if call is None:
        return None
    clauses = KINDS[call.kind].clauses(call)
    if clauses is None:
        return _tabulated(constraint, numbers)
    return [
        [numbers[x] for x in positive if type(x) is Variable]
        + [-numbers[x] for x in negative if type(x) is Variable]
        for positive, negative in clauses
        if not _satisfied(positive, negative)
    ]


def _satisfied(positive: Sequence[Any], negative: Sequence[Any]) -> bool:
    return True in positive or False in negative


def _tabulated(constraint: Constraint, numbers: Mapping[Variable, int]) -> list[list[int]] | None:
    """A clause against each assignment that fails; two that differ in one sign become one."""
    variables = list(dict.fromkeys(constraint.variables()))
    if len(variables) > _WIDEST_TABLE:
        return None
    clauses = {
        frozenset(-numbers[x] if value else numbers[x] for x, value in zip(variables, values))
        for values in itertools.product((0, 1), repeat=len(variables))
        if not holds(constraint, dict(zip(variables, values)))
    }
    for variable in variables:
        both = {numbers[variable], -numbers[variable]}
        clauses = {clause - both if clause ^ both in clauses else clause for clause in clauses}
    return sorted(sorted(clause, key=abs) for clause in clauses)
