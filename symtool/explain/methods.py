"""What a plan's steps cost, and what to call them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symtool.model.orderings import Block, Clause, Ordering, Precedence, Step


class Method(NamedTuple):
    """One method applied to one symmetry."""

    method: str  # a strategy's name
    reason: str  # "rows of m: 7 interchangeable"
    constraints: int  # added in a flat format; in YAML or MiniZinc, the comparisons that they make
    variables: int  # added


def _comparisons(ordering: Ordering) -> int:
    if isinstance(ordering, Clause):
        return 1
    return len(ordering.classes) if isinstance(ordering, Precedence) else len(ordering.vectors) - 1


def readable_methods(steps: Sequence[Step]) -> list[Method]:
    return [Method(step.method, step.reason, sum(map(_comparisons, step.orderings)), 0) for step in steps]


def flat_methods(steps: Sequence[Step], blocks: Sequence[Block]) -> list[Method]:
    return [
        Method(step.method, step.reason, len(block.constraints), len(block.variables))
        for step, block in zip(steps, blocks)
    ]


def advice(steps: Sequence[Step]) -> list[str]:
    """The methods, in the order in which they are first used."""
    return list(dict.fromkeys(step.method for step in steps))
