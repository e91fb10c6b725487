"""Slots, blocks and obstacles in a modeller's words."""

from __future__ import annotations

from collections.abc import Sequence

from symtool.general.language import Program
from symtool.general.proving import Slot
from symtool.general.writing.blocks import Block
from symtool.general.writing.spelling import line_name

_LISTED = 4


def _listed(words: Sequence[str]) -> str:
    shown = [*words[: _LISTED - 1], "more"] if len(words) > _LISTED else words
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def subject(slot: Slot, program: Program) -> str:
    """As `rows of m`."""
    declared, name = program.variables[slot.variable].type, slot.variable
    if slot.axis is None:
        return f"{'elements' if declared.is_set else 'values'} of {name}"
    if len(declared.indices) > 2:
        return f"slices of {name} along axis {slot.axis + 1}"
    return f"{'entries' if len(declared.indices) == 1 else 'columns' if slot.axis else 'rows'} of {name}"


def reason(block: Block, program: Program) -> str:
    """Why the block is sound, on one line."""
    others = [subject(slot, program) for slot in block.interchange.slots if slot != block.slot]
    words = (
        subject(block.slot, program)
        + (f", with {_listed(others)}," if others else "")
        + " are interchangeable"
    )
    if (along := block.interchange.along) is not None:
        rank = len(program.variables[block.slot.variable].type.indices)
        line = line_name(along, rank) + f" along axis {along + 1}" * (rank > 2)
        words += f" in each {line} on its own"
    if block.data:
        words += f" where they agree in {_listed(block.data)}"
    if block.excepted:
        words += f", except {_listed(block.excepted)}"
    if block.interchange.lowers:
        words += ", and the objective prefers the small ones"
    if matrices := block.interchange.symmetric_matrices:
        words += f", if {_listed(matrices)} {'is' if len(matrices) == 1 else 'are'} symmetric"
    return words
