"""The `variables:` section."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from symtool.formats.yaml.nodes import YamlNode
from symtool.formats.yaml.scope import Scope
from symtool.formats.yaml.sets import set_of, union_of
from symtool.formats.yaml.values import (
    Array,
    ExpressionError,
    Flag,
    Keys,
    Linear,
    Name,
    Set,
    Value,
    constant,
    expected,
    keys_of,
)
from symtool.model import BOOLEAN, Domain, Output, Variable, VariableKind

VARIABLE_KEYS = ("domain", "set_of", "shape", "index")


def collect_names(scope: Scope, declarations: Mapping[str, YamlNode]) -> None:
    """Number every name; those of the domains first, so that a model's one list of values starts at 0."""
    specifications = [_specification(name, node) for name, node in declarations.items()]
    for specification in specifications:
        domain = specification.get("domain") or specification["set_of"]
        scope.collect_names(scope.parameters.get(domain.text, domain))
    for node in scope.parameters.values():
        scope.collect_names(node)
    for specification in specifications:
        for axis in specification["index"].items if "index" in specification else ():
            scope.collect_names(axis)


def declare(scope: Scope, key: YamlNode, node: YamlNode) -> tuple[Output, Value]:
    name, specification = key.text, _specification(key.text, node)
    scope.check_identifier(key, "variable")
    if name in scope:
        raise key.error(f"{name} is already a {'parameter' if name in scope.parameters else 'named value'}")
    kind, domain, named = _type(scope, specification)
    with scope.reading(node):
        axes = _axes(scope, specification)
        size = math.prod(max(1, len(axis)) for axis in axes)
        scope.builder.budget.check_size(size)
        scope.builder.budget.spend(size)
    labels = tuple(map(_labels, axes))
    variables = tuple(
        scope.builder.variable(f"{name}[{','.join(map(str, index))}]" if index else name, kind, domain)
        for index in itertools.product(*labels)
    )
    if len({variable.name for variable in variables}) < len(variables):
        raise node.error(f"two elements of {name} would print alike", "take the commas out of its indices")
    value_names = {n.number: n.text for n in scope.names.values() if n.number in domain} if named else {}
    values = (
        Flag(v) if kind == "bool" else Set(v, named) if kind == "set" else Linear({v: 1}, 0, named)
        for v in variables
    )
    return Output(name, labels, variables, value_names), _nested(values, axes)


def variable_of(value: Value) -> Variable:
    """The declared variable that a value is."""
    match value:
        case Flag(variable, True) | Set(Variable() as variable) if not variable.introduced:
            return variable
        case Linear(terms, 0) if list(terms.values()) == [1] and not next(iter(terms)).introduced:
            return next(iter(terms))
    raise expected("a declared variable", value)


def _specification(name: str, node: YamlNode) -> Mapping[str, YamlNode]:
    if node.kind != "mapping":
        return {"domain": node}
    entries = node.mapping(f"variable {name}", VARIABLE_KEYS)
    if ("domain" in entries) == ("set_of" in entries):
        raise node.error(f"variable {name} needs either `domain` or `set_of`", "for example, domain: 0..9")
    if "shape" in entries and "index" in entries:
        raise node.keys["index"].error(f"variable {name} has both `shape` and `index`", "keep one of them")
    return entries


def _type(scope: Scope, specification: Mapping[str, YamlNode]) -> tuple[VariableKind, Domain, bool]:
    node = specification.get("domain") or specification["set_of"]
    kind: VariableKind = "int" if "domain" in specification else "set"
    if node.text == "bool" and "bool" not in scope.parameters:
        return ("bool" if kind == "int" else kind), BOOLEAN, False
    if node.text in ("int", "float") and node.text not in scope:
        raise node.error("a domain must be a finite set of integers or names", "write low..high")
    with scope.reading(node):
        value = scope.value(node)
        if isinstance(value, Array) and not isinstance(value.items, range):
            value = union_of(scope.builder, scope.builder.budget.items(value))
        domain = set_of(scope.builder, value)
    return kind, domain.possible, domain.named


def _axes(scope: Scope, specification: Mapping[str, YamlNode]) -> list[Keys]:
    axes: list[Keys] = []
    given = specification.get("shape") or specification.get("index")
    if given is None:
        return axes
    for node in given.items if given.kind == "list" else [given]:
        with scope.reading(node):
            value = scope.value(node)
            if "shape" in specification:
                if isinstance(value, Array):
                    raise expected("a length", value, "`index` takes ranges and lists of names")
                if constant(value) < 0:
                    raise ExpressionError(f"a length cannot be negative, and this is {value}")
                value = scope.builder.budget.range(0, constant(value))
            if not isinstance(value, Array):
                raise expected("a range or a list", value, "give one for each axis: [1..n, [a, b]]")
            axes.append(keys_of(scope.builder.budget.items(value)))
            set_of(scope.builder, value)  # checks that the indices fit a solver's integers
    scope.builder.budget.limits.check("nesting", len(axes), f"{given.file.where(given.start)}: this shape")
    return axes


def _labels(axis: Keys) -> Sequence[int] | Sequence[str]:
    if isinstance(axis, range):
        return axis
    names = tuple(key.text for key in axis if isinstance(key, Name))
    return names or tuple(map(constant, axis))


def _nested(values: Iterator[Value], axes: Sequence[Keys]) -> Value:
    if not axes:
        return next(values)
    return Array(tuple(_nested(values, axes[1:]) for _ in axes[0]), axes[0])
