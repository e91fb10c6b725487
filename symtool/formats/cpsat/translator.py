"""Calls as CP-SAT's constraints.

Sums, clauses and conjunctions are written directly, in every mode, and a set is a Boolean for each possible
element. Every other call is lowered by its kind, to those and to `native`. The variables that this adds are
functions of the call's, so solution counts stay exact.
"""

from __future__ import annotations

from typing import Any

from symtool.constraints import Call, Literal, Term, Terms, as_sum, understand
from symtool.encoding import CP_MODEL, Lowering
from symtool.formats.cpsat.native import NATIVE
from symtool.formats.cpsat.program import Program, Ref
from symtool.formats.cpsat.tuning import TUNING
from symtool.model import BOOLEAN, Domain, Model, Variable, VariableKind

_UNBOUNDED = Domain.range(-TUNING.unbounded, TUNING.unbounded)
_ANY_SUM = Domain.range(-(2**200), 2**200)  # any range that holds every sum will do


def _allowed(relation: str, bound: int) -> Domain:
    if relation in ("le", "lt"):
        return Domain.range(_ANY_SUM.low, bound - (relation == "lt"))
    return Domain.range(bound, bound) if relation == "eq" else _ANY_SUM - Domain.range(bound, bound)


class Translator(Lowering):
    """Adds to `program`. Its methods raise OverflowError for numbers or sets that CP-SAT cannot hold."""

    def __init__(self, model: Model, program: Program) -> None:
        super().__init__(model, CP_MODEL, "aux_")
        self.program = program
        self.refs: dict[Variable, Ref] = {}
        self.sets: dict[Variable, dict[int, Variable]] = {}
        self._stand_ins: dict[Variable, Variable] = {}  # bounded, so that what is computed from them is too

    def declare(self, x: Variable) -> None:
        if x.kind == "set":
            self.sets[x] = {value: self.variable() for value in x.domain or ()}
        elif x.domain is None:
            self._stand_ins[x] = self.variable("int", None)
            self.refs[x] = self.refs[self._stand_ins[x]]
        else:
            self.refs[x] = self.program.variable(x.domain)

    def translate(self, call: Call) -> None:
        self._write(call)
        while self.constraints:
            for added in map(understand, self.take()[1]):
                assert added is not None
                self._write(added)

    def _write(self, call: Call) -> None:
        kind, args = call.kind, call.args
        if kind in ("eq", "ne", "le", "lt"):
            self._write_sum(call, (1, -1), args, _allowed(kind, 0))
        elif kind.startswith("linear_"):
            self._write_sum(call, args[0], args[1], _allowed(kind[-2:], args[2]))
        elif kind == "member" and type(args[1]) is Domain:
            self._write_sum(call, (1,), args[:1], args[1])
        elif kind in ("clause", "and"):
            self._write_gate(call)
        else:
            has_sets = kind == "card" or kind.startswith("set_")
            if has_sets and max(map(_size, args)) > TUNING.largest_set:
                raise OverflowError
            self.rewrite(call._replace(args=self._bounded(args)) if self._stand_ins else call)

    def _bounded(self, arg: Any) -> Any:
        return tuple(map(self._bounded, arg)) if type(arg) is tuple else self._stand_ins.get(arg, arg)

    def _write_sum(self, call: Call, weights: Any, xs: Any, allowed: Domain) -> None:
        terms = list(zip(weights, map(self.ref, xs)))
        when = [] if call.control is True else [self.ref(call.control)]
        self.program.require(terms, allowed, when)
        if when and call.mode == "reif":
            self.program.require(terms, _ANY_SUM - allowed, [~when[0]])

    def _write_gate(self, call: Call) -> None:
        literals = list(map(self.ref, call.args[0]))
        gate, dual = "bool_and", "bool_or"
        if call.kind == "clause":
            literals += [~self.ref(x) for x in call.args[1]]
            gate, dual = dual, gate
        when = [] if call.control is True else [self.ref(call.control)]
        self.program.add(gate, f"literals:{literals}", when)
        if when and call.mode == "reif":
            self.program.add(dual, f"literals:{[~literal for literal in literals]}", [~when[0]])

    def ref(self, operand: Literal) -> Ref:
        if isinstance(operand, int):
            return self.program.constant(int(operand))
        return self.refs[operand] if isinstance(operand, Variable) else ~self.refs[operand.variable]

    def affine(self, term: Term) -> str:
        """A linear expression in one variable at most, as CP-SAT's constraints take."""
        terms, offset = as_sum(term)
        if not terms:
            return f"{{offset:{offset}}}"
        (weight, atom), offset = (terms[0], offset) if len(terms) == 1 else ((1, term), 0)
        return f"{{vars:{self.ref(self.integer(atom))} coeffs:{weight} offset:{offset}}}"

    def affines(self, terms: Terms) -> str:
        return f"[{','.join(map(self.affine, terms))}]"

    # Where CP-SAT differs from a FlatZinc target.

    def variable(self, kind: VariableKind = "bool", domain: Domain | None = BOOLEAN) -> Variable:
        x = Variable("aux", kind, _UNBOUNDED if domain is None else domain, True)
        self.declare(x)
        return x

    def integer(self, term: Term) -> Variable | int:
        """A Boolean variable is an integer already."""
        return term if isinstance(term, Variable) else super().integer(term)

    def contains(self, elements: Variable | Domain, term: Term) -> Literal:
        if isinstance(elements, Domain):
            return self.member(term, elements)
        members = self.sets[elements]
        if isinstance(term, int):
            return members.get(term, 0)
        return self.any_of([self.all_of((self.equals(term, v), has)) for v, has in members.items()])

    def _post_native(self, predicate: str, args: tuple[Any, ...], defines: Variable | None) -> None:
        NATIVE[predicate](self, *args)


def _size(arg: Any) -> int:
    """Of the largest constant set in an argument."""
    return max(map(_size, arg), default=0) if type(arg) is tuple else arg.size if type(arg) is Domain else 0
