"""What each family of solvers accepts: its built-ins, its own global constraints, its integers."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from symtool.encoding.terms import Term, as_literal, bounds
from symtool.errors import InputError
from symtool.model import Domain, Model

Terms: TypeAlias = "Sequence[Term]"
# A predicate's name and then its arguments; None for arguments that it cannot take or gets wrong.
NativeCall: TypeAlias = "tuple[Any, ...] | None"


@dataclass(frozen=True)
class Target:
    name: str
    largest: int  # the largest magnitude of an integer variable
    built_ins: frozenset[tuple[str, int]]  # name and number of arguments
    # By kind of constraint; each takes the kind's arguments.
    natives: Mapping[str, Callable[..., NativeCall]] = field(default_factory=dict)
    clauses_only: bool = False


def _with_arity(arity: int, names: str) -> frozenset[tuple[str, int]]:
    return frozenset((name, arity) for name in names.split())


# Missing on purpose: `int_pow` and the two-argument `bool_xor`, which Gecode lacks, and the
# set orders, where it follows another definition.
_COMMON = (
    _with_arity(2, "int_eq int_ne int_le int_lt int_abs bool_eq bool_le bool_lt bool_not bool2int")
    | _with_arity(2, "bool_clause array_bool_and array_bool_or")
    | _with_arity(3, "int_eq_reif int_ne_reif int_le_reif int_lt_reif bool_eq_reif bool_le_reif bool_lt_reif")
    | _with_arity(3, "int_plus int_times int_min int_max bool_and bool_or bool_xor")
    | _with_arity(3, "int_lin_eq int_lin_ne int_lin_le")
    | _with_arity(4, "int_lin_eq_reif int_lin_ne_reif int_lin_le_reif")
    | _with_arity(3, "array_int_element array_bool_element array_var_int_element array_var_bool_element")
    | _with_arity(2, "set_in set_card set_eq set_ne set_subset set_superset")
    | _with_arity(3, "set_in_reif set_eq_reif set_ne_reif set_subset_reif set_superset_reif")
    | _with_arity(3, "set_union set_intersect set_diff set_symdiff array_set_element array_var_set_element")
)
_NOT_IN_CHUFFED = (
    _with_arity(1, "array_bool_xor")
    | _with_arity(2, "array_int_maximum array_int_minimum")
    | _with_arity(3, "int_div int_mod")
)
_STANDARD = _COMMON | _NOT_IN_CHUFFED | _with_arity(3, "bool_clause_reif")


def _at_least(least: int, *groups: Terms) -> bool:
    return all(bounds(term)[0] >= least for terms in groups for term in terms)


def _constant(terms: Terms) -> bool:
    return all(isinstance(term, int) for term in terms)


def _boolean(*groups: Terms) -> bool:
    return all(as_literal(term) is not None for terms in groups for term in terms)


def _distinct(items: Sequence[object]) -> bool:
    return len(set(items)) == len(items)


def _all_different(name: str) -> Callable[..., NativeCall]:
    return lambda xs, exempt: None if exempt else (name, xs)


def _table(name: str) -> Callable[..., NativeCall]:
    """Gecode's accepts rows that are not in the table when a variable is repeated."""
    return lambda xs, cells: (name, xs, cells) if cells and _distinct(xs) else None


def _regular(name: str) -> Callable[..., NativeCall]:
    def call(xs: Terms, states: int, symbols: int, moves: Terms, start: int, final: Domain) -> NativeCall:
        final &= Domain.range(1, states)
        return (name, xs, states, symbols, moves, start, final) if final and symbols else None

    return call


def _cumulative(name: str, shortest: int) -> Callable[..., NativeCall]:
    """Gecode counts a task of length 0 against the capacity, hence `shortest`."""

    def call(starts: Terms, lengths: Terms, needs: Terms, capacity: Term) -> NativeCall:
        usual = _at_least(shortest, lengths) and _at_least(0, needs, [capacity])
        return (name, starts, lengths, needs, capacity) if usual else None

    return call


def _unary(name: str) -> Callable[..., NativeCall]:
    return lambda starts, lengths, strict: (
        (name, starts, lengths) if _constant(lengths) and _at_least(1, lengths) else None
    )


def _inverse_offsets(f: Terms, f_first: int, g: Terms, g_first: int) -> NativeCall:
    usual = len(f) == len(g) and min(f_first, g_first) >= 0 and _distinct([*f, *g])
    return ("inverse_offsets", f, f_first, g, g_first) if usual else None


def _gecode_lex(xs: Terms, ys: Terms, strict: bool) -> NativeCall:
    return f"array_{'bool' if _boolean(xs, ys) else 'int'}_{'lt' if strict else 'lq'}", xs, ys


def _gecode_increasing(xs: Terms, strict: bool) -> NativeCall:
    """`increasing_bool` accepts wrong answers when a variable is repeated."""
    return None if strict or not _distinct(xs) else (f"increasing_{'bool' if _boolean(xs) else 'int'}", xs)


def _gecode_cardinality(xs: Terms, cover: Terms, counts: Terms, closed: bool) -> NativeCall:
    name = "gecode_global_cardinality_closed" if closed else "gecode_global_cardinality"
    usual = cover and _distinct(cover) and _distinct([*xs, *counts]) and _bounded(xs)
    return (name, xs, cover, counts) if usual else None


