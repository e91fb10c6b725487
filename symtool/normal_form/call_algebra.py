"""The algebra as the kinds' symmetric forms see it: with nodes, sets and opaque calls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from symtool.constraints import KINDS
from symtool.model import Domain
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.expressions import Cell, Members, Node, Table, bounds_of
from symtool.normal_form.tabulation import WorkBudget, entries_of
from symtool.normal_form.tuning import TUNING


class PostponedError(Exception):
    """A form has named its price, and has not done the work yet."""

    def __init__(self, price: int) -> None:
        super().__init__()
        self.price = price


class CallAlgebra(Algebra):
    node = Node
    bounds = staticmethod(bounds_of)
    entries = staticmethod(entries_of)

    def __init__(self, largest_pair: int, budget: WorkBudget, is_numbers: Callable[[Any], bool]) -> None:
        super().__init__(largest_pair, budget)
        self._is_numbers = is_numbers
        self.is_pricing = False  # whether a form that asks for much work is stopped there

    def is_numbers(self, array: tuple[Any, ...]) -> bool:
        return self._is_numbers(array)

    def spend(self, work: int) -> None:
        if self.is_pricing and work >= TUNING.postponed_work:
            raise PostponedError(work)
        self.budget.spend(work)

    def is_table(self, expression: Any) -> bool:
        """A constant counts as one."""
        return type(expression) in (Table, int)

    def members(self, elements: Any) -> Members | None:
        """Of a constant set or a set's expression; None if it has too many possible elements."""
        if type(elements) is Domain:
            return dict.fromkeys(elements, 1) if elements.size <= TUNING.largest_set else None
        return None if type(elements) is Cell else elements

    def same(self, a: Any, b: Any) -> Any:
        """As `equal`, but `b` may be the members of a set. None if `a` is then too large to compare."""
        return KINDS["set_eq"].symmetric(self, a, b) if type(b) is dict else self.equal(a, b)

    def opaque(self, name: str, args: Sequence[Any]) -> Node:
        """A call that is not understood: its name, its constants, and the values of the rest by position."""
        parts = []

        def shape(arg: Any, *place: int) -> Any:
            if type(arg) is tuple and not self.is_numbers(arg):
                return tuple([shape(item, *place, number) for number, item in enumerate(arg)])
            if arg is None:
                return ()
            if isinstance(arg, tuple | int | float | str | Domain):
                return arg
            if type(arg) is dict:
                arg = Node("set", [Node(("element", e), (truth,)) for e, truth in arg.items() if truth != 0])
            parts.append(Node(("argument", place), (arg,)))
            return None

        return Node(("call", name, shape(tuple(args))), parts)
