"""With `minimize max(x)` an optimum is kept, for any data."""

import os
import random

import pytest

import symtool
from tests.general import oracle
from tests.general.models import data_for, generate
from tests.soundness.source.printed import Rejected

COLOURS = "int: n; int: m; array[1..n] of var 1..m: x; constraint forall(i in 2..n)(x[i - 1] != x[i]);"
MODELS = int(os.environ.get("SYMTOOL_GENERAL_MODELS", 12))
pytestmark = pytest.mark.needs("minizinc", "fzn-gecode")


def is_for_optimum(text, **options):
    try:
        model = symtool.parse(text, "mzn", general=True)
        return not symtool.break_symmetry(model, general=True, **options).keeps_every_class
    except symtool.NotApplicableError:
        return False


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("solve minimize max(x);", True),
        (
            "var 1..m: k = max(i in 1..n)(x[i]); solve :: int_search([k], smallest, indomain) minimize k;",
            True,
        ),
        ("var 2..5: k; constraint n > 0 /\\ forall(i in 1..n)(x[i] <= k); solve minimize k;", True),
        ("var 1..m: k; constraint max(x) = k; solve minimize k;", True),
        ("var 2..m: k; constraint max(x) = k; solve minimize k;", False),
        ("var 1..m: k; constraint forall(i in 2..n)(x[i] <= k); solve minimize k;", False),
        ("var 1..m: k; constraint forall(i in 1..n)(x[i] >= k); solve minimize k;", False),
        ("var 1..m: k; constraint max(x) <= k /\\ x[1] = k; solve minimize k;", False),
        ("solve maximize max(x);", False),
        ("solve minimize max(i in 2..n)(x[i]);", False),
        ("solve minimize max(i in 1..n where i > 1)(x[i]);", False),
        ("var 3..m: k = max(x); solve minimize k;", False),
        ("var int: k = max(x); constraint k != 2; solve minimize k;", False),
        ("var int: k = max(x); var 4..9: twice = 2 * k; solve minimize k;", False),
        ("var int: k = max(x); solve :: int_search([6 div (k - 2)], smallest, indomain) minimize k;", False),
        ("constraint sum(x) > 5; solve minimize max(x);", False),
    ],
)
def test_it_applies_only_where_the_objective_alone_minds_the_order(rest, expected):
    assert is_for_optimum(COLOURS + rest) == expected


@pytest.mark.parametrize("options", [{"dominance": False}, {"order": "antilex"}], ids=str)
def test_it_can_be_turned_off(options):
    assert not is_for_optimum(COLOURS + "solve minimize max(x);", **options)


def test_random_models_keep_their_optimum(tmp_path):
    pruned = 0
    for seed in range(MODELS):
        model, rng = generate(seed, is_twin=seed % 3 == 0), random.Random(seed)
        names = [x.name for x in model.variables if x.axes and x.holds in ("A", "B", "0B")]
        if not names or "cost" in model.text:
            continue
        goal = rng.choice(("var int: cost = max({});", "var 0..3: cost; constraint max({}) <= cost;"))
        text = model.text.replace("satisfy;", f"minimize cost;\n{goal.format(rng.choice(names))}")
        try:
            added = oracle.written(text, tmp_path, dominance=True) or ""
            for data in (data_for(model, rng) for _ in range(2 * ("optimal" in added))):
                costs, kept = (oracle.solutions(one, data, tmp_path) for one in (text, f"{text}\n{added}"))
                best = [min(map(min, one.values()), default=None) for one in (costs, kept)]
                assert best[0] == best[1], f"seed {seed}\n{text}\n{added}\n{data}"
                pruned += len(kept) < len(costs)
        except (symtool.SolverError, Rejected):
            continue
    print({"pruned": pruned})
    assert pruned
