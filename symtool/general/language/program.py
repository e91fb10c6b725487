"""A model's items, from all of the user's files, in tables by name."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symtool.general.language import tree
from symtool.general.language.parser import Parser
from symtool.general.language.scanner import Cursor, UnreadableError
from symtool.general.language.scopes import Renamer
from symtool.general.language.tree import Call, Declaration, Expression, Function, Name, TypeInst

_ENUM = TypeInst("int", is_set=True)


class File(NamedTuple):
    name: str
    text: str


class Place(NamedTuple):
    file: str
    line: int
    text: str  # of that line


def place_of(files: Sequence[File], at: int) -> Place:
    for file in files:
        if at <= len(file.text):
            break
        at -= len(file.text) + 1
    line = file.text.count("\n", 0, at)
    return Place(file.name, line + 1, file.text.split("\n")[line].strip())


@dataclass
class Program:
    """Output items are left out: they do not bear on what is a solution."""

    declarations: dict[str, Declaration] = field(default_factory=dict)  # with the values that items assign
    enums: set[str] = field(default_factory=set)  # declared as sets of integers
    members: dict[str, str] = field(
        default_factory=dict
    )  # of the enums that the model spells out, with theirs
    constructors: set[str] = field(default_factory=set)
    functions: dict[str, list[Function]] = field(default_factory=dict)
    constraints: list[Expression] = field(default_factory=list)
    objective: Expression | None = None
    minimises: bool = False
    search: tuple[Expression, ...] = ()  # the annotations of the solve item
    options: dict[str, Expression] = field(default_factory=dict)  # assigned here, but declared by a library
    variables: dict[str, Declaration] = field(default_factory=dict)  # the declarations that may be `var`
    has_optionals: bool = False
    _reach: dict[str, list[str]] = field(default_factory=dict)

    def definitions(self, name: str) -> Iterator[Declaration]:
        """All that has this name: a declaration, and the parameters and results of functions."""
        if name in self.declarations:
            yield self.declarations[name]
        for function in self.functions.get(name, ()):
            yield from (*function.parameters, function.result)

    def reached(self, node: Expression | Declaration) -> list[str]:
        """The names that it mentions, then those that their definitions do, and so on."""
        found = list(dict.fromkeys(_mentioned(node)))
        seen = set(found)
        for name in found:
            if name not in self._reach:
                self._reach[name] = [
                    *dict.fromkeys(w for one in self.definitions(name) for w in _mentioned(one))
                ]
            found += (word for word in self._reach[name] if word not in seen)
            seen.update(self._reach[name])
        return found

    def reaches_variable(self, node: Expression | Declaration) -> bool:
        variables = self.variables.keys()
        return not (variables.isdisjoint(_mentioned(node)) and variables.isdisjoint(self.reached(node)))


def _mentioned(node: Expression | Declaration) -> Iterator[str]:
    for root in tree.parts(node) if isinstance(node, Declaration) else (node,):
        for part in tree.walk(root):
            if isinstance(part, Name | Call):
                yield part.text if isinstance(part, Name) else part.name


def parse(files: Sequence[File], ignored: Collection[str] = ()) -> Program:
    """Raises `UnreadableError`. Include items are passed over: `files` has them all.

    Calls of the `ignored` predicates count as true.
    """
    reader, start = _Reader(ignored), 0
    for file in files:
        reader.read(Cursor(file.text, start))
        start += len(file.text) + 1
    program = reader.finished()
    program.has_optionals = any(re.search(r"\bopt\b|<>", file.text) for file in files)
    return program


class _Reader:
    def __init__(self, ignored: Collection[str]) -> None:
        self._program, self._renamer = Program(), Renamer(ignored)
        self._aliases: dict[str, Declaration] = {}

    def read(self, cursor: Cursor) -> None:
        parser = Parser(cursor)
        while not cursor.sees("<end>"):
            if cursor.accept(";"):
                continue
            at = cursor.peek().at
            try:
                self._item(parser, cursor)
            except RecursionError:
                raise UnreadableError("this item is nested too deeply", at) from None
            if not cursor.sees("<end>"):
                cursor.expect(";")

    def _item(self, parser: Parser, cursor: Cursor) -> None:
        program, renamer = self._program, self._renamer
        if cursor.accept("include"):
            cursor.expect("<string>")
        elif cursor.accept("output"):
            while not cursor.sees(";", "<end>"):
                cursor.accept("::")
                parser.expression()
        elif cursor.accept("constraint"):
            program.constraints.append(renamer.expression(parser.constraint(), {}))
        elif cursor.accept("solve"):
            program.search += tuple(renamer.expression(one, {}) for one in parser.annotations())
            if (goal := cursor.expect("satisfy", "minimize", "maximize").kind) != "satisfy":
                program.minimises = goal == "minimize"
                program.objective = renamer.expression(parser.expression(), {})
        elif cursor.accept("type"):
            _, name, at = cursor.expect("<name>")
            parser.annotations()
            cursor.expect("=")
            self._aliases[name] = renamer.declaration(Declaration(name, parser.type_inst(), at=at), {})
        elif cursor.sees("<name>") and cursor.peek(1).kind == "=":
            _, name, at = cursor.take()
            cursor.take()
            program.options[name] = renamer.expression(parser.expression(), {})
        else:
            self._definition(parser, cursor)

    def _definition(self, parser: Parser, cursor: Cursor) -> None:
        keyword = cursor.peek().kind
        if cursor.accept("enum", "predicate", "test", "annotation"):
            declared = _ENUM if keyword == "enum" else TypeInst("ann" if keyword == "annotation" else "bool")
        else:
            cursor.accept("function")
            declared = parser.type_inst()
            cursor.expect(":")
        _, name, at = cursor.expect("<name>")
        if cursor.sees("(") or keyword in ("predicate", "test", "annotation", "function"):
            parameters = parser.listed(parser.declaration, ")") if cursor.accept("(") else []
            if cursor.accept("ann"):  # it captures the annotations of each call
                cursor.expect(":")
                parameters.append(
                    Declaration(cursor.expect("<name>").text, TypeInst("ann"), Name("_"), at=at)
                )
            function = Function(tuple(parameters), parser.defined(name, declared, at))
            self._program.functions.setdefault(name, []).append(self._renamer.function(function))
        else:
            self._program.declarations[name] = self._renamer.declaration(
                parser.defined(name, declared, at), {}
            )
            self._program.enums.update([name] * (keyword == "enum"))

    def finished(self) -> Program:
        program = self._program
        for name in program.options.keys() & program.declarations.keys():
            program.declarations[name] = replace(program.declarations[name], value=program.options.pop(name))
        for name, declaration in program.declarations.items():
            if name in program.enums and declaration.value:
                self._note_members(name, declaration.value)
        # An alias stands as a set that nothing is known of, so what it types has no symmetry of values.
        for name, alias in self._aliases.items():
            if alias.type.is_var or alias.type.indices:
                raise UnreadableError("an alias of a `var` or array type is beyond the analysis", alias.at)
            program.declarations[name] = replace(alias, type=replace(alias.type, base="other"))
        program.variables = {
            name: one
            for name, one in program.declarations.items()
            if one.type.is_var or (one.type.base == "any" and not _is_plain_value(one.value))
        }
        return program

    def _note_members(self, enum: str, cases: Expression) -> None:
        if isinstance(cases, Call) and cases.name == "++":
            for part in cases.args:
                self._note_members(enum, part)
        elif isinstance(cases, Call) and cases.name == tree.SET:
            self._program.members.update((one.text, enum) for one in cases.args if isinstance(one, Name))
        elif isinstance(cases, Call):
            self._program.constructors.add(cases.name)


def _is_plain_value(value: Expression | None) -> bool:
    """Whether it is made of numbers alone, and so is a parameter's."""
    return value is not None and all(
        (isinstance(node, tree.Literal) and node.kind != "_")
        or tree.is_call(node, tree.LIST, tree.SET, "..", "-")
        for node in tree.walk(value)
    )
