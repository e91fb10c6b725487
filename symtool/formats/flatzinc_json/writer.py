"""A model and its blocks as FlatZinc JSON: the original text with entries put in, or the whole model."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from symtool.formats.files import edited
from symtool.formats.flatzinc.export import Names, block_items, model_items, name_additions
from symtool.formats.flatzinc.items import (
    DEFINED,
    INTRODUCED,
    OUTPUT,
    Access,
    Compound,
    ConstraintItem,
    DeclarationItem,
    Expression,
    FloatSet,
    Identifier,
    Item,
    SolveItem,
    Source,
    restrictions,
)
from symtool.formats.flatzinc.naming import identifiers
from symtool.formats.flatzinc_json.reader import JsonSource
from symtool.formats.optionals import after_stand_ins
from symtool.model import Block, Domain, Model, Variable

_dumps = json.JSONEncoder(check_circular=False).encode


def write(model: Model, blocks: Sequence[Block] = (), only_new: bool = False) -> str:
    source = model.source
    items: list[Item] = []
    names: Names = {}
    taken: Collection[str]
    if isinstance(source, Source):
        # Only a FlatZinc array that does not list its elements leaves variables with no identifier.
        unnamed = [variable for variable in model.variables if variable.name not in source.names]
        chosen = identifiers([variable.name for variable in unnamed], source.names)
        names = dict(zip(unnamed, chosen)) | dict(zip((variable.name for variable in unnamed), chosen))
        taken = {*source.names, *chosen}
        blocks = blocks and after_stand_ins(model, blocks)
        if not (only_new or isinstance(source, JsonSource)):
            items = list(source.items())
    else:
        items, names = model_items(model)
        taken = {item.name for item in items if isinstance(item, DeclarationItem)}
    document = _JsonLines(names | name_additions(blocks, taken))
    document.add(() if only_new else items)
    for block in blocks:
        document.add(block_items(block, document.names))
    return document.spliced(source) if isinstance(source, JsonSource) and not only_new else document.text()


def _indented(entries: Sequence[str]) -> str:
    return ",".join(f"\n    {entry}" for entry in entries)


class _JsonLines:
    """Entries, each as its line of JSON."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self._variables: list[str] = []
        self._arrays: list[str] = []
        self._constraints: list[str] = []
        self._output: list[str] = []
        self._solve: dict[str, Any] | None = None
        # JSON has no single parameters and no array access, so these are put in place.
        self._values: dict[str, Any] = {}
        self._elements: dict[str, list[Any]] = {}

    def text(self) -> str:
        members = [
            f'"variables": {{{_indented(self._variables)}\n  }}',
            f'"arrays": {{{_indented(self._arrays)}\n  }}',
            f'"constraints": [{_indented(self._constraints)}\n  ]',
        ]
        if self._solve:
            members += [
                f'"output": {_dumps(self._output)}',
                f'"solve": {_dumps(self._solve)}',
                '"version": "1.0"',
            ]
        return "{\n  " + ",\n  ".join(members) + "\n}\n"

    def spliced(self, source: JsonSource) -> str:
        edits = []
        for section, entries in (("variables", self._variables), ("constraints", self._constraints)):
            if entries:
                end = len(source.text[: source.closers[section]].rstrip())
                edits.append((end, end, "," * (source.text[end - 1] not in "[{") + _indented(entries)))
        return edited(source.text, edits)

    def add(self, items: Iterable[Item]) -> None:
        for item in items:
            if isinstance(item, ConstraintItem):
                entry = {
                    "id": item.name,
                    "args": self._json(item.args),
                    **self._annotations(item.annotations),
                }
                self._constraints.append(_dumps(entry))
            elif isinstance(item, DeclarationItem):
                self._declare(item)
            elif isinstance(item, SolveItem):
                objective = {} if item.objective is None else {"objective": self._json(item.objective)}
                self._solve = {"method": item.method, **objective, **self._annotations(item.annotations)}

    def _declare(self, item: DeclarationItem) -> None:
        if item.type.length is not None:
            self._array(item)
        elif item.type.variable or (OUTPUT in item.annotations and item.type.kind != "string"):
            self._variable(item)
        else:
            self._values[item.name] = self._json(item.value)
            self._restrict([item.value], item)

    def _variable(self, item: DeclarationItem) -> None:
        kind, _, domain, _ = item.type
        entry: dict[str, Any] = {"type": "set of int" if kind == "set" else kind}
        if domain is not None:
            entry["domain"] = self._json(domain)["set"]
        if item.value is not None:
            entry["rhs"] = self._json(item.value)
        if OUTPUT in item.annotations:
            self._output.append(item.name)
        self._variables.append(f"{_dumps(item.name)}: {_dumps(entry | self._annotations(item.annotations))}")

    def _array(self, item: DeclarationItem) -> None:
        name, length = item.name, item.type.length or 0
        if item.value is None:
            elements = [self.names[f"{name}[{i + 1}]"] for i in range(length)]
            marks = tuple(mark for mark in (INTRODUCED, DEFINED) if mark in item.annotations)
            for element in elements:
                self._variable(DeclarationItem(element, item.type._replace(length=None), marks))
        else:
            elements = (
                self._elements[item.value] if type(item.value) is Identifier else self._json(item.value)
            )
        self._elements[name] = elements
        if item.value is not None:
            self._restrict((Access(Identifier(name), i + 1) for i in range(length)), item)
        if any(type(call) is Compound and call.name == "output_array" for call in item.annotations):
            self._output.append(name)
        # Any other shape stays as an annotation: JSON's own arrays have one dimension, from 1.
        plain = Compound("output_array", ((Domain.range(1, length),),))
        annotations = self._annotations([other for other in item.annotations if other != plain])
        self._arrays.append(f"{_dumps(name)}: {_dumps({'a': elements, **annotations})}")

    def _restrict(self, values: Iterable[Expression], item: DeclarationItem) -> None:
        """In JSON only a variable has a domain."""
        kind, _, domain, _ = item.type
        if domain is not None:
            self.add(constraint for value in values for constraint in restrictions(value, kind, domain))

    def _annotations(self, annotations: Sequence[Expression]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for annotation in annotations:
            if annotation in (INTRODUCED, DEFINED):
                members["introduced" if annotation == INTRODUCED else "defined"] = True
            elif type(annotation) is Compound and annotation.name == "defines_var" and annotation.args:
                defines = self._json(annotation.args[0])
                if isinstance(defines, str):
                    members["defines"] = defines
            elif annotation != OUTPUT:
                written = annotation if type(annotation) is Identifier else self._json(annotation)
                members.setdefault("ann", []).append(written)
        return members

    def _json(self, expression: Expression) -> Any:
        sort = type(expression)
        if sort is Variable:
            return self.names.get(expression, expression.name)
        if sort is Identifier:
            return self._values.get(expression, expression)
        if sort is tuple:
            return list(map(self._json, expression))
        if sort is Access:
            array, place = expression
            known = self._elements.get(array, ())  # an annotation may name anything
            return known[place - 1] if 1 <= place <= len(known) else {"string": f"{array}[{place}]"}
        if sort is Compound:
            return {"id": expression.name, "args": self._json(expression.args)}
        if sort in (Domain, FloatSet):
            return {"set": self._json(expression.intervals)}
        if sort is float and math.isinf(expression):
            return math.copysign(sys.float_info.max, expression)  # JSON has no infinity
        return {"string": expression} if sort is str else expression
