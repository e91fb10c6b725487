"""FlatZinc JSON to items, and on to a model."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

from symtool.formats.flatzinc.assembler import Assembler
from symtool.formats.flatzinc.export import kind_of
from symtool.formats.flatzinc.items import (
    DEFINED,
    INTRODUCED,
    OUTPUT,
    Compound,
    ConstraintItem,
    DeclarationItem,
    Expression,
    FloatSet,
    Identifier,
    SolveItem,
    Source,
    Type,
    arguments_of,
)
from symtool.formats.flatzinc_json import FLATZINC_JSON
from symtool.formats.flatzinc_json.scanner import Scanner
from symtool.formats.format import DEFAULT_OPTIONS, ReadOptions
from symtool.limits import Limits
from symtool.model import Domain, Model

_KINDS = {"bool": "bool", "int": "int", "float": "float", "set of int": "set"}
_SECTIONS = {"variables": "{}", "arrays": "{}", "constraints": "[]", "output": "[]"}
_JSON_WORDS = {str: "a string", list: "a list", bool: "true or false"}
_FLAGS = {"introduced": INTRODUCED, "defined": DEFINED}


@dataclass(eq=False, repr=False)
class JsonSource(Source):
    closers: dict[str, int]  # the offset of the bracket that ends each section

    def items(self) -> Iterator[DeclarationItem | ConstraintItem | SolveItem]:
        size = len(self.text)  # the text has passed the user's limits already
        return _JsonItems(self.text, "", Limits(nesting=size)).items()


def parse(text: str, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Model:
    document, builder = _JsonItems(text, name, options.limits), Assembler(text, name, options.limits)
    line_ends = [match.start() for match in re.finditer("\n", text)]
    for item in document.items():
        builder.add(item, 1 + bisect_left(line_ends, item.offset))
    return builder.model(FLATZINC_JSON, JsonSource(text, builder.values.keys(), document.closers))


class _JsonItems:
    def __init__(self, text: str, path: str, limits: Limits) -> None:
        self._scanner, self._path, self._limits = Scanner(text, path), path, limits
        self._sections: dict[str, list[tuple[str, int, Any]]] = {}
        self._offset = 0  # of the current entry
        self._kinds: dict[str, str] = {}
        self.closers: dict[str, int] = {}
        scanner = self._scanner
        for key, start in scanner.entries("{}"):
            if key in self._sections:
                scanner.fail(f'"{key}" is given twice', start)
            if key in _SECTIONS:
                self._sections[key] = [(k, at, scanner.value()) for k, at in scanner.entries(_SECTIONS[key])]
                self.closers[key] = scanner.offset - 1
            else:
                self._sections[key] = [(key, start, scanner.value())]
        scanner.finish()
        for key in ("variables", "constraints", "solve"):
            if key not in self._sections:
                scanner.fail(f'this is not FlatZinc JSON: it has no "{key}"', 0)

    def items(self) -> Iterator[DeclarationItem | ConstraintItem | SolveItem]:
        declared = {name for key in ("variables", "arrays") for name, _ in self._entries(key)}
        outputs = set()
        for _, name in self._entries("output"):
            if type(name) is not str or name not in declared:
                self._fail("an output must be the name of a variable or an array")
            outputs.add(name)
        variables = [
            self._variable(name, entry, name in outputs) for name, entry in self._entries("variables")
        ]
        yield from self._targets_first(variables)
        for name, entry in self._entries("arrays"):
            yield self._array(name, entry, name in outputs)
        for _, entry in self._entries("constraints"):
            yield self._constraint(entry)
        for _, entry in self._entries("solve"):
            yield self._solve(entry)

    def _entries(self, section: str) -> Iterator[tuple[str, Any]]:
        for key, offset, entry in self._sections.get(section, ()):
            self._offset = offset
            yield key, entry

    def _variable(self, name: str, entry: Any, output: bool) -> DeclarationItem:
        kind = _KINDS.get(self._member(entry, "type", str))
        if kind is None:
            self._fail('"type" must be "bool", "int", "float" or "set of int"')
        self._kinds[name] = kind
        value = self._expression(entry["rhs"]) if "rhs" in entry else None
        domain = self._set(entry["domain"]) if "domain" in entry else None
        if kind == "float" and isinstance(domain, Domain):
            domain = self._floats(entry["domain"])
        elif kind != "float" and isinstance(domain, FloatSet):
            self._fail(f"the domain of `{name}` must hold integers")
        elif kind == "bool" and isinstance(domain, Domain):
            allowed = [truth for truth in (False, True) if truth in domain]
            if len(allowed) == 1 and value is None:
                value = allowed[0]
            elif len(allowed) < 2 and [value] != allowed:
                self._fail(f"the domain of the Boolean `{name}` is empty, or at odds with its value")
            domain = None
        annotations = (OUTPUT,) * output + self._annotations(entry)
        return DeclarationItem(name, Type(kind, True, domain), annotations, value, self._offset)

    def _targets_first(self, variables: list[DeclarationItem]) -> Iterator[DeclarationItem]:
        """JSON's members have no order, so an alias may stand before what it names."""
        places = {item.name: place for place, item in enumerate(variables)}
        done: set[int] = set()
        for first in range(len(variables)):
            chain: dict[int, DeclarationItem] = {}
            place: int | None = first
            while place is not None and place not in done:
                item = variables[place]
                if place in chain:
                    self._scanner.fail(f"`{item.name}` is defined as itself", item.offset)
                chain[place] = item
                place = places.get(item.value) if type(item.value) is Identifier else None
            done.update(chain)
            yield from reversed(chain.values())

    def _array(self, name: str, entry: Any, output: bool) -> DeclarationItem:
        elements = self._expression(self._member(entry, "a", list))
        named = next((element for element in elements if type(element) is Identifier), None)
        kind = kind_of(elements) if named is None else self._kinds.get(named, "int")
        annotations = self._annotations(entry)
        if output and arguments_of(annotations, "output_array") is None:
            annotations += (Compound("output_array", ((Domain.range(1, len(elements)),),)),)
        declared = Type(kind, named is not None or (output and kind != "string"), None, len(elements))
        return DeclarationItem(name, declared, annotations, elements, self._offset)

    def _constraint(self, entry: Any) -> ConstraintItem:
        name, args = self._member(entry, "id", str), self._expression(self._member(entry, "args", list))
        annotations = self._annotations(entry)
        if "defines" in entry and self._member(entry, "defines", str) in self._kinds:
            annotations += (Compound("defines_var", (Identifier(entry["defines"]),)),)
        return ConstraintItem(name, args, annotations, self._offset)

    def _solve(self, entry: Any) -> SolveItem:
        method = self._member(entry, "method", str)
        if method not in ("satisfy", "minimize", "maximize"):
            self._fail('"method" must be "satisfy", "minimize" or "maximize"')
        if method != "satisfy" and "objective" not in entry:
            self._fail(f'there is no "objective" to {method}')
        objective = None if method == "satisfy" else self._expression(entry["objective"])
        return SolveItem(method, objective, self._annotations(entry), self._offset)

    def _annotations(self, entry: dict[str, Any]) -> tuple[Expression, ...]:
        flags = tuple(flag for key, flag in _FLAGS.items() if key in entry and self._member(entry, key, bool))
        if "ann" not in entry:
            return flags
        listed: tuple[Expression, ...] = self._expression(self._member(entry, "ann", list))
        if not set(map(type, listed)) <= {Identifier, Compound}:
            self._fail('an annotation must be a name, or an object with "id" and "args"')
        return flags + listed

    def _expression(self, value: Any, depth: int = 0) -> Expression:
        sort = type(value)
        if sort is str:
            return Identifier(value)
        if sort in (int, bool, float):
            return value
        if depth > min(self._limits.nesting, 200):  # Python's stack holds no more
            Limits(nesting=depth - 1).check("nesting", depth, f"{self._path}: the depth of brackets")
        if sort is list:
            return tuple([Identifier(v) if type(v) is str else self._expression(v, depth + 1) for v in value])
        if sort is dict and "set" in value:
            return self._set(value["set"])
        if sort is dict and "string" in value:
            return self._member(value, "string", str)
        if sort is not dict or "id" not in value:
            self._fail('a value must be a number, a Boolean, a name, a list, a "set" or a "string"')
        args = self._expression(self._member(value, "args", list), depth + 1)
        return Compound(self._member(value, "id", str), args)

    def _set(self, ranges: Any) -> Domain | FloatSet:
        paired = type(ranges) is list and all(type(pair) is list and len(pair) == 2 for pair in ranges)
        if not paired or not (sorts := {type(end) for pair in ranges for end in pair}) <= {int, bool, float}:
            self._fail("a set or a domain must be a list of ranges, such as [[1, 3], [5, 5]]")
        return self._floats(ranges) if float in sorts else Domain.union(ranges)

    def _floats(self, ranges: Any) -> FloatSet:
        try:
            return FloatSet.of(ranges)
        except OverflowError:
            self._fail("a bound is too large for a float")

    def _member(self, entry: Any, key: str, sort: type) -> Any:
        if type(entry) is not dict or key not in entry:
            self._fail(f'expected an object with "{key}"')
        if type(entry[key]) is not sort:
            self._fail(f'"{key}" must be {_JSON_WORDS[sort]}')
        return entry[key]

    def _fail(self, message: str) -> NoReturn:
        self._scanner.fail(message, self._offset)
