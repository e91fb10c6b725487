"""The generators that a reader can select, each with a name and with where it sends the cells."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import compress, islice
from typing import NamedTuple

from symtool.detection import Symmetry, pattern_of
from symtool.explain.findings import finding_of, item_name
from symtool.explain.html.marks import Mark, Nodes, literal_name
from symtool.groups import Permutation, adjacent_swaps

_MOST_FAMILIES = 100
_MOST_GENERATORS = 600
_MOST_POINTS = 200_000  # moved by all the generators together; they are most of a large page's bytes


class Choice(NamedTuple):
    label: str
    moves: list[int]  # the numbers of a node and its image, and their `Change`, for each node that is drawn


class OptionGroup(NamedTuple):
    subject: str
    choices: list[Choice]


def families(symmetry: Symmetry, nodes: Nodes) -> list[OptionGroup]:
    """Call this once the grids are drawn. The families share the page's room equally."""
    found = list(islice(_generators(symmetry), _MOST_FAMILIES))
    drawn, selected = nodes.numbered(), []
    for subject, generators in found:
        room = min(_MOST_GENERATORS, _MOST_POINTS // max(map(len, generators))) // len(found)
        selected.append(OptionGroup(subject, [_choice(g, nodes, drawn) for g in generators[: max(1, room)]]))
    return selected


def _choice(generator: Permutation, nodes: Nodes, drawn: set[Mark]) -> Choice:
    moves: list[int] = []
    for source, target, change in nodes.moves(generator):
        if source in drawn:
            moves += nodes.number(source), nodes.number(target), change
    return Choice(_label(generator, nodes), moves)


def _generators(symmetry: Symmetry) -> Iterator[tuple[str, list[Permutation]]]:
    model = symmetry.model
    for factor in symmetry.group.factors:
        points = symmetry.points.only(factor.points)
        for family in factor.structure.families:
            swaps = [swap.renamed(factor.points) for action in family for swap in adjacent_swaps(action)]
            yield finding_of(pattern_of(family[0], points, model), model).subject, swaps
        if others := factor.structure.others:
            subject = finding_of(pattern_of(others, points, model), model).subject
            yield subject, [g.renamed(factor.points) for g in others]


def _label(generator: Permutation, nodes: Nodes) -> str:
    """`m[0,·] ↔ m[1,·]` if that says it all for the largest array; else its first cycle."""
    pairs = nodes.pairs(generator)
    is_swap = generator.is_involution()
    if is_swap:
        once = [pair for pair, forward in zip(pairs, generator.points < generator.images) if forward]
        array = max((nodes.places[a.variable][0] for a, _ in once), key=lambda output: len(output.axes))
        within = [(a, b) for a, b in once if nodes.places[a.variable][0] is array]
        if words := _exchange(within, nodes):
            return words + (", …" if len(within) < len(once) else "")
    return f"{nodes.name(pairs[0][0])} {'↔' if is_swap else '→'} {nodes.name(pairs[0][1])}, …"


def _exchange(pairs: Sequence[tuple[Mark, Mark]], nodes: Nodes) -> str | None:
    """Both sides of an exchange, with a dot for each index that runs over its whole range unchanged."""
    sides = list(zip(*pairs))
    if any(len({id(nodes.places[node.variable][0]) for node in side}) > 1 for side in sides):
        return None
    first, second = (list(zip(*((*nodes.places[x][1], value) for x, value in side))) for side in sides)
    ranging = [len(set(coordinates)) > 1 for coordinates in first]
    if len(first) != len(second) or any(
        a != b if ranges else len(set(b)) > 1 for a, b, ranges in zip(first, second, ranging)
    ):
        return None
    start = pairs[0][0].variable
    extents = [*map(len, nodes.places[start][0].axes), len(nodes.literals.get(start, ()))]
    if len(pairs) != math.prod(compress(extents, ranging)):
        return None
    words = []
    for variable, value in pairs[0]:
        output, index = nodes.places[variable]
        name = item_name(output, tuple("·" if ranges else label for label, ranges in zip(index, ranging)))
        is_whole = value is None or ranging[-1]
        words.append(
            name if is_whole else literal_name(name, variable, nodes.value_name(variable, value or 0))
        )
    return " ↔ ".join(words)
