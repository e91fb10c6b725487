"""The annotations that steer a solver and that a flat model drops: restarts, warm starts, propagation."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from symtool.constraints import understand
from symtool.formats.flatzinc.annotations import as_expression, resolved
from symtool.formats.flatzinc.items import Expression, Identifier, SolveItem
from symtool.model import Constraint, Model, Variable

if TYPE_CHECKING:
    from symtool.formats.flatzinc.reader import TextSource

_STRENGTH = re.compile(r":: *((?:domain|bounds)(?:_propagation)?|value_propagation)\b")


@dataclass(frozen=True, eq=False)
class Steering:
    """As the `source` of a model that is written whole, it puts those annotations back."""

    solve: tuple[Expression, ...]  # with variables in place of their names
    strengths: Mapping[tuple[str, frozenset[Variable]], Identifier]

    def of_constraint(self, constraint: Constraint) -> tuple[Identifier, ...]:
        strength = self.strengths.get(_signature(constraint)) if self.strengths else None
        return (strength,) if strength else ()


def steering_of(compiled: Model, source: TextSource) -> Steering:
    """`source` is as a compiler writes it, with one item a line."""
    lines = source.text.split("\n")
    strengths = {
        _signature(constraint): Identifier(found[1])
        for constraint in compiled.constraints
        if (found := _STRENGTH.search(lines[constraint.line - 1]))
    }
    solve = next(source.items(source.places[-1]))
    assert isinstance(solve, SolveItem)
    return Steering(as_expression(resolved(solve.annotations, source.values)), strengths)


def _signature(constraint: Constraint) -> tuple[str, frozenset[Variable]]:
    """What stays the same when a constraint gets a solver's name for it."""
    call = understand(constraint)
    return call.kind if call else constraint.name, frozenset(constraint.variables())
