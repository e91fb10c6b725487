"""The lex-leader constraint of a symmetry, stated by what the symmetry does to an array's indices and values.

A plan leaves out the positions of a comparison that cannot decide it, which hides its structure. The whole
comparison is longer for a solver, but short to write: `[x[j, i] | i in 1..n, j in 1..n]`.

Sound: the least solution of each class is at most its image under any symmetry, in the step's order, and so
in any prefix of that. No weaker than the plan: by the contract of `Step`, it implies the plan's ordering.
The maps of the indices are only guessed. Each position that they give is then checked against the symmetry:
it compares a key of the order with its image, or else something with itself.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, permutations, product
from typing import Any, NamedTuple

from symtool.formats.arrays import common_domain
from symtool.formats.readable.loops import generator
from symtool.formats.readable.tree import VALUES, Index, Layout, Node, Number, Op, Scale, Tree, span
from symtool.formats.readable.tuning import TUNING
from symtool.model import Domain, Lex, Mapped, Operand, SortKey, Step, Substitution, Takes, Total, Variable

Box = Sequence[Sequence[int]]  # the indices that are visited on each axis; the last axis may be of values
Position = tuple[Operand, Operand]  # of the assignment, and of its image


class _Side(NamedTuple):
    """One side of a comparison: `box[k]` runs along axis `axes[k]` of an array, the first k outermost."""

    array: int
    axes: Sequence[int]  # the array's rank stands for its values
    box: Box


class _Match(NamedTuple):
    """A run of the order beside its image."""

    own: _Side
    image: _Side
    table: Mapping[int, int]  # what the image does to values; empty if it keeps them
    positions: list[Position]
    is_reversed: bool  # whether the image is the lesser vector


def _variable(operand: Variable | Takes) -> Variable:
    return operand.variable if isinstance(operand, Takes) else operand


def _variables_in(operand: Operand) -> Iterator[Variable | Takes]:
    """As keys of an order."""
    if isinstance(operand, Total):
        yield from (x for _, term in operand.terms for x in _variables_in(term))
    elif isinstance(operand, Takes | Mapped):
        yield operand if isinstance(operand, Takes) and operand.variable.kind == "set" else operand.variable
    elif isinstance(operand, Variable):
        yield operand


def _read(layout: Layout, side: _Side) -> Iterator[Any]:
    """The side's entries: variables or `Takes`, constants, and None outside the array."""
    array = layout.arrays[side.array]
    rank, back = len(array.axes), sorted(range(len(side.axes)), key=side.axes.__getitem__)
    for point in product(*side.box):
        index = tuple([point[k] for k in back])
        item = array.at(index[:rank])
        if len(index) == rank or item is None:
            yield item
        elif type(item) is Variable:
            yield Takes(item, index[rank])
        else:
            yield index[rank] in item if isinstance(item, Domain) else index[rank] == item


def _completed(known: Mapping[int, int], indices: Sequence[int]) -> list[int]:
    """The images of all the indices, where only some are known: a reflection or rotation if one fits."""
    low, count, (first, image) = min(indices), len(indices), next(iter(known.items()))
    guesses: tuple[Callable[[int], int], ...] = (
        lambda i: i + image - first,
        lambda i: first + image - i,
        lambda i: low + (i + image - first - low) % count,
    )
    fitting = (guess for guess in guesses if all(guess(i) == j for i, j in known.items()))
    return list(map(next(fitting, lambda i: known.get(i, i)), indices))


