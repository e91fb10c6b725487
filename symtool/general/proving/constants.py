"""Expressions that the data decides, and that we can repeat in a condition of our own.

They have no local names, no random numbers, and no call that could stop the compile. At worst they are
undefined, which makes a condition false.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from enum import Enum
from typing import TypeGuard

from symtool.general.language import Program, tree
from symtool.general.language.tree import Call, Declaration, Expression, Literal, Name

_INDEX_SET = re.compile(r"index_set(?:_([1-6])of([2-6]))?")


class Kind(Enum):
    INT = "i"
    SET = "s"
    INTS = "I"  # an array of integer parameters
    SETS = "S"
    ARRAY = "A"  # any other array, of variables too: only its shape is constant


_RULES = {  # the kinds of the arguments, as a pattern, and that of the result
    **dict.fromkeys(("+", "-", "*", "div", "mod", "abs"), ("i+", Kind.INT)),
    **dict.fromkeys(("min", "max"), ("ii|s|I", Kind.INT)),
    **dict.fromkeys(("union", "intersect", "diff", "symdiff"), ("ss", Kind.SET)),
    "sum": ("s|I", Kind.INT),
    "card": ("s", Kind.INT),
    "length": ("[ISA]", Kind.INT),
    "..": ("ii", Kind.SET),
    tree.SET: ("i+", Kind.SET),
}


def index_set(array: str, axis: int, rank: int) -> Call:
    return Call("index_set" if rank == 1 else f"index_set_{axis + 1}of{rank}", (Name(array),))


def threshold(sign: str, bound: Expression, at: int) -> Call:
    """The set of all integers that compare so with the bound. MiniZinc has no such expression."""
    return Call(sign, (bound,), at)


def is_threshold(node: Expression) -> TypeGuard[Call]:
    return tree.is_call(node, "<", "<=", ">", ">=")


def axis_asked(function: str) -> tuple[int, int] | None:
    """The axis and the rank, for `index_set` and its kin."""
    match = _INDEX_SET.fullmatch(function)
    return match and (int(match[1] or 1) - 1, int(match[2] or 1))


class Constants:
    def __init__(self, program: Program) -> None:
        self.program = program
        self._kinds: dict[str, Kind | None] = dict.fromkeys(program.members, Kind.INT)
        self._keys: dict[str, Expression] = {}

    def of(self, node: Expression, aliases: Mapping[str, Expression]) -> tuple[Expression, Kind] | None:
        """It in global names, if it is a constant. `aliases` are the local names that stand for such."""
        if isinstance(node, Literal):
            return (node, Kind.INT) if node.kind == "int" else None
        if isinstance(node, Name):
            if node.text in aliases:
                return self.of(aliases[node.text], {})
            kind = self._kind_of_name(node.text)
            return kind and (node, kind)
        if not isinstance(node, Call) or not (node.name in (*_RULES, tree.ACCESS) or axis_asked(node.name)):
            return None
        args, kinds = [], ""
        for arg in node.args:
            if (found := self.of(arg, aliases)) is None:
                return None
            args.append(found[0])
            kinds += found[1].value
        pattern, result = _RULES.get(node.name, ("[ISA]", Kind.SET))
        if node.name == tree.ACCESS:
            pattern, result = "[IS]i+", Kind.SET if kinds[0] == "S" else Kind.INT
        return (Call(node.name, tuple(args), node.at), result) if re.fullmatch(pattern, kinds) else None

    def kind(self, node: Expression | None) -> Kind | None:
        found = node and self.of(node, {})
        return found[1] if found else None

    def _kind_of_name(self, name: str) -> Kind | None:
        if name not in self._kinds and name in self.program.declarations:
            self._kinds[name] = None  # a definition in a circle is no constant
            self._kinds[name] = self._declared_kind(self.program.declarations[name])
        return self._kinds.get(name)

    def _declared_kind(self, declaration: Declaration) -> Kind | None:
        declared, is_variable = declaration.type, declaration.name in self.program.variables
        if declared.base == "any" and not declared.indices and not is_variable:
            return self.kind(declaration.value)
        is_int = declared.base == "int" or (
            declared.base == "domain" and self.kind(declared.domain) is Kind.SET
        )
        if is_variable or declared.is_optional or not is_int:
            return Kind.ARRAY if declared.indices else None
        if declared.indices:
            return Kind.SETS if declared.is_set else Kind.INTS
        return Kind.SET if declared.is_set else Kind.INT

    def index_sets(self, array: str) -> list[Expression]:
        """As declared, where that is a constant."""
        declared = self.program.declarations[array].type.indices
        return [
            index if index and self.kind(index) is Kind.SET else index_set(array, axis, len(declared))
            for axis, index in enumerate(declared)
        ]

    def same(self, first: Expression, second: Expression) -> bool:
        """Whether two constants are equal under all data. It may miss that they are."""
        return self.key(first) == self.key(second)

    def key(self, node: Expression) -> Expression:
        """A constant of the same value, with names replaced by their definitions."""
        if isinstance(node, Name):
            if node.text not in self._keys:
                self._keys[node.text] = node
                declaration = self.program.declarations.get(node.text)
                value = None if declaration is None or node.text in self.program.enums else declaration.value
                if value and self.kind(node) in (Kind.INT, Kind.SET) and self.kind(value) is self.kind(node):
                    self._keys[node.text] = self.key(value)
            return self._keys[node.text]
        if not isinstance(node, Call):
            return node
        args = tuple(map(self.key, node.args))
        if (asked := axis_asked(node.name)) and isinstance(array := args[0], Name):
            sets = self.index_sets(array.text)
            if len(sets) == asked[1] and sets[asked[0]] != node:
                return self.key(sets[asked[0]])
        match node.name, args:
            case "..", (Literal("int", "1"), Call("length", (Name(name),))) if (
                len(self.index_sets(name)) == 1
            ):
                if self.counts_from_one(only := self.index_sets(name)[0]):
                    return self.key(only)
        return Call(node.name, args)

    def is_square(self, array: str) -> bool:
        sets = self.index_sets(array) if array in self.program.declarations else []
        return len(sets) == 2 and self.same(*sets)

    def is_enum(self, members: Expression) -> bool:
        key = self.key(members)
        return isinstance(key, Name) and key.text in self.program.enums

    def counts_from_one(self, members: Expression) -> bool:
        """Whether the set's k-th member is k."""
        key = self.key(members)
        return self.is_enum(key) or (
            isinstance(key, Call) and key.name == ".." and key.args[0] == tree.number(1)
        )


def offset_of(node: Expression) -> tuple[Expression | None, int]:
    """It as an expression, if it needs one, plus a number."""
    match node:
        case Literal("int", text) if text.isdecimal() and len(text) < 20:
            return None, int(text)
        case Call("+" | "-" as sign, (left, right)):
            (first, one), (second, other) = offset_of(left), offset_of(right)
            if second is None:
                return first, one + other if sign == "+" else one - other
            if first is None and sign == "+":
                return second, one + other
    return node, 0
