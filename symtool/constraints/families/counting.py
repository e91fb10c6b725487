"""Constraints on how often values occur: all different, all equal, counts and cardinalities."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from symtool.constraints.conditions import Member, at_most, equal, unequal
from symtool.constraints.kind import Args, Conditions, Function, Ints, Kind, Names, Native, of_both_types
from symtool.constraints.protocols import Builder, FormAlgebra, Writer
from symtool.constraints.terms import Term, Terms, are_distinct, are_unshared, bounds, joint_domain, total
from symtool.constraints.tuning import TUNING
from symtool.model import Domain


def is_too_costly(algebra: FormAlgebra, xs: Sequence[Any], values: Sequence[Any]) -> bool:
    """Whether comparing each with each would cost much, and show nothing as the values have no literals."""
    return len(xs) * len(values) > TUNING.compared_pairs and algebra.enumerable(xs) is None


class AllDifferent(Kind, name="all_different"):
    predicates = (
        *of_both_types("fzn_all_different", "I", lambda xs: (xs, Domain(()))),
        Names("fzn_alldifferent_except", "Id"),
        Names("fzn_alldifferent_except_0", "I", lambda xs: (xs, Domain.range(0, 0))),
    )
    natives = {
        "gecode": "all_different_int",
        "chuffed": "fzn_all_different_int",
        "cp-sat": "fzn_all_different_int",
        "cp-model": "all_diff",
    }

    def holds(self, xs: Ints, exempt: Domain) -> bool:
        counted = [x for x in xs if x not in exempt]
        return len(set(counted)) == len(counted)

    def native(self, predicate: str, xs: Terms, exempt: Domain) -> Native:
        if exempt and predicate == "all_diff":
            exempt &= joint_domain(xs) or exempt
        return None if exempt else (predicate, xs)

    def decompose(self, builder: Builder, xs: Terms, exempt: Domain) -> Conditions:
        for x, y in combinations(xs, 2):
            yield [builder.member(x, exempt), builder.truth(unequal(x, y))] if exempt else unequal(x, y)

    def symmetric(self, algebra: FormAlgebra, xs: Args, exempt: Domain) -> Any:
        takers: dict[int, list[Any]] = {}
        for x in xs:
            cases = algebra.cases(x)
            if cases is None:
                return self._without_literals(algebra, xs, exempt)
            algebra.spend(len(cases))
            for value, truth in cases.items():
                takers.setdefault(value, []).append(truth)
        return algebra.all_of([algebra.at_most_one(takers[v]) for v in sorted(takers) if v not in exempt])

    def _without_literals(self, algebra: FormAlgebra, xs: Args, exempt: Domain) -> Any:
        """The variables in no order; and their reflections, which differ exactly when they do."""
        lows, highs = zip(*map(algebra.bounds, xs))
        label, ends = ("all different", exempt), min(lows) + max(highs)
        plain = algebra.node(label, xs)
        if exempt or type(ends) is not int or len(xs) > TUNING.reflected_variables:
            return plain
        return algebra.all_of([plain, algebra.node(label, [algebra.minus(ends, x) for x in xs])])

    def minizinc(self, writer: Writer, xs: Args, exempt: Domain) -> str:
        if len(xs) < 2:
            return "true"
        return writer.call("alldifferent_except", xs, exempt) if exempt else writer.call("all_different", xs)


class AllEqual(Kind, name="all_equal"):
    predicates = (Names("fzn_all_equal_int", "I"),)
    natives = {"gecode": "all_equal_int"}

    def holds(self, xs: Ints) -> bool:
        return len(set(xs)) <= 1

    def decompose(self, builder: Builder, xs: Terms) -> Conditions:
        return (equal(x, y) for x, y in pairwise(xs))

    def symmetric(self, algebra: FormAlgebra, xs: Args) -> Any:
        tables = algebra.enumerable(xs)
        if tables is None or len(xs) < 2:
            return algebra.node("all equal", xs)
        common = sorted(frozenset.intersection(*map(algebra.entries, tables)))
        return algebra.any_of([algebra.all_of([algebra.equal(x, v) for x in tables]) for v in common])


def _occurrences(builder: Builder, xs: Terms, value: Term) -> Term:
    return total(builder.truth(equal(x, value)) for x in xs)


def _symmetric_count(algebra: FormAlgebra, xs: Args, value: Any) -> Any:
    algebra.spend(len(xs))
    return algebra.total((1, algebra.equal(x, value)) for x in xs)


class Occurrences(Function, name="count"):
    predicates = (
        Names("fzn_count_eq count ortools_count_eq", "Iii"),
        Names("ortools_count_eq_cst", "Ini"),
        Names("fzn_count_eq_par", "Inn"),
        Names("fzn_exactly_int", "nIn", lambda n, xs, value: (xs, value, n)),
    )
    natives = {"gecode": "count"}
    template, includes = "count({0}, {1}) = {2}", ("count",)

    def value(self, xs: Ints, value: int) -> int:
        return sum(x == value for x in xs)

    def decompose(self, builder: Builder, xs: Terms, value: Term, count: Term) -> Conditions:
        yield equal(_occurrences(builder, xs, value), count)

    def symmetric_value(self, algebra: FormAlgebra, xs: Args, value: Any) -> Any:
        return _symmetric_count(algebra, xs, value), 1


class Occurs(Kind, name="occurs"):
    """MiniZinc's `member` on an array: some element equals the value."""

    predicates = (
        Names("fzn_member_int gecode_member_int", "Ii"),
        Names("fzn_member_bool gecode_member_bool", "Bb"),
    )
    natives = {"gecode": "member_int"}
    template, includes = "member({0}, {1})", ("member",)

    def holds(self, xs: Ints, value: int) -> bool:
        return value in xs

    def decompose(self, builder: Builder, xs: Terms, value: Term) -> Conditions:
        yield [builder.truth(equal(x, value)) for x in xs]

    def symmetric(self, algebra: FormAlgebra, xs: Args, value: Any) -> Any:
        algebra.spend(len(xs))
        return algebra.any_of([algebra.equal(x, value) for x in xs])


