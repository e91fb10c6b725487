"""The operands of orderings as terms."""

from __future__ import annotations

from symtool.constraints import Literal, Term, as_literal, equal, linear
from symtool.encoding.builder import FlatBuilder
from symtool.encoding.tuning import TUNING
from symtool.errors import InputError
from symtool.model import Mapped, Operand, Same, Takes, Total, Variable


def term_of(builder: FlatBuilder, operand: Operand) -> Term:
    if isinstance(operand, Variable):
        if operand.kind == "bool":
            return operand
        _refuse_in_clauses(builder, operand)
        domain = operand.domain
        return domain.low if domain and domain.low == domain.high else operand
    if isinstance(operand, int):
        return int(operand)
    term: Term | None = builder.known.get(operand)
    if term is None:
        term = builder.known[operand] = _compound(builder, operand)
    return term


def literal_of(builder: FlatBuilder, takes: Takes) -> Literal:
    if takes.variable.kind == "set":
        _refuse_in_clauses(builder, takes.variable)
        return builder.contains(takes.variable, takes.value)
    return builder.equals(term_of(builder, takes.variable), takes.value)


def _compound(builder: FlatBuilder, operand: Takes | Same | Mapped | Total) -> Term:
    if isinstance(operand, Takes):
        return literal_of(builder, operand)
    if isinstance(operand, Mapped):
        return builder.view(term_of(builder, operand.variable), dict(operand.table))
    if isinstance(operand, Total):
        return linear(
            ((weight, term_of(builder, inner)) for weight, inner in operand.terms), operand.constant
        )
    first, second = sorted((operand.first, operand.second), key=lambda variable: variable.name)
    terms = term_of(builder, first), term_of(builder, second)
    left, right = map(as_literal, terms)
    if left is None or right is None:
        return builder.truth(equal(*terms))
    return builder.agree(left, right)


def _refuse_in_clauses(builder: FlatBuilder, variable: Variable) -> None:
    if builder.clauses_only:
        raise InputError(
            f"CNF has Boolean variables only, and {variable.name} is not one", hint="write it with --to fzn"
        )


def sign(left: Operand, right: Operand) -> Mapped | None:
    """The sign of left − right as a table, if both are functions of one variable with few values."""
    variable = _subject(left)
    if variable is None or variable is not _subject(right):
        return None
    if not variable.domain or variable.domain.size > TUNING.signed_values:
        return None
    values = list(variable.domain)
    pairs = zip(values, _images(left, values), _images(right, values))
    return Mapped(variable, tuple((value, (a > b) - (a < b)) for value, a, b in pairs))


def _subject(operand: Operand) -> Variable | None:
    if isinstance(operand, Variable):
        return operand
    if isinstance(operand, (Mapped, Takes)):
        return None if operand.variable.kind == "set" else operand.variable
    return _subject(operand.terms[0][1]) if isinstance(operand, Total) and len(operand.terms) == 1 else None


def _images(operand: Operand, values: list[int]) -> list[int]:
    """An operand's values, given those of its subject."""
    if isinstance(operand, Mapped):
        table = dict(operand.table)
        return [table.get(value, value) for value in values]
    if isinstance(operand, Takes):
        return [int(value == operand.value) for value in values]
    if isinstance(operand, Total):
        weight, inner = operand.terms[0]
        return [weight * value + operand.constant for value in _images(inner, values)]
    return values
