"""Which members the data leaves alike, as conditions that MiniZinc evaluates, and loops over them.

Two members are alike if exchanging them changes no invariant. That is an equivalence, so it is enough to
order each member against the next one like it. An undefined condition is false, which only drops a pair.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from symtool.general.language import tree
from symtool.general.language.tree import Call, Expression, Literal, Name
from symtool.general.proving import Constants, Interchange, Invariant, Kind, is_threshold, offset_of
from symtool.general.writing.spelling import WIDTH, Names, exchanged, spelt

_OPERAND = 7  # the level of precedence that an operand of `in` or `=` needs


class Pairs(NamedTuple):
    """A loop over pairs of members, the smaller first."""

    generators: list[str]
    first: str
    second: str


def premises(interchange: Interchange, constants: Constants, names: Names) -> Iterator[str]:
    """What the data must meet for any two members to be alike."""
    for first, second in interchange.equal_sets:
        yield f"{spelt(first, _OPERAND)} = {spelt(second, _OPERAND)}"
    i, j = names.local("i"), names.local("j")
    for matrix in interchange.symmetric_matrices:
        members = spelt(constants.index_sets(matrix)[0])
        yield f"forall({i}, {j} in {members})({matrix}[{i}, {j}] = {matrix}[{j}, {i}])"


def _in_words(data: Expression) -> str:
    return f"being {data.name} {spelt(data.args[0])}" if is_threshold(data) else spelt(data)


class Likeness:
    def __init__(
        self, interchange: Interchange, carrier: Expression, constants: Constants, names: Names
    ) -> None:
        """`carrier` is the set to take the members from."""
        self._constants, self._names, self._carrier = constants, names, carrier
        self._equal_sets = interchange.equal_sets
        self._i, self._j = names.local("i"), names.local("j")
        invariants = [one for one in interchange.invariants if not self._is_implied(one)]
        self.excepted = list(
            dict.fromkeys(one.expression for one in invariants if self._can_be_excepted(one))
        )
        self.members = (
            Call("diff", (carrier, Call(tree.SET, tuple(self.excepted)))) if self.excepted else carrier
        )
        rest = [one for one in invariants if one.expression not in self.excepted]
        self.conditions = list(dict.fromkeys(text for one in rest for text in self._conditions(one)))
        self.data = list(dict.fromkeys(_in_words(one.expression) for one in rest))

    def _is_implied(self, invariant: Invariant) -> bool:
        is_set = self._constants.kind(invariant.expression) is Kind.SET
        return is_set and self._is_carrier(invariant.expression)

    def _is_carrier(self, members: Expression) -> bool:
        """Given the premises."""
        same = self._constants.same
        return same(members, self._carrier) or any(
            same(first, self._carrier) and same(second, members)
            for pair in self._equal_sets
            for first, second in (pair, pair[::-1])
        )

    def _is_integer_range(self) -> bool:
        key = self._constants.key(self._carrier)
        return isinstance(key, Call) and key.name == ".." and isinstance(key.args[0], Literal)

    def _can_be_excepted(self, invariant: Invariant) -> bool:
        """Whether it is one member, always defined, that `diff` can take out without a change of type."""
        node, constants = invariant.expression, self._constants
        if isinstance(node, Name) and node.text in constants.program.members:
            return constants.key(self._carrier) == Name(constants.program.members[node.text])
        is_defined = constants.kind(node) is Kind.INT and isinstance(offset_of(node)[0], Name | None)
        return is_defined and self._is_integer_range()

    def _conditions(self, invariant: Invariant) -> Iterator[str]:
        i, j, k = self._i, self._j, next(self._names.counters())
        if is_threshold(node := invariant.expression):
            test = f"{node.name} {spelt(node.args[0], _OPERAND)}"
            yield f"({i} {test}) = ({j} {test})"
            return
        kind, text = self._constants.kind(node), spelt(node, _OPERAND)
        if invariant.axes:
            sets = self._constants.index_sets(text)
            for members in (sets[axis] for axis in invariant.axes if not self._is_carrier(sets[axis])):
                yield from (f"{member} in {spelt(members, _OPERAND)}" for member in (i, j))
            if invariant.holds_members or len(invariant.axes) > 2:
                yield self._same_image(text, invariant)
            else:
                yield from self._same_slices(text, invariant.axes)
        elif kind is Kind.INT:
            yield from (f"{i} != {text}", f"{j} != {text}")
        elif kind is Kind.SET:
            yield f"({i} in {text}) = ({j} in {text})"
        elif kind is Kind.INTS:
            yield f"forall({k} in {text})({k} != {i} /\\ {k} != {j})"
        else:
            yield f"forall({k} in {text})(({i} in {k}) = ({j} in {k}))"

    def _same_image(self, array: str, invariant: Invariant) -> str:
        """For data that relates members to one another, such as each task's successors."""
        sets = self._constants.index_sets(array)
        element, *counters = itertools.islice(self._names.counters(), len(sets) + 1)
        moved = [
            exchanged(k, self._i, self._j) if axis in invariant.axes else k for axis, k in enumerate(counters)
        ]
        entry = f"{array}[{', '.join(counters)}]"
        if invariant.holds_members and self._constants.kind(invariant.expression) is Kind.SETS:
            entry = f"{{{exchanged(element, self._i, self._j)} | {element} in {entry}}}"
        elif invariant.holds_members:
            entry = exchanged(entry, self._i, self._j)
        loops = ", ".join(f"{k} in {spelt(members)}" for k, members in zip(counters, sets))
        return f"forall({loops})({array}[{', '.join(moved)}] = {entry})"

    def _same_slices(self, array: str, axes: tuple[int, ...]) -> Iterator[str]:
        i, j, sets = self._i, self._j, self._constants.index_sets(array)

        def equal(first: dict[int, str], second: dict[int, str]) -> str:
            counters = dict(
                zip((axis for axis in range(len(sets)) if axis not in first), self._names.counters())
            )
            loops = [
                f"{k} in {spelt(sets[axis])}" + f" where {k} != {i} /\\ {k} != {j}" * (axis in axes)
                for axis, k in counters.items()
            ]
            sides = (
                ", ".join(text for _, text in sorted({**counters, **side}.items()))
                for side in (first, second)
            )
            equation = " = ".join(f"{array}[{side}]" for side in sides)
            return f"forall({', '.join(loops)})({equation})" if loops else equation

        if len(axes) == 2:
            yield equal(dict(zip(axes, (i, i))), dict(zip(axes, (j, j))))
            yield equal(dict(zip(axes, (i, j))), dict(zip(axes, (j, i))))
        yield from (equal({axis: i}, {axis: j}) for axis in axes)

    def pairs(self) -> Pairs:
        """Each member with the next one like it."""
        i, j, members, carrier = self._i, self._j, spelt(self.members), self._carrier
        if not self.conditions and not self.excepted:
            match carrier:
                case Call("..", (Literal() as low, high)) if offset_of(low)[0] is None:
                    rest = Call("..", (tree.number(offset_of(low)[1] + 1), high))
                    return Pairs([f"{i} in {spelt(rest)}"], f"{i} - 1", i)
            if self._is_integer_range():
                return Pairs([f"{i} in {members} where {i} > min({members})"], f"{i} - 1", i)
            if self._constants.is_enum(carrier):
                following = f"{j} = enum_next({spelt(self._constants.key(carrier))}, {i})"
                return Pairs([f"{i} in {members} where {i} < max({members})", following], i, j)
        alike, conditions = self._names.local("alike"), [f"{j} > {i}", *self.conditions]
        is_long = sum(len(one) + 4 for one in (members, *conditions)) > WIDTH // 2
        where = ("\n  /\\ " if is_long else " /\\ ").join(conditions)
        later = f"{alike} = {{{j} | {j} in {members} where {where}}} where card({alike}) > 0"
        return Pairs([f"{i} in {members}", later, f"{j} = min({alike})"], i, j)
