"""Each kind of global constraint as conditions that hold together exactly when it does."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations, pairwise
from typing import TypeAlias

from symtool.encoding.builder import Builder
from symtool.encoding.built_ins import Conditions, Decomposition
from symtool.encoding.channels import equals, member
from symtool.encoding.conditions import Member, at_most, equal, truth, unequal
from symtool.encoding.functions import clamped, element, product
from symtool.encoding.sorting import ascending, smaller
from symtool.encoding.terms import Literal, Term, joint_domain, linear, negate, total
from symtool.model import Domain

Terms: TypeAlias = "Sequence[Term]"
Ints: TypeAlias = "Sequence[int]"
_NOTHING = Domain(())


def _all_different(builder: Builder, xs: Terms, exempt: Domain = _NOTHING) -> Conditions:
    for x, y in combinations(xs, 2):
        yield [member(builder, x, exempt), truth(builder, unequal(x, y))] if exempt else unequal(x, y)


def common_prefix(xs: Terms, ys: Terms, strict: bool) -> tuple[list[tuple[Term, Term]], bool]:
    """A lex constraint on vectors of any lengths, as one on pairs."""
    return list(zip(xs, ys)), strict if len(xs) == len(ys) else len(xs) > len(ys)


def _lex(builder: Builder, xs: Terms, ys: Terms, strict: bool) -> Conditions:
    pairs, strict = common_prefix(xs, ys, strict)
    ordered: Literal = int(not strict)
    for x, y in reversed(pairs):
        ordered = builder.both(truth(builder, at_most(x, y)), (truth(builder, at_most(x, y, 1)), ordered))
    yield ordered


def _precede(builder: Builder, values: Ints, xs: Terms) -> Conditions:
    for earlier, later in pairwise(values):
        seen: Literal = 0
        for x in xs:
            yield [seen, negate(equals(builder, x, later))]
            seen = builder.any_of((seen, equals(builder, x, earlier)))


def _occurrences(builder: Builder, xs: Terms, value: Term) -> Term:
    return total(truth(builder, equal(x, value)) for x in xs)


def _nvalue(builder: Builder, xs: Terms, count: Term) -> Conditions:
    values = joint_domain(xs)
    if values is not None and values.size <= 4 * len(xs):
        new = [builder.any_of([equals(builder, x, value) for x in xs]) for value in values]
    else:
        new = [builder.all_of([truth(builder, unequal(y, x)) for y in xs[:i]]) for i, x in enumerate(xs)]
    yield equal(total(new), count)


def _cardinality(builder: Builder, xs: Terms, cover: Ints, counts: Terms, closed: bool) -> Conditions:
    for value, count in zip(cover, counts):
        yield equal(_occurrences(builder, xs, value), count)
    if closed:
        yield from (Member(x, Domain.of(cover)) for x in xs)


def _cardinality_in(
    builder: Builder, xs: Terms, cover: Ints, counts: Sequence[Domain], closed: bool
) -> Conditions:
    for value, allowed in zip(cover, counts):
        found = _occurrences(builder, xs, value)
        if len(allowed.intervals) == 1:
            yield from (at_most(allowed.low, found), at_most(found, allowed.high))
        else:
            yield Member(found, allowed)
    if closed:
        yield from (Member(x, Domain.of(cover)) for x in xs)


def table_rows(width: int, cells: Ints) -> list[tuple[int, ...]]:
    """Without repeats."""
    return list(dict.fromkeys(zip(*[map(int, cells)] * width)))


def _table(builder: Builder, xs: Terms, cells: Ints) -> Conditions:
    if xs:
        rows = table_rows(len(xs), cells)
        yield [builder.all_of([equals(builder, x, cell) for x, cell in zip(xs, row)]) for row in rows]


def _regular(
    builder: Builder, xs: Terms, states: int, symbols: int, moves: Ints, start: int, accepting: Domain
) -> Conditions:
    state: Term = start
    with_failure = [*[0] * symbols, *moves]  # state 0 is never left
    for x in xs:
        yield Member(x, Domain.range(1, symbols))
        if symbols:
            state = element(builder, linear([(symbols, state), (1, x)]), with_failure)
    yield Member(state, accepting & Domain.range(1, states))


def _within(xs: Terms, first: int, size: int) -> Conditions:
    return (Member(x, Domain.range(first, first + size - 1)) for x in xs)


def _inverse(builder: Builder, f: Terms, f_first: int, g: Terms, g_first: int) -> Conditions:
    yield int(len(f) == len(g))
    yield from _within(f, f_first, len(g))
    yield from _within(g, g_first, len(f))
    for i, x in enumerate(f, g_first):
        for j, y in enumerate(g, f_first):
            there, back = equals(builder, x, j), equals(builder, y, i)
            yield from ([negate(there), back], [there, negate(back)])


def _circuit(builder: Builder, xs: Terms, first: int) -> Conditions:
    """A permutation is one cycle if a walk from the first node visits every node."""
    yield from _within(xs, first, len(xs))
    yield from _all_different(builder, xs)
    yield from (unequal(x, node) for node, x in enumerate(xs, first))
    walk: list[Term] = [first]
    for _ in xs[1:]:
        walk.append(element(builder, walk[-1], xs, first))
    yield from _all_different(builder, walk)


def _subcircuit(builder: Builder, xs: Terms, first: int) -> Conditions:
    """A walk from the first node that moves does not return before it has visited all that move."""
    if not xs:
        return
    yield from _within(xs, first, len(xs))
    yield from _all_different(builder, xs)
    last = first + len(xs) - 1
    moving = [negate(equals(builder, x, node)) for node, x in enumerate(xs, first)]
    candidates = [linear([(node - last, moves)], last) for node, moves in enumerate(moving, first)]
    node = start = clamped(builder, reduce(partial(smaller, builder), candidates), first, last)
    for steps in range(1, len(xs)):
        node = element(builder, node, xs, first)
        yield [truth(builder, unequal(node, start)), truth(builder, at_most(total(moving), steps))]


def _ends_by(builder: Builder, start: Term, length: Term, moment: Term) -> Literal:
    return truth(builder, at_most(total((start, length)), moment))


def _cumulative(builder: Builder, starts: Terms, lengths: Terms, needs: Terms, capacity: Term) -> Conditions:
    """The load rises only when a task starts, so those moments are checked."""
    if starts:
        yield at_most(0, capacity)
    for moment in starts:
        loads = []
        for start, length, need in zip(starts, lengths, needs):
            begun, over = truth(builder, at_most(start, moment)), _ends_by(builder, start, length, moment)
            loads.append(product(builder, builder.all_of((begun, negate(over))), need))
        yield at_most(total(loads), capacity)


def _disjunctive(builder: Builder, starts: Terms, lengths: Terms, strict: bool) -> Conditions:
    yield from (at_most(0, length) for length in lengths)
    for (s, d), (t, e) in combinations(zip(starts, lengths), 2):
        empty = [] if strict else [equals(builder, d, 0), equals(builder, e, 0)]
        yield [_ends_by(builder, s, d, t), _ends_by(builder, t, e, s), *empty]


def _diffn(builder: Builder, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> Conditions:
    for (x, y, w, h), (u, v, p, q) in combinations(zip(xs, ys, widths, heights), 2):
        yield [_ends_by(builder, *apart) for apart in ((x, w, u), (u, p, x), (y, h, v), (v, q, y))]


def _bin_packing(builder: Builder, loads: Terms, bins: Terms, sizes: Ints, first: int) -> Conditions:
    yield from _within(bins, first, len(loads))
    yield equal(total(loads), sum(sizes))
    for number, load in enumerate(loads, first):
        yield equal(linear((size, equals(builder, x, number)) for size, x in zip(sizes, bins)), load)


GLOBALS: dict[str, Decomposition] = {
    "all_different": _all_different,
    "all_equal": lambda _, xs: (equal(x, y) for x, y in pairwise(xs)),
    "increasing": lambda _, xs, strict: (at_most(x, y, strict) for x, y in pairwise(xs)),
    "lex": _lex,
    "precede": _precede,
    "count": lambda builder, xs, value, count: [equal(_occurrences(builder, xs, value), count)],
    "among": lambda builder, xs, values, count: [equal(total(member(builder, x, values) for x in xs), count)],
    "nvalue": _nvalue,
    "cardinality": _cardinality,
    "cardinality_in": _cardinality_in,
    "table": _table,
    "regular": _regular,
    "inverse": _inverse,
    "circuit": _circuit,
    "subcircuit": _subcircuit,
    "cumulative": _cumulative,
    "disjunctive": _disjunctive,
    "diffn": _diffn,
    "bin_packing": _bin_packing,
    "sort": lambda builder, xs, ys: map(equal, ascending(builder, xs), ys),
}
