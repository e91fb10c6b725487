"""Random models: constraints are copied round the orbits of a planted group."""

from dataclasses import replace
from itertools import accumulate, combinations

import numpy as np

from symtool import formats
from symtool.model import (
    BOOLEAN,
    Constraint,
    Declaration,
    Domain,
    Model,
    Objective,
    Output,
    SearchPhase,
    Swap,
    Variable,
)
from symtool.model.clauses import Clauses
from tests.soundness.gadgets import Gadget, on_a_line, on_equalities, on_two_lines
from tests.soundness.oracle import extended
from tests.soundness.plants import matrix_plant, orbit, random_plant

_COPIES = 24
_ROWS = 1100
_VARIABLE_CHOICES = ("input_order", "input_order", "first_fail", "dom_w_deg", "smallest")
_VALUE_CHOICES = ("indomain_min", "indomain_max", "indomain_split", "indomain_reverse_split", "outdomain_min")


class _Draft:
    """Constraints are only taken on while they leave a solution."""

    def __init__(self, rng, plant):
        self.rng, self.plant = rng, plant
        self.variables, self.constraints, self.printed = plant.variables, [], []
        self.rows = None
        self._indicators = {}

    def _slots(self, count, kind=None):
        like = self.plant.variables[0]
        return [Variable(f"s{n}", kind or like.kind, BOOLEAN if kind else like.domain) for n in range(count)]

    def take(self, variables, constraints):
        rows = extended(self.rows or [()], self.variables + variables, constraints, 20 * _ROWS)
        if not 0 < len(rows) <= (_ROWS if variables else 4 * _ROWS):
            return False
        self.variables, self.rows = self.variables + variables, rows
        self.constraints += constraints
        return True

    def _copy(self, gadget, images, variables=(), constraints=(), *, may_print=True):
        if images is None or len(images) * (1 + len(gadget.introduced)) > 2 * _COPIES:
            return False
        copies = [gadget.copy(image, len(self.constraints) * 100 + n) for n, image in enumerate(images)]
        new = [*variables, *(x for fresh, _ in copies for x in fresh)]
        if not self.take(new, [*constraints, *(c for _, calls in copies for c in calls)]):
            return False
        if may_print and gadget.introduced and self.rng.random() < 0.25:
            place = self.rng.randrange(len(gadget.introduced))
            self.printed.append(tuple(fresh[place] for fresh, _ in copies))
        return True

    def on_variables(self):
        rng, plant = self.rng, self.plant
        xs = tuple(rng.sample(plant.variables, min(len(plant.variables), rng.choice((1, 2, 2, 2, 3, 3, 4)))))
        gadget = Gadget(rng, self._slots(len(xs)), plant.values)
        images = orbit(xs, plant.moves, _COPIES)
        return images and self._copy(on_equalities(gadget) if plant.renamings else gadget.require(), images)

    def on_lines(self):
        plant = self.plant
        line = self.rng.choice([*plant.lines * 3, tuple(plant.variables)])
        gadget = on_a_line(
            Gadget(self.rng, self._slots(len(line)), plant.values), blind=bool(plant.renamings)
        )
        images = orbit(frozenset(line), plant.moves, _COPIES) or ()
        return self._copy(gadget, [sorted(image, key=str) for image in images])

    def on_pairs_of_rows(self):
        plant = self.plant
        height, width = map(len, plant.axes)
        rows = [plant.variables[i * width : (i + 1) * width] for i in range(height)]
        gadget = Gadget(self.rng, self._slots(2 * width), plant.values)
        on_two_lines(gadget, blind=bool(plant.renamings or plant.twists))
        return height > 1 and self._copy(gadget, [a + b for a, b in combinations(rows, 2)], may_print=False)

    def on_literals(self):
        """Whatever the group does to literals, it keeps a constraint on their truths."""
        rng, plant = self.rng, self.plant
        chosen = rng.sample(plant.literals, rng.choice((2, 2, 2, 3, 3)))
        gadget = Gadget(rng, self._slots(len(chosen), "bool"), [0, 1])
        if rng.random() < 0.25:
            images = orbit(tuple(chosen), plant.generators, _COPIES)
            gadget.require()
        else:
            images = orbit(frozenset(chosen), plant.generators, 2 * _COPIES)
            images = images and [sorted(image, key=str) for image in images]
            slots = tuple(gadget.slots)
            name, *args = rng.choice(
                [("bool_clause", (), slots)] * 3
                + [
                    ("bool_clause", slots, ()),
                    ("bool_lin_le", (1,) * len(slots), slots, 1),
                    ("array_bool_xor", slots),
                ]
            )
            gadget.post(name, *args)
        if images is None:
            return False
        wanted = dict.fromkeys(literal for image in images for literal in image)
        fresh = {(x, v): Variable(f"{x}_is_{v}", "bool", BOOLEAN, True) for x, v in wanted}
        fresh = {literal: truth for literal, truth in fresh.items() if literal not in self._indicators}
        links = [
            Constraint("set_in_reif", (v, x, b), b)
            if x.kind == "set"
            else Constraint("int_eq_reif", (x, v, b), b)
            for (x, v), b in fresh.items()
        ]
        truths = self._indicators | fresh
        if self._copy(
            gadget, [[truths[literal] for literal in image] for image in images], fresh.values(), links
        ):
            self._indicators = truths
            return True
        return False

    def objective(self):
        """Symmetric in the variables. The largest value is spelt in each way that dominance knows."""
        rng, plant = self.rng, self.plant
        xs, values = tuple(plant.variables), plant.values
        spelling = rng.choice(("array", "chain", "bounds", "linear", "nvalue", "sum"))
        if plant.kind != "int" or plant.twists or (plant.renamings and spelling == "sum"):
            return None, True
        low, high = values[0] + rng.choice((0, 0, 0, 1, -1)), values[-1] + rng.choice((0, 0, 0, 1, -1))
        top = Variable("top", "int", Domain.range(low, max(low, high)), rng.random() < 0.5)
        new = [top]
        match spelling:
            case "array":
                calls = [Constraint("array_int_maximum", (top, xs), top)]
            case "chain":
                new[:0] = [Variable(f"max{n}", "int", top.domain, True) for n in range(len(xs) - 2)]
                calls = [Constraint("int_max", (a, b, c), c) for a, b, c in zip([xs[0], *new], xs[1:], new)]
            case "bounds":
                calls = [Constraint("int_le", (x, top)) for x in xs]
            case "linear":
                slack = rng.randint(-1, 1)
                calls = [Constraint("int_lin_le", ((1, -1), (x, top), slack)) for x in xs]
            case "nvalue":
                new = [top := Variable("top", "int", Domain.range(1, len(xs)), True)]
                calls = [Constraint("fzn_nvalue", (top, xs), top)]
            case _:
                new = [top := Variable("top", "int", Domain.range(len(xs) * low, len(xs) * high), True)]
                calls = [Constraint("int_lin_eq", ((*(1,) * len(xs), -1), (*xs, top), 0), top)]
        if not self.take(new, calls):
            return None, True
        if rng.random() < 0.5:
            self.printed.append((top,))
        keeps_plant = spelling == "nvalue" or not (
            plant.renamings or (spelling == "chain" and low > values[0])
        )
        return Objective(rng.choice(("minimize",) * 5 + ("maximize",)), top), keeps_plant


