"""What each kind of constraint means on values. Booleans are 0 and 1, sets are `Domain`s."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Any

from symtool.constraints.catalogue import understand
from symtool.model.domain import Domain
from symtool.model.flat import Assignment, Constraint, Variable

Ints = Sequence[int]
_LARGEST_POWER_BITS = 4096  # no solver's integer holds more, and 9**9**9 would not finish


def _quotient(a: int, b: int) -> int | None:
    """Rounds towards zero, as FlatZinc does."""
    if b == 0:
        return None
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _remainder(a: int, b: int) -> int | None:
    quotient = _quotient(a, b)
    return None if quotient is None else a - b * quotient


def _power(a: int, b: int) -> int | None:
    if abs(a) > 1 and abs(b) > _LARGEST_POWER_BITS:
        return None if b > 0 else 0
    return int(a**b) if b >= 0 else _quotient(1, a**-b)


def _element(index: int, items: Sequence[Any]) -> Any:
    return items[index - 1] if 1 <= index <= len(items) else None


# The last argument is this function of the others. None means undefined: the constraint is false.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "times": operator.mul,
    "div": _quotient,
    "mod": _remainder,
    "pow": _power,
    "abs": abs,
    "max": lambda xs: max(xs, default=None),
    "min": lambda xs: min(xs, default=None),
    "element": _element,
    "count": lambda xs, value: sum(x == value for x in xs),
    "among": lambda xs, values: sum(x in values for x in xs),
    "nvalue": lambda xs: len(set(xs)),
    "card": lambda s: s.size,
    "set_element": _element,
    "set_union": operator.or_,
    "set_intersect": operator.and_,
    "set_diff": operator.sub,
    "set_symdiff": lambda s, t: (s - t) | (t - s),
}


def _dot(coefficients: Ints, xs: Ints) -> int:
    return sum(map(operator.mul, coefficients, xs))


def _all_different(xs: Ints, exempt: Domain) -> bool:
    counted = [x for x in xs if x not in exempt]
    return len(set(counted)) == len(counted)


def _precede(values: Ints, xs: Ints) -> bool:
    return all(t not in xs or s in xs[: xs.index(t)] for s, t in pairwise(values))


def _cardinality(xs: Ints, cover: Ints, counts: Ints, closed: bool) -> bool:
    return _cardinality_in(xs, cover, [Domain.range(n, n) for n in counts], closed)


def _cardinality_in(xs: Ints, cover: Ints, counts: Sequence[Domain], closed: bool) -> bool:
    seen = Counter(xs)
    return all(seen[v] in allowed for v, allowed in zip(cover, counts)) and not (
        closed and set(xs) - set(cover)
    )


def _table(xs: Ints, cells: Ints) -> bool:
    return not xs or any(tuple(cells[i : i + len(xs)]) == tuple(xs) for i in range(0, len(cells), len(xs)))


def _regular(xs: Ints, states: int, symbols: int, moves: Ints, state: int, accepting: Domain) -> bool:
    for x in xs:
        if not (1 <= x <= symbols and 1 <= state <= states):
            return False
        state = moves[(state - 1) * symbols + x - 1]
    return state > 0 and state in accepting


def _inverse(f: Ints, f_first: int, g: Ints, g_first: int) -> bool:
    """`f_first` is the value of f that points at the first element of g, and the other way round."""
    return len(f) == len(g) and all(_element(j - f_first + 1, g) == i for i, j in enumerate(f, g_first))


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


def _circuit(xs: Ints, first: int) -> bool:
    """As in MiniZinc, no node is its own successor, so one node alone is no circuit."""
    return not xs or (len(xs) > 1 and _cycle_lengths(xs, first) == [len(xs)])


def _subcircuit(xs: Ints, first: int) -> bool:
    lengths = _cycle_lengths(xs, first)
    return lengths is not None and sum(length > 1 for length in lengths) <= 1


def _cumulative(starts: Ints, lengths: Ints, needs: Ints, capacity: int) -> bool:
    tasks = list(zip(starts, lengths, needs))
    return (not tasks or capacity >= 0) and all(
        sum(need for start, length, need in tasks if start <= time < start + length) <= capacity
        for time in starts
    )


def _disjunctive(starts: Ints, lengths: Ints, strict: bool) -> bool:
    tasks = [(start, length) for start, length in zip(starts, lengths) if strict or length]
    return min(lengths, default=0) >= 0 and all(
        s + d <= t or t + e <= s for (s, d), (t, e) in combinations(tasks, 2)
    )


def _diffn(xs: Ints, ys: Ints, widths: Ints, heights: Ints) -> bool:
    return all(
        x + w <= u or u + p <= x or y + h <= v or v + q <= y
        for (x, y, w, h), (u, v, p, q) in combinations(zip(xs, ys, widths, heights), 2)
    )


def _bin_packing(loads: Ints, bins: Ints, sizes: Ints, first: int) -> bool:
    return all(first <= b < first + len(loads) for b in bins) and all(
        load == sum(size for b, size in zip(bins, sizes) if b == number)
        for number, load in enumerate(loads, first)
    )


RELATIONS: dict[str, Callable[..., Any]] = {
    "eq": operator.eq,
    "ne": operator.ne,
    "le": operator.le,
    "lt": operator.lt,
    "linear_eq": lambda coefficients, xs, bound: _dot(coefficients, xs) == bound,
    "linear_ne": lambda coefficients, xs, bound: _dot(coefficients, xs) != bound,
    "linear_le": lambda coefficients, xs, bound: _dot(coefficients, xs) <= bound,
    "clause": lambda positive, negative: any(positive) or not all(negative),
    "and": all,
    "xor": lambda xs: sum(xs) % 2 == 1,
    "member": lambda x, s: x in s,
    "set_eq": operator.eq,
    "set_ne": operator.ne,
    "set_subset": lambda s, t: not s - t,
    "set_le": lambda s, t: list(s) <= list(t),
    "set_lt": lambda s, t: list(s) < list(t),
    "all_different": _all_different,
    "all_equal": lambda xs: len(set(xs)) <= 1,
    "increasing": lambda xs, strict: all(a + strict <= b for a, b in pairwise(xs)),
    "lex": lambda xs, ys, strict: tuple(xs) < tuple(ys) if strict else tuple(xs) <= tuple(ys),
    "precede": _precede,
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
    "sort": lambda xs, ys: sorted(xs) == list(ys),
}


def kind_holds(kind: str, values: Sequence[Any]) -> bool:
    if kind in FUNCTIONS:
        result = FUNCTIONS[kind](*values[:-1])
        return result is not None and bool(result == values[-1])
    return bool(RELATIONS[kind](*values))


def holds(constraint: Constraint, assignment: Assignment) -> bool | None:
    """Whether an assignment of its variables satisfies a constraint; None if it is opaque."""

    def value(arg: Any) -> Any:
        if type(arg) is tuple:
            return tuple(map(value, arg))
        return assignment[arg] if type(arg) is Variable else arg

    call = understand(constraint)
    if call is None:
        return None
    truth, control = kind_holds(call.kind, value(call.args)), bool(value(call.control))
    return truth == control if call.mode == "reif" else truth or not control
