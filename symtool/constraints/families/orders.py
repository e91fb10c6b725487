"""Constraints that order variables or values: increasing, lexicographic, precedence and sorting."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from symtool.constraints import functions
from symtool.constraints.conditions import at_most, equal
from symtool.constraints.families.counting import is_too_costly
from symtool.constraints.kind import Args, Conditions, Ints, Kind, Names, Native, of_both_types
from symtool.constraints.protocols import Builder, FormAlgebra, OrderBuilder, Writer
from symtool.constraints.terms import Literal, Term, Terms, are_distinct, as_literal, negate

_PRECEDES = """\
predicate symtool_precedes(int: s, int: t, array[int] of var int: xs) =
  forall(j in index_set(xs))(xs[j] = t -> exists(i in 1..j - 1)(xs[i] = s));"""


def _are_boolean(terms: Terms) -> bool:
    return all(as_literal(term) is not None for term in terms)


class Increasing(Kind, name="increasing"):
    predicates = (
        *of_both_types("fzn_increasing", "I", lambda xs: (xs, False)),
        *of_both_types("fzn_decreasing", "I", lambda xs: (xs[::-1], False)),
        *of_both_types("fzn_strictly_increasing", "I", lambda xs: (xs, True)),
        *of_both_types("fzn_strictly_decreasing", "I", lambda xs: (xs[::-1], True)),
    )
    natives = {"gecode": "increasing_int"}

    def holds(self, xs: Ints, strict: bool) -> bool:
        return all(a + strict <= b for a, b in pairwise(xs))

    def native(self, predicate: str, xs: Terms, strict: bool) -> Native:
        """`increasing_bool` accepts wrong answers when a variable is repeated."""
        name = "increasing_bool" if _are_boolean(xs) else predicate
        return (name, xs) if not strict and are_distinct(xs) else None

    def decompose(self, builder: Builder, xs: Terms, strict: bool) -> Conditions:
        return (at_most(x, y, strict) for x, y in pairwise(xs))

    def symmetric(self, algebra: FormAlgebra, xs: Args, strict: bool) -> Any:
        return algebra.all_of([algebra.at_most(a, b, int(strict)) for a, b in pairwise(xs)])

    def minizinc(self, writer: Writer, xs: Args, strict: bool) -> str:
        return writer.call("strictly_increasing" if strict else "increasing", xs) if len(xs) > 1 else "true"


def _common_prefix(xs: Terms, ys: Terms, strict: bool) -> tuple[list[tuple[Term, Term]], bool]:
    """A lex constraint on vectors of any lengths, as one on pairs."""
    return list(zip(xs, ys)), strict if len(xs) == len(ys) else len(xs) > len(ys)


class Lexicographic(Kind, name="lex"):
    predicates = (
        Names("fzn_lex_less fzn_lex_less_int", "II", lambda *args: (*args, True)),
        Names("array_int_lt ortools_lex_less_int", "II", lambda *args: (*args, True)),
        Names("fzn_lex_less_bool array_bool_lt ortools_lex_less_bool", "BB", lambda *args: (*args, True)),
        Names("fzn_lex_lesseq fzn_lex_lesseq_int", "II", lambda *args: (*args, False)),
        Names("array_int_lq ortools_lex_lesseq_int", "II", lambda *args: (*args, False)),
        Names(
            "fzn_lex_lesseq_bool array_bool_lq ortools_lex_lesseq_bool", "BB", lambda *args: (*args, False)
        ),
    )
    natives = {"gecode": "array_{}_{}"}

    def holds(self, xs: Ints, ys: Ints, strict: bool) -> bool:
        return tuple(xs) < tuple(ys) if strict else tuple(xs) <= tuple(ys)

    def native(self, predicate: str, xs: Terms, ys: Terms, strict: bool) -> Native:
        """Only for the builder's lex encoder, which passes vectors of one length."""
        return (
            predicate.format("bool" if _are_boolean([*xs, *ys]) else "int", "lt" if strict else "lq"),
            xs,
            ys,
        )

    def post(self, builder: OrderBuilder, xs: Terms, ys: Terms, strict: bool) -> bool:
        builder.require_lex(*_common_prefix(xs, ys, strict))
        return True

    def decompose(self, builder: Builder, xs: Terms, ys: Terms, strict: bool) -> Conditions:
        pairs, strict = _common_prefix(xs, ys, strict)
        ordered: Literal = int(not strict)
        for x, y in reversed(pairs):
            ordered = builder.both(builder.truth(at_most(x, y)), (builder.truth(at_most(x, y, 1)), ordered))
        yield ordered

    def minizinc(self, writer: Writer, xs: Args, ys: Args, strict: bool) -> str:
        if not xs or not ys:
            return writer.value(len(xs) + strict <= len(ys))
        return writer.call("lex_less" if strict else "lex_lesseq", xs, ys)


