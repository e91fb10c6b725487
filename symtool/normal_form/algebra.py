"""Arithmetic and logic on expressions. Each operation returns the simplest form that it knows."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence, Set
from typing import Any

from symtool.model import Domain
from symtool.normal_form.entries import affine, any_true, is_not_positive, weighted_sum
from symtool.normal_form.expressions import (
    Cell,
    Expression,
    Node,
    Sum,
    Table,
    bounds_of,
    flattened,
    is_boolean,
    joint_scope,
)
from symtool.normal_form.numerals import Digits, digits, paired_digits, widest_apart
from symtool.normal_form.tabulation import Tabulator, WorkBudget, entries_of
from symtool.normal_form.tuning import TUNING


def _parity(*values: int) -> int:
    return sum(values) % 2


def _largest(*values: int) -> int:
    return max(values)


def _least(*values: int) -> int:
    return min(values)


class Algebra(Tabulator):
    def __init__(self, largest_pair: int, budget: WorkBudget) -> None:
        super().__init__(largest_pair, budget)
        self._cases: dict[Expression, dict[int, Expression]] = {}
        self._negations: dict[Table, Expression] = {}

    def total(self, terms: Iterable[tuple[int, Any]], constant: int = 0) -> Expression:
        gathered: dict[Any, tuple[int, Any]] = {}
        for outer, expression in terms:
            kind = type(expression)
            if kind is Table and expression.scope not in gathered:
                gathered[expression.scope] = (outer, expression)
            elif kind is int:
                constant += outer * expression
            elif kind is Cell and expression not in gathered:
                gathered[expression] = (outer, expression)
            elif kind is Sum:
                constant += outer * expression.constant
                constant += self._gather_all(gathered, outer, expression.terms)
            else:
                constant += self._gather(gathered, outer, expression)
        kept = [term for term in gathered.values() if term[0]]
        if len(kept) > 1:
            return Sum(kept, constant)
        if not kept:
            return constant
        coefficient, term = kept[0]
        if coefficient == 1 and constant == 0:
            return term  # type: ignore[no-any-return]
        if type(term) is Table:
            return self.mapped(affine, term, coefficient, constant)
        return Sum(kept, constant)

    def _gather_all(
        self, gathered: dict[Any, tuple[int, Any]], outer: int, terms: list[tuple[int, Any]]
    ) -> int:
        """As `_gather` for a multiple of a sum. In the difference of two running totals, most cancel."""
        constant, known = 0, gathered.get
        for pair in terms:
            inner, term = pair
            if (earlier := known(key := term.scope if type(term) is Table else term)) is None:
                gathered[key] = pair if outer == 1 else (outer * inner, term)
            elif earlier[1] is term and earlier[0] == -outer * inner:
                del gathered[key]
            else:
                constant += self._gather(gathered, outer * inner, term)
        return constant

    def _gather(self, gathered: dict[Any, tuple[int, Any]], coefficient: int, term: Any) -> int:
        """Add one term to a sum in the making; returns what it adds to the constant."""
        key = term.scope if type(term) is Table else term
        if key not in gathered:
            gathered[key] = (coefficient, term)
            return 0
        earlier, other = gathered.pop(key)
        if other is term:
            gathered[key] = (earlier + coefficient, term)
            return 0
        merged = self.lift(weighted_sum, (earlier, coefficient), 0, other, term)
        return merged if type(merged) is int else self._gather(gathered, 1, merged)

    def minus(self, a: Expression, b: Expression, constant: int = 0) -> Expression:
        return self.total(((1, a), (-1, b)), constant)

    def not_positive(self, value: Expression) -> Expression:
        if isinstance(value, int):
            return int(value <= 0)
        if value.high <= 0 or value.low > 0:
            return int(value.high <= 0)
        if type(value) is Table:
            return self.mapped(is_not_positive, value)
        terms = value.terms if type(value) is Sum else [(1, value)]
        if len(terms) == 1 and is_boolean(terms[0][1]):
            return self.negation(terms[0][1]) if terms[0][0] > 0 else terms[0][1]
        # On two cells an inequality stays linear, which is smaller, unless both are Booleans.
        scope = value.scope
        if scope and len(scope[0].values) + (len(scope) == 2 and len(scope[1].values)) <= 4:
            return self._small(is_not_positive, value)
        return Node("le", (value,), is_not_positive)

    def at_most(self, a: Expression, b: Expression, slack: int = 0) -> Expression:
        """a + slack <= b"""
        if type(a) is Table and type(b) is int:
            return self.mapped(operator.le, a, b - slack)
        if type(a) is int and type(b) is Table:
            return self.mapped(operator.ge, b, a + slack)
        return self.not_positive(self.minus(a, b, slack))

    def equal(self, a: Expression, b: Expression) -> Expression:
        if type(a) is Table and type(b) is int:
            return self.mapped(operator.eq, a, b)
        are_tables = type(a) is Table and type(b) is Table
        table = (self.paired if are_tables else self.lift)(operator.eq, a, b)  # type: ignore[arg-type]
        if table is not None:
            return table
        if is_boolean(a) and is_boolean(b):
            return self.parity((a, b, 1))
        # A sum compared with anything but a sum is left to `is_zero`, which sees all its terms.
        same = self._same(a, b) if (type(a) is Sum) == (type(b) is Sum) else None
        return self.is_zero(self.minus(a, b)) if same is None else same

    def is_zero(self, value: Expression) -> Expression:
        low, high = bounds_of(value)
        if low > 0 or high < 0:
            return 0
        table = self.lift(operator.not_, value)
        if table is not None:
            return table
        if type(value) is Sum and (numeral := self._digits(value)):
            return self._has_digits(value, numeral[-value.constant]) if -value.constant in numeral else 0
        if low == 0 or high == 0:
            return self.not_positive(value if low == 0 else self.minus(0, value))
        sides_agree = self._sides_agree(value) if type(value) is Sum else None
        return Node("eq", (value,)) if sides_agree is None else sides_agree

    def _sides_agree(self, total: Sum) -> Expression | None:
        """`total == 0` as an equality of two tables or numerals, which needs no weights; or None."""
        if len(total.terms) == 2 and all(type(term) is Table for _, term in total.terms):
            (p, a), (q, b) = total.terms
            return self._same(self.total([(p, a)], total.constant), self.total([(-q, b)]))
        if len(total.terms) <= TUNING.numeral_terms and (pairs := paired_digits(total, self.largest_pair)):
            return self.all_of([self.equal(a, b) for a, b in pairs])
        if (sides := widest_apart(total)) and self._digits(sides[1]):
            return self._same(self.total([sides[0]]), sides[1])
        return None

    def _digits(self, total: Sum) -> Digits | None:
        numeral = digits(total, self.largest_pair)
        if numeral:
            self.budget.most_pairs = max(self.budget.most_pairs, len(numeral))
        return numeral

    def _has_digits(self, total: Sum, entries: Sequence[int]) -> Expression:
        self.budget.spend(2 * len(entries))
        return self.all_of([self.equal(term, entry) for (_, term), entry in zip(total.terms, entries)])

    def _values(self, value: Expression) -> Set[int] | None:
        """The values that a numeral or a small table may take; None for any other expression."""
        if type(value) is Sum:
            numeral = self._digits(value)
            return None if numeral is None else {v + value.constant for v in numeral}
        table = self.tabulate(value)
        return None if table is None else entries_of(table)

    def cases(self, value: Expression) -> dict[int, Expression] | None:
        """For each value of an expression, ascending, the condition that it has it; None if unknown."""
        if value not in self._cases:
            table = self.tabulate(value)
            known = value if table is None else table
            values = self._values(known)
            if values is None:
                return None
            self._cases[value] = {v: self.equal(known, v) for v in sorted(values)}
        return self._cases[value]

    def _same(self, a: Expression, b: Expression) -> Expression | None:
        """`a == b` as a disjunction over their values, so that values stay interchangeable.

        A long one is a node `same`, which `shared_cases` spells out for whoever needs that.
        """
        if (ours := self._values(a)) is None or (theirs := self._values(b)) is None:
            return None
        common = ours & theirs
        self.budget.spend(4 * len(common))
        if len(common) > 1:
            return Node("same", (a, b))
        return self.any_of([self._both(self.equal(a, value), self.equal(b, value)) for value in common])

    def shared_cases(self, same: Node) -> list[tuple[Any, Any]]:
        """For each value that both children of a node `same` may have, the conditions that they have it."""
        ours, theirs = map(self.cases, same.children)
        assert ours is not None and theirs is not None
        return [(truth, theirs[value]) for value, truth in ours.items() if value in theirs]

    def _both(self, a: Expression, b: Expression) -> Expression:
        if type(a) is int or type(b) is int:
            return self.all_of((a, b))
        return Node("both", (a, b))

    def within(self, value: Expression, domain: Domain) -> Expression:
        low, high = bounds_of(value)
        if not domain or domain.covers(low, high):
            return int(bool(domain))
        if len(domain.intervals) == 1 and type(value) is Node:
            # An upper bound on a maximum is one on each operand, however MiniZinc nested them.
            if value.label == "max" and low >= domain.low:
                return self.all_of([self.at_most(x, domain.high) for x in flattened(value)])
            if value.label == "min" and high <= domain.high:
                return self.all_of([self.at_most(domain.low, x) for x in flattened(value)])
        table = self.lift(operator.contains, domain, value)
        if table is not None:
            return table
        if domain.low == domain.high:
            return self.equal(value, domain.low)
        if type(value) is Sum and (numeral := self._digits(value)):
            self.budget.spend(len(numeral) // 2)
            excluded = [entries for v, entries in numeral.items() if v + value.constant not in domain]
            if len(excluded) <= TUNING.excluded_numerals:
                return self.negation(self.any_of([self._has_digits(value, entries) for entries in excluded]))
        holes = Domain.range(max(low, domain.low), min(high, domain.high)) - domain
        in_hole = Node(("in", holes), (value,)) if holes else 0
        return self.all_of(
            (self.at_most(domain.low, value), self.at_most(value, domain.high), self.negation(in_hole))
        )

    def negation(self, truth: Any) -> Expression:
        if type(truth) is Table:
            if len(truth.scope) == 2:
                return self.mapped(operator.not_, truth)
            if (known := self._negations.get(truth)) is None:
                known = self._negations[truth] = self.mapped(operator.not_, truth)
            return known
        if type(truth) is int:
            return 1 - truth
        if truth.label == "not":
            return truth.children[0]  # type: ignore[no-any-return]
        if truth.label == "le":
            return self.not_positive(self.minus(1, truth.children[0]))
        negated = Node("not", (truth,), operator.not_)
        negated.height -= 1
        return negated

    def any_of(self, truths: Sequence[Any]) -> Expression:
        if int in map(type, truths):
            if 1 in truths:
                return 1
            truths = [truth for truth in truths if type(truth) is not int]
        if len(truths) < 2:
            return truths[0] if truths else 0
        table = self.lift(operator.or_ if len(truths) == 2 else any_true, *truths)
        return self.chain("or", truths) if table is None else table

    def all_of(self, truths: Sequence[Any]) -> Expression:
        if len(truths) == 2 and (table := self.lift(operator.and_, *truths)) is not None:
            return table
        failures = list(map(self.negation, truths))
        are_two_tables = len(truths) == 2 and type(truths[0]) is type(truths[1]) is Table  # too large to join
        return self.negation(self.chain("or", failures) if are_two_tables else self.any_of(failures))

    def implies(self, condition: Expression, consequence: Expression) -> Expression:
        return self.any_of((self.negation(condition), consequence))

    def parity(self, truths: Sequence[Any]) -> Expression:
        table = self.lift(_parity, *truths)
        if table is not None:
            return table
        odd = sum(truth for truth in truths if type(truth) is int) % 2
        operands = []
        for truth in truths:
            if type(truth) is Node and truth.label == "not":
                odd ^= 1
                operands.append(truth.children[0])
            elif type(truth) is Table and (halves := self.halves(truth)):
                odd ^= truth.grid.entries[0] ^ halves[0].grid.entries[0] ^ halves[1].grid.entries[0]
                operands += halves
            elif type(truth) is not int:
                operands.append(truth)
        result = operands[0] if len(operands) == 1 else self.chain("xor", operands)
        return self.negation(result) if odd else result

    def at_most_one(self, truths: Sequence[Any]) -> Expression:
        certain = sum(truth for truth in truths if type(truth) is int)
        truths = [truth for truth in truths if type(truth) is not int]
        if certain:
            return self.negation(self.any_of(truths)) if certain == 1 else 0
        return Node("at most one", truths) if len(truths) > 1 else 1

    def extremum(self, label: str, values: Sequence[Any]) -> Expression:
        if all(map(is_boolean, values)):
            return self.any_of(values) if label == "max" else self.all_of(values)
        function = _largest if label == "max" else _least
        scope = joint_scope(values)
        if scope is not None and len(scope) < 2:
            return self._small(function, *values)
        lows, highs = zip(*map(bounds_of, values))
        return self.chain(label, values, bounds=(function(*lows), function(*highs)), function=function)

    def absolute(self, value: Expression) -> Expression:
        result = self.extremum("max", (value, self.minus(0, value)))
        if type(result) is Node:
            result.low = max(result.low, 0)
        return result

    def product(self, a: Any, b: Any) -> Expression:
        if type(a) is int or type(b) is int:
            return self.total([(a, b) if type(a) is int else (b, a)])
        if is_boolean(a) and is_boolean(b):
            return self.all_of((a, b))
        scope = joint_scope((a, b))
        if scope is not None and len(scope) < 2:
            return self._small(operator.mul, a, b)
        corners = [x * y if x and y else 0 for x in (a.low, a.high) for y in (b.low, b.high)]
        low, high, huge = min(corners), max(corners), TUNING.largest_bound
        bounds = (low if abs(low) < huge else -math.inf, high if abs(high) < huge else math.inf)
        return self.chain("times", (a, b), bounds=bounds, function=operator.mul)

    def chain(self, label: str, operands: Sequence[Any], **details: Any) -> Node:
        """A node for an associative function, whose nesting does not matter."""
        node = Node(label, operands, **details)
        if self.largest_pair > 4:  # at the coarsest level of detail, chains stay as they were written
            node.is_chain = True
            height = 1
            for x in operands if node.height > 1 else ():
                if type(x) is not int and x.height >= height:
                    height = x.height + (type(x) is not Node or x.label != label)
            node.height = height
        return node

    def _small(self, function: Any, *args: Any) -> Table | int:
        table = self.lift(function, *args)
        assert table is not None
        return table
