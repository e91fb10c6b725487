"""Orderings as one line each, in the model's names."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from symtool.explain.html.marks import Mark, Nodes
from symtool.model import Clause, Lex, Mapped, Operand, Ordering, Precedence, Same, Takes, Variable, Vector

_Item = TypeVar("_Item")


def _listed(
    items: Sequence[_Item], spell: Callable[[_Item], str], separator: str = ", ", most: int = 4
) -> str:
    """Only the items that are shown are spelt."""
    if len(items) <= most:
        return separator.join(map(spell, items))
    return separator.join([*map(spell, items[: most - 2]), "…", spell(items[-1])])


def _operand(operand: Operand, nodes: Nodes) -> str:
    if isinstance(operand, int):
        return str(operand)
    if isinstance(operand, Variable):
        return nodes.name(Mark(operand))
    if isinstance(operand, Takes):
        return f"⟦{nodes.name(Mark(operand.variable, operand.value))}⟧"
    if isinstance(operand, Same):
        return f"⟦{_operand(operand.first, nodes)} = {_operand(operand.second, nodes)}⟧"
    if isinstance(operand, Mapped):
        changes = [(value, image) for value, image in operand.table if value != image]
        table = _listed(changes, lambda entry: f"{entry[0]}→{entry[1]}")
        return f"{_operand(operand.variable, nodes)}{{{table}}}"
    terms = _listed(
        operand.terms,
        lambda term: {1: "", -1: "-"}.get(term[0], f"{term[0]}·") + _operand(term[1], nodes),
        " + ",
    )
    return f"({terms}{f' + {operand.constant}' if operand.constant else ''})".replace("+ -", "- ")


def spell(ordering: Ordering, nodes: Nodes) -> str:
    def vector(operands: Vector) -> str:
        text = _listed(operands, lambda operand: _operand(operand, nodes))
        return text if len(operands) == 1 else f"({text})"

    if isinstance(ordering, Clause):
        literals = [(takes, True) for takes in ordering.holding] + [
            (takes, False) for takes in ordering.failing
        ]
        return _listed(literals, lambda one: ("" if one[1] else "not ") + _operand(one[0], nodes), " or ", 6)
    if isinstance(ordering, Precedence):
        first = ordering.sequence[0] if ordering.sequence else None

        def value(number: int) -> str:
            return nodes.value_name(first, number) if isinstance(first, Variable) else str(number)

        classes = _listed(ordering.classes, lambda values: _listed(values, value, " before ", 5), "; ")
        return f"{classes}, by first occurrence in {vector(ordering.sequence)}"
    sign = "<" if ordering.strict else "≤"
    if len(ordering.vectors[0]) == 1:
        return _listed(ordering.vectors, vector, f" {sign} ")
    if isinstance(ordering, Lex):
        return _listed(ordering.vectors, vector, f" {sign}lex ")
    if ordering.largest_first:
        return _listed(ordering.vectors, vector, f" {sign}multiset ")
    return _listed(ordering.vectors, lambda operands: f"sorted{vector(operands)}", f" {sign}lex ")
