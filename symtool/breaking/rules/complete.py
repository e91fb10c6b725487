"""`--complete`: add lex-leader constraints until one solution of each class is left.

A solver lists what the plan leaves. Of two solutions in one class the greater is not the least, so it
is a witness: some element's constraint removes it. A full listing without a witness is the proof.
These are Itzhakov and Codish's canonizing sets (2016).

Sound: every constraint is a prefix of a `lex_leader` under the plan's own order, whatever the solver says.
Size: no budget; each constraint that stays is the only one to remove some witness.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from symtool.breaking.lex_leader import Leader, lex_leader, posted
from symtool.breaking.methods.lex import short_transversals
from symtool.breaking.part import Justified, Part, operand
from symtool.breaking.planner import Plan
from symtool.breaking.rules.redundancy import removed
from symtool.breaking.tuning import TUNING
from symtool.breaking.verdicts import Complete
from symtool.detection import Symmetry
from symtool.errors import LimitError
from symtool.groups import Permutation, Points
from symtool.limits import Deadline, OutOfTimeError
from symtool.model import Assignment, Lex, Mapped, Operand, Rule, Step, Takes, Total

# Every solution that is left under these steps. It raises OutOfTimeError rather than stop short.
Listing: TypeAlias = Callable[[Sequence[Step]], Generator[Assignment, None, None]]


class UnorderedError(Exception):
    """Two symmetric solutions differ only in floats or large sets. Its arguments are the part's variables."""


class _Columns:
    """Some solutions, with the values of each operand in all of them."""

    def __init__(self, part: Part, rows: Sequence[Points]) -> None:
        self._columns: dict[Operand, Points] = dict(zip(map(operand, part.cells), np.array(rows).T.copy()))
        self._size = len(rows)

    def _column(self, term: Operand) -> Points:
        if term not in self._columns:
            self._columns[term] = self._computed(term)
        return self._columns[term]

    def _computed(self, term: Operand) -> Any:
        if isinstance(term, Takes):
            return self._column(term.variable) == term.value
        if isinstance(term, Mapped):
            own = self._column(term.variable)
            values, images = np.array(term.table).T
            places = np.minimum(values.searchsorted(own), len(values) - 1)
            return np.where(values[places] == own, images[places], own)
        if isinstance(term, Total):
            return sum(factor * self._column(inner) for factor, inner in term.terms) + term.constant
        return np.full(self._size, term)

    def failures(self, leader: Leader) -> Points:
        """For each solution, the length of the shortest prefix that removes it; 0 if none does."""
        lengths, tied = np.zeros(self._size, np.int32), np.arange(self._size)
        for length, (lower, upper) in enumerate(zip(leader.left, leader.right), 1):
            left, right = self._column(lower)[tied], self._column(upper)[tied]
            lengths[tied[left > right]] = length
            tied = tied[left == right]
            if not len(tied):
                break
        return lengths  # type: ignore[return-value]


