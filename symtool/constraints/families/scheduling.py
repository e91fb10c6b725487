"""Tasks that share a resource over time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

from symtool.constraints import functions
from symtool.constraints.conditions import at_most
from symtool.constraints.kind import KINDS, Args, Conditions, Ints, Kind, Names, Native
from symtool.constraints.protocols import Builder, FormAlgebra, Writer
from symtool.constraints.terms import Literal, Term, Terms, are_constant, at_least, negate, total
from symtool.model import Domain


def ends_by(builder: Builder, start: Term, length: Term, moment: Term) -> Literal:
    return builder.truth(at_most(total((start, length)), moment))


def record(algebra: FormAlgebra, label: str, **fields: Any) -> Any:
    """A node whose children are told apart by name."""
    return algebra.node(label, [algebra.node(name, (value,)) for name, value in fields.items()])


def slots(algebra: FormAlgebra, starts: Args, lengths: Args) -> dict[int, dict[int, Any]] | None:
    """If tasks overlap exactly when they start together: by time and task, the condition that it starts then.

    That is so when each is over by the next time at which any can start, as with tasks of length one.
    Which time is next to which then does not matter.
    """
    tables, spans = algebra.enumerable(starts), [algebra.bounds(length) for length in lengths]
    if not tables or any(shortest < 1 for shortest, _ in spans):
        return None
    times = [algebra.entries(table) for table in tables]
    gaps = {time: later - time for time, later in pairwise(sorted(set().union(*times)))}
    if any(gaps.get(time, longest) < longest for own, (_, longest) in zip(times, spans) for time in own):
        return None
    algebra.spend(2 * sum(map(len, times)))
    found: dict[int, dict[int, Any]] = {}
    for task, (table, own) in enumerate(zip(tables, times)):
        for time in sorted(own):
            found.setdefault(time, {})[task] = algebra.equal(table, time)
    return found


def _schedule(algebra: FormAlgebra, label: Any, starts: Args, lengths: Args, needs: Args, *rest: Any) -> Any:
    """The tasks in no order. If all lengths and needs are positive, also with time running backwards."""

    def tasks(times: Sequence[Any]) -> Any:
        each = (record(algebra, "task", start=s, length=d, need=r) for s, d, r in zip(times, lengths, needs))
        return algebra.node(label, (*each, *rest))

    ends = [algebra.total(((1, s), (1, d))) for s, d in zip(starts, lengths)]
    earliest = min((algebra.bounds(start)[0] for start in starts), default=0)
    horizon = earliest + max((algebra.bounds(end)[1] for end in ends), default=0)
    if type(horizon) is not int or any(algebra.bounds(d)[0] <= 0 for d in (*lengths, *needs)):
        return tasks(starts)
    return algebra.all_of([tasks(starts), tasks([algebra.minus(horizon, end) for end in ends])])


class Cumulative(Kind, name="cumulative"):
    predicates = (
        Names("fzn_cumulative cumulatives gecode_cumulatives chuffed_cumulative_vars", "IIIi"),
        Names("chuffed_cumulative", "INNn"),
    )
    same_length = (0, 1, 2)
    natives = {
        "gecode": "cumulatives",
        "chuffed": "chuffed_cumulative_vars",
        "cp-sat": "fzn_cumulative",
        "cp-model": "cumulative",
    }

    def holds(self, starts: Ints, lengths: Ints, needs: Ints, capacity: int) -> bool:
        tasks = list(zip(starts, lengths, needs))
        return (not tasks or capacity >= 0) and all(
            sum(need for start, length, need in tasks if start <= time < start + length) <= capacity
            for time in starts
        )

    def native(self, predicate: str, starts: Terms, lengths: Terms, needs: Terms, capacity: Term) -> Native:
        """Gecode counts a task of length 0 against the capacity. Only CP-SAT is trusted with one."""
        shortest = 0 if predicate in ("fzn_cumulative", "cumulative") else 1
        usual = at_least(shortest, lengths) and at_least(0, [*needs, capacity])
        return (predicate, starts, lengths, needs, capacity) if usual else None

    def decompose(
        self, builder: Builder, starts: Terms, lengths: Terms, needs: Terms, most: Term
    ) -> Conditions:
        """The load rises only when a task starts, so those moments are checked."""
        if starts:
            yield at_most(0, most)
        for moment in starts:
            loads = []
            for start, length, need in zip(starts, lengths, needs):
                begun, over = builder.truth(at_most(start, moment)), ends_by(builder, start, length, moment)
                loads.append(functions.product(builder, builder.all_of((begun, negate(over))), need))
            yield at_most(total(loads), most)

    def symmetric(self, algebra: FormAlgebra, starts: Args, lengths: Args, needs: Args, capacity: Any) -> Any:
        times = slots(algebra, starts, lengths)
        if times is None or any(algebra.bounds(need)[0] < 0 for need in needs):
            limit = algebra.node("capacity", (capacity,))
            return _schedule(algebra, self.name, starts, lengths, needs, limit)
        loads = (
            algebra.total((1, algebra.product(truth, needs[task])) for task, truth in tasks.items())
            for tasks in times.values()
        )
        return algebra.all_of([algebra.at_most(load, capacity) for load in loads])


class Disjunctive(Kind, name="disjunctive"):
    """No two tasks overlap. Unless `strict`, a task of length 0 may lie inside another."""

    predicates = (
        Names("fzn_disjunctive", "II", lambda *args: (*args, False)),
        Names("fzn_disjunctive_strict", "II", lambda *args: (*args, True)),
        Names("gecode_schedule_unary chuffed_disjunctive_strict", "IN", lambda *args: (*args, True)),
    )
    same_length = (0, 1)
    natives = {
        "gecode": "gecode_schedule_unary",
        "chuffed": "chuffed_disjunctive_strict",
        "cp-sat": "fzn_disjunctive_strict",
        "cp-model": "no_overlap",
    }

    def holds(self, starts: Ints, lengths: Ints, strict: bool) -> bool:
        tasks = [(start, length) for start, length in zip(starts, lengths) if strict or length]
        return min(lengths, default=0) >= 0 and all(
            s + d <= t or t + e <= s for (s, d), (t, e) in combinations(tasks, 2)
        )

    def native(self, predicate: str, starts: Terms, lengths: Terms, strict: bool) -> Native:
        usual = at_least(1, lengths) and (predicate == "no_overlap" or are_constant(lengths))
        return (predicate, starts, lengths) if usual else None

    def decompose(self, builder: Builder, starts: Terms, lengths: Terms, strict: bool) -> Conditions:
        yield from (at_most(0, length) for length in lengths)
        for (s, d), (t, e) in combinations(zip(starts, lengths), 2):
            empty = [] if strict else [builder.equals(d, 0), builder.equals(e, 0)]
            yield [ends_by(builder, s, d, t), ends_by(builder, t, e, s), *empty]

    def symmetric(self, algebra: FormAlgebra, starts: Args, lengths: Args, strict: bool) -> Any:
        if slots(algebra, starts, lengths):
            return KINDS["all_different"].symmetric(algebra, starts, Domain(()))
        return _schedule(algebra, (self.name, strict), starts, lengths, (1,) * len(starts))

    def minizinc(self, writer: Writer, starts: Args, lengths: Args, strict: bool) -> str:
        return writer.call("disjunctive" + "_strict" * strict, starts, lengths) if starts else "true"
