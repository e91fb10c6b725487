"""Look-ups in an array, and tables of allowed tuples."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from symtool.constraints import functions
from symtool.constraints.conditions import Member, equal
from symtool.constraints.kind import (
    Args,
    Call,
    Conditions,
    Function,
    Ints,
    Kind,
    Names,
    Native,
    of_both_types,
)
from symtool.constraints.protocols import Builder, FormAlgebra, OrderBuilder, Writer
from symtool.constraints.terms import Literal, Term, Terms, are_constant, are_unshared, bounds
from symtool.model import Constraint, Domain, Variable


def element_names(sort: str) -> list[Names]:
    """OR-Tools counts from 0 in a `_nonshifted` element."""
    signature = f"i{sort[0].upper()}{sort[0]}"
    names = f"array_{sort}_element array_var_{sort}_element"
    nonshifted = names.replace("element", "element_nonshifted")
    return [Names(names, signature), Names(nonshifted, signature, unknown_base=lambda *_: True)]


class Element(Function, name="element"):
    predicates = element_names("int") + element_names("bool")
    natives = {"cp-model": "element"}
    # On integers: a Boolean array read out of range is false, where the whole constraint should be.
    template = "array1d({1})[{0}] = {2}"

    def value(self, index: int, items: Args) -> Any:
        return items[index - 1] if 1 <= index <= len(items) else None

    def is_disputed(self, call: Call) -> bool:
        """An index out of range may make the control false, or fail outright."""
        low, high = bounds(call.args[0])
        return call.mode != "holds" and (low < 1 or high > len(call.args[1]))

    def trips_solvers(self, constraint: Constraint) -> bool:
        items = constraint.args[1]
        return not items or ("_var_" not in constraint.name and Variable in map(type, items))

    def native(self, predicate: str, index: Term, items: Terms, result: Term) -> Native:
        return (predicate, index, items, result) if items else None

    def decompose(self, builder: Builder, index: Term, items: Args, result: Term) -> Conditions:
        yield Member(index, Domain.range(1, len(items)))
        if items:
            yield equal(functions.element(builder, index, items), result)

    def symmetric_value(self, algebra: FormAlgebra, index: Any, items: Args) -> Any:
        if type(index) is int:
            return (items[index - 1], 1) if 1 <= index <= len(items) else (0, 0)
        return self.tabulated(algebra, index, items) if algebra.is_numbers(items) else None

    def symmetric(self, algebra: FormAlgebra, *args: Any) -> Any:
        """One implication for each position, in no order, so the index's values may be interchangeable."""
        if (truth := super().symmetric(algebra, *args)) is not None:
            return truth
        (index, items, result), node = args, algebra.node
        indices = algebra.cases(index)
        if indices is None:
            places = [node(("item", place), (x,)) for place, x in enumerate(items) if type(x) is not int]
            constants = tuple(item if type(item) is int else None for item in items)
            return node(("element", constants), (node("index", (index,)), node("result", (result,)), *places))
        chosen = [(truth, items[place - 1]) for place, truth in indices.items() if 1 <= place <= len(items)]
        algebra.spend(3 * len(chosen))
        if algebra.is_table(result):
            cases = [algebra.implies(truth, algebra.equal(item, result)) for truth, item in chosen]
        else:
            cases = [node("if then equal", (node("if", (truth,)), item, result)) for truth, item in chosen]
        if algebra.is_table(result) and all(algebra.is_table(item) for _, item in chosen):
            # This follows from the cases. Values that no item has would otherwise pass for interchangeable.
            offered = frozenset().union(*(algebra.entries(item) for _, item in chosen))
            if not algebra.entries(result) <= offered:
                cases.append(algebra.within(result, Domain.of(offered)))
        return algebra.all_of([algebra.within(index, Domain.range(1, len(items))), *cases])


def _rows(xs: Sequence[Any], entries: Args) -> list[Args]:
    """Without repeats."""
    plain = (int(entry) if type(entry) is bool else entry for entry in entries)
    return list(dict.fromkeys(zip(*[plain] * len(xs))))


def _in_rows(rows: frozenset[Args], *values: int) -> bool:
    return values in rows


class AllowedTuples(Kind, name="table"):
    """The rows stand one after the other in `entries`. A Boolean table may hold variables."""

    predicates = (
        *of_both_types("fzn_table", "IN"),
        Names("gecode_table_int chuffed_table_int ortools_table_int", "IN"),
        Names("gecode_table_bool ortools_table_bool", "BB"),
    )
    natives = {
        "gecode": "gecode_table_int",
        "chuffed": "chuffed_table_int",
        "cp-sat": "ortools_table_int",
        "cp-model": "table",
    }

    def fits(self, xs: Args, entries: Args) -> bool:
        return len(entries) % len(xs) == 0 if xs else not entries

    def holds(self, xs: Ints, entries: Ints) -> bool:
        n = len(xs)
        return not xs or any(tuple(entries[i : i + n]) == tuple(xs) for i in range(0, len(entries), n))

    def native(self, predicate: str, xs: Terms, entries: Terms) -> Native:
        """Gecode's accepts rows that are not in the table when a variable is repeated."""
        usual = entries and are_constant(entries) and (predicate == "table" or are_unshared(xs))
        return (predicate, xs, entries) if usual else None

    def post(self, builder: OrderBuilder, xs: Terms, entries: Args) -> bool:
        """Failing a native, look-ups by row. The rows are distinct, so the terms determine the row."""
        if super().post(builder, xs, entries):
            return True
        rows = _rows(xs, entries)
        if not rows or not are_constant(entries):
            return False
        row = builder.variable("int", Domain.range(1, len(rows)))
        for place, (x, column) in enumerate(zip(xs, zip(*rows))):
            builder.post("array_int_element", row, column, builder.integer(x), defines=None if place else row)
        return True

    def decompose(self, builder: Builder, xs: Terms, entries: Args) -> Conditions:
        def matches(x: Term, entry: Term) -> Literal:
            return builder.equals(x, entry) if isinstance(entry, int) else builder.truth(equal(x, entry))

        if xs:
            yield [builder.all_of(list(map(matches, xs, row))) for row in _rows(xs, entries)]

    def symmetric(self, algebra: FormAlgebra, xs: Args, entries: Args) -> Any:
        tables = algebra.enumerable(xs)
        if not tables or not algebra.is_numbers(entries):
            return None
        rows = frozenset(zip(*[iter(entries)] * len(xs)))
        small = algebra.lift(_in_rows, rows, *tables)
        if small is not None:
            return small
        algebra.spend(len(entries))
        atoms = [{value: algebra.equal(x, value) for value in algebra.entries(x)} for x in tables]
        chosen = (tuple(map(dict.get, atoms, row)) for row in sorted(rows))
        return algebra.node("some row", [algebra.node("row", own) for own in chosen if None not in own])

    def minizinc(self, writer: Writer, xs: Args, entries: Args) -> str:
        if not xs or not entries:
            return writer.value(not xs)
        if are_constant(entries):
            return writer.call("table", xs, writer.matrix(entries, len(xs)))
        rows = (writer.integers(row) for row in zip(*[iter(entries)] * len(xs)))
        return " \\/ ".join(f"array1d({writer.integers(xs)}) = array1d({row})" for row in rows)
