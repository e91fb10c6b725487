"""Compile the constraints that we have written, and compare what they mean with the plan.

They are compiled as conditions, beside the model's declarations alone, and evaluated on sample assignments.
Each must be true exactly where its ordering is. A random sample decides a comparison of vectors at its first
positions, so the operands of each compiled comparison must agree with the plan's as well, at every position.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from symtool.constraints import ForwardChecker, is_met, value_of
from symtool.formats.minizinc import probes
from symtool.formats.minizinc.loops import Condition
from symtool.formats.minizinc.probes import Answers
from symtool.formats.minizinc.source import Declared
from symtool.model import (
    Assignment,
    Domain,
    Lex,
    Model,
    Multiset,
    Ordering,
    Precedence,
    Step,
    Value,
    Variable,
)

_FEWEST_SAMPLES, _MOST_SAMPLES = 12, 64
_WORK = 200_000  # constraints evaluated over all samples, unless the fewest samples need more


def truth_probes(step: int, items: Sequence[Condition]) -> Iterator[str]:
    for number, (generator, body) in enumerate(items):
        yield probes.array(f"truths {step} {number}", f"[{body} | {generator}]" if generator else f"[{body}]")


def differing_steps(
    steps: Sequence[Step], arrays: Sequence[Declared], compiled: Model, answers: Answers
) -> set[int]:
    """`compiled` has the probes of the decisions, and the `truth_probes` of each step."""
    evaluator = ForwardChecker(compiled.constraints)
    variables = list({item: None for array in arrays for item in array.items if type(item) is Variable})
    widest = max((x.domain.size for x in variables if x.domain), default=0)
    size = max(_FEWEST_SAMPLES, min(2 * widest, _MOST_SAMPLES, _WORK // len(compiled.constraints)))
    planned, written = [], []
    for sample in _samples(variables, size):
        written.append(evaluator.completed(dict(_givens(arrays, answers, sample))))
        planned.append({**sample, **dict(_computed(arrays, answers, written[-1]))})
    comparisons = {_operands(ordering, written) for ordering in _compiled_orderings(compiled)}
    truths: dict[int, Counter[Hashable]] = {number: Counter() for number in range(len(steps))}
    for key, (_, items) in answers.items():
        if key.startswith("truths "):
            truths[int(key.split()[1])].update(
                tuple(known.get(item) if type(item) is Variable else item for known in written)
                for item in items
            )

    def agrees(number: int, step: Step) -> bool:
        parts = [part for ordering in step.orderings for part in _parts(ordering)]
        wanted = Counter(tuple(is_met(part, sample) for sample in planned) for part in parts)
        operands = {_operands(part, planned) for part in parts} - {None}
        return wanted == truths[number] and operands <= comparisons

    return {number for number, step in enumerate(steps) if not agrees(number, step)}


def _parts(ordering: Ordering) -> Iterator[Ordering]:
    """What is written as one condition: a pair of vectors, a class of values, or a clause."""
    if isinstance(ordering, Lex):
        yield from (Lex(pair, ordering.strict) for pair in pairwise(ordering.vectors))
    elif isinstance(ordering, Multiset):
        yield from (Multiset(p, ordering.strict, ordering.largest_first) for p in pairwise(ordering.vectors))
    elif isinstance(ordering, Precedence):
        sequence = ordering.sequence
        yield from (Precedence(sequence, (values,)) for values in ordering.classes if sequence and values[1:])
    else:
        yield ordering


def _compiled_orderings(compiled: Model) -> Iterator[Ordering]:
    for call in compiled.constraints:
        if call.name.startswith("fzn_lex_less") and len(call.args[0]) == len(call.args[1]):
            yield Lex(call.args[:2], not call.name.startswith("fzn_lex_lesseq"))
        elif call.name.startswith("fzn_value_precede_chain"):
            yield Precedence(call.args[1], (call.args[0],))


def _operands(ordering: Ordering, samples: Sequence[Assignment]) -> Hashable:
    """How the operands compare, position by position and sample by sample; None if there are no vectors."""
    try:
        if isinstance(ordering, Lex) and len(ordering.vectors[0]) > 1:
            gaps = (value_of(x, s) - value_of(y, s) for x, y in zip(*ordering.vectors) for s in samples)
            return ordering.strict, tuple((gap > 0) - (gap < 0) for gap in gaps)
        if isinstance(ordering, Precedence):
            ranks = {value: rank for rank, value in enumerate(ordering.classes[0])}
            return "ranks", tuple(ranks.get(value_of(x, s)) for x in ordering.sequence for s in samples)
    except KeyError:
        return "an operand is not determined"
    return None


def _samples(variables: Sequence[Variable], size: int) -> Iterator[dict[Variable, Value]]:
    """Each variable goes through its values in an order of its own, so that all of a small domain occur."""
    rng = random.Random(0)
    columns: dict[Variable, Sequence[Value]] = {}
    for x in variables:
        domain = Domain.range(-size, size) if x.domain is None else x.domain
        if x.kind == "float" or not domain:
            continue
        values = list(domain) if domain.size <= 4 * size else _spread(domain, 4 * size, rng)
        if x.kind == "set":
            columns[x] = [Domain.of(e for e in values if rng.random() < 0.5) for _ in range(size)]
        else:
            columns[x] = rng.sample(values * -(-size // len(values)), size)
    return ({x: column[row] for x, column in columns.items()} for row in range(size))


def _spread(domain: Domain, size: int, rng: random.Random) -> list[int]:
    return [rng.randint(*rng.choice(domain.intervals)) for _ in range(size)]


def _givens(arrays: Sequence[Declared], answers: Answers, sample: Assignment) -> Iterator[tuple[Any, Value]]:
    """The sample, as values of the variables that stand for the same declarations in the new compile."""
    for array in arrays:
        name = array.identifier
        values = [sample.get(item) if type(item) is Variable else item for item in array.items]
        targets = answers[f"occurs {name}" if array.view == "occurs" else name].items
        pairs: list[tuple[Any, Any]] = list(zip(targets, values))
        if array.absent is not None:
            pairs = [(target, 0 if value == array.absent else value) for target, value in pairs]
            pairs += zip(answers[f"occurs {name}"].items, (value != array.absent for value in values))
        elif f"members {name}" in answers:
            sets = zip(values, answers[f"elements {name}"].items)
            pairs += zip(answers[f"members {name}"].items, (e in s for s, all_ in sets for e in all_))  # type: ignore[operator]
        yield from ((x, value) for x, value in pairs if type(x) is Variable and value is not None)


def _computed(
    arrays: Sequence[Declared], answers: Answers, known: Mapping[Variable, Value]
) -> Iterator[tuple[Variable, Value]]:
    """An output that is declared as an expression has that expression's value, whatever was drawn for it."""
    for array in arrays:
        name = array.identifier
        targets = answers[f"occurs {name}" if array.view == "occurs" else name].items
        occurs: Any = [True] * len(targets) if array.absent is None else answers[f"occurs {name}"].items
        for item, target, present in zip(array.items, targets, occurs):
            if type(item) is Variable and array.absent is not None and not known.get(present, present):
                yield item, array.absent
            elif type(item) is Variable and type(value := known.get(target, target)) is not Variable:
                yield item, value