class _Segment:
    """Neighbours in the order that are in one array, and have one direction."""

    def __init__(self, keys: Sequence[SortKey], step: Step, layout: Layout) -> None:
        self.keys, self._descending = [key.operand for key in keys], keys[0].descending
        self._possible, self._layout = step.possible or {}, layout
        self._array, self._members = layout.place(_variable(self.keys[0]))[0], set(self.keys)
        self._is_of_sets = isinstance(self.keys[0], Takes)

    def _points(self, operand: Variable | Takes, array: int) -> list[Index]:
        extra = (operand.value,) if isinstance(operand, Takes) else ()
        return [(*index, *extra) for own, index in self._layout.places[_variable(operand)] if own == array]

    @cached_property
    def _sides(self) -> list[_Side]:
        """Ways to list the keys in their order, with other entries between: the whole array first."""
        points = [point for key in self.keys for point in self._points(key, self._array)]
        met = [list(dict.fromkeys(indices)) for indices in zip(*points)]
        tight = list(map(sorted, met))
        axes = self._layout.arrays[self._array].axes
        sides = []
        for box in dict.fromkeys(
            tuple(map(tuple, box)) for box in ([*axes, *tight[len(axes) :]], tight, met)
        ):
            for order in permutations(range(len(box))) if _volume(box) <= TUNING.longest_leader else ():
                side = _Side(self._array, order, [box[axis] for axis in order])
                if [x for x in dict.fromkeys(_read(self._layout, side)) if x in self._members] == self.keys:
                    sides.append(side)
                    break
        return sides

    def match(self, element: Substitution, last: int | None) -> _Match | None:
        """With `last`, only as far as the line of the array that holds that key."""
        for side in self._sides:
            if last is not None and side.axes:
                end = self._points(self.keys[last], self._array)[0][side.axes[0]]
                side = side._replace(box=[side.box[0][: side.box[0].index(end) + 1], *side.box[1:]])
            found = None if self._is_of_sets else self._by_variables(side, element)
            if found := found or self._by_literals(side, element):
                return found
        return None

    def _images(self, own: _Side, sources: Iterable[Any]) -> Iterator[_Side]:
        """Sides that may list the sources, of which there is one for each entry of `own`, or None."""
        known = [(point, x) for point, x in zip(product(*own.box), sources) if x is not None]
        if not known or any(_variable(x) not in self._layout.places for _, x in known):
            return
        is_inside = all(self._points(x, own.array) for _, x in known)
        array = own.array if is_inside else self._layout.place(_variable(known[0][1]))[0]
        places = [(point, self._points(x, array)) for point, x in known]
        if any(not found or len(found[0]) != len(point) for point, found in places):
            return
        for axes in permutations(own.axes):
            options: list[dict[int, set[int]]] = [{} for _ in axes]
            for point, found in places:
                for axis, index, chosen in zip(axes, point, options):
                    seen = {place[axis] for place in found}
                    chosen[index] = chosen.get(index, seen) & seen
                if not all(chosen[index] for index, chosen in zip(point, options)):
                    break
            else:
                maps = ({i: i if i in js else min(js) for i, js in chosen.items()} for chosen in options)
                yield _Side(array, axes, [_completed(*pair) for pair in zip(maps, own.box)])

    def _source(self, element: Substitution, x: Variable, value: int) -> Takes:
        if x in element.variables:
            return Takes(
                element.variables[x], element.reflected[x] - value if x in element.reflected else value
            )
        return element.literals.get(Takes(x, value), Takes(x, value))

    def _by_variables(self, own: _Side, element: Substitution) -> _Match | None:
        """Each variable beside its source, with one map of values for all."""
        entries, is_wide = list(_read(self._layout, own)), False
        sources, pairs = list[Variable | None](), set[tuple[int, int]]()
        for x in entries:
            if type(x) is not Variable:
                sources.append(None)
                continue
            values = self._possible.get(x) if x in self._members else None
            is_wide |= not values  # then two values stand for all, which only a line can be fitted to
            literals = [
                self._source(element, x, v) if x in self._members else Takes(x, v) for v in values or (0, 1)
            ]
            if any(literal.variable is not literals[0].variable for literal in literals):
                return None
            pairs.update((literal.value, v) for literal, v in zip(literals, values or (0, 1)))
            sources.append(literals[0].variable)
        keyed = (y if x in self._members else None for x, y in zip(entries, sources))
        for image in self._images(own, keyed):
            found = list(_read(self._layout, image))
            if not all(
                isinstance(y, int) if wanted is None else y is wanted for y, wanted in zip(found, sources)
            ):
                continue
            moves = pairs | {(y, x) for x, y in zip(entries, found) if isinstance(x, int)}
            table = dict(sorted(moves))
            if len(table) == len(moves) and (seen := _through(table, is_wide)):
                positions = [(x, seen(y)) for x, y in zip(entries, found) if x in self._members]
                is_kept = all(v == w for v, w in moves)
                return _Match(own, image, {} if is_kept else table, positions, self._descending)
        return None

    def _by_literals(self, own: _Side, element: Substitution) -> _Match | None:
        """The truth of each literal beside its source's. Of two integers, the lesser has its 1 first."""
        if not self._is_of_sets:
            if not all(self._possible.get(_variable(x)) for x in self.keys):
                return None
            values = sorted(
                {v for x in self.keys for v in self._possible[_variable(x)]}, reverse=self._descending
            )
            own = _Side(own.array, [*own.axes, len(own.axes)], [*own.box, values])
        if _volume(own.box) > TUNING.longest_leader:
            return None

        def settled(x: Any) -> Any:
            """False for a literal that no solution has."""
            values = self._possible.get(x.variable) if isinstance(x, Takes) else None
            return False if values and x.value not in values else x

        entries = list(_read(self._layout, own))
        is_key = [
            isinstance(x, Takes) and not {x, x.variable}.isdisjoint(self._members)
            for x in map(settled, entries)
        ]
        sources = [self._source(element, x.variable, x.value) if k else None for x, k in zip(entries, is_key)]
        for image in self._images(own, sources):
            found = list(_read(self._layout, image))
            if all(
                y == source if source else settled(y) == settled(x)
                for x, y, source in zip(entries, found, sources)
            ):
                is_reversed = self._descending or not self._is_of_sets
                return _Match(own, image, {}, list(zip(entries, found)), is_reversed)
        return None


