"""Constraints as expression trees over the model's arrays, in no particular language."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum, auto
from itertools import pairwise, product
from typing import Any, NamedTuple, TypeAlias

from symtool.errors import InputError
from symtool.model import Domain, Scalar, Variable

VALUES = -1  # in place of an axis: the array's values, or the elements of its sets
Index: TypeAlias = tuple[int, ...]


class Scale(NamedTuple):
    """What a number counts, and so which names it may have."""

    array: int
    axis: int


class Number(NamedTuple):
    """A constant, plus multiples of the counters of enclosing loops."""

    constant: int
    scale: Scale | None = None
    terms: tuple[tuple[int, int], ...] = ()  # (counter, weight)

    @property
    def counter(self) -> int | None:
        """The counter, if this is nothing else."""
        is_plain = not self.constant and len(self.terms) == 1 and self.terms[0][1] == 1
        return self.terms[0][0] if is_plain else None


class Op(IntEnum):
    """Each with its parts, and after a semicolon its tag."""

    # Sequences of constants.
    RANGE = auto()  # low, high
    AMONG = auto()  # ; (scale, the values)
    SWAP = auto()  # a RANGE, and the two numbers that change places in it
    # Terms. A condition counts as 0 or 1.
    ITEM = auto()  # indices; array
    WRAP = auto()  # a number; (low, high), between which it is taken modulo their count
    LOOKUP = auto()  # an AMONG or a SWAP, and an ITEM; the value that the first entry is for
    PLUS = auto()  # terms; their weights
    SUM = auto()  # a LIST
    EQUAL = auto()  # two terms
    HAS = auto()  # the ITEM of a set, and a number
    WITHIN = auto()  # a term, and an AMONG or a LIST of numbers
    NOT = auto()  # a condition
    OR = auto()  # conditions
    # Vectors.
    LIST = auto()  # terms, and FORs of terms
    FOR = auto()  # a sequence, the body, and perhaps a condition; its counter, above any in the body
    # Constraints, besides conditions and FORs of constraints.
    LESS = auto()  # two terms; strict
    CHAIN = auto()  # a LIST; (strict, whether it falls)
    LEX = auto()  # two LISTs; strict
    MULTISET = auto()  # two LISTs; (strict, largest first, a Domain that holds their values or None)
    PRECEDE = auto()  # a sequence, and a LIST


class Node(NamedTuple):
    op: Op
    parts: tuple[Any, ...] = ()  # of Tree
    tag: Any = None


Tree: TypeAlias = Node | Number


class Array(NamedTuple):
    """A variable (no axes), or an array in row-major order. Names on an axis go by their places."""

    axes: tuple[range, ...]
    items: Sequence[Scalar]

    def at(self, index: Index) -> Scalar | None:
        offset = 0
        for value, axis in zip(index, self.axes):
            if value not in axis:
                return None
            offset = offset * len(axis) + value - axis.start
        return self.items[offset]


class NamelessError(InputError):
    """An ordering speaks of a variable that is in none of the model's arrays."""


class Layout:
    """Where each variable stands. One that has several places is called by the first."""

    def __init__(self, arrays: Sequence[Array]) -> None:
        self.arrays = arrays
        self.places: dict[Variable, list[tuple[int, Index]]] = defaultdict(list)
        self.kinds: list[set[str]] = []  # of each array's variables
        for number, array in enumerate(arrays):
            self.kinds.append({item.kind for item in array.items if type(item) is Variable})
            for index, item in zip(product(*array.axes), array.items):
                if type(item) is Variable:
                    self.places[item].append((number, index))

    def place(self, variable: Variable) -> tuple[int, Index]:
        if variable not in self.places:
            raise NamelessError(f"the added constraints use {variable.name}, which has no name in the model")
        return self.places[variable][0]

    def item(self, variable: Variable) -> Node:
        array, index = self.place(variable)
        return Node(Op.ITEM, tuple(Number(i, Scale(array, axis)) for axis, i in enumerate(index)), array)

    def is_reversal(self, loop: Node) -> bool:
        """Whether a loop lists the whole of a one-dimensional array backwards."""
        sequence, item = loop.parts[:2]
        if len(loop.parts) > 2 or item.op is not Op.ITEM or len(item.parts) != 1:
            return False
        (axis,), scale = self.arrays[item.tag].axes, Scale(item.tag, 0)
        mirrored = Number(axis[0] + axis[-1], scale, ((loop.tag, -1),))
        return bool(sequence == span(axis[0], axis[-1], scale) and item.parts[0] == mirrored)

    def is_boolean(self, tree: Tree) -> bool:
        if isinstance(tree, Number):
            return False
        if tree.op is Op.ITEM:
            return bool(self.kinds[tree.tag] == {"bool"})
        return tree.op in (Op.EQUAL, Op.HAS, Op.WITHIN, Op.NOT, Op.OR)


def span(low: int, high: int, scale: Scale | None) -> Node:
    return Node(Op.RANGE, (Number(low, scale), Number(high, scale)))


def scale_of(sequence: Node) -> Scale | None:
    if sequence.op is Op.SWAP:
        return scale_of(sequence.parts[0])
    scale: Scale | None = sequence.tag[0] if sequence.op is Op.AMONG else sequence.parts[0].scale
    return scale


def numbers_in(tree: Tree) -> Iterator[Number]:
    if isinstance(tree, Number):
        yield tree
    else:
        for part in tree.parts:
            yield from numbers_in(part)


def free_counters(tree: Tree) -> set[int]:
    if isinstance(tree, Number):
        return {counter for counter, _ in tree.terms}
    inner = {counter for part in tree.parts for counter in free_counters(part)}
    return inner - {tree.tag} if tree.op is Op.FOR else inner


def nest(tree: Tree) -> tuple[list[Node], Tree]:
    """The loops that it starts with, outermost first, and their body."""
    loops = []
    while isinstance(tree, Node) and tree.op is Op.FOR:
        loops.append(tree)
        tree = tree.parts[1]
    return loops, tree


def as_slice(tree: Tree) -> Node | None:
    """Loops that list a box of an array in its own order, as an ITEM with a RANGE for some indices."""
    loops, item = nest(tree)
    if not loops or not isinstance(item, Node) or item.op is not Op.ITEM:
        return None
    counters, pending, indices = {loop.tag for loop in loops}, list(loops), []
    if any(
        len(f.parts) > 2 or f.parts[0].op is not Op.RANGE or free_counters(f.parts[0]) & counters
        for f in loops
    ):
        return None
    for index in item.parts:
        if pending and isinstance(index, Number) and index.counter == pending[0].tag:
            indices.append(pending.pop(0).parts[0])
        elif free_counters(index) & counters:
            return None
        else:
            indices.append(index)
    return None if pending else Node(Op.ITEM, tuple(indices), item.tag)


_WORDS = {Op.ITEM: 5, Op.FOR: 12, Op.SWAP: 60, Op.WRAP: 10, Op.LEX: 18, Op.MULTISET: 60, Op.PRECEDE: 24}


def size(tree: Tree) -> int:
    """Roughly its length in characters."""
    if isinstance(tree, Number):
        return 1 + 2 * len(tree.terms) * (1 + bool(tree.constant))
    if tree.op is Op.AMONG:
        values = tree.tag[1]
        is_ascending = all(a < b for a, b in pairwise(values))
        return min(3 * len(values), 12 * len(Domain.of(values).intervals) if is_ascending else 10**9)
    if tree.op is Op.FOR and (sliced := as_slice(tree)):
        return size(sliced)
    return _WORDS.get(tree.op, 1) + sum(size(part) + 2 for part in tree.parts)
