"""One trial of the property test: a seed gives a model, thresholds, and choices; brute force judges."""

import itertools
import math
import random
import sys
from collections import Counter, defaultdict
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from types import SimpleNamespace

from symtool import breaking, pipeline
from symtool.breaking import DIMENSIONS, STRATEGIES, Aim, Choices
from symtool.constraints.catalogue import understand
from symtool.detection.tuning import TUNING
from symtool.errors import NotApplicableError
from symtool.graphs.engines import installed_engines
from symtool.normal_form.tabulation import Detail
from tests.soundness.justification import check_steps
from tests.soundness.models import declaring, lone_constraint, random_model
from tests.soundness.oracle import Census, closure_size, literals_of, moved
from tests.soundness.twins import twin

# Small models reach the code for large ones when its thresholds are lowered. These cost no symmetry...
HARMLESS = {
    "symtool.graphs.tuning.small_graph": (0,),
    "symtool.graphs.tuning.guess_levels": (1,),
    "symtool.graphs.tuning.refinement_rounds": (1,),
    "symtool.normal_form.tuning.pairwise_cells": (2,),
    "symtool.breaking.tuning.small_group": (0, 4),
    "symtool.breaking.tuning.small_group_points": (0,),
    "symtool.breaking.tuning.listed_assignments": (0,),
    "symtool.breaking.tuning.implication_search": (1,),
    "symtool.breaking.tuning.element_length": (1, 2),
    "symtool.breaking.tuning.clique_cells": (0,),
    "symtool.breaking.tuning.always_paying": (0,),
    "symtool.breaking.tuning.mu_points": (0,),
    "symtool.breaking.tuning.worth_fixing": (0,),
    "symtool.breaking.tuning.least_budget": (1, 50),
    "symtool.breaking.tuning.longest": (1, 2),
    "symtool.breaking.tuning.longest_in_clauses": (1, 2),
    "symtool.breaking.tuning.most_cells": (2, 3),
    "symtool.breaking.tuning.most_overlap": (0,),
    "symtool.graphs.tuning.quick_growth": (100,),
    "symtool.graphs.tuning.splitting_rounds": (1,),
    "symtool.graphs.tuning.piece": (3,),
    "symtool.normal_form.tuning.postponed_work": (0,),
    "symtool.normal_form.tuning.long_array": (0,),
    "symtool.groups.tuning.largest_class": (2,),
}
# ...and these may.
COARSE = {
    "symtool.detection.tuning.details": [(detail,) for detail in (*TUNING.details[1:], Detail(2, 64))],
    "symtool.detection.tuning.clique_edges": (0, 10),
    "symtool.normal_form.tuning.tallest_expression": (0, 1),
    "symtool.normal_form.tuning.longest_sum": (2,),
    "symtool.normal_form.tuning.largest_set": (0,),
    "symtool.detection.tuning.base_work": (0, 100),
    "symtool.detection.tuning.overdraft": (0,),
    "symtool.constraints.tuning.compared_pairs": (0,),
    "symtool.detection.tuning.short_parity": (0,),
    "symtool.constraints.tuning.pairwise_rectangles": (0,),
    "symtool.normal_form.tuning.unit_rounds": (1,),
    "symtool.detection.tuning.free_variables": (0,),
    "symtool.groups.tuning.chain_work": (0, 20_000),
}
_FEW_FLIPS = {"symtool.groups.tuning.flipping_generators": 1, "symtool.groups.tuning.least_flips": 1}
_OFTEN = ("details", "small_group_points", "listed_assignments", "worth_fixing", "small_graph")
_LISTED = 800  # elements
ENGINES = installed_engines(nauty_first=True)


def thresholds(rng, table, chance):
    return {
        name: rng.choice(values)
        for name, values in table.items()
        if rng.random() < chance * (4 if name.endswith(_OFTEN) else 1)
    }


@contextmanager
def patched(values):
    """Engines run in this process, to save a fork; so the limit on digits that bliss lifts is put back."""
    with ExitStack() as stack:
        if hasattr(sys, "get_int_max_str_digits"):
            stack.callback(sys.set_int_max_str_digits, sys.get_int_max_str_digits())
        for name, value in ({"symtool.graphs.engines.isolated": lambda work, _: work()} | values).items():
            module, _, attribute = name.rpartition(".")
            owner = import_module(module).TUNING if module.endswith(".tuning") else import_module(module)
            stack.callback(vars(owner).__setitem__, attribute, getattr(owner, attribute))
            vars(owner)[attribute] = value
        yield


def random_choices(rng, strategy):
    return Choices(
        strategy,
        order=rng.choice(("auto", "auto", "lex", "antilex")),
        allperm=rng.choice((None, True, False)),
        products=rng.choice((None, True, False)),
        multiset_dimensions=rng.choice(DIMENSIONS),
        multiset_order=rng.choice(("lex", "antilex")),
        tidy=rng.random() < 0.1,
        aim=rng.choice((None, None, *Aim)),
        cheap=rng.random() < 0.1,
    )


