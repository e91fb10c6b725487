"""Give each local name a spelling of its own, so that no later step need think of shadowing.

Calls that cannot bear on a solution are dropped on the way: an assertion holds or stops the compile,
and a trace only prints.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping
from dataclasses import replace

from symtool.general.language.scanner import UnreadableError
from symtool.general.language.tree import (
    Call,
    Comprehension,
    Declaration,
    Expression,
    Function,
    Generator,
    Let,
    Literal,
    Name,
    names_in,
    parts,
)

_MARK = "\n"  # which no identifier has, even in quotes
_PASS_THROUGH = {"assert": 3, "trace": 2}  # with so many arguments they give the last; with fewer, true


def is_local(name: str) -> bool:
    return _MARK in name


class Renamer:
    def __init__(self, ignored: Collection[str]) -> None:
        """Calls of the `ignored` predicates count as true."""
        self._ignored = ignored
        self._numbers = itertools.count()

    def _bind(self, name: str, scope: dict[str, str]) -> str:
        scope[name] = f"{name}{_MARK}{next(self._numbers)}"
        return scope[name]

    def expression(self, node: Expression, scope: Mapping[str, str]) -> Expression:
        if isinstance(node, Name):
            return Name(scope[node.text], node.at) if node.text in scope else node
        if isinstance(node, Call) and len(node.args) == _PASS_THROUGH.get(node.name):
            return self.expression(node.args[-1], scope)
        if isinstance(node, Call) and (node.name in _PASS_THROUGH or node.name in self._ignored):
            return Literal("bool", "true", node.at)
        if isinstance(node, Call):
            return Call(node.name, tuple([self.expression(arg, scope) for arg in node.args]), node.at)
        if isinstance(node, Comprehension):
            return self._comprehension(node, dict(scope))
        return self._let(node, dict(scope)) if isinstance(node, Let) else node

    def _comprehension(self, node: Comprehension, scope: dict[str, str]) -> Comprehension:
        generators: list[Generator] = []
        for place, old in enumerate(node.generators):
            is_shared = place and old.source is node.generators[place - 1].source
            source = generators[-1].source if is_shared else self.expression(old.source, scope)
            name = self._bind(old.name, scope)
            generators.append(
                Generator(name, source, old.where and self.expression(old.where, scope), old.assigns)
            )
        return replace(node, body=self.expression(node.body, scope), generators=tuple(generators))

    def _let(self, node: Let, scope: dict[str, str]) -> Let:
        items: list[Declaration | Expression] = []
        for item in node.items:
            if isinstance(item, Declaration):
                renamed = self.declaration(item, scope)
                items.append(replace(renamed, name=self._bind(item.name, scope)))
            else:
                items.append(self.expression(item, scope))
        return Let(tuple(items), self.expression(node.body, scope), node.at)

    def declaration(self, node: Declaration, scope: Mapping[str, str]) -> Declaration:
        """All but its own name."""

        def inner(part: Expression | None) -> Expression | None:
            return part and self.expression(part, scope)

        declared = replace(
            node.type, domain=inner(node.type.domain), indices=tuple(map(inner, node.type.indices))
        )
        annotations = tuple(self.expression(annotation, scope) for annotation in node.annotations)
        return Declaration(node.name, declared, inner(node.value), annotations, node.at)

    def function(self, node: Function) -> Function:
        scope: dict[str, str] = {}
        parameters = [
            replace(self.declaration(one, {}), name=self._bind(one.name, scope)) for one in node.parameters
        ]
        for one in (*node.parameters, replace(node.result, value=None)):
            if any(names_in(part) & scope.keys() for part in parts(one)):
                raise UnreadableError("a type here names one of the function's own parameters", one.at)
        return Function(tuple(parameters), self.declaration(node.result, scope))
