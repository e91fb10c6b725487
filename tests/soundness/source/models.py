"""A random MiniZinc model for each seed, with its data kept apart from its text."""

import random
from dataclasses import dataclass, replace
from math import isqrt

from tests.soundness.source import declarations, rules
from tests.soundness.source.draft import DATA_SETS, Decision, Draft


@dataclass(frozen=True)
class Data:
    file: str  # the text of a .dzn
    definitions: dict[str, str]  # for -D


@dataclass(frozen=True)
class Source:
    text: str
    included: dict[str, str]  # texts by file name
    data: tuple[Data, ...]
    decisions: tuple[Decision, ...]  # what a solution consists of
    cost: str  # an integer expression, of which less is better; 0 without an objective
    goal: str  # how the solve item ends, word for word
    captured: frozenset[str]  # names of MiniZinc's library to which the model gives another meaning
    features: frozenset[str]

    def __str__(self):
        parts = {"model.mzn": self.text, **self.included}
        for number, data in enumerate(self.data):
            flags = "".join(f"% -D '{name}={value}'\n" for name, value in data.definitions.items())
            parts[f"data{number}.dzn"] = data.file + flags
        return "".join(f"% ---- {name}\n{text}" for name, text in parts.items())


def generate(seed):
    rng = random.Random(seed)
    draft = Draft(library=rng.random() < 0.75)
    constraints = _mirrored(draft, rng) if rng.random() < 0.2 else _linked(draft, rng)
    # Drawn apart, so that the twin differs from the model with the symmetry by this edit alone.
    if (edit := random.Random(f"twin {seed}")).random() < 0.2:
        draft.features.add("twin")
        constraints.append(rules.spoiler(edit, edit.choice(draft.decisions)))
    captured = frozenset() if draft.library else declarations.captures(draft, rng)
    if draft.library and any(x.kind == "set" for x in draft.decisions) and rng.random() < 0.25:
        draft.includes.add("nosets")
        draft.features.add("nosets")

    items = [_item(draft, rng, expression) for expression in constraints]
    cost, goal = _objective(draft, rng)
    ending = [f"solve {_search(draft, rng)}{goal}", *_output(draft, rng)]
    shown = _defined(draft, rng)
    included = {}
    if rng.random() < 0.2:
        draft.features.add("include")
        moved = [items.pop(), draft.declarations.pop(rng.randrange(len(draft.declarations)))]
        included["own_part.mzn"] = _text(moved)
        draft.includes.add("own_part")
    if "global" in draft.features and rng.random() < 0.05:
        draft.includes.add("globals")
    includes = [f'include "{name}.mzn";' for name in sorted(draft.includes)]
    text = _text([*includes, *draft.declarations, *items, *ending])
    data, decisions = _data(draft, rng), (*draft.decisions, *shown)
    return Source(text, included, data, decisions, cost, goal, captured, frozenset(draft.features))


def _text(lines):
    return "".join(f"{line}\n" for line in lines)


def _drawn(choices, draft, rng, *variables):
    while (expression := (rule := rng.choice(choices))(draft, rng, *variables)) is None:
        pass
    draft.features.add(rule.__name__)
    return expression


def _first_shape(draft, rng, most):
    axes = [declarations.axis(draft, rng, size) for size in (rng.choice((2, 3, 3, 4)), rng.choice((2, 2, 3)))]
    while (shape := declarations.shape(rng, axes, most)) is None:
        pass
    return axes, shape


def _linked(draft, rng):
    """Up to three variables over two types."""
    axes, shape = _first_shape(draft, rng, declarations.room(draft))
    x = declarations.variable(draft, rng, shape)
    constraints = [_drawn(rules.ON_ONE, draft, rng, x) for _ in range(rng.choice((1, 1, 2)))]
    for _ in range(rng.randrange(3)):
        if shape := declarations.shape(rng, axes, declarations.room(draft)):
            y = declarations.variable(draft, rng, shape)
            constraints.append(_drawn(rules.ON_TWO, draft, rng, *rng.sample((x, y), 2)))
    return constraints


