"""Numbers, ranges and array accesses as MiniZinc, by the names of the model's index sets and enums."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from symtool.formats.minizinc.source import Declared, Naming
from symtool.formats.minizinc.spelling import Speller, listed, weighted_sum
from symtool.formats.readable import VALUES, Node, Number, Op, Scale, Tree, free_counters

NUMBERS = Naming()


class Counter(NamedTuple):
    """A loop's variable."""

    name: str
    enum: str  # that it runs over, if any


Scope = Mapping[int, Counter]


class Indices:
    def __init__(self, speller: Speller) -> None:
        self._speller = speller

    def array(self, number: int) -> Declared:
        return self._speller.arrays[number]

    def naming(self, scale: Scale | None) -> Naming:
        if scale is None:
            return NUMBERS
        array = self.array(scale.array)
        if scale.axis != VALUES:
            return array.indices[scale.axis]
        return array.values if array.absent is None else NUMBERS

    def span(self, tree: Node, naming: Naming, scope: Scope) -> str:
        low, high = tree.parts
        whole, declared = self._axis(low.scale) if naming == self.naming(low.scale) else (range(0), "")
        if not low.terms and not high.terms:
            if declared and whole == range(low.constant, high.constant + 1):
                return declared
            if (
                naming.by_position
                and declared == naming.enum
                and whole == range(low.constant, high.constant + 2)
            ):
                return f"{declared} diff {{max({declared})}}"
        end = self.number(high, naming, scope)
        if ".." in declared and not high.terms and 0 <= whole[-1] - high.constant <= 1:
            end = weighted_sum([(1, declared.partition("..")[2])], high.constant - whole[-1])
        return f"{self.number(low, naming, scope)}..{end}"

    def _axis(self, scale: Scale | None) -> tuple[range, str]:
        """All the scale's numbers, and what the model calls them, if anything."""
        naming = self.naming(scale)
        members = range(1, len(naming.members) + 1)
        if scale is None or scale.axis == VALUES:
            return members, naming.enum
        array = self.array(scale.array)
        whole = array.axes[scale.axis]
        declared = array.index_sets[scale.axis] if array.index_sets else ""
        return whole, naming.enum if naming.enum and whole == members else declared

    def number(self, number: Number, naming: Naming, scope: Scope) -> str:
        if not number.terms:
            return naming.spell(number.constant)
        counters, integer = [(w, scope[c]) for c, w in reversed(number.terms)], self._speller.dialect.integer
        (weight, (name, enum)), is_single = counters[0], len(counters) == 1
        if is_single and weight == 1 and enum == naming.enum:
            if not number.constant:
                return name
            if enum and abs(number.constant) == 1:
                return f"enum_{'next' if number.constant > 0 else 'prev'}({name})"
        alone = number.counter is not None
        terms, constant = [(w, integer(n, alone) if e else n) for w, (n, e) in counters], number.constant
        whole, declared = self._axis(number.scale)
        if is_single and weight == -1 and ".." in declared and constant == whole[0] + whole[-1]:
            return f"{weighted_sum([(1, declared.partition('..')[2])], whole[0])} - {terms[0][1]}"
        text = weighted_sum(terms, constant)
        return f"to_enum({naming.enum}, {text})" if naming.enum else text

    def index(self, tree: Tree, naming: Naming, scope: Scope) -> str:
        if isinstance(tree, Number):
            return self.number(tree, naming, scope)
        if tree.op is Op.RANGE:
            is_whole = not free_counters(tree) and self._axis(tree.parts[0].scale)[0] == range(
                tree.parts[0].constant, tree.parts[1].constant + 1
            )
            return ".." if is_whole else self.span(tree, naming, scope)
        (number,), (low, high) = tree.parts, tree.tag
        turned = self.number(Number(number.constant - low, None, number.terms), NUMBERS, scope)
        text = weighted_sum(
            [(1, f"{turned if turned.isalnum() else f'({turned})'} mod {high - low + 1}")], low
        )
        return f"to_enum({naming.enum}, {text})" if naming.enum else text

    def item(self, tree: Node, scope: Scope) -> str:
        array = self.array(tree.tag)
        indices = [self.index(index, naming, scope) for index, naming in zip(tree.parts, array.indices)]
        text = array.identifier + (listed(indices) if indices else "")
        return f"{array.view}({text})" if array.view else text