class Precede(Kind, name="precede"):
    predicates = (
        Names("fzn_value_precede fzn_value_precede_int", "nnI", lambda s, t, xs: ((s, t), xs)),
        Names("chuffed_value_precede", "nnI", lambda s, t, xs: ((s, t), xs)),
        Names("fzn_value_precede_chain_int ortools_precede_chain_int", "NI"),
        Names("gecode_precede", "Inn", lambda xs, s, t: ((s, t), xs)),
    )
    natives = {"gecode": "gecode_precede"}  # Chuffed's loses solutions on some small inputs

    def holds(self, values: Ints, xs: Ints) -> bool:
        return all(t not in xs or s in xs[: xs.index(t)] for s, t in pairwise(values))

    def native(self, predicate: str, values: Ints, xs: Terms) -> Native:
        """Only for the builder's precedence encoder, which passes two different values."""
        return predicate, xs, *values

    def post(self, builder: OrderBuilder, values: Ints, xs: Terms) -> bool:
        if distinct := are_distinct(values):
            builder.require_precedence(xs, values)
        return distinct

    def decompose(self, builder: Builder, values: Ints, xs: Terms) -> Conditions:
        for earlier, later in pairwise(values):
            seen: Literal = 0
            for x in xs:
                yield [seen, negate(builder.equals(x, later))]
                seen = builder.any_of((seen, builder.equals(x, earlier)))

    def symmetric(self, algebra: FormAlgebra, values: Ints, xs: Args) -> Any:
        """Only the values named are pinned, and the positions where they may stand."""
        if is_too_costly(algebra, xs, values):
            return None
        algebra.spend(2 * len(values) * len(xs))
        truths = ((("at", i, j), algebra.equal(x, v)) for i, x in enumerate(xs) for j, v in enumerate(values))
        return algebra.node("precede", [algebra.node(label, (truth,)) for label, truth in truths])

    def minizinc(self, writer: Writer, values: Ints, xs: Args) -> str:
        if len(values) < 2 or not xs:
            return "true"
        if are_distinct(values):
            return writer.call("value_precede_chain", values, xs)
        return self.minizinc_reified(writer, values, xs)

    def minizinc_reified(self, writer: Writer, values: Ints, xs: Args) -> str:
        if not xs:
            return "true"
        writer.define(_PRECEDES)
        sequence = f"array1d({writer.integers(xs)})"
        return " /\\ ".join(f"symtool_precedes({s}, {t}, {sequence})" for s, t in pairwise(values)) or "true"


class Sort(Kind, name="sort"):
    predicates = (Names("fzn_sort", "II"),)
    same_length = (0, 1)
    natives = {"gecode": "sort"}

    def holds(self, xs: Ints, ys: Ints) -> bool:
        return sorted(xs) == list(ys)

    def decompose(self, builder: Builder, xs: Terms, ys: Terms) -> Conditions:
        return map(equal, functions.ascending(builder, xs), ys)

    def symmetric(self, algebra: FormAlgebra, xs: Args, ys: Args) -> Any:
        return algebra.node("sort", (*xs, *(algebra.node(("rank", i), (y,)) for i, y in enumerate(ys))))
