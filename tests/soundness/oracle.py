"""Brute force: a model's solutions, their classes under a group, and what a plan leaves of them."""

import math
from collections import defaultdict
from functools import cached_property
from itertools import combinations, product
from operator import itemgetter

from symtool.constraints.catalogue import understand
from symtool.constraints.kind import KINDS
from symtool.model import Domain, Variable
from tests.orderings import satisfied
from tests.soundness.meanings import MEANINGS

UNBOUNDED = range(-9, 10)  # what a variable with no domain is tried with; the models keep it in there


def _size(arg):
    if isinstance(arg, tuple):
        return sum(place * _size(item) for place, item in enumerate(arg, 1))
    return sum(2**element for element in arg if element >= 0) if isinstance(arg, Domain) else int(arg)


def secret(name, args):
    """The meaning of every predicate that symtool does not know: it depends on each place and value."""
    return (len(name) + _size(args)) % 3 > 0


def values_of(variable):
    if variable.kind == "float":  # the models keep to multiples of a half
        low, high = variable.float_bounds or (UNBOUNDED[0], UNBOUNDED[-1])
        return [n / 2 for n in range(math.ceil(2 * low), math.floor(2 * high) + 1)]
    if variable.kind == "set":
        elements = list(variable.domain)
        return [Domain.of(some) for n in range(len(elements) + 1) for some in combinations(elements, n)]
    return list(UNBOUNDED if variable.domain is None else variable.domain)


def _reader(arg, places):
    if type(arg) is Variable:
        return itemgetter(places[arg])
    if type(arg) is not tuple or not any(type(item) in (Variable, tuple) for item in arg):
        return lambda row: arg
    readers = [_reader(item, places) for item in arg]
    return lambda row: tuple([read(row) for read in readers])


def _test(constraint, places):
    call = understand(constraint)
    args = _reader(call.args if call else constraint.args, places)
    if call is None and constraint.name in MEANINGS:
        return lambda row: MEANINGS[constraint.name](*args(row))
    if call is None:
        return lambda row: secret(constraint.name, args(row))
    control = _reader(call.control, places)
    if call.mode == "reif":
        return lambda row: KINDS[call.kind].holds(*args(row)) == control(row)
    return lambda row: not control(row) or KINDS[call.kind].holds(*args(row))


def extended(rows, variables, constraints, most=math.inf):
    """Rows of values for the first variables, grown to all of them in every way that is allowed.

    Gives up, with no rows, if on the way there are more than `most`.
    """
    places = {variable: place for place, variable in enumerate(variables)}
    known = len(rows[0]) if rows else len(variables)
    due = defaultdict(list)
    for constraint in constraints:
        scope = {places[variable] for variable in constraint.variables()}
        due[max(known - 1, max(scope, default=-1))].append((scope, _test(constraint, places)))
    for scope, test in due[known - 1]:
        key, verdicts = itemgetter(*scope) if scope else len, {}
        rows = [
            r for r in rows if (verdicts[k] if (k := key(r)) in verdicts else verdicts.setdefault(k, test(r)))
        ]
    for place in range(known, len(variables)):
        earlier = {other for scope, _ in due[place] for other in scope} - {place}
        key, allowed, grown = itemgetter(*earlier) if earlier else len, {}, []
        candidates = [(value,) for value in values_of(variables[place])]
        for row in rows:
            if (seen := key(row)) not in allowed:
                allowed[seen] = [end for end in candidates if all(test(row + end) for _, test in due[place])]
            for end in allowed[seen]:
                grown.append(row + end)
        rows = grown if len(grown) <= most else []
    return rows


def solutions_of(model):
    rows = extended([()], model.variables, model.all_constraints())
    return [dict(zip(model.variables, row)) for row in rows]


def literals_of(solution, variables):
    """The true literals. Each is (variable, element, value), with no element unless the variable is a set."""
    true = []
    for x in variables:
        if x.kind == "set":
            true += [(x, element, int(element in solution[x])) for element in x.domain]
        else:
            true.append((x, None, solution[x]))
    return frozenset(true)


