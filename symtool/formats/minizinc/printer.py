"""The trees of `formats.readable` as MiniZinc, in the model's own index sets and enum names.

Whatever is named is named in a `let`, so that no name of ours can clash with another item's.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from symtool.formats.minizinc.indices import NUMBERS, Counter, Indices, Scope
from symtool.formats.minizinc.source import Naming
from symtool.formats.minizinc.spelling import Speller, listed, set_literal, weighted_sum
from symtool.formats.readable import (
    VALUES,
    Layout,
    Node,
    Number,
    Op,
    Scale,
    Tree,
    as_slice,
    free_counters,
    nest,
    scale_of,
)
from symtool.model import Domain

MOST_COUNTED_VALUES = 200
_DECLARATION, _NAME = 50, 6  # characters that a name costs, once and at each use
_BOOLEAN, _INTEGER = "bool", "int"  # the type of a term is one of these, or the name of an enum


def _let(definitions: Sequence[str]) -> str:
    return f"let {{ {'; '.join(definitions)} }} in " if definitions else ""


class Condition(NamedTuple):
    """A Boolean expression, or one for each turn of some generators."""

    generators: str  # `i in 1..3`, or nothing
    expression: str
    definitions: Sequence[str] = ()  # for a `let` inside the loop

    @property
    def body(self) -> str:
        return f"({_let(self.definitions)}{self.expression})" if self.definitions else self.expression

    def __str__(self) -> str:
        return f"forall({self.generators})({self.body})" if self.generators else self.body


class Spelt(NamedTuple):
    """The constraints under one comment."""

    definitions: list[str]  # for a `let` around all the conditions
    conditions: list[Condition]
    includes: set[str]  # names of files, without `.mzn`

    @property
    def let(self) -> str:
        return _let(self.definitions)

    @property
    def text(self) -> str:
        return self.let + " ".join(map(str, self.conditions))


class Printer:
    """`taken` are the model's names. With `integers_only`, Booleans are ordered as 0 and 1."""

    def __init__(
        self, speller: Speller, layout: Layout, taken: Collection[str], integers_only: bool = False
    ) -> None:
        self._speller, self._layout, self._taken, self._integers_only = speller, layout, taken, integers_only
        self._indices = Indices(speller)
        self._includes: set[str] = set()
        self._savings: dict[object, int] = {}
        self._repeated: set[object] = set()
        self._definitions: dict[object, tuple[str, str]] = {}  # the name, and its declaration
        self._swaps: dict[object, tuple[str, str]] = {}  # the same, within the condition at hand

    def spelt(self, trees: Sequence[Tree]) -> Spelt:
        """The first pass counts what repeats, and the second names it."""
        conditions = list(map(self._constraint, trees))
        self._repeated = {key for key, saved in self._savings.items() if saved > _DECLARATION}
        if self._repeated:
            conditions = list(map(self._constraint, trees))
        return Spelt([text for _, text in self._definitions.values()], conditions, self._includes)

    def _fresh(self, stems: Sequence[str], used: Collection[str]) -> str:
        names = (f"{stem}{number if number > 1 else ''}" for number in count(1) for stem in stems)
        return next(name for name in names if name not in self._taken and name not in used)

    def _letter(self, scope: Scope) -> str:
        return self._fresh("ijklh", [counter.name for counter in scope.values()])

    def _named(self, tree: Node, stem: str, type_: str, scope: Scope, spell: Callable[[Scope], str]) -> str:
        """`spell(scope)`, or a name for it if it is long, repeats, and depends on no loop's counter."""
        key = tree, type_
        if key in self._repeated and key not in self._definitions:
            text = spell({})
            name = self._fresh([stem], [name for name, _ in self._definitions.values()])
            self._definitions[key] = name, f"{type_}: {name} = {text}"
        if key in self._definitions:
            return self._definitions[key][0]
        text = spell(scope)
        if not free_counters(tree):
            self._savings[key] = self._savings[key] + len(text) - _NAME if key in self._savings else 0
        return text

    def _call(self, name: str, *args: str) -> str:
        self._includes.add("sort_fn" if name == "sort" else name)
        return f"{name}({', '.join(args)})"

    def _constraint(self, tree: Tree) -> Condition:
        loops, body = nest(tree)
        assert isinstance(body, Node)
        self._swaps = {}
        generators, scope = self._generators(loops, {})
        text = self._body(body, scope)
        text = f"({text})" if body.op is Op.OR and not loops else text
        return Condition(generators, text, [declared for _, declared in self._swaps.values()])

    def _body(self, tree: Node, scope: Scope) -> str:
        if tree.op is Op.LESS:
            type_ = self._common_type(tree.parts)
            return (" < " if tree.tag else " <= ").join(self._term(x, type_, scope) for x in tree.parts)
        if tree.op is Op.LEX:
            type_ = self._common_type(tree.parts)
            vectors = [self._vector(vector, type_, scope) for vector in tree.parts]
            if type_ == _BOOLEAN and self._integers_only:
                vectors = [f"bool2int({vector})" for vector in vectors]
            return self._call("lex_less" if tree.tag else "lex_lesseq", *vectors)
        if tree.op is Op.CHAIN:
            (strict, falls), type_ = tree.tag, self._common_type(tree.parts)
            vector = self._vector(tree.parts[0], _INTEGER if strict and type_ == _BOOLEAN else type_, scope)
            return self._call("strictly_" * strict + ("decreasing" if falls else "increasing"), vector)
        if tree.op is Op.PRECEDE:
            chain, sequence = tree.parts
            enum = self._indices.naming(scale_of(chain)).enum
            type_ = enum if enum and enum == self._common_type([sequence]) else _INTEGER
            values = self._sequence(chain, scope, as_integers=type_ != enum and bool(enum), in_order=True)
            return self._call("value_precede_chain", values, self._vector(sequence, type_, scope))
        if tree.op is Op.MULTISET:
            return self._multiset(tree, scope)
        return self._term(tree, _BOOLEAN, scope)

    def _multiset(self, tree: Node, scope: Scope) -> str:
        """Sorted vectors compare as their counts of each value do, which propagate better than `sort`."""
        strict, largest_first, values = tree.tag
        v = self._letter(scope)
        vectors = [self._vector(vector, _INTEGER, {**scope, 0: Counter(v, "")}) for vector in tree.parts]
        if values is None or values.size > MOST_COUNTED_VALUES:
            keys = [self._call("sort", vector) for vector in vectors]
            keys = [f"reverse({key})" for key in keys] if largest_first else keys
        else:
            order = listed(map(str, sorted(values, reverse=True))) if largest_first else set_literal(values)
            keys = [f"[{self._call('count', vector, v)} | {v} in {order}]" for vector in vectors]
            keys = keys if largest_first else keys[::-1]  # more of a small value sorts earlier
        return self._call("lex_less" if strict else "lex_lesseq", *keys)

    def _generators(self, loops: Sequence[Node], outer: Scope) -> tuple[str, Scope]:
        scope, names, sequences = dict(outer), list[list[str]](), list[str]()
        for loop in loops:
            sequence, name = self._sequence(loop.parts[0], scope), self._letter(scope)
            scope[loop.tag] = Counter(name, self._indices.naming(scale_of(loop.parts[0])).enum)
            if sequences[-1:] != [sequence]:
                names.append([])
                sequences.append(sequence)
            names[-1].append(name)
        tests = [f" where {self._term(test, _BOOLEAN, scope)}" for loop in loops for test in loop.parts[2:]]
        return ", ".join(f"{', '.join(own)} in {s}" for own, s in zip(names, sequences)) + "".join(
            tests
        ), scope

    def _sequence(self, tree: Node, scope: Scope, as_integers: bool = False, in_order: bool = False) -> str:
        """A set or an array of constants. With `in_order` it is no set unless it is a range."""
        naming = NUMBERS if as_integers else self._indices.naming(scale_of(tree))
        type_ = f"array[int] of {naming.enum or _INTEGER}"
        if tree.op is Op.RANGE:
            return self._indices.span(tree, naming, scope)
        if tree.op is Op.SWAP:
            k, (a, b) = self._fresh("v", ()), (self._indices.number(n, naming, scope) for n in tree.parts[1:])
            swapped = f"[if {k} = {a} then {b} elseif {k} = {b} then {a} else {k} endif"
            text = f"{swapped} | {k} in {self._indices.span(tree.parts[0], naming, scope)}]"
            name = self._fresh(["swap"], [name for name, _ in self._swaps.values()])
            return self._swaps.setdefault(
                (a, b, *(end.constant for end in tree.parts[0].parts), type_),
                (name, f"{type_}: {name} = {text}"),
            )[0]
        values = tree.tag[1]
        text = listed(map(naming.spell, values))
        if in_order:
            return self._named(tree, "map", type_, scope, lambda _: text)
        if naming.enum or not all(a < b for a, b in pairwise(values)):
            return text
        kept, hull = Domain.of(values), Domain.range(values[0], values[-1])
        return min(text, f"{set_literal(hull)} diff {set_literal(hull - kept)}", set_literal(kept), key=len)

    def _types(self, tree: Tree) -> Iterator[str | Number]:
        """Of each entry of a vector. A constant will fit several."""
        if isinstance(tree, Number):
            yield tree
        elif tree.op in (Op.LIST, Op.FOR):
            for part in tree.parts if tree.op is Op.LIST else tree.parts[1:2]:
                yield from self._types(part)
        elif self._layout.is_boolean(tree):
            yield _BOOLEAN
        elif tree.op in (Op.ITEM, Op.LOOKUP):
            scale = Scale(tree.tag, VALUES) if tree.op is Op.ITEM else scale_of(tree.parts[0])
            yield self._indices.naming(scale).enum or _INTEGER
        else:
            yield _INTEGER

    def _common_type(self, trees: Sequence[Tree]) -> str:
        found = {type_ for tree in trees for type_ in self._types(tree)}
        numbers, types = {n for n in found if isinstance(n, Number)}, {t for t in found if isinstance(t, str)}
        if len(types) != 1 or any(n.terms and {self._indices.naming(n.scale).enum} != types for n in numbers):
            return _INTEGER
        (type_,) = types
        fitting = (0, 1) if type_ == _BOOLEAN else self._members(type_).members
        return type_ if all(n.terms or n.constant in fitting for n in numbers) else _INTEGER

    def _members(self, type_: str) -> Naming:
        return next((a.values for a in self._speller.arrays if a.values.enum == type_), NUMBERS)

    def _vector(self, tree: Node, type_: str, scope: Scope) -> str:
        def spell(scope: Scope) -> str:
            parts: list[str] = []
            loose: list[str] = []
            for part in tree.parts:
                if isinstance(part, Node) and part.op is Op.FOR:
                    parts += [*([listed(loose)] if loose else []), self._comprehension(part, type_, scope)]
                    loose = []
                else:
                    loose.append(self._term(part, type_, scope))
            return " ++ ".join([*parts, listed(loose)] if loose or not parts else parts)

        return self._named(tree, "view", f"array[int] of var {type_}", scope, spell)

    def _comprehension(self, tree: Node, type_: str, outer: Scope) -> str:
        loops, body = nest(tree)
        if isinstance(body, Node) and body.op is Op.ITEM and (text := self._slice(tree, body, outer)):
            (own,) = self._types(body)
            if own in (type_, _BOOLEAN):
                return text if own == type_ else f"bool2int({text})"
        generators, scope = self._generators(loops, outer)
        return f"[{self._term(body, type_, scope)} | {generators}]"

    def _slice(self, loop: Node, item: Node, scope: Scope) -> str | None:
        array = self._indices.array(item.tag)
        if array.view or array.absent is not None:
            return None
        if not (sliced := as_slice(loop)):
            # MiniZinc 2.6 cannot reverse an array that an enum indexes.
            is_reversed = (
                len(array.axes) == 1 and not array.indices[0].enum and self._layout.is_reversal(loop)
            )
            return f"reverse({array.identifier})" if is_reversed else None
        text = self._indices.item(sliced, scope).removesuffix(listed([".."] * len(array.axes)))
        return text if len(nest(loop)[0]) == 1 else f"array1d({text})"

    def _term(self, tree: Tree, type_: str, scope: Scope, is_operand: bool = False) -> str:
        """With `is_operand`, the text is for use in arithmetic, which makes an integer of an enum."""
        if isinstance(tree, Number):
            if type_ == _BOOLEAN:
                return "true" if tree.constant else "false"
            naming = self._members(type_) if type_ != _INTEGER else self._indices.naming(tree.scale)
            text = self._indices.number(tree, NUMBERS if type_ == _INTEGER and naming.enum else naming, scope)
            return f"({text})" if is_operand and not text.isalnum() else text
        if tree.op is Op.WRAP:
            return self._indices.index(tree, NUMBERS, scope)
        text, (own,) = self._own_term(tree, scope), self._types(tree)
        if own == type_:
            return f"({text})" if is_operand and tree.op is Op.PLUS else text
        return f"bool2int({text})" if own == _BOOLEAN else self._speller.dialect.integer(text, not is_operand)

    def _own_term(self, tree: Node, scope: Scope) -> str:
        if tree.op is Op.ITEM:
            return self._speller.filled(self._indices.array(tree.tag), self._indices.item(tree, scope))
        if tree.op is Op.LOOKUP:
            table, item = tree.parts
            index = weighted_sum([(1, self._term(item, _INTEGER, scope, True))], 1 - tree.tag)
            return f"{self._sequence(table, scope, in_order=True)}[{index}]"
        if tree.op is Op.PLUS:
            return weighted_sum(zip(tree.tag, (self._term(x, _INTEGER, scope, True) for x in tree.parts)))
        if tree.op is Op.SUM:
            return self._named(tree, "total", "var int", scope, lambda scope: self._sum(tree.parts[0], scope))
        if tree.op is Op.OR:
            return " \\/ ".join(self._term(part, _BOOLEAN, scope) for part in tree.parts) or "false"
        return self._test(tree.parts[0], False, scope) if tree.op is Op.NOT else self._test(tree, True, scope)

    def _sum(self, vector: Node, outer: Scope) -> str:
        type_ = _BOOLEAN if self._common_type([vector]) == _BOOLEAN else _INTEGER
        loops, body = nest(vector.parts[0])
        if len(vector.parts) > 1 or not loops or as_slice(vector.parts[0]):
            return f"sum({self._vector(vector, type_, outer)})"
        generators, scope = self._generators(loops, outer)
        return f"sum({generators})({self._term(body, type_, scope)})"

    def _test(self, tree: Node, holds: bool, scope: Scope) -> str:
        if tree.op is Op.EQUAL:
            item, value = tree.parts
            array = self._indices.array(item.tag)
            if array.absent is not None and isinstance(value, Number) and not value.terms:
                if value.constant == array.absent:
                    return f"{'absent' if holds else 'occurs'}({self._indices.item(item, scope)})"
                if holds and not array.boolean:
                    return f"{self._indices.item(item, scope)} = {array.values.spell(value.constant)}"
            type_ = self._common_type(tree.parts)
            return (" = " if holds else " != ").join(self._term(x, type_, scope) for x in tree.parts)
        if tree.op is Op.HAS:
            item, element = tree.parts
            member = self._indices.index(element, self._indices.array(item.tag).values, scope)
            text = f"{member} in {self._indices.item(item, scope)}"
        elif tree.op is Op.WITHIN:
            text = self._within(tree, scope)
        else:
            text = self._term(tree, _BOOLEAN, scope)
        return text if holds else f"not {text}" if tree.op is Op.ITEM else f"not ({text})"

    def _within(self, tree: Node, scope: Scope) -> str:
        term, among = tree.parts
        if among.op is Op.LIST:
            naming = self._indices.naming(term.scale)
            term, *members = (self._indices.number(number, naming, scope) for number in (term, *among.parts))
            return f"{term} in {{{', '.join(members)}}}"
        naming, values = self._indices.naming(among.tag[0]), among.tag[1]
        named = f"{{{', '.join(map(naming.spell, values))}}}" if naming.members else ""
        return f"{self._own_term(term, scope)} in {named or set_literal(Domain.of(values))}"