def group_order(group):
    generators = [generator.dense(group.degree).tolist() for generator in group.generators]
    if group.order <= _LISTED:
        return closure_size(generators)
    from sympy.combinatorics import Permutation, PermutationGroup

    return PermutationGroup([Permutation(generator) for generator in generators]).order()


def check_structure(symmetry):
    """The order; and that the swaps and short generators, which the methods use, make the same group."""
    group = symmetry.group
    assert group.order == group_order(group), "the order is wrong"
    if symmetry.on_outputs is not symmetry:
        assert symmetry.order == group_order(symmetry.on_outputs.group), "the order on the outputs is wrong"
    assert math.prod(group.basic_orbit_sizes.values()) == group.order, "the base is wrong"


def check_plant(census, plant):
    """Each planted generator keeps every solution in its class."""
    classes = defaultdict(set)
    for solution, printed in zip(census.solutions, census.printed):
        classes[literals_of(solution, plant.variables)].add(census.classes[printed])
    for generator in plant.generators:
        if plant.kind == "set":
            images = {(*a, bit): (*b, bit) for a, b in generator.items() for bit in (0, 1)}
        else:
            images = {(x, None, v): (y, None, w) for (x, v), (y, w) in generator.items()}
        for literals, numbers in classes.items():
            assert classes.get(moved(literals, images)) == numbers, f"a symmetry was missed: {generator}"


def trial(seed):
    """Raises AssertionError at a fault. Returns what was met, so that a test can tell what it covered."""
    rng, met = random.Random(seed), Counter()
    model, plant = random_model(rng)
    if rng.random() < 0.35:
        model, plant = twin(rng, model), None
    coarse = thresholds(rng, COARSE, 0.045)
    how = pipeline.Detection(
        rng.choice(("all",) * 8 + ("variable", "value")),
        rng.choice(("auto", "auto", ENGINES[0], "bliss")),
        time_limit=None,
        outputs_only=rng.random() < 0.15,
    )
    if rng.random() < 0.1:  # a clock that moves on at each look, so the limit falls anywhere, repeatably
        coarse["symtool.limits.time"] = SimpleNamespace(monotonic=itertools.count().__next__)
        how = how._replace(time_limit=int(2 ** rng.uniform(2, 8)))
    is_certain = plant and not plant.changes_roles and not coarse  # to be found
    if plant and rng.random() < 0.2 and (declared := declaring(model, plant, not is_certain or seed % 2 > 0)):
        model, how = declared, how._replace(symmetry=rng.choice(("all", "declared")), outputs_only=True)
        met["declared"] += 1
    with patched(coarse | thresholds(rng, HARMLESS, 0.1) | (_FEW_FLIPS if seed % 2 else {})):
        symmetry, plan = pipeline.plan(model, how, Choices())
        census = Census(symmetry)
        census.check_generators()
        plans = [plan]
        for strategy in rng.sample(STRATEGIES, 3):
            with suppress(NotApplicableError):
                choices = random_choices(rng, strategy)
                if model.objective:
                    plans.append(pipeline.plan(model, how, choices)[1])
                else:
                    plans.append(breaking.plan(symmetry, choices))
        plans.append(breaking.plan(symmetry, Choices(learning=True, dominance=False)))
        for plan in plans:
            census.check_plan(plan)
            met.update(step.rule for step in plan.steps)
            if plan.keeps_every_class and how.time_limit is None:
                check_steps(census, plan)
            met.update(
                {"complete": plan.complete and bool(plan.steps), "dominance": not plan.keeps_every_class}
            )
        if how.time_limit is None and "symtool.groups.tuning.chain_work" not in coarse:
            check_structure(symmetry)
            if rng.random() < 0.3:
                other = how._replace(engine="bliss" if symmetry.engine == "nauty" else ENGINES[0])
                assert pipeline.detect(model, other).order == symmetry.order, "the engines disagree"
    if is_certain and how.symmetry in ("all", "declared"):
        check_plant(census, plant)
        met["planted"] += 1
    met.update([symmetry.engine, "satisfiable" if census.solutions else "unsatisfiable"])
    met["reflected"] += any(not p.cell.values and p.value is not None for p in symmetry.points)
    return +met


def lone_trial(seed):
    """Returns the kinds of constraint that were read, if the model had any symmetry."""
    rng = random.Random(seed)
    model = lone_constraint(rng)
    lowered = thresholds(rng, COARSE, 0.12) | {"symtool.breaking.tuning.small_group_points": 200}
    with patched(lowered):
        symmetry, plan = pipeline.plan(model, pipeline.Detection(time_limit=None), Choices())
        census = Census(symmetry)
        census.check_generators()
        census.check_plan(plan)
    calls = map(understand, model.constraints if symmetry.points else ())
    return Counter(call.kind if call else "opaque" for call in calls)
