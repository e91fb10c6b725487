"""Conditions: combining them, posting them, and reifying them in full."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from symtool.constraints import CATALOGUE
from symtool.formats.yaml.flattener import RESULT, Flattener
from symtool.formats.yaml.values import (
    Array,
    Atom,
    ExpressionError,
    Flag,
    Formula,
    Junction,
    Value,
    expected,
)
from symtool.model import BOOLEAN, Variable

_OPPOSITES = {"int_eq": "int_ne", "int_lin_eq": "int_lin_ne", "bool_eq": "bool_not", "set_eq": "set_ne"}


def condition(value: Value) -> Formula:
    if isinstance(value, bool | Flag | Atom | Junction):
        return value
    hint = "use all(...) or any(...)" if isinstance(value, Array) else "compare it with something: x != 0"
    raise expected("a condition", value, hint)


def negation(formula: Formula) -> Formula:
    match formula:
        case Flag(variable, positive):
            return Flag(variable, not positive)
        case Atom("int_le" | "int_lt" as name, (a, b), True):
            return Atom("int_lt" if name == "int_le" else "int_le", (b, a))
        case Atom("int_lin_le", (coefficients, xs, bound), True):
            return Atom("int_lin_le", (tuple(-c for c in coefficients), xs, -bound - 1))
        case Atom(name, args, positive):
            return Atom(name, args, not positive)
        case Junction(conjunctive, parts):
            return junction(not conjunctive, map(negation, parts))
    return not formula


def junction(conjunctive: bool, formulas: Iterable[Formula]) -> Formula:
    """Takes no further formula once a constant has decided the result."""
    parts: list[Flag | Atom | Junction] = []
    for formula in formulas:
        if isinstance(formula, bool):
            if formula != conjunctive:
                return formula
        elif isinstance(formula, Junction) and formula.conjunctive == conjunctive:
            parts.extend(formula.parts)
        else:
            parts.append(formula)
    return Junction(conjunctive, tuple(parts)) if len(parts) > 1 else parts[0] if parts else conjunctive


def all_of(formulas: Iterable[Formula]) -> Formula:
    return junction(True, formulas)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return junction(False, formulas)


def implication(premise: Formula, conclusion: Formula) -> Formula:
    return any_of((negation(premise), conclusion))


def equivalence(builder: Flattener, first: Formula, second: Formula) -> Formula:
    if isinstance(first, bool):
        return second if first else negation(second)
    if isinstance(second, bool):
        return first if second else negation(first)
    a, b = reify(builder, first), reify(builder, second)
    if a.variable is b.variable:
        return a.positive == b.positive
    return Atom("bool_eq", builder.ordered((a.variable, b.variable)), a.positive == b.positive)


def assume(builder: Flattener, formula: Formula) -> bool:
    """Note what a partial operation needs. Where that fails, the nearest enclosing condition is false.

    Returns whether it holds in every solution. If not, the caller must make its operation total.
    """
    if builder.required or formula is True:
        post(builder, formula)
        return formula is not False
    builder.assumptions.append(formula)
    return False


def post(builder: Flattener, formula: Formula) -> None:
    match formula:
        case False:
            builder.post("bool_eq", (False, True))
        case Flag(variable, positive):
            builder.post("bool_eq", (variable, positive))
        case Atom(name, args, True):
            builder.post(name, args)
        case Atom(name, args) if name in _OPPOSITES:
            builder.post(_OPPOSITES[name], args)
        case Atom("set_in", (Variable(domain=domain) as x, values)) if not isinstance(values, Variable):
            builder.post("set_in", (x, domain - values))
        case Atom():
            post(builder, reify(builder, formula))
        case Junction(True, parts):
            for part in parts:
                post(builder, part)
        case Junction(False, parts):
            builder.post("bool_clause", _by_sign(builder, parts))


def reify(builder: Flattener, formula: Flag | Atom | Junction) -> Flag:
    if isinstance(formula, Flag):
        return formula
    if isinstance(formula, Atom):
        if (f"{formula.name}_reif", len(formula.args) + 1) not in CATALOGUE:
            hint = "make it a constraint of its own"
            raise ExpressionError(f"{formula.name} cannot be part of a larger condition", hint)
        return Flag(_truth(builder, f"{formula.name}_reif", *formula.args), formula.positive)
    positive, negative = _by_sign(builder, formula.parts)
    if positive and negative:
        clause = (negative, positive) if formula.conjunctive else (positive, negative)
        return Flag(_truth(builder, "bool_clause_reif", *clause), not formula.conjunctive)
    name = "array_bool_and" if formula.conjunctive == bool(positive) else "array_bool_or"
    return Flag(_truth(builder, name, positive or negative), bool(positive))


def boolean(builder: Flattener, formula: Formula) -> Variable | bool:
    """A condition as an argument of a flat constraint."""
    if isinstance(formula, bool):
        return formula
    flag = reify(builder, formula)
    return flag.variable if flag.positive else _truth(builder, "bool_not", flag.variable)


def _truth(builder: Flattener, name: str, *args: Any) -> Variable:
    return builder.define(name, (*args, RESULT), "bool", BOOLEAN)


def _by_sign(builder: Flattener, parts: Iterable[Flag | Atom | Junction]) -> tuple[tuple[Variable, ...], ...]:
    flags = dict.fromkeys(reify(builder, part) for part in parts)
    return tuple(builder.ordered(f.variable for f in flags if f.positive == sign) for sign in (True, False))
