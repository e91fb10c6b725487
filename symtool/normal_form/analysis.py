"""What is worked out once about a model, however often it is then normalised."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import repeat
from operator import or_
from typing import Any

import numpy as np

from symtool.constraints import Call, agreed, understand
from symtool.limits import Deadline
from symtool.model import Domain, Model, Variable, scopes_of
from symtool.normal_form.definitions import definitions, in_order_of_use
from symtool.normal_form.expressions import Role
from symtool.normal_form.locals import Scope, scopes_to_expand
from symtool.normal_form.tour_guesses import guesses
from symtool.normal_form.tuning import TUNING

_LISTS_OF_TERMS = ("clause", "and", "xor", "linear_eq", "linear_le", "linear_ne")
_NUMBERS = frozenset([int])


class Analysis:
    """Each constraint in the catalogue's terms, and each variable's role and definition.

    A packed call is left in `pairs` only while its variables are visible and not computed. It then bears on
    nothing that is worked out here.
    """

    def __init__(self, model: Model, outputs_only: bool, deadline: Deadline) -> None:
        self.model, self.pairs = model, model.pairs
        self._long_arrays: dict[int, tuple[object, bool]] = {}
        self.constraints, self.scopes = list(model.listed), list(model.scopes)
        self.calls = list(map(agreed, repeat(model), deadline.checking(self.constraints)))
        self.searched = [variable for phase in model.search for variable in phase.variables]
        self.roles = {x: Role.OUTPUT for output in model.outputs for x in output.items if type(x) is Variable}
        # Each variable comes after those that it is computed from.
        self.definitions = in_order_of_use(definitions(self.constraints, self.calls), self.scopes)
        deadline.check()
        if not outputs_only:
            for variable in (*self.searched, *(x for x in model.variables if not x.introduced)):
                if variable not in self.definitions and variable.kind != "float":
                    self.roles.setdefault(variable, Role.DECISION)
        self.visible = {*self.roles, *self.searched, *(x for a in model.annotations for x in a.variables())}
        if model.objective and type(model.objective.value) is Variable:
            self.visible.add(model.objective.value)
        if model.clauses is not None:
            self.visible.update(model.variables)
        if self.pairs:
            is_plain = [x in self.visible and x not in self.definitions for x in self.pairs.variables]
            self.unpack(~np.array(is_plain).take(self.pairs.scopes).all(axis=0))
        self.eliminated: set[Variable] = set()  # with the decomposition that they were local to
        self.replaced: set[int] = set()  # its constraints, whose calls are no longer the model's
        for guess in guesses(self):
            from symtool.normal_form.tours import proved_tour

            deadline.check()
            self.unpack()  # the proof reads the differences among the successors
            if self.eliminated.isdisjoint(guess.order) and (found := proved_tour(self, guess)):
                self._replace(*found)
        self.expanded = scopes_to_expand(self)
        for scope in self.expanded:  # a visible result stays outside, and its definition is a constraint
            for x in {x for n in scope.constraints for x in self.scopes[n]} & self.visible:
                if self.definitions.get(x) in scope.constraints:
                    del self.definitions[x]
        self.transparent = self._mixed_names()

    def is_numbers(self, array: tuple[object, ...]) -> bool:
        """Whether an array holds integers only. Many calls may share a long one, which is read once."""
        if len(array) <= TUNING.long_array:
            for item in array:  # noqa: SIM110 (a generator costs more than the usual two or three items)
                if type(item) is not int:
                    return False
            return True
        if id(array) not in self._long_arrays:  # which keeps the array, so that its id is not reused
            self._long_arrays[id(array)] = array, _NUMBERS.issuperset(map(type, array))
        return self._long_arrays[id(array)][1]

    def unpack(self, chosen: Any = None) -> range:
        """Make the `pairs` that a mask chooses, or all, the last of the constraints. Gives their numbers.

        Normalising calls this too, and later attempts keep the result: it changes no meaning.
        """
        first = len(self.constraints)
        if self.pairs and (chosen is None or chosen.any()):
            calls = list(self.pairs if chosen is None else self.pairs.only(np.flatnonzero(chosen)))
            self.pairs = None if chosen is None else self.pairs.only(np.flatnonzero(~chosen))
            self.constraints += calls
            self.scopes += scopes_of(calls)
            self.calls += map(understand, calls)
        return range(first, len(self.constraints))

    def _replace(self, scope: Scope, call: Call) -> None:
        self.eliminated.update(scope.free, scope.computed)
        self.visible.update(x for x in call.args[0] if type(x) is Variable)
        self.replaced.update(scope.constraints)
        self.definitions = {x: n for x, n in self.definitions.items() if n not in self.replaced}
        for number in scope.constraints:
            self.calls[number] = call if number == scope.constraints[0] else Call("and", ((),))

    def _mixed_names(self) -> set[Variable]:
        """The named conditions, if any constraint mixes one with the variables that they are conditions on.

        The compiler puts a name wherever its condition is spelt the same way, so `flag[a]` may stand beside
        `pick[b] = 1`. All names are then read as their conditions. Otherwise they are left as variables,
        since breaking can use what is known of them, such as their sums.
        """
        constraints, names, subjects = self.constraints, set[Variable](), set[Variable]()
        for x, number in self.definitions.items():
            call = self.calls[number]
            if x in self.roles and call and (call.mode == "reif" or constraints[number].name == "bool2int"):
                names.add(x)
        if not names:
            return names
        naming = set[int]()
        for x, number in reversed(self.definitions.items()):
            if x in names or (x in subjects and x not in self.roles):
                naming.add(number)
                subjects.update(self.scopes[number])
        reads = dict.fromkeys(subjects, 1) | dict.fromkeys(names, 2)  # as bits
        defined = {number: x for x, number in self.definitions.items()}
        for number in (*defined, *(n for n in range(len(constraints)) if n not in defined)):
            if number not in naming:
                read = reduce(or_, (reads.get(x, 0) for x in self.scopes[number]), 0)
                if read == 3:
                    return names
                if number in defined and defined[number] not in self.roles:
                    reads[defined[number]] = read
        return set()

    @property
    def size(self) -> int:
        """In constraints and variables, a long clause or sum counting as several."""
        lists = (call.args[0] for call in self.calls if call and call.kind in _LISTS_OF_TERMS)
        terms = sum(map(len, lists))
        if self.pairs:
            counts = np.bincount(self.pairs.example_numbers).tolist()
            for call, copies in zip(map(understand, self.pairs.examples), counts):
                terms += copies * len(call.args[0]) if call and call.kind in _LISTS_OF_TERMS else 0
        return len(self.model.constraints) + len(self.model.variables) + terms // 4

    def unary_constraints(self) -> Iterator[tuple[int, list[Variable]]]:
        """Each constraint on one variable, and the chain of definitions from there to an undefined one."""
        others = {*self.definitions.values(), *self.replaced}
        others.update(number for scope in self.expanded for number in scope.constraints)
        for number, scope in enumerate(self.scopes):
            if len(scope) == 1 and number not in others:
                chain = list(scope)
                while chain[-1] in self.definitions and len(chain) <= TUNING.unary_chain:
                    if len(used := self.scopes[self.definitions[chain[-1]]]) != 2:
                        break
                    chain.append(used[used[0] is chain[-1]])
                if chain[-1] not in self.definitions:
                    yield number, chain

    def listed_values(self) -> Iterator[tuple[Variable, Domain]]:
        """The values in each variable's column of a table. They may be few enough to get literals."""
        tables = [call.args for call in self.calls if call and call.kind == "table" and call.mode == "holds"]
        if sum(len(cells) for _, cells in tables) > TUNING.table_entries:
            return
        for xs, cells in tables:
            for place, x in enumerate(xs):
                if type(x) is Variable and self.is_numbers(cells):
                    yield x, Domain.of(set(cells[place :: len(xs)]))
