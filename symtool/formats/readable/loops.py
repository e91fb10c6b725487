"""Roll trees that differ only in their numbers into loops: the elements of a vector, or constraints.

Trees of one shape are rows of numbers. A run of rows that lie on a line becomes a loop. That loop is a tree
like any other, with its bounds among its numbers, so the next pass makes nested and triangular loops.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from symtool.formats.readable.tree import Node, Number, Op, Scale, Tree, numbers_in, size, span
from symtool.formats.readable.tuning import TUNING

Row = tuple[int, ...]
_SEPARATOR = 2  # the size of a comma, or of `and`
_SHORTEST_PART = 4  # entries of a loop that is only part of a vector
_STEEP_RUN = 4  # rows. Any two lie on a line; a line of another slope than 1 needs more evidence


class _Piece(NamedTuple):
    """Some of the given trees as one, and their shortest form, which may have fewer loops."""

    shape: Tree  # with 0 for each constant
    row: Row
    best: list[Tree]
    size: int
    members: list[Tree]  # as they were given

    @property
    def tree(self) -> Tree:
        return _filled(self.shape, (n._replace(constant=c) for n, c in zip(numbers_in(self.shape), self.row)))


def _filled(tree: Tree, numbers: Iterator[Tree]) -> Tree:
    if isinstance(tree, Number):
        return next(numbers)
    return Node(tree.op, tuple([_filled(part, numbers) for part in tree.parts]), tree.tag)


def _piece(tree: Tree, members: Sequence[_Piece] = ()) -> _Piece:
    numbers = list(numbers_in(tree))
    shape = _filled(tree, (Number(0, n.scale, n.terms) for n in numbers))
    best, least = [tree], size(tree) + _SEPARATOR
    if members and (apart := sum(member.size for member in members)) <= least:
        best, least = [tree for member in members for tree in member.best], apart
    given = [tree for member in members for tree in member.members] or [tree]
    return _Piece(shape, tuple(n.constant for n in numbers), best, least, given)


def rolled(trees: Iterable[Tree], in_order: bool) -> list[Tree]:
    """Unless `in_order`, the trees are a conjunction, and may change places."""
    pieces = [_piece(tree) for tree in trees]
    while len(pieces) > 1:
        runs = [run for alike in _by_shape(pieces, in_order) for run in _runs(alike)]
        if len(runs) == len(pieces):
            break
        pieces = _with_corners([_loop(run) if len(run) > 1 else run[0] for run in runs])
    if in_order and len(pieces) > 1:  # a vector in several parts is harder to read than its size says
        return [tree for p in pieces for tree in (p.best if len(p.members) >= _SHORTEST_PART else p.members)]
    return [tree for piece in pieces for tree in piece.best]


def _by_shape(pieces: Sequence[_Piece], in_order: bool) -> list[list[_Piece]]:
    if in_order:
        return [list(alike) for _, alike in groupby(pieces, key=lambda piece: piece.shape)]
    shapes: dict[Tree, list[_Piece]] = defaultdict(list)
    for piece in pieces:
        shapes[piece.shape].append(piece)
    return [sorted(alike, key=lambda piece: piece.row) for alike in shapes.values()]


def _direction(first: Row, second: Row) -> Row | None:
    """The least whole step along the line through two rows, with its first move upwards."""
    steps = [b - a for a, b in zip(first, second)]
    if not (unit := math.gcd(*steps)):
        return None
    unit *= 1 if next(filter(None, steps)) > 0 else -1
    return tuple(step // unit for step in steps)


def _runs(pieces: list[_Piece]) -> Iterator[list[_Piece]]:
    directions = [*(_direction(a.row, b.row) for a, b in pairwise(pieces)), None]
    frequency, start = Counter(filter(None, directions)), 0
    support = {direction: uses / sum(map(bool, direction)) for direction, uses in frequency.items()}
    while start < len(pieces):
        direction, end = directions[start], start + 1
        while direction and directions[end - 1] == direction:
            end += 1
        if direction:
            is_chance = max(map(abs, direction)) > 1 and end - start < _STEEP_RUN
            # The step from the end of one line of a matrix to the start of the next is no line of its own.
            is_turn = end - start == 2 and support.get(directions[end - 1] or (), 0) > support[direction]
            end = start + 1 if is_chance or is_turn else end
        yield pieces[start:end]
        start = end


def generator(values: Sequence[int], scale: Scale | None, counter: int) -> tuple[Node, Tree]:
    """A sequence for a loop to run over, and an expression of its counter that then takes these values."""
    low, high, count = min(values), max(values), len(values)
    plain = Number(0, scale, ((counter, 1),))
    steps = {b - a for a, b in pairwise(values)}
    if steps <= {1}:
        return span(low, high, scale), plain
    if steps == {-1} and low > 1:
        return span(1, count, None), Number(high + 1, scale, ((counter, -1),))
    if steps == {-1}:
        return span(low, high, scale), Number(low + high, scale, ((counter, -1),))
    if len(steps) == 1 and count >= TUNING.shortest_stride and (step := steps.pop()):
        return span(1, count, None), Number(values[0] - step, scale, ((counter, step),))
    return Node(Op.AMONG, (), (scale, tuple(values))), plain


def _highest_counter(tree: Tree) -> int:
    if isinstance(tree, Number):
        return 0
    return tree.tag if tree.op is Op.FOR else max(map(_highest_counter, tree.parts), default=0)


def _loop(run: Sequence[_Piece]) -> _Piece:
    shape, first = run[0].shape, run[0].row
    numbers, direction = list(numbers_in(shape)), _direction(first, run[1].row)
    assert direction
    # The counter follows the least number that moves by single steps, so that the others read `i + 1`.
    moving = (place for place, step in enumerate(direction) if step)
    lead = min(
        moving, key=lambda p: (abs(direction[p]), bool(numbers[p].terms), min(first[p], run[-1].row[p]))
    )
    unit = direction[lead]
    if abs(unit) == 1:
        values, scale = (
            [piece.row[lead] for piece in run],
            None if numbers[lead].terms else numbers[lead].scale,
        )
        weights = [step * unit for step in direction]
    else:
        values, scale = [(piece.row[lead] - first[lead]) // unit for piece in run], None
        weights = list(direction)
    sequence, value = generator(values, scale, _highest_counter(shape) + 1)
    assert isinstance(value, Number)
    ((counter, step),) = value.terms
    body = (
        Number(c + w * (value.constant - values[0]), n.scale, (*n.terms, *[(counter, w * step)] * bool(w)))
        for n, c, w in zip(numbers, first, weights)
    )
    return _piece(Node(Op.FOR, (sequence, _filled(shape, body)), counter), run)


def _at(tree: Tree, counter: int, value: int) -> Tree:
    if isinstance(tree, Number):
        constant = tree.constant + sum(weight * value for own, weight in tree.terms if own == counter)
        return Number(constant, tree.scale, tuple(term for term in tree.terms if term[0] != counter))
    return Node(tree.op, tuple(_at(part, counter, value) for part in tree.parts), tree.tag)


def _extended(piece: _Piece, corner: _Piece, is_after: bool) -> _Piece | None:
    """Two nested loops with one more turn of the outer, if in that turn the inner gives just the corner."""
    if not _is_over_range(piece.shape) or not _is_over_range(piece.shape.parts[1]):  # type: ignore[union-attr]
        return None
    outer = piece.tree
    assert isinstance(outer, Node)
    ends = list(outer.parts[0].parts)
    ends[is_after] = ends[is_after]._replace(constant=ends[is_after].constant + (1 if is_after else -1))
    inner = _at(outer.parts[1], outer.tag, ends[is_after].constant)
    assert isinstance(inner, Node)
    low, high = inner.parts[0].parts
    if low != high or len(inner.parts) > 2 or _at(inner.parts[1], inner.tag, low.constant) != corner.tree:
        return None
    longer = Node(Op.FOR, (Node(Op.RANGE, tuple(ends)), outer.parts[1]), outer.tag)
    return _piece(longer, [piece, corner] if is_after else [corner, piece])


def _is_over_range(tree: Tree) -> bool:
    return isinstance(tree, Node) and tree.op is Op.FOR and tree.parts[0].op is Op.RANGE


def _with_corners(pieces: Sequence[_Piece]) -> list[_Piece]:
    """A triangle's shortest line has one member, and so has not become a loop with the others."""
    result: list[_Piece] = []
    for piece in pieces:
        joined = result and (_extended(result[-1], piece, True) or _extended(piece, result[-1], False))
        result[len(result) - bool(joined) :] = [joined or piece]
    return result
