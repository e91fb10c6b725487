"""The assertion that stops MiniZinc when our constraints meet other data than they were made for.

MiniZinc evaluates each parameter that a solution may depend on, and the assertion says that it still has
that value: as it is shown where that is short, and otherwise by a checksum.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from symtool.formats.minizinc import probes
from symtool.formats.minizinc.data import data_of, giving, texts_of
from symtool.formats.minizinc.outline import Parameter, unquoted
from symtool.formats.minizinc.probes import Answers
from symtool.formats.minizinc.source import MiniZincSource
from symtool.formats.minizinc.spelling import Dialect, listed, string_literal
from symtool.formats.minizinc.tokens import tokens

_LONGEST_SHOWN = 160  # characters of one value: the checksum takes as many
_MOST_SHOWN = 400  # characters of all together
_LONG_TABLE = 12  # commas
# Squares modulo two primes below 2^31: no product overflows, and the sum is not a polynomial in the data.
_PRIMES, _STRIDE = (2147483647, 2147483629), 1103515245
_FAR = 2**62  # stands for infinity
_FRACTION = 53  # bits; one to spare, as `log2` of a float just below a power of two rounds up


class _Datum(NamedTuple):
    """An expression that must keep its value."""

    expression: str
    is_plain: bool = False  # of numbers or Booleans, so that there is a literal to compare it with
    numbers: str = ""  # a list of integers that tells any two of its values apart, if there is one
    array: str = ""  # the array that `expression` makes a list of, if that may be a list already
    is_rounded: bool = False  # of floats, whose last digit `show` drops


class Guard:
    """Compile its `probes` with the model, and give the answers to `conditions`.

    With `brief`, a long table in the model's own file counts as the model's text, and is `unchecked`.
    """

    def __init__(
        self, source: MiniZincSource, types: Mapping[str, Any], dialect: Dialect, brief: bool
    ) -> None:
        found = source.instance.outline
        self._source, self._dialect = source, dialect
        self._data: list[_Datum] = []
        texts = texts_of(source.instance)
        self._has_infinity = any(w in found.words or any(w in t for t in texts) for w in ("infinity", "∞"))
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
        needed = found.needed()
        enums = {name: p.identifier for name, p in found.parameters.items() if p.is_enum}
        self._enums = list(enums.values())
        self._model_words = {word for name in needed - enums.keys() for word in found.uses.get(name, ())}
        if source.ignores_breaking and (found.breaking or found.breaking_included):
            # Ours may contradict the model's own, which a switch has turned off.
            self._data.append(_Datum("mzn_check_ignore_symmetry_breaking_constraints()", is_plain=True))

    def probes(self) -> Iterator[str]:
        yield from self.declarations
        for enum in self._enums:
            yield probes.strings(f"names {enum}", f"[show({enum})]")
            yield probes.strings(f"members of {enum}", probes.each(enum, 1, "show(@)"))
        for place, (expression, _, numbers, array, _) in enumerate(self._data):
            is_list = f"index_set({array}) = 1..length({array})" if array else "false"
            yield probes.strings(f"shown {place}", f"[show({expression}), show({is_list})]")
            if numbers:
                yield probes.array(f"numbers {place}", numbers)

    def conditions(self, answers: Answers, words: Collection[str]) -> list[str]:
        """What the assertion asks for. `words` are those of our constraints."""
        conditions, lists, values, room = {}, [], [], _MOST_SHOWN
        named = {*words, *self._model_words}
        for place, (expression, is_plain, numbers, array, is_rounded) in enumerate(self._data):
            shown, is_list = answers[f"shown {place}"].items
            if is_rounded and is_plain:
                floats = _floats(answers[f"numbers {place}"].items)
                shown = listed(floats) if shown.startswith("[") else floats[0]
            if numbers and (len(shown) > min(_LONGEST_SHOWN, room) or (is_rounded and not is_plain)):
                lists.append(numbers)
                values += answers[f"numbers {place}"].items
                continue
            room -= len(shown) if numbers else 0
            if is_plain and shown != "[]":
                conditions[expression] = f"{array if is_list == 'true' else expression} = {shown}"
            else:
                conditions[expression] = f"show({expression}) = {string_literal(shown)}"
                named |= _words_of(shown)
        conditions.update(self._places_of_members(answers, named))
        ordered = sorted(conditions.values(), key=lambda c: c.endswith("]"))  # lists after their lengths
        return [*ordered, *([self._checksum(lists, values)] if lists else [])]

    def _places_of_members(self, answers: Answers, words: Collection[str]) -> Iterator[tuple[str, str]]:
        """Arrays are laid out by an enum's order, so a member that anything names must keep its place.

        Each condition comes with the expression whose check it makes needless, or else with its enum.
        """
        for enum in self._enums:
            members = answers[f"members of {enum}"].items
            (shown,) = answers[f"names {enum}"].items
            named = {n: member for n, member in enumerate(members, 1) if _is_named(member, words)}
            if not named:
                continue
            if len(shown) <= _LONGEST_SHOWN and all(member in shown for member in members):
                yield f"card({enum})", f"show({enum}) = {string_literal(shown)}"
            else:
                i, names = self._dialect.counter, listed(map(string_literal, named.values()))
                yield enum, f"[show(to_enum({enum}, {i})) | {i} in {listed(map(str, named))}] = {names}"

    def _parameter(self, parameter: Parameter, declared: Mapping[str, Any]) -> Iterator[_Datum]:
        name, dimensions = parameter.identifier, declared.get("dim", 0)
        if not dimensions and declared.keys() == {"type"} and declared["type"] in ("int", "bool"):
            yield _Datum(name, is_plain=True)
            return
        value = f"array1d({name})" if dimensions else name
        # Lists of different lengths cannot be compared, but here other conditions settle the length.
        is_float = declared.get("type") == "float"
        is_plain = declared.get("type") in ("int", "bool") or (is_float and not self._has_infinity)
        is_plain = is_plain and declared.keys() <= {"type", "dim", "dims"} and not parameter.open_indices
        numbers = self._numbers(value if dimensions else f"[{name}]", declared)
        yield _Datum(value, is_plain, numbers, name if dimensions == 1 else "", is_float)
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
            bits = f"[{exponent}, round({item} / pow(2.0, {exponent}) * pow(2.0, {_FRACTION}))]"
            endless = f"elseif {item} = infinity then [0, 1] elseif {item} = -infinity then [0, -1] "
            parts = f"if {item} = 0.0 then [0, 0] {endless * self._has_infinity}else {bits} endif"
        else:
            parts = {"int": f"[{item}]", "bool": f"[bool2int({item})]"}.get(kind or "", "")
        if not parts:
            return ""
        if declared.get("optional"):
            parts = f"if occurs({x}) then [1] ++ {parts} else [0] endif"
        each = values if parts == f"[{x}]" else f"[{y} | {x} in {values}, {y} in {parts}]"
        if self._has_infinity and kind == "int":  # which has no remainder
            each = f"[max(-{_FAR}, min({_FAR}, {x})) | {x} in {each}]"
        return f"[length({values})] ++ {each}"

    def _add_givens(self, types: Mapping[str, Any]) -> None:
        """Data may fix some of the variables, as the clues of a puzzle do.

        Declarations are evaluated before constraints, so these see only what the data has fixed. Of the
        variables that this data leaves alone, it is enough to count those that are fixed.
        """
        instance, x = self._source.instance, f"{self._dialect.counter}_value"
        parts, counts = [], []
        for identifier, _, _ in instance.outline.decisions:
            name = unquoted(identifier)
            declared = dict(types.get(name, {}))
            items = f"array1d({identifier})" if declared.get("dim") else f"[{identifier}]"
            if name in instance.outline.assigned or any(giving(instance, identifier)):
                if declared.pop("optional", False):  # MiniZinc 2.6 cannot `fix` an absent value
                    gone = f"(is_fixed(occurs({x})) /\\ not fix(occurs({x})))"
                    parts.append(f"[is_fixed(occurs({x})) + {gone} | {x} in {items}]")
                    items = f"[deopt({x}) | {x} in {items} where not {gone}]"
                known = self._numbers(f"[fix({x}) | {x} in {items} where is_fixed({x})]", declared)
                parts += [f"[bool2int(is_fixed({x})) | {x} in {items}]", *filter(None, [known])]
            elif declared and texts_of(instance):
                counts.append(self._fixed_count(identifier, declared))
        if parts:
            name = self._declared("array[int] of int", "symtool_givens", " ++ ".join(parts))
            self._data.append(_Datum(name, numbers=name))
        if counts:
            self._data.append(
                _Datum(self._declared("int", "symtool_fixed", " + ".join(counts)), is_plain=True)
            )

    def _fixed_count(self, identifier: str, declared: Mapping[str, Any]) -> str:
        item = self._dialect.counter if declared.get("dim") else identifier
        is_fixed = f"is_fixed(occurs({item}))" if declared.get("optional") else f"is_fixed({item})"
        return f"sum({item} in array1d({identifier}))({is_fixed})" if declared.get("dim") else is_fixed

    def _declared(self, type_: str, stem: str, value: str) -> str:
        """Declares a parameter of our own, and gives its name."""
        names = (f"{stem}{number or ''}" for number in count())
        name = next(name for name in names if name not in self._source.instance.outline.words)
        self.declarations.append(f"{type_}: {name} = {value};")
        return name

    def _checksum(self, lists: Sequence[str], values: Sequence[int]) -> str:
        i, data, (p, q) = self._dialect.counter, f"{self._dialect.counter}_data", _PRIMES
        term = f"pow(pow(({data}[{i}] mod {p} + {_STRIDE} * {i}) mod {p}, 2) mod {q}, 2) mod {p}"
        # MiniZinc's remainder has the sign of its dividend, which squaring then removes.
        remainders = (value % p if value >= 0 else -(-value % p) for value in values)
        mixed = (abs(remainder + _STRIDE * place) for place, remainder in enumerate(remainders, 1))
        total = sum(((value % p) ** 2 % q) ** 2 % p for value in mixed)
        bound = f"let {{ array[int] of int: {data} = {' ++ '.join(lists)} }}"
        return f"({bound} in sum({i} in index_set({data}))({term})) = {total}"


def _floats(numbers: Sequence[int]) -> list[str]:
    """Exact literals, from the length of a list and then each exponent and mantissa."""
    return [repr(math.ldexp(m, e - _FRACTION)) for e, m in zip(numbers[1::2], numbers[2::2])]


def _words_of(text: str) -> set[str]:
    return {unquoted(token.text) for token in tokens(text)}


def _is_named(member: str, words: Collection[str]) -> bool:
    """By its own name, or by its constructor's. An anonymous member has neither."""
    name = unquoted(member.partition("(")[0])
    return name != "to_enum" and name in words
