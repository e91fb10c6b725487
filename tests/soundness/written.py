"""Models written out in a few lines, for the example tests of detection and breaking."""

import random
import subprocess
from dataclasses import replace

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.model import Output
from tests.soundness.justification import check_steps
from tests.soundness.oracle import Census


def yaml(variables, *constraints, rest=""):
    """`variables` is the inside of a YAML mapping. The first constraint is on line 3."""
    listed = "".join(f'\n  - "{constraint}"' for constraint in constraints) or " []"
    return formats.parse(f"variables: {{{variables}}}\nconstraints:{listed}\n{rest}", "yaml")


def array(name, shape, domain):
    return f"{name}: {{shape: {list(shape)}, domain: {domain}}}"


def flatzinc(text, goal="satisfy"):
    """Every variable is printed, unless some are marked."""
    return formats.parse(f"{text}\nsolve {goal};\n", "fzn")


def shuffled(model, seed):
    """With no arrays, and its variables and constraints in another order."""
    rng = random.Random(seed)
    printed = rng.sample(list(model.output_names()), len(model.output_names()))
    return replace(
        model,
        variables=(*printed, *(x for x in model.variables if x not in printed)),
        constraints=tuple(rng.sample(model.constraints, len(model.constraints))),
        outputs=tuple(Output(f"v{n}", (), (x,)) for n, x in enumerate(printed)),
        source=None,
    )


def detected(model, symmetry="all", engine="auto"):
    return pipeline.detect(model, pipeline.Detection(symmetry, engine, time_limit=None))


def planned(model, strategy="auto", symmetry="all", **variants):
    return pipeline.plan(model, pipeline.Detection(symmetry, time_limit=None), Choices(strategy, **variants))


def checked_order(model, symmetry="all"):
    """The order, once brute force has confirmed the generators."""
    found = detected(model, symmetry)
    Census(found).check_generators()
    return found.order


def left(model, strategy="auto", symmetry="all", **variants):
    """How many solutions the plan leaves, once brute force has confirmed it; how many classes; the plan."""
    found, plan = planned(model, strategy, symmetry, **variants)
    census = Census(found)
    census.check_generators()
    if plan.keeps_every_class:
        check_steps(census, plan)
    return census.check_plan(plan), census.class_count, plan


def gecode_solutions(model, plan, target="std"):
    """Each as it is printed."""
    text = pipeline.write(model, plan.steps, "fzn", pipeline.flatten(model, plan.steps, target))
    run = subprocess.run(["fzn-gecode", "-a", "-"], input=text, capture_output=True, text=True, timeout=120)
    assert "=====" in run.stdout, run.stderr
    return run.stdout.split("----------")[:-1]


def gecode_count(model, plan, target="std"):
    return len(gecode_solutions(model, plan, target))
