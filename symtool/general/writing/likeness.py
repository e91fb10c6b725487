"""Which members the data leaves alike, as conditions that MiniZinc evaluates, and loops over them.

Two members are alike if exchanging them changes no invariant. That is an equivalence, so it is enough to
order each member against the next one like it. An undefined condition is false, which only drops a pair.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from symtool.general.language import tree
from symtool.general.language.tree import Call, Expression, Literal, Name
from symtool.general.proving import Constants, Interchange, Invariant, Kind, offset_of
from symtool.general.writing.spelling import WIDTH, Names, spelt

_OPERAND = 7  # the level of precedence that an operand of `in` or `=` needs


class Pairs(NamedTuple):
    """A loop over pairs of members, the smaller first."""

    generators: list[str]
    first: str
    second: str


class Likeness:
    def __init__(
        self, interchange: Interchange, carrier: Expression, constants: Constants, names: Names
    ) -> None:
        """`carrier` is the set to take the members from."""
        self._constants, self._names, self._carrier = constants, names, carrier
        self._i, self._j = names.local("i"), names.local("j")
        invariants = [one for one in interchange.invariants if not self._is_implied(one)]
        self.excepted = list(
            dict.fromkeys(one.expression for one in invariants if self._can_be_excepted(one))
        )
        self.members = (
            Call("diff", (carrier, Call(tree.SET, tuple(self.excepted)))) if self.excepted else carrier
        )
        rest = [one for one in invariants if one.expression not in self.excepted]
        equal = [
            f"{spelt(first, _OPERAND)} = {spelt(second, _OPERAND)}"
            for first, second in interchange.equal_sets
        ]
        self.conditions = list(
            dict.fromkeys([*equal, *(text for one in rest for text in self._conditions(one))])
        )
        self.data = list(dict.fromkeys(spelt(one.expression) for one in rest))

    def _is_implied(self, invariant: Invariant) -> bool:
        is_set = self._constants.kind(invariant.expression) is Kind.SET
        return is_set and self._constants.same(invariant.expression, self._carrier)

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
        kind, text = self._constants.kind(invariant.expression), spelt(invariant.expression, _OPERAND)
        if invariant.axes:
            yield from self._same_slices(text, invariant.axes)
        elif kind is Kind.INT:
            yield from (f"{i} != {text}", f"{j} != {text}")
        elif kind is Kind.SET:
            yield f"({i} in {text}) = ({j} in {text})"
        elif kind is Kind.INTS:
            yield f"forall({k} in {text})({k} != {i} /\\ {k} != {j})"
        else:
            yield f"forall({k} in {text})(({i} in {k}) = ({j} in {k}))"

    def _same_slices(self, array: str, axes: tuple[int, ...]) -> Iterator[str]:
        i, j, sets = self._i, self._j, self._constants.index_sets(array)
        for axis in axes:
            if not self._constants.same(sets[axis], self._carrier):
                yield from (f"{member} in {spelt(sets[axis], _OPERAND)}" for member in (i, j))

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
