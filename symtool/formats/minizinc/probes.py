"""Ask the compiler what the model's names stand for.

FlatZinc's own output annotations drop fixed variables and rename others, differently in each version.
So calls of predicates that have no definition are compiled with the model, and their arguments read back.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from symtool.model import Constraint, Domain, Scalar

PREDICATES = ("symtool_array", "symtool_strings")
ITEM = "symtool_item"  # a generator's variable, which hides none of the model's


class Probed(NamedTuple):
    axes: tuple[Domain, ...]
    items: tuple[Scalar, ...]


Answers: TypeAlias = Mapping[str, Any]  # a Probed for the key of each probe


def array(key: str, items: str, axes: Iterable[str] = ()) -> str:
    """A probe of a one-dimensional array of variables or constants, and of some sets."""
    return f"constraint {array_call(key, items, axes)};"


def array_call(key: str, items: str, axes: Iterable[str] = ()) -> str:
    return f"symtool_array({json.dumps(key, ensure_ascii=False)}, [{', '.join(axes)}], {items})"


def strings(key: str, items: str) -> str:
    return f"constraint symtool_strings({json.dumps(key, ensure_ascii=False)}, {items});"


def each(identifier: str, dimensions: int, view: str = "@") -> str:
    """A variable or the items of an array as a list, each put in the place of `@` in `view`."""
    if not dimensions:
        return f"[{view.replace('@', identifier)}]"
    return f"[{view.replace('@', ITEM)} | {ITEM} in {identifier}]"


def index_sets(identifier: str, dimensions: int) -> list[str]:
    suffixes = [""] if dimensions == 1 else [f"_{k + 1}of{dimensions}" for k in range(dimensions)]
    return [f"index_set{suffix}({identifier})" for suffix in suffixes]


def answers_in(constraints: Iterable[Constraint]) -> Answers:
    """Empty if the compiler found that the model has no solution."""
    return {
        call.args[0]: Probed(call.args[1] if len(call.args) == 3 else (), call.args[-1])
        for call in constraints
        if call.name in PREDICATES
    }
