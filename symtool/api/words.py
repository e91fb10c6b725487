"""The words that options take, and the check of them."""

from __future__ import annotations

from collections.abc import Sequence

from symtool.breaking import DIMENSIONS, DIRECTIONS, STRATEGIES, Choices
from symtool.errors import InputError
from symtool.pipeline import Detection

SYMMETRY_KINDS = ("all", "variable", "value", "declared")
ENGINES = ("auto", "nauty", "bliss")
ORDERS = ("auto", *DIRECTIONS)


def checked(what: str, word: str, known: Sequence[str]) -> str:
    if word not in known:
        import difflib

        near = difflib.get_close_matches(str(word), known, 1)
        hint = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}"
        raise InputError(f"there is no {what} {word!r}", hint=hint)
    return word


def checked_detection(how: Detection) -> Detection:
    checked("kind of symmetry", how.symmetry, SYMMETRY_KINDS)
    checked("engine", how.engine, ENGINES)
    if how.time_limit is not None and not how.time_limit >= 0:
        raise InputError(f"the time limit {how.time_limit} is not a number of seconds", hint="None lifts it")
    return how


def checked_choices(choices: Choices) -> Choices:
    checked("strategy", choices.strategy, STRATEGIES)
    checked("order", choices.order, ORDERS)
    checked("choice of multiset dimensions", choices.multiset_dimensions, DIMENSIONS)
    checked("multiset order", choices.multiset_order, DIRECTIONS)
    return choices