def _array(name, items):
    return Output(name, (range(len(items)),), tuple(items))


def _outputs(rng, plant):
    if plant.axes and rng.random() < 0.5:
        return [Output("x", plant.axes, tuple(plant.variables))]
    items = rng.sample(plant.variables, len(plant.variables)) if rng.random() < 0.5 else plant.variables
    if rng.random() < 0.2:
        items = [*items, items[0], {"int": plant.values[0], "bool": True, "set": BOOLEAN}[plant.kind]]
    return [_array("x", items)]


def _search(rng, variables):
    if rng.random() < 0.55:
        return ()
    if rng.random() < 0.5:
        variables = rng.sample(variables, rng.randint(1, len(variables)))
    elif rng.random() < 0.3:
        variables = variables[::-1]
    cut = rng.choice((0, 0, rng.randrange(len(variables))))
    phases = [tuple(some) for some in (variables[:cut], variables[cut:]) if some]
    return tuple(
        SearchPhase(some, rng.choice(_VARIABLE_CHOICES), rng.choice(_VALUE_CHOICES)) for some in phases
    )


def _formula(rng):
    """Packed clauses, with the repetitions, tautologies and units that files have."""
    plant = random_plant(rng, "bool")
    numbers = {x: n for n, x in enumerate(plant.variables, 1)}
    draft, clauses = _Draft(rng, plant), []
    for _ in range(rng.randint(1, 5)):
        line, sign = rng.choice(plant.lines), rng.randint(0, 1)
        chosen = rng.choice(
            [[(x, sign) for x in line], [(x, 1 - sign) for x in rng.sample(line, 2)]] * 2
            + [rng.sample(plant.literals, rng.choice((1, 2, 2, 3, 3, 4)))] * 3
        )
        images = [sorted(image, key=str) for image in orbit(frozenset(chosen), plant.generators, 60) or ()]
        calls = [
            Constraint("bool_clause", tuple(tuple(x for x, v in image if v == side) for side in (1, 0)))
            for image in images
        ]
        if draft.take([], calls) or rng.random() < 0.1:
            clauses += [[numbers[x] * (2 * v - 1) for x, v in image] for image in images]
    if clauses:
        clauses += [rng.choice(clauses) * 2, [1, -1]][: rng.randint(0, 2)]
    rng.shuffle(clauses)
    outputs = tuple(Output(x.name, (), (x,)) for x in plant.variables)
    return Model(
        "random", tuple(plant.variables), (), outputs, clauses=packed(clauses), traits=formats.named("cnf")
    ), plant


def packed(clauses):
    literals = np.array([literal for clause in clauses for literal in clause], np.int64)
    return Clauses(literals, np.array([0, *accumulate(map(len, clauses))], np.int64))


