"""Sorts, and the types that are built from them.

A sort is a class of uses of integers that must be renamed together. Two dimensions of one size have
different sorts unless some expression links them. A sort that has an obstacle is never permuted.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from symtool.general.language.tree import Expression


class Obstacle(NamedTuple):
    cause: str
    at: int


class RefusalError(Exception):
    """Something in the model puts every proof in doubt."""

    def __init__(self, cause: str, at: int) -> None:
        super().__init__(cause)
        self.obstacle = Obstacle(cause, at)


class Sort:
    """A node of a union-find forest. All but `sources` is kept up to date at the root only.

    A sort with `sources` is that of the positions in a list which was made by running over those sorts.
    Permuting them shuffles the list, which does no harm until something looks at a position.
    """

    def __init__(self, serial: int, obstacle: Obstacle | None, sources: tuple[Sort, ...]) -> None:
        self._parent = self
        self.obstacle = obstacle
        self.sources = sources
        self.oldest = self.youngest = serial

    @property
    def root(self) -> Sort:
        sort = self
        while sort._parent is not sort:
            sort._parent = sort._parent._parent
            sort = sort._parent
        return sort

    def spoil(self, obstacle: Obstacle) -> None:
        if self.root.obstacle is None:
            self.root.obstacle = obstacle
            for source in self.sources:
                source.spoil(obstacle)

    def merge(self, other: Sort, at: int) -> None:
        first, second = self.root, other.root
        if first is second:
            return
        if first.sources or second.sources:
            for sort in (first, second):
                sort.spoil(Obstacle("the positions in a list that is built from them matter", at))
            return
        second._parent = first
        first.obstacle = first.obstacle or second.obstacle
        first.oldest, first.youngest = min(first.oldest, second.oldest), max(first.youngest, second.youngest)


@dataclass(frozen=True)
class Scalar:
    """With a spoilt sort it also stands for any value that no permutation changes, whatever its true type."""

    sort: Sort
    constant: Expression | None = None  # what it equals, if the data decides that
    may_be_set: bool = False  # its true type is not known, so as an index it may take a slice


@dataclass(frozen=True)
class Set:
    sort: Sort
    constant: Expression | None = None  # what it equals, if the data decides that


class Extent(NamedTuple):
    """A set that the data decides, and the sort of its members."""

    sort: Sort
    members: Expression


@dataclass(frozen=True)
class Array:
    axes: tuple[Sort, ...]
    element: Type
    # If known: the elements, in row-major order, correspond to the tuples of the product of these sets.
    layout: tuple[Extent, ...] | None = None


Type: TypeAlias = Scalar | Set | Array


class Datum(NamedTuple):
    """One use of a value that the data decides. A symmetry must map it to itself."""

    expression: Expression
    type: Type


class Agreement(NamedTuple):
    """The sort may be permuted only with data under which the two sets are equal."""

    sort: Sort
    first: Expression
    second: Expression


class Mirror(NamedTuple):
    """The sort may be permuted only with data under which this matrix equals its transpose."""

    sort: Sort
    matrix: str


def sorts_in(found: Type) -> Iterator[Sort]:
    if isinstance(found, Array):
        yield from found.axes
        yield from sorts_in(found.element)
    else:
        yield found.sort


def spoil(types: Iterable[Type], obstacle: Obstacle) -> None:
    for found in types:
        for sort in sorts_in(found):
            sort.spoil(obstacle)


class Sorts:
    """Makes sorts, and coerces and unifies types. Shapes that do not match spoil all that is in them."""

    def __init__(self) -> None:
        self.made = 0

    def new(self, obstacle: Obstacle | None = None, sources: Iterable[Sort] = ()) -> Sort:
        self.made += 1
        return Sort(self.made, obstacle, tuple(sources))

    def fixed(self, obstacle: Obstacle, *operands: Type) -> Scalar:
        """The result of any function of the operands, which are spoilt for it."""
        spoil(operands, obstacle)
        return Scalar(self.new(obstacle), may_be_set=True)

    def positions(self, sources: Iterable[Sort]) -> Sort:
        return self.new(sources=(*sources, self.new()))  # never empty, so that it counts as positions

    def as_set(self, found: Type, at: int) -> Set:
        return found if isinstance(found, Set) else Set(self.fixed(_unfollowed(at), found).sort)

    def as_array(self, found: Type, at: int) -> Array:
        if isinstance(found, Set):  # MiniZinc lists its members in order
            layout = (Extent(found.sort, found.constant),) if found.constant else None
            return Array((self.positions([found.sort]),), Scalar(found.sort), layout)
        if isinstance(found, Array):
            return found
        fixed = self.fixed(_unfollowed(at), found)
        return Array((fixed.sort,), fixed)

    def unified(self, first: Type, second: Type, at: int) -> Type:
        """The type of what may be either."""
        if isinstance(first, Array) and isinstance(second, Array) and len(first.axes) == len(second.axes):
            for one, other in zip(first.axes, second.axes):
                one.merge(other, at)
            return Array(first.axes, self.unified(first.element, second.element, at))
        if isinstance(first, Array) or isinstance(second, Array) or type(first) is not type(second):
            return self.fixed(_unfollowed(at), first, second)
        first.sort.merge(second.sort, at)
        if isinstance(first, Scalar) and isinstance(second, Scalar):
            return Scalar(first.sort, may_be_set=first.may_be_set and second.may_be_set)
        return Set(first.sort)


def _unfollowed(at: int) -> Obstacle:
    return Obstacle("they meet a value that the analysis cannot follow", at)
