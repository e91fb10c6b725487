"""`minimize max(x)`, where nothing else minds the order of the values, as in graph colouring.

Prove the model without its objective, and let `x` lead the order, ascending. The least solution of a class
then uses the smallest of each kind of alike values, and as many of them as any other solution of that class.
So it is the best of its class, and an optimum is kept.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from symtool.general.language import Program, tree
from symtool.general.language.tree import Call, Comprehension, Declaration, Expression, Name
from symtool.general.proving.canonical import operands
from symtool.general.proving.constants import Constants, Kind
from symtool.general.proving.interchange import Proof, Slot
from symtool.general.proving.proof import members_of, prove
from symtool.general.proving.screening import screened


def prove_for_optimum(program: Program, includes: Collection[str]) -> Proof | None:
    """None unless the objective has that form, and the values are interchangeable without it."""
    if not program.minimises or (found := _without_objective(program, includes)) is None:
        return None
    name, rest = found
    x = program.variables[name]
    if x.value or x.type.is_set or x.type.is_optional or not members_of(Slot(name, None), Constants(program)):
        return None
    proof = prove(rest, includes)
    for place, one in enumerate(proof.interchanges):
        if [slot.axis for slot in one.slots if slot.variable == name] == [None]:
            proof.interchanges[place] = replace(one, lowers=name)
            return proof
    return None


def _without_objective(program: Program, includes: Collection[str]) -> tuple[str, Program] | None:
    """`x`, and the rest of the model. A variable for the objective may have no other use."""
    constants, goal, rest = Constants(program), program.objective, replace(program, objective=None)
    if not isinstance(goal, Name) or goal.text not in program.variables:
        return (name, rest) if (name := _largest_of(goal, constants)) else None
    bound, others = program.variables[goal.text], (*screened(program, includes), *program.variables.values())
    parts = [part for constraint in program.constraints for part in operands(constraint, "/\\")]
    uses = [part for part in parts if goal.text in program.reached(part)]
    statements = [*uses, Call("=", (goal, bound.value))] if bound.value else uses
    if len(statements) != 1 or any(goal.text in program.reached(one) for one in others):
        return None
    if bound.type.is_optional or (name := _bounded_by(bound, statements[0], constants)) is None:
        return None
    rest.constraints = [part for part in parts if part not in uses]
    rest.variables = {key: one for key, one in program.variables.items() if one is not bound}
    rest.declarations = {key: one for key, one in program.declarations.items() if one is not bound}
    return name, rest


def _bounded_by(bound: Declaration, statement: Expression, constants: Constants) -> str | None:
    """The array, if the statement says no more than that `bound` is its largest entry, or above that."""
    match statement:
        case Call("=", (Name(bound.name), other) | (other, Name(bound.name))):
            name, own = _largest_of(other, constants), bound.type.domain
            domain = name and members_of(Slot(name, None), constants)
            # It must be able to follow the largest entry down.
            is_wide = own is None or (
                domain and constants.kind(own) is Kind.SET and constants.same(own, domain)
            )
            return name if is_wide else None
        case Call("forall", (Comprehension(is_set=False) as loop,)) if below := _below(bound, loop.body):
            return _largest_of(Call("max", (replace(loop, body=below),)), constants)
    return _largest_of(_below(bound, statement), constants)


def _below(bound: Declaration, statement: Expression) -> Expression | None:
    match statement:
        case Call("<=" | "<", (other, Name(bound.name))) | Call(">=" | ">", (Name(bound.name), other)):
            return other
    return None


def _largest_of(goal: Expression | None, constants: Constants) -> str | None:
    """The array of variables of which the goal is the largest entry."""
    variables = constants.program.variables
    match goal:
        case Call("max", (Name(name) | Call("array1d", (Name(name),)),)) if name in variables:
            return name
        case Call("max", (Comprehension(Call(tree.ACCESS, (Name(name), *indices)), loops),)) if (
            name in variables
        ):
            is_whole = indices == [Name(one.name) for one in loops] and all(
                not (one.where or one.assigns)
                and constants.kind(one.source) is Kind.SET
                and constants.same(one.source, whole)
                for one, whole in zip(loops, constants.index_sets(name))
            )
            return name if is_whole else None
    return None
