"""What a model's format is and can hold. Code outside `formats` asks these, and never tests a name."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto


class Semantics(Enum):
    """Who says what a model's calls mean, where solvers disagree."""

    OURS = auto()  # symtool defines the language
    COMPILER = auto()  # a compiler has fixed the index bases, but a solver still reads the built-ins
    SOLVER = auto()  # whichever solver the file was written for


@dataclass(frozen=True, eq=False, repr=False)
class Traits:
    """Of one format."""

    name: str  # as `--from`, `--to` and `Model.format` have it
    # A language for people: it takes orderings as they are, on the outputs only. Any other is flat.
    readable: bool = False
    has_parameters: bool = False  # data files and -D apply
    marks_breaking: bool = False  # the modeller's own symmetry breaking can be told apart, and dropped
    semantics: Semantics = Semantics.SOLVER
    solver_ready: bool = True  # its constraints suit their solver already, and are not lowered again
    fixed_target: str | None = None  # of a flat format that has no choice of constraints
    hides_introduced: bool = False  # the reader's own variables are in no file, so nothing may order them
    keeps_annotations: bool = False  # of a model from any format, even those that we do not understand
    has_names: bool = True  # otherwise a variable is known by its number alone
    takes_proofs: bool = False  # a checker of clausal proofs reads it
    prints_literals: bool = False  # a solution prints as a SAT solver's `v` line

    @property
    def takes_target(self) -> bool:
        return not self.readable and self.fixed_target is None
