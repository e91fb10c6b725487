"""Compile the constraints that we have written, and compare what they mean with the plan.

They are compiled as conditions, beside the model's declarations alone. `formats.readable` then judges them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from symtool.constraints import ForwardChecker
from symtool.formats.minizinc import probes
from symtool.formats.minizinc.printer import Spelt
from symtool.formats.minizinc.probes import Answers
from symtool.formats.minizinc.source import Declared
from symtool.formats.readable import Reading, samples_for
from symtool.model import Assignment, Model, Ordering, Scalar, Value, Variable


def truth_probes(paragraph: int, text: Spelt) -> str:
    """One item, on one line, that asks for the truth of each condition in each turn of its loops."""
    lists = (f"[{c.body} | {c.generators}]" if c.generators else f"[{c.body}]" for c in text.conditions)
    calls = [probes.array_call(f"truths {paragraph} {number}", items) for number, items in enumerate(lists)]
    return f"constraint {text.let}forall([{', '.join(calls)}]);"


def differing(
    meant: Sequence[Sequence[Ordering]], arrays: Sequence[Declared], compiled: Model, answers: Answers
) -> set[int]:
    """`compiled` has the probes of the decisions, and the `truth_probes` of each paragraph."""
    evaluator = ForwardChecker(compiled.constraints)
    variables = list({item: None for array in arrays for item in array.items if type(item) is Variable})
    planned, written = [], []
    for sample in samples_for((one for own in meant for one in own), variables, len(compiled.constraints)):
        written.append(evaluator.completed(dict(_givens(arrays, answers, sample))))
        planned.append({**sample, **dict(_computed(arrays, answers, written[-1]))})
    truths: dict[int, list[Scalar]] = defaultdict(list)
    for key, (_, items) in answers.items():
        if key.startswith("truths "):
            truths[int(key.split()[1])] += items
    reading = Reading(planned, written, compiled.constraints)
    return {number for number, own in enumerate(meant) if not reading.agrees(own, truths[number])}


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
