"""Constraints on arrays of successors: inverse permutations, circuits and subcircuits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations, starmap
from typing import Any

from symtool.constraints import functions
from symtool.constraints.conditions import at_most, in_range, unequal
from symtool.constraints.kind import KINDS, Args, Conditions, Ints, Kind, Names, Native
from symtool.constraints.protocols import Builder, FormAlgebra, Writer
from symtool.constraints.terms import Term, Terms, are_unshared, linear, may_be, negate, total
from symtool.model import Domain

_ONE_CYCLE = """\
function var int: symtool_walk(array[int] of var int: xs, int: node, int: steps) =
  if steps = 0 then node else xs[symtool_walk(xs, node, steps - 1)] endif;
predicate symtool_one_cycle(array[int] of var int: xs) =
  forall(i in index_set(xs))(xs[i] in index_set(xs)) /\\
  forall(i, j in index_set(xs) where i < j)(
    xs[i] != xs[j] /\\
    (xs[i] = i \\/ xs[j] = j \\/ exists(k in 1..length(xs) - 1)(symtool_walk(xs, i, k) = j))
  );"""


def _looks_zero_based(*args: Any) -> bool:
    """OR-Tools once counted from 0 wherever the domains suggested it."""
    arrays = (xs for xs in args if type(xs) is tuple)
    return any(any(may_be(x, 0) for x in xs) and not any(may_be(x, len(xs)) for x in xs) for xs in arrays)


class Inverse(Kind, name="inverse"):
    """`f_first` is the value of f that points at the first element of g, and the other way round."""

    predicates = (
        Names("fzn_inverse", "II", lambda f, g: (f, 1, g, 1), unknown_base=_looks_zero_based),
        Names("inverse_offsets", "InIn"),
        # Its last two arguments are the first indices of the arrays, so each is the other's first value.
        Names("ortools_inverse", "IInn", lambda f, g, f_base, g_base: (f, g_base, g, f_base)),
    )
    determines = ((0, 2), (2, 0))
    distinct = (0, 2)
    natives = {
        "gecode": "inverse_offsets",
        "chuffed": "inverse_offsets",
        "cp-sat": "ortools_inverse",
        "cp-model": "inverse",
    }

    def holds(self, f: Ints, f_first: int, g: Ints, g_first: int) -> bool:
        back = dict(enumerate(g, f_first))
        return len(f) == len(g) and all(back.get(j) == i for i, j in enumerate(f, g_first))

    def native(self, predicate: str, f: Terms, f_first: int, g: Terms, g_first: int) -> Native:
        """The FlatZinc readers refuse a negative index, or leave its element out."""
        if len(f) != len(g) or (min(f_first, g_first) < 0 and predicate != "inverse"):
            return None
        if predicate == "inverse_offsets":
            return (predicate, f, f_first, g, g_first) if are_unshared([*f, *g]) else None
        return predicate, f, g, g_first, f_first

    def decompose(self, builder: Builder, f: Terms, f_first: int, g: Terms, g_first: int) -> Conditions:
        yield int(len(f) == len(g))
        yield from in_range(f, f_first, len(g))
        yield from in_range(g, g_first, len(f))
        for i, x in enumerate(f, g_first):
            for j, y in enumerate(g, f_first):
                there, back = builder.equals(x, j), builder.equals(y, i)
                yield from ([negate(there), back], [there, negate(back)])

    def symmetric(self, algebra: FormAlgebra, f: Args, f_first: int, g: Args, g_first: int) -> Any:
        if algebra.enumerable((*f, *g)) is None or len(f) != len(g):
            return None
        algebra.spend(3 * len(f) * len(g))
        truths = [algebra.within(x, Domain.range(f_first, f_first + len(g) - 1)) for x in f]
        truths += [algebra.within(y, Domain.range(g_first, g_first + len(f) - 1)) for y in g]
        for i, x in enumerate(f, g_first):
            for j, y in enumerate(g, f_first):
                pair = algebra.equal(x, j), algebra.equal(y, i)
                fixed = int in map(type, pair)
                truths.append(algebra.equal(*pair) if fixed else algebra.node("equivalent", pair))
        return algebra.all_of(truths)

    def minizinc(self, writer: Writer, f: Args, f_first: int, g: Args, g_first: int) -> str:
        if not f or len(f) != len(g):
            return writer.value(len(f) == len(g))
        return writer.call("inverse", writer.indexed_from(g_first, f), writer.indexed_from(f_first, g))


def _cycle_lengths(xs: Ints, first: int) -> list[int] | None:
    if sorted(xs) != list(range(first, first + len(xs))):
        return None
    lengths, unseen = [], set(range(len(xs)))
    while unseen:
        node, before = min(unseen), len(unseen)
        while node in unseen:
            unseen.remove(node)
            node = xs[node] - first
        lengths.append(before - len(unseen))
    return lengths


def tour_form(algebra: FormAlgebra, label: str, arcs: Sequence[Sequence[Any]]) -> Any:
    """Of a matrix of the conditions that an arc is taken.

    Each node is an unordered pair of ports, in and out, so the tour's direction is left open.
    """
    fresh = partial(algebra.node, fresh=True)
    arcs = [[fresh("arc", (arc,)) if arc else 0 for arc in row] for row in arcs]
    ports = [[fresh("port", filter(None, line)) for line in lines] for lines in (arcs, zip(*arcs))]
    return algebra.node(label, [algebra.node("node", pair) for pair in zip(*ports)])


class Subcircuit(Kind, name="subcircuit"):
    """The nodes are numbered from `first`. Those that are not their own successors form one cycle."""

    predicates: Sequence[Names] = (
        Names("fzn_subcircuit", "I", lambda xs: (xs, 1), unknown_base=_looks_zero_based),
        Names("ortools_subcircuit chuffed_subcircuit", "In"),
    )
    natives = {"cp-sat": "ortools_subcircuit", "cp-model": "circuit_with_loops"}

    def holds(self, xs: Ints, first: int) -> bool:
        lengths = _cycle_lengths(xs, first)
        return lengths is not None and sum(length > 1 for length in lengths) <= 1

    def decompose(self, builder: Builder, xs: Terms, first: int) -> Conditions:
        """A walk from the first node that moves does not return before it has visited all that move."""
        if not xs:
            return
        yield from in_range(xs, first, len(xs))
        yield from starmap(unequal, combinations(xs, 2))
        last = first + len(xs) - 1
        moving = [negate(builder.equals(x, node)) for node, x in enumerate(xs, first)]
        candidates = [linear([(node - last, moves)], last) for node, moves in enumerate(moving, first)]
        least = reduce(partial(functions.smaller, builder), candidates)
        node = start = functions.clamped(builder, least, first, last)
        for steps in range(1, len(xs)):
            node = functions.element(builder, node, xs, first)
            yield [builder.truth(unequal(node, start)), builder.truth(at_most(total(moving), steps))]

    def symmetric(self, algebra: FormAlgebra, xs: Args, first: int) -> Any:
        if algebra.enumerable(xs) is None:
            return None
        algebra.spend(3 * len(xs) ** 2)
        nodes = Domain.range(first, first + len(xs) - 1)
        tour = tour_form(algebra, self.name, [[algebra.equal(x, j) for j in nodes] for x in xs])
        ranges = [algebra.within(x, nodes) for x in xs]
        return algebra.all_of([tour, KINDS["all_different"].symmetric(algebra, xs, Domain(())), *ranges])

    def minizinc(self, writer: Writer, xs: Args, first: int) -> str:
        return writer.call("subcircuit", writer.indexed_from(first, xs)) if xs else "true"

    def minizinc_reified(self, writer: Writer, xs: Args, first: int) -> str:
        if not xs:
            return "true"
        writer.define(_ONE_CYCLE)
        return f"symtool_one_cycle({writer.indexed_from(first, xs)})"


class Circuit(Subcircuit, name="circuit"):
    """As in MiniZinc, no node is its own successor, so one node alone is no circuit."""

    predicates = (
        Names("fzn_circuit", "I", lambda xs: (xs, 1), unknown_base=_looks_zero_based),
        Names("gecode_circuit", "nI", lambda first, xs: (xs, first)),
        Names("ortools_circuit chuffed_circuit", "In"),
    )
    natives = {"gecode": "gecode_circuit", "cp-sat": "ortools_circuit", "cp-model": "circuit"}

    def holds(self, xs: Ints, first: int) -> bool:
        return not xs or (len(xs) > 1 and _cycle_lengths(xs, first) == [len(xs)])

    def native(self, predicate: str, xs: Terms, first: int) -> Native:
        """Gecode's accepts a single node, and refuses a negative index."""
        if predicate == "gecode_circuit":
            return (predicate, first, xs) if len(xs) > 1 and first >= 0 else None
        return (predicate, xs, first) if len(xs) > 1 else None

    def decompose(self, builder: Builder, xs: Terms, first: int) -> Conditions:
        """A permutation is one cycle if a walk from the first node visits every node."""
        yield from in_range(xs, first, len(xs))
        yield from starmap(unequal, combinations(xs, 2))
        yield from (unequal(x, node) for node, x in enumerate(xs, first))
        walk: list[Term] = [first]
        for _ in xs[1:]:
            walk.append(functions.element(builder, walk[-1], xs, first))
        yield from starmap(unequal, combinations(walk, 2))

    def minizinc(self, writer: Writer, xs: Args, first: int) -> str:
        return writer.call("circuit", writer.indexed_from(first, xs)) if len(xs) > 1 else writer.value(not xs)

    def minizinc_reified(self, writer: Writer, xs: Args, first: int) -> str:
        moved = (f"{writer.integers(x)} != {node}" for node, x in enumerate(xs, first))
        return " /\\ ".join([super().minizinc_reified(writer, xs, first), *moved])
