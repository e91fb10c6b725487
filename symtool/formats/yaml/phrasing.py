"""The trees of `formats.readable` as expressions of the YAML language, in the model's own names."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from symtool.formats.arrays import as_range
from symtool.formats.readable import (
    VALUES,
    Array,
    Layout,
    Node,
    Number,
    Op,
    Scale,
    Tree,
    as_slice,
    free_counters,
    nest,
    numbers_in,
    scale_of,
    vector_of,
)
from symtool.formats.yaml.syntax import RESERVED
from symtool.model import Domain, Output, Variable

_LONGEST_CHAIN = 12  # of terms, before `+` and `or` give way to sum and any
Labels = Mapping[int, int | str]  # empty where numbers stand for themselves


class Condition(NamedTuple):
    """A condition, or one for each turn of some loops."""

    loops: str  # ` for i in 1..3`, or nothing
    body: str

    def __str__(self) -> str:
        return f"all({self.body}{self.loops})" if self.loops else self.body


class _Counter(NamedTuple):
    name: str
    labels: Labels  # if it runs over these, and not over their numbers


Scope = Mapping[int, _Counter]


def _is_range(axis: Sequence[int | str]) -> bool:
    return list(axis) == list(as_range(axis))  # type: ignore[arg-type]


def _sum(terms: Sequence[tuple[int, str]], constant: int = 0) -> str:
    parts = [(w, text if abs(w) == 1 else f"{abs(w)} * {text}") for w, text in terms if w]
    if constant or not parts:
        parts.insert(0 if parts and parts[0][0] < 0 else len(parts), (constant, str(abs(constant))))
    if len(parts) > _LONGEST_CHAIN:
        return f"sum([{', '.join('-' * (sign < 0) + part for sign, part in parts)}])"
    text = " ".join(f"{'-' if sign < 0 else '+'} {part}" for sign, part in parts)
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


class Phrasing:
    """`words` are the parameters and variables, which a name or a loop variable must not be taken for.

    `index_names` has, for an array and an axis, the parameter that lists its indices.
    """

    def __init__(
        self,
        outputs: Sequence[Output],
        words: Collection[str],
        index_names: Mapping[tuple[str, int], str] | None = None,
    ) -> None:
        self._outputs, self._words, self._index_names = outputs, words, index_names or {}
        self._labels: dict[Scale | None, Labels] = {None: {}}
        arrays = []
        for number, output in enumerate(outputs):
            axes = [
                range(int(a[0]), int(a[-1]) + 1) if a and _is_range(a) else range(len(a)) for a in output.axes
            ]
            arrays.append(Array(tuple(axes), output.items))
            self._labels[Scale(number, VALUES)] = output.value_names
            for place, axis in enumerate(output.axes):
                self._labels[Scale(number, place)] = {} if _is_range(axis) else dict(enumerate(axis))
        self.layout = Layout(arrays)
        self._taken = {*words, *(label for labels in self._labels.values() for label in labels.values())}

    def variable(self, variable: Variable) -> str:
        return self._term(self.layout.item(variable), {})

    def vector(self, variables: Sequence[Variable]) -> str:
        return self._vector(vector_of(variables, self.layout), {}, False)

    def condition(self, tree: Tree) -> Condition:
        loops, body = nest(tree)
        assert isinstance(body, Node)
        text, scope = self._loops(loops, {})
        return Condition(text, self._body(body, scope))

    def _body(self, tree: Node, scope: Scope) -> str:
        if tree.op is Op.LESS:
            numeric = not self._are_named(tree.parts, scope)
            return (" < " if tree.tag else " <= ").join(self._operand(x, scope, numeric) for x in tree.parts)
        if tree.op is Op.PRECEDE:
            chain, sequence = tree.parts
            labels = self._labels[scale_of(chain)]
            numeric = not self._are_named([sequence], scope) or any(v not in labels for v in _values(chain))
            values = self._sequence(chain, scope, not numeric)
            return f"value_precede_chain({values}, {self._vector(sequence, scope, numeric)})"
        if tree.op not in (Op.CHAIN, Op.LEX, Op.MULTISET):
            return self._term(tree, scope)
        numeric = not self._are_named(tree.parts, scope)
        vectors = [self._vector(vector, scope, numeric) for vector in tree.parts]
        if tree.op is Op.CHAIN:
            return f"{'strictly_' * tree.tag[0]}{'de' if tree.tag[1] else 'in'}creasing({vectors[0]})"
        relation = "less" if (tree.tag if tree.op is Op.LEX else tree.tag[0]) else "lesseq"
        if tree.op is Op.MULTISET and not tree.tag[1]:
            return f"lex_{relation}(sorted({vectors[0]}), sorted({vectors[1]}))"
        return f"{'lex' if tree.op is Op.LEX else 'multiset'}_{relation}({', '.join(vectors)})"

    def _letter(self, scope: Scope) -> str:
        names = (letter + "_" * marks for marks in count() for letter in "ijklh")
        return next(n for n in names if n not in self._taken and all(n != own.name for own in scope.values()))

    def _loops(self, loops: Sequence[Node], outer: Scope) -> tuple[str, Scope]:
        scope, text = dict(outer), ""
        for loop in loops:
            labels = self._labels[scale_of(loop.parts[0])]
            is_named = bool(labels) and self._runs_over_names(loop, labels)
            sequence = self._sequence(loop.parts[0], scope, is_named)
            scope[loop.tag] = _Counter(self._letter(scope), labels if is_named else {})
            text += f" for {scope[loop.tag].name} in {sequence}"
            text += "".join(f" if {self._term(test, scope)}" for test in loop.parts[2:])
        return text, scope

    def _runs_over_names(self, loop: Node, labels: Labels) -> bool:
        """Names have no arithmetic, so the counter must only stand alone, where these names do."""
        uses = [n for n in numbers_in(loop.parts[1]) if any(counter == loop.tag for counter, _ in n.terms)]
        is_alone = all(number.counter is not None and self._labels[number.scale] == labels for number in uses)
        is_listed = loop.parts[0].op is not Op.SWAP and not free_counters(loop.parts[0])
        return (
            is_alone
            and is_listed
            and not _has_arithmetic(loop)
            and all(v in labels for v in _values(loop.parts[0]))
        )

    def _label(self, label: int | str) -> str:
        is_bare = isinstance(label, str) and label.isidentifier() and label not in (*RESERVED, *self._words)
        return str(label) if is_bare else repr(label)

    def _list(self, scale: Scale | None, values: Sequence[int]) -> str:
        labels = self._labels[scale]
        name = scale and self._index_names.get((self._outputs[scale.array].name, scale.axis))
        if name and list(values) == list(labels):
            return name
        return f"[{', '.join(self._label(labels[value]) for value in values)}]"

    def _sequence(self, tree: Node, scope: Scope, is_named: bool = False) -> str:
        if is_named:
            return self._list(scale_of(tree), _values(tree))
        if tree.op is Op.AMONG:
            values = tree.tag[1]
            runs = Domain.of(values).intervals if all(a < b for a, b in pairwise(values)) else ()
            ranges = " + ".join(f"[{a}]" if a == b else f"range({a}, {b + 1})" for a, b in runs)
            return ranges if 0 < 2 * len(ranges) < len(str(values)) else str(list(values))
        if tree.op is Op.RANGE:
            return "..".join(self._arithmetic(end, scope) for end in tree.parts)
        a, b = (self._arithmetic(number, scope) for number in tree.parts[1:])
        return f"relabel({self._sequence(tree.parts[0], scope)}, [{a}, {b}], [{b}, {a}])"

    def _arithmetic(self, tree: Tree, scope: Scope) -> str:
        if isinstance(tree, Number):
            return _sum(
                [(weight, scope[counter].name) for counter, weight in reversed(tree.terms)], tree.constant
            )
        (number,), (low, high) = tree.parts, tree.tag
        turned = self._arithmetic(number._replace(constant=number.constant - low), scope)
        return _sum([(1, f"({turned}) % {high - low + 1}")], low)

    def _is_label(self, tree: Tree, scope: Scope) -> bool:
        if not isinstance(tree, Number):
            return False
        return (
            bool(scope[tree.counter].labels)
            if tree.counter
            else not tree.terms and tree.constant in self._labels[tree.scale]
        )

    def _number(self, tree: Tree, scope: Scope) -> str:
        """An index, or a value, by its name if it has one."""
        scale = next(numbers_in(tree)).scale
        if isinstance(tree, Number) and self._is_label(tree, scope):
            return (
                scope[tree.counter].name if tree.counter else self._label(self._labels[scale][tree.constant])
            )
        text, labels = self._arithmetic(tree, scope), self._labels[scale]
        if not labels or not scale or not free_counters(tree):
            return text
        values = range(min(labels), max(labels) + 1)
        names = self._list(scale, [value if value in labels else values[0] for value in values])
        return f"{names}[{_sum([(1, text)], -values[0])}]"

    def _are_named(self, trees: Sequence[Tree], scope: Scope) -> bool:
        """Whether all the entries are names, which compare with one another but not with numbers."""

        def entries(tree: Tree) -> Iterator[bool]:
            if isinstance(tree, Number):
                yield bool(self._labels[tree.scale]) and (bool(tree.terms) or self._is_label(tree, scope))
            elif tree.op in (Op.LIST, Op.FOR):
                for part in tree.parts if tree.op is Op.LIST else tree.parts[1:2]:
                    yield from entries(part)
            else:
                yield tree.op is Op.ITEM and bool(self._outputs[tree.tag].value_names)

        return all(is_named for tree in trees for is_named in entries(tree))

    def _vector(self, tree: Node, scope: Scope, numeric: bool) -> str:
        """A list, in which loops stand as lists of their own: whatever takes it flattens it."""
        is_loop = [isinstance(part, Node) and part.op is Op.FOR for part in tree.parts]
        parts = [
            (self._comprehension if f else self._term)(x, scope, numeric) for x, f in zip(tree.parts, is_loop)
        ]
        return parts[0] if is_loop == [True] else f"[{', '.join(parts)}]"

    def _comprehension(self, tree: Node, outer: Scope, numeric: bool) -> str:
        loops, body = nest(tree)
        if text := self._slice(tree, outer):
            assert isinstance(body, Node)
            return f"int({text})" if numeric and self._outputs[body.tag].value_names else text
        text, scope = self._loops(loops, outer)
        return f"[{self._term(body, scope, numeric)}{text}]"

    def _slice(self, loop: Node, scope: Scope) -> str | None:
        if isinstance(loop.parts[1], Node) and self.layout.is_reversal(loop):
            return f"{self._outputs[loop.parts[1].tag].name}[::-1]"
        if not (item := as_slice(loop)):
            return None
        parts = []
        for index, axis in zip(item.parts, self.layout.arrays[item.tag].axes):
            if not isinstance(index, Node) or index.op is not Op.RANGE:
                parts.append(self._number(index, scope))
            elif free_counters(index):
                return None  # a bound past the end is an error
            else:
                low, high = index.parts
                stop = high._replace(constant=high.constant + 1)
                ends = ((low, axis.start), (stop, axis.stop))
                parts.append(":".join("" if n.constant == end else self._number(n, scope) for n, end in ends))
        name = self._outputs[item.tag].name
        return name if set(parts) == {":"} else f"{name}[{', '.join(parts)}]"

    def _operand(self, tree: Tree, scope: Scope, numeric: bool = True) -> str:
        text = self._term(tree, scope, numeric)
        return f"({text})" if self.layout.is_boolean(tree) and tree.op is not Op.ITEM else text  # type: ignore[union-attr]

    def _term(self, tree: Tree, scope: Scope, numeric: bool = False) -> str:
        """If `numeric`, a name is given as its number."""
        if isinstance(tree, Number) or tree.op is Op.WRAP:
            if not numeric:
                return self._number(tree, scope)
            is_name = isinstance(tree, Number) and tree.counter and scope[tree.counter].labels
            return f"int({self._number(tree, scope)})" if is_name else self._arithmetic(tree, scope)
        if tree.op is Op.ITEM:
            output, indices = (
                self._outputs[tree.tag],
                ", ".join(self._number(index, scope) for index in tree.parts),
            )
            text = f"{output.name}[{indices}]" if indices else output.name
            return f"int({text})" if numeric and output.value_names else text
        if tree.op is Op.LOOKUP:
            return self._relabelled(tree, scope)
        if tree.op is Op.PLUS:
            texts = [self._operand(part, scope) for part in tree.parts]
            is_sum = (x.op is Op.PLUS if isinstance(x, Node) else bool(x.terms) for x in tree.parts)
            return _sum([(w, f"({text})" if s else text) for w, text, s in zip(tree.tag, texts, is_sum)])
        if tree.op is Op.SUM:
            return f"sum({self._vector(tree.parts[0], scope, True)})"
        if tree.op is Op.OR:
            tests = [self._term(part, scope) for part in tree.parts]
            return (
                f"any([{', '.join(tests)}])" if len(tests) > _LONGEST_CHAIN else " or ".join(tests) or "False"
            )
        return self._test(tree.parts[0], False, scope) if tree.op is Op.NOT else self._test(tree, True, scope)

    def _relabelled(self, tree: Node, scope: Scope) -> str:
        table, item = tree.parts
        if table.op is Op.SWAP:
            old = [self._arithmetic(number, scope) for number in table.parts[1:]]
            new = old[::-1]
        else:
            moved = [(value, image) for value, image in enumerate(table.tag[1], tree.tag) if value != image]
            old, new = [str(value) for value, _ in moved], [str(image) for _, image in moved]
        return f"relabel({self._term(item, scope, True)}, [{', '.join(old)}], [{', '.join(new)}])"

    def _test(self, tree: Node, holds: bool, scope: Scope) -> str:
        if tree.op is Op.EQUAL:
            numeric = not self._are_named(tree.parts, scope)
            return (" == " if holds else " != ").join(self._term(part, scope, numeric) for part in tree.parts)
        relation = "in" if holds else "not in"
        if tree.op is Op.HAS:
            return f"{self._number(tree.parts[1], scope)} {relation} {self._term(tree.parts[0], scope)}"
        if tree.op is not Op.WITHIN:
            return f"not {self._term(tree, scope)}"
        term, among = tree.parts
        if among.op is Op.LIST:
            term, *members = (self._arithmetic(number, scope) for number in (term, *among.parts))
            return f"{term} {relation} [{', '.join(members)}]"
        if self._labels[scale_of(among)]:
            return f"{self._term(term, scope)} {relation} {self._list(*among.tag)}"
        runs = (str(a) if a == b else f"{a}..{b}" for a, b in Domain.of(among.tag[1]).intervals)
        return f"{self._term(term, scope)} {relation} {{{', '.join(runs)}}}"


def _values(sequence: Node) -> Sequence[int]:
    """Of a RANGE of constants, or an AMONG."""
    if sequence.op is Op.AMONG:
        return list(sequence.tag[1])
    return range(sequence.parts[0].constant, sequence.parts[1].constant + 1)


def _has_arithmetic(tree: Tree, counter: int | None = None) -> bool:
    """Whether a loop's counter is used in a bound, a filter or a rotation, which all take numbers."""
    if isinstance(tree, Number):
        return False
    counter = counter or tree.tag
    if tree.op in (Op.RANGE, Op.SWAP, Op.WRAP) or (tree.op is Op.WITHIN and tree.parts[1].op is Op.LIST):
        return counter in free_counters(tree)
    return any(_has_arithmetic(part, counter) for part in tree.parts)
