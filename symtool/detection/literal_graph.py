"""The graph whose automorphisms are symmetries: a vertex for each literal, under the constraints' gates.

Literals that exclude each other are joined, whether one variable or a constraint is the cause. A
solution is then an independent set as large as there are variables, and so is its image: one value
for each variable, even where an automorphism does not send variables to variables.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from symtool.detection.circuit import Circuit, Wiring
from symtool.detection.exclusions import Exclusions
from symtool.detection.gates import Gates
from symtool.detection.tuning import TUNING
from symtool.graphs import Graph, class_numbers
from symtool.groups import Points
from symtool.limits import Deadline
from symtool.model import Domain, Model
from symtool.normal_form import (
    FALSE,
    TRUE,
    Cell,
    Node,
    NormalForm,
    Origin,
    Role,
    open_clauses,
)

_NONE: Points = np.zeros(0, np.intp)


class LiteralGraph(NamedTuple):
    """The first vertices are the cells', in their order: a narrow cell's literals, or a wide one's ends."""

    form: NormalForm
    graph: Graph
    starts: dict[Cell, int]
    cell_numbers: Points  # of each such vertex, in `form.cells`
    ordered: int  # this many vertices belong to cells that are not hidden
    cliques: list[list[int]]  # literals of different cells, of which one at most is true
    clauses: tuple[Points, Points]  # the packed clauses that are open, as clause numbers and literals
    roots: list[tuple[int, Origin]]  # the gates that must hold, if it was built as written

    def conflicts(self) -> tuple[Points, Points]:
        """The edges between literals of different cells."""
        among = self.graph.second < len(self.cell_numbers)
        first, second = (ends[among].astype(np.intp) for ends in (self.graph.first, self.graph.second))
        apart = self.cell_numbers[first] != self.cell_numbers[second]
        return first[apart], second[apart]

    def has_role(self, role: Role) -> Points:
        """The vertices of the cells with this role."""
        chosen = np.array([cell.role is role for cell in self.form.cells], bool)
        return np.flatnonzero(chosen[self.cell_numbers])


def vertex_values(cell: Cell) -> Sequence[int | None]:
    return cell.values or ((cell.low, cell.high) if cell.domain else (None,))


def _vertex_labels(cell: Cell) -> Iterable[Hashable]:
    kind = (cell.role, cell.variable.kind)
    if cell.values:
        # A set's literal is an element, so no symmetry may turn membership into its absence.
        return (
            [(kind, value) for value in cell.values]
            if cell.element is not None
            else [kind] * len(cell.values)
        )
    if cell.domain is None:
        return [(kind, cell.variable.domain, cell.variable.float_bounds)]
    ends = cell.low + cell.high
    return [(kind, cell.domain), (kind, Domain.union((ends - b, ends - a) for a, b in cell.domain.intervals))]


def _cell_colours(cells: Iterable[Cell]) -> list[list[int]]:
    """Of each cell's vertices."""
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    known: dict[Hashable, list[int]] = {}
    rows = []
    for cell in cells:
        size = len(cell.values)
        shape = (cell.role, cell.variable.kind, size, cell.element is None) if size else cell
        if shape not in known:
            known[shape] = [numbers[label] for label in _vertex_labels(cell)]
        rows.append(known[shape])
    return rows


