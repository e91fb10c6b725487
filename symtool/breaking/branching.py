"""The sequence in which a dynamic search will reach the cells, and the one that it should be steered to.

A lex constraint or precedence that starts at variables which search reaches last is violated only deep in
the tree. So the cells go by the search's own measure at the root. Precedence, however, shrinks the domains
of its first cells, and a search that goes by domain size then follows it. There the sequence is ours to
choose, and the hardest cells go first: a clique, then the heaviest.

Any sequence is sound. Ties keep their sequence, so that rows stay rows.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from symtool.breaking.part import Part, Setting
from symtool.breaking.tuning import TUNING
from symtool.detection import Cell
from symtool.groups import Action, Lines

_DIGITS = 9  # of a measure; beyond them, sums of the same floats differ by their order


def _size(cell: Cell) -> float:
    return len(cell.values) or (cell.domain.size if cell.domain else math.inf)


# For each variable choice, what it minimises, given a cell and the number of constraints on it.
_MEASURES: dict[str, Callable[[Cell, float], tuple[float, ...]]] = {
    "first_fail": lambda cell, _: (_size(cell),),
    "anti_first_fail": lambda cell, _: (-_size(cell),),
    "smallest": lambda cell, _: (cell.low,),
    "largest": lambda cell, _: (-cell.high,),
    "occurrence": lambda _, degree: (-degree,),
    "most_constrained": lambda cell, degree: (_size(cell), -degree),
    "dom_w_deg": lambda cell, degree: (-degree / _size(cell),),
}
_BY_DOMAIN_SIZE = ("first_fail", "most_constrained", "dom_w_deg")
_UNORDERED = ("indomain_median", "indomain_middle", "indomain_random", "outdomain_median", "outdomain_random")


def _variable_choice(setting: Setting, cell: Cell) -> str:
    """Where the annotation is silent, solvers go by failures and domain sizes; a SAT solver has neither."""
    model, number = setting.symmetry.model, setting.symmetry.phases.get(cell)
    if number is not None:
        return model.search[number].variable_choice
    return "dom_w_deg" if model.clauses is None else "input_order"


def stage_of(setting: Setting, cell: Cell) -> Hashable:
    return setting.symmetry.phases.get(cell), cell.role


def measure_of(setting: Setting, example: Cell) -> Callable[[Cell], tuple[float, ...]]:
    """What search minimises at the root, among the cells of this one's stage."""
    if (measure := _MEASURES.get(_variable_choice(setting, example))) is None:
        return lambda _: ()
    degrees = setting.degrees
    return lambda cell: measure(cell, degrees[cell.variable])


