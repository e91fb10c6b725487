"""A model's own constraints in the predicates of a target."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

from symtool.constraints import KINDS, Call, Terms, negate, understand
from symtool.encoding.builder import FlatBuilder
from symtool.encoding.lex import post_lex
from symtool.encoding.precedence import post_precedence
from symtool.encoding.targets import find_target
from symtool.errors import SolverError
from symtool.limits import collector_paused
from symtool.model import Constraint, Model


def lower(model: Model, target: str) -> Model:
    """The model with only the target's predicates and the opaque ones.

    One that was written for its solver already is returned as it is. So is any model for a target of
    clauses: there a constraint may have no new variables, and the writer converts it or refuses it.
    """
    solver = find_target(target)
    if model.traits.solver_ready or solver.clauses_only or solver.learns_clauses:
        return model
    for x in model.variables if solver.lacks else ():
        if x.kind in solver.lacks:
            raise SolverError(f"{target.capitalize()} has no {x.kind} variables, and {x.name} is one")
    lowering = Lowering(model, solver, "aux_")
    with collector_paused():
        for constraint in model.constraints:
            lowering.add(constraint)
    variables, constraints = lowering.take()
    return dataclasses.replace(
        model, variables=model.variables + variables, constraints=constraints, source=None
    )


class Lowering(FlatBuilder):
    """The builder that the kinds' definitions are handed."""

    require_lex = post_lex

    def add(self, constraint: Constraint) -> None:
        name, args, defines, line, annotations = constraint
        if annotations:
            with self.standing_for(constraint):
                self.add(constraint._replace(annotations=()))
        elif (call := understand(constraint)) is None:
            self.constraints.append(constraint)
        elif (name, len(args)) in self.target.built_ins and not KINDS[call.kind].trips_solvers(constraint):
            typed = self.typed(name, args)  # may add constraints, which come first
            self.constraints.append(Constraint(name, typed, defines, line))
        else:
            self.rewrite(call)

    def rewrite(self, call: Call) -> None:
        """Post a call in the strongest form that its kind has for this target."""
        kind = KINDS[call.kind]
        if call.control is not True:
            holds = self.all_of([self.truth(condition) for condition in kind.decompose(self, *call.args)])
            self.clause((negate(call.control), holds))
            if call.mode == "reif":
                self.clause((call.control, negate(holds)))
        elif not kind.post(self, *call.args):
            for condition in kind.decompose(self, *call.args):
                self.require(condition)

    def require_precedence(self, terms: Terms, values: Sequence[int]) -> None:
        post_precedence(self, terms, [tuple(map(int, values))])
