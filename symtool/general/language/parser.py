"""Expressions and declarations, by the grammar of the MiniZinc specification."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from symtool.general.language import tree
from symtool.general.language.scanner import Cursor
from symtool.general.language.tree import (
    Call,
    Comprehension,
    Declaration,
    Expression,
    Generator,
    Let,
    Literal,
    Name,
    TypeInst,
)

_T = TypeVar("_T")
_LEVELS = (  # from the loosest
    "<->",
    "-> <-",
    "\\/ xor",
    "/\\",
    "< > <= >= = != ~= ~!=",
    "in subset superset",
    "union diff symdiff intersect",
    ".. <.. ..< <..<",
    "+ - ~+ ~-",
    "* / div mod ~* ~/ ~div",
    "^",
    "++",
    "default",
    "<infix>",
)
PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_RANGES = ("..", "<..", "..<", "<..<")
_CHAINED = ("/\\", "\\/", "+", "++")  # one call takes a whole run, so that long runs make no deep trees
_ENDS = (",", "]", ")", ":", ";", "}", "where", "|")


class Parser:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor

    def listed(self, element: Callable[[], _T], closer: str) -> list[_T]:
        """Up to and with the closer. A comma may trail."""
        found = []
        while not self.cursor.accept(closer):
            found.append(element())
            if not self.cursor.sees(closer):
                self.cursor.expect(",")
        return found

    def expression(self, loosest: int = 1) -> Expression:
        cursor = self.cursor
        left, previous = self._operand(), ""
        while (level := PRECEDENCE.get(cursor.peek().kind, 0)) >= loosest:
            sign = cursor.take()
            if sign.kind in _RANGES and cursor.sees(*_ENDS):
                return Call(tree.OTHER, (left,), sign.at)
            args = [left, self.expression(level + 1)]
            while sign.kind in _CHAINED and cursor.accept(sign.kind):
                args.append(self.expression(level + 1))
            # MiniZinc 2.6 reads `a union b intersect c` from the left, and later versions from the right.
            is_disputed = sign.kind == "intersect" and previous in ("union", "diff", "symdiff")
            left = Call(tree.OTHER if is_disputed else sign.text.strip("`"), tuple(args), sign.at)
            previous = sign.kind
        return left

    def _operand(self) -> Expression:
        cursor, (kind, _, at) = self.cursor, self.cursor.peek()
        if cursor.accept("not", "+", "-"):
            return Call(kind, (self.expression(PRECEDENCE["++" if kind == "not" else "^"]),), at)
        if cursor.accept(*_RANGES):
            bounds = () if cursor.sees(*_ENDS) else (self.expression(PRECEDENCE[".."] + 1),)
            return Call(tree.OTHER, bounds, at) if bounds or kind != ".." else tree.WHOLE
        atom = self.atom()
        annotations = self.annotations()
        return Call(tree.ANNOTATED, (atom, *annotations), at) if annotations else atom

    def annotations(self) -> tuple[Expression, ...]:
        found: list[Expression] = []
        while self.cursor.accept("::"):
            at = self.cursor.peek().at
            found.append(Name("output", at) if self.cursor.accept("output") else self.atom(generates=False))
        return tuple(found)

    def atom(self, generates: bool = True) -> Expression:
        cursor, found = self.cursor, self._head(generates)
        while cursor.sees("[", ".") and not tree.is_call(found, tree.STRING):
            sign = cursor.take()
            if sign.kind == "[":
                found = Call(tree.ACCESS, (found, *self.listed(self.expression, "]")), sign.at)
            else:
                cursor.expect("<name>", "<int>", "<float>")
                found = Call(tree.OTHER, (found,), sign.at)
        return found

    def _head(self, generates: bool) -> Expression:
        cursor, (kind, text, at) = self.cursor, self.cursor.peek()
        if cursor.accept("<int>", "<float>"):
            return Literal(kind[1:-1], text, at)
        if cursor.accept("true", "false", "<>") or (cursor.peek(1).kind != "(" and cursor.accept("_")):
            return Literal("bool" if kind.isalpha() else kind, text, at)
        if cursor.accept("∞"):
            return Name("infinity", at)
        if cursor.accept("<name>", "_"):
            return self._named(text, at, generates)
        if cursor.accept("<string>"):
            inside: list[Expression] = []
            while cursor.accept("\\("):
                inside += self.listed(self.expression, ")")
                cursor.expect("<string>")
            return Call(tree.STRING, tuple(inside), at)
        if cursor.accept("("):
            first = self._labelled()
            if cursor.accept(")"):
                return first
            cursor.expect(",")
            return Call(tree.OTHER, (first, *self.listed(self._labelled, ")")), at)
        if cursor.accept("[", "{"):
            return self._collection(kind == "{", at)
        rest = {"[|": self._table, "if": self._conditional, "let": self._let}
        return rest[cursor.expect(*rest).kind](at)

    def _named(self, name: str, at: int, generates: bool) -> Expression:
        cursor = self.cursor
        if [cursor.peek(ahead).text for ahead in range(4)] == ["^", "-", "1", "("]:  # a constructor's inverse
            cursor.place += 3
        if not cursor.sees("("):
            return Name(name, at)
        generates = generates and cursor.after_parentheses().kind == "("
        cursor.take()
        if not generates:
            return Call(name, tuple(self.listed(self._argument, ")")), at)
        generators = self._generators(")")
        cursor.expect("(")
        body = self._labelled()
        cursor.expect(")")
        return Call(name, (Comprehension(body, generators, at=at),), at)

    def _argument(self) -> Expression:
        if self.cursor.peek(1).kind != ":":
            return self.expression()
        at = self.cursor.expect("<name>").at
        self.cursor.take()
        return Call(tree.NAMED_ARGUMENT, (self.expression(),), at)

    def _labelled(self) -> Expression:
        """An element, perhaps after its index or the name of its field."""
        first = self.expression()
        return (
            Call(tree.NAMED_ARGUMENT, (first, self.expression()), first.at)
            if self.cursor.accept(":")
            else first
        )

    def _collection(self, is_set: bool, at: int) -> Expression:
        cursor, closer, elements = self.cursor, "}" if is_set else "]", []
        if not cursor.accept(closer):
            elements.append(self._labelled())
            if cursor.accept("|"):
                return Comprehension(elements[0], self._generators(closer), is_set, at)
            if cursor.expect(",", closer).kind == ",":
                elements += self.listed(self._labelled, closer)
        return Call(tree.SET if is_set else tree.LIST, tuple(elements), at)

    def _generators(self, closer: str) -> tuple[Generator, ...]:
        return tuple(one for several in self.listed(self._generator, closer) for one in several)

    def _generator(self) -> list[Generator]:
        """`i, j in S` gives two, which share one object as their source."""
        cursor = self.cursor
        names = [cursor.expect("<name>", "_").text]
        while cursor.accept(","):
            names.append(cursor.expect("<name>", "_").text)
        assigns, source = cursor.expect("in", "=").kind == "=", self.expression()
        where = self.expression() if cursor.accept("where") else None
        *others, last = (Generator(name, source, None, assigns) for name in names)
        return [*others, replace(last, where=where)]

    def _table(self, at: int) -> Expression:
        elements = []
        while not self.cursor.accept("|]"):
            if not self.cursor.accept("|", ",", ":"):
                elements.append(self.expression())
        return Call(tree.OTHER, tuple(elements), at)

    def _conditional(self, at: int) -> Expression:
        args, word = [], "elseif"
        while word == "elseif":
            args.append(self.expression())
            self.cursor.expect("then")
            args.append(self.expression())
            word = self.cursor.expect("elseif", "else", "endif").kind
        if word == "else":
            args.append(self.expression())
            self.cursor.expect("endif")
        return Call(tree.IF, tuple(args), at)

    def _let(self, at: int) -> Expression:
        cursor = self.cursor
        items: list[Declaration | Expression] = []
        cursor.expect("{")
        while not cursor.accept("}"):
            items.append(self.constraint() if cursor.accept("constraint") else self.declaration())
            if not cursor.sees("}"):
                cursor.expect(",", ";")
        cursor.expect("in")
        return Let(tuple(items), self.expression(), at)

    def constraint(self) -> Expression:
        """After the keyword."""
        if self.cursor.accept("::"):
            if not self.cursor.sees("<string>"):
                raise self.cursor.unexpected()
            self.atom()
        return self.expression()

    def declaration(self) -> Declaration:
        declared = self.type_inst()
        if not self.cursor.accept(":"):  # a parameter may go without a name
            return Declaration("_", declared, at=self.cursor.peek().at)
        _, name, at = self.cursor.expect("<name>", "_")
        return self.defined(name, declared, at)

    def defined(self, name: str, declared: TypeInst, at: int) -> Declaration:
        """With the annotations and the value that follow."""
        annotations = self.annotations()
        return Declaration(
            name, declared, self.expression() if self.cursor.accept("=") else None, annotations, at
        )

    def type_inst(self) -> TypeInst:
        cursor = self.cursor
        if not cursor.sees("array", "list"):
            found = self._element_type()
            return _other([found, self.type_inst()]) if cursor.accept("++") else found
        indices = [TypeInst("int")]
        if cursor.take().kind == "array":
            cursor.expect("[")
            indices = self.listed(self._index_type, "]")
        cursor.expect("of")
        element = self.type_inst()
        if element.indices or not indices or any(index.base == "other" for index in indices):
            return _other([*indices, element])
        return replace(element, indices=tuple(index.domain for index in indices))

    def _index_type(self) -> TypeInst:
        if self.cursor.peek(1).kind == "in":  # the element's type may depend on this index
            self.cursor.place += 2
            return _other([self.type_inst()])
        return TypeInst("int") if self.cursor.accept("_") else self.type_inst()

    def _element_type(self) -> TypeInst:
        cursor = self.cursor
        if cursor.accept("any"):
            cursor.accept("<generic>")
            return TypeInst("any")
        is_var = cursor.sees("var", "par") and cursor.take().kind == "var"
        is_optional, is_set, sizes = cursor.accept("opt"), cursor.accept("set"), []
        if is_set:
            sizes = [TypeInst("domain", self.atom())] if cursor.sees("(") else []
            cursor.expect("of")
        if cursor.sees("int", "bool", "float", "string", "ann"):
            found = TypeInst(cursor.take().kind)
        elif cursor.accept("<generic>"):
            found = TypeInst("any")
        elif cursor.accept("tuple", "record"):
            cursor.expect("(")
            found = _other([field.type for field in self.listed(self.declaration, ")")])
        else:
            found = TypeInst("domain", self.expression(PRECEDENCE["union"]))
        found = replace(found, is_var=is_var or found.is_var, is_set=is_set, is_optional=is_optional)
        return _other([found, *sizes]) if sizes else found


def _other(types: list[TypeInst]) -> TypeInst:
    inside = tuple(part for one in types for part in (*one.indices, one.domain) if part)
    return TypeInst("other", Call(tree.OTHER, inside), is_var=any(one.is_var for one in types))
