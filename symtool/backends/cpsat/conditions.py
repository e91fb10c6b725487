"""Every kind of constraint as literals that are all true exactly when it holds.

That one form serves a constraint that must hold, is reified or is implied. An integer or Boolean is a
`Ref`, a set maps each possible element to a literal, and constants of the signature stay as they are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import TypeAlias

from symtool.backends.cpsat.program import (
    FALSE,
    LARGEST,
    TRUE,
    Program,
    Ref,
    at_most,
    exactly,
    expression,
    expressions,
    ones,
)
from symtool.model import Domain

Refs: TypeAlias = Sequence[Ref]
Ints: TypeAlias = Sequence[int]
Members: TypeAlias = Mapping[int, Ref]
Literals: TypeAlias = Iterator[Ref]

_NONZERO = Domain.range(-LARGEST, LARGEST) - exactly(0)


def _magnitude(p: Program, x: Ref) -> int:
    return max(-p.domain(x).low, p.domain(x).high)


def _product(p: Program, a: Ref, b: Ref) -> Ref:
    corners = [
        x * y for x in (p.domain(a).low, p.domain(a).high) for y in (p.domain(b).low, p.domain(b).high)
    ]
    return p.apply("int_prod", [a, b], Domain.range(min(corners), max(corners)))


def _absolute(p: Program, a: Ref) -> Ref:
    if p.domain(a).low >= 0:
        return a
    return p.apply("lin_max", [a, p.total([(-1, a)])], Domain.range(0, _magnitude(p, a)))


def _division(p: Program, a: Ref, b: Ref, result: Ref, remainder: bool) -> Literals:
    """CP-SAT rounds towards zero too, but wants a positive divisor."""
    divisor, defined = p.confined(b, _NONZERO)
    size, _ = p.confined(_absolute(p, divisor), Domain.range(1, LARGEST))
    values = Domain.range(min(0, p.domain(a).low), max(0, p.domain(a).high))
    value = p.apply("int_mod" if remainder else "int_div", [a, size], values)
    if not remainder and p.domain(divisor).low < 0:
        value = p.choose(p.below(divisor, FALSE), p.total([(-1, value)]), value)
    yield defined
    yield p.equal(value, result)


def _power(p: Program, base: Ref, exponent: Ref, result: Ref) -> Literals:
    """Bases from -1 to 1 go by the exponent's sign and parity. Any other outgrows the result in 62 steps."""
    negative, zero = p.below(exponent, FALSE, strict=True), p.takes(exponent, 0)
    odd = p.apply("int_mod", [_absolute(p, exponent), p.constant(2)], Domain.range(0, 1))
    small = p.within([(1, base)], Domain.range(-1, 1))
    yield p.any([~p.takes(base, 0), ~negative])
    yield p.any([~zero, p.takes(result, 1)])
    yield p.any([~small, zero, p.equal(result, p.choose(odd, base, _absolute(p, base)))])
    yield p.any([small, ~negative, p.takes(result, 0)])
    largest = _magnitude(p, result)
    last = min(p.domain(exponent).high, largest.bit_length())
    yield p.any([small, p.below(exponent, p.constant(last))])
    for k in p.domain(exponent) & Domain.range(1, last):
        root = int(largest ** (1 / k) * 1.000001) + 1
        while root**k > largest:
            root = min(root - 1, largest)
        factor, fits = p.confined(base, Domain.range(-root, root))
        value = reduce(lambda a, b: _product(p, a, b), [factor] * k)
        yield p.any([small, ~p.takes(exponent, k), p.all([fits, p.equal(value, result)])])


def _extreme(p: Program, xs: Refs, result: Ref, sign: int) -> Literals:
    yield from (p.within([(sign, x), (-sign, result)], at_most(0)) for x in xs)
    yield p.any(p.equal(x, result) for x in xs)


def _lookup(p: Program, index: Ref, items: Refs, first: int) -> tuple[Ref, Ref]:
    """The item at `index`, or some item if there is none; and the literal for the former."""
    if not items:
        return FALSE, FALSE
    place, defined = p.confined(index, Domain.range(first, first + len(items) - 1))
    item = p.variable(p.values(items))
    fields = f"linear_index:{expression(place, -first)} linear_target:{expression(item)}"
    p.add("element", f"{fields} exprs:{expressions(items)}")
    return item, defined


def _element(p: Program, index: Ref, items: Refs, result: Ref, first: int = 1) -> Literals:
    item, defined = _lookup(p, index, items, first)
    yield defined
    yield p.equal(item, result)


def _aligned(*sets: Members) -> Iterator[list[Ref]]:
    """For each value that any of the sets may hold, ascending, its literal in each."""
    for value in sorted(set().union(*sets)):
        yield [members.get(value, FALSE) for members in sets]


def _set_element(p: Program, index: Ref, items: Sequence[Members], result: Members) -> Literals:
    yield p.within([(1, index)], Domain.range(1, len(items)))
    for member, *column in _aligned(result, *items):
        yield from _element(p, index, column, member)


