"""One factor of the group under the total order, and the steps that it has been given so far.

Assignments are compared cell by cell, in the order of the points; within a cell, the value of the
earlier point is the lesser, and the least is called the leading value. Every ordering that is added holds
of the least assignment of each class. Factors move different cells, so their orders are independent.

A method or rule is a function of a `Part`. It calls `add`, and sets `complete` if it can say why.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from symtool.breaking.choices import Choices, OrderChoice
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.detection import Cell, Point, Propagator, Symmetry, makeup_of, pattern_of, substitution_of
from symtool.groups import Action, Factor, Lines, Permutation, Points, blocks, components, orbit_leaders
from symtool.limits import Deadline
from symtool.model import Clause, Operand, Ordering, Rule, SortKey, Step, Substitution, Takes, Variable

Elements = Callable[[], Iterable[Permutation]]  # called only when a step is asked for its elements
Family = Iterable[Action | tuple[Permutation, ...]]  # conjugate actions, or the generators that are in none


class Justified(NamedTuple):
    ordering: Ordering
    elements: Elements


@dataclass(frozen=True)
class Setting:
    """What the parts of one plan share."""

    symmetry: Symmetry
    choices: Choices
    deadline: Deadline

    @cached_property
    def propagator(self) -> Propagator:
        return self.symmetry.propagator()

    @cached_property
    def degrees(self) -> Counter[Variable]:
        """How many of the model's constraints each variable is in."""
        model = self.symmetry.model
        degrees = Counter(chain.from_iterable(map(set, model.scopes)))
        if model.pairs:
            degrees.update(dict(zip(model.pairs.variables, np.bincount(model.pairs.scopes.ravel()).tolist())))
        return degrees

    @cached_property
    def mean_degrees(self) -> list[float]:
        """For each phase of the search."""
        phases = (phase.variables for phase in self.symmetry.model.search)
        return [sum(self.degrees[variable] for variable in own) / max(1, len(own)) for own in phases]


class Matrix(NamedTuple):
    """Cells at the start of the order, row by row, whose rows and columns are interchangeable."""

    rows: list[list[Cell]]  # just one if only the columns are interchangeable
    values: Sequence[int]  # of every cell, the leading one first
    actions: tuple[Lines, ...]  # on the rows if there are several, and on the columns

    @property
    def columns(self) -> list[list[Cell]]:
        return [list(column) for column in zip(*self.rows)]


def operand(cell: Cell) -> Variable | Takes:
    return cell.variable if cell.element is None else Takes(cell.variable, cell.element)


