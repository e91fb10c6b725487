"""Narrow a graph's automorphisms by colouring it further."""

from __future__ import annotations

import numpy as np

from symtool.detection.literal_graph import LiteralGraph
from symtool.detection.points import value_codes
from symtool.detection.tuning import TUNING
from symtool.graphs import Graph, class_numbers
from symtool.groups import Points
from symtool.normal_form import Role


def _with_colours(literals: LiteralGraph, extra: Points, hubs: Points | None = None) -> LiteralGraph:
    """Split the cells' vertices by `extra`, and give those with equal `hubs` a new common neighbour."""
    graph = literals.graph
    colours = class_numbers(graph.colours) * (int(extra.max(initial=0)) + 1)
    colours[: len(extra)] += extra
    edges = [(graph.first, graph.second)]
    if hubs is not None and len(hubs):
        colours = np.concatenate((colours, np.full(hubs.max() + 1, colours.max() + 1)))
        edges.append((np.arange(len(hubs)), graph.size + hubs))
    return literals._replace(graph=Graph(colours, *edges))


def _numbered(literals: LiteralGraph, keys: list[object]) -> Points:
    """For each vertex of a cell, a number for its cell's key."""
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)[literals.cell_numbers]


def of_kind(literals: LiteralGraph, kind: str) -> LiteralGraph:
    """The graph of the `variable` symmetries, or of the `value` symmetries. What is computed may follow."""
    cells = literals.form.cells
    if kind == "value":
        pins = [None if c.role is Role.HIDDEN or c.dependent else c.variable for c in cells]
        return _with_colours(literals, _numbered(literals, list(pins)))
    codes = value_codes(literals)
    values = codes + (codes.max(initial=0) + 1) * _numbered(literals, [cell.element for cell in cells])
    values[literals.ordered :] = 0
    return _with_colours(literals, values, _numbered(literals, [cell.variable for cell in cells]))


def without_free_values(literals: LiteralGraph) -> LiteralGraph | None:
    """With the values of variables in no constraint pinned, if they are many; else None."""
    graph, numbers = literals.graph, literals.cell_numbers
    if not len(numbers):
        return None
    degrees = graph.sums_around(np.ones(graph.size, np.int32))[: len(numbers)]
    is_free = np.bincount(numbers, weights=degrees > 1) == 0
    return (
        None
        if is_free.sum() <= TUNING.free_variables
        else _with_colours(literals, value_codes(literals) * is_free[numbers])
    )
