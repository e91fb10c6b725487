"""The types of calls of the library: by a signature, or by a rule for those that rearrange arrays."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import reduce

from symtool.general.language import tree
from symtool.general.language.tree import Call
from symtool.general.proving.constants import Constants, axis_asked, threshold
from symtool.general.proving.signatures import SIGNATURES, Signature
from symtool.general.proving.sorts import (
    Agreement,
    Array,
    Datum,
    Extent,
    Mirror,
    Obstacle,
    Scalar,
    Set,
    Sort,
    Sorts,
    Type,
    sorts_in,
    spoil,
)

_CAUSES = {
    **dict.fromkeys(("<", "<=", ">", ">=", "..", "min", "max"), "`{}` depends on their order"),
    **dict.fromkeys(
        ("+", "-", "*", "/", "div", "mod", "^", "abs", "sum", "product"), "`{}` takes them as numbers"
    ),
    **dict.fromkeys((tree.LIST, tree.OTHER), "a literal array gives each position a meaning of its own"),
    tree.SET: "they meet a set of other things",
}


_ARITHMETIC = ("+", "-", "*", "div", "mod", "abs", "bool2int", "enum_next", "enum_prev")
_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def obstacle_of(call: Call) -> Obstacle:
    return Obstacle(_CAUSES.get(call.name, "`{}` may tell them apart").format(call.name), call.at)


class Library:
    """Its lists gather what the types that it gives depend on."""

    def __init__(self, sorts: Sorts, constants: Constants) -> None:
        self._sorts, self._constants = sorts, constants
        self.data: list[Datum] = []
        self.agreements: list[Agreement] = []
        self.mirrors: list[Mirror] = []
        # The sorts of values that may be undefined, and where. Such a Boolean is false, flipped or not.
        self.partial: list[tuple[Sort, int]] = []

    def may_be_undefined(self, found: Type, at: int) -> Type:
        self.partial.append(([*sorts_in(found)][-1], at))
        return found

    def call(self, call: Call, args: Sequence[Type]) -> Type:
        sorts, name, at = self._sorts, call.name, call.at
        if name == "element" and args:  # it is defined by an access
            self.may_be_undefined(args[-1], at)
        for signature in SIGNATURES.get((name, len(args)), ()):
            if not signature.is_special or all(map(_fits, signature.arguments, args)):
                return _Match(self, sorts, call).result(signature, args)
        if name in _TURNED and self._meets_threshold(name, args, at):
            return sorts.fixed(obstacle_of(call))
        if name in (tree.LIST, tree.SET):
            element = self.either(args, at) if args else Scalar(sorts.new())
            if name == tree.LIST:
                return Array((sorts.new(obstacle_of(call)),), element)
            return self.set_of(element, call.at)
        if name == "++" or (name in ("array1d", "reverse", "set2array") and len(args) == 1):
            arrays = [sorts.as_array(arg, at) for arg in args]
            positions = sorts.positions(axis for array in arrays for axis in array.axes)
            layout = arrays[0].layout if name in ("array1d", "set2array") else None
            return Array((positions,), self.either([array.element for array in arrays], at), layout)
        if re.fullmatch(r"array[1-6]d", name) and len(args) == int(name[5]) + 1:
            return self.reshaped(
                [sorts.as_set(arg, at) for arg in args[:-1]], sorts.as_array(args[-1], at), at
            )
        if len(args) == 1 and isinstance(array := args[0], Array) and not any(a.sources for a in array.axes):
            # Index sets are invariant. The length of a list may come from bounds that the compiler found.
            if name == "length":
                return sorts.fixed(obstacle_of(call))
            if (asked := axis_asked(name)) and asked[1] == len(array.axes):
                return Set(array.axes[asked[0]])
        fixed = sorts.fixed(obstacle_of(call), *args)
        return Set(fixed.sort) if name == ".." else Scalar(fixed.sort) if name in _ARITHMETIC else fixed

    def _meets_threshold(self, sign: str, args: Sequence[Type], at: int) -> bool:
        """A comparison with a constant asks whether a member is in the set of all that pass it."""
        for (member, bound), turned in ((args, sign), (args[::-1], _TURNED[sign])):
            if isinstance(member, Scalar) and isinstance(bound, Scalar) and bound.constant:
                self.data.append(Datum(threshold(turned, bound.constant, at), Set(member.sort)))
                return True
        return False

    def either(self, types: Sequence[Type], at: int) -> Type:
        found = reduce(lambda first, second: self._sorts.unified(first, second, at), types)
        return Set(found.sort) if isinstance(found, Set) else found

    def set_of(self, element: Type, at: int) -> Set:
        if not isinstance(element, Scalar):
            element = self._sorts.fixed(Obstacle("they are in a set of sets", at), element)
        return Set(element.sort)

    def reshaped(self, index_sets: Sequence[Set], array: Array, at: int) -> Array:
        """The same elements, in the same order, under other indices."""
        layout = tuple(Extent(one.sort, one.constant) for one in index_sets if one.constant)
        result = Array(
            tuple(one.sort for one in index_sets),
            array.element,
            layout if len(layout) == len(index_sets) else None,
        )
        self.align([result, array], at)
        return result

    def align(self, arrays: Sequence[Array], at: int) -> None:
        """Make every permutation shuffle the positions of these arrays alike."""
        layouts = [array.layout or () for array in arrays]
        if not all(0 < len(layout) == len(layouts[0]) for layout in layouts):
            for axis in (axis for array in arrays for axis in array.axes):
                axis.spoil(Obstacle("they are matched by position with an array of another build", at))
            return
        for layout in layouts[1:]:
            for first, other in zip(layouts[0], layout):
                first.sort.merge(other.sort, at)
                if not self._constants.same(first.members, other.members):
                    self.agreements += (Agreement(one.sort, first.members, other.members) for one in layout)


def _fits(pattern: str, found: Type) -> bool:
    if pattern == "1":
        return isinstance(found, Scalar) and found.constant == tree.number(1)
    return pattern[0] != "[" or (isinstance(found, Array) and _fits(pattern[3:], found.element))


class _Match:
    """One call against its signature."""

    def __init__(self, library: Library, sorts: Sorts, call: Call) -> None:
        self._library, self._sorts, self._call = library, sorts, call
        self._letters: dict[str, Type] = {}
        self._aligned: list[Array] = []

    def result(self, signature: Signature, args: Sequence[Type]) -> Type:
        patterns, result, _ = signature
        for pattern, arg in zip(patterns, args):
            self._match(pattern, arg)
        if len(self._aligned) > 1:
            self._library.align(self._aligned, self._call.at)
        fixed = self._sorts.fixed(Obstacle(f"they meet the result of `{self._call.name}`", self._call.at))
        if result == "[=]#":
            return Array((self._positions(),), fixed, self._aligned[0].layout)
        if result == "{a}":
            return self._library.set_of(self._letters["a"], self._call.at)
        return fixed

    def _positions(self) -> Sort:
        return self._sorts.positions(self._aligned[0].axes)

    def _match(self, pattern: str, found: Type) -> None:
        sorts, at = self._sorts, self._call.at
        if pattern[0] == "[":
            array = sorts.as_array(found, at)
            if pattern[1] == "=":
                self._aligned.append(array)
            elif pattern[1] != "*":
                index = Scalar(array.axes[0])
                self._match(
                    pattern[1], index if len(array.axes) == 1 else sorts.fixed(obstacle_of(self._call), array)
                )
            self._match(pattern[3:], array.element)
        elif pattern[0] == "{":
            self._match(pattern[1], Scalar(sorts.as_set(found, at).sort))
        elif pattern in ("#", "1"):
            spoil([found], obstacle_of(self._call))
        elif pattern == "0":
            self._library.data.append(Datum(tree.number(0), zero := Scalar(sorts.new())))
            sorts.unified(found, zero, at)
        else:
            if isinstance(found, Array):  # whole arrays are compared by position
                found = sorts.fixed(obstacle_of(self._call), found)
            self._letters[pattern] = sorts.unified(self._letters.get(pattern, found), found, at)
