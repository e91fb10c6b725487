"""Flat constraints as MiniZinc expressions."""

from __future__ import annotations

import json
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from symtool.constraints.catalogue import Call, understand
from symtool.errors import InputError
from symtool.formats.flatzinc.export import kind_of
from symtool.formats.flatzinc.items import FloatSet
from symtool.formats.flatzinc.naming import is_legal
from symtool.formats.minizinc.spelling import Speller, listed, set_literal, weighted_sum
from symtool.model import Constraint, Domain, Variable

# A kind's arguments, once spelt, go where their numbers are. @ is a loop's variable.
_FORMS = {
    **{kind: f"{{0}} {sign} {{1}}" for kind, sign in (("eq", "="), ("ne", "!="), ("le", "<="), ("lt", "<"))},
    "set_eq": "{0} = {1}",
    "set_ne": "{0} != {1}",
    "set_le": "{0} <= {1}",
    "set_lt": "{0} < {1}",
    "set_subset": "{0} subset {1}",
    **{f"set_{word}": f"({{0}} {word} {{1}}) = {{2}}" for word in ("union", "intersect", "diff")},
    "set_symdiff": "(({0} diff {1}) union ({1} diff {0})) = {2}",  # MiniZinc leaves `symdiff` unbounded
    "member": "{0} in {1}",
    "card": "card({0}) = {1}",
    "times": "{0} * {1} = {2}",
    "div": "{0} div {1} = {2}",
    "mod": "{0} mod {1} = {2}",
    "pow": "pow({0}, {1}) = {2}",
    "abs": "abs({0}) = {1}",
    "max": "max({0}) = {1}",
    "min": "min({0}) = {1}",
    "element": "array1d({1})[{0}] = {2}",
    "set_element": "array1d({1})[{0}] = {2}",
    "and": "forall({0})",
    "xor": "xorall({0})",
    "among": "sum(@ in {0})(bool2int(@ in {1})) = {2}",
    "count": "count({0}, {1}) = {2}",
    "nvalue": "nvalue({1}, {0})",
    "all_equal": "all_equal({0})",
    "cumulative": "cumulative({0}, {1}, {2}, {3})",
    "diffn": "diffn({0}, {1}, {2}, {3})",
}
# Not `element`: a Boolean array read out of range is false, where the whole constraint should be.
_ON_BOOLEANS = ("eq", "ne", "le", "lt", "and", "xor")

# MiniZinc refuses to reify these globals, so a model that needs that brings its own.
_WALK = """\
function var int: symtool_walk(array[int] of var int: xs, int: node, int: steps) =
  if steps = 0 then node else xs[symtool_walk(xs, node, steps - 1)] endif;
predicate symtool_one_cycle(array[int] of var int: xs) =
  forall(i in index_set(xs))(xs[i] in index_set(xs)) /\\
  forall(i, j in index_set(xs) where i < j)(
    xs[i] != xs[j] /\\
    (xs[i] = i \\/ xs[j] = j \\/ exists(k in 1..length(xs) - 1)(symtool_walk(xs, i, k) = j))
  );"""
_PRECEDES = """\
predicate symtool_precedes(int: s, int: t, array[int] of var int: xs) =
  forall(j in index_set(xs))(xs[j] = t -> exists(i in 1..j - 1)(xs[i] = s));"""
