"""From the flat model to expressions, and the facts that they imply."""

from typing import TYPE_CHECKING

from symtool.deferral import deferred
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.analysis import Analysis
from symtool.normal_form.expressions import (
    Cell,
    Grid,
    Node,
    Role,
    Sum,
    Table,
    cells_behind,
    flattened,
    is_boolean,
)
from symtool.normal_form.normalise import NormalForm, initial_domains, normalise
from symtool.normal_form.packed_clauses import FALSE, TRUE, open_clauses
from symtool.normal_form.requirements import Origin, Requirements
from symtool.normal_form.tabulation import Detail, TooLargeError, WorkBudget

if TYPE_CHECKING:
    from symtool.normal_form.facts import Facts
else:
    __getattr__ = deferred(__name__, "facts")
