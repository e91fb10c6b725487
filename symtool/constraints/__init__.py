"""Every constraint that symtool understands."""

from typing import TYPE_CHECKING

from symtool.constraints.catalogue import CATALOGUE, FUNCTIONS, holds, understand
from symtool.constraints.conditions import Comparison, Condition, Member, at_most, equal
from symtool.constraints.disputes import agreed, first_doubt, is_stateful
from symtool.constraints.families.automata import Automaton, unroll
from symtool.constraints.families.floats import float_within, is_float_bound
from symtool.constraints.families.routing import tour_form
from symtool.constraints.forms import computed_by, form_call
from symtool.constraints.functions import ascending, larger
from symtool.constraints.kind import KINDS, Call
from symtool.constraints.protocols import Target
from symtool.constraints.signatures import first_misfit, misfit, only_restricts
from symtool.constraints.sorts import sorts_of
from symtool.constraints.terms import (
    Literal,
    Not,
    Sum,
    Term,
    Terms,
    View,
    as_literal,
    as_sum,
    bounds,
    domain_of,
    joint_domain,
    linear,
    negate,
    sole_boolean,
    total,
)
from symtool.deferral import deferred

if TYPE_CHECKING:
    from symtool.constraints.evaluation import ForwardChecker, is_met, value_of
else:
    __getattr__ = deferred(__name__, "evaluation")
