"""Which methods and rules each strategy applies to a part, and in what order."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from symtool.breaking.choices import STRATEGIES, Restraint
from symtool.breaking.methods import double_lex, lex, mu, multiset, precedence, puget
from symtool.breaking.part import Part
from symtool.breaking.rules import flips, matrix, products, redundancy, rehearsal, renaming
from symtool.breaking.tuning import TUNING
from symtool.model import Rule

Apply = Callable[[Part], None]


def _in_turn(*methods: Apply, when: Callable[[Part], bool] = lambda _: True) -> Apply:
    """One after another, until one is complete. Each leaves out what those before it imply."""

    def apply(part: Part) -> None:
        for method in methods if when(part) else ():
            if not part.complete:
                method(part)

    return apply


def _mu_if_complete(part: Part) -> None:
    if part.moves_whole_cells and lex.is_small(part):
        restore = part.checkpoint()
        mu.apply(part)
        if not part.complete:
            restore()


def _wants_allperm(part: Part) -> bool:
    """On two values it compares sums, which is cheap; but the rules on values imply it."""
    if part.choices.allperm is not None or part.choices.strategy != "auto":
        return bool(part.choices.allperm)
    is_implied = any(step.rule in (Rule.BLOCK_SIZES, Rule.CLOSEST_PAIR) for step in part.steps)
    return part.matrix is not None and len(part.matrix.values) == 2 and not is_implied


def _wants_products(part: Part) -> bool:
    choices = part.choices
    return choices.strategy == "auto" if choices.products is None else choices.products


def _wants_two_swaps(part: Part) -> bool:
    """These reach down to the last rows. Against the search, they would reject its solutions that late."""
    return part.choices.products or not part.opposes_search


def _only_permutes_values(part: Part) -> bool:
    return all(map(part.permutes_values, part.actions))


def _has_value_symmetry(part: Part) -> bool:
    numbers, others = part.cell_numbers, part.factor.structure.others
    return bool(part.steps) or any((numbers[g.points] == numbers[g.images]).all() for g in others)


_SUMS = _in_turn(matrix.known_sums, matrix.ordered_sums)
_ALLPERM = _in_turn(matrix.allperm, when=_wants_allperm)
_PRODUCTS = _in_turn(
    rehearsal.apply, renaming.apply, _in_turn(products.apply, when=_wants_two_swaps), when=_wants_products
)
_BEYOND_SWAPS = _in_turn(
    matrix.block_sizes,
    matrix.closest_pair,
    _ALLPERM,
    lex.every_element,
    partial(lex.of_others, divisor=TUNING.closing_divisor),
    _PRODUCTS,
    when=lambda part: part.order_choice.restraint is None,
)
# A small group is still broken completely, for whoever lists the solutions.
_IN_RESTRAINT = _in_turn(
    _in_turn(lex.every_element, when=lambda part: part.order_choice.restraint is Restraint.DYNAMIC_SEARCH),
    lex.of_other_generators,
    when=lambda part: part.order_choice.restraint is not None,
)
_AUTO = _in_turn(  # the most specific first
    flips.apply,
    precedence.of_values,
    redundancy.one_assignment,
    puget.apply,
    _in_turn(_mu_if_complete, when=lambda part: not part.choices.cheap),
    double_lex.apply,
    _SUMS,
    _BEYOND_SWAPS,
    _IN_RESTRAINT,
)
_DOUBLE_LEX = _in_turn(
    # In a matrix of distinct values, this puts the least in the corner, and its row and column in order.
    _in_turn(puget.apply, when=lambda part: len(part.actions) > 1),
    double_lex.apply,
    _SUMS,
    _ALLPERM,
    _PRODUCTS,
    when=lambda part: not _only_permutes_values(part),
)
# Variable symmetry is broken along with the values', as Walsh does for reflections and rotations.
_ALONG_WITH_VALUES = _in_turn(
    double_lex.apply,
    _in_turn(matrix.block_sizes, when=lambda part: part.matrix is not None and len(part.matrix.rows) == 1),
    _in_turn(lex.every_element, when=_only_permutes_values),
    lex.of_others,
    when=_has_value_symmetry,
)


class Strategy(NamedTuple):
    apply: Apply
    needs: str = ""  # what it must find; empty if it works on any group
    whole_variables: bool = False  # whether it uses only the symmetries that keep values


_LINES = "interchangeable rows, columns or variables"
BY_NAME = {
    "auto": Strategy(_AUTO),
    "lex": Strategy(_in_turn(lex.every_element, lex.of_swaps, lex.of_others, _PRODUCTS)),
    "double-lex": Strategy(_DOUBLE_LEX, _LINES),
    "multiset": Strategy(multiset.apply, _LINES, True),
    "precedence": Strategy(_in_turn(precedence.apply, _ALONG_WITH_VALUES), "interchangeable values"),
    "puget": Strategy(puget.apply, "symmetric variables that all differ", True),
    "mu": Strategy(mu.apply, "symmetric variables that seldom repeat", True),
}
assert tuple(BY_NAME) == STRATEGIES
