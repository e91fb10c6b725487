"""Arrays, recovered from names such as `x[3,1]`, `x_3_1` and `shift_n0_d2_s1`. They only supply words."""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from symtool.errors import one_line
from symtool.formats.cpsat.tuning import TUNING
from symtool.model import Output, Variable

_INDEX = re.compile(r"([0-9]{1,9})")


def _unique(wanted: Iterable[str]) -> Iterator[str]:
    """Of equal names, the first stays and the others get a number."""
    wanted = list(wanted)
    taken, given, copies = set(wanted), set[str](), defaultdict[str, int](lambda: 1)
    for stem in wanted:
        name = stem
        while name in given or (name != stem and name in taken):
            copies[stem] += 1
            name = f"{stem}#{copies[stem]}"
        given.add(name)
        yield name


def distinct_names(names: Iterable[str]) -> list[str]:
    """CP-SAT's names may be empty or repeated. A variable with none is called by its number."""
    return list(_unique(one_line(name).strip() or f"var{number}" for number, name in enumerate(names)))


def _stem(words: Sequence[str]) -> str:
    """The text around the indices, without the brackets, and the single letters that label an index."""
    parts = re.findall(r"[^\W_]+", " ".join(words))
    return "_".join([*parts[:1], *(part for part in parts[1:] if len(part) > 1)]) or "x"


def _array(words: Sequence[str], members: dict[tuple[int, ...], Variable]) -> Output | None:
    """None unless the indices fill a grid. Booleans, such as arcs, may leave holes, which are false."""
    axes = [sorted(set(axis)) for axis in zip(*members)]
    room = TUNING.sparse_array if all(x.kind == "bool" for x in members.values()) else 1
    if len(members) < 2 or math.prod(map(len, axes)) > room * len(members):
        return None
    items = tuple(members.get(index, False) for index in itertools.product(*axes))
    spans = (range(a[0], a[-1] + 1) if a[-1] - a[0] < len(a) else tuple(a) for a in axes)
    return Output(_stem(words), tuple(spans), items)


def outputs(variables: Sequence[Variable]) -> tuple[Output, ...]:
    """Each variable once, alone or in an array, in the order of their first variables."""
    families: dict[tuple[str, ...], dict[tuple[int, ...], Variable]] = defaultdict(dict)
    for variable in variables:
        parts = _INDEX.split(variable.name)
        families[tuple(parts[::2])].setdefault(tuple(map(int, parts[1::2])), variable)
    arrays = filter(None, itertools.starmap(_array, families.items()))
    homes = {item: array for array in arrays for item in array.items}
    found = {id(home): home for home in [homes.get(x) or Output(x.name, (), (x,)) for x in variables]}
    names = _unique(output.name for output in found.values())
    return tuple(Output(name, output.axes, output.items) for name, output in zip(names, found.values()))