class _Canonizer:
    """One part's constraints, and the witnesses that call for them."""

    def __init__(self, symmetry: Symmetry, part: Part, deadline: Deadline) -> None:
        self.part = part
        self.leaders: list[Leader] = []
        self.witnesses: list[Points] = []
        self._deadline = deadline
        _, self._colouring, self._labelling = symmetry.labelled(part.factor)
        self._forms: dict[bytes, bytes] = {}
        self._least: dict[bytes, Points] = {}  # of each form, so far
        self._pending: dict[bytes, tuple[Points, bytes]] = {}
        self._used: dict[Permutation, None] = {}

    @property
    def pending(self) -> int:
        return len(self._pending)

    def see(self, solution: Assignment) -> None:
        values = self._colouring.values(solution)
        key = values.tobytes()
        if key not in self._forms:
            self._forms[key] = self._labelling.form(self._colouring.colours(values))
        form = self._forms[key]
        least = self._least.setdefault(form, values)
        if least.tobytes() != key:
            ours, theirs = ((self._colouring.colours(v) * self.part.signs).tolist() for v in (values, least))
            self._least[form], greater = (values, least) if ours < theirs else (least, values)
            self._pending[greater.tobytes()] = (greater, form)

    def remove_witnesses(self) -> None:
        """Add constraints for those just seen, in an order that does not depend on the solver's."""
        if not self._pending:
            return
        rows, forms = zip(*sorted(self._pending.values(), key=lambda pending: pending[0].tolist()))
        self._pending.clear()
        self.witnesses += rows
        table, colours = _Columns(self.part, rows), self._colouring.colours(np.array(rows))
        standing = np.ones(len(rows), bool)

        def add(element: Permutation) -> None:
            self._used[element] = None
            self.leaders.append(lex_leader(self.part, element))
            standing[table.failures(self.leaders[-1]) > 0] = False

        left = colours
        for element in dict.fromkeys((*self._pool, *self._used)):
            self._deadline.check()
            if removed(self.part, left, element).any():
                add(element)
                left = colours[standing]
        for row in range(len(rows)):
            if standing[row]:
                self._deadline.check()
                least = self._colouring.colours(self._least[forms[row]])
                add(self._shortened(colours[row], self._labelling.between(colours[row], least)))
            if standing[row]:
                raise UnorderedError(*self.part.variables)

    @cached_property
    def _swaps(self) -> list[Permutation]:
        """Those of near lines first; then the other generators."""
        actions = self.part.actions
        swaps = (
            action.swap(first, first + gap)
            for gap in range(1, max(map(len, actions), default=0))
            for action in actions
            for first in range(len(action) - gap)
        )
        others = (g for other in self.part.factor.structure.others for g in (other, other.inverse()))
        return [*itertools.islice(swaps, TUNING.complete_pool), *others]

    @cached_property
    def _pool(self) -> list[Permutation]:
        """Short elements, the shortest first."""
        swaps = self._swaps[: math.isqrt(TUNING.complete_pool)]
        products = (first * second for first, second in itertools.permutations(swaps, 2))
        transversals = itertools.islice(short_transversals(self.part), TUNING.complete_pool)
        return sorted(filter(len, dict.fromkeys((*self._swaps, *products, *transversals))), key=len)

    @cached_property
    def _dense_swaps(self) -> Points:
        degree = self.part.factor.degree
        return np.stack([np.arange(degree), *(swap.dense(degree) for swap in self._swaps)])

    def _shortened(self, colours: Points, element: Points) -> Permutation:
        """Multiply by swaps while the image stays smaller and the comparison gets shorter."""
        swaps, points = self._dense_swaps, np.arange(len(element))
        rows = np.arange(len(swaps))
        while True:
            candidates = element[swaps]
            gaps = colours[candidates] - colours
            first = (gaps != 0).argmax(axis=1)
            moved = candidates != points
            costs = (moved & (points <= first[:, None])).sum(axis=1) * len(points) + moved.sum(axis=1)
            is_smaller = gaps[rows, first] * self.part.signs[first] < 0
            best = int(np.where(is_smaller, costs, costs.max() + 1).argmin())
            if best == 0:
                return Permutation.from_dense(element)
            element = candidates[best]

    def trim(self) -> None:
        """Keep the constraints, and of those the prefixes, that some witness needs. The longest go first."""
        if not self.leaders:
            return
        table, removals = _Columns(self.part, self.witnesses), []
        cover = np.zeros(len(self.witnesses), np.intp)
        for leader in self.leaders:
            self._deadline.check()
            lengths = table.failures(leader)
            rows = np.flatnonzero(lengths)
            cover[rows] += 1
            removals.append((rows, lengths[rows]))
        needed = [len(leader.left) for leader in self.leaders]
        for number in sorted(range(len(needed)), key=lambda n: (len(removals[n][0]), -needed[n], -n)):
            rows, lengths = removals[number]
            needed[number] = int(lengths[cover[rows] == 1].max(initial=0))
            cover[rows[lengths > needed[number]]] -= 1
        self.leaders = [_prefix(leader, length) for leader, length in zip(self.leaders, needed) if length]


