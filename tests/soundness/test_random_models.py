"""No class of solutions is lost, on random models with planted symmetry and on their twins.

SYMTOOL_RANDOM_MODELS sets how many, and SYMTOOL_FIRST_SEED where they start.
"""

import os
from collections import Counter

import pytest

from symtool.breaking import STRATEGIES, lex_leader, part
from symtool.detection import normalise
from symtool.model.meaning import FUNCTIONS, RELATIONS
from tests.soundness.gadgets import NAMES
from tests.soundness.trial import trial

MODELS = int(os.environ.get("SYMTOOL_RANDOM_MODELS", 800))
FIRST = int(os.environ.get("SYMTOOL_FIRST_SEED", 0))
BATCH = 400
PATHS = {
    *STRATEGIES[1:],
    *("refinement", "guessing", "nauty", "bliss"),
    *("planted", "complete", "dominance", "reflected", "unsatisfiable"),
}


@pytest.mark.parametrize("first", range(FIRST, FIRST + MODELS, BATCH))
def test_every_class_keeps_a_solution(first):
    met = Counter()
    seeds = range(first, min(first + BATCH, FIRST + MODELS))
    for seed in seeds:
        try:
            met += trial(seed)
        except Exception as error:
            raise AssertionError(f"trial({seed}): {error!r}") from error
    if first == 0 and len(seeds) == BATCH:
        assert not PATHS - met.keys(), "the models no longer reach these"
        assert met["satisfiable"] > 0.9 * BATCH


def test_every_kind_of_constraint_is_drawn():
    assert set(NAMES) == {*FUNCTIONS, *RELATIONS}


def _always_strict(position):
    return position._replace(can_be_equal=False)


SABOTAGE = {
    "classes are lost": (lex_leader, "_of_cells", lambda real: lambda *args: _always_strict(real(*args))),
    "not a symmetry": (normalise, "opaque", lambda real: lambda name, args: real(name, ())),
    "a symmetry was missed": (normalise._Pass, "_constraint", lambda real: _numbered(real)),
    "not complete": (part.Outcome, "__add__", lambda real: lambda a, b: real(real(a, b), _BOAST)),
}
_BOAST = part.Outcome(complete="so it says")


def _numbered(real):
    """Every constraint is told from every other."""
    return lambda self, number, call: normalise.opaque(str(number), (real(self, number, call),))


@pytest.mark.parametrize("fault", SABOTAGE)
def test_a_fault_put_in_on_purpose_is_caught(fault, monkeypatch):
    owner, name, spoil = SABOTAGE[fault]
    monkeypatch.setattr(owner, name, spoil(getattr(owner, name)))
    with pytest.raises(AssertionError, match=fault):
        for seed in range(BATCH):
            trial(seed)
