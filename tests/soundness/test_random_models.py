"""No class of solutions is lost, on random models with planted symmetry and on their twins.

SYMTOOL_RANDOM_MODELS sets how many (with twice as many lone constraints), and
SYMTOOL_FIRST_SEED where they start.
"""

import os
from collections import Counter
from contextlib import suppress

import pytest

from symtool.breaking import Complete, lex_leader, part
from symtool.constraints.kind import KINDS
from symtool.errors import InputError
from symtool.model.orderings import Rule
from symtool.normal_form import passes
from symtool.normal_form.call_algebra import CallAlgebra
from tests.soundness.trial import ENGINES, lone_trial, trial

MODELS = int(os.environ.get("SYMTOOL_RANDOM_MODELS", 700))
FIRST = int(os.environ.get("SYMTOOL_FIRST_SEED", 0))
BATCH = 700
BATCHES = [range(first, min(first + BATCH, FIRST + MODELS)) for first in range(FIRST, FIRST + MODELS, BATCH)]
PATHS = {
    # The others need a time limit, a solver, or a proof: `tests/proof` has the brute force for that.
    *set(Rule) - {Rule.GENERATORS, Rule.CANONIZING_SET, Rule.WHOLE_GROUP, Rule.ORBITS},
    *("refinement", "guessing", *ENGINES),
    *("planted", "declared", "complete", "dominance", "reflected", "unsatisfiable"),
}


def run(one_trial, seeds):
    met = Counter()
    for seed in seeds:
        try:
            met += one_trial(seed)
        except Exception as error:
            raise AssertionError(f"{one_trial.__name__}({seed}): {error!r}") from error
    return met


@pytest.mark.parametrize("seeds", BATCHES, ids=str)
def test_every_class_keeps_a_solution(seeds):
    met = run(trial, seeds)
    if seeds == range(BATCH):
        assert not PATHS - met.keys(), "the models no longer reach these"
        assert met["satisfiable"] > 0.9 * BATCH


@pytest.mark.parametrize("seeds", BATCHES, ids=str)
def test_no_constraint_is_given_a_symmetry_that_it_lacks(seeds):
    met = run(lone_trial, range(2 * seeds.start, 2 * seeds.stop))
    if seeds == range(BATCH):
        assert met.keys() == {*KINDS, "opaque"}


def _always_strict(position):
    return position._replace(can_be_equal=False)


SABOTAGE = {
    "classes are lost": (lex_leader, "_of_cells", lambda real: lambda *args: _always_strict(real(*args))),
    "not a symmetry": (CallAlgebra, "opaque", lambda real: lambda self, name, args: real(self, name, ())),
    "a symmetry was missed": (passes, "constraint_truth", lambda real: _numbered(real)),
    "not complete": (part.Part, "add", lambda real: _boasting(real)),
    "does not follow": (part, "substitution_of", lambda real: lambda g, points: real(g.inverse(), points)),
    "an element is no symmetry": (part, "substitution_of", lambda real: _halved(real)),
}


def _boasting(real):
    def add(self, *args, **keywords):
        real(self, *args, **keywords)
        self.complete = Complete.SORTED_LINES

    return add


def _halved(real):
    """Of the variables that move whole, only one does."""
    return lambda *args: real(*args)._replace(variables=dict(list(real(*args).variables.items())[:1]))


def _numbered(real):
    """Every constraint is told from every other."""
    return lambda draft, number: draft.algebra.opaque(str(number), (real(draft, number),))


@pytest.mark.parametrize("fault", SABOTAGE)
def test_a_fault_put_in_on_purpose_is_caught(fault, monkeypatch):
    owner, name, spoil = SABOTAGE[fault]
    monkeypatch.setattr(owner, name, spoil(getattr(owner, name)))
    with pytest.raises(AssertionError, match=fault):
        for seed in range(BATCH):
            with suppress(InputError):  # a declaration that is refused has caught it another way
                trial(seed)
