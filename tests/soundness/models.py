"""Random models: constraints are copied round the orbits of a planted group. A twin differs by one edit."""

from dataclasses import replace
from itertools import accumulate, combinations

import numpy as np

from symtool.model import BOOLEAN, Constraint, Domain, Model, Objective, Output, SearchPhase, Variable
from symtool.model.clauses import Clauses
from tests.soundness.gadgets import Gadget, on_a_line, on_equalities, substituted
from tests.soundness.oracle import extended
from tests.soundness.plants import orbit, random_plant

_COPIES = 24
_ROWS = 1100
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
        rows = extended(self.rows or [()], self.variables + variables, constraints)
        if not 0 < len(rows) <= (_ROWS if variables else 4 * _ROWS):
            return False
        self.variables, self.rows = self.variables + variables, rows
        self.constraints += constraints
        return True

    def _copy(self, gadget, images, variables=(), constraints=()):
        if images is None or len(images) * (1 + len(gadget.introduced)) > 2 * _COPIES:
            return False
        copies = [gadget.copy(image, len(self.constraints) * 100 + n) for n, image in enumerate(images)]
        new = [*variables, *(x for fresh, _ in copies for x in fresh)]
        if not self.take(new, [*constraints, *(c for _, calls in copies for c in calls)]):
            return False
        if gadget.introduced and self.rng.random() < 0.25:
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
        items = [*items, items[0], plant.values[0]]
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
    return tuple(SearchPhase(some, "input_order", rng.choice(_VALUE_CHOICES)) for some in phases)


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
    return Model("random", tuple(plant.variables), (), outputs, clauses=packed(clauses), format="cnf"), plant


def packed(clauses):
    literals = np.array([literal for clause in clauses for literal in clause], np.int64)
    return Clauses(literals, np.array([0, *accumulate(map(len, clauses))], np.int64))


def random_model(rng):
    """A model, and its plant if all of that is a symmetry."""
    if rng.random() < 0.15:
        return _formula(rng)
    distinct = rng.random() < 0.15
    plant = random_plant(rng, "int", distinct=True) if distinct else random_plant(rng)
    draft, xs = _Draft(rng, plant), tuple(plant.variables)
    if distinct:
        values = tuple(plant.values)
        most = tuple(1 if n and not plant.renamings else 2 for n in range(len(values)))
        nearly = [Constraint("fzn_global_cardinality_low_up", (xs, values, (0,) * len(values), most))]
        pairs = [Constraint("int_ne", pair) for pair in combinations(xs, 2)]
        calls = rng.choice([[Constraint("fzn_all_different_int", (xs,))], pairs, nearly])
        if not (draft.take([], calls) or draft.take([], nearly)):
            return random_model(rng)
    makers = [draft.on_variables, draft.on_lines] * (not plant.twists) + [draft.on_literals]
    makers += [draft.on_variables] * 2 * (not plant.twists and not plant.renamings)
    wanted = rng.choice((0, 1, 1, 1, 2, 2, 2, 3))
    for _ in range(6):
        wanted -= wanted > 0 and bool(rng.choice(makers)())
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


def _replaced(model, old, new):
    def swap(items):
        return tuple(new if item is old else item for item in items)

    return replace(
        model,
        variables=swap(model.variables),
        constraints=tuple(substituted(constraint, {old: new}) for constraint in model.constraints),
        outputs=tuple(replace(output, items=swap(output.items)) for output in model.outputs),
        objective=model.objective and model.objective._replace(value=swap(model.objective[1:])[0]),
        search=tuple(phase._replace(variables=swap(phase.variables)) for phase in model.search),
    )


def _edited_call(rng, model, call):
    """With one variable or number changed, or with another word on what it defines."""
    variables = list(call.variables())
    if variables and rng.random() < 0.6:
        old = rng.choice(variables)
        if rng.random() < 0.5:
            return call._replace(defines=old)
        earlier = model.variables[: model.variables.index(old) + 1]
        return substituted(call, {old: rng.choice([x for x in earlier if x.kind == old.kind])})
    if "regular" in call.name:
        return call
    place = rng.randrange(len(call.args))
    arg = call.args[place]
    if type(arg) is tuple and arg:
        arg = (arg[0] + 1, *arg[1:]) if type(arg[0]) is int else (*arg[1:], arg[0])
    elif type(arg) is int:
        arg += rng.choice((1, -1))
    return call._replace(args=(*call.args[:place], arg, *call.args[place + 1 :]))


def twin(rng, model):
    if model.clauses is not None:
        clauses = list(model.clauses)
        edited = clauses.pop() if clauses and rng.random() < 0.7 else []
        other = rng.randint(1, len(model.variables)) * rng.choice((1, -1))
        return replace(model, clauses=packed(clauses + [[*edited[1:], other]] * (rng.random() < 0.7)))
    constraints, printed = list(model.constraints), list(model.output_names())
    x = rng.choice(printed if rng.random() < 0.7 else model.variables)
    match rng.choice(("drop", "change", "change", "domain", "objective", "hide", "alias")):
        case "drop" if constraints:
            constraints.pop()
        case "change" if constraints:
            constraints[0] = _edited_call(rng, model, constraints[0])
        case "domain" if x.kind == "bool":
            constraints.append(Constraint("bool_eq", (x, rng.random() < 0.5)))
        case "domain" if x.domain:
            return _replaced(model, x, replace(x, domain=x.domain - Domain.of([rng.choice(list(x.domain))])))
        case "objective" if x.kind == "int":
            return replace(model, objective=Objective("minimize", x))
        case "alias":
            y = rng.choice([other for other in model.variables if other.kind == x.kind])
            constraints.append(Constraint(f"{x.kind}_eq", (x, y), y))
        case _:
            hidden = set(rng.sample(printed, rng.choice((1, len(printed) // 2))))
            outputs = [
                replace(o, items=tuple(0 if i in hidden else i for i in o.items)) for o in model.outputs
            ]
            return _replaced(replace(model, outputs=tuple(outputs)), x, replace(x, introduced=True))
    return replace(model, constraints=tuple(constraints))
