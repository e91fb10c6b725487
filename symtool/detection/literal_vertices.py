"""From a modeller's literals and swaps to the vertices of the graph."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from symtool.detection.literal_graph import LiteralGraph, vertex_values
from symtool.groups import Permutation
from symtool.model import Swap, Variable
from symtool.normal_form import Cell, cells_behind

Literal = tuple[Variable, int | None, int | None]  # a variable, an element if it is a set, and a value


def literal_vertices(literals: LiteralGraph) -> dict[Literal, int]:
    return {
        (cell.variable, cell.element, value if cell.values else place): start + place
        for cell, start in literals.starts.items()
        for place, value in enumerate(vertex_values(cell))
    }


def literal_pairs(swap: Swap, literals: LiteralGraph) -> Iterator[tuple[Literal, Literal]]:
    def cells(variable: Variable) -> list[Cell]:
        return cells_behind(literals.form.expressions[variable])

    for source, target in swap.variables.items():
        for cell in (*cells(source), *cells(target)):
            for value in cell.values or range(len(vertex_values(cell))):
                yield (source, cell.element, value), (target, cell.element, value)
    for (source, value), (target, image) in swap.literals.items():
        if source.kind == "set":
            yield from (((source, value, bit), (target, image, bit)) for bit in (0, 1))
        else:
            yield (source, None, value), (target, None, image)


def as_permutation(
    swap: Swap, literals: LiteralGraph, vertices: dict[Literal, int]
) -> tuple[Permutation, bool]:
    """A declared swap on the literals that are left, and whether it maps those among themselves.

    A true symmetry sends an impossible literal to an impossible one, so such a cycle can be dropped.
    """
    mapping = dict(literal_pairs(swap, literals))
    is_closed = all((a in vertices) == (b in vertices) for a, b in mapping.items())
    for source, target in swap.variables.items():
        first, second = (literals.form.expressions[x] for x in (source, target))
        if type(first) is Cell or type(second) is Cell:
            if type(first) is not type(second) or first.domain != second.domain:
                return Permutation.from_mapping({}), False
        elif type(first) is int:
            is_closed &= first == second
    if any(type(literals.form.expressions[variable]) is Cell for variable, _ in swap.literals):
        return Permutation.from_mapping({}), False
    images: dict[int, int] = {}
    while mapping:
        cycle = [next(iter(mapping))]
        while cycle[-1] in mapping:
            cycle.append(mapping.pop(cycle[-1]))
        if cycle[0] == cycle[-1] and all(literal in vertices for literal in cycle):
            images.update((vertices[a], vertices[b]) for a, b in pairwise(cycle))
    return Permutation.from_mapping(images), is_closed
