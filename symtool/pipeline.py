"""The stages that every command shares, after `formats.read` has given a model.

detect    Model -> Symmetry: the normal form, its graph, and the graph's automorphisms
plan      Symmetry -> Plan: a total order, and steps that keep the least solution of each class
flatten   steps -> blocks of the constraints that a target knows
write     the model with those blocks, or with the steps themselves in a readable format
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from symtool import breaking, detection, encoding, explain, formats
from symtool.breaking import Choices, Plan
from symtool.detection import Symmetry
from symtool.encoding import Encodings, find_target, infer_target
from symtool.limits import DEFAULT_SECONDS, Deadline, collector_paused, scaled
from symtool.model import Model

if TYPE_CHECKING:
    from symtool.model import Block, Step
    from symtool.proof import Proof

_DETECTION_SHARE = 0.85  # of the time limit, so that what was found by then can still be used


class Detection(NamedTuple):
    """Which symmetry to look for, and with what."""

    symmetry: str = "all"
    engine: str = "auto"
    time_limit: float | None = DEFAULT_SECONDS  # for detection and planning together
    outputs_only: bool = False  # leave variables that are not printed out of the order

    def seconds(self, model: Model) -> float | None:
        return scaled(self.time_limit, model.size)


def detect(model: Model, how: Detection, deadline: Deadline | None = None) -> Symmetry:
    with collector_paused():
        deadline = deadline or Deadline(how.seconds(model))
        outputs_only = how.outputs_only or model.traits.hides_introduced
        return detection.detect(model, how.symmetry, how.engine, deadline, outputs_only=outputs_only)


def suited(choices: Choices, target: str) -> Choices:
    """For a target's solver, unless the user has asked for rules that its plan leaves out."""
    is_learning = find_target(target).handles_symmetry and not (choices.allperm or choices.products)
    return choices._replace(learning=is_learning)


def plan(model: Model, how: Detection, choices: Choices) -> tuple[Symmetry, Plan]:
    deadline = Deadline(how.seconds(model))
    symmetry = detect(model, how, Deadline(_DETECTION_SHARE * deadline.remaining))
    return symmetry, plan_for(symmetry, choices, deadline)


def plan_for(symmetry: Symmetry, choices: Choices, deadline: Deadline) -> Plan:
    with collector_paused():
        return breaking.plan(symmetry, choices, deadline)


def prove(model: Model, how: Detection, choices: Choices) -> tuple[Symmetry, Plan, Proof]:
    """As `plan`, for clauses, with only what can be proved. The proof has the blocks to write."""
    from symtool.proof import proved_plan

    deadline = Deadline(how.seconds(model))
    symmetry = detect(model, how, Deadline(_DETECTION_SHARE * deadline.remaining))
    with collector_paused():
        plan, proof = proved_plan(symmetry, choices, deadline)
    comments = (f"{step.method}: {step.comment}" for step in explain.commented(plan.steps, model))
    blocks = tuple(
        block._replace(comment=comment) for block, comment in zip(proof.blocks, comments, strict=True)
    )
    return symmetry, plan, proof._replace(blocks=blocks)


def encoded(
    model: Model, steps: Sequence[Step], target: str, encodings: Encodings | None
) -> tuple[Block, ...]:
    if not steps:  # this spares importing the encoders
        find_target(target)  # an unknown one is refused all the same
        return ()
    with collector_paused():
        return encoding.encode(model, explain.commented(steps, model), target, encodings or Encodings())


def flatten(
    model: Model, steps: Sequence[Step], target: str = "auto", encodings: Encodings | None = None
) -> tuple[Model, tuple[Block, ...]]:
    """The model and the steps in the constraints that a target knows."""
    target = infer_target(model) if target == "auto" else target
    blocks = encoded(model, steps, target, encodings)
    if model.traits.solver_ready:  # `lower` would return it too, after importing every decomposition
        return model, blocks
    with collector_paused():
        return encoding.lower(model, target), blocks


def write(
    model: Model,
    steps: Sequence[Step],
    format: str,
    flattened: tuple[Model, tuple[Block, ...]] | None = None,
    only_new: bool = False,
) -> str:
    """`flattened` is what `flatten` gave, for a flat format. The others need a plan with `outputs_only`."""
    if formats.named(format).readable:
        return formats.write_readable(model, format, explain.commented(steps, model, grouped=True), only_new)
    flat, blocks = flattened or flatten(model, steps, formats.named(format).fixed_target or "auto")
    return formats.write_flat(formats.steered(flat, model), format, blocks, only_new)
