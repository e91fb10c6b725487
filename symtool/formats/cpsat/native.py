"""CP-SAT's own constraints, by the names that the kinds' `natives` have for the target `cp-model`.

The kinds have checked that CP-SAT's meaning is theirs on these arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from symtool.constraints import Member, Term, Terms, domain_of, total
from symtool.model import Domain

if TYPE_CHECKING:
    from symtool.formats.cpsat.translator import Translator


def _function(name: str, out: Translator, result: Term, operands: Terms) -> None:
    out.program.add(name, f"target:{out.affine(result)} exprs:{out.affines(operands)}")


def _element(out: Translator, index: Term, items: Terms, result: Term) -> None:
    out.require(Member(index, Domain.range(1, len(items))))
    fields = f"linear_index:{out.affine(total([index], -1))} linear_target:{out.affine(result)}"
    out.program.add("element", f"{fields} exprs:{out.affines(items)}")


def _table(out: Translator, xs: Terms, entries: Sequence[int]) -> None:
    out.program.add("table", f"exprs:{out.affines(xs)} values:{list(map(int, entries))}")


def _automaton(
    out: Translator, xs: Terms, _: int, symbols: int, moves: Any, start: int, final: Domain
) -> None:
    arcs = [(place // symbols + 1, int(to), place % symbols + 1) for place, to in enumerate(moves) if to]
    tails, heads, labels = map(list, zip(*arcs))
    out.program.add(
        "automaton",
        f"starting_state:{start:d} final_states:{list(final)} transition_tail:{tails} transition_head:{heads}"
        f" transition_label:{labels} exprs:{out.affines(xs)}",
    )


def _inverse(out: Translator, f: Terms, g: Terms, f_base: int, g_base: int) -> None:
    direct = [out.ref(out.integer(total([x], -g_base))) for x in f]
    inverse = [out.ref(out.integer(total([y], -f_base))) for y in g]
    out.program.add("inverse", f"f_direct:{direct} f_inverse:{inverse}")


def _circuit(out: Translator, xs: Terms, first: int, loops: bool = False) -> None:
    nodes = Domain.range(first, first + len(xs) - 1)
    arcs = [
        (tail, head - first, out.ref(out.equals(x, head)))
        for tail, x in enumerate(xs)
        for head in (domain_of(x) or nodes) & nodes
        if loops or head - first != tail
    ]
    if len({tail for tail, _, _ in arcs}) < len(xs):
        out.clause([])  # CP-SAT knows a node only by its arcs, so it would overlook one that has none
    else:
        tails, heads, literals = map(list, zip(*arcs))
        out.program.add("circuit", f"tails:{tails} heads:{heads} literals:{literals}")


def _intervals(out: Translator, starts: Terms, lengths: Terms) -> list[int]:
    spans = (map(out.affine, (start, size, total((start, size)))) for start, size in zip(starts, lengths))
    return [out.program.add("interval", "start:{} size:{} end:{}".format(*span)) for span in spans]


def _cumulative(out: Translator, starts: Terms, lengths: Terms, needs: Terms, capacity: Term) -> None:
    fields = f"intervals:{_intervals(out, starts, lengths)} demands:{out.affines(needs)}"
    out.program.add("cumulative", f"capacity:{out.affine(capacity)} {fields}")


def _no_overlap(out: Translator, starts: Terms, lengths: Terms) -> None:
    out.program.add("no_overlap", f"intervals:{_intervals(out, starts, lengths)}")


def _no_overlap_2d(out: Translator, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> None:
    fields = f"x_intervals:{_intervals(out, xs, widths)} y_intervals:{_intervals(out, ys, heights)}"
    out.program.add("no_overlap_2d", fields)


NATIVE: dict[str, Callable[..., object]] = {
    **{name: partial(_function, name) for name in ("int_prod", "int_div", "int_mod", "lin_max")},
    "bool_xor": lambda out, xs: out.program.add("bool_xor", f"literals:{list(map(out.ref, xs))}"),
    "all_diff": lambda out, xs: out.program.add("all_diff", f"exprs:{out.affines(xs)}"),
    "element": _element,
    "table": _table,
    "automaton": _automaton,
    "inverse": _inverse,
    "circuit": _circuit,
    "circuit_with_loops": partial(_circuit, loops=True),
    "cumulative": _cumulative,
    "no_overlap": _no_overlap,
    "no_overlap_2d": _no_overlap_2d,
}
