"""MiniZinc's syntax tree. Nodes are equal when they say the same, wherever they stand.

`at` is an offset into the model's files laid end to end. An operator is a call with the operator's name.
Other syntax is a call too, under a name that no function can have: see the constants below.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

ACCESS = "[]"  # the array, then its indices
LIST = "[,]"  # a literal array of one dimension
SET = "{,}"
IF = "if"  # condition, result, condition, result, ..., and perhaps the result of `else`
ANNOTATED = "::"  # an expression, then its annotations
STRING = '"'  # the expressions inside a string
OTHER = "(,)"  # tuples, records, fields, literal matrices, and what versions of MiniZinc read differently
NAMED_ARGUMENT = ":"


@dataclass(frozen=True)
class Literal:
    kind: str  # int, float, bool, or the text itself for `_`, `<>` and the `..` of a whole slice
    text: str
    at: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Name:
    text: str  # with its quotes, if it needs them
    at: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Call:
    name: str
    args: tuple[Expression, ...]
    at: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Generator:
    name: str
    source: Expression
    where: Expression | None = None
    assigns: bool = False  # `name = source`, not `name in source`


@dataclass(frozen=True)
class Comprehension:
    body: Expression
    generators: tuple[Generator, ...]
    is_set: bool = False
    at: int = field(default=0, compare=False)


@dataclass(frozen=True)
class TypeInst:
    base: str  # int, bool, float, string, ann, any (also for $T), domain, or other for tuples and the like
    domain: Expression | None = None  # for `other`, a call that holds every expression in the type
    indices: tuple[Expression | None, ...] = ()  # None where the value decides the index set
    is_var: bool = False
    is_set: bool = False
    is_optional: bool = False


@dataclass(frozen=True)
class Declaration:
    name: str
    type: TypeInst
    value: Expression | None = None
    annotations: tuple[Expression, ...] = ()
    at: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Let:
    items: tuple[Declaration | Expression, ...]  # an expression is a constraint
    body: Expression
    at: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Function:
    """A function, predicate, test or annotation."""

    parameters: tuple[Declaration, ...]
    result: Declaration  # its name, type, body and annotations


Expression: TypeAlias = Literal | Name | Call | Comprehension | Let
WHOLE = Literal("..", "..")


def number(value: int) -> Literal:
    return Literal("int", str(value))


def is_call(expression: object, *names: str) -> bool:
    return isinstance(expression, Call) and expression.name in names


def parts(node: Expression | Declaration) -> Iterator[Expression]:
    """The expressions directly inside. Those of a declaration leave its annotations out."""
    if isinstance(node, Call):
        yield from node.args
    elif isinstance(node, Declaration):
        yield from filter(None, (*node.type.indices, node.type.domain, node.value))
    elif isinstance(node, Comprehension):
        for generator in node.generators:
            yield from filter(None, (generator.source, generator.where))
        yield node.body
    elif isinstance(node, Let):
        for item in node.items:
            yield from parts(item) if isinstance(item, Declaration) else (item,)
        yield node.body


def walk(expression: Expression) -> Iterator[Expression]:
    """It and all inside it, in the order of the text."""
    pending = [expression]
    while pending:
        yield (node := pending.pop())
        pending += reversed([*parts(node)])


def names_in(expression: Expression) -> set[str]:
    return {node.text for node in walk(expression) if isinstance(node, Name)}
