"""Arrays of variables with a symmetry planted on their indices, their values, or both."""

import itertools
import math
from dataclasses import dataclass, field

from symtool.model import BOOLEAN, Domain, Variable

_ASSIGNMENTS = 750


@dataclass
class Plant:
    kind: str
    values: list  # of each variable; a set's elements
    cells: dict  # index: variable
    axes: tuple | None  # None if the indices make no array
    lines: list  # tuples of variables that a modeller would put under one global
    moves: list = field(default_factory=list)  # permutations of whole variables
    renamings: list = field(default_factory=list)  # permutations of the values, the same everywhere
    twists: list = field(default_factory=list)  # other permutations of the literals (variable, value)
    changes_roles: bool = False

    @property
    def variables(self):
        return list(self.cells.values())

    @property
    def literals(self):
        return [(x, v) for x in self.variables for v in self.values]

    @property
    def generators(self):
        return [
            *({(x, v): (move[x], v) for x, v in self.literals} for move in self.moves),
            *({(x, v): (x, renaming[v]) for x, v in self.literals} for renaming in self.renamings),
            *self.twists,
        ]


def orbit(start, generators, limit):
    """The images of a tuple or a frozenset; None if they are more than `limit`."""
    found = [start]
    seen = {start}
    for item in found:
        for generator in generators:
            image = type(start)(generator[member] for member in item)
            if image not in seen:
                seen.add(image)
                found.append(image)
        if len(found) > limit:
            return None
    return found


def _cycle(items, among):
    return {item: item for item in among} | dict(zip(items, [*items[1:], *items[:1]]))


def permutations_of(rng, items, style=None):
    """Generators of a group on some items."""
    items = list(items)
    style = style or rng.choice(["all"] * 6 + ["some", "two", "cycle", "ring", "mirror", "wreath", "random"])
    mirror = dict(zip(items, reversed(items)))
    match style:
        case "some" | "two" if len(items) > 2:
            mixed = rng.sample(items, len(items))
            cut = rng.randint(2, len(items) - 1)
            classes = [mixed[:cut], mixed[cut:]] if style == "two" else [mixed[:cut]]
            return [_cycle(part, items) for members in classes for part in (members, members[:2])]
        case "cycle":
            return [_cycle(items, items)]
        case "ring":
            return [_cycle(items, items), mirror]
        case "mirror":
            return [mirror]
        case "wreath" if len(items) in (4, 6):
            mixed = rng.sample(items, len(items)) if rng.random() < 0.5 else items
            return [_cycle(mixed[:2], items), dict(zip(mixed, mixed[2:] + mixed[:2]))]
        case "random":
            return [dict(zip(items, rng.sample(items, len(items))))]
    return [_cycle(items[:2], items), _cycle(items, items)]


def _array(rng, most):
    """Indices, their axes, lines, and functions that permute them."""
    shapes = [(n,) for n in (2, 3, 3, 4, 4, 5, 5, 6, 7)] + [(2, 2), (2, 2, 2), (2, 4), (4, 2)]
    shapes += [(2, 3), (3, 2), (3, 3)] * 3
    shape = rng.choice([shape for shape in shapes if math.prod(shape) <= most])
    indices = list(itertools.product(*map(range, shape)))
    maps = [
        lambda index, axis=axis, p=p: (*index[:axis], p[index[axis]], *index[axis + 1 :])
        for axis, size in enumerate(shape)
        if rng.random() < 0.9
        for p in permutations_of(rng, range(size), "all" if len(shape) > 1 and rng.random() < 0.8 else None)
    ]
    if len(shape) == 2 and shape[0] == shape[1] and rng.random() < 0.3:
        maps.append(lambda index: index[::-1])
    elif len(shape) == 2 and rng.random() < 0.15:  # within the first row on its own: a wreath product
        maps.append(lambda index: (0, 1 - index[1]) if index in ((0, 0), (0, 1)) else index)
    lines = [[i for i in indices if i[axis] == 0] for axis in range(len(shape)) if len(shape) > 1]
    return indices, tuple(map(range, shape)), lines, maps


def _graph(rng, most):
    size, directed = rng.choice([(3, True), (4, False), (4, False), (5, False)][: 4 if most >= 9 else 3])
    pairs = (itertools.permutations if directed else itertools.combinations)(range(size), 2)
    arrange = tuple if directed else lambda ends: tuple(sorted(ends))
    maps = [
        lambda edge, p=p: arrange(p[end] for end in edge) for p in permutations_of(rng, range(size), "all")
    ]
    indices = list(pairs)
    lines = [[edge for edge in indices if 0 in edge], [edge for edge in indices if max(edge) < 3]]
    return indices, None, lines, maps