def _mirrored(draft, rng):
    """Two variables under the same rule, mostly over different types, so that a symmetry exchanges them."""
    draft.features.add("mirrored")
    axes, shape = _first_shape(draft, rng, isqrt(declarations.MOST_ASSIGNMENTS))
    like = {a: declarations.axis(draft, rng, a.sizes[0]) if rng.random() < 0.7 else a for a in axes}
    other = replace(shape, axes=tuple(map(like.get, shape.axes)), domain=like.get(shape.domain))
    if shape.assignments() * other.assignments() > declarations.MOST_ASSIGNMENTS:
        other = shape
    pair, seed = [declarations.variable(draft, rng, x) for x in (shape, other)], rng.random()
    a, b = (rules.over_items("sum", x, rules.amount(random.Random(seed), x, rules.item(x))) for x in pair)
    link = rng.choice((f"{a} + {b} <= {rng.randint(2, 5)}", f"{a} != {b}", f"{a} * {b} <= 2"))
    return [*(_drawn(rules.ON_ONE, draft, random.Random(seed), x) for x in pair), link]


def _item(draft, rng, expression):
    style = rng.randrange(12)
    if style < 2:
        draft.features.add("predicate")
        name = draft.fresh("rule")
        return f"predicate {name}(bool: v) = v -> ({expression});\nconstraint {name}(true);"
    if style == 2:
        return f"constraint {rng.choice(('redundant', 'symmetry_breaking'))}_constraint({expression});"
    return f'constraint :: "a name" {expression};' if style == 3 else f"constraint {expression};"


def _objective(draft, rng):
    if rng.random() < 0.65:
        return "0", "satisfy;"
    draft.features.add("objective")
    value = rules.cost(draft, rng, rng.choice(draft.decisions))
    sense, sign = rng.choice((("minimize", ""), ("minimize", ""), ("maximize", "-")))
    if rng.random() < 0.4:
        draft.declarations.append(f"var int: goal = {value};")
        value = "goal"
    scale = ""
    if rng.random() < 0.2:
        draft.features.add("float")
        scale = rng.choice(("0.5 * ", "2.25 * "))
    return f"{sign}({value})", f"{sense} {scale}({value});"


def _search(draft, rng):
    searches = [
        f"{x.kind}_search({rules.items(x)}, {rng.choice(('input_order', 'first_fail'))}, "
        f"{rng.choice(('indomain_min', 'indomain_max'))})"
        for x in draft.decisions
        if not x.optional and rng.random() < 0.3 and "nosets" not in draft.features
    ]
    if not searches:
        return ""
    draft.features.add("search")
    return f":: {searches[0]} " if len(searches) == 1 else f":: seq_search([{', '.join(searches[::-1])}]) "


def _output(draft, rng):
    if rng.random() < 0.7:
        return []
    draft.features.add("output")
    return [f'output ["found; \\({rng.choice(draft.decisions).name}) % so far\\n"];']


def _defined(draft, rng):
    """Now and then a variable that the others define. Returns it if it is marked as part of a solution."""
    if rng.random() < 0.75:
        return []
    draft.features.add("defined")
    x = rng.choice(draft.decisions)
    y = Decision("derived", x.axes[:1], "int", None)
    loops = ", ".join(f"{counter} in {axis.text}" for counter, axis in zip("qr", x.axes[1:]))
    value = rules.amount(rng, x, rules.item(x))
    value = f"sum({loops})({value})" if loops else value
    value = f"array1d({x.axes[0].text}, [{value} | p in {x.axes[0].text}])" if x.axes else value
    shown = rng.random() < 0.4
    draft.declarations.append(f"{y.type()}: {y.name}{' :: add_to_output' * shown} = {value};")
    return [y] * shown


def _data(draft, rng):
    defined = [name for name in draft.data if name.isidentifier() and rng.random() < 0.3]
    draft.features |= {"-D" if name in defined else "data file" for name in draft.data}
    return tuple(
        Data(
            _text(f"{name} = {values[k]};" for name, values in draft.data.items() if name not in defined),
            {name: draft.data[name][k] for name in defined},
        )
        for k in range(DATA_SETS)
    )
