"""Clauses packed into two arrays."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from symtool.model.flat import Constraint, Variable

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Clauses:
    """Clause i is `literals[starts[i]:starts[i + 1]]`; literal ±k is the model's k-th variable, from 1.

    They are as the file had them: empty, tautological and repeated clauses and literals may occur.
    """

    literals: NDArray[np.int64]
    starts: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[list[int]]:
        literals = self.literals.tolist()
        starts = self.starts.tolist()
        return (literals[start:end] for start, end in itertools.pairwise(starts))

    def unpacked(self, variables: Sequence[Variable]) -> Iterator[Constraint]:
        for clause in self:
            positive = tuple(variables[k - 1] for k in clause if k > 0)
            negative = tuple(variables[-k - 1] for k in clause if k < 0)
            yield Constraint("bool_clause", (positive, negative))
