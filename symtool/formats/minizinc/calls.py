"""Flat constraints as MiniZinc expressions. Each kind has its spelling, and this spells the arguments."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from symtool.constraints import KINDS, understand
from symtool.errors import InputError
from symtool.formats.flatzinc.export import kind_of
from symtool.formats.flatzinc.items import FloatSet
from symtool.formats.flatzinc.naming import is_legal
from symtool.formats.minizinc.spelling import Speller, listed, set_literal, weighted_sum
from symtool.model import Constraint, Domain, Variable


class CallWriter:
    """`includes` and `predicates` gather what its constraints need to be declared."""

    def __init__(self, speller: Speller, counter: str) -> None:
        self._speller, self._counter = speller, counter
        self.includes: set[str] = set()
        self.predicates: dict[str, None] = {}

    def constraint(self, constraint: Constraint) -> str:
        """A Boolean expression, with its indices marked."""
        call = understand(constraint)
        if call is None:
            return self._opaque(constraint)
        if call.control is True:
            return KINDS[call.kind].minizinc(self, *call.args)
        text = KINDS[call.kind].minizinc_reified(self, *call.args)
        return f"{self.value(call.control)} {'<->' if call.mode == 'reif' else '->'} ({text})"

    def define(self, predicate: str) -> None:
        """Put this text among the model's declarations, once."""
        self.predicates[predicate] = None

    def value(self, arg: Any) -> str:
        """In its own type."""
        if type(arg) is Variable:
            return self._speller.variable(arg)
        if type(arg) is tuple:
            return listed(map(self.value, arg))
        if type(arg) is Domain:
            return set_literal(arg)
        if type(arg) is FloatSet:
            return f"({arg or '{}'})"
        if type(arg) is float:
            return repr(arg).replace("inf", "infinity")
        return json.dumps(arg, ensure_ascii=False).replace("\\u0000", "")

    def integers(self, arg: Any) -> str:
        """With Booleans as 0 and 1."""
        if type(arg) is tuple:
            return listed(map(self.integers, arg)) if kind_of(arg) == "set" else self._speller.vector(arg)
        if type(arg) is Domain or (type(arg) is Variable and arg.kind == "set"):
            return self.value(arg)
        return self._speller.integer(arg, bracketed=True)

    def _opaque(self, constraint: Constraint) -> str:
        name = constraint.name
        if not is_legal(name):
            raise InputError(f"the predicate {name!r} has no name in MiniZinc", hint="use --to fzn")
        if "float" not in name or not name.startswith(("float_", "array_", "int2float")):
            parameters = (f"{_type(arg)}: a{place}" for place, arg in enumerate(constraint.args, 1))
            self.define(f"predicate {name}({', '.join(parameters)});")
        return f"{name}({', '.join(map(self.value, constraint.args))})"

    def call(self, name: str, *args: Any) -> str:
        """A global; an argument that is a string has been spelt already."""
        self.includes.add(name)
        return f"{name}({', '.join(arg if type(arg) is str else self.integers(arg) for arg in args)})"

    def filled(self, template: str, args: Sequence[Any], keeps_booleans: bool) -> str:
        """A kind's template. It may keep Booleans as they are only if all its arguments are Booleans."""
        scalars = (item for arg in args for item in (arg if type(arg) is tuple else [arg]))
        boolean = keeps_booleans and all(kind_of([item]) == "bool" for item in scalars)
        return template.replace("@", self._counter).format(
            *map(self.value if boolean else self.integers, args)
        )

    def truth(self, arg: Any, holds: bool = True) -> str:
        return self._speller.truth(arg, holds)

    def weighted(self, weights: Sequence[int], xs: Sequence[Any]) -> str:
        return weighted_sum(zip(weights, map(self.integers, xs)))

    def indexed_from(self, first: int, xs: Any) -> str:
        """An array whose indices start at `first`."""
        return f"array1d({first}..{first + len(xs) - 1}, {self.integers(xs)})"

    def matrix(self, entries: Any, width: int) -> str:
        return f"array2d(1..{len(entries) // width}, 1..{width}, {self.integers(entries)})"

    def within(self, xs: Any, values: Domain) -> str:
        if not xs:
            return "true"
        return f"forall({self._counter} in {self.integers(xs)})({self._counter} in {set_literal(values)})"


def _type(arg: Any) -> str:
    items = arg if type(arg) is tuple else (arg,)
    kind = kind_of(items)
    element = "set of float" if FloatSet in map(type, items) else "set of int" if kind == "set" else kind
    variable = "var " if Variable in map(type, items) else ""
    return f"array[int] of {variable}{element}" if type(arg) is tuple else variable + element
