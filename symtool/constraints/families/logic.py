"""Clauses, conjunctions and parities of Booleans."""

from __future__ import annotations

from typing import Any

from symtool.constraints.kind import Args, Call, Conditions, Ints, Kind, Names
from symtool.constraints.protocols import Builder, FormAlgebra, Writer
from symtool.constraints.terms import negate
from symtool.model import Constraint


class Disjunction(Kind, name="clause"):
    predicates = (
        Names("bool_clause", "BB"),
        Names("bool_or", "bb", lambda a, b: ((a, b), ()), bare_control=True),
        Names("array_bool_or", "B", lambda xs: (xs, ()), bare_control=True),
    )
    is_restriction = True
    read_as_reified = ("bool_clause_imp",)  # by Gecode

    def holds(self, positive: Ints, negative: Ints) -> bool:
        return any(positive) or not all(negative)

    def trips_solvers(self, constraint: Constraint) -> bool:
        return () in constraint.args and not constraint.name.startswith("bool_clause")

    def decompose(self, builder: Builder, positive: Args, negative: Args) -> Conditions:
        yield [*positive, *map(negate, negative)]

    def clauses(self, call: Call) -> list[tuple[Args, Args]]:
        (positive, negative), control = call.args, call.control
        clauses = [(positive, (*negative, control))]
        if call.mode == "reif":
            clauses += [((control,), (x,)) for x in positive] + [((control, x), ()) for x in negative]
        return clauses

    def symmetric(self, algebra: FormAlgebra, positive: Args, negative: Args) -> Any:
        return algebra.any_of([*positive, *map(algebra.negation, negative)])

    def minizinc(self, writer: Writer, positive: Args, negative: Args) -> str:
        literals = [*map(writer.truth, positive), *(writer.truth(x, False) for x in negative)]
        return " \\/ ".join(literals) or "false"


class Conjunction(Kind, name="and"):
    predicates = (
        Names("bool_and", "bb", lambda a, b: ((a, b),), bare_control=True),
        Names("array_bool_and", "B", bare_control=True),
    )
    template, keeps_booleans = "forall({0})", True
    holds = staticmethod(all)

    def decompose(self, builder: Builder, literals: Args) -> Conditions:
        return literals

    def clauses(self, call: Call) -> list[tuple[Args, Args]]:
        (xs,), control = call.args, (call.control,)
        return [((x,), control) for x in xs] + ([(control, xs)] if call.mode == "reif" else [])

    def symmetric(self, algebra: FormAlgebra, xs: Args) -> Any:
        return algebra.all_of(xs)


class Parity(Kind, name="xor"):
    predicates = (Names("array_bool_xor", "B"),)
    natives = {"cp-model": "bool_xor"}
    template, keeps_booleans = "xorall({0})", True

    def holds(self, xs: Ints) -> bool:
        return sum(xs) % 2 == 1

    def decompose(self, builder: Builder, literals: Args) -> Conditions:
        yield builder.parity(literals)

    def symmetric(self, algebra: FormAlgebra, xs: Args) -> Any:
        return algebra.parity(xs)