_STATE = """\
function var int: symtool_state(array[int] of var int: xs, array[int, int] of int: moves, int: q0, int: k) =
  if k = 0 then q0 else moves[symtool_state(xs, moves, q0, k - 1), xs[k]] endif;"""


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
            return self._holds(call)
        text = self._reifiable(call) or self._holds(call)
        return f"{self.value(call.control)} {'<->' if call.mode == 'reif' else '->'} ({text})"

    def value(self, arg: Any) -> str:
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

    def _integers(self, arg: Any) -> str:
        """With Booleans as 0 and 1."""
        if type(arg) is tuple:
            return listed(map(self._integers, arg)) if kind_of(arg) == "set" else self._speller.vector(arg)
        if type(arg) is Domain or (type(arg) is Variable and arg.kind == "set"):
            return self.value(arg)
        return self._speller.integer(arg, bracketed=True)

    def _opaque(self, constraint: Constraint) -> str:
        name = constraint.name
        if not is_legal(name):
            raise InputError(f"the predicate {name!r} has no name in MiniZinc", hint="use --to fzn")
        if "float" not in name or not name.startswith(("float_", "array_", "int2float")):
            parameters = (f"{_type(arg)}: a{place}" for place, arg in enumerate(constraint.args, 1))
            self.predicates[f"predicate {name}({', '.join(parameters)});"] = None
        return f"{name}({', '.join(map(self.value, constraint.args))})"

    def _call(self, name: str, *args: Any) -> str:
        """A global; an argument that is a string has been spelt already."""
        self.includes.add(name)
        return f"{name}({', '.join(arg if type(arg) is str else self._integers(arg) for arg in args)})"

    def _reifiable(self, call: Call) -> str | None:
        kind, args = call.kind, call.args
        if kind == "precede" and args[1]:
            return self._each_precedes(*args)
        if kind in ("circuit", "subcircuit") and args[0]:
            self.predicates[_WALK] = None
            xs, first = args
            moved = (
                f"{self._integers(x)} != {node}" for node, x in enumerate(xs, first) if kind == "circuit"
            )
            return " /\\ ".join([f"symtool_one_cycle({self._from(first, xs)})", *moved])
        if kind == "regular" and args[0] and args[3]:
            self.predicates[_STATE] = None
            xs, states, symbols, moves, start, final = args
            table = self._matrix(moves, symbols)
            state = f"symtool_state(array1d({self._integers(xs)}), {table}, {start}, {len(xs)})"
            return f"{state} in {set_literal(final & Domain.range(1, states))}"
        return None

    def _holds(self, call: Call) -> str:
        kind, args = call.kind, call.args
        if kind.startswith("linear_"):
            terms = ((weight, self._integers(x)) for weight, x in zip(args[0], args[1]))
            return _FORMS[kind[-2:]].format(weighted_sum(terms), int(args[2]))
        if kind not in _FORMS:
            special: Callable[..., str] = getattr(self, f"_{kind}")
            return special(*args)
        if () in args:
            return self._of_nothing(kind, args[-1])
        scalars = [item for arg in args for item in (arg if type(arg) is tuple else [arg])]
        boolean = kind in _ON_BOOLEANS and all(kind_of([item]) == "bool" for item in scalars)
        spelt = list(map(self.value if boolean else self._integers, args))
        if kind in ("count", "nvalue", "all_equal", "cumulative", "diffn"):
            self.includes.add(kind)
        return _FORMS[kind].replace("@", self._counter).format(*spelt)

    def _of_nothing(self, kind: str, last: Any) -> str:
        """MiniZinc refuses an empty array in many places where it has a meaning."""
        if kind in ("among", "count", "nvalue"):
            return f"{self._integers(last)} = 0"
        return "true" if kind in ("and", "all_equal", "cumulative", "diffn") else "false"

    def _from(self, first: int, xs: Any) -> str:
        """An array whose indices start at `first`."""
        return f"array1d({first}..{first + len(xs) - 1}, {self._integers(xs)})"

    def _matrix(self, cells: Any, width: int) -> str:
        return f"array2d(1..{len(cells) // width}, 1..{width}, {self._integers(cells)})"

    def _within(self, xs: Any, values: Domain) -> str:
        if not xs:
            return "true"
        return f"forall({self._counter} in {self._integers(xs)})({self._counter} in {set_literal(values)})"

    def _clause(self, positive: Any, negative: Any) -> str:
        literals = [*map(self._speller.truth, positive), *(self._speller.truth(x, False) for x in negative)]
        return " \\/ ".join(literals) or "false"

    def _all_different(self, xs: Any, exempt: Domain) -> str:
        if len(xs) < 2:
            return "true"
        return self._call("alldifferent_except", xs, exempt) if exempt else self._call("all_different", xs)

    def _increasing(self, xs: Any, strict: bool) -> str:
        return self._call("strictly_increasing" if strict else "increasing", xs) if len(xs) > 1 else "true"

    def _lex(self, xs: Any, ys: Any, strict: bool) -> str:
        if not xs or not ys:
            return self.value(len(xs) + strict <= len(ys))
        return self._call("lex_less" if strict else "lex_lesseq", xs, ys)

    def _precede(self, values: Any, xs: Any) -> str:
        if len(values) < 2 or not xs:
            return "true"
        if len(set(values)) == len(values):
            return self._call("value_precede_chain", values, xs)
        return self._each_precedes(values, xs)

    def _each_precedes(self, values: Any, xs: Any) -> str:
        self.predicates[_PRECEDES] = None
        sequence = f"array1d({self._integers(xs)})"
        return " /\\ ".join(f"symtool_precedes({s}, {t}, {sequence})" for s, t in pairwise(values)) or "true"

    def _cardinality(self, xs: Any, cover: Any, counts: Any, closed: bool) -> str:
        if xs and cover and len(set(cover)) == len(cover) and Domain not in map(type, counts):
            return self._call(
                "global_cardinality_closed" if closed else "global_cardinality", xs, cover, counts
            )
        parts = []
        for value, count in zip(cover, counts):
            found = self._call("count", xs, value) if xs else "0"
            parts.append(f"{found} {'in' if type(count) is Domain else '='} {self._integers(count)}")
        return " /\\ ".join([*parts, self._within(xs, Domain.of(cover))] if closed else parts) or "true"

    _cardinality_in = _cardinality

    def _table(self, xs: Any, cells: Any) -> str:
        if not xs or not cells:
            return self.value(not xs)
        if Variable in map(type, cells):
            rows = (cells[start : start + len(xs)] for start in range(0, len(cells), len(xs)))
            return " \\/ ".join(
                f"array1d({self._integers(xs)}) = array1d({self._integers(row)})" for row in rows
            )
        return self._call("table", xs, self._matrix(cells, len(xs)))

    def _regular(self, xs: Any, states: int, symbols: int, moves: Any, start: int, final: Domain) -> str:
        if not xs or not moves:
            return self.value(not xs and start in final)
        table = self._matrix(moves, symbols)
        return self._call("regular", xs, states, symbols, table, start, final & Domain.range(1, states))

    def _inverse(self, f: Any, f_first: int, g: Any, g_first: int) -> str:
        if not f or len(f) != len(g):
            return self.value(len(f) == len(g))
        return self._call("inverse", self._from(g_first, f), self._from(f_first, g))

    def _circuit(self, xs: Any, first: int) -> str:
        return self._call("circuit", self._from(first, xs)) if len(xs) > 1 else self.value(not xs)

    def _subcircuit(self, xs: Any, first: int) -> str:
        return self._call("subcircuit", self._from(first, xs)) if xs else "true"

    def _disjunctive(self, starts: Any, lengths: Any, strict: bool) -> str:
        return (
            self._call("disjunctive_strict" if strict else "disjunctive", starts, lengths)
            if starts
            else "true"
        )

    def _bin_packing(self, loads: Any, bins: Any, sizes: Any, first: int) -> str:
        if not loads or not bins:
            return "false" if bins else self._within(loads, Domain.range(0, 0))
        return self._call("bin_packing_load", self._from(first, loads), self._from(1, bins), sizes)

    def _sort(self, xs: Any, ys: Any) -> str:
        return self._call("sort", xs, ys) if xs else "true"


def _type(arg: Any) -> str:
    items = arg if type(arg) is tuple else (arg,)
    kind = kind_of(items)
    element = "set of float" if FloatSet in map(type, items) else "set of int" if kind == "set" else kind
    variable = "var " if Variable in map(type, items) else ""
    return f"array[int] of {variable}{element}" if type(arg) is tuple else variable + element
