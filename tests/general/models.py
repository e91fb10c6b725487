"""For each seed a random model, its twin with one spoiling edit, and any number of data files for both."""

import itertools
import math
import random
import re
from typing import NamedTuple

from tests.general.expressions import Grammar, Variable

MOST_ASSIGNMENTS = 1500
_HOLDS = ["A", "B", "B", "B", "0B", "?B", "{A}", "{B}", "bool", "bool", "int", "int"]
_AXES = ["", "A", "A", "A", "B", "AB", "AB", "BA", "AA", "ABA"]
_PARAMETERS = {  # their axes and what they hold; # is either set
    "w#": ("#", "int"),
    "f#": ("#", "float"),
    "is#": ("#", "bool"),
    "d#": ("##", "int"),
    "to#": ("A", "#"),
    "sets#": ("A", "{#}"),
    "some#": ("", "{#}"),
    "p#": ("", "#"),
    "k": ("", "int"),
}
PARAMETERS = [
    Variable(*(text.replace("#", sort) for text in (name, *shape)))
    for name, shape in _PARAMETERS.items()
    for sort in ("AB" if "#" in name else "A")
]
_STYLES = {  # how a set is spelt and declared, and its least member if that is not up to the data
    "range": ("1..n#", "int: n#;", 1),
    "shared": ("1..nA", "", 1),
    "zero": ("0..n# - 1", "int: n#;", 0),
    "offset": ("low#..high#", "int: low#; int: high#;", None),
    "named": ("Set#", "int: n#; set of int: Set# = 1..n#;", 1),
    "given": ("Set#", "set of int: Set#;", None),
    "enum": ("Enum#", "enum Enum#;", 1),
}


class Model(NamedTuple):
    text: str
    styles: dict[str, str]
    variables: list[Variable]


def _spelling(styles):
    return {sort: _STYLES[style][0].replace("#", sort) for sort, style in styles.items()}


def _type(x, sets, is_variable):
    sort = x.holds.strip("?0{}")
    base = {"int": "0..2" if is_variable else "int", **sets}.get(sort, sort)
    base = {"?": f"opt {base}", "0": f"{{0}} union {base}", "{": f"set of {base}"}.get(x.holds[0], base)
    array = f"array[{', '.join(sets[axis] for axis in x.axes)}] of " if x.axes else ""
    return f"{array}{'var ' * is_variable}{base}: {x.name};"


def _assignments(variables, sizes):
    def each(holds):
        size = sizes.get(holds.strip("?0{}"), 2 if holds == "bool" else 3)
        return 2**size if holds[0] == "{" else size + (holds[0] in "?0")

    return math.prod(max(1, each(x.holds)) ** math.prod(sizes[axis] for axis in x.axes) for x in variables)


def generate(seed, is_twin=False):
    plain, places = _generated(seed, 0)
    edits = random.Random(f"twin {seed}").choices(range(1, len(places) + 1), places, k=20) if is_twin else ()
    return next((twin for edit in edits if (twin := _generated(seed, edit)[0]) != plain), plain)


def _generated(seed, edit):
    rng = random.Random(seed)
    styles = {sort: rng.choice(["range", "range", *_STYLES]) for sort in "AB"}
    if "shared" in styles.values():
        styles = {"A": "range", "B": "shared"}
    variables = []
    while not any(x.axes for x in variables) or _assignments(variables, {"A": 2, "B": 2}) > 300:
        variables = [
            Variable(name, rng.choice(_AXES), rng.choice(_HOLDS))
            for name in "xyz"[: rng.choice((1, 1, 2, 2, 3))]
        ]
    sets, empty = _spelling(styles), {"A": [], "B": []}
    grammar = Grammar(rng, sets, variables, edit)
    items = [f"constraint {grammar.truth(empty, rng.choice((2, 3)))};" for _ in range(rng.choice((0, 1, 1)))]
    if rng.random() < 0.35:
        name, scope = grammar.fresh(empty, sort := grammar.sort())
        call = grammar.constraint(scope)
        items.append(
            f"constraint forall({name} in {sets[sort]})({call});" if name in call else f"constraint {call};"
        )
    goal = "satisfy"
    if not items or rng.random() < 0.5:
        cost = (
            grammar.sum_over_pairs(empty, 0)
            if rng.random() < 0.35
            else grammar.number(empty, rng.choice((2, 3)))
        )
        items.append(f"var int: cost = {cost};")
        goal = "minimize cost"
    items += [*grammar.functions, f"solve {_search(rng, variables, sets)}{goal};"]
    words = set(re.findall(r"\w+", " ".join(items)))
    words |= {f"{word}_fn" for word in words}
    lines = [
        *(f'include "{name}.mzn";' for name in sorted(words & _GLOBALS)),
        *(_STYLES[style][1].replace("#", sort) for sort, style in styles.items()),
        *(_type(one, sets, False) for one in PARAMETERS if one.name in words),
        *(_type(x, sets, True) for x in variables),
    ]
    return Model("\n".join([*filter(None, lines), *items]), styles, variables), grammar.places


