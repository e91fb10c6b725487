"""Where a decomposed tour may be: an array of hidden numbers that some successors index."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from symtool.constraints import sorts_of
from symtool.model import Domain, Variable
from symtool.normal_form.tuning import TUNING

if TYPE_CHECKING:
    from symtool.normal_form.analysis import Analysis


class Guess(NamedTuple):
    xs: tuple[Any, ...]  # the successors
    first: int  # the number of the first node
    order: tuple[Any, ...]  # each node's place on the tour


def values_of(x: Any) -> Domain:
    return x.domain or Domain(()) if type(x) is Variable else Domain.of([x])


def variables_in(items: tuple[Any, ...]) -> list[Variable]:
    return [x for x in items if type(x) is Variable]


def _unshifted(analysis: Analysis, index: Any) -> tuple[Any, int]:
    """The variable behind an index, and its value where the index is 1."""
    call = analysis.calls[analysis.definitions[index]] if index in analysis.definitions else None
    if call and call.kind == "linear_eq" and sorted(call.args[0]) == [-1, 1] and index.introduced:
        weights, xs, bound = call.args
        place = xs[0] is index
        return xs[place], 1 + weights[place] * bound
    return index, 1


def guesses(analysis: Analysis) -> Iterator[Guess]:
    indices, arrays = defaultdict(list), []
    for call in analysis.calls:
        if call and call.kind == "element" and not analysis.is_numbers(call.args[1]):
            indices[call.args[1]].append(call.args[0])
        elif call and call.kind == "all_different":
            arrays.append(call.args[0])
    arrays += (*indices, *(output.items for output in analysis.model.outputs))
    for order, used in indices.items():
        size, numbers = len(order), variables_in(order)
        if not 2 < size <= TUNING.decomposed_nodes or not analysis.visible.isdisjoint(numbers):
            continue
        if not numbers or not all(x.kind == "int" and x.domain and x.domain.high <= size for x in numbers):
            continue
        firsts = dict(_unshifted(analysis, index) for index in used)
        lines = (
            line
            for array in arrays
            if len(array) % size == 0
            for row in range(len(array) // size)
            for line in (array[row * size : (row + 1) * size], array[row :: len(array) // size])
        )
        for xs in dict.fromkeys(lines):
            open_ = [x for x in variables_in(xs) if values_of(x).size != 1]
            if open_ and firsts.keys() >= set(open_) and sorts_of(xs) <= {int, "int"}:
                yield Guess(xs, firsts[open_[0]], order)
