"""What is written for random MiniZinc source has the solutions that it should, as MiniZinc prints them.

SYMTOOL_SOURCE_MODELS sets how many models the installed MiniZinc gets, and SYMTOOL_FIRST_SEED where they
start. The current one is ten times as slow, and gets the first of every twenty.
"""

import os
import re
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import symtool
from tests.soundness.source import rules
from tests.soundness.source.models import generate
from tests.soundness.source.trial import trial

MODELS = int(os.environ.get("SYMTOOL_SOURCE_MODELS", 60))
FIRST = int(os.environ.get("SYMTOOL_FIRST_SEED", 0))
SEEDS = range(FIRST, FIRST + MODELS)
BATCH = 30


def batches(version, seeds):
    return [(version, seeds[first : first + BATCH]) for first in range(0, len(seeds), BATCH)]


def run(seeds):
    """What the trials checked, and a description of each that failed."""
    met, failures = Counter(), {}
    for seed in seeds:
        source = generate(seed)
        with TemporaryDirectory() as folder:
            try:
                met.update(trial(source, seed, Path(folder)))
            except Exception as error:
                failures[seed] = f"seed {seed}: {type(error).__name__}: {error}\n{source}"
    return met, failures


@pytest.mark.parametrize(
    ("each_minizinc", "seeds"),
    [*batches("installed", SEEDS), *batches("current", SEEDS[::20])],
    indirect=["each_minizinc"],
    ids=str,
)
def test_the_written_model_keeps_the_answer(each_minizinc, seeds):
    met, failures = run(seeds)
    if failures:
        pytest.fail("\n\n".join([f"seeds {list(failures)} fail", *failures.values()]), pytrace=False)
    # Far below the usual shares, so that no batch of a long run misses them by chance.
    assert met["pruned"] >= len(seeds) // 5, f"too few models lost solutions to added constraints: {met}"
    assert met["rejected by MiniZinc"] + met["refused"] <= 1 + len(seeds) // 5, met


def test_the_models_use_the_language():
    sources = [generate(seed) for seed in range(300)]
    assert sources[:20] == [generate(seed) for seed in range(20)]
    assert set().union(*(source.features for source in sources)) >= {
        *(rule.__name__ for rule in (*rules.ON_ONE, *rules.ON_TWO)),
        *(f"axis {kind}" for kind in ("offset", "sized", "enum", "data", "anonymous", "built")),
        *(f"{count} dimensions" for count in range(4)),
        *("int", "bool", "set", "optional int", "optional bool", "partly fixed", "defined", "let"),
        *("predicate", "function", "capture", "global", "include", "nosets", "data file", "-D"),
        *("objective", "float", "search", "output", "mirrored", "twin"),
    }


SABOTAGE = {
    "does not compile": lambda text: f"{text}\nconstraint undeclared;\n",
    "became unsatisfiable": lambda text: f"{text}\nconstraint false;\n",
    "classes are lost|optimum changed": lambda text: text.replace("lesseq(", "less(").replace(" <= ", " < "),
    "not complete": lambda text: "% nothing\n",
}


@pytest.mark.needs("minizinc", "fzn-gecode")
@pytest.mark.parametrize("fault", SABOTAGE)
def test_a_fault_put_in_on_purpose_is_caught(fault, monkeypatch):
    real = symtool.BrokenModel.text

    def spoilt(broken, only_new):
        return ("" if only_new else broken.model.source.text) + SABOTAGE[fault](real(broken, only_new=True))

    monkeypatch.setattr(symtool.BrokenModel, "text", spoilt)
    failures = (failure for seed in range(BATCH) for failure in run([seed])[1].values())
    assert any(re.search(fault, failure) for failure in failures)
