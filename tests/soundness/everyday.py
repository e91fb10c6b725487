"""Random models of the kinds whose symmetry shows only after a proof or a rewriting.

Each maker gives a model and a number that divides the order of its group.
"""

import math
from itertools import combinations, pairwise

from symtool.model import BOOLEAN, Constraint, Domain, Model, Objective, Output, Variable


class Sketch:
    def __init__(self):
        self.variables, self.constraints, self.printed = [], [], []

    def new(self, low=0, high=1, kind="int", *, shown=False):
        domain = {"bool": BOOLEAN, "float": None}.get(kind, Domain.range(int(low), int(high)))
        bounds = (float(low), float(high)) if kind == "float" else None
        self.variables.append(Variable(f"v{len(self.variables)}", kind, domain, not shown, bounds))
        self.printed += self.variables[-1:] * shown
        return self.variables[-1]

    def array(self, size, *args):
        return tuple(self.new(*args, shown=True) for _ in range(size))

    def post(self, name, *args):
        self.constraints.append(Constraint(name, args))

    def computed(self, name, *args, of=(0, 1, "bool"), shown=False):
        result = self.new(*of, shown=shown)
        self.constraints.append(Constraint(name, (*args, result), result))
        return result

    def model(self, objective=None):
        outputs = (Output("x", (range(len(self.printed)),), tuple(self.printed)),)
        goal = objective and Objective("minimize", objective)
        return Model("random", tuple(self.variables), tuple(self.constraints), outputs, goal)


def short_tasks(rng):
    """Tasks that are over by the next time at which any can start."""
    sketch, step, times = Sketch(), rng.choice((1, 1, 2)), rng.choice((3, 4))
    sketch.variables = [Variable(f"s{n}", "int", Domain.of(range(0, step * times, step))) for n in range(3)]
    starts = sketch.printed = tuple(sketch.variables)
    sketch.printed, lengths = list(starts), tuple(rng.randint(1, step) for _ in starts)
    match rng.choice(("cumulative", "optional", "disjunctive", "diffn")):
        case "cumulative":
            needs = (rng.randint(0, 3), rng.randint(1, 3), sketch.new(0, 2, shown=True))
            sketch.post(
                "fzn_cumulative", starts, lengths, needs, rng.choice((3, sketch.new(2, 4, shown=True)))
            )
        case "optional":
            sketch.post("gecode_schedule_unary_optional", starts, lengths, sketch.array(3, 0, 1, "bool"))
        case "disjunctive":
            sketch.post("fzn_disjunctive", starts, lengths)
        case _:
            sketch.post("fzn_diffn", sketch.array(3, 0, 1), starts, (1, 2, rng.randint(1, 2)), lengths)
    return sketch.model(), math.factorial(times)


def giant_tour(rng):
    """The vans are told along the arcs by a look-up, or by a clause for each arc."""
    sketch, (stops, vans) = Sketch(), rng.choice(((2, 3), (2, 3), (3, 2), (1, 3)))
    size, ring = stops + 2 * vans, rng.sample(range(vans), vans)
    van = (*sketch.array(stops, 1, vans), *range(1, vans + 1), *range(1, vans + 1))
    after = dict(pairwise([*ring, ring[0]]))
    nodes = Domain.range(1, stops) | Domain.range(stops + vans + 1, size)
    xs, by_clauses = [], rng.random() < 0.3
    for node in range(stops + vans):
        x = Variable(f"next{node}", "int", nodes)
        sketch.variables.append(x)
        sketch.printed.append(x)
        for earlier in xs:
            sketch.post("int_ne", earlier, x)
        xs.append(x)
        if not by_clauses:
            sketch.post("array_var_int_element", x, van, van[node])
        for other in nodes if by_clauses else ():
            taken = sketch.computed("int_eq_reif", x, other)
            sketch.post("bool_clause", (sketch.computed("int_eq_reif", van[node], van[other - 1]),), (taken,))
    links = (stops + 1 + after[k] for k in range(vans))
    sketch.post(rng.choice(("fzn_circuit", "fzn_subcircuit")), (*xs, *links))
    return sketch.model(), math.factorial(vans)


def named_conditions(rng):
    sketch, value = Sketch(), rng.randint(0, 2)
    xs = sketch.array(3, 0, 2)
    flags = [sketch.computed("int_eq_reif", x, value, shown=True) for x in xs]
    both = [
        sketch.computed("array_bool_and", (flags[a], sketch.computed("int_eq_reif", xs[a], xs[b])))
        for a, b in combinations(range(3), 2)
    ]
    sketch.post(rng.choice(("bool_lin_eq", "bool_lin_le")), (1, 1, 1), tuple(both), 1)
    return sketch.model(), 6


def local_indices(rng):
    """Some two or three entries, at ascending positions, have a given sum."""
    sketch, count = Sketch(), rng.choice((2, 2, 3))
    xs, places, entries = sketch.array(4, 0, 2), [], []
    for _ in range(count):
        places.append(sketch.new(1, 4))
        entries.append(sketch.computed("array_var_int_element", places[-1], xs, of=(0, 2)))
    for a, b in pairwise(places):
        sketch.post("int_lt", a, b)
    total = rng.randint(1, 4)
    if rng.random() < 0.3:
        sketch.computed("int_lin_eq_reif", (1,) * count, tuple(entries), total, shown=True)
    else:
        sketch.post("int_lin_eq", (1,) * count, tuple(entries), total)
    return sketch.model(), 24


def floats(rng):
    """Three like units, each with a float. All values are multiples of a half, so brute force is exact."""
    sketch, costs, shown = Sketch(), [], rng.random() < 0.4
    source = rng.choice(("price", "converted", "free", "chosen", "quotient"))
    prices = tuple(rng.choice((0.5, 1.0, 2.0)) for _ in range(3))
    options = sketch.array(2, 0, 1, "float") if source == "chosen" else ()
    for _ in range(3):
        x = sketch.new(1, 3 if source == "price" else 2, shown=True)
        result = {"of": (0, 2, "float"), "shown": shown}
        if source in ("price", "chosen"):
            name = "array_var_float_element" if options else "array_float_element"
            costs.append(sketch.computed(name, x, options or prices, **result))
            continue
        number = sketch.computed("int2float", x, of=(1, 2, "float"))
        if source == "free":
            costs.append(sketch.new(0.5, 1.5, "float", shown=True))
            sketch.post("float_lin_le", (1.0, -1.0), (costs[-1], number), 0.0)
        else:
            costs.append(
                sketch.computed("float_div", 1.0, number, **result) if source == "quotient" else number
            )
    operation = rng.choice(("plus", "max", "min", "sum", "count", *["times"] * (source == "converted")))
    if operation == "count":
        truths = tuple(sketch.computed("float_le_reif", cost, 1.0) for cost in costs)
        sketch.post("bool_lin_le", (1, 1, 1), truths, 2)
        return sketch.model(), 6
    if operation == "sum":
        total = sketch.new(0, 5, "float", shown=shown)
        sketch.constraints.append(
            Constraint("float_lin_eq", ((1.0, 1.0, 1.0, -1.0), (*costs, total), 0.0), total)
        )
    else:
        pair = sketch.computed(f"float_{operation}", *costs[:2], of=(0, 4, "float"))
        total = sketch.computed(f"float_{operation}", pair, costs[2], of=(0, rng.choice((4, 8)), "float"))
    return sketch.model(total), 6


MAKERS = (short_tasks, giant_tour, named_conditions, local_indices, floats, floats)
