"""Whether the data in a model's own text leaves any two members alike.

This only keeps constraints out that could never apply. The conditions that we write do not rest on it.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from symtool.general.language import tree
from symtool.general.language.tree import Call, Expression, Literal, Name
from symtool.general.proving.constants import Constants, axis_asked, is_threshold
from symtool.general.proving.interchange import Invariant
from symtool.general.tuning import TUNING


def _range(low: int, high: int) -> frozenset[int]:
    if high - low > TUNING.most_members:
        raise ValueError
    return frozenset(range(low, high + 1))


def _entries(args: Sequence[Any]) -> Any:
    return args if len(args) > 1 else args[0].values() if isinstance(args[0], dict) else args[0]


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": lambda *args: sum(args),
    "-": lambda *args: -args[0] if len(args) == 1 else args[0] - args[1],
    "*": operator.mul,
    "div": lambda a, b: int(a / b),
    "min": lambda *args: min(_entries(args)),
    "max": lambda *args: max(_entries(args)),
    "sum": lambda *args: sum(_entries(args)),
    "card": len,
    "length": len,
    "..": _range,
    "union": operator.or_,
    "diff": operator.sub,
    tree.SET: lambda *args: frozenset(args),
    tree.ACCESS: lambda array, *index: array[index],
}
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class KnownValues:
    """A value is a number, a frozenset, or a dict from index tuples; None where data files have a say."""

    def __init__(self, constants: Constants) -> None:
        self._constants, self._program = constants, constants.program
        self._values: dict[str, Any] = {name: place for place, name in enumerate(self._program.members, 1)}

    def of(self, node: Expression | None) -> Any:
        try:
            return self._computed(node)
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return None

    def _computed(self, node: Expression | None) -> Any:
        if isinstance(node, Literal):
            return (
                {"true": 1, "false": 0}[node.text]
                if node.kind == "bool"
                else (float if node.kind == "float" else int)(node.text)
            )
        if isinstance(node, Name):
            if node.text not in self._values:
                self._values[node.text] = None
                self._values[node.text] = self._named(node.text)
            return self._values[node.text]
        if isinstance(node, Call) and axis_asked(node.name):
            key = self._constants.key(node)
            return frozenset(index for (index,) in self.of(node.args[0])) if key == node else self.of(key)
        if isinstance(node, Call) and None not in (args := [self.of(arg) for arg in node.args]):
            return _OPERATIONS[node.name](*args)
        return None

    def _named(self, name: str) -> Any:
        declaration = self._program.declarations[name]
        value = declaration.value
        if not declaration.type.indices or not isinstance(value, Call):
            return self.of(value)
        sets = [self.of(index) for index in declaration.type.indices]
        if value.name.startswith("array") and isinstance(value.args[-1], Call):
            sets, value = [self.of(arg) for arg in value.args[:-1]], value.args[-1]
        if value.name not in (tree.LIST, tree.OTHER):
            return None
        entries = [self.of(arg) for arg in value.args]
        sets = [range(1, len(entries) + 1)] if sets == [None] else sets
        if None in entries or math.prod(map(len, sets)) != len(entries):
            return None
        return dict(zip(itertools.product(*map(sorted, sets)), entries))

    def is_lopsided(self, matrix: str) -> bool:
        entries = self.of(Name(matrix))
        return isinstance(entries, dict) and any(
            entries.get(index[::-1]) != entries[index] for index in entries
        )

    def _among(self, members: frozenset[int], node: Expression) -> Any:
        if not is_threshold(node):
            return self.of(node)
        bound = self.of(node.args[0])
        return None if bound is None else frozenset(m for m in members if _COMPARISONS[node.name](m, bound))

    def rule_out(self, carrier: Expression, invariants: Sequence[Invariant]) -> bool:
        members = self.of(carrier)
        if not isinstance(members, frozenset):
            return False
        known = [
            (one, value) for one in invariants if (value := self._among(members, one.expression)) is not None
        ]
        work = 0
        for a, b in itertools.combinations(sorted(members), 2):
            for invariant, value in known:
                differing = _first_difference(invariant, value, {a: b, b: a})
                work += differing or 0
                if differing:
                    break
            else:
                return False
            if work > TUNING.most_comparisons:
                return False
        return True


def _first_difference(invariant: Invariant, value: Any, swap: dict[int, int]) -> int | None:
    """How many entries it takes to see that the swap changes the value."""
    table = value if isinstance(value, dict) else {(): value}
    for count, (index, entry) in enumerate(table.items(), 1):
        image = tuple(swap.get(i, i) if axis in invariant.axes else i for axis, i in enumerate(index))
        if invariant.holds_members:
            entry = (
                frozenset(swap.get(x, x) for x in entry)
                if isinstance(entry, frozenset)
                else swap.get(entry, entry)
            )
        if table.get(image) != entry:
            return count
    return None
