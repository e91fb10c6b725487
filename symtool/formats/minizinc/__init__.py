"""MiniZinc. The user's `minizinc` compiles a model for us; symmetry breaking is written back as source."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symtool.formats.minizinc.reader import parse, steering

if TYPE_CHECKING:
    from symtool.model import Model
    from symtool.model.orderings import Step

__all__ = ["parse", "steering", "write"]


def write(model: Model, steps: Sequence[Step] = (), only_new: bool = False) -> str:
    from symtool.formats.minizinc import writer

    return writer.write(model, steps, only_new)
