"""A readable format may state a plan in other orderings. Those keep every class, and no more solutions."""

import os
import random

import pytest

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.formats.readable import by_comment, conditions_of, paragraph
from symtool.formats.yaml import writer
from symtool.formats.yaml.listing import Listing
from tests.soundness.models import random_model
from tests.soundness.oracle import Census
from tests.soundness.trial import patched
from tests.soundness.written import array, yaml

MODELS = int(os.environ.get("SYMTOOL_RANDOM_MODELS", 700)) // 10
FIRST_SEED = int(os.environ.get("SYMTOOL_FIRST_SEED", 0))
ALWAYS = {
    "symtool.formats.readable.tuning.short_step": 0,
    "symtool.formats.readable.tuning.restating_gain": 99,
}
STRUCTURED = {
    "queens": lambda: yaml(
        array("q", [5], "0..4"),
        "all_different(q)",
        "all(abs(q[i] - q[j]) != i - j for i in range(5) for j in range(i))",
    ),
    "a board": lambda: yaml(
        array("m", [3, 3], "bool"),
        "all(m[i, j] + m[i, j + 1] < 2 and m[j, i] + m[j + 1, i] < 2 for i in 0..2 for j in 0..1)",
    ),
    "a necklace": lambda: yaml(array("x", [6], "1..3"), "all(x[i] != x[(i + 1) % 6] for i in range(6))"),
    "a graph": lambda: yaml(
        array("e", [4, 4], "bool"),
        "all(e[i, j] == e[j, i] for i in range(4) for j in range(i))",
        "all(sum(e[i, :]) <= 2 for i in range(4))",
    ),
    "functions up to renaming": lambda: yaml(
        array("f", [4], "0..3"), "all(f[f[i]] == f[i] for i in range(4))"
    ),
    "sets": lambda: yaml(
        "s: {shape: [3], set_of: 1..3}", "all(card(s[i] & s[j]) == 1 for i in 0..2 for j in range(i))"
    ),
    "two arrays": lambda: yaml(
        f"{array('bin', [4], '0..2')}, {array('size', [3], '1..3')}",
        "all(count(bin, b) <= size[b] for b in range(3))",
    ),
}


def check(model, choices, short_order):
    """Returns how many conditions differ from the plan's."""
    found, plan = pipeline.plan(model, pipeline.Detection(time_limit=None, outputs_only=True), choices)
    census, layout = Census(found), Listing(model).phrasing.layout
    with patched({**ALWAYS, "symtool.formats.readable.tuning.short_order": short_order}):
        steps = [
            step._replace(orderings=tuple(paragraph([step], layout).meant))
            for own in by_comment(plan.steps).values()
            for step in own
        ]
    assert census.check_plan(plan._replace(steps=tuple(steps))) <= census.check_plan(plan)
    planned = set(conditions_of((o for step in plan.steps for o in step.orderings), chains=True))
    return sum(ordering not in planned for step in steps for ordering in step.orderings)


@pytest.mark.parametrize("order", ["lex", "antilex"])
@pytest.mark.parametrize("name", STRUCTURED)
def test_whole_comparisons_keep_every_class(name, order):
    model = STRUCTURED[name]()
    assert check(model, Choices("lex", order), short_order=2 if order == "lex" else 99) > 0


@pytest.mark.parametrize("name", STRUCTURED)
def test_they_read_back_as_they_are_first_written(name, monkeypatch):
    model, faults, seen = STRUCTURED[name](), writer.faults, []
    monkeypatch.setattr(writer, "faults", lambda *args: seen.append(faults(*args)) or seen[-1])
    plan = pipeline.plan(model, pipeline.Detection(time_limit=None, outputs_only=True), Choices("lex"))[1]
    with patched(ALWAYS):
        formats.parse(pipeline.write(model, plan.steps, "yaml"), "yaml")
    assert seen == [{}]


def test_random_models():
    restated = 0
    for seed in range(FIRST_SEED, FIRST_SEED + MODELS):
        rng = random.Random(seed)
        model, _ = random_model(rng)
        if all(x.kind != "float" and x.domain is not None for x in model.variables):
            choices = Choices(rng.choice(["auto", "lex"]), rng.choice(["auto", "antilex"]))
            restated += check(model, choices, rng.choice([2, 99]))
    assert restated > 0