def on_literals(symmetry, element):
    """A group element as a mapping of literals."""
    images = {}
    for point, image in element.mapping().items():
        (cell, value), (target, target_value) = symmetry.points[point], symmetry.points[image]
        if cell.variable.kind == "set" and cell.element is None:  # too large to be spelt out
            for element, bit in product(cell.variable.domain, (0, 1)):
                images[cell.variable, element, bit] = (target.variable, element, bit)
            continue
        values = values_of(cell.variable) if cell.domain is None else cell.domain
        if value is None or (not cell.values and value == target_value):
            pairs = [(v, v) for v in values]
        else:
            pairs = (
                [(value, target_value)] if cell.values else [(v, cell.low + cell.high - v) for v in values]
            )
        for v, w in pairs:
            images[cell.variable, cell.element, v] = (target.variable, target.element, w)
    return images


def moved(literals, images):
    return frozenset(map(images.get, literals, literals))


def closure_size(generators):
    """The order of the group of some dense permutations, by listing it."""
    seen = {tuple(range(len(generators[0])))} if generators else {()}
    pending = list(seen)
    getters = [itemgetter(*generator) for generator in generators]
    for element in pending:
        for getter in getters:
            if (found := getter(element)) not in seen:
                seen.add(found)
                pending.append(found)
    return len(seen)


class Census:
    """A model's solutions as a solver prints them, each with its objective, in classes under a group."""

    def __init__(self, symmetry, solutions=None):
        self.symmetry, self.model = symmetry, symmetry.model
        self.solutions = solutions_of(self.model) if solutions is None else solutions
        self.printed = self._seen_through(self.model.output_names())

    def cost(self, solution):
        goal = self.model.objective
        if goal is None or type(goal.value) is not Variable:
            return 0
        return solution[goal.value] * (1 if goal.sense == "minimize" else -1)

    def _seen_through(self, variables):
        return [(literals_of(solution, variables), self.cost(solution)) for solution in self.solutions]

    @cached_property
    def classes(self):
        """A number for each printed solution. Fails unless every generator is a symmetry."""
        shown = self.symmetry.on_outputs
        generators = [on_literals(shown, generator) for generator in shown.group.generators]
        numbers = dict.fromkeys(self.printed)
        for number, start in enumerate(numbers):
            if numbers[start] is not None:
                continue
            numbers[start], pending = number, [start]
            for literals, cost in pending:
                for images in generators:
                    image = (moved(literals, images), cost)
                    assert image in numbers, f"not a symmetry: {images}"
                    if numbers[image] is None:
                        numbers[image] = number
                        pending.append(image)
        return numbers

    @property
    def class_count(self):
        return len(set(self.classes.values()))

    def check_generators(self):
        """Also on the variables that are ordered but not printed."""
        symmetry = self.symmetry
        assert self.classes or not self.solutions
        assert not (symmetry.unsatisfiable and self.solutions), "wrongly called unsatisfiable"
        if symmetry.on_outputs is not symmetry:
            variables = {*self.model.output_names(), *(point.cell.variable for point in symmetry.points)}
            seen = set(self._seen_through(variables))
            for generator in symmetry.group.generators:
                images = on_literals(symmetry, generator)
                assert all((moved(s, images), cost) in seen for s, cost in seen), f"not a symmetry: {images}"

    def kept(self, plan):
        """The printed solutions that a plan leaves."""
        orderings = [ordering for step in plan.steps for ordering in step.orderings]
        return {
            printed
            for solution, printed in zip(self.solutions, self.printed)
            if all(satisfied(ordering, solution) for ordering in orderings)
        }

    def check_plan(self, plan):
        """Returns how many printed solutions it leaves."""
        kept = self.kept(plan)
        if not plan.keeps_every_class:
            best = min((cost for _, cost in self.printed), default=None)
            assert min((cost for _, cost in kept), default=None) == best, "the optimum is lost"
            assert not plan.complete
            return len(kept)
        lost = self.class_count - len({self.classes[printed] for printed in kept})
        assert not lost, f"{lost} of {self.class_count} classes are lost"
        if plan.complete:
            assert len(kept) == self.class_count, (
                f"not complete, though it says: {[part.complete for part in plan.parts]}"
            )
        return len(kept)
