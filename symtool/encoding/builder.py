"""Conditions as a target's constraints: required, or as a literal that tells their truth."""

from __future__ import annotations

from typing import Any

from symtool.constraints import (
    Comparison,
    Condition,
    Literal,
    Member,
    Not,
    Sum,
    Term,
    View,
    domain_of,
    negate,
    sole_boolean,
)
from symtool.encoding.channels import Channels, preimage
from symtool.encoding.tuning import TUNING
from symtool.errors import LimitError
from symtool.model import Domain, Variable


class FlatBuilder(Channels):
    def truth(self, condition: Condition) -> Literal:
        if isinstance(condition, list):
            return self.any_of(condition)
        if isinstance(condition, Member):
            found = self.member(condition.term, condition.values)
            return found if condition.inside else negate(found)
        if not isinstance(condition, Comparison):
            return condition
        if condition.relation == "ne":
            return negate(self.truth(Comparison("eq", condition.difference)))
        if self.clauses_only:
            assert condition.relation == "le"
            return self._counter(condition.difference)
        name, *args = self._call(condition)
        if name == "int_lt":
            return negate(self.literal("int_le_reif", args[1], args[0]))
        return self.literal(f"{name}_reif", *args)

    def require(self, condition: Condition) -> None:
        if isinstance(condition, list):
            self.clause(condition)
        elif isinstance(condition, Comparison) and not self.clauses_only:
            self.post(*self._call(condition))
        elif isinstance(condition, Member) and not (
            isinstance(condition.term, int) or sole_boolean(condition.term)
        ):
            self._restrict(*condition)
        else:
            self.clause([self.truth(condition)])

    def _restrict(self, term: Term, values: Domain, inside: bool) -> None:
        if isinstance(term, View):
            sources, positive = preimage(term, values)
            term, values, inside = term.variable, sources, inside == positive
        variable, domain = self.integer(term), domain_of(term)
        if domain is not None:
            values, inside = domain & values if inside else domain - values, True
        if values == domain:
            return
        if inside and values:
            self.post("set_in", variable, values)
        elif values.size == 1:
            self.post("int_ne", variable, values.low)
        else:
            self.clause([self.truth(Member(variable, values, inside))])

    def _call(self, comparison: Comparison) -> tuple[str, Any, Any] | tuple[str, Any, Any, int]:
        relation, (terms, constant) = comparison
        weights = tuple(weight for weight, _ in terms)
        operands = tuple(self.integer(atom) for _, atom in terms)
        if weights in ((1, -1), (-1, 1)) and (constant == 0 or (constant == 1 and relation == "le")):
            left, right = operands[:: weights[0]]
            return "int_lt" if constant else f"int_{relation}", left, right
        return f"int_lin_{relation}", weights, operands, -constant

    def _counter(self, difference: Sum) -> Literal:
        """Whether a sum of Booleans is at most 0, by a sequential counter with weights.

        A node says that the first i literals weigh at most k. Unit propagation is as strong on the
        nodes as bounds reasoning is on the sum. With unit weights there are at most n²/4 of them.
        """
        limit, items = -difference.constant, []
        for weight, atom in difference.terms:
            assert isinstance(atom, Variable)
            items.append((abs(weight), atom if weight > 0 else Not(atom)))
            limit -= min(weight, 0)
        wanted, reach, nodes = [[limit]], sum(weight for weight, _ in items), 0
        for weight, _ in reversed(items):
            reach -= weight
            below = {k - taken for k in wanted[-1] for taken in (0, weight)}
            wanted.append(sorted(k for k in below if 0 <= k < reach))
            nodes += len(wanted[-1])
            if nodes > TUNING.counter_nodes:
                raise LimitError(f"a sum of {len(items):,} Booleans is too large to write as clauses")
        layer: dict[int, Literal] = {}
        for (weight, literal), limits in zip(items, reversed(wanted[:-1])):
            layer = {
                k: self.both(layer.get(k, 1), (negate(literal), layer.get(k - weight, int(k >= weight))))
                for k in limits
            }
        return layer[limit]
