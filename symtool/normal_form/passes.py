"""The passes of `normalise`, in the order in which it runs them."""

from __future__ import annotations

import math
from collections.abc import Callable
from copy import copy
from functools import partial
from itertools import filterfalse, product, takewhile
from operator import attrgetter
from typing import Any

from symtool.constraints import float_within
from symtool.model import BOOLEAN, Variable
from symtool.normal_form.call_algebra import PostponedError
from symtool.normal_form.channels import determined_cells
from symtool.normal_form.dispatch import constraint_truth, defined_value, uninterpreted
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Cell, Node, Role, Sum, Table, cells_behind, is_boolean
from symtool.normal_form.locals import Scope
from symtool.normal_form.requirements import Origin, Requirements
from symtool.normal_form.tuning import TUNING

_GONE = Node("a local variable", ())  # the expression of one that no constraint is left on
_BITS = BOOLEAN.intervals


def keep_undefined_variables(draft: Draft) -> None:
    """Each variable that no constraint computes gets a cell."""
    analysis = draft.analysis
    gone = analysis.eliminated.union(*(scope.free for scope in analysis.expanded))
    draft.expressions.update(dict.fromkeys(gone, _GONE))
    for variable in draft.metered(draft.open_variables):
        if variable not in analysis.definitions and variable not in gone:
            draft.keep(variable)


def inline_definitions(draft: Draft) -> None:
    """Each computed variable is replaced by its value. An output keeps a cell, which must equal that."""
    local = {x for scope in draft.analysis.expanded for x in scope.computed}
    for variable in draft.metered(draft.open_definitions):
        if variable not in local:
            _inline(draft, variable, draft.open_definitions[variable])


def _inline(draft: Draft, variable: Variable, number: int) -> None:
    value, condition = defined_value(draft, variable, number) or (None, 0)
    if value is None or (type(value) is dict and variable.domain is None):
        draft.keep(variable)
        return
    is_kept = variable in draft.analysis.roles or _is_too_large(value)
    if is_kept and variable.kind == "float":  # its constraint is required as it stands
        draft.required.add(float_within(draft.algebra, value, variable.float_bounds), number)
        draft.keep(variable).dependent = True
        return
    draft.inlined.add(number)
    if condition != 1:
        draft.required.add(condition, number)
    if not is_kept:
        _replace_by(draft, variable, value, number)
        return
    _keep_equal_to(draft, variable, value, number)
    is_open = type(draft.expressions[variable]) is Table
    if variable in draft.analysis.transparent and is_open and is_boolean(value) and not _is_too_large(value):
        draft.named[variable], draft.expressions[variable] = draft.expressions[variable], value


class _Conjunction(Requirements):
    """Only collects what is required of it."""

    def __init__(self) -> None:
        self.truths: list[Any] = []

    def add(self, truth: Any, origin: Origin) -> None:
        self.truths.append(truth)


def expand_locals(draft: Draft) -> None:
    """The constraints on a group of local variables become one disjunction, over the values of these."""
    scopes = {scope.constraints[0]: scope for scope in draft.analysis.expanded}
    for scope in map(scopes.__getitem__, draft.metered(scopes)):
        choices = product(*(x.domain or () for x in scope.free))
        cases = list(takewhile(lambda case: case is not None, map(partial(_case, draft, scope), choices)))
        if len(cases) == math.prod(x.domain.size for x in scope.free if x.domain):
            draft.required.add(draft.algebra.any_of(cases), scope.constraints[0])
            draft.inlined.update(scope.constraints)
            draft.expressions.update(dict.fromkeys((*scope.free, *scope.computed), _GONE))
            continue
        for variable in scope.free:
            draft.keep(variable)
        for variable in scope.computed:
            _inline(draft, variable, draft.analysis.definitions[variable])


def _case(draft: Draft, scope: Scope, values: tuple[int, ...]) -> Any:
    """When the constraints hold with these values; None if a computed variable would need a cell."""
    case, definitions = copy(draft), draft.analysis.definitions
    case.required = required = _Conjunction()
    case.expressions.update(zip(scope.free, values))
    for variable in scope.computed:
        value, condition = defined_value(case, variable, definitions[variable]) or (None, 0)
        if value is None or type(value) is dict or _is_too_large(value):
            return None
        required.add(condition, None)
        _replace_by(case, variable, value, definitions[variable])
    defining = {definitions[variable] for variable in scope.computed}
    for number in scope.constraints:
        if number not in defining and 0 not in required.truths:
            required.add(constraint_truth(case, number), None)
    return draft.algebra.all_of([truth for truth in required.truths if truth != 1])


