"""The immutable flat model, the traits of its format, and abstract orderings."""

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
from symtool.model.traits import Semantics, Traits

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
    "Semantics",
    "Swap",
    "Traits",
    "Value",
    "Variable",
]
