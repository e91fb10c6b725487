"""The immutable flat model, the traits of its format, and abstract orderings."""

from typing import TYPE_CHECKING

from symtool.deferral import deferred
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
    VariableKind,
    scopes_of,
)
from symtool.model.pairs import Pairs, PartlyPacked, calls_from
from symtool.model.traits import Semantics, Traits

if TYPE_CHECKING:
    from symtool.model.clauses import Clauses
    from symtool.model.orderings import (
        Block,
        Clause,
        Lex,
        Mapped,
        Multiset,
        Operand,
        Ordering,
        Precedence,
        Rule,
        Same,
        SortKey,
        Step,
        Substitution,
        Takes,
        Total,
        Vector,
    )
    from symtool.model.patterns import (
        Geometry,
        Irregular,
        Makeup,
        Motion,
        Move,
        Pattern,
        Slices,
        Values,
        Vectors,
        Vertices,
    )
else:
    __getattr__ = deferred(__name__, "orderings", "patterns", "clauses")
