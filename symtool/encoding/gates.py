"""Collects new variables and constraints, and builds Boolean gates. Nothing is defined twice."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from typing import Any, TypeAlias

from symtool.constraints import Literal, Not, Target, negate
from symtool.model import BOOLEAN, Constraint, Domain, Model, Variable, VariableKind

Variables: TypeAlias = tuple[Variable, ...]


class Gates:
    """Every variable that it makes is a total function of earlier ones, and propagation fixes it."""

    def __init__(self, model: Model, target: Target, prefix: str) -> None:
        self.target = target
        self.clauses_only = target.clauses_only
        self._as_clauses = target.clauses_only or target.learns_clauses
        # The result of a call, by the predicate's name and the other arguments.
        self.known: dict[Hashable, Any] = dict(_definitions(model))
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self._posted: set[Hashable] = set()
        names = itertools.chain((v.name for v in model.variables), (o.name for o in model.outputs))
        taken = {name for name in names if name.startswith(prefix)}
        self._names = (name for number in itertools.count(1) if (name := f"{prefix}{number}") not in taken)

    def take(self) -> tuple[Variables, tuple[Constraint, ...]]:
        """What was added since the last call."""
        added = tuple(self.variables), tuple(self.constraints)
        self.variables, self.constraints = [], []
        return added

    @contextmanager
    def standing_for(self, original: Constraint) -> Iterator[None]:
        """The calls posted meanwhile inherit its annotations, as in MiniZinc, and are merged with no others.

        Those that define a new variable do not: other constraints may share them.
        """
        first, posted, self._posted = len(self.constraints), self._posted, set()
        yield
        self._posted = posted
        self.constraints[first:] = [
            call._replace(annotations=original.annotations)
            if call.defines in (None, original.defines)
            else call
            for call in self.constraints[first:]
        ]

    def fits(self, domain: Domain | None) -> bool:
        return domain is not None and (not domain or max(-domain.low, domain.high) <= self.target.largest)

    def variable(self, kind: VariableKind = "bool", domain: Domain | None = BOOLEAN) -> Variable:
        if kind == "int" and not self.fits(domain):
            domain = None  # a solver refuses a bound that it cannot hold, even if no solution nears it
        variable = Variable(next(self._names), kind, domain, True)
        self.variables.append(variable)
        return variable

    def post(self, name: str, *args: Any, defines: Variable | None = None) -> None:
        """Add a call whose arguments have the predicate's types already."""
        if defines is None:
            if (name, args) in self._posted:
                return
            self._posted.add((name, args))
        self.constraints.append(Constraint(name, args, defines))

    def define(self, name: str, *args: Any, kind: VariableKind, domain: Domain | None = BOOLEAN) -> Variable:
        """The last argument of a call that computes it from `args`."""
        key = (name, *args)
        result: Variable | None = self.known.get(key)
        if result is None:
            result = self.known[key] = self.variable(kind, domain)
            self.constraints.append(Constraint(name, (*args, result), result))
        return result

    def literal(self, name: str, *args: Any) -> Literal:
        """As `define`, for a Boolean. The model may have its negation already."""
        return self.define(name, *args, kind="bool")

    def clause(self, literals: Iterable[Literal]) -> None:
        if (sides := _sides(literals)) is not None:
            self.post("bool_clause", *sides)

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        sides = _sides(literals)
        if sides is None:
            return 1
        positive, negative = sides
        if len(positive) + len(negative) <= 1:
            return positive[0] if positive else Not(negative[0]) if negative else 0
        if self._as_clauses:
            return self.both(1, (*positive, *map(Not, negative)))
        if not negative:
            return self.literal("array_bool_or", positive)
        if not positive:
            return negate(self.literal("array_bool_and", negative))
        return self.literal("bool_le_reif", self.all_of(negative), self.any_of(positive))

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        return negate(self.any_of(map(negate, literals)))

    def both(self, first: Literal, options: tuple[Literal, ...]) -> Literal:
        """`first` and any of the `options`: the step of a lex chain and of a counter."""
        if not self._as_clauses:
            second = self.any_of(options)
            if isinstance(first, Variable) and isinstance(second, Variable) and first is not second:
                return self.literal("array_bool_and", (first, second))  # the usual case
            return self.all_of((first, second))
        sides = _sides(options)
        if sides is None or first == 0:
            return first
        positive, negative = sides
        if not positive and not negative:
            return 0
        if first == 1 and len(positive) + len(negative) == 1:
            return positive[0] if positive else Not(negative[0])
        key = ("both", first, sides)
        result: Variable | None = self.known.get(key)
        if result is None:
            result = self.known[key] = self._gate(first, positive, negative)
        return result

    def _gate(self, first: Literal, positive: Variables, negative: Variables) -> Variable:
        """`both` in clauses. They are written out by hand because large formulas spend their time here."""
        result = self.variable()
        on: Variables = (first,) if isinstance(first, Variable) else ()
        off: Variables = (first.variable,) if isinstance(first, Not) else ()
        clauses = [((result, *off), (*on, option)) for option in positive]
        clauses += [((result, *off, option), on) for option in negative]
        clauses.append((positive, (result, *negative)))
        if on or off:
            clauses.append((on, (result, *off)))
        self.constraints += [Constraint("bool_clause", clause, result) for clause in clauses]
        return result

    def parity(self, literals: Iterable[Literal]) -> Literal:
        start: Literal = 0
        return reduce(self.agree, map(negate, literals), start)

    def agree(self, first: Literal, second: Literal) -> Literal:
        """Whether two literals are equal."""
        if isinstance(first, int):
            return second if first else negate(second)
        if isinstance(first, Not):
            return negate(self.agree(first.variable, second))
        if not isinstance(second, Variable):
            return self.agree(second, first)
        if first is second:
            return 1
        if self.clauses_only:
            return self.both(self.any_of((first, Not(second))), (Not(first), second))
        return self.literal("bool_eq_reif", first, second)


def _sides(literals: Iterable[Literal]) -> tuple[Variables, Variables] | None:
    """A clause's positive and negative variables; None if it always holds."""
    positive: dict[Variable, None] = {}
    negative: dict[Variable, None] = {}
    for literal in literals:
        if isinstance(literal, Variable):
            positive[literal] = None
        elif isinstance(literal, Not):
            negative[literal.variable] = None
        elif literal:
            return None
    return (tuple(positive), tuple(negative)) if positive.keys().isdisjoint(negative) else None


def _definitions(model: Model) -> Iterable[tuple[Hashable, Any]]:
    """The model's own channelling, keyed as in `Builder.known`. `lower` never rewrites these calls."""
    for name, args, _, _, is_annotated in model.listed:
        if is_annotated:
            continue
        if name == "bool2int" and len(args) == 2:
            boolean, number = args
            if isinstance(boolean, Variable) and isinstance(number, Variable) and number.kind == "int":
                yield ("bool2int", boolean), number
                yield ("int_eq_reif", number, 1), boolean
                yield ("int_eq_reif", number, 0), Not(boolean)
        elif len(args) == 3 and isinstance(args[2], Variable):
            first, second, control = args
            if name in ("int_eq_reif", "int_ne_reif"):
                equal = control if name == "int_eq_reif" else Not(control)
                yield ("int_eq_reif", first, second), equal
                yield ("int_eq_reif", second, first), equal
            elif name in ("set_in_reif", "int_le_reif"):
                yield (name, first, second), control
