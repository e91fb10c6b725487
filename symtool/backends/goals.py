"""A model with an objective as one whose solutions can be listed, or must improve."""

from __future__ import annotations

import math
from dataclasses import replace

from symtool.backends.tuning import TUNING
from symtool.limits import Deadline
from symtool.model import Assignment, Block, Constraint, Model, Value, Variable


def seconds_left(deadline: Deadline) -> float | None:
    return None if deadline.remaining == math.inf else deadline.remaining


def objective_value(model: Model, solution: Assignment) -> Value | None:
    if model.objective is None:
        return None
    goal = model.objective.value
    return solution[goal] if isinstance(goal, Variable) else goal


def better_than(model: Model, value: Value | None) -> tuple[Block, ...]:
    """What makes an integer objective beat `value`. A float is printed rounded, so it gets no bound.

    Nor does a model with an unknown annotation, whose search may need a first solution to start from.
    """
    if model.objective is None or type(value) is not int or any(model.binding_annotations()):
        return ()
    sense, goal = model.objective
    if not isinstance(goal, Variable) or goal.kind != "int":
        return ()
    bound = Constraint("int_lt", (goal, value) if sense == "minimize" else (value, goal))
    return (Block("better than the best so far", (), (bound,)),)


def without_objective(model: Model, value: Value | None = None) -> Model:
    """The model of all feasible solutions, or of those whose objective has this value."""
    if model.objective is None:
        return model
    goal, constraints = model.objective.value, tuple(model.constraints)
    if isinstance(value, float) and isinstance(goal, Variable):
        slack = TUNING.float_tolerance * max(1.0, abs(value))
        bounds = ((value - slack, goal), (goal, value + slack))
        constraints += tuple(Constraint("float_le", pair) for pair in bounds)
    elif value is not None and isinstance(goal, Variable):
        constraints += (Constraint(f"{goal.kind}_eq", (goal, bool(value) if goal.kind == "bool" else value)),)
    return replace(model, constraints=constraints, objective=None, source=None)
