"""Blocks as MiniZinc items."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from symtool.errors import one_line
from symtool.formats.minizinc.outline import BREAKING
from symtool.general.language import Program
from symtool.general.writing.blocks import Block
from symtool.general.writing.spelling import unused
from symtool.general.writing.words import reason


def includes(blocks: Sequence[Block], present: Collection[str]) -> list[str]:
    wanted = {f"{block.calls}.mzn" for block in blocks if block.calls}
    return [] if "globals.mzn" in present else sorted(wanted.difference(present))


def paragraphs(
    blocks: Sequence[Block], program: Program, words: Collection[str], marked: bool
) -> list[list[str]]:
    """The guard, then the blocks. `words` are all that the model has; `marked` is for `BREAKING` calls."""
    guard = unused("all_free", words)
    found = [_guard(guard, blocks, program)]
    for block in blocks:
        opener, closer = (f"{BREAKING}(", ")") if marked else ("", "")
        premise = " /\\ ".join([guard, *block.premises])
        body = [f"  {line}" for line in block.lines]
        comment = f"% {one_line(reason(block, program))}"
        found.append([comment, f"constraint {opener}if {premise} then", *body, f"endif{closer};"])
    return found


def _guard(name: str, blocks: Sequence[Block], program: Program) -> list[str]:
    """A data file may assign to a variable, which no analysis of the model can foresee.

    MiniZinc evaluates parameters before constraints, so what the model itself fixes does not count.
    """
    moved = dict.fromkeys(slot.variable for block in blocks for slot in block.interchange.slots)
    cell = unused("cell", program.declarations)
    tests = [
        f"exists({cell} in {one})(is_fixed({cell}))"
        if program.variables[one].type.indices
        else f"is_fixed({one})"
        for one in moved
    ]
    test = "\n  /\\ ".join(f"not {one}" for one in tests)
    return [
        "% Data that gives a variable a value turns this off. Data must not define one variable by others.",
        f"bool: {name} = {test};",
    ]
