"""The values of orderings, and of the variables that constraints determine, under an assignment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from symtool.constraints.catalogue import FUNCTIONS, holds, understand
from symtool.constraints.kind import KINDS, Call
from symtool.constraints.tuning import TUNING
from symtool.model import (
    Assignment,
    Constraint,
    Domain,
    Lex,
    Mapped,
    Multiset,
    Operand,
    Ordering,
    Precedence,
    Same,
    Takes,
    Total,
    Value,
    Variable,
)


def value_of(operand: Operand, assignment: Assignment) -> int:
    known: Any = assignment
    if isinstance(operand, Variable):
        return int(known[operand])
    if isinstance(operand, Takes):
        held = known[operand.variable]
        return int(operand.value in held if isinstance(held, Domain) else held == operand.value)
    if isinstance(operand, Same):
        return int(known[operand.first] == known[operand.second])
    if isinstance(operand, Mapped):
        held = int(known[operand.variable])
        return next((image for value, image in operand.table if value == held), held)
    if isinstance(operand, Total):
        return operand.constant + sum(weight * value_of(term, known) for weight, term in operand.terms)
    return int(operand)


def is_met(ordering: Ordering, assignment: Assignment) -> bool:
    def values(operands: Sequence[Operand]) -> list[int]:
        return [value_of(operand, assignment) for operand in operands]

    if isinstance(ordering, Precedence):
        return all(KINDS["precede"].holds(chain, values(ordering.sequence)) for chain in ordering.classes)
    if not isinstance(ordering, Lex | Multiset):
        return 1 in values(ordering.holding) or 0 in values(ordering.failing)
    rows = list(map(values, ordering.vectors))
    if isinstance(ordering, Multiset):
        rows = [sorted(row, reverse=ordering.largest_first) for row in rows]
    return all(a < b if ordering.strict else a <= b for a, b in pairwise(rows))


class ForwardChecker:
    """Forward checking without search: a constraint fixes its last unknown variable if one value fits."""

    def __init__(self, constraints: Sequence[Constraint]) -> None:
        understood = ((constraint, understand(constraint)) for constraint in constraints)
        self._calls = [(c, call, set(c.variables())) for c, call in understood if call is not None]
        self._users: dict[Variable, list[int]] = defaultdict(list)
        for number, (_, _, variables) in enumerate(self._calls):
            for variable in variables:
                self._users[variable].append(number)
        self._defined = {constraint.defines for constraint, _, _ in self._calls}

    def completed(self, given: Assignment) -> dict[Variable, Value]:
        """With all that follows. A given value is passed over where earlier ones determine the variable."""
        known: dict[Variable, Value] = {}
        unknown = [len(variables) for _, _, variables in self._calls]
        pending = [number for number, count in enumerate(unknown) if count == 1]

        def learn(variable: Variable, value: Value) -> None:
            known[variable] = value
            for user in self._users[variable]:
                unknown[user] -= 1
                if unknown[user] == 1 or self._calls[user][1].kind == "sort":
                    pending.append(user)

        for x in [None, *sorted(given, key=self._defined.__contains__)]:
            if x is not None and x not in known:
                learn(x, given[x])
            while pending:
                for consequence in list(self._consequences(pending.pop(), known)):
                    learn(*consequence)
        return known

    def _consequences(self, number: int, known: dict[Variable, Any]) -> Iterator[tuple[Variable, Any]]:
        constraint, call, variables = self._calls[number]
        missing = [x for x in variables if x not in known]

        def value(arg: Any) -> Any:
            return tuple(map(value, arg)) if type(arg) is tuple else known.get(arg, arg)

        if call.kind == "sort" and call.mode == "holds":
            if Variable not in map(type, value(call.args[0])):
                pairs = zip(call.args[1], sorted(value(call.args[0])))
                yield from {y: rank for y, rank in pairs if y in missing}.items()
        elif len(missing) == 1:
            (x,) = missing
            result = _solved(call, x, value(call.args), value(call.control))
            if result is None and x.kind != "set" and x.domain and x.domain.size <= TUNING.tried_values:
                fixed = {y: known[y] for y in variables if y is not x}
                fitting = [v for v in x.domain if holds(constraint, {**fixed, x: v})]
                result = fitting[0] if len(fitting) == 1 else None
            if result is not None:
                yield x, result


def _solved(call: Call, x: Variable, args: tuple[Any, ...], control: Any) -> Any:
    """The value of x where the call gives it directly; None elsewhere. `args` have every other value."""
    uses = sum(arg.count(x) if type(arg) is tuple else arg is x for arg in args)
    if control is x:
        return int(KINDS[call.kind].holds(*args)) if call.mode == "reif" and not uses else None
    if not control or uses != 1:
        return None
    if call.kind in FUNCTIONS and args[-1] is x:
        return FUNCTIONS[call.kind].value(*args[:-1])
    if call.kind == "eq":
        return args[args[0] is x]
    if call.kind == "linear_eq":
        weights, terms, bound = args
        rest = bound - sum(weight * term for weight, term in zip(weights, terms) if term is not x)
        weight = weights[terms.index(x)]
        return rest // weight if weight and rest % weight == 0 else None
    return None
