"""Packed calls on two variables, against the same calls as objects, and against brute force."""

import random
from collections import Counter
from itertools import combinations

import pytest

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.formats.flatzinc import packing
from tests.soundness.oracle import Census
from tests.soundness.written import detected, flatzinc, left

ON_INTEGERS = (
    "int_ne({},{})",
    "int_ne({},{})",
    "int_le({},{})",
    "int_gt({},{})",
    "int_lin_ne([1,-1],[{},{}],1)",
    "int_lin_le([1,1],[{},{}],5)",
    "int_eq({},{})",
)
ON_BOOLEANS = (
    "bool_clause([],[{},{}])",
    "bool_clause([{}],[{}])",
    "array_bool_or([{},{}],true)",
    "bool_not({},{})",
)


@pytest.fixture(autouse=True)
def always_packed(monkeypatch):
    monkeypatch.setattr(packing, "LEAST_PAIRS", 1)


def random_text(rng):
    domains = rng.choice((["1..3"], ["1..4"], ["1..3", "1..3", "2..4", "{1,3}", "2..2"]))
    xs, bs = [f"x{n}" for n in range(rng.randint(3, 5))], [f"b{n}" for n in range(rng.choice((0, 3)))]
    marks = [":: output_var"] * 6 + ["", ":: var_is_introduced"]
    lines = [f"var {rng.choice(domains)}: {x}{rng.choice(marks)};" for x in xs]
    lines += [f"var bool: {b}:: output_var;" for b in bs]
    calls = []
    for variables, kinds in ((xs, ON_INTEGERS), (bs, ON_BOOLEANS)):
        for kind in rng.sample(kinds, rng.choice((1, 1, 2))):
            pairs = [pair for pair in [*combinations(variables, 2)] * 2 if rng.random() < 0.3]
            calls += [kind.format(*(pair if rng.random() < 0.8 else pair[::-1])) for pair in pairs]
    others = ["int_ne(x0,1)", "int_plus(x0,x1,4)", "int_max(x0,x1,x2)", *["int_lt_reif(x0,x1,b0)"] * bool(bs)]
    calls += [call for call in others if rng.random() < 0.2]
    return "\n".join(lines + [f"constraint {call};" for call in calls])


def outcome(symmetry):
    cells = symmetry.literals.form.cells if symmetry.literals else ()
    return symmetry.order, symmetry.unsatisfiable, {cell.variable: cell.domain for cell in cells}


def test_packing_changes_no_group_and_loses_no_class():
    met = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        model = flatzinc(random_text(rng), rng.choice(("satisfy", "satisfy", "minimize x2")))
        symmetry, plan = pipeline.plan(model, pipeline.Detection(time_limit=None), Choices())
        assert outcome(detected(model)) == outcome(detected(model.unpacked())), seed
        census = Census(symmetry)
        census.check_generators()
        census.check_plan(plan)
        if literals := symmetry.literals:
            relations = literals.form.requirements.relations
            if len(list(relations)) > len(relations.tables):
                met.update(packed=1, symmetric=symmetry.order > 1, merged=bool(relations.tables))
    assert min(met["packed"], met["symmetric"], met["merged"]) > 20, met


def test_narrowing_travels_the_whole_length_of_a_packed_chain():
    variables = "".join(f"var 1..31: x{n};\n" for n in range(30))
    model = flatzinc(variables + "".join(f"constraint int_lt(x{n},x{n + 1});\n" for n in range(29)))
    assert len(model.pairs) == 28
    assert [cell.values for cell in detected(model).literals.form.cells] == [(n, n + 1) for n in range(1, 31)]


def test_a_maximum_behind_packed_bounds_is_relaxed():
    variables = "".join(f"var 1..4: x{n}:: output_var;\n" for n in range(4)) + "var 1..4: top;\n"
    calls = [f"int_ne(x{n},x{n + 1})" for n in range(3)] + [f"int_le(x{n},top)" for n in range(4)]
    model = flatzinc(variables + "".join(f"constraint {call};\n" for call in calls), "minimize top")
    assert len(model.pairs) == 6
    assert not left(model)[2].keeps_every_class


def test_a_translation_has_every_packed_call():
    calls = "".join(f"constraint int_ne(x{a},x{b});\n" for a, b in combinations(range(4), 2))
    model = flatzinc("".join(f"var 1..4: x{n};\n" for n in range(4)) + calls)
    for format in ("fzn-json", "yaml"):
        assert len(Census(detected(formats.parse(pipeline.write(model, (), format), format))).solutions) == 24


def test_calls_too_large_for_a_table_are_charged_to_the_budget_once():
    variables = "".join(f"var 1..{40 + n}: x{n};\n" for n in range(30))
    calls = "".join(f"constraint int_lin_ne([1,1],[x{a},x{b}],40);\n" for a, b in combinations(range(30), 2))
    model = flatzinc(variables + calls)
    assert detected(model).order == detected(model.unpacked()).order > 1
