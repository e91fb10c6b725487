"""One constraint for each interchange: the variables come no later than their image under an exchange.

That is the lex-leader constraint of a symmetry under the one total order, so the least solution of each class
meets all of them at once. Any prefix of it is sound too, and we stop where its form would change:

- Where the members index one axis, cells that differ from their image come in pairs, the smaller member's
  first. So its slice comes no later than the other's.
- Where they are values, the first cell that holds either decides: value precedence.
- Where they are both, or index two axes, the image is written out.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symtool.general.language.tree import Call, Expression, Literal
from symtool.general.proving import Constants, Interchange, Slot, members_of
from symtool.general.tuning import TUNING
from symtool.general.writing.likeness import Likeness, premises
from symtool.general.writing.order import Placed
from symtool.general.writing.spelling import WIDTH, Names, cells, exchanged, joined, line_name, spelt


class Block(NamedTuple):
    interchange: Interchange
    slot: Slot  # the first in the order
    method: str
    excepted: Sequence[str]  # members that are not interchangeable
    data: Sequence[str]  # what must agree
    premises: Sequence[str]  # without which the constraint would be wrong, or would not compile
    lines: Sequence[str]
    calls: str | None  # the global that it needs


def blocks_for(
    interchange: Interchange, order: Sequence[Placed], constants: Constants, names: Names
) -> Iterator[Block]:
    """The strongest first. The next has one variable only, in case their types do not go in one array."""
    moved = [one for one in order if any(slot.variable == one.name for slot in interchange.slots)]
    if not moved:
        return
    writer = _Writer(interchange, moved[0], constants, names)
    if interchange.is_boolean:
        yield from writer.first_cell()
    elif carrier := writer.carrier():
        run = list(itertools.takewhile(lambda one: writer.continues(one, carrier), moved))
        if run:
            yield writer.block(run, carrier)
        if len(run) > 1:
            yield writer.block(run[:1], carrier)


class _Writer:
    def __init__(self, interchange: Interchange, leader: Placed, constants: Constants, names: Names) -> None:
        self._interchange, self._leader, self._constants, self._names = interchange, leader, constants, names
        self._slot = Slot(leader.name, self._axes(leader)[0])
        self._line: dict[int | None, str] = {}  # the index at which members are exchanged separately
        self._outer: list[str] = []
        self._premises = [*premises(interchange, constants, names)]
        if (along := interchange.along) is not None:
            self._line = {along: names.local(line_name(along, len(leader.axes) - leader.is_set))}
            self._outer = [f"{self._line[along]} in {spelt(constants.index_sets(leader.name)[along])}"]

    def _axes(self, variable: Placed) -> list[int | None]:
        return [slot.axis for slot in self._interchange.slots if slot.variable == variable.name]

    def _has_them_as_values(self, variable: Placed) -> bool:
        return self._axes(variable) == [None] and not variable.is_set

    def _has_values_with_holes(self, variable: Placed) -> bool:
        """Whether a map of its values needs a wider range than their domain to index it."""
        axes, domain = self._axes(variable), members_of(Slot(variable.name, None), self._constants)
        if len(axes) == 1 or None not in axes or domain is None:
            return False
        return not any(self._constants.same(domain, one) for one in self._constants.index_sets(variable.name))

    def carrier(self) -> Expression | None:
        return members_of(self._slot, self._constants)

    def continues(self, variable: Placed, carrier: Expression) -> bool:
        """Whether it has the members in the leader's way. With another set, an index may be out of range."""
        leader, axes = self._leader, self._axes(variable)
        sets = [members_of(Slot(variable.name, axis), self._constants) for axis in axes]
        if len(axes) > 1 or len(self._axes(leader)) > 1:
            return variable is leader and all(sets)
        if not all(members and self._constants.same(members, carrier) for members in sets):
            return False
        if self._has_them_as_values(leader):
            return self._has_them_as_values(variable) and variable.descending == leader.descending
        return not self._has_them_as_values(variable)

    def first_cell(self) -> Iterator[Block]:
        """Negation changes every cell, so the first one decides."""
        leader = self._leader
        firsts: dict[int | None, str] = {
            axis: _least(members) for axis, members in enumerate(self._constants.index_sets(leader.name))
        }
        cell = cells(leader, {**firsts, **self._line}, self._constants, self._names).text
        lines = _looped(self._outer, cell if leader.descending else f"not {cell}")
        needed = [*self._premises, *self._is_not_empty()]
        yield Block(self._interchange, self._slot, "precedence", (), (), needed, lines, None)

    def _is_constrained(self) -> bool:
        program = self._constants.program
        users = (*program.constraints, *filter(None, [program.objective]), *program.variables.values())
        return any(self._leader.name in program.reached(one) for one in users)

    def _is_not_empty(self) -> list[str]:
        return [f"length({self._leader.name}) > 0"] if self._leader.axes else []

    def block(self, run: Sequence[Placed], carrier: Expression) -> Block:
        likeness = Likeness(self._interchange, carrier, self._constants, self._names)
        bounded = (one for one in run if one.is_optional or self._has_values_with_holes(one))
        domains = (members_of(Slot(one.name, None), self._constants) for one in bounded)
        needed = [*self._premises, *dict.fromkeys(f"card({spelt(one)}) > 0" for one in domains if one)]
        if self._has_them_as_values(self._leader):
            needed += self._is_not_empty()
            if likeness.conditions or not self._is_constrained():  # its domain may be a mere bound
                needed.append(f"card({spelt(carrier)}) <= {TUNING.most_values}")
            if likeness.excepted and not likeness.conditions:
                needed.append(f"card({spelt(likeness.members)}) > 1")
            method, (generators, call, body) = "precedence", self._precedence(run, likeness)
        else:
            write = self._slices if len(self._axes(self._leader)) == 1 else self._image
            generators, call, body = write(run, likeness)
            method = "lex"
        excepted, lines = (
            [spelt(one) for one in likeness.excepted],
            _looped([*self._outer, *generators], body),
        )
        return Block(self._interchange, self._slot, method, excepted, likeness.data, needed, lines, call)

    def _precedence(self, run: Sequence[Placed], likeness: Likeness) -> tuple[list[str], str | None, str]:
        sequence = joined([cells(one, self._line, self._constants, self._names) for one in run])
        if likeness.conditions:
            generators, *pair = likeness.pairs()
            first, second = pair[::-1] if self._leader.descending else pair
            return generators, "value_precede", f"value_precede({first}, {second}, {sequence})"
        value = self._names.local("v")
        chain = f"[{value} | {value} in {spelt(likeness.members)}]"
        chain = f"reverse({chain})" if self._leader.descending else chain
        return [], "value_precede_chain", f"value_precede_chain({chain}, {sequence})"

    def _slices(self, run: Sequence[Placed], likeness: Likeness) -> tuple[list[str], str | None, str]:
        generators, first, second = likeness.pairs()
        left, right = [], []
        for one in run:
            a, b = (first, second) if one.descending == self._leader.descending else (second, first)
            axis = self._axes(one)[0]
            left.append(cells(one, {**self._line, axis: a}, self._constants, self._names))
            right.append(cells(one, {**self._line, axis: b}, self._constants, self._names))
        if len(run) == 1 and left[0].is_single:
            return (
                generators,
                None,
                f"{left[0].text} {'>=' if self._leader.descending else '<='} {right[0].text}",
            )
        return generators, *self._lex(joined(left), joined(right))

    def _image(self, run: Sequence[Placed], likeness: Likeness) -> tuple[list[str], str | None, str]:
        generators, a, b = likeness.pairs()
        leader, constants, k = self._leader, self._constants, next(self._names.counters())
        maps: dict[Expression, str] = {}  # one for each set, which has both members or neither
        swaps = {}
        for axis in self._axes(leader):
            members = members_of(Slot(leader.name, axis), constants)
            assert members is not None
            if (key := constants.key(members)) not in maps:
                maps[key], span = (
                    self._names.local(f"swap_{len(maps) + 1}" if maps else "swap"),
                    spelt(members),
                )
                if axis is None and self._has_values_with_holes(leader):
                    span = f"min({span})..max({span})"
                generators.append(f"{maps[key]} = array1d({span}, [{exchanged(k, a, b)} | {k} in {span}])")
            swaps[axis] = maps[key]
        plain, image = (cells(leader, {}, constants, self._names, swap).text for swap in ({}, swaps))
        return generators, *self._lex(plain, image)

    def _lex(self, left: str, right: str) -> tuple[str, str]:
        name = "lex_greatereq" if self._leader.descending else "lex_lesseq"
        return name, f"{name}({left}, {right})"


def _least(members: Expression) -> str:
    match members:
        case Call("..", (Literal(_, low), _)):
            return low
    return f"min({spelt(members)})"


def _looped(generators: Sequence[str], body: str) -> list[str]:
    if not generators:
        return [body]
    head = f"forall({', '.join(generators)})("
    if len(head) + len(body) < WIDTH:
        return [f"{head}{body})"]
    if len(head) < WIDTH:
        return [head, f"  {body}", ")"]
    return ["forall(", *(f"  {line}" for line in ",\n".join(generators).split("\n")), f")({body})"]
