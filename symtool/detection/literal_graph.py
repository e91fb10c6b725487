"""The graph whose automorphisms are symmetries: a vertex for each literal, under the constraints' gates.

Literals that exclude each other are joined, whether one variable or a constraint is the cause. A
solution is then an independent set as large as there are variables, and so is its image: one value
for each variable, even where an automorphism does not send variables to variables.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np

from symtool.detection.gates import Gates
from symtool.detection.tuning import TUNING
from symtool.graphs import Graph
from symtool.groups import Points
from symtool.limits import Deadline
from symtool.model import Domain, Model
from symtool.normal_form import (
    FALSE,
    TRUE,
    Cell,
    Grid,
    Node,
    NormalForm,
    Origin,
    Requirements,
    Role,
    Table,
    open_clauses,
)

_NONE: Points = np.zeros(0, np.intp)


@dataclass(frozen=True, eq=False)
class LiteralGraph:
    """The first vertices are the cells', in their order: a narrow cell's literals, or a wide one's ends."""

    form: NormalForm
    graph: Graph
    starts: dict[Cell, int]
    cell_numbers: Points  # of each such vertex, in `form.cells`
    ordered: int  # this many vertices belong to cells that are not hidden
    conflicts: tuple[Points, Points]  # literals of different cells that exclude each other
    cliques: list[list[int]]  # likewise
    clauses: tuple[Points, Points]  # the packed clauses that are open, as clause numbers and literals
    roots: list[tuple[int, Origin]]  # the gates that must hold

    def values_of(self, cell: Cell) -> Sequence[int | None]:
        return _vertex_values(cell)

    def has_role(self, role: Role) -> Points:
        """The vertices of the cells with this role."""
        chosen = np.array([cell.role is role for cell in self.form.cells], bool)
        return np.flatnonzero(chosen[self.cell_numbers])


def _vertex_values(cell: Cell) -> Sequence[int | None]:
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


def build(
    model: Model, form: NormalForm, deadline: Deadline, *, as_written: bool = False
) -> LiteralGraph | None:
    """None if a clause is false. `as_written` gives every requirement a gate, so each can be blamed."""
    sizes = [len(_vertex_values(cell)) for cell in form.cells]
    starts = dict(zip(form.cells, accumulate(sizes, initial=0)))
    cell_numbers = np.repeat(np.arange(len(sizes)), sizes)
    gates, required = Gates(form.algebra, starts, len(cell_numbers)), form.requirements

    roots = _roots(gates, required, as_written, deadline)
    clauses = _packed_clauses(model, form, starts, cell_numbers)
    if clauses is None:
        return None
    deadline.check()

    owners, literals = clauses
    is_binary = (np.bincount(owners)[owners] == 2) & (not as_written)
    binary = _partners(cell_numbers)[literals[is_binary]]
    first, second, rigid = _relation_edges(form, starts, as_written)
    conflicts = np.concatenate((first, binary[::2])), np.concatenate((second, binary[1::2]))
    cliques = [] if as_written else [_true_literals(tables, starts) for tables, _ in required.exclusive]
    in_conflict = np.zeros(len(sizes), bool)
    in_conflict[cell_numbers[np.concatenate((*conflicts, _array(chain.from_iterable(cliques))))]] = True
    joined = _join_values(gates, starts, in_conflict.tolist(), rigid, cliques)
    deadline.check()

    colours = _colours(form, gates, roots)
    parents = np.repeat(np.arange(len(cell_numbers), len(colours)), _array(map(len, gates.children)))
    wires = parents, _array(chain.from_iterable(gates.children))
    long_owners = owners[~is_binary]
    opens_clause = np.diff(long_owners, prepend=-1) > 0
    clause_vertices = len(colours) + np.cumsum(opens_clause) - 1
    colours = np.concatenate((colours, np.full(opens_clause.sum(), colours.max(initial=0) + 1)))
    edges = (conflicts, joined, wires, (clause_vertices, literals[~is_binary]))
    deadline.check()
    graph = Graph(colours, *map(np.concatenate, zip(*edges)))
    if as_written:
        numbers = long_owners[opens_clause] + len(model.constraints)
        roots += zip(clause_vertices[opens_clause].tolist(), numbers.tolist())
    ordered = sum(size for cell, size in zip(form.cells, sizes) if cell.role is not Role.HIDDEN)
    return LiteralGraph(form, graph, starts, cell_numbers, ordered, conflicts, cliques, clauses, roots)


