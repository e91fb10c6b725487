"""A CP-SAT model's hint, moved to the member of its class that a plan keeps.

The hint is extended to a solution, which then takes each step's symmetries while one makes it smaller
in the total order. What is left meets every lex-leader ordering (see `Step`). CP-SAT confirms that, and gives
the added variables their values, since it tries a hint first only if that covers every variable.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from ortools.sat.python import cp_model_helper as sat

from symtool.backends.tuning import TUNING
from symtool.formats.cpsat import writer
from symtool.formats.cpsat.reader import CpSatSource
from symtool.model import Block, Model, Step, Substitution, Variable

Values: TypeAlias = "dict[Variable, int]"  # of some variables, or all


def _changes(symmetry: Substitution, values: Values) -> dict[Variable, int | None]:
    """Where the image may differ; None for a variable that has no value there."""
    held = [(to, of) for to, of in symmetry.literals.items() if values.get(of.variable) == of.value]
    changes: dict[Variable, int | None] = {of.variable: None for _, of in held}
    changes.update((to.variable, to.value) for to, _ in held)
    for x, source in symmetry.variables.items():
        value = values.get(source)
        changes[x] = symmetry.reflected[x] - value if value is not None and x in symmetry.reflected else value
    return changes


def _apply(changes: Mapping[Variable, int | None], values: Values) -> None:
    for x, value in changes.items():
        if value is None:
            values.pop(x, None)
        else:
            values[x] = value


def _descend(steps: Sequence[Step], values: Values, follower: Values) -> None:
    """Lower `values` in the total order, and do the same to `follower`. A missing value is greatest."""
    moves = []
    for step in steps:
        places = {key.operand: (k, -1 if key.descending else 1) for k, key in enumerate(step.order)}
        moves += [(places, g) for number in range(len(step.orderings)) for g in step.elements(number)]
    is_moving = True
    while is_moving:
        is_moving = False
        for places, symmetry in moves:
            changes = _changes(symmetry, values)
            differing = (x for x, value in changes.items() if value != values.get(x) and x in places)
            if (first := min(differing, key=places.__getitem__, default=None)) is None:
                continue
            sign = places[first][1]
            new, old = (math.inf if v is None else sign * v for v in (changes[first], values.get(first)))
            if new < old:
                _apply(changes, values)
                _apply(_changes(symmetry, follower), follower)
                is_moving = True


def _hinted(model: Model, hint: Mapping[int, int]) -> Model:
    assert isinstance(model.source, CpSatSource)
    return replace(model, source=replace(model.source, hint=hint, is_hint_moved=True))


def _extended(model: Model, blocks: Sequence[Block], fixed: Mapping[int, int]) -> tuple[list[int], bool]:
    """A solution with the fixed values, or an empty list; and whether that answer is certain."""
    proto, parameters = sat.CpModelProto(), sat.SatParameters()
    solver: Any = sat.SolveWrapper()
    proto.parse_text_format(writer.write(_hinted(model, fixed), blocks))
    parameters.merge_text_format(
        "fix_variables_to_their_hinted_value:true stop_after_first_solution:true num_workers:1"
        f" symmetry_level:0 catch_sigint_signal:false max_deterministic_time:{TUNING.hint_work}"
    )
    solver.set_parameters(parameters)
    response = solver.solve(proto)
    return list(response.solution), response.status.name != "UNKNOWN"


def with_moved_hint(
    model: Model, steps: Sequence[Step], blocks: Sequence[Block], is_exact: bool, warn: Callable[[str], None]
) -> Model:
    """Unless `is_exact`, the steps' symmetries are those of a relaxation, and keep only what they move."""
    source = model.source
    if not steps or not isinstance(source, CpSatSource) or not source.hint:
        return model
    variables = model.variables[: len(source.message.variables)]
    numbers = {x: number for number, x in enumerate(variables)}
    hint = {variables[number]: value for number, value in source.hint.items()}
    solution, is_certain = _extended(model, (), source.hint)
    values = dict(zip(variables, solution)) or dict(hint)
    _descend(steps, values, hint)
    if is_certain and not solution:  # it is only a rough guide, before and after
        return _hinted(model, dict(sorted((numbers[x], value) for x, value in hint.items())))
    moved = {x for step in steps for x in step.variables}
    fixed = {numbers[x]: value for x, value in values.items() if is_exact or x in moved}
    if solution and (kept := _extended(model, blocks, fixed)[0]):
        is_whole = all(x in hint for x in variables if x.domain and x.domain.size > 1)
        shown = range(len(kept)) if is_whole else sorted(map(numbers.__getitem__, hint))
        return _hinted(model, {number: kept[number] for number in shown})
    cause = "the added constraints reject its image" if solution else "no solution with it was found in time"
    warn(f"{model.name}: the hint was dropped, since {cause}")
    return _hinted(model, {})
