"""Items as lines of FlatZinc, in forms that Gecode reads too."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable
from itertools import pairwise

from symtool.constraints import CATALOGUE
from symtool.errors import InputError, one_line
from symtool.formats.flatzinc.export import Names, kind_of
from symtool.formats.flatzinc.items import (
    IDENTIFIER,
    Compound,
    ConstraintItem,
    DeclarationItem,
    Expression,
    FloatSet,
    Identifier,
    SolveItem,
    Type,
    restrictions,
)
from symtool.limits import Limits
from symtool.model import Domain, Variable

_LONGEST_LISTED_DOMAIN = 10_000
_SHORT_ARRAY = 8
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"})
_BUILT_IN = re.compile(
    r"(?!.*_imp$)((int|bool|float|set)_\w+|bool2int|int2float"
    r"|array_(var_)?(int|bool|float|set)_(element\w*|maximum|minimum|and|or|xor))"
)
_PARAMETER_TYPES = {"i": "var int", "b": "var bool", "s": "var set of int", "n": "int", "d": "set of int"}


def comment(text: str) -> str:
    """One line, in which a script that searches FlatZinc for its keywords finds no item."""
    words = one_line(text).replace(";", ",").split()
    return "% " + " ".join(words).replace("constraint ", "Constraint ").replace("solve", "Solve")


def predicate_lines(constraints: Iterable[ConstraintItem], declared: Iterable[str]) -> list[str]:
    """Declares each predicate that is called and is neither built in nor declared."""
    calls = {item.name: item.args for item in constraints}
    lines = []
    for name in sorted(calls.keys() - set(declared)):
        entry = CATALOGUE.get((name, len(calls[name])))
        types = [*map(_letter_type, entry.signature)] if entry else [*map(_argument_type, calls[name])]
        if not _BUILT_IN.fullmatch(name) and None not in types:
            lines.append(f"predicate {name}({', '.join(f'{t}: a{i}' for i, t in enumerate(types, 1))});")
    return lines


def _letter_type(letter: str) -> str | None:
    return ("array [int] of " if letter.isupper() else "") + _PARAMETER_TYPES[letter.lower()]


def _argument_type(arg: Expression) -> str | None:
    """None where the argument does not show it, or FlatZinc has no word for it."""
    kind = kind_of(arg if type(arg) is tuple else (arg,))
    if kind == "string":
        return None
    return f"{'array [int] of ' if type(arg) is tuple else ''}var {'set of int' if kind == 'set' else kind}"


def declarable(item: DeclarationItem) -> tuple[DeclarationItem, Iterable[ConstraintItem]]:
    """The declaration with a domain that solvers can read, and constraints that say the rest."""
    kind, _, domain, _ = item.type
    name = Identifier(item.name)
    rest: Iterable[ConstraintItem]
    if isinstance(domain, FloatSet):
        if len(domain.intervals) == 1 and -math.inf < domain.bounds[0] <= domain.bounds[1] < math.inf:
            return item, ()
        rest = restrictions(name, kind, domain)
        domain = None
    elif domain is None or kind == "set":
        return item, ()
    elif not domain:
        domain, rest = Domain.range(0, 0), [ConstraintItem("bool_eq", (False, True))]
    elif len(domain.intervals) > 1 and domain.size > _LONGEST_LISTED_DOMAIN:
        gaps = [Domain.range(before[1] + 1, after[0] - 1) for before, after in pairwise(domain.intervals)]
        rest = [ConstraintItem("set_in_reif", (name, gap, False)) for gap in gaps]
        domain = Domain.range(domain.low, domain.high)
    else:
        return item, ()
    return item._replace(type=item.type._replace(domain=domain)), rest


class Printer:
    def __init__(self, names: Names) -> None:
        self._names = names

    def declaration(self, item: DeclarationItem) -> str:
        value = "" if item.value is None else f" = {self._expression(item.value)}"
        name = self._names.get(item.name, item.name)
        return f"{self._type(item.type)}: {name}{self._annotations(item.annotations)}{value};"

    def constraint(self, item: ConstraintItem) -> str:
        return (
            f"constraint {_called(item.name)}({self._list(item.args)}){self._annotations(item.annotations)};"
        )

    def solve(self, item: SolveItem) -> str:
        objective = "" if item.objective is None else f" {self._expression(item.objective)}"
        return f"solve{self._annotations(item.annotations)} {item.method}{objective};"

    def _type(self, declared: Type) -> str:
        kind, variable, domain, length = declared
        values = ("int" if kind == "set" else kind) if domain is None else self._expression(domain)
        array = "" if length is None else f"array [1..{length}] of "
        return f"{array}{'var ' if variable else ''}{'set of ' if kind == 'set' else ''}{values}"

    def _annotations(self, annotations: tuple[Expression, ...]) -> str:
        return "".join([f" :: {self._expression(a)}" for a in annotations]) if annotations else ""

    def _list(self, expressions: Iterable[Expression]) -> str:
        names = self._names
        return ",".join(
            [names.get(e, e.name) if type(e) is Variable else self._expression(e) for e in expressions]
        )

    def _expression(self, expression: Expression) -> str:
        sort = type(expression)
        if sort is int:
            return str(expression)
        if sort is tuple:
            are_numbers = len(expression) > _SHORT_ARRAY and set(map(type, expression)) == {int}
            return repr(list(expression)).replace(" ", "") if are_numbers else f"[{self._list(expression)}]"
        if sort is bool:
            return "true" if expression else "false"
        if sort is Variable:
            return self._names.get(expression, expression.name)
        if sort is Identifier:
            return self._names.get(expression) or _called(expression)
        if sort is Domain:
            return _set(expression)
        if sort is Compound:
            return f"{_called(expression.name)}({self._list(expression.args)})"
        if sort is float:
            return repr(expression).replace("inf", "infinity")
        if sort is FloatSet:
            return self._float_set(expression.intervals)
        return f'"{expression.translate(_ESCAPES)}"' if sort is str else str(expression)

    def _float_set(self, intervals: tuple[tuple[float, float], ...]) -> str:
        if len(intervals) == 1:
            return "..".join(map(self._expression, intervals[0]))
        if any(low != high for low, high in intervals):
            raise InputError(
                "FlatZinc text cannot hold a set of several float ranges", hint="use --to fzn-json"
            )
        return f"{{{self._list(low for low, _ in intervals)}}}"


@functools.lru_cache
def _called(name: str) -> str:
    """A predicate or annotation cannot be renamed, and its name must not become syntax."""
    if name in ("true", "false", "infinity") or not re.fullmatch(IDENTIFIER, name):
        raise InputError(f"{name!r} cannot be the name of a predicate or an annotation in FlatZinc")
    return name


def _set(domain: Domain) -> str:
    if len(domain.intervals) == 1:
        return f"{domain.low}..{domain.high}"
    if not domain:
        return "1..0"
    Limits().check("array_size", domain.size, "a set with holes, which FlatZinc must list,")
    return f"{{{','.join(map(str, domain))}}}"