def _gecode_cardinality_in(xs: Terms, cover: Terms, counts: Sequence[Domain], closed: bool) -> NativeCall:
    counts = [count & Domain.range(0, len(xs)) for count in counts]
    if not (cover and _distinct(cover) and all(counts) and _bounded(xs)):
        return None
    name = "global_cardinality_low_up_closed" if closed else "global_cardinality_low_up"
    return name, xs, cover, [count.low for count in counts], [count.high for count in counts]


def _bounded(terms: Terms) -> bool:
    """Whether a propagator may list the terms' values."""
    return all(high - low < 100_000 for low, high in map(bounds, terms))


_GECODE: dict[str, Callable[..., NativeCall]] = {
    "all_different": _all_different("all_different_int"),
    "all_equal": lambda xs: ("all_equal_int", xs),
    "among": lambda xs, values, count: ("among", count, xs, values),
    "bin_packing": lambda loads, bins, sizes, first: (
        ("gecode_bin_packing_load", loads, bins, sizes, first)
        if bins and first >= 0 and _at_least(0, sizes)
        else None
    ),
    "cardinality": _gecode_cardinality,
    "cardinality_in": _gecode_cardinality_in,
    "circuit": lambda xs, first: ("gecode_circuit", first, xs) if len(xs) > 1 and first >= 0 else None,
    "count": lambda xs, value, count: ("count", xs, value, count),
    "cumulative": _cumulative("cumulatives", shortest=1),
    "diffn": lambda xs, ys, widths, heights: (
        ("gecode_nooverlap", xs, widths, ys, heights) if _at_least(1, widths, heights) else None
    ),
    "disjunctive": _unary("gecode_schedule_unary"),
    "increasing": _gecode_increasing,
    "inverse": _inverse_offsets,
    "lex": _gecode_lex,
    "nvalue": lambda xs, count: ("nvalue", count, xs),
    "precede": lambda values, xs: ("gecode_precede", xs, *values),
    "regular": _regular("gecode_regular"),
    "sort": lambda xs, ys: ("sort", xs, ys),
    "table": _table("gecode_table_int"),
}

# Left out: `chuffed_value_precede` loses solutions, and `chuffed_regular` crashes, on some small inputs.
_CHUFFED: dict[str, Callable[..., NativeCall]] = {
    "all_different": _all_different("fzn_all_different_int"),
    "cumulative": _cumulative("chuffed_cumulative_vars", shortest=1),
    "disjunctive": _unary("chuffed_disjunctive_strict"),
    "inverse": _inverse_offsets,
    "max": lambda xs, result: ("chuffed_array_int_maximum", result, xs),
    "min": lambda xs, result: ("chuffed_array_int_minimum", result, xs),
    "table": _table("chuffed_table_int"),
}

_CP_SAT: dict[str, Callable[..., NativeCall]] = {
    "all_different": _all_different("fzn_all_different_int"),
    "circuit": lambda xs, first: ("ortools_circuit", xs, first) if len(xs) > 1 else None,
    "cumulative": _cumulative("fzn_cumulative", shortest=0),
    "diffn": lambda xs, ys, widths, heights: (
        ("fzn_diffn", xs, ys, widths, heights) if _at_least(1, widths, heights) else None
    ),
    "disjunctive": _unary("fzn_disjunctive_strict"),
    "inverse": lambda f, f_first, g, g_first: (
        ("ortools_inverse", f, g, g_first, f_first)
        if len(f) == len(g) and min(f_first, g_first) >= 0
        else None
    ),
    "regular": _regular("ortools_regular"),
    "subcircuit": lambda xs, first: ("ortools_subcircuit", xs, first),
    "table": _table("ortools_table_int"),
}

_INT32 = 2**31 - 2  # Gecode's limit, which standard FlatZinc has to respect as well
_TARGETS = {
    target.name: target
    for target in (
        Target("std", _INT32, _STANDARD),
        Target("gecode", _INT32, _STANDARD, _GECODE),
        Target("chuffed", 500_000_000, _COMMON, _CHUFFED),
        Target("cp-sat", 2**53, _COMMON | _NOT_IN_CHUFFED, _CP_SAT),
        Target("cnf", 1, _with_arity(2, "bool_clause"), clauses_only=True),
    )
}
TARGETS = ("std", "gecode", "chuffed", "cp-sat")

_TELLING_PREFIXES = {
    "gecode": ("gecode_", "array_int_lq", "array_int_lt", "array_bool_lq", "array_bool_lt"),
    "chuffed": ("chuffed_",),
    "cp-sat": ("ortools_",),
}


def find_target(name: str) -> Target:
    if name not in _TARGETS:
        raise InputError(f"there is no target {name!r}", hint=f"the targets are {', '.join(TARGETS)}")
    return _TARGETS[name]


def infer_target(model: Model) -> str:
    """The one solver whose own predicates the model calls; otherwise "std", which all of them read."""
    names = {constraint.name for constraint in model.constraints}
    found = [
        target
        for target, prefixes in _TELLING_PREFIXES.items()
        if any(name.startswith(prefixes) for name in names)
    ]
    return found[0] if len(found) == 1 else "std"
