"""A MiniZinc model while it is being drawn: its types, parameters, variables and items.

One text serves every data set, so whatever the data decides is a tuple with an entry for each.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import product
from math import prod

DATA_SETS = 2  # the first is the one that symtool is shown


@dataclass(frozen=True)
class Axis:
    """A range or an enum, which serves as an index set or as a domain."""

    text: str
    low: int
    sizes: tuple[int, ...]
    names: tuple[str, ...] = ()  # an enum's members, as MiniZinc shows them

    def values(self, data):
        return range(self.low, self.low + self.sizes[data])

    def members(self):
        """As source text; only those that every data set has."""
        size = min(self.sizes)
        return list(self.names[:size]) or [f"({v})" if v < 0 else str(v) for v in self.values(0)[:size]]


@dataclass(frozen=True)
class Decision:
    """A top-level variable, or an array of them."""

    name: str
    axes: tuple[Axis, ...]
    kind: str  # int, bool or set
    domain: Axis | None  # None for Booleans, and for an integer that is defined
    optional: bool = False

    def indices(self, data):
        return list(product(*(axis.values(data) for axis in self.axes)))

    def values(self, data):
        return self.domain.values(data) if self.domain else range(2)

    def assignments(self):
        """How many there are, with the data that gives most."""
        counts = []
        for data in range(DATA_SETS):
            values = len(self.values(data))
            each = 2**values if self.kind == "set" else values + self.optional
            counts.append(each ** prod(axis.sizes[data] for axis in self.axes))
        return max(counts)

    def type(self):
        base = "bool" if self.kind == "bool" else self.domain.text if self.domain else "int"
        item = f"var {'opt ' * self.optional}{'set of ' * (self.kind == 'set')}{base}"
        return f"array[{', '.join(axis.text for axis in self.axes)}] of {item}" if self.axes else item

    def at(self, *indices):
        return f"{self.name}[{', '.join(indices)}]" if indices else self.name


@dataclass
class Draft:
    library: bool  # whether it may call globals, whose decompositions a captured name would change
    includes: set[str] = field(default_factory=set)
    declarations: list[str] = field(default_factory=list)
    data: dict[str, tuple[str, ...]] = field(default_factory=dict)
    decisions: list[Decision] = field(default_factory=list)
    features: set[str] = field(default_factory=set)
    _used: Counter = field(default_factory=Counter)

    def fresh(self, stem):
        self._used[stem] += 1
        return stem if self._used[stem] == 1 else f"{stem}{self._used[stem] - 1}"

    def declare(self, rng, head, name, values):
        """Assigned in the data; or, half the time if every data set agrees, in the model."""
        if rng.random() < 0.5 and len(set(values)) == 1:
            self.declarations.append(f"{head} {name} = {values[0]};")
        else:
            self.declarations.append(f"{head} {name};")
            self.data[name] = tuple(values)
        return name

    def call(self, name, *arguments):
        """Of a global constraint."""
        self.includes.add(name)
        self.features.add("global")
        return f"{name}({', '.join(map(str, arguments))})"


def array_literal(axes, items):
    return f"array{len(axes)}d({', '.join(axis.text for axis in axes)}, [{', '.join(map(str, items))}])"


def number(draft, rng, value):
    """A constant as it stands, or a parameter, which other data may change."""
    if rng.random() < 0.6:
        return str(value)
    others = [value + rng.choice((0, 0, 1, -1)) for _ in range(DATA_SETS - 1)]
    return draft.declare(rng, "int:", draft.fresh(rng.choice(("k", "i"))), [str(v) for v in (value, *others)])


def weights(draft, rng, axis, low=1):
    """An array of parameters with ties or a mirror image in the first data set, and few in the others."""
    size = axis.sizes[0]
    first = rng.choice(
        (
            [low] * size,
            [low + 1] * size,
            [low + (place == rng.randrange(size)) for place in range(size)],
            [low + min(place, size - 1 - place) for place in range(size)],
            [low + place // 2 for place in range(size)],
        )
    )
    rows = [first, *([rng.randint(low - 1, low + 2) for _ in range(n)] for n in axis.sizes[1:])]
    if rng.random() < 0.2:
        rows = [(first * 2)[:n] for n in axis.sizes]
    values = [array_literal([axis], row) for row in rows]
    return draft.declare(rng, f"array[{axis.text}] of int:", draft.fresh("w"), values)
