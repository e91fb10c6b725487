"""The assertion that stops MiniZinc when our constraints meet other data than they were made for.

MiniZinc evaluates each parameter that a solution may depend on, and the assertion says that it still has
that value: as it is shown where that is short, and otherwise by a checksum.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from symtool.formats.minizinc import probes
from symtool.formats.minizinc.outline import Outline, Parameter, unquoted
from symtool.formats.minizinc.probes import Answers
from symtool.formats.minizinc.source import MiniZincSource
from symtool.formats.minizinc.spelling import Dialect, listed, string_literal

MESSAGE = "The data changed: delete these lines, rerun symtool break"

_LONGEST_SHOWN = 40  # characters of one value
_MOST_SHOWN = 200  # characters of all together
_LONG_TABLE = 12  # commas
# Squares modulo two primes below 2^31: no product overflows, and the sum is not a polynomial in the data.
_PRIMES, _STRIDE = (2147483647, 2147483629), 1103515245
_LIST_OF_LITERALS = re.compile(
    r'[\[{] (\| )?(- )?([\d"{]|true|false|< >)[^|]*(\| )?[,\]}|](?! \w+( , \w+)* in )'
)


class _Datum(NamedTuple):
    """An expression that must keep its value."""

    expression: str
    is_plain: bool = False  # an integer or a Boolean, which is compared as it is
    numbers: str = ""  # a list of integers that tells any two of its values apart, if there is one


class Guard:
    """Compile its `probes` with the model, and give the answers to `assertion`.

    With `brief`, a long table in the model's own file counts as the model's text, and is `unchecked`.
    """

    def __init__(
        self, source: MiniZincSource, types: Mapping[str, Any], dialect: Dialect, brief: bool
    ) -> None:
        found = source.instance.outline
        self._source, self._dialect = source, dialect
        self._data: list[_Datum] = []
        self.declarations: list[str] = []  # items that the assertion refers to
        self.unchecked: list[str] = []
        for name in data_of(found):
            parameter = found.parameters[name]
            if parameter.is_enum:
                self._data.append(_Datum(f"card({parameter.identifier})", is_plain=True))
            elif brief and not parameter.included and parameter.words.count(",") > _LONG_TABLE:
                self.unchecked.append(name)
            elif name in types and types[name].get("type") not in ("ann", "annotation"):
                self._data += self._parameter(parameter, types[name])
        self._add_givens(types)
        if source.ignores_breaking and (found.breaking or found.breaking_included):
            # Ours may contradict the model's own, which a switch has turned off.
            self._data.append(_Datum("mzn_check_ignore_symmetry_breaking_constraints()", is_plain=True))

    def probes(self) -> Iterator[str]:
        yield from self.declarations
        for place, (expression, _, numbers) in enumerate(self._data):
            yield probes.strings(f"shown {place}", f"[show({expression})]")
            if numbers:
                yield probes.array(f"numbers {place}", numbers)

    def assertion(self, answers: Answers, words: Collection[str]) -> str | None:
        """A Boolean expression; None if there is nothing to check. `words` are those of our constraints."""
        conditions, lists, values, room = [], [], [], _MOST_SHOWN
        for place, (expression, is_plain, numbers) in enumerate(self._data):
            (shown,) = answers[f"shown {place}"].items
            if is_plain:
                conditions.append(f"{expression} = {shown}")
            elif numbers and len(shown) > min(_LONGEST_SHOWN, room):
                lists.append(numbers)
                values += answers[f"numbers {place}"].items
            else:
                conditions.append(f"show({expression}) = {string_literal(shown)}")
                room -= len(shown)
        conditions += self._places_of_members(words)
        if lists:
            conditions.append(self._checksum(lists, values))
        joined = " /\\ ".join(conditions)
        return f"assert({joined}, {string_literal(MESSAGE)})" if conditions else None

    def _places_of_members(self, words: Collection[str]) -> Iterator[str]:
        """The data is laid out by an enum's order, and our constraints go by its names."""
        namings = {n.enum: n for array in self._source.arrays for n in (*array.indices, array.values)}
        for enum, naming in namings.items():
            named = {n: member for n, member in naming.members.items() if unquoted(member) in words}
            if named and not naming.by_position:
                i = self._dialect.counter
                yield f"{listed(named.values())} = [to_enum({enum}, {i}) | {i} in {listed(map(str, named))}]"

    def _parameter(self, parameter: Parameter, declared: Mapping[str, Any]) -> Iterator[_Datum]:
        name, dimensions = parameter.identifier, declared.get("dim", 0)
        if not dimensions and declared.keys() == {"type"} and declared["type"] in ("int", "bool"):
            yield _Datum(name, is_plain=True)
            return
        value = f"array1d({name})" if dimensions else name
        yield _Datum(value, numbers=self._numbers(value if dimensions else f"[{name}]", declared))
        if dimensions and parameter.open_indices:
            # An enum that indexes it is checked for itself.
            for index_set, enum in zip(probes.index_sets(name, dimensions), declared["dims"]):
                yield from [_Datum(index_set)] * (enum == "int")

    def _numbers(self, values: str, declared: Mapping[str, Any]) -> str:
        """A list of values as one of integers, led by its length; nothing if their type has no such form."""
        x, y = (f"{self._dialect.counter}_{word}" for word in ("value", "part"))
        kind, item = declared.get("type"), f"deopt({x})" if declared.get("optional") else x
        item = self._dialect.integer(item) if "enum_type" in declared and not declared.get("set") else item
        if declared.get("set"):
            item = f"enum2int({item})" if "enum_type" in declared and self._dialect.has_enum2int else item
            parts = f"[length(set_to_ranges({item}))] ++ set_to_ranges({item})" if kind == "int" else ""
        elif kind == "float":  # the exponent and all 53 bits of the mantissa
            exponent = f"floor(log2(abs({item})))"
            bits = f"[{exponent}, round({item} / pow(2.0, {exponent}) * pow(2.0, 52))]"
            parts = f"if {item} = 0.0 then [0, 0] else {bits} endif"
        else:
            parts = {"int": f"[{item}]", "bool": f"[bool2int({item})]"}.get(kind or "", "")
        if not parts:
            return ""
        if declared.get("optional"):
            parts = f"if occurs({x}) then [1] ++ {parts} else [0] endif"
        each = values if parts == f"[{x}]" else f"[{y} | {x} in {values}, {y} in {parts}]"
        return f"[length({values})] ++ {each}"

    def _add_givens(self, types: Mapping[str, Any]) -> None:
        """Data may fix some of the variables, as the clues of a puzzle do.

        Declarations are evaluated before constraints, so this one sees only what the data has fixed.
        """
        instance, x = self._source.instance, f"{self._dialect.counter}_value"
        texts = [*(text for _, text in instance.data), *instance.options.definitions]
        parts = []
        for identifier, _, _ in instance.outline.decisions:
            name = unquoted(identifier)
            assigned = re.compile(rf"""(?<!\w){re.escape(name)}(?:'?\s*=|"\s*:)""")
            if name in instance.outline.assigned or any(map(assigned.search, texts)):
                declared = dict(types.get(name, {}))
                items = f"array1d({identifier})" if declared.get("dim") else f"[{identifier}]"
                if declared.pop("optional", False):  # MiniZinc 2.6 cannot `fix` an absent value
                    gone = f"(is_fixed(occurs({x})) /\\ not fix(occurs({x})))"
                    parts.append(f"[is_fixed(occurs({x})) + {gone} | {x} in {items}]")
                    items = f"[deopt({x}) | {x} in {items} where not {gone}]"
                known = self._numbers(f"[fix({x}) | {x} in {items} where is_fixed({x})]", declared)
                parts += [f"[bool2int(is_fixed({x})) | {x} in {items}]", *filter(None, [known])]
        if parts:
            names = (f"symtool_givens{number or ''}" for number in count())
            name = next(name for name in names if name not in instance.outline.words)
            self.declarations.append(f"array[int] of int: {name} = {' ++ '.join(parts)};")
            self._data.append(_Datum(name, numbers=name))

    def _checksum(self, lists: Sequence[str], values: Sequence[int]) -> str:
        i, data, (p, q) = self._dialect.counter, f"{self._dialect.counter}_data", _PRIMES
        term = f"pow(pow(({data}[{i}] mod {p} + {_STRIDE} * {i}) mod {p}, 2) mod {q}, 2) mod {p}"
        # MiniZinc's remainder has the sign of its dividend, which squaring then removes.
        remainders = (value % p if value >= 0 else -(-value % p) for value in values)
        mixed = (abs(remainder + _STRIDE * place) for place, remainder in enumerate(remainders, 1))
        total = sum(((value % p) ** 2 % q) ** 2 % p for value in mixed)
        bound = f"let {{ array[int] of int: {data} = {' ++ '.join(lists)} }}"
        return f"({bound} in sum({i} in index_set({data}))({term})) = {total}"


def data_of(found: Outline) -> list[str]:
    """The parameters that solutions may depend on, without those that the model computes from others."""
    needed = found.needed()
    return [name for name, p in found.parameters.items() if name in needed and not _is_formula(p, found)]


def _is_formula(parameter: Parameter, found: Outline) -> bool:
    """`1..n` is one; `array1d(1..n, [3, 5])` holds data of its own."""
    uses_others = any(unquoted(word) in found.parameters for word in parameter.words)
    return uses_others and not _LIST_OF_LITERALS.search(" ".join(parameter.words))
