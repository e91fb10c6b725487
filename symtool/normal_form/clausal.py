"""A few constraints as clauses of comparisons between terms, to be compared with what they should say.

A term is a variable or a look-up in an array. Computed variables are replaced by what they compute, and
whatever the domains decide is folded away, so two ways of compiling one formula mostly give one result.
Every step keeps the meaning exactly; where none applies, `Unreadable` is raised.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, product
from typing import Any, TypeAlias

from symtool.constraints import Call
from symtool.model import Domain, Variable
from symtool.normal_form.tuning import TUNING

Linear: TypeAlias = tuple[tuple[tuple[int, int], ...], int]  # terms by number with weights, and a constant
# An atom is ("in", term, values), or ("eq" | "ne" | "le", terms, constant), which compares a sum with 0.
Clause: TypeAlias = frozenset[tuple[Any, ...]]
Formula: TypeAlias = frozenset[Clause]
TRUE: Formula = frozenset()
FALSE: Formula = frozenset([frozenset()])
_TESTS = {"eq": operator.eq, "ne": operator.ne, "le": operator.le}


class Unreadable(Exception):
    """The constraints hold something that these clauses cannot say."""


def combined(parts: Iterable[tuple[int, Linear]], constant: int = 0) -> Linear:
    weights: dict[int, int] = defaultdict(int)
    for factor, (terms, offset) in parts:
        constant += factor * offset
        for term, weight in terms:
            weights[term] += factor * weight
    return tuple(sorted(item for item in weights.items() if item[1])), constant


def all_of(formulas: Iterable[Formula]) -> Formula:
    return TRUE.union(*formulas)


class Reader:
    """Variables must be declared, or have one of the `definitions` or `implications`."""

    def __init__(self, definitions: dict[Variable, Call], implications: dict[Variable, Call]) -> None:
        self._definitions = definitions
        self._implications = implications  # what a Boolean implies; it may be used only positively
        self.known: dict[Variable, Linear] = {}
        self._numbers: dict[Any, int] = {}
        self._values: list[frozenset[int]] = []  # of each term
        self._depth = 0

    def term(self, key: Any, values: Iterable[int]) -> Linear:
        if len(values := frozenset(values)) == 1:
            return (), min(values)
        if key not in self._numbers:
            self._numbers[key] = len(self._values)
            self._values.append(values)
        return ((self._numbers[key], 1),), 0

    def values(self, value: Linear) -> frozenset[int]:
        terms, constant = value
        if len(terms) > 1:
            raise Unreadable
        return frozenset(
            [constant + weight * v for term, weight in terms for v in self._values[term]]
            if terms
            else [constant]
        )

    def lookup(self, index: Linear, items: Sequence[Linear]) -> Linear:
        """Counting from 1. The index must be in range, whatever the terms' values."""
        places = self.values(index)
        if not places or min(places) < 1 or max(places) > len(items):
            raise Unreadable
        if len(places) == 1:
            return items[min(places) - 1]
        return self.term((index, tuple(items)), set().union(*(self.values(items[p - 1]) for p in places)))

    def indicator(self, truth: Formula) -> Linear:
        return ((), int(truth == TRUE)) if truth in (TRUE, FALSE) else self.term(truth, (0, 1))

    def value(self, x: Any) -> Linear:
        if type(x) is not Variable:
            if not isinstance(x, int):
                raise Unreadable
            return (), int(x)
        if x not in self.known:
            call = self._definitions.get(x)
            if call is None or self._depth > TUNING.tallest_expression:
                raise Unreadable
            self._depth += 1
            self.known[x] = self._computed(x, call)
            self._depth -= 1
        return self.known[x]

    def _computed(self, x: Variable, call: Call) -> Linear:
        if call.mode == "reif" or call.kind == "ne":
            implications, self._implications = self._implications, {}  # a number has no polarity
            truth = self.truth(x, True)
            self._implications = implications
            return self.indicator(truth)
        if call.kind == "element":
            return self.lookup(self.value(call.args[0]), list(map(self.value, call.args[1])))
        if call.kind == "eq":
            return self.value(call.args[call.args[0] is x])
        if call.kind != "linear_eq":
            raise Unreadable
        weights, xs, bound = call.args
        sign = weights[xs.index(x)]
        return combined(((-sign * w, self.value(y)) for w, y in zip(weights, xs) if y is not x), sign * bound)

    def within(self, value: Linear, domain: Domain, inside: bool = True) -> Formula:
        if not value[0]:
            return TRUE if (value[1] in domain) == inside else FALSE
        if len(value[0]) > 1:
            raise Unreadable
        ((term, weight),), constant = value
        return self._among(
            term, (v for v in self._values[term] if (weight * v + constant in domain) == inside)
        )

    def _among(self, term: int, values: Iterable[int]) -> Formula:
        chosen = frozenset(values)
        if chosen == self._values[term] or not chosen:
            return TRUE if chosen else FALSE
        return frozenset([frozenset([("in", term, chosen)])])

    def compare(self, relation: str, left: Linear, right: Linear, slack: int = 0) -> Formula:
        """left + slack, in the relation to right"""
        terms, constant = combined(((1, left), (-1, right)), slack)
        test = _TESTS[relation]
        if not terms:
            return TRUE if test(constant, 0) else FALSE
        if len(terms) == 1:
            ((term, weight),) = terms
            return self._among(term, (v for v in self._values[term] if test(weight * v + constant, 0)))
        if len(terms) > 2:
            raise Unreadable
        ours, theirs = self.values((terms[:1], constant)), self.values(combined([(-1, (terms[1:], 0))]))
        if relation == "le" and (max(ours) <= min(theirs) or min(ours) > max(theirs)):
            return TRUE if max(ours) <= min(theirs) else FALSE
        if relation != "le" and ours.isdisjoint(theirs):
            return TRUE if relation == "ne" else FALSE
        if relation != "le" and terms[0][1] < 0:
            terms, constant = combined([(-1, (terms, constant))])
        return frozenset([frozenset([(relation, terms, constant)])])

    def any_of(self, *formulas: Formula) -> Formula:
        result = FALSE
        for formula in formulas:
            if min(len(result), len(formula)) > 4:
                raise Unreadable  # the product could grow exponentially
            result = all_of(self._merged(a | b) for a, b in product(result, formula))
        return result

    def _merged(self, clause: Clause) -> Formula:
        allowed: dict[int, frozenset[int]] = defaultdict(frozenset)
        for relation, term, values in clause:
            if relation == "in":
                allowed[term] |= values
        if any(values == self._values[term] for term, values in allowed.items()):
            return TRUE
        atoms = [atom for atom in clause if atom[0] != "in"]
        return frozenset([frozenset(atoms + [("in", *item) for item in allowed.items()])])

    def truth(self, x: Any, positive: bool) -> Formula:
        """That a Boolean is true, or false."""
        call = self._definitions.get(x) or (self._implications.get(x) if positive else None)
        if call is None or (call.kind == "element" and call.mode == "holds"):
            return self.compare("eq", self.value(x), ((), int(positive)))
        if self._depth > TUNING.tallest_expression:
            raise Unreadable
        self._depth += 1
        if call.mode != "holds" or x in self._implications:
            result = self.relation(call, positive)
        elif (
            call.kind in ("eq", "ne") and getattr(other := call.args[call.args[0] is x], "kind", "") == "bool"
        ):
            result = self.truth(other, positive == (call.kind == "eq"))
        else:
            raise Unreadable
        self._depth -= 1
        return result

    def relation(self, call: Call, positive: bool) -> Formula:
        """That a call's arguments satisfy it, or do not, whatever its control."""
        kind, args = call.kind, call.args
        if kind in ("clause", "and"):
            literals = [self.truth(x, positive != bool(side)) for side, xs in enumerate(args) for x in xs]
            return self.any_of(*literals) if (kind == "clause") == positive else all_of(literals)
        if kind == "member" and type(args[1]) is Domain:
            return self.within(self.value(args[0]), args[1], positive)
        if kind == "all_different" and positive and not args[1]:
            return self.different(list(map(self.value, args[0])))
        if kind == "element" and call.mode == "holds":
            found = self.lookup(self.value(args[0]), list(map(self.value, args[1])))
            return self.compare("eq", found, self.value(args[2]))
        if kind.startswith("linear_"):
            left, right = combined(zip(args[0], map(self.value, args[1]))), self.value(args[2])
        elif kind in ("eq", "ne", "le", "lt"):
            left, right = map(self.value, args)
        else:
            raise Unreadable
        if kind.endswith(("eq", "ne")):
            return self.compare("eq" if kind.endswith("eq") == positive else "ne", left, right)
        strict = int(kind == "lt")
        return (
            self.compare("le", left, right, strict)
            if positive
            else self.compare("le", right, left, 1 - strict)
        )

    def constraint(self, call: Call) -> Formula:
        forwards = self.any_of(self.truth(call.control, False), self.relation(call, True))
        if call.mode != "reif" or call.control is True:
            return forwards
        return forwards | self.any_of(self.truth(call.control, True), self.relation(call, False))

    def different(self, values: Sequence[Linear]) -> Formula:
        return all_of(self.compare("ne", a, b) for a, b in combinations(values, 2))

    def implies(self, premises: Formula, conclusions: Formula) -> bool:
        """True only if it does: by subsumption, once the premises on one term have narrowed the others."""
        left = dict(enumerate(self._values))
        for clause in premises:
            for relation, term, values in clause if len(clause) == 1 else ():
                if relation == "in":
                    left[term] &= values

        def covers(clause: Clause, atom: tuple[Any, ...]) -> bool:
            if atom[0] != "in":
                return atom in clause
            wanted = atom[2] & left[atom[1]]
            return not wanted or any(other[:2] == atom[:2] and wanted <= other[2] for other in clause)

        long = [clause for clause in premises if len(clause) > 1]
        return all(
            any(
                frozenset([atom]) in premises or (atom[0] == "in" and left[atom[1]] <= atom[2])
                for atom in clause
            )
            or any(all(covers(clause, atom) for atom in premise) for premise in long)
            for clause in conclusions - premises
        )
