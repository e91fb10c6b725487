"""From a group's points back to the model: what an action exchanges, and what an element substitutes."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from symtool.detection.geometry import geometry_of
from symtool.detection.points import Point, PointList
from symtool.groups import Action, Factor, Lines, Permutation, Star
from symtool.model import (
    Irregular,
    Makeup,
    Model,
    Move,
    Pattern,
    Slices,
    Substitution,
    Takes,
    Values,
    Variable,
    Vectors,
    Vertices,
)


def substitution_of(element: Permutation, points: Sequence[Point]) -> Substitution:
    variables, literals, reflected = {}, {}, {}
    for point, image in element.mapping().items():
        (cell, value), (source, source_value) = points[point], points[image]
        if cell.element is not None and source.element is not None:
            literals[Takes(cell.variable, cell.element)] = Takes(source.variable, source.element)
        elif cell.values and value is not None and source_value is not None:
            literals[Takes(cell.variable, value)] = Takes(source.variable, source_value)
        else:
            variables[cell.variable] = source.variable
            if value != source_value:
                reflected[cell.variable] = cell.low + cell.high
    return Substitution(variables, literals, reflected)


def pattern_of(subject: Action | tuple[Permutation, ...], points: PointList, model: Model) -> Pattern:
    """Of an action, or of the generators that belong to none."""
    if isinstance(subject, Star):
        return Vertices(len(subject), _variables([points[p] for p in subject.support.tolist()]))
    if not isinstance(subject, Lines):
        moves = dict.fromkeys(_move(element, points, model) for element in subject)
        return Irregular(_variables([points[p] for g in subject for p in g.points.tolist()]), tuple(moves))
    is_free = [not cell.dependent for cell in points.cells[points.numbers[subject.matrix[0]]].tolist()]
    matrix = subject.matrix.compress(is_free, axis=1) if any(is_free) else subject.matrix
    cells = points.cells[points.numbers[matrix]].ravel().tolist()
    owners = np.fromiter(map(attrgetter("variable"), cells), object, len(cells)).reshape(matrix.shape)
    if (is_within := (owners == owners[0]).all(axis=0)).any():
        variables, moved = (tuple(dict.fromkeys(owners[0, own].tolist())) for own in (is_within, ~is_within))
        own = matrix[:, is_within & (owners[0] == variables[0])]
        return _values([points.only(line).listed for line in own], variables, moved)
    entries = list(dict.fromkeys(zip(*owners.tolist())))
    columns = ([points.listed[p] for p in column] for column in matrix.T.tolist())
    keeps_values = all(len({(p.value, p.cell.element) for p in column}) == 1 for column in columns)
    return Vectors(tuple(zip(*entries)), _slices(entries, model), keeps_values)


def makeup_of(factor: Factor, points: PointList, model: Model) -> Makeup:
    """`points` are the factor's."""
    structure = factor.structure
    families = tuple(tuple(pattern_of(action, points, model) for action in f) for f in structure.families)
    rest = pattern_of(structure.others, points, model) if structure.others else None
    assert rest is None or isinstance(rest, Irregular)
    # A reflection exchanges two halves, and the six symmetries of a triangle are those of its vertices.
    may_turn = rest or any(
        len(action) <= 3 and len(action.support) > len(action) for action in structure.actions
    )
    return Makeup(families, rest, geometry_of(factor, points, model) if may_turn else None)


def _variables(points: Sequence[Point]) -> tuple[Variable, ...]:
    return tuple(dict.fromkeys(point.cell.variable for point in points))


def _values(own: list[list[Point]], variables: tuple[Variable, ...], moved: tuple[Variable, ...]) -> Values:
    """`own` has each line's points of the first variable."""
    cell = own[0][0].cell
    is_set, ends = cell.variable.kind == "set", cell.low + cell.high
    lines = tuple(tuple((p.cell.element if is_set else p.value) or 0 for p in line) for line in own)
    is_mirrored = len(lines) == 2 and not is_set and all(a + b == ends for a, b in zip(*lines))
    reflection = ends if is_mirrored and (len(own[0]) > 1 or not cell.values) else None
    return Values(lines, variables, reflection, moved)


def _slices(columns: list[tuple[Variable, ...]], model: Model) -> tuple[Slices, ...]:
    """Empty unless each column of printed variables runs along one axis, and those of an axis agree."""
    found: dict[tuple[str, int], Slices] = {}
    for column in columns:
        places = [model.places[x] for x in column if x in model.places]
        if not places:
            continue
        array = places[0][0]
        axes = enumerate(zip(*(index for _, index in places)))
        varying = [(axis, indices) for axis, indices in axes if len(set(indices)) > 1]
        if len(varying) != 1 or sum(other is array for other, _ in places) < len(column):
            return ()
        axis, indices = varying[0]
        if found.setdefault((array.name, axis), Slices(array, axis, indices)).indices != indices:
            return ()
    return tuple(found.values())


def _move(element: Permutation, points: Sequence[Point], model: Model) -> Move:
    pairs = [(points[a], points[b]) for a, b in element.mapping().items()]
    moves = {(a.cell.variable, b.cell.variable) for a, b in pairs}
    if len(moves) > len(dict(moves)):
        return Move.ROLES
    if all(source is target for source, target in moves):
        return Move.VALUES
    if any(a.value != b.value or a.cell.element != b.cell.element for a, b in pairs):
        return Move.VARIABLES_AND_VALUES
    places = model.places
    indices = [(places[a][1], places[b][1]) for a, b in moves if a in places and b in places]
    transposed = [a == b[::-1] for a, b in indices if len(a) > 1]
    return Move.TRANSPOSITION if transposed and all(transposed) else Move.VARIABLES