class Among(Function, name="among"):
    predicates = (Names("fzn_among", "iId", lambda n, xs, values: (xs, values, n)),)
    natives = {"gecode": "among"}
    template = "sum(@ in {0})(bool2int(@ in {1})) = {2}"

    def value(self, xs: Ints, values: Domain) -> int:
        return sum(x in values for x in xs)

    def native(self, predicate: str, xs: Terms, values: Domain, count: Term) -> Native:
        return predicate, count, xs, values

    def decompose(self, builder: Builder, xs: Terms, values: Domain, count: Term) -> Conditions:
        yield equal(total(builder.member(x, values) for x in xs), count)

    def symmetric_value(self, algebra: FormAlgebra, xs: Args, values: Domain) -> Any:
        return algebra.total((1, algebra.within(x, values)) for x in xs), 1


class NValue(Function, name="nvalue"):
    predicates = (Names("fzn_nvalue ortools_nvalue", "iI", lambda n, xs: (xs, n)),)
    natives = {"gecode": "nvalue"}
    template, includes = "nvalue({1}, {0})", ("nvalue",)

    def value(self, xs: Ints) -> int:
        return len(set(xs))

    def native(self, predicate: str, xs: Terms, count: Term) -> Native:
        return predicate, count, xs

    def decompose(self, builder: Builder, xs: Terms, count: Term) -> Conditions:
        values = joint_domain(xs)
        if values is not None and values.size <= TUNING.values_per_variable * len(xs):
            new = [builder.any_of([builder.equals(x, value) for x in xs]) for value in values]
        else:
            new = [builder.all_of([builder.truth(unequal(y, x)) for y in xs[:i]]) for i, x in enumerate(xs)]
        yield equal(total(new), count)

    def symmetric_value(self, algebra: FormAlgebra, xs: Args) -> Any:
        tables = algebra.enumerable(xs)
        if tables is None:
            return algebra.node("nvalue", xs, bounds=(0, len(xs))), 1
        values = sorted(set().union(*map(algebra.entries, tables)))
        algebra.spend(len(xs) * len(values))
        return algebra.total((1, algebra.any_of([algebra.equal(x, v) for x in tables])) for v in values), 1


