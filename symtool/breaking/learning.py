"""`auto` for a solver that learns clauses and finds symmetry itself, as CP-SAT does.

Such a solver works mostly on proofs, pays for each added variable, and can no longer use the symmetry that
we break. So it gets fixed variables, precedence and sorted lines, and no products of swaps. Every rule here
is a lex-leader rule, so a hint can be moved to the member of its class that is kept.
"""

from __future__ import annotations

from symtool.breaking.methods import double_lex, lex, precedence, puget
from symtool.breaking.order import ordered
from symtool.breaking.part import Part, Setting
from symtool.breaking.rules import one_hot, redundancy
from symtool.groups import Factor


def laid_out(factor: Factor, setting: Setting) -> Part:
    is_free = setting.choices.order == "auto"
    return (one_hot.assigned(Part(factor, (), setting)) if is_free else None) or ordered(factor, setting)


def apply(part: Part) -> None:
    """Without an objective the solutions may be listed, so a small group is broken completely."""
    methods = [precedence.of_values, redundancy.one_assignment, puget.apply, double_lex.apply]
    if part.setting.symmetry.model.objective is None:
        methods.append(lex.every_element)
    for method in (*methods, lex.of_other_generators):
        if not part.complete:
            method(part)
