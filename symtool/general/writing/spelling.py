"""Constants and the cells of variables, as MiniZinc text."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from symtool.general.language import PRECEDENCE, tree
from symtool.general.language.tree import Call, Expression, Literal, Name
from symtool.general.proving import Constants, Slot, members_of
from symtool.general.writing.order import Placed

WIDTH = 100  # of the lines that we write, where they can be broken
_SET_OPERATORS = ("union", "intersect", "diff", "symdiff")


def spelt(node: Expression, loosest: int = 0) -> str:
    """In parentheses if its operator is looser than that level."""
    if isinstance(node, Literal | Name):
        return node.text
    assert isinstance(node, Call), "a constant binds no names"
    listed = ", ".join(spelt(arg) for arg in node.args[node.name == tree.ACCESS :])
    if node.name == tree.ACCESS:
        return f"{spelt(node.args[0])}[{listed}]"
    if node.name not in PRECEDENCE:
        return f"{{{listed}}}" if node.name == tree.SET else f"{node.name}({listed})"
    level, tightest = PRECEDENCE[node.name], max(PRECEDENCE.values())
    if len(node.args) == 1:
        text = node.name + spelt(node.args[0], tightest)
        return f"({text})" if loosest > PRECEDENCE[".."] + 1 else text
    # Versions of MiniZinc rank `intersect` differently.
    first, rest = (tightest, tightest) if node.name in _SET_OPERATORS else (level, level + 1)
    args = [spelt(arg, rest if place else first) for place, arg in enumerate(node.args)]
    text = (".." if node.name == ".." else f" {node.name} ").join(args)
    return f"({text})" if level < loosest else text


def line_name(axis: int, rank: int) -> str:
    """What one index on the axis picks out."""
    return "entry" if rank == 1 else "slice" if rank > 2 else "column" if axis else "row"


def exchanged(text: str, first: str, second: str) -> str:
    return f"if {text} = {first} then {second} elseif {text} = {second} then {first} else {text} endif"


def unused(wanted: str, taken: Collection[str]) -> str:
    candidates = itertools.chain([wanted], (f"{wanted}{number}" for number in itertools.count(2)))
    return next(name for name in candidates if name not in taken)


class Names(NamedTuple):
    """Local names that hide none of the model's."""

    taken: Collection[str]

    def local(self, wanted: str) -> str:
        return unused(wanted, self.taken)

    def counters(self) -> Iterator[str]:
        """For loops inside that over the two members."""
        letters = itertools.chain("klpqrs", (f"k_{number}" for number in itertools.count(1)))
        return (letter for letter in letters if letter not in self.taken)


class Vector(NamedTuple):
    text: str
    is_single: bool  # one value, not an array


def cells(
    variable: Placed,
    fixed: Mapping[int | None, str],
    constants: Constants,
    names: Names,
    swap: Mapping[int | None, str] | None = None,
) -> Vector:
    """Those at the `fixed` indices, in order. `swap` names a map to apply to some axes, or to the values."""
    swap = swap or {}
    name, free = variable.name, [axis for axis in variable.axes if axis not in fixed]
    rank = len(variable.axes) - variable.is_set
    is_plain = not (swap or variable.is_set or variable.is_optional or variable.weights)
    if free and is_plain and free == [axis for axis in range(rank) if axis in free]:
        whole = f"{name}[{', '.join(fixed.get(axis, '..') for axis in range(rank))}]" if fixed else name
        return Vector(whole if len(free) == 1 else f"array1d({whole})", False)
    counters = dict(zip(free, names.counters()))
    indices = {
        axis: f"{swap[axis]}[{text}]" if axis in swap else text
        for axis, text in {**fixed, **counters}.items()
    }
    cell = f"{name}[{', '.join(indices[axis] for axis in range(rank))}]" if rank else name
    if variable.is_set:
        cell = f"{indices[None]} in {cell}"
    elif None in swap:
        cell = f"{swap[None]}[{cell}]"
    if variable.is_optional and (domain := members_of(Slot(name, None), constants)):
        cell = f"({cell} default (min({spelt(domain)}) - 1))"
    if not free:
        return Vector(f"({cell})" if variable.is_set else cell, True)
    sets = [spelt(members) for axis in free if (members := members_of(Slot(name, axis), constants))]
    if variable.weights:
        sets = [f"sort_by({sets[0]}, [-{variable.weights}[{counters[0]}] | {counters[0]} in {sets[0]}])"]
    loops = ", ".join(f"{counter} in {members}" for counter, members in zip(counters.values(), sets))
    return Vector(f"[{cell} | {loops}]", False)


def joined(vectors: Sequence[Vector]) -> str:
    """As one array."""
    pieces = []
    for is_single, run in itertools.groupby(vectors, lambda vector: vector.is_single):
        texts = [vector.text for vector in run]
        pieces += [f"[{', '.join(texts)}]"] if is_single else texts
    return " ++ ".join(pieces)
