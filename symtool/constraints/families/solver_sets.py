"""The symmetric forms of the globals on sets that only Gecode's or OR-Tools' library declares."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import Any

from symtool.constraints.forms import Form, define, equally_long
from symtool.constraints.kind import Args, Ints
from symtool.constraints.protocols import FormAlgebra


def _on_sets(names: str, signature: str, truth: Callable[..., Any], fits: Any = lambda *_: True) -> None:
    """`truth` is handed each set as its members, and gives conditions that must all hold."""

    def spelt_out(algebra: FormAlgebra, *args: Any) -> Any:
        found, sets = list(args), []
        for place, letter in enumerate(signature):
            if letter == "s":
                found[place] = algebra.members(args[place])
                sets.append(found[place])
            elif letter == "S":
                found[place] = tuple(map(algebra.members, args[place]))
                sets += found[place]
        if None in sets:
            return None
        algebra.spend(4 * sum(map(len, sets)))
        truths = truth(algebra, *found)
        return None if None in truths else algebra.all_of(truths)

    define(names, Form(signature, spelt_out, fits=fits))


def _holders(sets: Args) -> dict[int, list[Any]]:
    return {e: [s[e] for s in sets if e in s] for e in sorted({e for s in sets for e in s})}


def _disjoint(algebra: FormAlgebra, sets: Args) -> list[Any]:
    return [algebra.at_most_one(truths) for truths in _holders(sets).values()]


def _is_union(algebra: FormAlgebra, sets: Args, whole: dict[int, Any]) -> list[Any]:
    return [algebra.same(whole, {e: algebra.any_of(truths) for e, truths in _holders(sets).items()})]


def _channel(algebra: FormAlgebra, rows: Args, first_row: int, columns: Args, first_column: int) -> list[Any]:
    """Row i has the element j exactly when column j has the element i."""
    ours = {(i, j): truth for i, row in enumerate(rows, first_row) for j, truth in row.items()}
    theirs = {(i, j): truth for j, column in enumerate(columns, first_column) for i, truth in column.items()}
    return [algebra.equal(ours.get(pair, 0), theirs.get(pair, 0)) for pair in sorted({*ours, *theirs})]


def _values_and_sets(algebra: FormAlgebra, xs: Args, first: int, sets: Args, first_set: int) -> list[Any]:
    rows = tuple(map(algebra.cases, xs))
    return [None] if None in rows else _channel(algebra, rows, first, sets, first_set)


def _chosen_union(algebra: FormAlgebra, sets: Args, first: int, chosen: Any, whole: Any) -> list[Any]:
    if None in sets:
        return [None]
    parts = [
        {e: algebra.all_of((chosen.get(i, 0), t)) for e, t in s.items()} for i, s in enumerate(sets, first)
    ]
    outside = [truth for i, truth in chosen.items() if not first <= i < first + len(sets)]
    # Gecode pads the array below its first index, so those positions are left to the solver.
    return [None] if outside else _is_union(algebra, tuple(parts), whole)


def _weights(algebra: FormAlgebra, elements: Ints, weights: Ints, s: Any, total: Any) -> list[Any]:
    weight = dict(zip(elements, weights))
    if len(weight) < len(elements) or s.keys() - weight.keys():
        return [None]
    return [algebra.equal(algebra.total((weight[e], truth) for e, truth in s.items()), total)]


def _different_sets(algebra: FormAlgebra, sets: Args) -> list[Any]:
    return [algebra.negation(algebra.same(s, t)) for s, t in combinations(sets, 2)]


_on_sets("fzn_disjoint disjoint", "ss", lambda algebra, *sets: _disjoint(algebra, sets))
_on_sets("fzn_all_disjoint", "S", _disjoint)
_on_sets("fzn_all_different_set", "S", _different_sets)
_on_sets("fzn_all_equal_set", "S", lambda a, sets: [a.same(s, t) for s, t in combinations(sets, 2)])
_on_sets(
    "fzn_partition_set array_set_partition", "Ss", lambda a, ss, u: _disjoint(a, ss) + _is_union(a, ss, u)
)
_on_sets("gecode_int_set_channel", "InSn", _values_and_sets, lambda *a: min(a[1], a[3]) >= 0)
_on_sets(
    "gecode_inverse_set",
    "SSnn",
    lambda algebra, f, g, f_first, g_first: _channel(algebra, f, f_first, g, g_first),
    lambda *args: min(args[2:]) >= 0,
)
_on_sets(
    "gecode_link_set_to_booleans",
    "sBn",
    lambda algebra, s, truths, first: [algebra.same(s, dict(enumerate(truths, first)))],
    lambda *args: args[2] >= 0,
)
_on_sets("gecode_range", "Inss", lambda a, xs, *rest: _chosen_union(a, tuple(map(a.cases, xs)), *rest))
_on_sets("gecode_array_set_element_union", "sSs", lambda a, s, sets, t: _chosen_union(a, sets, 1, s, t))
_on_sets("gecode_set_weights", "NNsi", _weights, equally_long)
