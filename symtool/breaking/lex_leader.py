"""The lex-leader constraint of one group element: an assignment is at most its image.

It holds of the least assignment of each class by definition (Crawford, Ginsberg, Luks and Roy, 1996),
and so does any prefix of it. Positions that must be equal are left out; the comparison ends at the
first that cannot be.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from symtool.breaking.part import Elements, Justified, Part, operand
from symtool.breaking.tuning import TUNING
from symtool.detection import Cell
from symtool.groups import GrowingOrbits, Permutation
from symtool.model import Clause, Lex, Mapped, Operand, Ordering, Takes, Total, Vector

# Called with each pair of whole cells that the prefix makes equal; says whether they all can be.
Equalities = Callable[[Cell, Cell], bool]


@dataclass(frozen=True)
class Leader:
    left: Vector
    right: Vector
    strict: bool
    is_cut: bool  # whether it is only a prefix, and so weaker
    element: Elements = field(compare=False)


class _Position(NamedTuple):
    left: Operand
    right: Operand
    can_be_less: bool = True
    can_be_equal: bool = True
    can_be_greater: bool = True


def lex_leader(
    part: Part, element: Permutation, longest: int | None = None, equalities: Equalities | None = None
) -> Leader:
    """It has no positions if it always holds."""
    left: list[Operand] = []
    right: list[Operand] = []
    strict = is_cut = False
    settled = 0  # the positions after the last that can fail are dropped
    for position in _positions(part, element, equalities):
        if position.can_be_equal and not (position.can_be_less or position.can_be_greater):
            continue
        if len(left) == longest:
            is_cut = True
            break
        if not position.can_be_equal and not position.can_be_greater:
            break
        left.append(position.left)
        right.append(position.right)
        if position.can_be_greater:
            settled = len(left)
        if not position.can_be_equal:
            strict = True
            break
    return Leader(
        tuple(left[:settled]), tuple(right[:settled]), strict and settled > 0, is_cut, lambda: (element,)
    )


def _positions(part: Part, element: Permutation, equalities: Equalities | None) -> Iterator[_Position]:
    """The image has at each point what the assignment has at the point that the element sends it to."""
    images, points, values = element.mapping(), part.points, part.point_values
    equal, equal_cells = GrowingOrbits(), GrowingOrbits()  # what the positions so far make equal
    done = 0
    for point in images:
        if point >= part.compared:
            return
        if point < done:
            continue
        cell = points[point].cell
        span = part.spans[cell]
        done = span.stop
        if values[point] is None:  # the cell moves whole
            if equal_cells.join(cell.index, (source := points[images[point]].cell).index):
                yield _of_cells(part, cell, source, equalities)
            continue
        sources = list(map(images.get, span, span))
        source = points[sources[0]].cell
        if sorted(sources) != list(part.spans[source]):
            # Exactly one literal of a cell is true, in the image too, so the last needs no comparison.
            yield from (_of_literals(part, p, q) for p, q in zip(span[:-1], sources) if equal.join(p, q))
            continue
        table = dict(zip(map(values.__getitem__, sources), values[span.start : span.stop]))
        if list(table) == list(table.values()):
            if equal_cells.join(cell.index, source.index):
                yield _of_cells(part, cell, source, equalities)
        elif not sum(equal.join(p, q) for p, q in zip(span, sources) if p != q):
            continue
        elif not cell.values:
            yield _directed(part, cell, cell.variable, Total(((-1, source.variable),), cell.low + cell.high))
        elif source is cell:
            yield _within_cell(part, cell, table)  # type: ignore[arg-type]
        else:
            yield _through_table(part, cell, source, table)  # type: ignore[arg-type]


def _directed(part: Part, cell: Cell, own: Operand, image: Operand) -> _Position:
    return _Position(image, own) if cell in part.descending else _Position(own, image)


def _possibilities(part: Part, cell: Cell, position: _Position, images: Sequence[int]) -> _Position:
    own = part.open_values(cell)
    if not own or not images:
        return position
    left, right = (images, own) if cell in part.descending else (own, images)
    meet = not set(left).isdisjoint(right)
    return _Position(position.left, position.right, min(left) < max(right), meet, max(left) > min(right))


def _of_cells(part: Part, cell: Cell, source: Cell, equalities: Equalities | None) -> _Position:
    position = _directed(part, cell, operand(cell), operand(source))
    if cell in part.narrowed or source in part.narrowed:
        position = _possibilities(part, cell, position, list(part.open_values(source)))
    if part.facts.differ(cell, source) or (
        position.can_be_equal and equalities and not equalities(cell, source)
    ):
        return position._replace(can_be_equal=False)
    return position


def _through_table(part: Part, cell: Cell, source: Cell, table: dict[int, int]) -> _Position:
    image: Operand = Mapped(source.variable, tuple(sorted(table.items())))
    ends = {value + mapped for value, mapped in table.items()}
    if len(ends) == 1 and len(table) > 2:
        image = Total(((-1, source.variable),), ends.pop())
    position = _directed(part, cell, cell.variable, image)
    return _possibilities(part, cell, position, [table[value] for value in part.open_values(source)])


def _within_cell(part: Part, cell: Cell, table: dict[int, int]) -> _Position:
    """Maps a value to 0, 1 or 2 as it comes before, with or after its image, and compares that with 1."""
    verdicts, listed = _verdicts(tuple(table), tuple(table.values()), -1 if cell in part.descending else 1)
    possible = set(map(verdicts.__getitem__, part.open_values(cell)))
    return _Position(Mapped(cell.variable, listed), 1, 0 in possible, 1 in possible, 2 in possible)


@lru_cache(maxsize=64)  # an element mostly does the same in every cell
def _verdicts(
    values: tuple[int, ...], images: tuple[int, ...], sign: int
) -> tuple[dict[int, int], tuple[tuple[int, int], ...]]:
    verdicts = {v: 1 + sign * ((v > image) - (v < image)) for v, image in sorted(zip(values, images))}
    return verdicts, tuple(verdicts.items())


def _of_literals(part: Part, point: int, source: int) -> _Position:
    (cell, value), (other, image) = part.points[point], part.points[source]
    assert value is not None and image is not None
    own, theirs = part.open_values(cell), part.open_values(other)
    can_lead = value in own and list(theirs) != [image]
    can_trail = image in theirs and list(own) != [value]
    return _Position(Takes(other.variable, image), Takes(cell.variable, value), can_lead, True, can_trail)


def is_implied(part: Part, leader: Leader) -> bool:
    """Whether what was posted, with the model, certainly implies it."""
    if not leader.left or (leader.left, leader.right) in part.posted:
        return True
    goal, pending = leader.right[0], [(leader.left[0], False)]
    seen = set(pending)
    for lower, strict in pending:
        if lower == goal and (strict or len(leader.left) == 1):
            return True
        if len(seen) > TUNING.implication_search:
            break
        for upper, strictly in part.below.get(lower, {}).items():
            if (step := (upper, strict or strictly)) not in seen:
                seen.add(step)
                pending.append(step)
    return False


def post(part: Part, leader: Leader) -> Justified:
    """The ordering, recorded in the part so that later ones may assume it."""
    part.posted.add((leader.left, leader.right))
    first, second = leader.left[0], leader.right[0]
    if isinstance(first, Mapped) and second == 1:
        worse = [value for value, verdict in first.table if verdict == 2]
        cell = part.cell_of[first.variable]
        part.exclude(cell, worse)
        # Strictness adds nothing: it is set only when no remaining value is its own image.
        if len(leader.left) == 1 and (plain := without_values(cell, worse)):
            return Justified(plain, leader.element)
    else:
        strictly = leader.strict and len(leader.left) == 1
        part.below[first][second] = strictly or part.below[first].get(second, False)
    return Justified(Lex((leader.left, leader.right), leader.strict), leader.element)


def without_values(cell: Cell, worse: Sequence[int]) -> Ordering | None:
    """Rule out these values with a unit clause or a bound; None if neither can.

    The cell is never a set's, since no symmetry exchanges membership with its absence.
    """
    kept = sorted(set(cell.values).difference(worse))
    if len(worse) == 1:
        return Clause((), (Takes(cell.variable, worse[0]),))
    if len(kept) == 1:
        return Clause((Takes(cell.variable, kept[0]),))
    if kept[-1] < min(worse):
        return Lex(((cell.variable,), (kept[-1],)))
    return Lex(((kept[0],), (cell.variable,))) if max(worse) < kept[0] else None


def posted(part: Part, leaders: Iterable[Leader]) -> list[Justified]:
    """Those that are not implied by the time their turn comes, chained."""
    return chained([post(part, leader) for leader in leaders if not is_implied(part, leader)])


def chained(found: Iterable[Justified]) -> list[Justified]:
    """With `a <= b` and `b <= c` joined into one chain wherever they are neighbours, either way round."""
    runs: list[list[Justified]] = []
    for link in found:
        if runs and _continues(runs[-1], link):
            runs[-1].append(link)
        else:
            runs.append([link])
    return [run[0] if len(run) == 1 else _chain(run if _follows(*run[:2]) else run[::-1]) for run in runs]


def _follows(lower: Justified, upper: Justified) -> bool:
    a, b = lower.ordering, upper.ordering
    return type(a) is Lex and type(b) is Lex and a.strict == b.strict and a.vectors[-1] == b.vectors[0]


def _continues(run: list[Justified], link: Justified) -> bool:
    upwards, downwards = _follows(run[-1], link), _follows(link, run[-1])
    if len(run) == 1:
        return upwards or downwards
    return upwards if _follows(*run[:2]) else downwards


def _chain(links: list[Justified]) -> Justified:
    pairs = [ordering for ordering, _ in links if isinstance(ordering, Lex)]
    chain = Lex((pairs[0].vectors[0], *(pair.vectors[1] for pair in pairs)), pairs[0].strict)
    return Justified(chain, lambda: (element for link in links for element in link.elements()))
