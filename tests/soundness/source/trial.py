"""One generated model through symtool, judged by what MiniZinc prints before and after.

Starting MiniZinc is nearly all of the cost, so each model gets a random sample of the checks.
"""

import random
import re
from contextlib import contextmanager

import symtool
from tests.soundness.source.classes import as_table, orbits, permutations
from tests.soundness.source.printed import Instance, Rejected

OPTIONS = (
    *[{}] * 6,
    *({"strategy": name} for name in ("lex", "lex", "double-lex", "multiset", "precedence", "puget", "mu")),
    *({"order": "antilex"}, {"products": True, "allperm": True}, {"symmetry": "value"}, {"complete": True}),
)


def trial(source, seed, folder):
    """Returns words for what was checked. Raises if symtool is wrong."""
    rng = random.Random(f"trial {seed}")
    instance = Instance(source, 0, folder)
    try:
        costs = instance.solutions(source.text)
    except Rejected:
        return {"rejected by MiniZinc"}
    met = {"satisfiable"} if costs else set()
    try:
        model = _load(instance)
        for options in rng.sample(OPTIONS, rng.choice((1, 1, 1, 2))):
            met |= _check_break(instance, model, costs, options, rng)
    except symtool.SymtoolError as error:
        # A refusal is right only where the model has taken a name that symtool needs, and must say which.
        if not source.captured & set(re.findall(r"\w+", str(error))):
            raise
        return met | {"refused"}
    if rng.random() < 0.3 and "float" not in source.features:  # CP-SAT takes no floats
        best = min(costs.values(), default=None)
        counted, printed = symtool.count(model).solutions, sum(cost == best for cost in costs.values())
        assert counted == printed, f"the count is wrong: {counted}, where MiniZinc prints {printed}"
        met.add("counted")
    return met


def _load(instance):
    return symtool.load(instance.model, *instance.data_files, parameters=instance.definitions, warn=id)


@contextmanager
def _showing(options, text):
    try:
        yield
    except Rejected as error:
        raise AssertionError(f"what was written does not compile: {error}\n{options}\n{text}") from None
    except AssertionError as error:
        raise AssertionError(f"{error}\n{options}\n{text}") from None


def _check_break(instance, model, costs, options, rng):
    source = instance.source
    if "float" in source.features and "complete" in options:
        options = {}
    try:
        broken = symtool.break_symmetry(model, **options)
    except symtool.NotApplicableError:
        broken = symtool.break_symmetry(model, **(options := {}))
    form = rng.choice(("whole", "only new"))
    written = broken.text(only_new=form == "only new")
    texts = [written] if form == "whole" else [source.text, written]
    changed = written not in ("", source.text)
    report = broken.report()
    met = {"constrained", form, options.get("strategy", "auto")} if changed else set()
    with _showing(options, written.replace(source.text, "")):
        kept = instance.solutions(*texts) if changed else costs
        _check_answer(costs, kept)
        if changed and "objective" in source.features and rng.random() < 0.3:
            assert instance.optimum(*texts) == min(costs.values(), default=None), "the optimum is not found"
        tables = [as_table(permutation, costs) for permutation in permutations(report, instance)]
        assert None not in tables, f"a generator is no symmetry: {report['generators'][tables.index(None)]}"
        if broken.keeps_every_class:
            left = [len(orbit & kept.keys()) for orbit in orbits(costs, tables)]
            assert 0 not in left, f"classes are lost: {left.count(0)} of {len(left)}"
            if broken.complete:
                assert len(kept) == len(left), f"not complete: {len(kept)} solutions in {len(left)} classes"
        if len(kept) < len(costs):
            met |= {"pruned", "complete" if broken.complete else "partial"}
            met |= set() if broken.keeps_every_class else {"dominance"}
        if changed and source.data[1] != source.data[0] and rng.random() < 0.7:
            met.add(_check_other_data(instance, texts, report))
    return met


def _check_answer(costs, kept, where=""):
    assert kept.items() <= costs.items(), f"{where}solutions were added"
    assert kept or not costs, f"{where}the model became unsatisfiable"
    before, after = (min(found.values(), default=None) for found in (costs, kept))
    assert before == after, f"{where}the optimum changed: the least cost was {before}, and is {after}"


def _check_other_data(first, texts, report):
    instance = Instance(first.source, 1, first.folder)
    try:
        kept = instance.solutions(*texts)
    except Rejected:
        return "other data stopped"
    costs = instance.solutions(instance.source.text)
    _check_answer(costs, kept, "with other data, ")
    if report["keeps_every_class"] and len(kept) < len(costs):
        # A solution may be dropped for a symmetry that either run found, if it holds with this data.
        candidates = permutations(report, first)
        candidates += permutations(symtool.detect(_load(instance)).report(), instance)
        tables = list(filter(None, (as_table(permutation, costs) for permutation in candidates)))
        assert all(orbit & kept.keys() for orbit in orbits(costs, tables)), (
            "with other data, classes are lost"
        )
    return "other data solved"