def _roots(
    gates: Gates, required: Requirements, as_written: bool, deadline: Deadline
) -> list[tuple[int, Origin]]:
    truths = list(required.others)
    if as_written:
        truths += required.relation_origins
        truths += ((Node("at most one", tables), origin) for tables, origin in required.exclusive)
    vertices = [gates.vertex(truth) for truth, _ in deadline.checking(truths)]
    return [(vertex, origin) for vertex, (_, origin) in zip(gates.pruned_to(vertices), truths)]


def _colours(form: NormalForm, gates: Gates, roots: list[tuple[int, Origin]]) -> Points:
    """Of the cells' vertices and the gates. A gate's height tells its operands from its users."""
    numbers: dict[Hashable, int] = defaultdict(lambda: len(numbers))
    labels = [label for cell in form.cells for label in _vertex_labels(cell)]
    gate_labels = (("gate", gate) for gate in zip(gates.labels, gates.heights[len(labels) :]))
    colours = 2 * _array(map(numbers.__getitem__, chain(labels, gate_labels)))
    colours[_array(vertex for vertex, _ in roots)] |= 1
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


def _true_literals(tables: Iterable[Table], starts: dict[Cell, int]) -> list[int]:
    literals: list[int] = []
    for table in tables:
        start, entries = starts[table.scope[0]], table.grid.entries
        if entries.count(1) == 1:
            literals.append(start + entries.index(1))
        else:
            literals += (start + place for place, entry in enumerate(entries) if entry)
    return literals


def _relation_edges(
    form: NormalForm, starts: dict[Cell, int], skip: bool
) -> tuple[Points, Points, set[Cell]]:
    """The conflicts of the relations on two cells, and the cells whose literals must stay together.

    A tight relation makes literals of different cells equivalent. Exchanging those changes no solution.
    """
    scopes: dict[Grid, list[tuple[Cell, ...]]] = defaultdict(list)
    for scope, table in () if skip else form.requirements.relations.items():
        scopes[table.grid].append(scope)
    firsts, seconds, rigid = [_NONE], [_NONE], set[Cell]()
    for grid, pairs in scopes.items():
        rows, columns = np.divmod(np.flatnonzero(np.array(grid.entries) == 0), grid.width)
        form.algebra.budget.spend(len(rows) * len(pairs) // 4)
        firsts.append((_array(starts[first] for first, _ in pairs)[:, None] + rows).ravel())
        seconds.append((_array(starts[second] for _, second in pairs)[:, None] + columns).ravel())
        if len(grid.entries) - len(rows) <= max(grid.width, len(grid.entries) // grid.width):
            rigid.update(chain.from_iterable(pairs))
    return np.concatenate(firsts), np.concatenate(seconds), rigid


def _join_values(
    gates: Gates,
    starts: dict[Cell, int],
    in_conflict: list[bool],
    rigid: set[Cell],
    cliques: list[list[int]],
) -> tuple[Points, Points]:
    """Edges within each clique and among each cell's literals; or a hub vertex, where that will do."""
    by_size: dict[int, list[Sequence[int]]] = defaultdict(list)
    for clique in cliques:
        by_size[len(clique)].append(clique)
    for (cell, start), conflicting in zip(starts.items(), in_conflict):
        literals = range(start, start + len(_vertex_values(cell)))
        if (len(literals) == 2 and not conflicting) or (
            len(literals) > 2 and conflicting and cell not in rigid
        ):
            by_size[len(literals)].append(literals)
        elif len(literals) > 1:
            gates.gate("cell", literals)
    firsts, seconds, edges = [_NONE], [_NONE], 0
    for size in sorted(by_size):
        edges += size * (size - 1) // 2 * len(by_size[size]) * (size > 2)
        if edges > TUNING.clique_edges:
            for members in by_size[size]:
                gates.gate("clique", members)
            continue
        matrix = _array(chain.from_iterable(by_size[size])).reshape(-1, size)
        lower, upper = np.triu_indices(size, 1)
        firsts.append(matrix[:, lower].ravel())
        seconds.append(matrix[:, upper].ravel())
    return np.concatenate(firsts), np.concatenate(seconds)