def build(
    model: Model, form: NormalForm, deadline: Deadline, *, as_written: bool = False
) -> LiteralGraph | None:
    """None if a clause is false. `as_written` gives every requirement a gate, so each can be blamed."""
    rows = _cell_colours(form.cells)
    sizes = _array(map(len, rows))
    starts = dict(zip(form.cells, (np.cumsum(sizes) - sizes).tolist()))
    cell_numbers = np.repeat(np.arange(len(sizes)), sizes)

    wiring, origins = _gates(form, starts, len(cell_numbers), as_written, deadline)
    clauses = _packed_clauses(model, form, starts, cell_numbers)
    if clauses is None:
        return None
    deadline.check()

    owners, literals = clauses
    is_binary = (np.bincount(owners)[owners] == 2) & (not as_written)
    binary = _partners(cell_numbers)[literals[is_binary]] if is_binary.any() else _NONE
    exclusions = Exclusions(form, sizes, cell_numbers)
    if not as_written:
        exclusions.add_requirements(starts)
        exclusions.conflicts.append((binary[::2], binary[1::2]))
    colours = _colours(_array(chain.from_iterable(rows)), wiring)
    hubs, joined = exclusions.joined(len(colours))
    colours = np.concatenate((colours, colours.max(initial=0) + 1 + hubs))
    deadline.check()

    long_owners = owners[~is_binary]
    opens_clause = np.diff(long_owners, prepend=-1) > 0
    clause_vertices = len(colours) + np.cumsum(opens_clause) - 1
    colours = np.concatenate((colours, np.full(opens_clause.sum(), colours.max(initial=0) + 1)))
    wires = (wiring.parents, wiring.children), (clause_vertices, literals[~is_binary])
    graph = Graph(colours, *exclusions.conflicts, *joined, *wires)
    roots: list[tuple[int, Origin]] = []
    if as_written:
        numbers = long_owners[opens_clause] + len(model.constraints)
        roots += zip(wiring.roots.tolist(), origins)
        roots += zip(clause_vertices[opens_clause].tolist(), numbers.tolist())
    ordered = sum(len(row) for cell, row in zip(form.cells, rows) if cell.role is not Role.HIDDEN)
    return LiteralGraph(form, graph, starts, cell_numbers, ordered, exclusions.cliques, clauses, roots)


def _gates(
    form: NormalForm, starts: dict[Cell, int], first_gate: int, as_written: bool, deadline: Deadline
) -> tuple[Wiring, list[Origin]]:
    """With the origin of each root."""
    required, budget = form.requirements, form.algebra.budget
    circuit = Circuit(first_gate, budget)
    truths, gates = list(required.others), Gates(form.algebra, starts, circuit)
    if as_written:
        truths += required.relation_origins
        truths += ((Node("at most one", tables), origin) for tables, origin in required.exclusive)
    roots: list[int] = []
    granted = budget.left = budget.left + TUNING.overdraft
    for batch in deadline.batches(truths):
        roots += [gates.vertex(truth) for truth, _ in batch]
        if budget.left < TUNING.overdraft:  # go on only if the rest will fit, at the rate so far
            budget.expect((granted - budget.left) * (len(truths) / len(roots) - 1))
    return circuit.wiring(roots), [origin for _, origin in truths]


def _colours(of_cells: Points, wiring: Wiring) -> Points:
    """Of the cells' vertices and the gates. They are even, and odd for the gates that must hold."""
    colours = 2 * np.concatenate((of_cells, of_cells.max(initial=0) + 1 + class_numbers(wiring.kinds)))
    colours[wiring.roots] |= 1
    return colours


def _array(numbers: Iterable[int]) -> Points:
    return np.fromiter(numbers, np.intp)


def _partners(cell_numbers: Points) -> Points:
    """For each literal of a cell with two, the other."""
    is_first = np.diff(cell_numbers, prepend=-1) > 0
    return np.arange(len(cell_numbers)) + np.where(is_first, 1, -1)


def _packed_clauses(
    model: Model, form: NormalForm, starts: dict[Cell, int], cell_numbers: Points
) -> tuple[Points, Points] | None:
    if model.clauses is None:
        return _NONE, _NONE
    vertices: list[int] = []
    for variable in model.variables:
        truth = form.expressions[variable]
        if type(truth) is int:
            vertices += (FALSE, TRUE) if truth else (TRUE, FALSE)
        else:
            start = starts[truth.scope[0]]
            vertices += (start, start + 1)
    return open_clauses(model.clauses, _array(vertices), _partners(cell_numbers))