def _nearly_all_different(rng):
    plant = random_plant(rng, "int", distinct=True)
    draft, xs, values = _Draft(rng, plant), tuple(plant.variables), tuple(plant.values)
    most = tuple(1 if n and not plant.renamings else 2 for n in range(len(values)))
    nearly = [Constraint("fzn_global_cardinality_low_up", (xs, values, (0,) * len(values), most))]
    pairs = [Constraint("int_ne", pair) for pair in combinations(xs, 2)]
    calls = rng.choice([[Constraint("fzn_all_different_int", (xs,))], pairs, nearly])
    return draft if draft.take([], calls) or draft.take([], nearly) else _nearly_all_different(rng)


def _constrained(draft, makers, wanted):
    for _ in range(6):
        wanted -= wanted > 0 and bool(draft.rng.choice(makers)())
    return draft


def _design(rng):
    draft = _Draft(rng, matrix_plant(rng))
    makers = [draft.on_pairs_of_rows] + [draft.on_lines] * 2 * (not draft.plant.twists)
    _constrained(draft, makers, rng.randint(1, 3))
    is_small = len(draft.rows) <= _ROWS if draft.rows else len(draft.variables) < 10
    return draft if is_small else _design(rng)


def _general(draft):
    plant = draft.plant
    if plant.changes_roles:  # only a permutation has an inverse
        draft.take([], [Constraint("fzn_all_different_int", (tuple(plant.variables),))])
    makers = [draft.on_variables, draft.on_lines] * (not plant.twists) + [draft.on_literals]
    makers += [draft.on_variables] * 2 * (not plant.twists and not plant.renamings)
    return _constrained(draft, makers, draft.rng.choice((0, 1, 1, 1, 2, 2, 2, 3)))


def random_model(rng):
    """A model, and its plant if all of that is a symmetry."""
    chance = rng.random()
    if chance < 0.15:
        return _formula(rng)
    if chance < 0.4:
        draft = _design(rng)
    else:
        draft = _general(_nearly_all_different(rng) if chance < 0.52 else _Draft(rng, random_plant(rng)))
    plant, xs = draft.plant, draft.plant.variables
    objective, keeps_plant = (
        draft.objective() if rng.random() < 0.25 + 0.25 * bool(plant.renamings) else (None, True)
    )
    outputs = _outputs(rng, plant) + [_array(f"y{n}", items) for n, items in enumerate(draft.printed)]
    search = _search(rng, draft.variables if rng.random() < 0.15 else plant.variables)
    rng.shuffle(outputs)
    constraints = tuple(rng.sample(draft.constraints, len(draft.constraints)))
    model = Model("random", tuple(draft.variables), constraints, tuple(outputs), objective, search)
    return model, plant if keeps_plant and set(xs).issuperset(
        x for p in search for x in p.variables
    ) else None


def lone_constraint(rng):
    """A constraint or two on a few variables. Nothing is planted, so any slip in reading one shows."""
    values = sorted(rng.sample(range(rng.choice((-2, 0, 1, 1)), 5), rng.choice((2, 3, 3, 4))))
    kinds = rng.choice([("int",)] * 4 + [("int", "bool"), ("bool",), ("int", "set")])
    slots, constraints = [], []
    for number in range(rng.choice((1, 2, 3, 3, 4)) if "set" not in kinds else 3):
        kind = rng.choice(kinds)
        own = values[:3] if kind == "set" else values if rng.random() < 0.7 else range(1, rng.randint(2, 5))
        x = Variable(f"x{number}", kind, BOOLEAN if kind == "bool" else Domain.of(own))
        if kind == "int" and not number and rng.random() < 0.1:
            constraints.append(Constraint("set_in", (y := replace(x, domain=None), x.domain)))
            x = y
        slots.append(x)
    gadget = Gadget(rng, slots, values)
    shown = [gadget.operand(rng.choice("ib"), 2) for _ in range(rng.choice((0, 0, 1)))]
    if rng.random() < 0.5:
        shown.append(gadget.truth(2))
    else:
        gadget.require()
    variables, constraints = slots + gadget.introduced, constraints + gadget.constraints
    others = rng.sample(slots, len(slots))
    if [x.kind for x in others] == [x.kind for x in slots] and rng.random() < 0.4:
        fresh, calls = gadget.copy(others, 1)
        variables, constraints = variables + fresh, constraints + calls
    return Model("random", tuple(variables), tuple(constraints), (_array("x", slots + shown),))


def declaring(model, plant, trusted):
    """With the planted generators declared; None if they say nothing of some other printed variable."""
    if set(model.output_names()) != set(plant.variables) or model.clauses is not None:
        return None
    swaps = [Swap({x: y for x, y in move.items() if x is not y}, {}) for move in plant.moves]
    swaps += [Swap({}, {a: b for a, b in g.items() if a != b}) for g in plant.generators[len(swaps) :]]
    return replace(model, declarations=(Declaration("the plant", tuple(swaps), trusted),))
