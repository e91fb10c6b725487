"""Random CP-SAT models with planted symmetry, and their solutions as CP-SAT lists them.

A model is a few constraints, each with all its images under a permutation of blocks of variables.
"""

import itertools

from ortools.sat.python import cp_model


def solutions(model):
    """Of all its variables, whatever the objective's value. CP-SAT repeats some under enforced globals."""
    model, found = model.clone(), set()
    model.clear_hints()
    model.clear_assumptions()
    if model.proto.has_objective() and len((goal := model.proto.objective).domain):
        fields = f"vars:{list(goal.vars)} coeffs:{list(goal.coeffs)} domain:{list(goal.domain)}"
        model.proto.merge_text_format(f"constraints{{linear{{{fields}}}}}")
    model.clear_objective()
    refs = range(len(model.proto.variables))

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.add(tuple(map(self.SolutionIntegerValue, refs)))

    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format(
        "enumerate_all_solutions:true num_workers:1 symmetry_level:0 linearization_level:0"
    )
    assert solver.solve(model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE), model.validate()
    return sorted(found)


def status_of_hint(model):
    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format("fix_variables_to_their_hinted_value:true num_workers:1")
    return solver.solve(model).name


class Picker:
    """Draws arguments. With one seed and the blocks in another order, it draws their images."""

    def __init__(self, model, draw, blocks, shared, is_edited=False):
        self.model, self.draw, self._is_edited = model, draw, is_edited
        self.when = []  # the enforcement literals
        self._integers = [x for x, _ in [*blocks, shared]]
        self._booleans = [b for _, b in [*blocks, shared]]

    def _edit(self):
        is_edited, self._is_edited = self._is_edited, False
        return is_edited

    def number(self, low=0, high=2):
        return low + (self.draw.randint(0, high - low) + self._edit()) % (high - low + 1)

    def variable(self):
        return self._integers[self.number(0, len(self._integers) - 1)]

    def literal(self):
        b = self._booleans[self.number(0, len(self._booleans) - 1)]
        return self.draw.choice([b, b, b, ~b, ~b, ~b, True, False])

    def affine(self):
        x = self.variable()
        return self.draw.choice([x, x, x, x + 1, 2 - x, 2 * x - 1, self._booleans[-1] + 0, self.number()])

    def natural(self):
        return self.draw.choice([self.variable(), 1 + self.variable(), 1, 2, 2, 0])

    def dividend(self):
        """An enforced division of a negative number is opaque, so its flat model cannot be solved."""
        return self.natural() if self.when else self.affine() - 1

    def sum(self):
        return sum(self.number(-2, 2) * self.draw.choice([self.variable, self.literal])() for _ in range(3))

    def some(self, make, least=1, most=3):
        return [make() for _ in range(self.draw.randint(least, most))]

    def interval(self):
        start, present = self.variable() + self.number(0, 1), self.draw.choice([True, self.literal()])
        if self.draw.random() < 0.75:
            return self.model.new_optional_fixed_size_interval_var(start, self.number(), present, "")
        size = self.variable() - (present is not True and self.number(0, 1))
        return self.model.new_optional_interval_var(start, size, self.variable() + 1, present, "")

    def arcs(self, loops):
        pairs = [(a, b) for a in range(3) for b in range(3) if a != b or a in loops]
        return [(a, b, self.literal()) for a, b in pairs if self.draw.random() < 0.8 or b == (a + 1) % 3]


def _linear(m, p):
    return m.add_linear_expression_in_domain(
        p.sum(), cp_model.Domain.from_values(p.some(lambda: p.number(-2, 4), 2, 6))
    )


def _table(m, p):
    rows = p.some(lambda: (p.number(), p.number()), 1, 7)
    add = p.draw.choice([m.add_allowed_assignments, m.add_forbidden_assignments])
    return add([p.affine(), p.variable()], rows)


def _automaton(m, p):
    moves = [
        (q, label, 3 * p.number(0, 1)) for q in (0, 3) for label in range(-1, 3) if p.draw.random() < 0.85
    ]
    return m.add_automaton(p.some(p.affine), 3, p.draw.choice([[0], [3], [0, 3, 7]]), moves or [(3, 0, 0)])


def _reservoir(m, p):
    events = p.some(lambda: (p.affine(), p.draw.choice([p.number(-2, 2), p.variable()]), p.literal()), 2)
    return m.add_reservoir_constraint_with_active(*zip(*events), -p.number(), p.number(1, 3))