_GLOBALS = {
    *("all_different", "alldifferent_except_0", "all_equal", "nvalue", "increasing", "global_cardinality"),
    *("bin_packing", "bin_packing_capa", "circuit", "subcircuit", "inverse", "element", "cumulative"),
    *("disjunctive", "sort", "partition_set", "count", "arg_max", "count_fn", "nvalue_fn", "sort_fn"),
}


def _search(rng, variables, sets):
    """It decides the total order: which variable leads, by which axis, and in which direction."""
    searches = []
    for x in rng.sample(variables, len(variables)):
        if x.axes and x.holds[0] != "?" and rng.random() < 0.5:
            names = "ijk"[: len(x.axes)]
            loops = rng.sample([f"{i}_ in {sets[axis]}" for i, axis in zip(names, x.axes)], len(x.axes))
            cells = f"[{x.name}[{', '.join(f'{i}_' for i in names)}] | {', '.join(loops)}]"
            kind = "set" if x.holds[0] == "{" else "bool" if x.holds == "bool" else "int"
            pick, value = (
                rng.choice(("input_order", "first_fail")),
                rng.choice(("indomain_min", "indomain_max")),
            )
            searches.append(f"{kind}_search({cells}, {pick}, {value})")
    return f":: seq_search([{', '.join(searches)}]) " if searches else ""


def data_for(model, rng):
    """Sets are as large as brute force allows, but now and then empty. Values tie often."""
    shapes = [{"A": a, "B": b} for a in range(5) for b in range(5) if a == b or model.styles["B"] != "shared"]
    shapes = [sizes for sizes in shapes if _assignments(model.variables, sizes) <= MOST_ASSIGNMENTS]
    [sizes] = rng.choices(shapes, [0.05 + (min(a.values()) > 1) * sum(a.values()) ** 2 for a in shapes])
    sets, members, values = _spelling(model.styles), {}, {}
    for sort, style in model.styles.items():
        low = rng.choice((-1, 0, 1, 2)) if _STYLES[style][2] is None else _STYLES[style][2]
        numbers = range(low, low + sizes[sort])
        members[sort] = [f"{sort.lower()}{i}" if style == "enum" else str(i) for i in numbers]
        values |= {f"n{sort}": sizes[sort], f"low{sort}": low, f"high{sort}": numbers.stop - 1}
        values |= {
            f"Set{sort}": f"{low}..{numbers.stop - 1}",
            f"Enum{sort}": f"{{{', '.join(members[sort])}}}",
        }
    kinds = {sort: {member: rng.randrange(2) for member in members[sort]} for sort in "AB"}
    for one in PARAMETERS:
        entries = _entries(one, kinds, rng)
        array = f"array{len(one.axes)}d({', '.join(sets[axis] for axis in one.axes)}, [{', '.join(entries)}])"
        values[one.name] = array if one.axes else entries[0]
    declared = re.findall(r"(?::|enum) (\w+);", model.text)
    return "".join(f"{name} = {values[name]};\n" for name in declared if name in values)


def _entries(parameter, kinds, rng):
    """Members are of two kinds, and those of one kind mostly agree."""
    pool = [*kinds.get(parameter.holds.strip("{}"), ())]
    plain = {"int": ["1", "2"], "float": ["0.5", "1.5"], "bool": ["true", "false"]}.get(parameter.holds)
    if parameter.holds[0] == "{":
        plain = ["{" + ", ".join(m for m in pool if rng.random() < 0.6) + "}" for _ in range(2)]
    plain = ["0", "1"] if len(parameter.axes) == 2 else plain or pool or ["0"]
    usual, noise, is_mirrored = {}, rng.choice((0, 0, 0.3)), rng.random() < 0.4
    entries = []
    for index in itertools.product(*(kinds[axis].values() for axis in parameter.axes)):
        entry = usual.setdefault(tuple(sorted(index)) if is_mirrored else index, rng.choice(plain))
        entries.append(rng.choice(plain) if rng.random() < noise else entry)
    return entries