def _grouped(cells: Iterable[Cell], key: Callable[[Cell], Hashable]) -> list[list[Cell]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[key(cell)].append(cell)
    return list(groups.values())


def _stages(part: Part) -> list[list[Cell]]:
    """The compared cells of each phase of the search, and then those that it does not cover."""
    compared = (cell for cell in part.cells if part.spans[cell][0] < part.compared)
    return _grouped(compared, lambda cell: stage_of(part.setting, cell))


def _moved(cells: Sequence[Cell], sequence: Sequence[Cell]) -> list[Cell]:
    """With those in `sequence` taking each other's places, to follow it."""
    members, following = set(sequence), iter(sequence)
    return [next(following) if cell in members else cell for cell in cells]


def as_reached(part: Part) -> list[Cell]:
    """The cells of an orbit share one measure: a decomposition may give them different degrees."""
    cells, degrees = part.cells, {}
    stages = [stage for stage in _stages(part) if _variable_choice(part.setting, stage[0]) in _MEASURES]
    # A matrix reads best row by row. That gives way only to an annotated search for one solution.
    model = part.setting.symmetry.model
    if part.choices.tidy and (model.objective or part.cells[0] not in part.setting.symmetry.phases):
        places = model.places
        stages = [s for s in stages if all(len(places[c.variable][1]) < 2 for c in s if c.variable in places)]
    for orbit in part.cell_orbits if stages else ():
        degree = sum(part.setting.degrees[cell.variable] for cell in orbit) / len(orbit)
        degrees.update(dict.fromkeys(orbit, (orbit[0], degree)))
    for stage in stages:
        measure = _MEASURES[_variable_choice(part.setting, stage[0])]
        cells = _moved(cells, sorted(stage, key=lambda cell: measure(*degrees[cell])))
    return cells


def is_static(part: Part) -> bool:
    """Whether the annotation's search meets the assignments in a lexicographic order, or there is none."""
    symmetry = part.setting.symmetry
    phases = (
        symmetry.model.search[n] for n in {symmetry.phases.get(cell) for cell in part.cells} if n is not None
    )
    return all(p.variable_choice == "input_order" and p.value_choice not in _UNORDERED for p in phases)


def is_distraction(part: Part) -> bool:
    """Whether smaller domains would draw the search to these cells, and away from more constrained ones."""
    symmetry, degrees = part.setting.symmetry, part.setting.degrees
    number = symmetry.phases.get(part.cells[0])
    if number is None or symmetry.model.search[number].variable_choice not in _BY_DOMAIN_SIZE:
        return False
    usual = part.setting.mean_degrees[number]
    return all(degrees[cell.variable] < usual for cell in part.cells if symmetry.phases.get(cell) == number)


def _items(part: Part, action: Action) -> frozenset[Cell]:
    """If the action's lines are bins, the cells that put an item into one of them.

    An item is one variable with a value for each bin, or a column of Booleans with at most one true.
    """
    if not isinstance(action, Lines):
        return frozenset()
    numbers = part.cell_numbers[action.matrix]
    is_one_cell = (numbers == numbers[0]).all(axis=0)
    found = [part.cells[number] for number in numbers[0, is_one_cell].tolist()]
    if len(set(found)) < len(found):  # a reflection, or blocks of values
        return frozenset()
    for column in numbers[:, ~is_one_cell].T.tolist() if not found else ():
        if part.cells[column[0]].values == (0, 1):
            cells = [part.cells[number] for number in column]
            found += cells if part.facts.occurrences(cells, 1)[1] <= 1 else ()
    return frozenset(found)


def _conflicts(part: Part, cells: Sequence[Cell]) -> Any:
    """A matrix that says which of the cells must differ."""
    places, matrix = {cell: place for place, cell in enumerate(cells)}, np.zeros((len(cells),) * 2, bool)
    for clique in part.facts.cliques_on(cells):
        if len(own := [places[cell] for cell in clique if cell in places]) == 2:
            matrix[own[0], own[1]] = matrix[own[1], own[0]] = True
        elif own:
            matrix[np.ix_(own, own)] = True
    np.fill_diagonal(matrix, False)
    return matrix


def _clique(conflicts: Any) -> list[int]:
    """The largest that a greedy pass finds from each of the first few vertices."""
    best: list[int] = []
    for start in range(min(len(conflicts), TUNING.clique_starts)):
        clique, candidates = [start], conflicts[start]
        while candidates.any():
            clique.append(int(candidates.argmax()))
            candidates = candidates & conflicts[clique[-1]]
        best = max(best, clique, key=len)
    return best


def by_hardness(
    part: Part, cells: Sequence[Cell], conflicts_of: Callable[..., Any] = _conflicts
) -> tuple[list[Cell], list[Cell]]:
    """A clique; and the rest, each time the item with the least room.

    That is the share of a bin that it fills, plus the share of the items so far that it must differ from.
    Items that weigh about the same, and start with as large a clique already, keep their sequence.
    """
    weights = np.array([part.facts.weights.get(cell, 0.0) for cell in cells]).round(_DIGITS)
    if weights.min() >= TUNING.alike_weights * weights.max():
        weights[:] = 0
    if len(cells) > TUNING.clique_cells:
        heaviest, *rest = (cells[place] for place in np.argsort(-weights, kind="stable").tolist())
        return [heaviest], rest
    conflicts = conflicts_of(part, cells)
    first = next((n for n in range(len(cells)) if not conflicts[n, :n].all()), len(cells))
    ranks = np.lexsort((-conflicts.sum(axis=0), -weights))
    weights, conflicts = weights[ranks], conflicts[np.ix_(ranks, ranks)]
    placed = _clique(conflicts)
    if len(placed) <= first and not weights.any():
        return list(cells[:first]), list(cells[first:])
    size, rivals = len(placed), conflicts[placed].sum(axis=0)
    weights[placed] = -np.inf
    while len(placed) < len(cells):
        placed.append(int((weights + rivals / len(placed)).argmax()))
        weights[placed[-1]] = -np.inf
        rivals += conflicts[placed[-1]]
    sequence = [cells[place] for place in ranks[placed].tolist()]
    return sequence[:size], sequence[size:]


def _is_interleaved(part: Part, item: Cell) -> bool:
    """Whether the item's phase of the search may pick a cell of another factor first.

    That cell may be the other half of an item, as a room is to a time, and the halves should stay in step.
    """
    phases = part.setting.symmetry.phases
    others = (
        cell for cell, number in phases.items() if number == phases.get(item) and cell not in part.spans
    )
    return any(1 < _size(cell) <= _size(item) for cell in others)


def hardest_first(part: Part, cells: list[Cell], for_proof: bool) -> list[Cell]:
    """Items trade places only with those of their own phase and domain.

    A search that cannot be steered keeps its sequence. For a proof the clique still goes first, since
    precedence then fixes it before search begins.
    """
    stages = [alike for stage in _stages(part) for alike in _grouped(stage, lambda cell: cell.values)]
    for items in dict.fromkeys(_items(part, action) for action in part.actions[: TUNING.most_actions]):
        for members in map(items.intersection, stages if items else ()):
            if len(members) < 2:
                continue
            own = [cell for cell in cells if cell in members]
            if _variable_choice(part.setting, own[0]) in _BY_DOMAIN_SIZE:
                if not _is_interleaved(part, own[0]):
                    clique, rest = by_hardness(part, own)
                    cells = _moved(cells, clique + rest)
            elif for_proof and len(part.spans[own[0]]) > 1:
                clique, _ = by_hardness(part, own)
                cells = _moved(cells, list(dict.fromkeys(clique + own)))
    return cells
