"""Abstract orderings as calls of MiniZinc's globals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from symtool.formats.minizinc.spelling import Speller, Style, is_boolean, listed
from symtool.model import (
    BOOLEAN,
    Clause,
    Domain,
    Lex,
    Mapped,
    Multiset,
    Operand,
    Ordering,
    Precedence,
    Takes,
    Total,
    Variable,
    Vector,
)

_MOST_COUNTED_VALUES = 200


class OrderingWriter:
    """`includes` gathers the globals that its constraints call."""

    def __init__(self, speller: Speller) -> None:
        self._speller = speller
        self.includes: set[str] = set()

    def constraints(self, ordering: Ordering) -> Iterator[str]:
        """Boolean expressions, with their indices marked."""
        if isinstance(ordering, Lex):
            return (self._lex(xs, ys, ordering.strict) for xs, ys in pairwise(ordering.vectors))
        if isinstance(ordering, Precedence):
            return self._precedence(ordering)
        if isinstance(ordering, Multiset):
            return self._multiset(ordering)
        return iter([self._clause(ordering)])

    def _call(self, name: str, *args: str) -> str:
        if self._speller.style is Style.PRIMITIVE and name != "sort":
            name = f"fzn_{name}_int"
        self.includes.add("sort_fn" if name == "sort" else name)
        return f"{name}({', '.join(args)})"

    def _lex(self, xs: Vector, ys: Vector, strict: bool) -> str:
        if not xs:
            return "false" if strict else "true"
        if not self._speller.is_plain and (mirrored := _unmirrored([*xs, *ys])) is not None:
            xs, ys = mirrored[len(xs) :], mirrored[: len(xs)]
        if len(xs) == 1:
            return self._inequality(xs[0], ys[0], "<" if strict else "<=")
        operands = [*xs, *ys]
        boolean = any(map(is_boolean, operands)) and all(is_boolean(x) or x in (0, 1) for x in operands)
        boolean, enum = boolean and not self._speller.is_plain, self._speller.enum_of(operands)
        vectors = (self._speller.vector(vector, boolean, enum) for vector in (xs, ys))
        return self._call("lex_less" if strict else "lex_lesseq", *vectors)

    def _inequality(self, x: Operand, y: Operand, relation: str) -> str:
        enum = self._speller.enum_of((x, y))
        booleans = all(isinstance(operand, Variable) and operand.kind == "bool" for operand in (x, y))

        def side(operand: Operand) -> str:
            if enum and isinstance(operand, int):
                return enum.spell(operand)
            if (enum or booleans) and isinstance(operand, Variable):
                return self._speller.variable(operand)
            return self._speller.integer(operand)

        return f"{side(x)} {relation} {side(y)}"

    def _precedence(self, ordering: Precedence) -> Iterator[str]:
        sequence = ordering.sequence
        for values in ordering.classes:
            if sequence and len(values) > 1:
                enum, naming = self._speller.enum_of((*sequence, *values)), self._speller.naming(sequence[0])
                # Another format's names for values are integer constants, which fit anywhere.
                named = enum or (not naming.enum and all(self._speller.naming(x) == naming for x in sequence))
                chain = listed(map(naming.spell if named else str, values))
                yield self._call("value_precede_chain", chain, self._speller.vector(sequence, enum=enum))

    def _multiset(self, ordering: Multiset) -> Iterator[str]:
        """Sorted vectors compare as their counts of each value do, which propagate better than `sort`."""
        for xs, ys in pairwise(ordering.vectors):
            if len(xs) <= 1:
                yield self._lex(xs, ys, ordering.strict)
                continue
            values = _values([*xs, *ys])
            vectors = [self._speller.vector(xs), self._speller.vector(ys)]
            if values is None or values.size > _MOST_COUNTED_VALUES:
                keys = [self._call("sort", vector) for vector in vectors]
                keys = [f"reverse({key})" for key in keys] if ordering.largest_first else keys
            else:
                order = listed(map(str, sorted(values, reverse=ordering.largest_first)))
                v = f"{self._speller.dialect.counter}_counted"
                keys = [f"[{self._count(vector, v)} | {v} in {order}]" for vector in vectors]
                keys = keys if ordering.largest_first else keys[::-1]  # more of a small value sorts earlier
            yield self._call("lex_less" if ordering.strict else "lex_lesseq", *keys)

    def _count(self, vector: str, value: str) -> str:
        if self._speller.style is not Style.PRIMITIVE:
            return self._call("count", vector, value)
        x = f"{self._speller.dialect.counter}_value"
        return f"sum({x} in {vector})(bool2int({x} = {value}))"

    def _clause(self, clause: Clause) -> str:
        literals = [*map(self._speller.truth, clause.holding)]
        literals += (self._speller.truth(takes, holds=False) for takes in clause.failing)
        return " \\/ ".join(literals) or "false"


def _unmirrored(operands: Sequence[Operand]) -> Vector | None:
    """The variables, if each operand is the same constant minus one: a descending order reads better so."""
    variables, constants = [], set()
    for operand in operands:
        if isinstance(operand, Total) and len(operand.terms) == 1 and operand.terms[0][0] == -1:
            variables.append(operand.terms[0][1])
            constants.add(operand.constant)
        elif isinstance(operand, Takes) and operand.variable.kind == "bool" and operand.value == 0:
            variables.append(operand.variable)
            constants.add(1)
        elif isinstance(operand, Mapped) and (domain := operand.variable.domain):
            table = dict(operand.table)
            if domain.size > len(table) + 1:
                return None
            variables.append(operand.variable)
            constants.update(value + table.get(value, value) for value in domain)
        else:
            return None
    return tuple(variables) if len(constants) == 1 else None


def _values(operands: Sequence[Operand]) -> Domain | None:
    """All that the operands may be, or more; None if that is unbounded."""
    intervals: list[tuple[int, int]] = []
    for operand in operands:
        if isinstance(operand, int):
            intervals.append((operand, operand))
        elif isinstance(operand, Total):
            low = high = operand.constant
            for weight, term in operand.terms:
                if not (values := _values([term])):
                    return None
                ends = sorted((weight * values.low, weight * values.high))
                low, high = low + ends[0], high + ends[1]
            intervals.append((low, high))
        elif isinstance(operand, Variable | Mapped):
            variable, table = (
                (operand, ()) if isinstance(operand, Variable) else (operand.variable, operand.table)
            )
            if variable.domain is None:
                return None
            intervals += (variable.domain - Domain.of(value for value, _ in table)).intervals
            intervals += ((image, image) for _, image in table)
        else:
            intervals += BOOLEAN.intervals
    return Domain.union(intervals)
