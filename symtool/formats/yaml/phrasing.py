"""Orderings as expressions that a modeller might have written."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from symtool.formats.yaml.syntax import RESERVED
from symtool.model import (
    Clause,
    Lex,
    Mapped,
    Operand,
    Ordering,
    Output,
    Precedence,
    Same,
    Takes,
    Total,
    Variable,
)

_SHORTEST_RUN = 3  # of elements, or of constraints, that is worth a slice or a comprehension
_LONGEST_CHAIN = 12  # of terms, before `+` and `or` give way to sum and any
_STRING_OR_NUMBER = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\W\d]\w*|(-?\d+)""")


class UndeclaredError(Exception):
    """An ordering speaks of a variable that the file has no name for."""


class _Place(NamedTuple):
    output: Output
    positions: tuple[int, ...]  # from 0, on each axis


class Phrasing:
    """`words` are the parameters and variables, which a name or a loop variable must not be taken for."""

    def __init__(self, outputs: Sequence[Output], words: Collection[str]) -> None:
        self.words = words
        self.places: dict[Variable, _Place] = {}
        for output in outputs:
            for index, item in zip(itertools.product(*(range(len(a)) for a in output.axes)), output.items):
                if isinstance(item, Variable):
                    self.places.setdefault(item, _Place(output, index))
        names = {label for output in outputs for axis in output.axes for label in axis}
        taken = {*words, *names, *(name for output in outputs for name in output.value_names.values())}
        self.i, self.v = (
            next(w + "_" * n for n in itertools.count() if w + "_" * n not in taken) for w in "iv"
        )

    def constraints(self, orderings: Sequence[Ordering]) -> list[str]:
        return list(self._rolled([line for ordering in orderings for line in self._ordering(ordering)]))

    def _ordering(self, ordering: Ordering) -> Iterator[str]:
        if isinstance(ordering, Clause):
            tests = [self._test(takes, True) for takes in ordering.holding]
            tests += [self._test(takes, False) for takes in ordering.failing]
            yield (
                f"any([{', '.join(tests)}])" if len(tests) > _LONGEST_CHAIN else " or ".join(tests) or "False"
            )
            return
        if isinstance(ordering, Precedence):
            yield from self._precedence(ordering)
            return
        operands = [operand for vector in ordering.vectors for operand in vector]
        numeric = not all(map(self._value_names, operands))
        if len(ordering.vectors[0]) == 1:
            if len(operands) > 2:
                yield f"{'strictly_' * ordering.strict}increasing({self.vector(operands, numeric)})"
            else:
                yield (" < " if ordering.strict else " <= ").join(self._term(x, numeric) for x in operands)
            return
        relation = "less" if ordering.strict else "lesseq"
        for a, b in itertools.pairwise(self.vector(vector, numeric) for vector in ordering.vectors):
            if isinstance(ordering, Lex):
                yield f"lex_{relation}({a}, {b})"
            elif ordering.largest_first:
                yield f"multiset_{relation}({a}, {b})"
            else:
                yield f"lex_{relation}(sorted({a}), sorted({b}))"

    def _precedence(self, precedence: Precedence) -> Iterator[str]:
        tables = [self._value_names(operand) for operand in precedence.sequence]
        names = {
            number: name for table in {id(t): t for t in tables}.values() for number, name in table.items()
        }
        for values in precedence.classes:
            named = all(tables) and all(value in names for value in values)
            shown = [self._label(names[value] if named else value) for value in values]
            sequence = self.vector(precedence.sequence, not named)
            if len(values) == 2:
                yield f"value_precede({shown[0]}, {shown[1]}, {sequence})"
            elif len(values) > 2:
                chain = f"[{', '.join(shown)}]" if named else _numbers(values)
                yield f"value_precede_chain({chain}, {sequence})"

    def _place(self, variable: Variable) -> _Place:
        if variable not in self.places:
            raise UndeclaredError(variable.name)
        return self.places[variable]

    def _value_names(self, operand: Operand) -> Any:
        return self._place(operand).output.value_names if isinstance(operand, Variable) else {}

    def _label(self, label: int | str) -> str:
        if isinstance(label, int):
            return str(label)
        return (
            label
            if label.isidentifier() and label not in RESERVED and label not in self.words
            else repr(label)
        )

    def variable(self, variable: Variable) -> str:
        output, index = self._place(variable)
        labels = ", ".join(self._label(axis[position]) for axis, position in zip(output.axes, index))
        return f"{output.name}[{labels}]" if index else output.name

    def _test(self, takes: Takes, holds: bool, subject: str | None = None) -> str:
        variable, names = takes.variable, self._value_names(takes.variable)
        subject = subject or self.variable(variable)
        if takes.value not in (variable.domain or ()):
            return str(not holds)
        if variable.kind == "bool":
            return subject if bool(takes.value) == holds else f"not {subject}"
        value = self._label(names.get(takes.value, takes.value))
        if variable.kind == "set":
            return f"{value} {'in' if holds else 'not in'} {subject}"
        return f"{subject} {'==' if holds else '!='} {value}"

    def _operand(self, operand: Operand, numeric: bool) -> str:
        match operand:
            case Variable():
                return self._as_number(self.variable(operand), operand, numeric)
            case Takes():
                return self._test(operand, True)
            case Same(first, second):
                mixed = bool(self._value_names(first)) != bool(self._value_names(second))
                return f"{self._operand(first, mixed)} == {self._operand(second, mixed)}"
            case Mapped(variable, table):
                return _relabelled(self._operand(variable, True), table)
            case Total():
                return self._total(operand)
        return str(int(operand))

    def _as_number(self, text: str, variable: Variable, numeric: bool) -> str:
        return f"int({text})" if numeric and self._value_names(variable) else text

    def _term(self, operand: Operand, numeric: bool = True) -> str:
        text = self._operand(operand, numeric)
        return f"({text})" if isinstance(operand, Takes | Same) else text

    def _total(self, total: Total) -> str:
        terms = [*total.terms, *([(total.constant, 1)] if total.constant else [])]
        if len(total.terms) >= _SHORTEST_RUN and all(coefficient == 1 for coefficient, _ in terms):
            return f"sum({self.vector([operand for _, operand in terms], True)})"
        if total.constant > 0 and terms[0][0] < 0:
            terms.insert(0, terms.pop())  # 7 - x
        texts = []
        for coefficient, operand in terms:
            text = f"({self._total(operand)})" if isinstance(operand, Total) else self._term(operand)
            factor = {1: "", -1: "-"}.get(coefficient, f"{coefficient} * ")
            texts.append(str(coefficient * operand) if isinstance(operand, int) else factor + text)
        if len(texts) > _LONGEST_CHAIN:
            return f"sum([{', '.join(texts)}])"
        signed = (f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in texts[1:])
        return texts[0] + "".join(signed) if texts else "0"

    def vector(self, operands: Sequence[Operand], numeric: bool) -> str:
        """A list, in which runs of elements stand as slices: whatever takes it flattens it."""
        parts: list[str] = []
        for _, group in itertools.groupby(operands, key=self._pattern):
            run: list[Any] = list(group)
            if self._pattern(run[0]) is None:
                parts += (self._operand(operand, numeric) for operand in run)
                continue
            places = [self._place(getattr(operand, "variable", operand)) for operand in run]
            start = 0
            for length, text in self._slices(places, whole=len(run) == len(operands)):
                first, start = run[start], start + length
                parts.append(self._sliced(first, text, numeric) if text else self._operand(first, numeric))
                if text and length == len(operands):
                    return parts[0]
        return f"[{', '.join(parts)}]"

    def _pattern(self, operand: Operand) -> object:
        """Equal for operands that do the same to elements of one array."""
        match operand:
            case Variable():
                return self._place(operand).output.name
            case Takes(variable, detail) | Mapped(variable, detail):
                return self._place(variable).output.name, detail
        return None

    def _sliced(self, first: Operand, text: str, numeric: bool) -> str:
        if isinstance(first, Takes):
            rank = len(self._place(first.variable).positions)
            axes = (
                rank
                if text.isidentifier()
                else sum(":" in part for part in _without_strings(text).split(","))
            )
            items = f"flatten({text})" if axes > 1 else text
            return f"[{self._test(first, True, self.v)} for {self.v} in {items}]"
        if isinstance(first, Mapped):
            return _relabelled(self._as_number(text, first.variable, True), first.table)
        assert isinstance(first, Variable)
        return self._as_number(text, first, numeric)

    def _slices(self, places: Sequence[_Place], whole: bool) -> Iterator[tuple[int, str | None]]:
        """Cuts elements of one array into runs: each one's length, and its slice if it has one."""
        output, indices = places[0].output, [place.positions for place in places]
        if len(indices) >= (2 if whole else _SHORTEST_RUN) and (text := self._box(output, indices)):
            yield len(indices), text
            return
        start = 0
        while start < len(indices):
            end = start + 1
            while end < len(indices):
                move = [b - a for a, b in zip(indices[end - 1], indices[end])]
                first = [b - a for a, b in zip(indices[start], indices[start + 1])]
                if move != first or sum(map(abs, move)) != 1:
                    break
                end += 1
            text = self._box(output, indices[start:end]) if end - start >= _SHORTEST_RUN else None
            yield (end - start, text) if text else (1, None)
            start = end if text else start + 1

    def _box(self, output: Output, indices: Sequence[tuple[int, ...]]) -> str | None:
        """The slice that lists exactly these elements in this order, if there is one."""
        sides = [list(dict.fromkeys(positions)) for positions in zip(*indices)]
        if math.prod(map(len, sides)) != len(indices) or list(itertools.product(*sides)) != indices:
            return None
        parts = []
        for axis, side in zip(output.axes, sides):
            step = -1 if side[-1] < side[0] else 1
            if side != list(range(side[0], side[-1] + step, step)):
                return None
            first, stop = side[0], side[-1] + step
            if len(side) == 1:
                parts.append(self._label(axis[first]))
                continue
            low = "" if first == (0 if step > 0 else len(axis) - 1) else self._label(axis[first])
            high = self._label(axis[stop]) if 0 <= stop < len(axis) else ""
            parts.append(f"{low}:{high}" + ":-1" * (step < 0))
        return output.name if set(parts) == {":"} else f"{output.name}[{', '.join(parts)}]"

    def _rolled(self, lines: Sequence[str]) -> Iterator[str]:
        """Makes one comprehension of lines that differ only in numbers that count up by one."""
        for _, group in itertools.groupby(lines, key=_template):
            run = list(group)
            numbers = [[int(m[1]) for m in _STRING_OR_NUMBER.finditer(line) if m[1]] for line in run]
            moves = [[b - a for a, b in zip(*pair)] for pair in itertools.pairwise(numbers)]
            start = 0
            while start < len(run):
                end = start + 1
                while (
                    end < len(run) and moves[end - 1] == moves[start] and {1} <= set(moves[start]) <= {0, 1}
                ):
                    end += 1
                if end - start < _SHORTEST_RUN:
                    end = start + 1
                    yield run[start]
                else:
                    yield self._comprehension(run[start], numbers[start], moves[start], end - start)
                start = end

    def _comprehension(self, line: str, numbers: Sequence[int], moves: Sequence[int], turns: int) -> str:
        first = min(number for number, move in zip(numbers, moves) if move)
        moving = iter(moves)

        def general(match: re.Match[str]) -> str:
            if not match[1] or not next(moving):
                return match[0]
            offset = int(match[1]) - first
            enclosed = line[: match.start()].rstrip()[-1:] in "[(,:=" and line[match.end() :][:1] in "]),:"
            return self.i if not offset else f"{self.i} + {offset}" if enclosed else f"({self.i} + {offset})"

        limits = f"{first}, {first + turns}" if first else turns
        return f"all({_STRING_OR_NUMBER.sub(general, line)} for {self.i} in range({limits}))"


def _template(line: str) -> str:
    return _STRING_OR_NUMBER.sub(lambda match: "0" if match[1] else match[0], line)


def _without_strings(text: str) -> str:
    return _STRING_OR_NUMBER.sub("", text)


def _numbers(values: Sequence[int]) -> str:
    if len(values) > _SHORTEST_RUN and list(values) == list(range(values[0], values[0] + len(values))):
        return f"range({values[0]}, {values[-1] + 1})"
    return str(list(values))


def _relabelled(text: str, table: Sequence[tuple[int, int]]) -> str:
    old, new = [a for a, b in table if a != b], [b for a, b in table if a != b]
    return f"relabel({text}, {_numbers(old)}, {_numbers(new)})" if old else text
