"""From a symmetry to a plan that holds only what can be proved, and to its proof."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from symtool.breaking import Choices, Complete, Partial, Plan, Setting
from symtool.breaking.order import ordered
from symtool.breaking.rules import flips
from symtool.detection import Symmetry
from symtool.groups import Lines
from symtool.limits import Deadline
from symtool.model import Block
from symtool.proof import orbits, small_groups, sorting
from symtool.proof.derivation import Derivation
from symtool.proof.prover import Prover
from symtool.proof.tuning import TUNING


class Omission(Enum):
    """What a plan without a proof may have, and this one lacks."""

    CROSSING = auto()
    OTHER_GENERATORS = auto()
    SIZE = auto()


class Proof(NamedTuple):
    lines: list[str]
    blocks: tuple[Block, ...]  # the clauses that the lines leave; one block for each step of the plan
    left_out: tuple[Omission, ...]


def proved_plan(symmetry: Symmetry, choices: Choices, deadline: Deadline) -> tuple[Plan, Proof]:
    """The model must be the clauses of a file. Factors move different variables, so are proved in turn."""
    setting, derivation = Setting(symmetry, choices, deadline), Derivation(symmetry.model)
    provers, verdict = list[Prover](), None
    for factor in symmetry.group.factors:
        part = ordered(factor, setting)
        allowance = TUNING.size * factor.degree // len(symmetry.points) + TUNING.cell_size * len(part.cells)
        provers.append(prover := Prover(part, derivation, allowance))
        _prove(prover)
        if part.complete is Complete.REFUTED:
            verdict = part.complete
            break
    parts = tuple(prover.part for prover in provers)
    omissions = set() if verdict else {omission for prover in provers for omission in _omissions(prover)}
    plan = Plan(
        tuple(step for prover in provers for step in prover.steps()),
        verdict or _verdict(symmetry, provers, deadline),
        parts,
    )
    blocks = tuple(block for prover in provers for block in prover.blocks)
    return plan, Proof(derivation.lines, blocks, tuple(one for one in Omission if one in omissions))


def _prove(prover: Prover) -> None:
    """Each stage uses only symmetries that keep the clauses of those before it."""
    part = prover.part
    flips.apply(part)
    for step in part.steps:
        orbits.prove_units(prover, part.justified[step.rule])
    if part.complete:
        return
    others, classes = orbits.lead_orbits(prover), sorting.neighbour_swaps(prover)
    # Sorting does as much for one class of lines, with fewer clauses.
    is_sortable = not others and len(classes) == 1 and isinstance(classes[0][0], Lines)
    generators = [*others, *(swap for _, swaps in classes for swap in swaps)]
    if not is_sortable and (elements := small_groups.listed(generators)):
        small_groups.break_all(prover, elements)
    else:
        sorting.sort_objects(prover)


def _omissions(prover: Prover) -> Iterator[Omission]:
    part = prover.part
    if not part.complete:
        if prover.is_cut:
            yield Omission.SIZE
        if part.factor.structure.others:
            yield Omission.OTHER_GENERATORS
        is_one_line = len(part.actions) == 1 and isinstance(part.actions[0], Lines) and len(part.steps) < 2
        if len(part.actions) > len(part.handled) and not (is_one_line and prover.is_cut):
            yield Omission.CROSSING


def _verdict(symmetry: Symmetry, provers: list[Prover], deadline: Deadline) -> Partial | Complete | None:
    if not provers:
        return Partial.NOTHING_BROKEN if symmetry.notes else Complete.NO_SYMMETRY
    if not all(prover.part.complete for prover in provers):
        return Partial.TIME_LIMIT if deadline.passed else Partial.WEAK_METHODS
    return Partial.DETECTION_CUT if symmetry.notes else None