def _set_operation(combine: Callable[[Program, Ref, Ref], Ref]) -> Callable[..., Iterable[Ref]]:
    return lambda p, s, t, result: (p.equal(combine(p, a, b), c) for a, b, c in _aligned(s, t, result))


def _set_order(p: Program, s: Members, t: Members, strict: bool) -> Literals:
    """Sets compare as sorted lists: the first to hold an element alone is less, unless the other ends."""
    ordered, more_in_s, more_in_t = FALSE if strict else TRUE, FALSE, FALSE
    for a, b in reversed(list(_aligned(s, t))):
        ordered = p.choose(p.equal(a, b), ordered, p.choose(a, more_in_t, ~more_in_s))
        more_in_s, more_in_t = p.any([a, more_in_s]), p.any([b, more_in_t])
    yield ordered


def _all_different(p: Program, xs: Refs, exempt: Domain) -> Literals:
    for x, y in combinations(xs, 2):
        yield p.any([~p.equal(x, y), p.within([(1, x)], exempt)])


def _lex(p: Program, xs: Refs, ys: Refs, strict: bool) -> Literals:
    tied = TRUE
    for x, y in zip(xs, ys):
        yield p.any([~tied, p.below(x, y)])
        tied = p.all([tied, p.below(y, x)])
    if len(xs) + strict > len(ys):
        yield ~tied


def _precede(p: Program, values: Ints, xs: Refs) -> Literals:
    for earlier, later in pairwise(values):
        seen = FALSE
        for x in xs:
            yield p.any([seen, ~p.takes(x, later)])
            seen = p.any([seen, p.takes(x, earlier)])


def _adds_up(p: Program, terms: Iterable[tuple[int, Ref]], result: Ref) -> Ref:
    return p.within([*terms, (-1, result)], exactly(0))


def _occurrences(p: Program, xs: Refs, value: int) -> list[tuple[int, Ref]]:
    return ones(p.takes(x, value) for x in xs)


def _all_within(p: Program, xs: Refs, allowed: Domain) -> Literals:
    return (p.within([(1, x)], allowed) for x in xs)


def _cardinality(p: Program, xs: Refs, cover: Ints, counts: Sequence[Ref | Domain], closed: bool) -> Literals:
    for value, count in zip(cover, counts):
        terms = _occurrences(p, xs, value)
        yield p.within(terms, count) if isinstance(count, Domain) else _adds_up(p, terms, count)
    if closed:
        yield from _all_within(p, xs, Domain.of(cover))


def _nvalue(p: Program, xs: Refs, result: Ref) -> Literals:
    values = p.values(xs)
    if values.size <= 4 * len(xs):
        counted = [p.any(p.takes(x, value) for x in xs) for value in values]
    else:
        counted = [p.all(~p.equal(x, y) for y in xs[:i]) for i, x in enumerate(xs)]
    yield _adds_up(p, ones(counted), result)


def _table(p: Program, xs: Refs, cells: Refs) -> Literals:
    if xs:
        rows = (cells[start : start + len(xs)] for start in range(0, len(cells), len(xs)))
        yield p.any(p.all(map(p.equal, xs, row)) for row in rows)


def _regular(p: Program, xs: Refs, _: int, symbols: int, moves: Ints, start: int, final: Domain) -> Literals:
    targets = [p.constant(state) for state in (*[0] * symbols, *moves)]  # the dead state 0 comes first
    state = p.constant(start)
    yield from _all_within(p, xs, Domain.range(1, symbols))
    for x in xs:
        state = _lookup(p, p.total([(symbols, state), (1, x)]), targets, 1)[0]
    yield p.within([(1, state)], final - exactly(0))


def _inverse(p: Program, f: Refs, f_first: int, g: Refs, g_first: int) -> Literals:
    yield TRUE if len(f) == len(g) else FALSE
    for i, x in enumerate(f, g_first):
        yield from _element(p, x, g, p.constant(i), f_first)


def _subcircuit(p: Program, xs: Refs, first: int) -> Literals:
    """A permutation, and the walk from its first moved node meets every moved node."""
    yield from _all_within(p, xs, Domain.range(first, first + len(xs) - 1))
    yield from _all_different(p, xs, Domain(()))
    nodes = list(enumerate(xs, first))
    walk = [p.constant(first)]
    for node, x in reversed(nodes):
        walk[0] = p.choose(p.takes(x, node), walk[0], p.constant(node))
    for _ in xs[1:]:
        walk.append(_lookup(p, walk[-1], xs, first)[0])
    for node, x in nodes:
        yield p.any(p.takes(y, node) for y in (x, *walk))


def _circuit(p: Program, xs: Refs, first: int) -> Literals:
    yield from (~p.takes(x, node) for node, x in enumerate(xs, first))
    yield from _subcircuit(p, xs, first)


def _ends_by(p: Program, start: Ref, length: Ref, time: Ref) -> Ref:
    return p.within([(1, start), (1, length), (-1, time)], at_most(0))