def _prefix(leader: Leader, length: int) -> Leader:
    if length == len(leader.left):
        return leader
    return Leader(leader.left[:length], leader.right[:length], False, True, leader.element)


class _Search:
    def __init__(self, symmetry: Symmetry, plan: Plan, listing: Listing, deadline: Deadline) -> None:
        self._plan = plan
        self._listing = listing
        self._deadline = deadline
        self._canonizers = [_Canonizer(symmetry, part, deadline) for part in plan.parts]
        self.rounds = 0
        self.listed = 0  # in the latest round

    @property
    def added(self) -> int:
        return sum(len(canonizer.leaders) for canonizer in self._canonizers)

    @property
    def _size(self) -> int:
        return sum(len(leader.left) for canonizer in self._canonizers for leader in canonizer.leaders)

    @property
    def steps(self) -> tuple[Step, ...]:
        steps = list(self._plan.steps)
        for canonizer in self._canonizers:
            if found := [Justified(Lex((a.left, a.right), a.strict), a.element) for a in canonizer.leaders]:
                steps.append(canonizer.part.step(Rule.CANONIZING_SET, found))
        return tuple(steps)

    def until_complete(self, most: float = math.inf) -> bool:
        """Whether any witness was found. Gives up as if out of time at `most` solutions in a listing."""
        found, is_whole = False, False
        while not is_whole:
            self.rounds, self.listed = self.rounds + 1, 0
            with closing(self._listing(self.steps)) as solutions:
                for solution in solutions:
                    self.listed += 1
                    self._deadline.check()
                    if self.listed > most:
                        raise OutOfTimeError("there are too many solutions to list")
                    for canonizer in self._canonizers:
                        canonizer.see(solution)
                    if sum(canonizer.pending for canonizer in self._canonizers) >= TUNING.complete_batch:
                        break
                else:
                    is_whole = True
            for canonizer in self._canonizers:
                found = found or canonizer.pending > 0
                canonizer.remove_witnesses()
        return found

    def trimmed(self) -> tuple[Step, ...]:
        """A dropped constraint may have removed solutions that were never listed, so each trim is checked."""
        steps, saw_everything = self.steps, self.rounds == 1
        try:
            for _ in range(TUNING.complete_trims):
                size = self._size
                for canonizer in self._canonizers:
                    canonizer.trim()
                if saw_everything or self._size == size or not self.until_complete():
                    return self.steps
                steps = self.steps
        except OutOfTimeError:
            pass
        return steps


def _every_element(plan: Plan) -> Plan | None:
    """None if a chain was cut short."""
    steps = list(plan.steps)
    for part in plan.parts:
        if (chain := part.factor.chain) is None:
            return None
        leaders = (lex_leader(part, Permutation.from_dense(element)) for element in chain.elements()[1:])
        if found := posted(part, sorted(leaders, key=lambda leader: len(leader.left))):
            steps.append(part.step(Rule.WHOLE_GROUP, found, parameter=chain.order))
    return plan._replace(steps=tuple(steps), verdict=Complete.WHOLE_GROUP)


def complete(symmetry: Symmetry, plan: Plan, listing: Listing, deadline: Deadline) -> Plan:
    """For a partial `auto` plan of a symmetry on the output variables. Raises LimitError if time runs out."""
    if symmetry.notes:
        raise LimitError(
            f"the break cannot be complete, since some symmetry may not have been found: {symmetry.notes[0]}"
        )
    is_small = all(
        (part.factor.order or math.inf) <= TUNING.complete_group
        and part.is_fully_compared
        and part.factor.chain
        for part in plan.parts
    )
    search = _Search(symmetry, plan, listing, deadline)
    try:
        search.until_complete(TUNING.complete_listing if is_small else math.inf)
    except OutOfTimeError:
        if is_small and (whole := _every_element(plan)):
            return whole
        raise OutOfTimeError(
            f"the break was not complete when time ran out: {search.added:,} constraints had been added, "
            f"and listing number {search.rounds:,} had reached {search.listed:,} solutions"
        ) from None
    return plan._replace(steps=search.trimmed(), verdict=Complete.SEARCH)
