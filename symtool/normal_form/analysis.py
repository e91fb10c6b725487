"""What is worked out once about a model, however often it is then normalised."""

from __future__ import annotations

from collections.abc import Iterator

from symtool.constraints import agreed
from symtool.limits import Deadline
from symtool.model import Domain, Model, Variable
from symtool.normal_form.definitions import definitions, in_order_of_use
from symtool.normal_form.expressions import Role
from symtool.normal_form.tuning import TUNING

_LISTS_OF_TERMS = ("clause", "and", "xor", "linear_eq", "linear_le", "linear_ne")


class Analysis:
    """Each constraint in the catalogue's terms, and each variable's role and definition."""

    def __init__(self, model: Model, outputs_only: bool, deadline: Deadline) -> None:
        self.model = model
        self.calls = [agreed(model, constraint) for constraint in deadline.checking(model.constraints)]
        self.searched = [variable for phase in model.search for variable in phase.variables]
        self.roles = {x: Role.OUTPUT for output in model.outputs for x in output.items if type(x) is Variable}
        # Each variable comes after those that it is computed from.
        self.definitions = in_order_of_use(definitions(model.constraints, self.calls), model.constraints)
        deadline.check()
        if not outputs_only:
            for variable in (*self.searched, *(x for x in model.variables if not x.introduced)):
                if variable not in self.definitions and variable.kind != "float":
                    self.roles.setdefault(variable, Role.DECISION)
        self._constant: dict[int, bool] = {}

    @property
    def size(self) -> int:
        """In constraints and variables, a long clause or sum counting as several."""
        lists = (call.args[0] for call in self.calls if call and call.kind in _LISTS_OF_TERMS)
        return len(self.calls) + len(self.model.variables) + sum(map(len, lists)) // 4

    def is_numbers(self, array: tuple[object, ...]) -> bool:
        """Whether an argument of one of the calls holds integers only. A shared array is read once."""
        if id(array) not in self._constant:
            self._constant[id(array)] = set(map(type, array)) == {int}
        return self._constant[id(array)]

    def listed_values(self) -> Iterator[tuple[Variable, Domain]]:
        """The values in each variable's column of a table. They may be few enough to get literals."""
        tables = [call.args for call in self.calls if call and call.kind == "table" and call.mode == "holds"]
        if sum(len(cells) for _, cells in tables) > TUNING.table_entries:
            return
        for xs, cells in tables:
            for place, x in enumerate(xs):
                if type(x) is Variable and self.is_numbers(cells):
                    yield x, Domain.of(set(cells[place :: len(xs)]))
