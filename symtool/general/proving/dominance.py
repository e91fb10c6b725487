"""`minimize max(x)`, where nothing else minds the order of the values, as in graph colouring.

Prove the model without its objective, and let `x` lead the order, ascending. The least solution of a class
then uses the smallest of each kind of alike values, and as many of them as any other solution of that class.
So it is the best of its class, and an optimum is kept.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from symtool.general.language import Program, tree
from symtool.general.language.tree import Call, Comprehension, Expression, Name
from symtool.general.proving.constants import Constants, Kind
from symtool.general.proving.interchange import Proof, Slot
from symtool.general.proving.proof import members_of, prove
from symtool.general.proving.screening import screened


def prove_for_optimum(program: Program, includes: Collection[str]) -> Proof | None:
    """None unless the objective has that form, and the values are interchangeable without it."""
    constants, goal = Constants(program), program.objective
    named = program.variables.get(goal.text) if isinstance(goal, Name) else None
    name = _largest_of(named.value if named else goal, constants) if program.minimises else None
    domain = name and members_of(Slot(name, None), constants)
    if not name or not domain or (x := program.variables[name]).value or x.type.is_set or x.type.is_optional:
        return None
    if named:  # it must say nothing but what the objective is
        users = (*program.constraints, *screened(program, includes), *program.variables.values())
        own = named.type.domain
        is_wide = own is None or (constants.kind(own) is Kind.SET and constants.same(own, domain))
        if not is_wide or any(named.name in program.reached(one) for one in users):
            return None
    variables = {key: one for key, one in program.variables.items() if one is not named}
    declarations = {key: one for key, one in program.declarations.items() if one is not named}
    proof = prove(replace(program, objective=None, variables=variables, declarations=declarations), includes)
    for place, one in enumerate(proof.interchanges):
        if [slot.axis for slot in one.slots if slot.variable == name] == [None]:
            proof.interchanges[place] = replace(one, lowers=name)
            return proof
    return None


def _largest_of(goal: Expression | None, constants: Constants) -> str | None:
    """The array of variables of which the goal is the largest entry."""
    match goal:
        case Call("max", (Name(name) | Call("array1d", (Name(name),)),)) if (
            name in constants.program.variables
        ):
            return name
        case Call("max", (Comprehension(Call(tree.ACCESS, (Name(name), *indices)), generators),)) if (
            name in constants.program.variables
            and indices == [Name(one.name) for one in generators]
            and not any(
                one.where or one.assigns or constants.kind(one.source) is not Kind.SET for one in generators
            )
            and all(
                constants.same(one.source, whole)
                for one, whole in zip(generators, constants.index_sets(name))
            )
        ):
            return name
    return None