def _cumulative(m, p):
    tasks = p.some(p.interval, 2)
    return m.add_cumulative(tasks, [p.natural() for _ in tasks], p.affine() + p.number(0, 1))


def _boxes(m, p):
    return m.add_no_overlap_2d(*zip(*p.some(lambda: (p.interval(), p.interval()), 2)))


KINDS = {
    "bool_or": lambda m, p: m.add_bool_or(p.some(p.literal, 2)),
    "bool_and": lambda m, p: m.add_bool_and(p.some(p.literal)).only_enforce_if(p.literal()),
    "at_most_one": lambda m, p: m.add_at_most_one(p.some(p.literal, 2)),
    "exactly_one": lambda m, p: m.add_exactly_one(p.some(p.literal, 2)),
    "bool_xor": lambda m, p: m.add_bool_xor(p.some(p.literal, 2)),
    "linear": _linear,
    "inequality": lambda m, p: m.add(p.sum() <= p.number()),
    "int_div": lambda m, p: m.add_division_equality(
        p.affine(), p.dividend(), p.draw.choice([2, 2 if p.when else -2, p.variable() + 1])
    ),
    "int_mod": lambda m, p: m.add_modulo_equality(p.affine(), p.dividend(), p.variable() + 2),
    "int_prod": lambda m, p: m.add_multiplication_equality(p.affine(), p.some(p.affine, 2)),
    "lin_max": lambda m, p: m.add_max_equality(p.affine(), p.some(p.sum)),
    "lin_min": lambda m, p: m.add_min_equality(p.affine(), p.some(p.affine)),
    "all_diff": lambda m, p: m.add_all_different(p.some(p.affine, 2)),
    "element": lambda m, p: m.add_element(p.variable() - p.number(0, 1), p.some(p.affine, 2), p.affine()),
    "table": _table,
    "automaton": _automaton,
    "inverse": lambda m, p: m.add_inverse(*([p.variable(), p.variable()] for _ in "fg")),
    "circuit": lambda m, p: m.add_circuit(p.arcs(range(3))),
    "routes": lambda m, p: m.add_multiple_circuit(p.arcs((1,))),
    "reservoir": _reservoir,
    "no_overlap": lambda m, p: m.add_no_overlap(p.some(p.interval, 2)),
    "no_overlap_2d": _boxes,
    "cumulative": _cumulative,
}
WIDTH = 3  # blocks, each of an integer and a Boolean; one more pair is shared


def planted(draw, kinds, is_twin=False):
    """The model, and the permutations of its first variables that were planted. A twin has one edit."""
    model = cp_model.CpModel()
    domain = cp_model.Domain.from_values(draw.choice([[0, 1, 2], [0, 1, 2], [0, 2, 3], [1, 2]]))
    *blocks, shared = [
        (model.new_int_var_from_domain(domain, f"x{k}"), model.new_bool_var(f"b{k}"))
        for k in range(WIDTH + 1)
    ]
    orders = draw.choice(
        [[(0, 1, 2), (1, 0, 2)], [(0, 1, 2), (1, 2, 0), (2, 0, 1)], list(itertools.permutations(range(3)))]
    )

    def images(is_edited):
        seed = draw.random()
        for order in orders:
            arranged = [blocks[k] for k in order]
            yield Picker(model, type(draw)(seed), arranged, shared, is_edited and order == orders[-1])

    for number, kind in enumerate(kinds):
        for picker in images(is_twin and not number):
            picker.when = picker.some(picker.literal, 1, 2) if picker.draw.random() < 0.6 else []
            KINDS[kind](model, picker).only_enforce_if(picker.when)
    if (goal := draw.choice([None, None, "integer", "float", "domain"])) is not None:
        total = sum(picker.sum() for picker in images(False)) + shared[0]
        draw.choice([model.minimize, model.maximize])(0.25 * total if goal == "float" else total)
        if goal == "domain":
            model.proto.objective.domain.extend([-4, 4])
    if draw.random() < 0.3:
        searched = draw.sample([x for block in blocks for x in block], draw.randint(1, 2 * WIDTH))
        value = draw.choice([cp_model.SELECT_MIN_VALUE, cp_model.SELECT_MAX_VALUE])
        model.add_decision_strategy(searched, cp_model.CHOOSE_FIRST, value)
    return model, [[2 * k + side for k in (*order, WIDTH) for side in (0, 1)] for order in orders]
