"""Permutations of a group's points, to and from the names that a solver prints."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, TypeVar

from symtool.detection import Cell, Point, Symmetry
from symtool.groups import Permutation
from symtool.model import Variable

Literal: TypeAlias = tuple[str, int]  # a variable and its value, or a set variable and an element
NamedPoint: TypeAlias = str | Literal  # a name alone is a variable that only moves whole

_MOST_LISTED = 4096  # literals of wide variables in one generator
_Item = TypeVar("_Item", bound=Hashable)


def _point_text(point: NamedPoint) -> str:
    return point if isinstance(point, str) else f"{point[0]}={point[1]}"


class AffineMap(NamedTuple):
    """`source = v` becomes `target = scale * v + offset`: for domains too large to list."""

    source: str
    target: str
    scale: int
    offset: int

    def __str__(self) -> str:
        return f"({self.source}=v -> {self.target}={'v' if self.scale == 1 else f'{self.offset}-v'})"


@dataclass(frozen=True)
class Generator:
    """A permutation: cycles of whole variables, cycles of literals, and maps, on disjoint variables."""

    variables: Sequence[Sequence[str]] = ()
    literals: Sequence[Sequence[Literal]] = ()
    maps: Sequence[AffineMap] = ()

    def cycle_texts(self, spell: Callable[[NamedPoint], str] = _point_text) -> Iterator[str]:
        cycles: list[Sequence[NamedPoint]] = [*self.variables, *self.literals]
        for cycle in cycles:
            yield f"({' '.join(map(spell, cycle))})"
        yield from map(str, self.maps)

    def to_json(self) -> dict[str, Any]:
        fields = {
            "variables": [list(cycle) for cycle in self.variables],
            "literals": [[list(literal) for literal in cycle] for cycle in self.literals],
            "maps": [entry._asdict() for entry in self.maps],
        }
        return {key: value for key, value in fields.items() if value}

    def __str__(self) -> str:
        return "".join(self.cycle_texts()) or "()"

    def __repr__(self) -> str:
        return f"<Generator {self}>"


def _cycles(mapping: Mapping[_Item, _Item]) -> list[tuple[_Item, ...]]:
    """The cycles that close within the mapping, fixed points included."""
    rest, cycles = dict(mapping), []
    for start in mapping:
        cycle, item = [], start
        while item in rest:
            cycle.append(item)
            item = rest.pop(item)
        if cycle and item == start:
            cycles.append(tuple(cycle))
    return cycles


def _images(cycles: Iterable[Sequence[_Item]]) -> dict[_Item, _Item]:
    pairs = [pair for cycle in cycles for pair in zip(cycle, (*cycle[1:], *cycle[:1]))]
    if len(dict(pairs)) < len(pairs):
        raise ValueError("the cycles are not disjoint")
    return dict(pairs)


def _is_wide(point: Point) -> bool:
    return point.value is not None and not point.cell.values


class Naming:
    """The points of a symmetry that acts on output variables alone, by name."""

    def __init__(self, symmetry: Symmetry) -> None:
        self._model = symmetry.model
        self._points = symmetry.points
        self.names = symmetry.model.output_names() if symmetry.points else {}
        self.points: list[NamedPoint] = []
        for cell, value in symmetry.points:
            name, value = self.names[cell.variable], value if cell.element is None else cell.element
            self.points.append(name if value is None else (name, value))

    @cached_property
    def aliases(self) -> dict[str, list[str]]:
        """For each variable with several names, from the first to the others."""
        uses = Counter(x for output in self._model.outputs for x in output.items if type(x) is Variable)
        names: dict[object, list[str]] = {variable: [] for variable, count in uses.items() if count > 1}
        for output in self._model.outputs if names else ():
            for name, item in zip(output.item_names(), output.items):
                if item in names and name not in names[item]:
                    names[item].append(name)
        return {first: others for first, *others in names.values() if others}

    @cached_property
    def _first_names(self) -> dict[str, str]:
        return {other: first for first, others in self.aliases.items() for other in others}

    @cached_property
    def _value_names(self) -> dict[str, Mapping[int, str]]:
        outputs = [output for output in self._model.outputs if output.value_names]
        return {name: output.value_names for output in outputs for name in output.item_names()}

    @cached_property
    def _sets(self) -> set[str]:
        return {name for variable, name in self.names.items() if variable.kind == "set"}

    def text(self, point: NamedPoint) -> str:
        """For a person: with the value's name if it has one, and `s∋3` for a set's element."""
        if isinstance(point, str):
            return point
        name, value = point
        return (
            f"{name}{'∋' if name in self._sets else '='}{self._value_names.get(name, {}).get(value, value)}"
        )

    @cached_property
    def _whole_sizes(self) -> Mapping[Variable, int]:
        """How many points must move together for a variable to move whole. A set has one an element."""
        sizes = Counter(point.cell.variable for point in self._points)
        for cell, _ in self._points:
            if cell.element is not None and cell.variable.domain is not None:
                sizes[cell.variable] = cell.variable.domain.size
        return sizes

    def generator(self, permutation: Permutation) -> Generator:
        points, mapping = self._points, permutation.mapping()
        moves = Counter(
            (a.cell.variable, b.cell.variable)
            for a, b in ((points[source], points[target]) for source, target in mapping.items())
            if a.value == b.value and a.cell.element == b.cell.element
        )
        sizes = self._whole_sizes
        whole = _cycles({x: y for (x, y), count in moves.items() if count == sizes[x] == sizes[y]})
        done = {variable for cycle in whole for variable in cycle}
        literals: dict[Any, Any] = {}
        wide: dict[Cell, AffineMap] = {}
        for source, target in mapping.items():
            a, b = points[source], points[target]
            if a.cell.variable in done:
                continue
            if not _is_wide(a):
                literals[self.points[source]] = self.points[target]
            else:
                line = (1, 0) if a.value == b.value else (-1, a.cell.low + a.cell.high)
                wide[a.cell] = AffineMap(self.names[a.cell.variable], self.names[b.cell.variable], *line)
        if sum(cell.domain.size for cell in wide if cell.domain) <= _MOST_LISTED:
            for cell, (x, y, scale, offset) in wide.items():
                literals.update({(x, v): (y, scale * v + offset) for v in cell.domain or ()})
            wide = {}
        return Generator(
            tuple(tuple(self.names[x] for x in cycle) for cycle in whole),
            tuple(cycle for cycle in _cycles(literals) if len(cycle) > 1),
            tuple(wide.values()),
        )

    @cached_property
    def _places(self) -> dict[NamedPoint, int]:
        return {point: place for place, point in enumerate(self.points)}

    @cached_property
    def _places_of(self) -> dict[str, list[int]]:
        places = defaultdict(list)
        for place, point in enumerate(self._points):
            places[self.names[point.cell.variable]].append(place)
        return dict(places)

    def permutation(self, generator: Generator) -> Permutation | None:
        """None if it is no permutation of the points. Raises ValueError if its cycles overlap."""
        moves = self._by_first_names(generator)
        if moves is None:
            return None
        maps, literals = moves
        by_variable: dict[str, dict[int, Literal]] = defaultdict(dict)
        for (name, value), image in literals.items():
            if image != (name, value):
                by_variable[name][value] = image
        if len({entry.source for entry in maps} | by_variable.keys()) < len(maps) + len(by_variable):
            raise ValueError("a variable is in more than one of `variables`, `literals` and `maps`")
        moved: dict[NamedPoint, NamedPoint] = {}
        for name, images in by_variable.items():
            if (entry := self._as_map(name, images)) is not None:
                maps.append(entry)
            else:
                moved.update({(name, value): image for value, image in images.items()})
        for x, y, scale, offset in maps:
            if x not in self._places_of or (x in self._places and (scale, offset) != (1, 0)):
                return None
            for point in (self.points[place] for place in self._places_of[x]):
                moved[point] = y if isinstance(point, str) else (y, scale * point[1] + offset)
        if moved.keys() != set(moved.values()) or not moved.keys() <= self._places.keys():
            return None
        return Permutation.from_mapping({self._places[a]: self._places[b] for a, b in moved.items()})

    def _by_first_names(self, generator: Generator) -> tuple[list[AffineMap], dict[Literal, Literal]] | None:
        """Its maps and its literals' images; None if it sends two names of one variable different ways."""

        def first(name: str) -> str:
            return self._first_names.get(name, name)

        given = [AffineMap(x, y, 1, 0) for x, y in _images(generator.variables).items()]
        given += generator.maps
        moving = [entry.source for entry in given if entry != (entry.source, entry.source, 1, 0)]
        if len(set(moving)) < len(moving):
            raise ValueError("a variable is in more than one of `variables`, `literals` and `maps`")
        maps = dict.fromkeys(AffineMap(first(x), first(y), scale, offset) for x, y, scale, offset in given)
        cycles = [[(name, value) for name, value in cycle] for cycle in generator.literals]
        pairs = dict.fromkeys(((first(x), v), (first(y), w)) for (x, v), (y, w) in _images(cycles).items())
        literals = dict(pairs.keys())
        if len(literals) < len(pairs) or len({x for x, *_ in maps if x in self.aliases}) < sum(
            x in self.aliases for x, *_ in maps
        ):
            return None
        return [entry for entry in maps if entry != (entry.source, entry.source, 1, 0)], literals

    def _as_map(self, name: str, images: Mapping[int, Literal]) -> AffineMap | None:
        """The literals of a variable that has no point for each of them, as one map, if they make one."""
        if name not in self._places_of:
            return None
        point = self._points[self._places_of[name][0]]
        domain, (target, _) = point.cell.domain, next(iter(images.values()))
        if domain is None or domain.size > len(images) + 1 or not (name in self._places or _is_wide(point)):
            return None
        for scale, offset in ((1, 0), (-1, domain.low + domain.high)):
            if all(images.get(v, (name, v)) == (target, scale * v + offset) for v in domain):
                return AffineMap(name, target, scale, offset)
        return None
