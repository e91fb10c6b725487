"""A model with an objective as one whose solutions can be listed."""

from __future__ import annotations

import math
from dataclasses import replace

from symtool.backends.tuning import TUNING
from symtool.limits import Deadline
from symtool.model import Assignment, Constraint, Model, Value, Variable


def seconds_left(deadline: Deadline) -> float | None:
    return None if deadline.remaining == math.inf else deadline.remaining


def objective_value(model: Model, solution: Assignment) -> Value | None:
    if model.objective is None:
        return None
    goal = model.objective.value
    return solution[goal] if isinstance(goal, Variable) else goal


def without_objective(model: Model, value: Value | None = None) -> Model:
    """The model of all feasible solutions, or of those whose objective has this value."""
    if model.objective is None:
        return model
    goal, constraints = model.objective.value, model.constraints
    if isinstance(value, float) and isinstance(goal, Variable):
        slack = TUNING.float_tolerance * max(1.0, abs(value))
        bounds = ((value - slack, goal), (goal, value + slack))
        constraints += tuple(Constraint("float_le", pair) for pair in bounds)
    elif value is not None and isinstance(goal, Variable):
        constraints += (Constraint(f"{goal.kind}_eq", (goal, bool(value) if goal.kind == "bool" else value)),)
    return replace(model, constraints=constraints, objective=None, source=None)