def _values(rng, kind):
    if kind == "bool":
        return [0, 1]
    size = rng.choice((2, 2, 3) if kind == "set" else (2, 2, 3, 3, 3, 3, 4, 4, 5, 6))
    low = rng.choice((0, 0, 1, 1, -2))
    return sorted(rng.sample(range(low, low + size + 2 * (rng.random() < 0.25)), size))


def _twist(rng, plant):
    """Values that are permuted in one line only, along with the variables, or in exchange for them."""
    variables, values = plant.variables, plant.values
    if len(variables) == len(values) and plant.kind == "int" and rng.random() < 0.6:
        plant.changes_roles = True
        return [
            {(x, v): (variables[j], values[i]) for i, x in enumerate(variables) for j, v in enumerate(values)}
        ]
    if plant.moves and rng.random() < 0.3:
        move, renaming = plant.moves.pop(), rng.choice(permutations_of(rng, values))
        return [{(x, v): (move[x], renaming[v]) for x, v in plant.literals}]
    line = rng.choice(plant.lines) if rng.random() < 0.8 else rng.sample(variables, 2)
    return [
        {(x, v): (x, p[v] if x in line else v) for x, v in plant.literals}
        for p in permutations_of(rng, values)
    ]


def matrix_plant(rng):
    """Rows and columns, and perhaps the values: everywhere at once, or in each column on its own."""
    shapes = {
        2: [(3, 3), (3, 3), (4, 2), (2, 4), (3, 2), (4, 3), (3, 4)],
        3: [(3, 2), (2, 3), (2, 2), (1, 5)],
    }
    kind, values = rng.choice([("bool", [0, 1]), ("int", [0, 1]), ("int", [1, 3]), ("int", [0, 1, 2])])
    height, width = rng.choice(shapes[len(values)])
    domain = BOOLEAN if kind == "bool" else Domain.of(values)
    cells = {(i, j): Variable(f"x{i}{j}", kind, domain) for i in range(height) for j in range(width)}
    lines = [tuple(cells[0, j] for j in range(width)), tuple(cells[i, 0] for i in range(height))]
    plant = Plant(kind, values, cells, (range(height), range(width)), lines[: 1 + (height > 1)])
    for p in permutations_of(rng, range(height), "all"):
        plant.moves.append({x: cells[p[i], j] for (i, j), x in cells.items()})
    for p in permutations_of(rng, range(width), "all"):
        plant.moves.append({x: cells[i, p[j]] for (i, j), x in cells.items()})
    chance = rng.random()
    if chance < 0.2:
        plant.renamings = permutations_of(rng, values, rng.choice(("all", "some")))
    elif chance < 0.45:
        plant.twists = [
            {(x, v): (x, p[v] if x in lines[1] else v) for x, v in plant.literals}
            for p in permutations_of(rng, values, "all")
        ]
    return plant


def random_plant(rng, kind=None, *, distinct=False):
    """With `distinct`, there are enough values for the variables to differ."""
    kind = kind or rng.choice(["int"] * 6 + ["bool"] * 3 + ["set"])
    values = list(range(rng.choice((4, 5, 5, 6)))) if distinct else _values(rng, kind)
    options = 2 ** len(values) if kind == "set" else len(values)
    most = (
        min(len(values) + 1, 6 if len(values) < 6 else 4)
        if distinct
        else int(math.log(_ASSIGNMENTS, options))
    )
    indices, axes, lines, maps = (_graph if most >= 6 and rng.random() < 0.2 else _array)(rng, most)
    domain = BOOLEAN if kind == "bool" else Domain.of(values)
    cells = {index: Variable("x" + "".join(map(str, index)), kind, domain) for index in indices}
    lines = [tuple(cells[index] for index in line) for line in lines or [indices]]
    plant = Plant(kind, values, cells, axes, lines, [{cells[i]: cells[f(i)] for i in indices} for f in maps])
    chance = rng.random()
    if chance < 0.3:
        plant.renamings = permutations_of(rng, values)
    elif chance < 0.5 and not distinct:
        plant.twists = _twist(rng, plant)
    if chance < 0.5 and rng.random() < 0.25:
        plant.moves = []
    return plant