class Part:
    def __init__(self, factor: Factor, descending: Collection[Cell], setting: Setting) -> None:
        self.factor, points = factor, setting.symmetry.points.only(factor.points)
        self.points = points.listed
        self.descending = descending  # the cells whose large values lead
        self.setting = setting
        self.facts, self.choices, self.deadline = setting.symmetry.facts, setting.choices, setting.deadline
        self.cells, self.cell_numbers = points.by_cell()
        ends = np.bincount(self.cell_numbers).cumsum().tolist()
        self.spans = dict(zip(self.cells, map(range, [0, *ends], ends)))  # each cell's points
        self.order_choice = OrderChoice()
        self.budget = 0  # positions, for each method that goes beyond the swaps
        self.longest = TUNING.longest if setting.symmetry.model.clauses is None else TUNING.longest_in_clauses
        self._pattern = cache(partial(pattern_of, points=points, model=setting.symmetry.model))
        self._makeup = cache(partial(makeup_of, factor, points, setting.symmetry.model))

        self.steps: list[Step] = []
        self.justified: dict[Rule, Sequence[Justified]] = {}  # the latest step of each rule, for a proof
        self.complete: Complete | None = None
        self.is_cut = False  # a constraint or the factor was shortened, so `complete` may not be claimed
        self._whole: Factor | None = None  # if this is only its action on the leading orbits
        self.handled: list[Action] = []  # the actions that need no further constraint
        # What the orderings so far imply: smaller domains, inequalities, and lex constraints.
        self.narrowed: dict[Cell, frozenset[int]] = {}
        self.below: dict[Operand, dict[Operand, bool]] = defaultdict(dict)  # true: strictly
        self.posted: set[tuple[tuple[Operand, ...], tuple[Operand, ...]]] = set()

    def reordered(self, cells: Iterable[Cell], descending: Collection[Cell]) -> Part:
        spans, turned = self.spans, set(descending).symmetric_difference(self.descending)
        runs = (spans[cell][::-1] if cell in turned else spans[cell] for cell in cells)
        sequence = np.fromiter(chain.from_iterable(runs), np.intp)
        return Part(self.factor.reordered(sequence), descending, self.setting)

    def _substitution(self, element: Permutation) -> Substitution:
        if self._whole is None:
            return substitution_of(element, self.points)
        whole, points = self._whole_reordered
        return substitution_of(whole.extending(element, self.factor.degree), points)

    @cached_property
    def _whole_reordered(self) -> tuple[Factor, Sequence[Point]]:
        """The whole factor, with this part's points first; and its points."""
        assert self._whole is not None
        own = self._whole.points.searchsorted(self.factor.points)
        whole = self._whole.reordered(np.concatenate((own, np.delete(np.arange(self._whole.degree), own))))
        return whole, self.setting.symmetry.points.only(whole.points)

    def step(self, rule: Rule, found: Sequence[Justified], *families: Family, parameter: int = 0) -> Step:
        def elements(number: int) -> Iterable[Substitution]:
            return map(self._substitution, found[number].elements())

        orderings = tuple(ordering for ordering, _ in found)
        structure = tuple(tuple(map(self._pattern, family)) for family in families)
        step = Step(rule, orderings, structure, self.variables, self._order, elements, parameter)
        return step._replace(possible=self._possible, makeup=self._makeup)

    @cached_property
    def _possible(self) -> dict[Variable, Sequence[int]]:
        return {cell.variable: cell.values for cell in self.cells if cell.element is None}

    def add(self, rule: Rule, found: Sequence[Justified], *families: Family, parameter: int = 0) -> None:
        """Add a step that acts on these families, unless it would be empty."""
        if found:
            self.justified[rule] = found
            self.steps.append(self.step(rule, found, *families, parameter=parameter))

    def stand_for(self, whole: Factor) -> None:
        """This was planned on the leading orbits of `whole`. Its steps are described by that."""
        symmetry = self.setting.symmetry
        makeup = cache(partial(makeup_of, whole, symmetry.points.only(whole.points), symmetry.model))
        self.steps = [step._replace(structure=(), makeup=makeup) for step in self.steps]
        self._whole = whole
        # Other verdicts leave symmetries that fix the leading values, and move only later cells' values.
        self.is_cut |= self.complete not in (Complete.REFUTED, Complete.PUGET)

    def checkpoint(self) -> Callable[[], None]:
        """A function that forgets whatever is posted or added from now on."""
        below = defaultdict(dict, {lower: dict(uppers) for lower, uppers in self.below.items()})
        saved = list(self.steps), dict(self.narrowed), below, set(self.posted)

        def restore() -> None:
            self.steps, self.narrowed, self.below, self.posted = saved

        return restore

    def values(self, cell: Cell) -> Sequence[int]:
        """A cell's values, the leading one first."""
        return cell.values[::-1] if cell in self.descending else cell.values

    def open_values(self, cell: Cell) -> Collection[int]:
        return self.narrowed.get(cell, cell.values)

    def exclude(self, cell: Cell, values: Iterable[int]) -> None:
        self.narrowed[cell] = frozenset(self.open_values(cell)).difference(values)

    def fix(self, cell: Cell, value: int) -> Clause:
        """The ordering that gives a cell this value, recorded so that later ones may assume it."""
        self.exclude(cell, (other for other in cell.values if other != value))
        if cell.element is None:
            return Clause((Takes(cell.variable, value),))
        member = (Takes(cell.variable, cell.element),)
        return Clause(member) if value else Clause((), member)

    @cached_property
    def compared(self) -> int:
        """Comparisons stop at this point: after it come computed cells, or ones that cannot be compared."""
        stop = next((c for c in self.cells if not is_compared(c)), None)
        return len(self.points) if stop is None else self.spans[stop][0]

    @property
    def moves_whole_cells(self) -> bool:
        return len(self.points) == len(self.cells)

    @property
    def is_fully_compared(self) -> bool:
        return all(cell.dependent for cell, span in self.spans.items() if span[0] >= self.compared)

    @property
    def opposes_search(self) -> bool:
        """Whether search tries the leading values last. With no annotation, it tries small values first."""
        first = self.cells[0]
        return self.setting.symmetry.searched_downwards.get(first, False) != (first in self.descending)

    @property
    def actions(self) -> list[Action]:
        return self.factor.structure.actions

    def permutes_values(self, action: Action) -> bool:
        """Whether the first thing that an action moves is a value within its cell."""
        if not isinstance(action, Lines):
            return False
        numbers = self.cell_numbers[action.matrix[:, 0]]
        return bool((numbers == numbers[0]).all())

    @cached_property
    def cell_orbits(self) -> list[list[Cell]]:
        leaders = orbit_leaders(self.factor.degree, self.factor.generators)
        orbits = blocks(components(len(self.cells), self.cell_numbers, self.cell_numbers[leaders]))
        return [[self.cells[number] for number in orbit.tolist()] for orbit in orbits]

    @cached_property
    def point_values(self) -> list[int | None]:
        return [value for _, value in self.points]

    @cached_property
    def cell_of(self) -> dict[Operand, Cell]:
        return {operand(cell): cell for cell in self.cells}

    @cached_property
    def signs(self) -> Points:
        """-1 for each whole cell that descends, else 1: a cell's literals are in its order already."""
        return np.array(
            [-1 if value is None and cell in self.descending else 1 for cell, value in self.points]
        )

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(dict.fromkeys(cell.variable for cell in self.cells if not cell.dependent))

    @cached_property
    def _order(self) -> tuple[SortKey, ...]:
        compared = (cell for cell, span in self.spans.items() if span[0] < self.compared)
        return tuple(SortKey(operand(cell), cell in self.descending) for cell in compared)

    @cached_property
    def matrix(self) -> Matrix | None:
        lines = [a for a in self.actions if isinstance(a, Lines) and not self.permutes_values(a)]
        leading = [action for action in lines if action.matrix[0, 0] == 0]
        for columns in leading:
            width = len(columns)
            for rows in (*(action for action in leading if action is not columns), None):
                height = len(rows) if rows else 1
                grid = np.arange(height * width).reshape(height, width)
                cells = self.cells[: grid.size]
                if (
                    len(cells) == grid.size
                    and self.spans[cells[-1]][0] < self.compared
                    and len({(cell.values, cell in self.descending) for cell in cells}) == 1
                    and self._lines_of_cells(columns, grid.size) == grid.T.tolist()
                    and (rows is None or self._lines_of_cells(rows, grid.size) == grid.tolist())
                ):
                    actions = (rows, columns) if rows else (columns,)
                    return Matrix(
                        [[cells[n] for n in row] for row in grid.tolist()], self.values(cells[0]), actions
                    )
        return None

    def _lines_of_cells(self, action: Lines, count: int) -> list[list[int]] | None:
        """The lines as numbers of cells, among the first `count` cells; None unless values are kept there."""
        numbers = self.cell_numbers[action.matrix]
        inside = numbers[0] < count
        is_every_point = numbers[:, inside].size == self.spans[self.cells[count - 1]].stop
        if not is_every_point or (inside != (numbers < count)).any():
            return None
        starts = np.flatnonzero(np.diff(self.cell_numbers, prepend=-1))
        offsets = (action.matrix - starts[numbers])[:, inside]
        numbers = numbers[:, inside]
        # The points of one cell are neighbours in line 0, and must stay together in every line.
        together = np.diff(numbers) == 0
        if (offsets != offsets[0]).any() or (together != together[0]).any():
            return None
        return numbers[:, offsets[0] == 0].tolist()  # type: ignore[no-any-return]


def is_compared(cell: Cell) -> bool:
    """Whether it has an order, and is not computed from others."""
    return not cell.dependent and (cell.variable.kind in ("int", "bool") or cell.element is not None)
