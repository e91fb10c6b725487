"""CP-SAT's own constraints, for calls that must hold. They propagate better than `conditions`.

Each function returns False, having added nothing, where CP-SAT's meaning differs from the catalogue's.
"""

from __future__ import annotations

from collections.abc import Callable

from symtool.backends.cpsat.conditions import Ints, Refs
from symtool.backends.cpsat.program import TRUE, Program, Ref, expression, expressions
from symtool.model import Domain


def _add(p: Program, kind: str, fields: str) -> bool:
    p.add(kind, fields)
    return True


def _function(p: Program, kind: str, operands: Refs, result: Ref) -> bool:
    return _add(p, kind, f"target:{expression(result)} exprs:{expressions(operands)}")


def _minimum(p: Program, xs: Refs, result: Ref) -> bool:
    return bool(xs) and _function(p, "lin_max", [p.total([(-1, x)]) for x in xs], p.total([(-1, result)]))


def _element(p: Program, index: Ref, items: Refs, result: Ref) -> bool:
    if not items:
        return False
    p.require([(1, index)], Domain.range(1, len(items)))
    fields = f"linear_index:{expression(index, -1)} linear_target:{expression(result)}"
    return _add(p, "element", f"{fields} exprs:{expressions(items)}")


def _all_different(p: Program, xs: Refs, exempt: Domain) -> bool:
    return not p.values(xs) & exempt and _add(p, "all_diff", f"exprs:{expressions(xs)}")


def _table(p: Program, xs: Refs, cells: Refs) -> bool:
    if not cells or any(p.domain(cell).size > 1 for cell in set(cells)):
        return False
    return _add(p, "table", f"exprs:{expressions(xs)} values:{[p.domain(cell).low for cell in cells]}")


def _regular(p: Program, xs: Refs, states: int, symbols: int, moves: Ints, start: int, final: Domain) -> bool:
    arcs = [(place // symbols + 1, head, place % symbols + 1) for place, head in enumerate(moves) if head]
    accepting = list(final & Domain.range(1, states))
    if not (xs and arcs and accepting):
        return False
    tails, heads, labels = map(list, zip(*arcs))
    return _add(
        p,
        "automaton",
        f"starting_state:{start} final_states:{accepting} transition_tail:{tails} transition_head:{heads}"
        f" transition_label:{labels} exprs:{expressions(xs)}",
    )


def _inverse(p: Program, f: Refs, f_first: int, g: Refs, g_first: int) -> bool:
    if not f or len(f) != len(g):
        return False
    direct = [p.total([(1, x), (-f_first, TRUE)]) for x in f]
    inverse = [p.total([(1, x), (-g_first, TRUE)]) for x in g]
    return _add(p, "inverse", f"f_direct:{direct} f_inverse:{inverse}")


def _circuit(p: Program, xs: Refs, first: int, loops: bool) -> bool:
    nodes = Domain.range(first, first + len(xs) - 1)
    arcs = [
        (tail, head - first, p.takes(x, head))
        for tail, x in enumerate(xs)
        for head in p.domain(x) & nodes
        if loops or head - first != tail
    ]
    # CP-SAT knows a node only by its arcs.
    if not xs or len({tail for tail, _, _ in arcs}) < len(xs):
        return False
    tails, heads, literals = map(list, zip(*arcs))
    return _add(p, "circuit", f"tails:{tails} heads:{heads} literals:{literals}")


def _at_least(p: Program, xs: Refs, low: int) -> bool:
    return bool(xs) and p.values(xs).low >= low


def _intervals(p: Program, starts: Refs, lengths: Refs) -> list[int]:
    intervals = []
    for start, length in zip(starts, lengths):
        size = p.domain(length)
        end = (
            expression(start, size.low) if size.size == 1 else expression(p.total([(1, start), (1, length)]))
        )
        intervals.append(p.add("interval", f"start:{expression(start)} size:{expression(length)} end:{end}"))
    return intervals


def _cumulative(p: Program, starts: Refs, lengths: Refs, needs: Refs, capacity: Ref) -> bool:
    if not (starts and _at_least(p, [*lengths, *needs, capacity], 0)):
        return False
    fields = f"intervals:{_intervals(p, starts, lengths)} demands:{expressions(needs)}"
    return _add(p, "cumulative", f"capacity:{expression(capacity)} {fields}")


def _disjunctive(p: Program, starts: Refs, lengths: Refs, strict: bool) -> bool:
    return _at_least(p, lengths, 1) and _add(p, "no_overlap", f"intervals:{_intervals(p, starts, lengths)}")


def _diffn(p: Program, xs: Refs, ys: Refs, widths: Refs, heights: Refs) -> bool:
    return _at_least(p, [*widths, *heights], 1) and _add(
        p,
        "no_overlap_2d",
        f"x_intervals:{_intervals(p, xs, widths)} y_intervals:{_intervals(p, ys, heights)}",
    )


NATIVE: dict[str, Callable[..., bool]] = {
    "times": lambda p, a, b, c: _function(p, "int_prod", [a, b], c),
    "max": lambda p, xs, m: bool(xs) and _function(p, "lin_max", xs, m),
    "min": _minimum,
    "element": _element,
    "clause": lambda p, holding, failing: _add(
        p, "bool_or", f"literals:{[*holding, *(~x for x in failing)]}"
    ),
    "xor": lambda p, xs: bool(xs) and _add(p, "bool_xor", f"literals:{list(xs)}"),
    "all_different": _all_different,
    "table": _table,
    "regular": _regular,
    "inverse": _inverse,
    "circuit": lambda p, xs, first: _circuit(p, xs, first, loops=False),
    "subcircuit": lambda p, xs, first: _circuit(p, xs, first, loops=True),
    "cumulative": _cumulative,
    "disjunctive": _disjunctive,
    "diffn": _diffn,
}