def _is_too_large(value: Any) -> bool:
    if type(value) is Table:
        return False
    if type(value) is dict:
        return any(map(_is_too_large, value.values()))
    if type(value) is Sum and len(value.terms) > TUNING.longest_sum:
        return True
    return type(value) in (Sum, Node) and value.height > TUNING.tallest_expression


def _keep_equal_to(draft: Draft, variable: Variable, value: Any, number: int) -> None:
    first = len(draft.cells)
    kept = draft.keep(variable)
    if type(kept) is Cell and type(value) is dict:  # a set too large to be compared element by element
        draft.inlined.remove(number)
        return
    draft.required.add(draft.algebra.same(kept, value), number)
    if type(value) is Node and value.label in ("max", "min") and variable.domain is not None:
        # The domains of a chain's intermediate results bound all operands but the last. Bound them all.
        draft.required.add(draft.algebra.within(value, variable.domain), number)
    for cell in draft.cells[first:]:
        cell.dependent = True


def _replace_by(draft: Draft, variable: Variable, value: Any, number: int) -> None:
    """The variable is gone, but its domain still binds the value."""
    algebra, domain = draft.algebra, variable.domain
    if variable.kind == "float":
        draft.required.add(float_within(algebra, value, variable.float_bounds), number)
        if variable.float_bounds:
            low, high = variable.float_bounds
            value.low, value.high = max(value.low, low), min(value.high, high)
    elif type(value) is dict and domain is not None:
        outside = algebra.any_of([truth for element, truth in value.items() if element not in domain])
        draft.required.add(algebra.negation(outside), number)
    elif domain is not None and not (domain.intervals == _BITS and is_boolean(value)):
        draft.required.add(algebra.within(value, domain), number)
        if variable.kind == "bool" and not is_boolean(value):
            value = algebra.at_most(1, value)
    draft.expressions[variable] = value


def require_constraints(draft: Draft) -> None:
    """Each constraint that was not inlined must hold. The costly ones come last, if the budget has room."""
    postponed, owed, draft.algebra.is_pricing = [], 0, True
    for number in draft.metered(filterfalse(draft.inlined.__contains__, draft.open_constraints)):
        try:
            draft.required.add(constraint_truth(draft, number), number)
        except PostponedError as error:
            postponed.append(number)
            owed += error.price
            draft.algebra.budget.expect(owed)
    draft.algebra.is_pricing = False
    draft.algebra.budget.expect(owed)
    for number in draft.metered(postponed):
        draft.required.add(constraint_truth(draft, number), number)


def pin_objective(draft: Draft) -> None:
    """A symmetry keeps the objective's value."""
    if objective := draft.model.objective:
        draft.required.add(uninterpreted(draft, "the objective", (objective.value,)), None)


def pin_annotations(draft: Draft) -> None:
    """A symmetry fixes what an annotation mentions. Variables that only bear the same one may swap."""
    for number, annotation in enumerate(draft.model.annotations):
        tag = number if any(annotation._replace(subject=None).variables()) else None
        draft.required.add(uninterpreted(draft, "an annotation", (annotation.subject, annotation, tag)), None)


def ordered_cells(draft: Draft) -> list[Cell]:
    """The cells in the order in which breaking compares them. Also settles which count as dependent."""
    searched: dict[Cell, int] = {}
    for variable in draft.analysis.searched:
        for cell in cells_behind(draft.expressions[variable]):
            searched.setdefault(cell, len(searched))
    # A hidden cell could stand between an output and what seems to determine it.
    undetermined = any(cell.role is Role.HIDDEN and not cell.dependent for cell in draft.cells)
    for cell in draft.cells:
        cell.dependent = cell.dependent and not undetermined and cell not in searched
    printed = {variable: place for place, variable in enumerate(draft.analysis.roles)}
    cells = sorted(draft.cells, key=attrgetter("index"))
    keys: tuple[Callable[[Cell], int], ...] = (  # the least significant first
        lambda cell: printed.get(cell.variable, 0),
        lambda cell: searched.get(cell, len(searched) + cell.dependent),
        # No ordering compares floats, so it would stop at the first.
        lambda cell: 2 * (cell.role is Role.HIDDEN) + (cell.variable.kind == "float"),
    )
    for key in keys:
        cells.sort(key=key)
    determined = set() if undetermined else determined_cells(draft, cells, searched)
    for cell in determined:
        cell.dependent = True
    return sorted(cells, key=lambda c: (c.role is Role.HIDDEN, c in determined)) if determined else cells
