"""The normal form's expressions: integer-valued functions of the variables that are left."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from enum import IntEnum
from typing import Any, TypeAlias

from symtool.model import Domain, Variable

_UNBOUNDED = (-math.inf, math.inf)


class Role(IntEnum):
    OUTPUT = 0
    DECISION = 1  # not printed, but the modeller's or searched on, so worth ordering
    HIDDEN = 2


class Cell:
    """A variable that is left, or one element's membership in a set variable.

    A narrow cell has a literal for each of its `values`. A wide one has none, and is its own expression.
    """

    __slots__ = (
        "alone",
        "dependent",
        "domain",
        "element",
        "high",
        "index",
        "low",
        "role",
        "values",
        "variable",
    )
    scope = None
    height = 0

    def __init__(
        self,
        index: int,
        variable: Variable,
        element: int | None,
        domain: Domain | None,
        role: Role,
        values: tuple[int, ...],
    ) -> None:
        self.index = index
        self.variable = variable
        self.element = element
        self.domain = domain
        self.role = role
        self.values = values
        self.alone = (self,)  # the scope of its tables
        ends = values or ((domain.low, domain.high) if domain else variable.float_bounds or _UNBOUNDED)
        self.low: Any = ends[0]
        self.high: Any = ends[-1]
        self.dependent = False  # an output that other cells determine

    def __repr__(self) -> str:
        return self.variable.name if self.element is None else f"{self.element} in {self.variable.name}"


class Grid:
    """The entries of a table, row by row. Grids are interned, so work on one is done once."""

    __slots__ = ("distinct", "entries", "high", "low", "members", "width")

    def __init__(self, entries: tuple[int, ...], width: int) -> None:
        self.entries = entries
        self.width = width
        self.members = frozenset(entries)
        self.distinct = tuple(sorted(self.members))
        self.low = self.distinct[0]
        self.high = self.distinct[-1]

    @property
    def rows(self) -> list[tuple[int, ...]]:
        return [self.entries[start : start + self.width] for start in range(0, len(self.entries), self.width)]


class Table:
    """A function of one or two narrow cells that depends on each. The first picks the row.

    Tables on one cell are interned, and share one tuple as their scope.
    """

    __slots__ = ("grid", "high", "low", "scope")
    height = 0

    def __init__(self, scope: tuple[Cell, ...], grid: Grid) -> None:
        self.scope = scope
        self.grid = grid
        self.low = grid.low
        self.high = grid.high


class Sum:
    """A constant plus multiples of expressions that are not sums. No two of its tables share a scope."""

    __slots__ = ("constant", "height", "high", "low", "scope", "terms")

    def __init__(self, terms: list[tuple[int, Any]], constant: int) -> None:
        self.terms = terms
        self.constant = constant
        low: Any = constant
        high: Any = constant
        height, is_small = 0, len(terms) <= 3  # only the tables on a, on b and on both fit two cells
        for coefficient, term in terms:
            if coefficient > 0:
                low += coefficient * term.low
                high += coefficient * term.high
            else:
                low += coefficient * term.high
                high += coefficient * term.low
            if term.height > height:
                height = term.height
        self.low, self.high, self.height = low, high, height + 1
        may_fit = (is_small or height) and terms[0][1].scope is not None
        self.scope = joint_scope([term for _, term in terms]) if may_fit else None


class Node:
    """A function, named by its label, of a multiset of children. With no bounds given it is Boolean.

    A `fresh` node is never merged with an equal one, as for a state of an automaton.
    """

    __slots__ = (
        "children",
        "fresh",
        "function",
        "height",
        "high",
        "is_boolean",
        "is_chain",
        "label",
        "low",
        "scope",
    )

    def __init__(
        self,
        label: Hashable,
        children: Any,
        function: Callable[..., int] | None = None,
        bounds: tuple[Any, Any] | None = None,
        fresh: bool = False,
    ) -> None:
        self.label = label
        self.children: tuple[Any, ...] = tuple(children)
        self.is_boolean = bounds is None
        self.low: Any = bounds[0] if bounds else 0
        self.high: Any = bounds[1] if bounds else 1
        self.function = function  # of the children's values, for a node that can become a table
        self.scope = joint_scope(self.children) if function else None
        height = 0
        for child in self.children:
            if type(child) is not int and child.height > height:
                height = child.height
        self.height: int = height + 1
        self.fresh = fresh
        self.is_chain = False  # associative: children with the same label are read as part of it


Expression: TypeAlias = int | Cell | Table | Sum | Node
Members: TypeAlias = dict[int, Any]  # a set: for each possible element, a Boolean expression
Domains: TypeAlias = dict[tuple[Variable, int | None], Domain]  # by a cell's variable and element


def joint_scope(expressions: Any) -> tuple[Cell, ...] | None:
    """The cells that some expressions depend on; None unless those are one or two narrow ones, or none."""
    scope: tuple[Cell, ...] = ()
    for expression in expressions:
        own = getattr(expression, "scope", ())
        if own is None:
            return None
        if not scope:
            scope = own
        elif own is not scope:
            for cell in own:
                if cell not in scope:
                    if len(scope) == 2:
                        return None
                    scope = (scope[0], cell) if scope[0].index < cell.index else (cell, scope[0])
    return scope


def flattened(node: Node) -> dict[Any, int]:
    """The operands of a chain, and how often each occurs. Chains are kept nested, as they are long.

    Links may be shared, as in `b[i] = b[i-1] xor b[i-2]`, so each is visited once, after all its users.
    """
    users: dict[Any, int] = {}
    links = [node]
    for link in links if node.is_chain else ():
        for child in link.children:
            if type(child) is Node and child.label == node.label:
                if child not in users:
                    links.append(child)
                users[child] = users.get(child, 0) + 1
    if not users and len(distinct := dict.fromkeys(node.children, 1)) == len(node.children):
        return distinct
    counts: dict[Any, int] = {node: 1}
    ready = [node]
    for link in ready:
        copies = counts.pop(link)
        for child in link.children:
            counts[child] = counts.get(child, 0) + copies
            if child in users:
                users[child] -= 1
                if not users[child]:
                    ready.append(child)
    return counts


def bounds_of(expression: Expression) -> tuple[Any, Any]:
    return (expression, expression) if isinstance(expression, int) else (expression.low, expression.high)


def is_boolean(expression: Expression) -> bool:
    if type(expression) is Node:
        return expression.is_boolean
    if type(expression) is Table:
        return expression.low >= 0 and expression.high <= 1
    return type(expression) is int and 0 <= expression <= 1


def cells_behind(expression: Any) -> list[Cell]:
    """The cells of a variable, or the one that it is a view of."""
    if type(expression) is dict:
        return [cell for truth in expression.values() for cell in cells_behind(truth)]
    if type(expression) is Table and len(expression.scope) == 1:
        return [expression.scope[0]]
    return [expression] if type(expression) is Cell else []
