"""The symmetric meaning of the global constraints.

Each is either spelt out in simpler expressions, or becomes nested bags from which its truth could be
read back. Whatever permutes such a structure onto itself therefore keeps the constraint.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

from symtool.model import Domain
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.automata import Automaton, readings
from symtool.normal_form.built_ins import Rule, count
from symtool.normal_form.expressions import Expression, Node, bounds_of
from symtool.normal_form.tabulation import entries_of

Many = Sequence[Any]
_MOST_WIDE_COMPARISONS = 20_000
_MOST_REFLECTED = 100  # wide cells; beside more, a factor of 2 is not worth the harder group
_SPELT_OUT_RECTANGLES = 40  # pair by pair, mirror images show; the cost is quadratic


def _record(label: str, **fields: Any) -> Node:
    return Node(label, [Node(name, (value,)) for name, value in fields.items()])


def _is_too_wide(algebra: Algebra, xs: Many, values: Many) -> bool:
    """Whether comparing each with each would cost much, and show nothing as the values have no literals."""
    return len(xs) * len(values) > _MOST_WIDE_COMPARISONS and algebra.enumerable(xs) is None


def _all_different(algebra: Algebra, xs: Many, exempt: Domain) -> Expression:
    takers: dict[int, list[Any]] = {}
    for x in xs:
        cases = algebra.cases(x)
        if cases is None:
            return _all_different_wide(algebra, xs, exempt)
        algebra.budget.spend(len(cases))
        for value, truth in cases.items():
            takers.setdefault(value, []).append(truth)
    return algebra.all_of([algebra.at_most_one(takers[v]) for v in sorted(takers) if v not in exempt])


def _all_different_wide(algebra: Algebra, xs: Many, exempt: Domain) -> Expression:
    """A bag; and the bag of the values reflected, which differ just when these do."""
    lows, highs = zip(*map(bounds_of, xs))
    bag, ends = Node(("all different", exempt), xs), min(lows) + max(highs)
    if exempt or type(ends) is not int or len(xs) > _MOST_REFLECTED:
        return bag
    return algebra.all_of([bag, Node(bag.label, [algebra.minus(ends, x) for x in xs])])


def _all_equal(algebra: Algebra, xs: Many) -> Expression:
    tables = algebra.enumerable(xs)
    if tables is None or len(xs) < 2:
        return Node("all equal", xs)
    common = sorted(set.intersection(*map(entries_of, tables)))
    return algebra.any_of([algebra.all_of([algebra.equal(x, v) for x in tables]) for v in common])


def _precede(algebra: Algebra, values: Sequence[int], xs: Many) -> Expression | None:
    """Only the values named are pinned, and the places where they may stand."""
    if _is_too_wide(algebra, xs, values):
        return None
    algebra.budget.spend(2 * len(values) * len(xs))
    marks = (
        Node(("at", i, j), (algebra.equal(x, v),)) for i, x in enumerate(xs) for j, v in enumerate(values)
    )
    return Node("precede", marks)


def _cardinality(algebra: Algebra, xs: Many, cover: Sequence[int], counts: Many, closed: bool) -> Expression:
    truths = [algebra.within(x, Domain.of(cover)) for x in xs] if closed else []
    if len(set(cover)) < len(cover):
        # Libraries disagree on a value that is listed twice, but none tells the counted variables apart.
        return algebra.all_of([*truths, opaque("repeated cover", (Node("bag", xs), cover, counts, closed))])
    bag = Node("bag", xs) if _is_too_wide(algebra, xs, cover) else None
    for value, wanted in zip(cover, counts):
        found = Node(("count", value), (bag,), bounds=(0, len(xs))) if bag else count(algebra, xs, value)
        truths.append(
            algebra.within(found, wanted) if type(wanted) is Domain else algebra.equal(found, wanted)
        )
    return algebra.all_of(truths)


def _in_rows(rows: frozenset[tuple[int, ...]], *values: int) -> bool:
    return values in rows


def _table(algebra: Algebra, xs: Many, cells: tuple[int, ...]) -> Expression | None:
    tables = algebra.enumerable(xs)
    if not tables or set(map(type, cells)) - {int}:  # a Boolean table may hold variables
        return None
    rows = frozenset(zip(*[iter(cells)] * len(xs)))
    small = algebra.lift(_in_rows, rows, *tables)
    if small is not None:
        return small
    algebra.budget.spend(len(cells))
    atoms = [{value: algebra.equal(table, value) for value in entries_of(table)} for table in tables]
    possible = (row for row in sorted(rows) if all(value in atom for atom, value in zip(atoms, row)))
    return Node("some row", [Node("row", [atom[v] for atom, v in zip(atoms, row)]) for row in possible])


def _regular(
    algebra: Algebra, xs: Many, states: int, symbols: int, moves: Sequence[int], start: int, accepting: Domain
) -> Expression | None:
    if algebra.enumerable(xs) is None:
        return None
    finals = frozenset(accepting & Domain.range(1, states))
    found = readings(Automaton(symbols, tuple(moves), start, finals, states))
    return algebra.all_of([_accepts(algebra, a, xs[::-1] if backwards else xs) for a, backwards in found])


def _accepts(algebra: Algebra, automaton: Automaton, xs: Many) -> Node:
    """The automaton is part of the structure, so its symbols may be permuted along with its states."""
    symbols, moves, start, accepting, size = automaton
    algebra.budget.spend(len(moves) + 2 * len(xs) * symbols)
    states = [Node(("state", q == start, q in accepting), (), fresh=True) for q in range(1, size + 1)]
    leaving, entering = ([Node(end, (state,)) for state in states] for end in ("from", "to"))
    letters = [Node("symbol", (), fresh=True) for _ in range(symbols)]
    arcs = [
        Node("move", (leaving[place // symbols], letters[place % symbols], entering[target - 1]))
        for place, target in enumerate(moves)
        if target
    ]
    word = [
        Node(("reads", place), (letter, algebra.equal(x, symbol)))
        for place, x in enumerate(xs)
        for symbol, letter in enumerate(letters, 1)
    ]
    return Node(("regular", len(xs)), (*states, *arcs, *word))


def _inverse(algebra: Algebra, f: Many, f_first: int, g: Many, g_first: int) -> Expression | None:
    if algebra.enumerable((*f, *g)) is None or len(f) != len(g):
        return None
    algebra.budget.spend(3 * len(f) * len(g))
    truths = [algebra.within(x, Domain.range(f_first, f_first + len(g) - 1)) for x in f]
    truths += [algebra.within(y, Domain.range(g_first, g_first + len(f) - 1)) for y in g]
    for i, x in enumerate(f, g_first):
        for j, y in enumerate(g, f_first):
            there, back = algebra.equal(x, j), algebra.equal(y, i)
            fixed = type(there) is int or type(back) is int
            truths.append(algebra.equal(there, back) if fixed else Node("equivalent", (there, back)))
    return algebra.all_of(truths)


def _tour(label: str) -> Rule:
    """Each node is a pair of ports, and each arc joins two. Which way round the tour runs is not said."""

    def rule(algebra: Algebra, xs: Many, first: int) -> Expression | None:
        if algebra.enumerable(xs) is None:
            return None
        algebra.budget.spend(3 * len(xs) ** 2)
        nodes = Domain.range(first, first + len(xs) - 1)
        arcs = [[algebra.equal(x, j) for j in nodes] for x in xs]
        arcs = [[Node("arc", (arc,), fresh=True) if arc else 0 for arc in row] for row in arcs]
        ports = [
            [Node("port", filter(None, line), fresh=True) for line in lines] for lines in (arcs, zip(*arcs))
        ]
        tour = Node(label, [Node("node", pair) for pair in zip(*ports)])
        in_range = [algebra.within(x, nodes) for x in xs]
        return algebra.all_of([tour, _all_different(algebra, xs, Domain(())), *in_range])

    return rule


def _schedule(
    algebra: Algebra, label: Any, starts: Many, lengths: Many, needs: Many, *rest: Any
) -> Expression:
    """A bag of tasks; and the same with time running backwards, which says the same of real tasks."""

    def tasks(times: Many) -> Node:
        records = (_record("task", start=s, length=d, need=r) for s, d, r in zip(times, lengths, needs))
        return Node(label, (*records, *rest))

    ends = [algebra.total(((1, s), (1, d))) for s, d in zip(starts, lengths)]
    horizon = min((bounds_of(s)[0] for s in starts), default=0) + max(
        (bounds_of(e)[1] for e in ends), default=0
    )
    if type(horizon) is not int or any(bounds_of(d)[0] <= 0 for d in (*lengths, *needs)):
        return tasks(starts)
    return algebra.all_of([tasks(starts), tasks([algebra.minus(horizon, end) for end in ends])])


def _diffn(algebra: Algebra, xs: Many, ys: Many, widths: Many, heights: Many) -> Expression:
    if len(xs) > _SPELT_OUT_RECTANGLES or any(bounds_of(size)[0] <= 0 for size in (*widths, *heights)):
        axes = [Node("axis", (), fresh=True) for _ in range(2)]
        sides = [
            [Node("side", (axis, _record("span", start=p, length=d))) for p, d in zip(places, sizes)]
            for axis, places, sizes in zip(axes, (xs, ys), (widths, heights))
        ]
        return Node("diffn", [Node("rectangle", pair) for pair in zip(*sides)])

    def apart(i: int, j: int) -> Expression:
        gaps = (
            algebra.total(((1, places[a]), (1, sizes[a]), (-1, places[b])))
            for places, sizes in ((xs, widths), (ys, heights))
            for a, b in ((i, j), (j, i))
        )
        return algebra.any_of([algebra.not_positive(gap) for gap in gaps])

    return algebra.all_of([apart(i, j) for i, j in combinations(range(len(xs)), 2)])


def _bin_packing(algebra: Algebra, loads: Many, bins: Many, sizes: Sequence[int], first: int) -> Expression:
    truths = [algebra.within(b, Domain.range(first, first + len(loads) - 1)) for b in bins]
    if _is_too_wide(algebra, bins, loads):
        items = (Node(("size", size), (b,)) for size, b in zip(sizes, bins))
        contents = (Node(("load", number), (load,)) for number, load in enumerate(loads, first))
        return algebra.all_of([*truths, Node("bin packing", (*items, *contents))])
    algebra.budget.spend(len(loads) * len(bins))
    for number, load in enumerate(loads, first):
        content = algebra.total((size, algebra.equal(b, number)) for size, b in zip(sizes, bins))
        truths.append(algebra.equal(content, load))
    return algebra.all_of(truths)


GLOBALS: dict[str, Rule] = {
    "all_different": _all_different,
    "all_equal": _all_equal,
    "increasing": lambda algebra, xs, strict: algebra.all_of(
        [algebra.at_most(a, b, int(strict)) for a, b in pairwise(xs)]
    ),
    "precede": _precede,
    "cardinality": _cardinality,
    "cardinality_in": _cardinality,
    "table": _table,
    "regular": _regular,
    "inverse": _inverse,
    "circuit": _tour("circuit"),
    "subcircuit": _tour("subcircuit"),
    "cumulative": lambda algebra, starts, lengths, needs, capacity: _schedule(
        algebra, "cumulative", starts, lengths, needs, Node("capacity", (capacity,))
    ),
    "disjunctive": lambda algebra, starts, lengths, strict: _schedule(
        algebra, ("disjunctive", strict), starts, lengths, [1] * len(starts)
    ),
    "diffn": _diffn,
    "bin_packing": _bin_packing,
    "sort": lambda algebra, xs, ys: Node("sort", (*xs, *(Node(("rank", i), (y,)) for i, y in enumerate(ys)))),
}


def opaque(name: str, args: Many) -> Node:
    """A call that is not understood: its name, its constants, and the values of the rest by position."""
    parts = []

    def shape(arg: Any, *place: int) -> Any:
        if type(arg) is tuple and set(map(type, arg)) != {int}:
            return tuple(shape(item, *place, number) for number, item in enumerate(arg))
        if arg is None:
            return ()
        if isinstance(arg, tuple | int | float | str | Domain):
            return arg
        if type(arg) is dict:
            arg = Node("set", [Node(("element", e), (truth,)) for e, truth in arg.items() if truth != 0])
        parts.append(Node(("argument", place), (arg,)))
        return None

    return Node(("call", name, shape(tuple(args))), parts)