class Cardinality(Kind, name="cardinality"):
    """Each value of the cover occurs as often as its count says. If `closed`, no other value occurs."""

    predicates: Sequence[Names] = (
        Names("fzn_global_cardinality gecode_global_cardinality", "INI", lambda *args: (*args, False)),
        Names("fzn_global_cardinality_closed gecode_global_cardinality_closed", "INI", lambda *a: (*a, True)),
    )
    same_length = (1, 2)
    determines = ((0, 2),)
    natives = {"gecode": "gecode_global_cardinality"}

    def holds(self, xs: Ints, cover: Ints, counts: Args, closed: bool) -> bool:
        seen, allowed = Counter(xs), (n if type(n) is Domain else [n] for n in counts)
        return all(seen[v] in ns for v, ns in zip(cover, allowed)) and not (closed and set(xs) - set(cover))

    def native(self, predicate: str, xs: Terms, cover: Ints, counts: Args, closed: bool) -> Native:
        usual = _suits_gecode(xs, cover) and are_unshared([*xs, *counts])
        return (predicate + "_closed" * closed, xs, cover, counts) if usual else None

    def decompose(self, builder: Builder, xs: Terms, cover: Ints, counts: Args, closed: bool) -> Conditions:
        for value, count in zip(cover, counts):
            found = _occurrences(builder, xs, value)
            if type(count) is not Domain:
                yield equal(found, count)
            elif len(count.intervals) == 1:
                yield from (at_most(count.low, found), at_most(found, count.high))
            else:
                yield Member(found, count)
        if closed:
            yield from (Member(x, Domain.of(cover)) for x in xs)

    def symmetric(self, algebra: FormAlgebra, xs: Args, cover: Ints, counts: Args, closed: bool) -> Any:
        node, truths = algebra.node, [algebra.within(x, Domain.of(cover)) for x in xs if closed]
        if not are_distinct(cover):
            # Libraries disagree on a value that is listed twice, but none tells the counted variables apart.
            repeated = algebra.opaque("repeated cover", (node("bag", xs), cover, counts, closed))
            return algebra.all_of([*truths, repeated])
        bag, sizes = [node("bag", xs)] if is_too_costly(algebra, xs, cover) else [], (0, len(xs))
        for value, n in zip(cover, counts):
            found = node(("count", value), bag, bounds=sizes) if bag else _symmetric_count(algebra, xs, value)
            truths.append(algebra.within(found, n) if type(n) is Domain else algebra.equal(found, n))
        return algebra.all_of(truths)

    def minizinc(self, writer: Writer, xs: Args, cover: Ints, counts: Args, closed: bool) -> str:
        if xs and cover and are_distinct(cover) and Domain not in map(type, counts):
            return writer.call("global_cardinality" + "_closed" * closed, xs, cover, counts)
        parts = []
        for value, count in zip(cover, counts):
            found = writer.call("count", xs, value) if xs else "0"
            parts.append(f"{found} {'in' if type(count) is Domain else '='} {writer.integers(count)}")
        return " /\\ ".join([*parts, writer.within(xs, Domain.of(cover))] if closed else parts) or "true"


def _suits_gecode(xs: Terms, cover: Ints) -> bool:
    """Its propagator lists the domains, and loses solutions when the cover repeats a value."""
    small = all(high - low < TUNING.listed_values for low, high in map(bounds, xs))
    return small and bool(cover) and are_distinct(cover)


def _low_up(closed: bool, xs: Args, cover: Ints, low: Ints, up: Ints) -> Args:
    return xs, cover, tuple(Domain.range(a, b) for _, a, b in zip(cover, low, up, strict=True)), closed


class CardinalityRanges(Cardinality, name="cardinality_in"):
    """Each count is a constant range."""

    predicates = (
        Names("fzn_global_cardinality_low_up", "INNN", partial(_low_up, False)),
        Names("fzn_global_cardinality_low_up_closed", "INNN", partial(_low_up, True)),
        Names("fzn_at_most_int", "nIn", lambda n, xs, v: _low_up(False, xs, (v,), [0], [n])),
        Names("fzn_at_least_int", "nIn", lambda n, xs, v: _low_up(False, xs, (v,), [n], [len(xs)])),
    )
    natives = {"gecode": "global_cardinality_low_up"}

    def native(self, predicate: str, xs: Terms, cover: Ints, counts: Args, closed: bool) -> Native:
        ranges = [count & Domain.range(0, len(xs)) for count in counts]
        if not (all(ranges) and _suits_gecode(xs, cover)):
            return None
        return predicate + "_closed" * closed, xs, cover, [n.low for n in ranges], [n.high for n in ranges]
