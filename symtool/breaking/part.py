"""One factor of the group under the total order: what every method works on.

Assignments are compared cell by cell, in the order of the points; within a cell, the value of the
earlier point is the lesser. Every ordering that a method adds holds of the least assignment of each
class. Factors move different cells, so their orders need no agreement.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from symtool.detection import Cell, Point
from symtool.explain.findings import Namer
from symtool.groups import Action, Factor, Lines
from symtool.limits import Deadline
from symtool.model.orderings import Clause, Operand, Step, Takes
from symtool.normal_form.facts import Facts


@dataclass(frozen=True)
class Setting:
    """What the parts of one model share."""

    facts: Facts
    namer: Namer
    deadline: Deadline
    longest: int  # positions in the comparison of two lines


@dataclass(frozen=True)
class Outcome:
    """What a method adds to a part."""

    steps: tuple[Step, ...] = ()
    complete: str | None = None  # why one assignment of each class is left, if so
    handled: tuple[Action, ...] = field(default=())  # the actions that need no further constraint

    def __add__(self, other: Outcome) -> Outcome:
        return Outcome(
            self.steps + other.steps, self.complete or other.complete, self.handled + other.handled
        )


def in_brief(phrases: Iterable[str]) -> str:
    different = list(dict.fromkeys(phrases))
    return "; ".join(different[:3]) + (f"; and {len(different) - 3:,} more" if len(different) > 3 else "")


def operand(cell: Cell) -> Operand:
    return cell.variable if cell.element is None else Takes(cell.variable, cell.element)


class Part:
    def __init__(
        self, factor: Factor, points: Sequence[Point], descending: Collection[Cell], setting: Setting
    ) -> None:
        self.factor = factor
        self.points = points
        self.descending = descending  # the cells whose large values lead
        self.setting = setting
        self.opposes_search = False  # whether search tries last the values that lead
        self.spans: dict[Cell, range] = {}
        for place, point in enumerate(points):
            self.spans[point.cell] = range(self.spans.get(point.cell, [place])[0], place + 1)
        self.cells = list(self.spans)
        self.cell_numbers = np.repeat(np.arange(len(self.cells)), [len(span) for span in self.spans.values()])
        # What the orderings so far leave of a cell, and which operands they put below which.
        self.narrowed: dict[Cell, frozenset[int]] = {}
        self.below: dict[Operand, dict[Operand, bool]] = defaultdict(dict)  # true: strictly
        self.posted: set[tuple[tuple[Operand, ...], tuple[Operand, ...]]] = set()

    def reordered(self, cells: Iterable[Cell], descending: Collection[Cell]) -> Part:
        sequence: list[int] = []
        for cell in cells:
            span = self.spans[cell]
            sequence += span if (cell in descending) == (cell in self.descending) else reversed(span)
        factor = self.factor.reordered(np.array(sequence, np.intp))
        return Part(factor, [self.points[place] for place in sequence], descending, self.setting)

    def values(self, cell: Cell) -> Sequence[int]:
        """A narrow cell's values, the leading one first."""
        return cell.values[::-1] if cell in self.descending else cell.values

    def open_values(self, cell: Cell) -> Collection[int]:
        return self.narrowed.get(cell, cell.values)

    def exclude(self, cell: Cell, values: Iterable[int]) -> None:
        self.narrowed[cell] = frozenset(self.open_values(cell)).difference(values)

    def fix(self, cell: Cell, value: int) -> Clause:
        """The ordering that gives a cell this value, noted so that later ones can lean on it."""
        self.exclude(cell, (other for other in cell.values if other != value))
        if cell.element is None:
            return Clause((Takes(cell.variable, value),))
        member = (Takes(cell.variable, cell.element),)
        return Clause(member) if value else Clause((), member)

    @cached_property
    def compared(self) -> int:
        """Comparisons stop at this point: after it come computed cells, or ones with no order."""
        stop = next((c for c in self.cells if c.dependent or not _has_order(c)), None)
        return len(self.points) if stop is None else self.spans[stop][0]

    @property
    def moves_whole_cells(self) -> bool:
        return len(self.points) == len(self.cells)

    @property
    def is_fully_compared(self) -> bool:
        return all(cell.dependent for cell, span in self.spans.items() if span[0] >= self.compared)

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
    def cell_of(self) -> dict[Operand, Cell]:
        return {operand(cell): cell for cell in self.cells}

    @cached_property
    def arrays(self) -> str:
        return self.setting.namer.arrays(cell.variable for cell in self.cells if not cell.dependent)

    def checkpoint(self) -> Callable[[], None]:
        """A function that forgets whatever is posted from now on."""
        saved = (
            dict(self.narrowed),
            defaultdict(dict, {a: dict(b) for a, b in self.below.items()}),
            set(self.posted),
        )

        def restore() -> None:
            self.narrowed, self.below, self.posted = saved

        return restore

    def reason(self, actions: Sequence[Action]) -> str:
        return in_brief(map(str, self.setting.namer.family(actions, self.points)))


def _has_order(cell: Cell) -> bool:
    return cell.variable.kind in ("int", "bool") or cell.element is not None
