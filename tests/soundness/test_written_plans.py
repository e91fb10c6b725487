"""The plans of random models mean the same once they are written: each assignment is kept once, or not."""

import os
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from symtool import formats, pipeline
from symtool.breaking import STRATEGIES
from symtool.errors import NotApplicableError
from tests.orderings import satisfied
from tests.soundness.models import random_model
from tests.soundness.oracle import solutions_of
from tests.soundness.trial import patched, random_choices
from tests.soundness.written import gecode_count

MODELS = int(os.environ.get("SYMTOOL_RANDOM_MODELS", 700)) // 35


def planned_without_constraints(seed):
    """A model's printed variables alone, its plan, and how many of their assignments that leaves."""
    rng = random.Random(seed)
    while True:
        model, plant = random_model(rng)
        if plant and set(model.output_names()) == set(plant.variables) and len(plant.variables) < 10:
            how = pipeline.Detection(time_limit=None, outputs_only=True)
            with suppress(NotApplicableError), patched({"symtool.breaking.tuning.least_budget": 300}):
                plan = pipeline.plan(model, how, random_choices(rng, rng.choice(("auto", *STRATEGIES))))[1]
                break
    bare = replace(
        model,
        variables=tuple(plant.variables),
        constraints=(),
        clauses=None,
        objective=None,
        traits=formats.named("fzn"),
    )
    orderings = [ordering for step in plan.steps for ordering in step.orderings]
    return bare, plan, sum(all(satisfied(o, values) for o in orderings) for values in solutions_of(bare))


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("seed", range(MODELS))
def test_gecode_lists_what_the_plan_leaves(seed):
    model, plan, count = planned_without_constraints(seed)
    assert gecode_count(model, plan, "std") == gecode_count(model, plan, "gecode") == count
    read_back = formats.parse(pipeline.write(model, plan.steps, "yaml"), "yaml")
    assert gecode_count(read_back, plan._replace(steps=())) == count
