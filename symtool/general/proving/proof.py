"""From a model's syntax tree to the sets whose members are interchangeable, and on what conditions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from symtool.general.language import Program
from symtool.general.language.tree import Expression
from symtool.general.proving.constants import Constants, Kind
from symtool.general.proving.inference import TRUTH_VALUES, Inference, Split
from symtool.general.proving.interchange import Interchange, Invariant, Proof, Slot
from symtool.general.proving.known_values import KnownValues
from symtool.general.proving.screening import screened
from symtool.general.proving.sorts import Array, Obstacle, RefusalError, Sort, Type


def prove(program: Program, includes: Collection[str]) -> Proof:
    """Raises `RefusalError`. `includes` are the library's files that the model names."""
    try:
        return _Prover(program, screened(program, includes)).proof()
    except RecursionError:
        raise RefusalError("the model's definitions are nested too deeply, or in a circle", 0) from None


def members_of(slot: Slot, constants: Constants) -> Expression | None:
    """The slot's index set or domain, if that is a constant."""
    if slot.axis is not None:
        return constants.index_sets(slot.variable)[slot.axis]
    domain = constants.program.variables[slot.variable].type.domain
    return domain if constants.kind(domain) is Kind.SET else None


def _places(found: Type) -> Iterator[tuple[int | None, Sort]]:
    if isinstance(found, Array):
        yield from ((axis, sort.root) for axis, sort in enumerate(found.axes))
        found = found.element
    while isinstance(found, Array):
        yield from ((None, sort.root) for sort in found.axes)
        found = found.element
    yield None, found.sort.root


class _Prover:
    def __init__(self, program: Program, searched: Sequence[Expression]) -> None:
        self._program, self._searched = program, searched
        self._constants = Constants(program)
        self._known = KnownValues(self._constants)
        self._inference = Inference(self._constants)
        self._inference.run(searched)
        self._steps = self._inference.steps
        self._partial = {sort.root: at for sort, at in reversed(self._inference.library.partial)}

    def proof(self) -> Proof:
        slots: dict[Sort, list[Slot]] = defaultdict(list)
        for name in self._program.variables:
            for axis, sort in _places(self._inference.variables[name]):
                slots[sort].append(Slot(name, axis))
        invariants: dict[Sort, list[Invariant]] = defaultdict(list)
        for expression, found in self._inference.library.data:
            places = list(_places(found))
            for sort in {sort for _, sort in places if sort in slots and not sort.obstacle}:
                axes = tuple(axis for axis, other in places if other is sort and axis is not None)
                invariants[sort].append(Invariant(expression, axes, (None, sort) in places))
        proof = Proof(self._constants, [], {})
        for sort, all_slots in slots.items():
            if free := tuple(slot for slot in all_slots if not self._program.variables[slot.variable].value):
                conditions = tuple(dict.fromkeys(invariants[sort]))
                if obstacle := sort.obstacle or self._obstacle(sort, free[0], conditions):
                    proof.obstacles.update(dict.fromkeys(free, obstacle))
                else:
                    along = self._separate_axis(free[0]) if len(all_slots) == 1 else None
                    proof.interchanges.append(self._interchange(sort, free, conditions, along))
        return proof

    def _interchange(
        self, sort: Sort, slots: tuple[Slot, ...], invariants: tuple[Invariant, ...], along: int | None
    ) -> Interchange:
        is_boolean = any(one.expression == TRUTH_VALUES for one in invariants)
        equal = (
            (first, second)
            for other, first, second in self._inference.library.agreements
            if other.root is sort
        )
        invariants = () if is_boolean else invariants
        return Interchange(
            slots, invariants, tuple(dict.fromkeys(equal)), self._matrices(sort), is_boolean, along
        )

    def _matrices(self, sort: Sort) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys(one.matrix for one in self._inference.library.mirrors if one.sort.root is sort)
        )

    def _obstacle(self, sort: Sort, slot: Slot, invariants: Sequence[Invariant]) -> Obstacle | None:
        """What rules out a sort that no expression spoils."""
        at = self._program.variables[slot.variable].at
        data = [one for one in invariants if one.expression != TRUTH_VALUES]
        if data and len(data) < len(invariants):
            return Obstacle("Booleans meet numbers", data[0].expression.at)
        if len(data) < len(invariants) and sort in self._partial:
            return Obstacle("a Boolean that is undefined counts as false", self._partial[sort])
        for matrix in filter(self._known.is_lopsided, self._matrices(sort)):
            return Obstacle(f"`{matrix}` is not symmetric", self._program.declarations[matrix].at)
        carrier = members_of(slot, self._constants)
        if carrier and self._known.rule_out(carrier, data):
            telling = (one.expression.at for one in data if not self._constants.same(one.expression, carrier))
            return Obstacle("the model's own constants leave no two of them alike", next(telling, at))
        return None

    def _separate_axis(self, slot: Slot) -> int | None:
        """An axis such that the slot can be permuted at any one of its indices alone.

        Say the index is r. Let the sort of a loop variable be permuted while that variable is r, and fixed
        otherwise. The induction goes through if no two such sorts are one, and none is seen outside its
        comprehension. Loop variables of that comprehension may have the sort: that reorders its bag.
        """
        for along in range(len(self._program.variables[slot.variable].type.indices)):
            if along == slot.axis:
                continue
            inference = Inference(self._constants, Split(slot, along), self._steps)
            try:
                inference.run(self._searched)
            except RefusalError:  # out of steps
                return None
            self._steps = inference.steps
            roots = {loop.sort.root: loop for loop in inference.loops if loop.sort}
            are_local = (
                not root.obstacle
                and loop.opened < root.oldest
                and root.youngest <= loop.closed
                and all(other.root is not root for other in loop.escaping)
                for root, loop in roots.items()
            )
            if not inference.shuffle.obstacle and len(roots) == len(inference.loops) and all(are_local):
                return along
        return None
