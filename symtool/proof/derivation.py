"""The lines of an SR proof, and the clauses that they leave in the formula. Literals are DIMACS's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from symtool.model import BOOLEAN, Block, Constraint, Model, Takes, Variable

# Each literal gets the value that its entry had. Both signs are listed; those that are not stay.
Witness: TypeAlias = Mapping[int, int]


class Derivation:
    def __init__(self, model: Model) -> None:
        self._variables = list(model.variables)
        self._numbers = {variable: k for k, variable in enumerate(model.variables, 1)}
        self._taken = len(self._variables)  # those after these are in no block yet
        self._kept: list[Sequence[int]] = []
        self._lemmas: list[Sequence[int]] = []
        self.lines: list[str] = []
        self.size = 0  # literals written

    def literal(self, takes: Takes) -> int:
        return self._numbers[takes.variable] * (1 if takes.value else -1)

    def takes(self, literal: int) -> Takes:
        return Takes(self._variables[abs(literal) - 1], int(literal > 0))

    def add(self, clause: Iterable[int], witness: Witness | None = None, *, lemma: bool = False) -> None:
        """The witness must make the first literal true where the clause is false.

        Without one, the clause follows by propagation, or is blocked on its first literal. A lemma lasts
        until `forget`. A tautology is left out.
        """
        literals = list(dict.fromkeys(clause))
        false = set(literals)
        if any(-literal in false for literal in literals):
            return
        words = list(literals)
        if witness is not None:
            pivot = literals[0]
            assert -witness[pivot] in false
            moved = [(x, y) for x, y in witness.items() if x != y and abs(x) != abs(pivot)]
            words += (pivot, *(x for x, y in moved if -y in false), pivot)
            for pair in moved:
                if pair[0] > 0 and pair[1] not in false and -pair[1] not in false:
                    words += pair
        self._write("", words)
        (self._lemmas if lemma else self._kept).append(literals)

    def forget(self) -> None:
        """Delete the lemmas. So the checker is left with just the formula that the solver is given."""
        for clause in self._lemmas:
            self._write("d ", clause)
        self._lemmas.clear()

    def _write(self, prefix: str, words: Sequence[int]) -> None:
        self.lines.append(f"{prefix}{' '.join(map(str, words))} 0\n")
        self.size += len(words)

    def tie(self, earlier: Sequence[int], own: int, image: int) -> int:
        """A new variable: the `earlier` ties hold, and `own` implies `image`.

        Where the earlier ties make `image` imply `own` already, it says that the two are equal as well.
        """
        self._variables.append(Variable(f"sym_{len(self._variables) + 1}", "bool", BOOLEAN))
        tie, untied = len(self._variables), [-literal for literal in earlier]
        for literal in earlier:
            self.add((-tie, literal))
        self.add((-tie, -own, image))
        for satisfying in [()] if own == image else dict.fromkeys([(own,), (-image,)]):
            self.add((tie, *untied, *satisfying))
        return tie

    def block(self) -> Block:
        """The variables and clauses that were added since the last block."""
        variables, constraints = self._variables, []
        for clause in self._kept:
            positive = tuple(variables[k - 1] for k in clause if k > 0)
            negative = tuple(variables[-k - 1] for k in clause if k < 0)
            constraints.append(Constraint("bool_clause", (positive, negative)))
        new = tuple(variables[self._taken :])
        self._kept, self._taken = [], len(variables)
        return Block("", new, tuple(constraints))