def _apart(p: Program, s: Ref, d: Ref, t: Ref, e: Ref) -> list[Ref]:
    return [_ends_by(p, s, d, t), _ends_by(p, t, e, s)]


def _cumulative(p: Program, starts: Refs, lengths: Refs, needs: Refs, capacity: Ref) -> Literals:
    for time in starts:
        running = [p.all([p.below(s, time), ~_ends_by(p, s, d, time)]) for s, d in zip(starts, lengths)]
        load = ones(p.choose(literal, need, FALSE) for literal, need in zip(running, needs))
        yield p.within([*load, (-1, capacity)], at_most(0))
        yield p.below(FALSE, capacity)


def _disjunctive(p: Program, starts: Refs, lengths: Refs, strict: bool) -> Literals:
    yield from (p.below(FALSE, length) for length in lengths)
    for (s, d), (t, e) in combinations(zip(starts, lengths), 2):
        yield p.any([*_apart(p, s, d, t, e), *([] if strict else [p.takes(d, 0), p.takes(e, 0)])])


def _diffn(p: Program, xs: Refs, ys: Refs, widths: Refs, heights: Refs) -> Literals:
    for (x, y, w, h), (u, v, a, b) in combinations(zip(xs, ys, widths, heights), 2):
        yield p.any([*_apart(p, x, w, u, a), *_apart(p, y, h, v, b)])


def _bin_packing(p: Program, loads: Refs, bins: Refs, sizes: Ints, first: int) -> Literals:
    yield from _all_within(p, bins, Domain.range(first, first + len(loads) - 1))
    for number, load in enumerate(loads, first):
        yield _adds_up(p, ((size, p.takes(b, number)) for b, size in zip(bins, sizes)), load)


def _sort(p: Program, xs: Refs, ys: Refs) -> Literals:
    """The k-th smallest has fewer than k values below it, and at most n - k above."""
    for place, y in enumerate(ys):
        yield p.within(ones(p.below(x, y, strict=True) for x in xs), at_most(place))
        yield p.within(ones(p.below(y, x, strict=True) for x in xs), at_most(len(xs) - 1 - place))


CONDITIONS: dict[str, Callable[..., Iterable[Ref]]] = {
    "times": lambda p, a, b, c: [p.equal(_product(p, a, b), c)],
    "div": lambda p, a, b, c: _division(p, a, b, c, remainder=False),
    "mod": lambda p, a, b, c: _division(p, a, b, c, remainder=True),
    "pow": _power,
    "abs": lambda p, a, b: [p.equal(_absolute(p, a), b)],
    "max": lambda p, xs, m: _extreme(p, xs, m, 1),
    "min": lambda p, xs, m: _extreme(p, xs, m, -1),
    "element": _element,
    "count": lambda p, xs, y, n: [_adds_up(p, ones(p.equal(x, y) for x in xs), n)],
    "among": lambda p, xs, values, n: [_adds_up(p, ones(_all_within(p, xs, values)), n)],
    "nvalue": _nvalue,
    "card": lambda p, s, n: [_adds_up(p, ones(s.values()), n)],
    "set_element": _set_element,
    "set_union": _set_operation(lambda p, a, b: p.any([a, b])),
    "set_intersect": _set_operation(lambda p, a, b: p.all([a, b])),
    "set_diff": _set_operation(lambda p, a, b: p.all([a, ~b])),
    "set_symdiff": _set_operation(lambda p, a, b: ~p.equal(a, b)),
    "clause": lambda p, positive, negative: [p.any([*positive, *(~x for x in negative)])],
    "and": lambda p, xs: xs,
    "xor": lambda p, xs: [reduce(lambda a, b: ~p.equal(a, b), xs, FALSE)],
    "member": lambda p, x, s: [p.any(p.all([p.takes(x, v), s[v]]) for v in s if v in p.domain(x))],
    "set_eq": lambda p, s, t: (p.equal(a, b) for a, b in _aligned(s, t)),
    "set_ne": lambda p, s, t: [p.any(~p.equal(a, b) for a, b in _aligned(s, t))],
    "set_subset": lambda p, s, t: (p.any([~a, b]) for a, b in _aligned(s, t)),
    "set_le": lambda p, s, t: _set_order(p, s, t, strict=False),
    "set_lt": lambda p, s, t: _set_order(p, s, t, strict=True),
    "all_different": _all_different,
    "all_equal": lambda p, xs: (p.equal(a, b) for a, b in pairwise(xs)),
    "increasing": lambda p, xs, strict: (p.below(a, b, strict) for a, b in pairwise(xs)),
    "lex": _lex,
    "precede": _precede,
    "cardinality": _cardinality,
    "cardinality_in": _cardinality,
    "table": _table,
    "regular": _regular,
    "inverse": _inverse,
    "circuit": _circuit,
    "subcircuit": _subcircuit,
    "cumulative": _cumulative,
    "disjunctive": _disjunctive,
    "diffn": _diffn,
    "bin_packing": _bin_packing,
    "sort": _sort,
}
