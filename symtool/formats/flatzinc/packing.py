"""From columns of numbered words to constraints. Those that are many and alike stay in columns."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symtool.constraints import only_restricts
from symtool.model import Constraint, Pairs, Variable, calls_from

Words: TypeAlias = NDArray[np.int32]
Meanings: TypeAlias = NDArray[Any]  # of each word: a predicate's name, a variable, a constant or an array

LEAST_PAIRS = 200  # calls that differ only in two variables; fewer are not worth packing
_LONGEST_PAIR = 10  # words in such a call
# What a variable is to packing. Any other word is known by its own number.
_SORTS, _NEVER = {"int": -1, "bool": -2}, -3


def alike(rows: NDArray[Any]) -> list[NDArray[np.intp]]:
    """The places of equal rows, each group ascending."""
    varying = [column for column in rows.T if (column != column[:1]).any()]
    if not varying:
        return [np.arange(len(rows))] if len(rows) else []
    order = np.lexsort(varying)
    differs = np.any([np.diff(column[order]) for column in varying], axis=0)
    return np.split(order, np.flatnonzero(differs) + 1)


class Calls(NamedTuple):
    """Lines with the same punctuation."""

    words: Words  # a row for each: `constraint`, the predicate, the operands, and any annotations
    lines: NDArray[np.int32]
    widths: tuple[int | None, ...]  # of each argument, if it lists an array
    defined: int | None  # the place of the word in `defines_var`

    def only(self, chosen: Any) -> Calls:
        return self._replace(words=self.words[chosen], lines=self.lines[chosen])

    def listed(self, meanings: Meanings) -> Iterator[Constraint]:
        def columns(start: int, width: int = 1) -> Any:
            return meanings.take(self.words[:, start : start + width]).ravel().tolist()

        place, args = 2, []
        for width in self.widths:
            if width is None:
                args.append(columns(place))
            else:
                args.append(zip(*[iter(columns(place, width))] * width) if width else repeat(()))
            place += 1 if width is None else width
        defined = repeat(None) if self.defined is None else columns(self.defined)
        return calls_from(columns(1), zip(*args), defined, self.lines.tolist())

    @property
    def may_be_packed(self) -> bool:
        rows, size = self.words.shape
        return self.defined is None and rows >= LEAST_PAIRS and size <= _LONGEST_PAIR


def packed(tables: list[Calls], meanings: Meanings) -> tuple[list[Calls], Pairs | None]:
    """Takes out the calls that only restrict two variables, where many are alike."""
    if not any(table.may_be_packed for table in tables):
        return tables, None
    sorts, examples, blocks = _sorts(tables, meanings), list[Constraint](), []
    left = [table for table in tables if not table.may_be_packed]
    for table in (table for table in tables if table.may_be_packed):
        is_left = np.ones(len(table.lines), bool)
        for example, rows, scopes in _groups(table, sorts, meanings):
            blocks.append((np.full(len(rows), len(examples), np.int32), scopes, table.lines[rows]))
            examples.append(example)
            is_left[rows] = False
        left.append(table.only(is_left))
    if not blocks:
        return tables, None
    numbers, scopes, lines = (np.concatenate(column, axis=-1) for column in zip(*blocks))
    is_used = np.bincount(scopes.ravel(), minlength=len(meanings)) > 0
    places = np.cumsum(is_used, dtype=np.int32) - 1
    return left, Pairs(examples, meanings[is_used].tolist(), numbers, places.take(scopes), lines)


def _sorts(tables: list[Calls], meanings: Meanings) -> Words:
    """Each word's sort. A variable is never packed under an alias, or if a constraint computes it."""
    seen: set[Variable] = set()
    sorts = np.arange(len(meanings), dtype=np.int32)
    places, own = [], []
    for place, x in enumerate(meanings.tolist()):
        if type(x) is Variable:
            places.append(place)
            own.append(_NEVER if x in seen else _SORTS.get(x.kind, _NEVER))
            seen.add(x)
    sorts[places] = own
    for table in tables:
        if table.defined is not None:
            sorts[table.words[:, table.defined]] = _NEVER
    return sorts


def _groups(table: Calls, sorts: Words, meanings: Meanings) -> Iterator[tuple[Constraint, Any, Words]]:
    """For each large group: an example, its rows in the table, and the words for their two variables."""
    words = table.words.T[1:]
    keys = np.stack([sorts.take(column) for column in words])
    candidates = np.flatnonzero(((keys < 0).sum(axis=0, dtype=np.int8) == 2) & (keys.min(axis=0) != _NEVER))
    for group in alike(keys.take(candidates, axis=1).T):
        if len(group) < LEAST_PAIRS:
            continue
        rows = candidates[group]
        scopes = words[keys[:, rows[0]] < 0].take(rows, axis=1)
        are_two = scopes[0] != scopes[1]
        rows, scopes = rows[are_two], scopes.compress(are_two, axis=1)
        for example in table.only(rows[:1]).listed(meanings):
            if len(list(example.variables())) == 2 and only_restricts(example):
                yield example, rows, scopes
