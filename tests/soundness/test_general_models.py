"""What `--general` writes once for a random model keeps a solution of every class, with any data.

Each seed gives a model and its twin, which has one edit that spoils a symmetry. SYMTOOL_GENERAL_MODELS sets
how many seeds the installed MiniZinc gets, and SYMTOOL_FIRST_SEED where they start. The current one gets the
first of every twenty.
"""

import itertools
import os
import random
from collections import Counter

import pytest

import symtool
from symtool import general
from symtool.api.general import uncompiled
from symtool.formats import ReadOptions
from symtool.general.proving import pairs, proof, signatures, sorts
from symtool.general.writing import blocks, likeness
from tests.general import oracle
from tests.general.models import data_for, generate
from tests.soundness.source import models as other_models
from tests.soundness.source.printed import Instance, Rejected

FIRST = int(os.environ.get("SYMTOOL_FIRST_SEED", 0))
IS_LONG_RUN = "SYMTOOL_GENERAL_MODELS" in os.environ
SEEDS = range(FIRST, FIRST + int(os.environ.get("SYMTOOL_GENERAL_MODELS", 6)))
BATCHES = [SEEDS[first : first + 50] for first in range(0, len(SEEDS), 50)]
DATA_FILES = 3 if IS_LONG_RUN else 2
pytestmark = pytest.mark.needs("minizinc")


def trial(model, seed, folder, data_files=DATA_FILES):
    """Yields a word for each thing that it checked. Raises if symtool is wrong."""
    rng = random.Random(f"trial {seed}")
    try:
        added = oracle.written(model.text, folder, rng.choice(("auto", "auto", "lex", "antilex")))
    except symtool.SolverError:
        yield "model rejected by MiniZinc"
        return
    yield "proved" if added else "refused"
    for data in (data_for(model, rng) for _ in range(data_files if added else 0)):
        try:
            before, after = oracle.check(model.text, added, data, folder)
        except Rejected:
            yield "data rejected by MiniZinc"
        except AssertionError as error:
            raise AssertionError(f"seed {seed}: {error}\n{model.text}\n{added}\n{data}") from None
        else:
            yield "pruned" if after < before else "unchanged"


@pytest.mark.parametrize(
    ("each_minizinc", "seeds"),
    [*(("installed", seeds) for seeds in BATCHES), *([("current", SEEDS[::20])] * IS_LONG_RUN)],
    indirect=["each_minizinc"],
    ids=str,
)
def test_every_class_is_kept_with_any_data(each_minizinc, seeds, tmp_path):
    met = Counter()
    for seed, is_twin in itertools.product(seeds, (False, True)):
        met.update(trial(generate(seed, is_twin), seed, tmp_path))
    print(dict(met))
    assert met["pruned"] >= len(seeds), f"too few models lost solutions to added constraints: {met}"


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("seeds", BATCHES, ids=str)
def test_every_class_is_kept_in_models_that_use_more_of_the_language(seeds, tmp_path):
    """These have includes, quoted names, constructors, floats and partly fixed arrays."""
    met = Counter()
    for source in map(other_models.generate, seeds):
        for data in range(len(source.data)):
            instance = Instance(source, data, tmp_path)
            try:
                if data == 0:
                    model = symtool.load(instance.model, general=True, warn=id)
                    added = symtool.break_symmetry(model, general=True, dominance=False).text(only_new=True)
                costs = instance.solutions(source.text)
            except (symtool.NotApplicableError, symtool.SolverError, Rejected):
                break
            kept = instance.solutions(source.text, added)
            before, after = (
                {
                    frozenset((*item, value) for item, value in one if value is not None): found[one]
                    for one in found
                }
                for found in (costs, kept)
            )
            met["pruned" if len(kept) < len(costs) else "unchanged"] += 1
            assert not oracle.lost_classes(before, after), f"{source}\n{added}"
    print(dict(met))
    assert met["pruned"]


def _spoil_but_not_sources(sort, obstacle):
    sort.root.obstacle = sort.root.obstacle or obstacle


def _any_other_axis(prover, slot):
    rank = len(prover._program.variables[slot.variable].type.indices)
    return next((axis for axis in range(rank) if axis != slot.axis), None)


def _always_ascending(writer, left, right):
    return "lex_lesseq", f"lex_lesseq({left}, {right})"


FAULTS = {
    "every body is symmetric": (pairs.Unordering, "_is_symmetric", lambda *_: True),
    "every range is whole": (pairs.Unordering, "_at_most", lambda *_: True),
    "data is ignored": (likeness.Likeness, "_conditions", lambda *_: ()),
    "premises are dropped": (blocks, "premises", lambda *_: ()),
    "positions do not matter": (sorts.Sort, "spoil", _spoil_but_not_sources),
    "an order is an equality": (signatures.SIGNATURES, ("<", 2), signatures.SIGNATURES["!=", 2]),
    "every line is on its own": (proof._Prover, "_separate_axis", _any_other_axis),
    "directions clash": (blocks._Writer, "_lex", _always_ascending),
}


def _blocks(model):
    analysis = general.analyse(uncompiled(model.text, "mzn", "model", ReadOptions()).source)
    return [(block.premises, block.lines) for block, *_ in analysis.candidates]


def _changed_by(fault, monkeypatch):
    """The models for which the fault changes what is written. It is in place while each is looked at."""
    for seed, is_twin in itertools.product(range(1000), (False, True)):
        right = _blocks(model := generate(seed, is_twin))
        with monkeypatch.context() as patch:
            (patch.setitem if isinstance(fault[0], dict) else patch.setattr)(*fault)
            if _blocks(model) != right:
                yield model, seed


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("fault", FAULTS if IS_LONG_RUN else ["an order is an equality", "data is ignored"])
def test_a_fault_put_in_on_purpose_is_caught(fault, monkeypatch, tmp_path):
    with pytest.raises(AssertionError, match="classes are lost"):
        for model, seed in _changed_by(FAULTS[fault], monkeypatch):
            list(trial(model, seed, tmp_path, data_files=2))
