"""Each constraint of CP-SAT as flat calls with just its solutions.

Where no kind has its meaning, it is stated through new variables in a way that treats all its tasks, events
or nodes alike, so that no symmetry among them is lost.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

from symtool.constraints import Literal, Term, Terms, as_sum, linear, negate, total
from symtool.formats.cpsat.flattener import Flattener, InvalidError, domain_from, extent, zipped
from symtool.formats.cpsat.tuning import TUNING
from symtool.model import Domain


class Task(NamedTuple):
    start: Term
    size: Term
    present: Literal


class Calls(Flattener):
    """A method for each kind of constraint, named as its field is."""

    def __init__(self, variables: Any, constraints: Sequence[Any]) -> None:
        super().__init__(variables)
        self._messages = constraints

    def bool_or(self, message: Any) -> None:
        self.clause(self.literals(message.literals))

    def bool_and(self, message: Any) -> None:
        for literal in self.literals(message.literals):
            self.clause([literal])

    def at_most_one(self, message: Any) -> None:
        self.between(0, total(self.literals(message.literals)), 1)

    def exactly_one(self, message: Any) -> None:
        self.between(1, total(self.literals(message.literals)), 1)

    def bool_xor(self, message: Any) -> None:
        self.post("array_bool_xor", tuple(map(self.boolean, self.literals(message.literals))))

    def linear(self, message: Any) -> None:
        self.within(self.weighted(message), domain_from(message.domain))

    def _division(self, name: str, message: Any) -> None:
        if len(message.exprs) != 2:
            raise InvalidError("it must have two operands")
        terms = self.expressions([*message.exprs, message.target])
        if self.all_of(self.when) != 1 and min(extent(term)[0] for term in terms[:2]) < 0:
            self._opaque(f"signed_{name}", *self.operands(terms))  # CP-SAT 9.15 loses some of its solutions
        else:
            self.post(name, *self.operands(terms))

    def int_div(self, message: Any) -> None:
        self._division("int_div", message)

    def int_mod(self, message: Any) -> None:
        self._division("int_mod", message)

    def int_prod(self, message: Any) -> None:
        *others, last = self.expressions(message.exprs) or [1]
        first = reduce(self.product, others) if others else 1
        self.post("int_times", *self.operands((first, last, self.expression(message.target))))

    def lin_max(self, message: Any) -> None:
        """A minimum is written as the maximum of the negated terms."""
        terms, name = self.expressions([message.target, *message.exprs]), "array_int_maximum"
        if [weight for weight, _ in as_sum(terms[0]).terms] == [-1]:
            terms, name = [linear([(-1, term)]) for term in terms], "array_int_minimum"
        if message.exprs:
            self.post(name, self.operand(terms[0]), self.operands(terms[1:]))
        else:
            self.clause([])

    def all_diff(self, message: Any) -> None:
        if len(terms := self.expressions(message.exprs)) > 1:
            self.post("fzn_all_different_int", self.operands(terms))

    def _sequence(self, message: Any) -> list[Term]:
        """Older files list variables where newer ones list expressions."""
        if message.vars and message.exprs:
            raise InvalidError("it has both vars and exprs")
        return [*map(self.integer, message.vars), *self.expressions(message.exprs)]

    def element(self, message: Any) -> None:
        if not (items := self._sequence(message)):
            raise InvalidError("it has no items")
        if message.vars:
            index, result = self.integer(message.index), self.integer(message.target)
        else:
            index, result = self.expressions([message.linear_index, message.linear_target])
        index, result = self.operands((total([index], 1), result))
        self.post("array_var_int_element", index, self.operands(items), result)

    def table(self, message: Any) -> None:
        xs, entries = self.operands(self._sequence(message)), tuple(message.values)
        if len(entries) % len(xs) if xs else entries:
            raise InvalidError("its values do not fill whole rows")
        if not entries:
            self.clause([int(message.negated or not xs)])
        elif message.negated:
            self.clause([negate(self.define("fzn_table_int_reif", xs, entries))])
        else:
            self.post("fzn_table_int", xs, entries)

    def automaton(self, message: Any) -> None:
        word = self._sequence(message)
        arcs = zipped(message.transition_tail, message.transition_label, message.transition_head)
        if len({arc[:2] for arc in arcs}) < len(set(arcs)):
            raise InvalidError("two transitions leave a state with the same label")
        if not word or not arcs:
            self.clause([int(not word and message.starting_state in message.final_states)])
            return
        names = sorted({message.starting_state, *message.transition_tail, *message.transition_head})
        states = {name: number for number, name in enumerate(names, 1)}
        least = min(message.transition_label)
        symbols = max(message.transition_label) - least + 1
        if len(states) * symbols > TUNING.automaton_moves:
            self._opaque("automaton", self.operands(word), *zip(*arcs), message.starting_state,
                         tuple(message.final_states))  # fmt: skip
            return
        moves = [0] * (len(states) * symbols)
        for tail, label, head in arcs:
            moves[(states[tail] - 1) * symbols + label - least] = states[head]
        final = Domain.of(states[name] for name in message.final_states if name in states)
        xs = self.operands([total([x], 1 - least) for x in word])
        self.post(
            "fzn_regular", xs, len(states), symbols, tuple(moves), states[message.starting_state], final
        )

    def _opaque(self, kind: str, *args: Any) -> None:
        self.post(f"cp_sat_{kind}", *args)

    def inverse(self, message: Any) -> None:
        if pairs := zipped(message.f_direct, message.f_inverse):
            f, g = (self.operands(list(map(self.integer, refs))) for refs in zip(*pairs))
            self.post("inverse_offsets", f, 0, g, 0)

    def reservoir(self, message: Any) -> None:
        """The level changes only at an event, so those moments are checked."""
        times, low, high = self.expressions(message.time_exprs), message.min_level, message.max_level
        if not low <= 0 <= high:
            raise InvalidError("its levels must include 0")
        active = self.literals(message.active_literals) or [1] * len(times)
        events = zipped(times, self.expressions(message.level_changes), active)
        if len(events) > TUNING.reservoir_events:
            self._opaque("reservoir", *map(self.operands, zip(*events)), low, high)
            return
        for moment, _, happens in events:
            level = total(
                self.product(change, self.all_of((on, self.not_positive(linear([(1, time), (-1, moment)])))))
                for time, change, on in events
            )
            self.between(low, level, high, [happens])

    # Graphs.

    def _arcs(self, message: Any, free: int | None = None) -> list[tuple[int, int, Literal]]:
        """Also requires that one arc enters and one leaves each node but the `free` one."""
        arcs = zipped(message.tails, message.heads, self.literals(message.literals))
        leaving, entering = defaultdict(list), defaultdict(list)
        for tail, head, literal in arcs:
            leaving[tail].append(literal)
            entering[head].append(literal)
        for node in sorted({*leaving, *entering} - {free}):
            self.between(1, total(leaving[node]), 1)
            self.between(1, total(entering[node]), 1)
        return arcs

    def circuit(self, message: Any) -> None:
        """Through each node's successor. A node with no arc does not count."""
        arcs = self._arcs(message)
        numbers = {node: k for k, node in enumerate(sorted({*message.tails, *message.heads}), 1)}
        heads = defaultdict(list)
        for tail, head, _ in arcs:
            heads[tail].append(numbers[head])
        if arcs and len(heads) == len(numbers):
            successors = {node: self.variable(Domain.of(heads[node])) for node in numbers}
            for tail, head, literal in arcs:
                self.between(numbers[head], successors[tail], numbers[head], [literal])
            self.post("ortools_subcircuit", tuple(successors.values()), 1)

    def routes(self, message: Any) -> None:
        """Each node counts its steps to the depot, which rules out other cycles."""
        arcs = self._arcs(message, free=0)
        nodes = sorted({*message.tails, *message.heads} - {0})
        steps: dict[int, Term] = {node: self.variable(Domain.range(0, len(nodes))) for node in nodes}
        for tail, head, literal in arcs:
            if tail == head == 0:
                raise InvalidError("its depot has a loop")
            if tail == head:
                self.between(0, steps[tail], 0, [literal])
            elif tail:
                self.between(1, linear([(1, steps[tail]), (-1, steps.get(head, 0))]), 1, [literal])
        if len({tail for tail, head, _ in arcs if tail == head}) == len(nodes):
            # CP-SAT 9.15 allows no route at all, unless its presolve sees that coming.
            self._opaque(
                "idle_routes", self.boolean(self.all_of(negate(x) for tail, _, x in arcs if not tail))
            )

    # Scheduling. An absent task's start and size are free, and its size may be negative.

    def interval(self, message: Any) -> None:
        start, size, end = self.expressions([message.start, message.size, message.end])
        self.between(0, linear([(1, start), (1, size), (-1, end)]), 0)
        self.between(0, size, None)

    def _tasks(self, numbers: Sequence[int]) -> list[Task]:
        tasks = []
        for number in numbers:
            if not 0 <= number < len(self._messages) or not self._messages[number].HasField("interval"):
                raise InvalidError(f"it refers to the constraint {number}, which is no interval")
            constraint = self._messages[number]
            start, size = self.expressions([constraint.interval.start, constraint.interval.size])
            tasks.append(Task(start, size, self.all_of(self.literals(constraint.enforcement_literal))))
        return tasks

    def _if_present(self, tasks: Sequence[Task], terms: Terms, otherwise: int = 0) -> tuple[Any, ...]:
        chosen = (self.product(total([x], -otherwise), task.present) for task, x in zipped(tasks, terms))
        return self.operands([total([term], otherwise) for term in chosen])

    def _sizes(self, tasks: Sequence[Task]) -> tuple[Any, ...]:
        return self._if_present(tasks, [task.size for task in tasks])

    def _starts(self, tasks: Sequence[Task]) -> tuple[Any, ...]:
        return self.operands([task.start for task in tasks])

    def _parked(self, tasks: Sequence[Task]) -> tuple[Any, ...]:
        """The starts, with each absent task after all the others."""
        horizon = max(extent(task.start)[1] + max(extent(task.size)[1], 0) for task in tasks)
        return self._if_present(tasks, [task.start for task in tasks], horizon)

    def no_overlap(self, message: Any) -> None:
        """A present task of size 0 may not lie inside another."""
        tasks = self._tasks(message.intervals)
        if len(tasks) < 2:
            return
        if all(extent(task.size)[0] > 0 for task in tasks):
            self.post("fzn_disjunctive", self._starts(tasks), self._sizes(tasks))
        else:
            self.post("fzn_disjunctive_strict", self._parked(tasks), self._sizes(tasks))

    def no_overlap_2d(self, message: Any) -> None:
        boxes = zipped(self._tasks(message.x_intervals), self._tasks(message.y_intervals))
        if len(boxes) > 1:
            both = [self.all_of((x.present, y.present)) for x, y in boxes]
            xs, ys = ([task._replace(present=p) for task, p in zip(side, both)] for side in zip(*boxes))
            self.post("fzn_diffn", self._parked(xs), self._parked(ys), self._sizes(xs), self._sizes(ys))

    def cumulative(self, message: Any) -> None:
        tasks, capacity = self._tasks(message.intervals), self.expression(message.capacity)
        needs = self.expressions(message.demands)
        if any(extent(need)[0] < 0 for _, need in zipped(tasks, needs)):
            raise InvalidError("a demand may be negative")
        self.between(0, capacity, None)
        if tasks:
            arrays = self._starts(tasks), self._sizes(tasks), self.operands(needs)
            self.post("fzn_cumulative", *arrays, self.operand(capacity))
