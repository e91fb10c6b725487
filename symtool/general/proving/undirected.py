"""Matrices of variables that a constraint makes symmetric, such as the edges of an undirected graph."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symtool.general.language import tree
from symtool.general.language.tree import Call, Comprehension, Name
from symtool.general.proving.canonical import Numbering, operands
from symtool.general.proving.constants import Constants, Kind
from symtool.general.proving.pairs import Unordering, forms


def symmetric_variables(constants: Constants, numbering: Numbering) -> set[str]:
    found: set[str] = set()
    for constraint in constants.program.constraints:
        for part in operands(constraint, "/\\"):
            match part:
                case Call("forall", (Comprehension(is_set=False) as loop,)):
                    for form in forms(loop, "forall"):
                        found.update(_mirrored(form, constants, numbering))
    return found


def _mirrored(loop: Comprehension, constants: Constants, numbering: Numbering) -> Iterator[str]:
    """Each matrix for which the loop says `m[i, j] = m[j, i]` of every two indices."""
    if len(loop.generators) != 2 or any(one.assigns for one in loop.generators):
        return
    pair = {Name(one.name) for one in loop.generators}
    for part in operands(loop.body, "/\\"):
        match part:
            case Call("=" | "<->", (Call(tree.ACCESS, (Name(matrix), i, j)), other)) if (
                matrix in constants.program.variables
                and constants.is_square(matrix)
                and {i, j} == pair
                and other == Call(tree.ACCESS, (Name(matrix), j, i))
            ):
                generators = Unordering(constants, numbering, {}).of(replace(loop, body=part)).loop.generators
                conditions = {each for one in generators if one.where for each in operands(one.where, "/\\")}
                members = constants.index_sets(matrix)[0]
                if conditions <= {Call("!=", (i, j)), Call("!=", (j, i))} and all(
                    constants.kind(one.source) is Kind.SET and constants.same(one.source, members)
                    for one in generators
                ):
                    yield matrix