def _volume(box: Box) -> int:
    return math.prod(map(len, box))


def _reflection(table: Mapping[int, int]) -> int | None:
    """c, if the table takes each v to c - v."""
    sums = {value + image for value, image in table.items()}
    return sums.pop() if len(sums) == 1 else None


def _through(table: Mapping[int, int], is_wide: bool) -> Callable[[Variable], Operand] | None:
    if all(value == image for value, image in table.items()):
        return lambda x: x
    if (total := _reflection(table)) is not None:
        return lambda x: Total(((-1, x),), total)
    is_short = max(table) - min(table) < TUNING.longest_table
    return (lambda x: Mapped(x, tuple(table.items()))) if is_short and not is_wide else None


def _exchanged(values: Sequence[int], scale: Scale | None) -> Node | None:
    """A SWAP, if the values are a range with two of them exchanged."""
    low, high = min(values), max(values)
    moved = [value for place, value in enumerate(values, low) if value != place]
    if len(moved) != 2 or sorted(values) != list(range(low, high + 1)):
        return None
    return Node(Op.SWAP, (span(low, high, scale), *(Number(value, scale) for value in sorted(moved))))


def _running(values: Sequence[int], scale: Scale, counter: int, by_swaps: bool) -> tuple[Node, Tree]:
    if by_swaps and (swap := _exchanged(values, scale)):
        return swap, Number(0, scale, ((counter, 1),))
    low, high = min(values), max(values)
    is_rotated = list(values) == [*range(values[0], high + 1), *range(low, values[0])]
    if is_rotated and values[0] != low and len(values) > 4:
        return span(low, high, scale), Node(
            Op.WRAP, (Number(values[0] - low, scale, ((counter, 1),)),), (low, high)
        )
    return generator(values, scale, counter)


