"""Evaluate the lines that we have written as conditions, and compare what they mean with the plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from symtool.constraints import ForwardChecker
from symtool.errors import InputError, LimitError
from symtool.formats.readable import Reading, samples_for
from symtool.formats.yaml import logic
from symtool.formats.yaml.editing import Paragraph, block_items
from symtool.formats.yaml.nodes import File, YamlNode, compose
from symtool.formats.yaml.phrasing import Condition
from symtool.formats.yaml.reader import declared
from symtool.formats.yaml.scope import Scope
from symtool.limits import Limits
from symtool.model import Ordering, Output, Variable


def faults(
    file: File,
    overrides: Mapping[str, YamlNode],
    limits: Limits,
    outputs: Sequence[Output],
    texts: Sequence[tuple[Sequence[Condition], Sequence[Ordering]]],
) -> dict[int, str]:
    """What is wrong with each text that does not mean its orderings. The file declares the `outputs`."""
    scope, reread = declared(file, overrides, limits)
    found: dict[int, str] = {}
    truths: dict[int, list[Any]] = {}
    for number, (conditions, _) in enumerate(texts):
        try:
            truths[number] = _truths(scope, file.name, limits, conditions)
        except LimitError:
            raise
        except InputError as error:
            found[number] = error.message
    kept = {truth for own in truths.values() for truth in own if type(truth) is Variable}
    _, constraints = scope.builder.finish(kept)
    pairs = [pair for old, new in zip(outputs, reread) for pair in zip(old.items, new.items)]
    variables = list({x: None for x, _ in pairs if type(x) is Variable})
    planned = list(samples_for((one for _, meant in texts for one in meant), variables, len(constraints)))
    evaluator = ForwardChecker(constraints)
    givens: Any = ({new: sample.get(old, old) for old, new in pairs} for sample in planned)  # type: ignore[arg-type]
    reading = Reading(planned, list(map(evaluator.completed, givens)), constraints)
    for number, own in truths.items():
        if not reading.agrees(texts[number][1], own):
            found[number] = f"`{str(texts[number][0][0])[:80]}` has another meaning"
    return found


def _truths(scope: Scope, name: str, limits: Limits, conditions: Sequence[Condition]) -> list[Any]:
    lists = Paragraph([], [f"[({body}){loops}]" for loops, body in conditions])
    builder, truths = scope.builder, []
    builder.required = False
    for node in compose(File(name, f"truths:{block_items([lists], '  ')}\n"), limits).entries["truths"].items:
        with scope.reading(node):
            truths += [
                logic.boolean(builder, logic.condition(x)) for x in builder.budget.items(scope.value(node))
            ]
    return truths
