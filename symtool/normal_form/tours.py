"""Recognises `circuit` and `subcircuit` behind their decompositions, which number the nodes along the tour.

The numbering starts at one node, and so hides the symmetry between that node and the rest. Only the guess
rests on looks: an array of hidden numbers that is indexed by some successors. Then it is proved:

1. The numbers and the other local variables occur in no constraints but those that are taken away.
2. Read as clauses, these constraints follow from a known decomposition, and with the successors' being
   different, they imply it.
3. The local variables' domains hold the values that any tour gives them.

So the constraints can be met exactly when the successors form a tour, and one call replaces them.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from symtool.constraints import Call, ForwardChecker, holds
from symtool.model import Domain, Variable
from symtool.normal_form.clausal import Formula, Linear, Reader, Unreadable, all_of, combined
from symtool.normal_form.locals import Scope, free_locals, scopes
from symtool.normal_form.tour_guesses import Guess, values_of, variables_in

if TYPE_CHECKING:
    from symtool.normal_form.analysis import Analysis

_DIFFERENCES = ("ne", "linear_ne", "all_different")


def proved_tour(analysis: Analysis, guess: Guess) -> tuple[Scope, Call] | None:
    """The constraints and local variables to take away, and the call that replaces them."""
    with suppress(Unreadable):
        return _Proof(analysis, guess).result()
    return None


class _Proof:
    def __init__(self, analysis: Analysis, guess: Guess) -> None:
        self.analysis, (self.xs, self.first, self.order) = analysis, guess
        self.nodes = range(self.first, self.first + len(self.xs))
        self.successors, self.numbers = set(variables_in(self.xs)), variables_in(self.order)
        is_distinct = len({*self.successors, *self.numbers}) == len(variables_in(self.xs + self.order))
        if not is_distinct or any(not values_of(x) or values_of(x) - Domain.of(self.nodes) for x in self.xs):
            raise Unreadable
        # The first node that moves is this one at the latest. One past the last node means that none does.
        self.latest = next((i for i, x in zip(self.nodes, self.xs) if i not in values_of(x)), self.nodes.stop)
        self.start = next(filter(self._is_first_to_move, reversed(analysis.definitions)), None)
        free = [x for x in free_locals(analysis) if x not in self.successors]
        free = list(dict.fromkeys([*self.numbers, *variables_in((self.start,)), *free]))
        scope = next(scopes(analysis, free, self.successors))
        # The first node to move is a function of the successors, so its definition can stay.
        own = analysis.definitions.get(self.start) if self.start else None
        kept = [number for number in scope.constraints if number != own]
        self.scope = Scope([x for x in scope.free if x is not self.start], scope.computed, kept)
        if not all(analysis.calls[number] for number in kept) or not set(self.numbers) <= set(scope.free):
            raise Unreadable
        stays = analysis.definitions.keys() - {*scope.free, *scope.computed, *self.successors}
        if not set(kept).isdisjoint(analysis.definitions[x] for x in stays):
            raise Unreadable  # something visible is computed from the numbers

    def _call(self, number: int) -> Call:
        call = self.analysis.calls[number]
        if call is None:
            raise Unreadable
        return call

    def _cone(self, xs: list[Any]) -> tuple[list[Any], set[Variable]]:
        """The constraints that compute some variables, and the variables that they are computed from."""
        constraints, seen, sources = [], set[Variable](), set[Variable]()
        pending = variables_in(tuple(xs))
        while pending:
            if (x := pending.pop()) in self.successors or x not in self.analysis.definitions:
                sources.add(x)
            elif x not in seen:
                seen.add(x)
                constraints.append(self.analysis.constraints[self.analysis.definitions[x]])
                pending += constraints[-1].variables()
        return constraints, sources

    def _is_first_to_move(self, variable: Variable) -> bool:
        """Whether it is a minimum with a term for each node: its number if it moves, or else a larger one."""

        def operands(x: Any) -> tuple[Any, ...]:
            number = None if x in self.successors else self.analysis.definitions.get(x)
            call = None if number is None else self.analysis.calls[number]
            return call.args[0] if call and (call.kind, call.mode) == ("min", "holds") else ()

        if not operands(variable):
            return False
        terms, pending, cap = [], [variable], self.nodes.stop + 1
        for x in pending:
            if len(pending) > 3 * len(self.xs):
                return False
            pending += operands(x)
            terms += [x] * (not operands(x))
        found: dict[Variable, dict[int, Any]] = {}
        for term in terms:
            constraints, sources = self._cone([term])
            if values_of(term).size == 1:
                cap = min(cap, values_of(term).low)
                continue
            if len(sources) != 1 or (x := sources.pop()) not in self.successors or x in found:
                return False
            checker = ForwardChecker(constraints)
            found[x] = {v: checker.completed({x: v}).get(term) for v in values_of(x)}
            if None in found[x].values():
                return False
            cap = min(cap, max(found[x].values()))
        return cap == self.latest and all(
            min(found[x][v] if x in found else cap, cap) == min(cap if v == i else i, cap)
            for i, x in zip(self.nodes, self.xs)
            for v in values_of(x)
        )

    def _read(self, aliases: dict[Variable, int]) -> tuple[Reader, Formula]:
        """The constraints where some node moves. An alias is the first such node plus a constant."""
        analysis, scope = self.analysis, self.scope
        implications, used = {}, {analysis.definitions[x] for x in scope.computed}
        for number in scope.constraints:
            x, call = analysis.constraints[number].defines, self._call(number)
            if x and x.kind == "bool" and x in scope.free and x not in implications and number not in used:
                if call.mode == "imp" and call.control is x:
                    implications[x] = call
                elif call.kind == "clause" and call.control is True and x in call.args[1]:
                    implications[x] = Call(
                        "clause", (call.args[0], tuple(y for y in call.args[1] if y is not x))
                    )
                else:
                    continue
                used.add(number)
        leaves = [*variables_in(self.xs), *(x for x in scope.free if x.kind == "int")]
        definitions = {x: known for x, n in analysis.definitions.items() if (known := analysis.calls[n])}
        reader = Reader(definitions, implications)
        if any(values_of(x).size > len(self.xs) + 1 for x in leaves):
            raise Unreadable
        reader.known.update((x, reader.term(x, values_of(x))) for x in leaves)
        start = self._first_to_move(reader)
        reader.known.update((x, combined([(1, start)], shift)) for x, shift in aliases.items())
        if self.start:
            reader.known[self.start] = start
        clauses = [
            reader.constraint(self._call(number)) for number in scope.constraints if number not in used
        ]
        for x in (*aliases, *scope.computed):
            is_condition = x.kind == "bool" and (definitions[x].mode == "reif" or definitions[x].kind == "ne")
            if x.domain is not None and not (is_condition and x.domain.size == 2):
                clauses.append(reader.within(reader.value(x), x.domain))
            elif x.domain is None:
                reader.value(x)  # it must be defined everywhere
        return reader, all_of(clauses)

    def _first_to_move(self, reader: Reader) -> Linear:
        return reader.term("start", range(self.first, min(self.latest + 1, self.nodes.stop)))

    def result(self) -> tuple[Scope, Call] | None:
        reader, clauses = self._read({})
        others = [x for x in self.scope.free if x.kind == "int" and x not in self.numbers]
        if not others:
            expected = self._circuits(reader)
            is_tour = all(i not in values_of(x) for i, x in zip(self.nodes, self.xs))
            if is_tour and self._fits(True) and any(self._agree(reader, clauses, e) for e in expected):
                return self.scope, Call("circuit", (self.xs, self.first))
            return None
        # A look-up that may be out of range has a local index of its own, equal to the true one if in range.
        start = self._first_to_move(reader)
        aliases = {
            x: shift
            for x in others
            for shift in (0, 1 - self.first)
            if reader.implies(clauses, reader.compare("eq", start, reader.value(x), shift))
        }
        if len(others) != len(aliases) + 1 or not (self.start or self.latest == self.first):
            return None
        (last,) = (x for x in others if x not in aliases)
        reader, clauses = self._read(aliases)
        closers = (i for i, x in zip(self.nodes, self.xs) if values_of(x).low < min(i, self.latest + 1))
        if not all(i in values_of(last) for i in closers) or not self._fits(False):
            return None
        if (
            self._agree(reader, clauses, self._subcircuit(reader, reader.value(last)))
            and self._allows_no_tour()
        ):
            return self.scope, Call("subcircuit", (self.xs, self.first))
        return None

    def _agree(self, reader: Reader, clauses: Formula, expected: Formula) -> bool:
        stated = []  # outside the scope, on the successors alone
        for call, constraint in zip(self.analysis.calls, self.analysis.constraints):
            if call and call.kind in _DIFFERENCES and self.successors.issuperset(constraint.variables()):
                with suppress(Unreadable):
                    stated.append(reader.constraint(call))
        expected |= reader.different(list(map(reader.value, self.xs)))
        expected |= reader.different(list(map(reader.value, self.order)))
        return reader.implies(expected, clauses) and reader.implies(clauses | all_of(stated), expected)

    def _at(self, reader: Reader, node: Linear, items: list[Linear]) -> Linear:
        return reader.lookup(combined([(1, node)], 1 - self.first), items)

    def _circuits(self, reader: Reader) -> Iterator[Formula]:
        """The first node has the number 1, and each step adds 1, except that from the node numbered n.

        That step leads to the number 1 in MiniZinc's library, and to the first node in Chuffed's.
        """
        xs, order = list(map(reader.value, self.xs)), list(map(reader.value, self.order))
        one, size, compare = ((), 1), ((), len(xs)), reader.compare
        for by_number in (True, False):
            clauses = [compare("eq", order[0], one)]
            for x, number in zip(xs, order):
                after = self._at(reader, x, order)
                closes = compare("eq", after, one) if by_number else compare("eq", x, ((), self.first))
                clauses.append(reader.any_of(compare("ne", number, size), closes))
                clauses.append(reader.any_of(compare("eq", number, size), compare("eq", number, after, 1)))
            yield all_of(clauses)

    def _subcircuit(self, reader: Reader, last: Linear) -> Formula:
        """From the first node that moves, each step adds 1 until `last` returns. The rest come after."""
        xs, order = list(map(reader.value, self.xs)), list(map(reader.value, self.order))
        start, one, compare = self._first_to_move(reader), ((), 1), reader.compare
        moves = [compare("ne", x, ((), i)) for i, x in zip(self.nodes, xs)]
        marks, end = list(map(reader.indicator, moves)), self._at(reader, last, order)
        clauses = [
            compare("eq", self._at(reader, start, order), one),
            compare("le", start, last, 1),
            compare("eq", self._at(reader, last, xs), start),
            *(compare("eq", self._at(reader, node, marks), one) for node in (start, last)),
        ]
        for i, x, number, moving in zip(self.nodes, xs, order, moves):
            counts = compare("eq", number, self._at(reader, x, order), 1)
            clauses.append(reader.any_of(compare("eq", x, ((), i)), compare("eq", x, start), counts))
            clauses.append(reader.any_of(moving, compare("le", end, number, 1)))
        return all_of(clauses)

    def _fits(self, is_circuit: bool) -> bool:
        """Whether each node may have every number that a tour could give it."""
        settled: dict[int, int] = {}
        node = self.first if self.latest == self.first else None
        while node is not None and node not in settled:
            settled[node] = len(settled) + 1
            successors = values_of(self.xs[node - self.first])
            node = successors.low if successors.size == 1 else None
        for i, x, number in zip(self.nodes, self.xs, self.order):
            most = len(self.xs) - (is_circuit and self.first not in values_of(x))
            needed = Domain.of([settled[i]]) if i in settled else Domain.range(len(settled) + 1, most)
            if needed - values_of(number):
                return False
        return True

    def _allows_no_tour(self) -> bool:
        """Whether the constraints can be met with every node its own successor, if the domains allow that."""
        if self.latest < self.nodes.stop:
            return True
        constraints = [self.analysis.constraints[number] for number in self.scope.constraints]
        computing, _ = self._cone([x for constraint in constraints for x in constraint.variables()])
        given = {x: i for i, x in zip(self.nodes, self.xs) if type(x) is Variable}
        given |= {x: place for place, x in enumerate(self.order, 1) if type(x) is Variable}
        given |= {x: values_of(x).low for x in self.scope.free if x not in given}
        found: Any = ForwardChecker([*constraints, *computing]).completed(given)
        return (
            all(x in found for constraint in constraints for x in constraint.variables())
            and all(found[x] == i for i, x in zip(self.nodes, self.xs) if type(x) is Variable)
            and all(x.domain is None or value in x.domain for x, value in found.items())
            and all(x in found for constraint in computing for x in constraint.variables())
            and all(holds(constraint, found) for constraint in (*constraints, *computing))
        )