class Leaders:
    """For the symmetries of one step."""

    def __init__(self, step: Step, layout: Layout) -> None:
        def run(key: SortKey) -> object:
            return layout.place(_variable(key.operand))[0], key.descending

        self._layout = layout
        is_named = all(_variable(key.operand) in layout.places for key in step.order)
        runs = groupby(step.order, run) if is_named else ()
        self._segments = [_Segment(list(keys), step, layout) for _, keys in runs]
        self._ranks = {key.operand: rank for rank, key in enumerate(step.order)}

    def restated(self, planned: Lex, element: Substitution, by_swaps: bool) -> tuple[Node, Lex] | None:
        """A constraint that implies the planned one, and its meaning. With `by_swaps` it suits a loop."""
        ends = [self._ranks.get(x) for vector in planned.vectors for x in _variables_in(vector[-1])]
        last, is_long = max(filter(None, ends), default=0), len(self._ranks) > TUNING.short_order
        sides: tuple[list[Tree], list[Tree]] = [], []
        positions: list[Position] = []
        for segment in self._segments[: TUNING.most_segments]:
            is_last = last < len(segment.keys)
            match = segment.match(element, last if is_last and is_long and not by_swaps else None)
            if match is None:
                return None
            if any(x != y for x, y in match.positions):
                for side, tree in zip(sides, self._trees(match, by_swaps)[:: -1 if match.is_reversed else 1]):
                    side.append(tree)
                positions += [(y, x) for x, y in match.positions] if match.is_reversed else match.positions
            if is_last and positions:
                vectors = tuple(Node(Op.LIST, tuple(side)) for side in sides)
                return Node(Op.LEX, vectors, False), Lex(tuple(zip(*positions)))
            last -= len(segment.keys)
        return None

    def _trees(self, match: _Match, by_swaps: bool) -> tuple[Tree, Tree]:
        own, image = match.own, match.image
        where = None
        is_in_place = own.array == image.array and tuple(own.axes) == tuple(image.axes) and not match.table
        if by_swaps and is_in_place and _volume(own.box) > TUNING.short_order:
            where = self._moved(own, image)
        return self._tree(own, {}, False, where), self._tree(image, match.table, by_swaps, where)

    def _scale(self, side: _Side, depth: int) -> Scale:
        axis = side.axes[depth]
        return Scale(side.array, axis if axis < len(self._layout.arrays[side.array].axes) else VALUES)

    def _moved(self, own: _Side, image: _Side) -> Node | None:
        """The condition for an entry to move, if the axes only have lines exchanged."""
        tests = []
        for depth, (before, after) in enumerate(zip(own.box, image.box)):
            scale = self._scale(own, depth)
            if list(before) != list(range(before[0], before[-1] + 1)):
                return None
            if list(before) != list(after):
                if not (swap := _exchanged(after, scale)) or sorted(after) != list(before):
                    return None
                counter = Number(0, scale, ((len(own.box) - depth, 1),))
                tests.append(Node(Op.WITHIN, (counter, Node(Op.LIST, swap.parts[1:]))))
        return Node(Op.OR, tuple(tests))

    def _tree(self, side: _Side, table: Mapping[int, int], by_swaps: bool, where: Node | None) -> Tree:
        layout, depth = self._layout, len(side.axes)
        loops = [_running(side.box[k], self._scale(side, k), depth - k, by_swaps) for k in range(depth)]
        point = [index for _, (_, index) in sorted(zip(side.axes, loops), key=lambda pair: pair[0])]
        rank = len(layout.arrays[side.array].axes)
        body = Node(Op.ITEM, tuple(point[:rank]), side.array)
        if rank < depth:
            body = Node(Op.HAS if layout.kinds[side.array] == {"set"} else Op.EQUAL, (body, point[rank]))
        elif table:
            body = self._mapped(body, table, by_swaps)
        for counter, (sequence, _) in enumerate(reversed(loops), 1):
            body = Node(Op.FOR, (sequence, body, *([where] if where and counter == 1 else [])), counter)
        return body

    def _mapped(self, item: Node, table: Mapping[int, int], by_swaps: bool) -> Node:
        if (total := _reflection(table)) is not None:
            is_negated = total == 1 and self._layout.is_boolean(item)
            return Node(Op.NOT, (item,)) if is_negated else Node(Op.PLUS, (Number(total), item), (1, -1))
        # Values that no solution has stand for themselves.
        domain = (common_domain(self._layout.arrays[item.tag].items) or Domain(())) | Domain.of(table)
        scale, values = Scale(item.tag, VALUES), range(domain.low, domain.high + 1)
        if len(values) > 2 * TUNING.longest_table:
            values = range(min(table), max(table) + 1)
        images = tuple(table.get(value, value) for value in values)
        swap = _exchanged(images, scale) if by_swaps else None
        return Node(Op.LOOKUP, (swap or Node(Op.AMONG, (), (scale, images)), item), values.start)
