"""The flat constraints of a model under construction.

Every introduced variable is a total function of earlier variables, and each function is built once.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from symtool.formats.yaml.budget import Budget
from symtool.formats.yaml.values import Formula, fitting
from symtool.model import Constraint, Domain, Variable, VariableKind

RESULT = object()  # stands for the new variable among the arguments of its definition
_EQUALITIES = ("int_eq", "bool_eq", "set_eq")


class Flattener:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.line = 0
        # What the partial operations under way need in order to be defined; see `logic.assume`.
        self.assumptions: list[Formula] = []
        # Whether the condition being evaluated must hold in every solution.
        self.required = True
        self.numbers_names = False  # whether `int` or a flat call has used a constant name as a number
        self._serials: dict[Variable, int] = {}
        self._constraints: dict[tuple[str, tuple[Any, ...]], Constraint] = {}
        self._results: dict[tuple[str, tuple[Any, ...]], Variable] = {}

    def variable(self, name: str | None, kind: VariableKind, domain: Domain) -> Variable:
        """A declared variable or, with no name, an introduced one, which no identifier can collide with."""
        if domain:
            fitting(domain.low, domain.high)
        variable = Variable(name or f"_t.{len(self._serials)}", kind, domain, introduced=name is None)
        self._serials[variable] = len(self._serials)
        return variable

    def ordered(self, items: Iterable[Any]) -> tuple[Any, ...]:
        """The operands of a commutative operation in one order, however they were written."""
        return tuple(sorted(items, key=lambda item: self._serials.get(item, len(self._serials))))

    def post(self, name: str, args: tuple[Any, ...], defines: Variable | None = None) -> None:
        self._constraints.setdefault((name, args), Constraint(name, args, defines, self.line))

    def define(self, name: str, args: tuple[Any, ...], kind: VariableKind, domain: Domain) -> Variable:
        """The variable that a call computes in the place of RESULT. `domain` holds all that it can be."""
        result = self._results.get((name, args))
        if result is None:
            result = self._results[name, args] = self.variable(None, kind, domain)
            self.post(name, _replaced(args, {RESULT: result}), result)
        return result

    def finish(self, kept: set[Variable]) -> tuple[tuple[Variable, ...], tuple[Constraint, ...]]:
        """The variables and constraints, less the definitions that neither they nor `kept` need."""
        needed, constraints = set(kept), []
        for constraint in reversed(self._constraints.values()):
            if constraint.defines is None or constraint.defines in needed:
                constraints.append(constraint)
                needed.update(constraint.variables())
        constraints.reverse()
        aliases: dict[Any, Any] = {}
        constraints = [c for c in constraints if not _record_alias(c, aliases, kept)]
        if aliases:
            constraints = [
                Constraint(name, _replaced(args, aliases), None if defines in aliases else defines, line)
                for name, args, defines, line, _ in constraints
            ]
        variables = (v for v in self._serials if not v.introduced or (v in needed and v not in aliases))
        return tuple(variables), tuple(constraints)


def _record_alias(constraint: Constraint, aliases: dict[Any, Any], kept: set[Variable]) -> bool:
    """Turn `f(x) = t, t = y` into `f(x) = y`, where y is declared or constant."""
    if constraint.name not in _EQUALITIES or len(constraint.args) != 2:
        return False
    introduced = [arg for arg in constraint.args if type(arg) is Variable and arg.introduced]
    if len(introduced) != 1 or introduced[0] in aliases or introduced[0] in kept:
        return False
    aliases[introduced[0]] = next(arg for arg in constraint.args if arg is not introduced[0])
    return True


def _replaced(args: tuple[Any, ...], images: dict[Any, Any]) -> tuple[Any, ...]:
    return tuple(_replaced(arg, images) if type(arg) is tuple else images.get(arg, arg) for arg in args)
