"""The immutable flat model, the catalogue of constraints, and abstract orderings."""

from symtool.model.domain import BOOLEAN, Domain
from symtool.model.flat import (
    Annotation,
    Argument,
    Assignment,
    Constraint,
    Declaration,
    Model,
    Objective,
    Output,
    Scalar,
    SearchPhase,
    Swap,
    Value,
    Variable,
)

__all__ = [
    "BOOLEAN",
    "Annotation",
    "Argument",
    "Assignment",
    "Constraint",
    "Declaration",
    "Domain",
    "Model",
    "Objective",
    "Output",
    "Scalar",
    "SearchPhase",
    "Swap",
    "Value",
    "Variable",
]
