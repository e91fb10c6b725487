"""What a global that must hold says of its arrays as wholes: one determines another, or has no repeats."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from symtool.constraints import KINDS, Call
from symtool.model import Variable
from symtool.normal_form.draft import Draft
from symtool.normal_form.expressions import Cell


def _required(draft: Draft) -> list[Call]:
    kinds = {name for name, kind in KINDS.items() if kind.determines or kind.distinct}
    return [call for call in draft.analysis.calls if call and call.kind in kinds and call.mode == "holds"]


def distinct_cells(draft: Draft) -> Iterator[list[Cell]]:
    """Each list is of narrow cells that all differ."""
    cell_of = {cell.variable: cell for cell in draft.cells if cell.element is None}
    for call in _required(draft):
        for place in KINDS[call.kind].distinct:
            cells = [cell_of[x] for x in dict.fromkeys(call.args[place]) if x in cell_of]
            yield from [cells] * all(cell.values for cell in cells)


def determined_cells(draft: Draft, cells: Sequence[Cell], kept: Collection[Cell]) -> set[Cell]:
    """The cells, other than the `kept`, that earlier ones determine: the loads of bins, or an inverse.

    Each is determined by cells that come before it and are not computed, so there is no cycle.
    """
    places = {cell.variable: n for n, cell in enumerate(cells) if cell.element is None and not cell.dependent}
    found: set[Cell] = set()
    for call in _required(draft):
        for given, computed in KINDS[call.kind].determines:
            inputs = [
                x for x in call.args[given] if type(x) is Variable and type(draft.expressions[x]) is not int
            ]
            if all(x in places for x in inputs):
                last = max((places[x] for x in inputs), default=-1)
                found.update(cells[places[x]] for x in call.args[computed] if places.get(x, -1) > last)
    return found.difference(kept)
