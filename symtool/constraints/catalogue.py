"""Every predicate that symtool understands, reduced to one of the kinds in `meaning`.

A solver's name for a constraint is one line here. Whatever is not here is opaque.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias

from symtool.model.domain import Domain
from symtool.model.flat import Constraint, Variable

Mode: TypeAlias = Literal["holds", "reif", "imp"]
Args: TypeAlias = tuple[Any, ...]


class Entry(NamedTuple):
    kind: str
    # One letter an argument: i integer, b Boolean, s set, each a variable or a constant; n a constant
    # integer and d a constant set. In capitals, an array of them.
    signature: str
    # Puts the arguments in the kind's order; None where they are already.
    arrange: Callable[..., Args] | None = None
    mode: Mode = "holds"


class Call(NamedTuple):
    """A constraint in the catalogue's terms. A function's result is the last of its `args`."""

    kind: str
    args: Args
    mode: Mode = "holds"  # reif: control ↔ it holds; imp: control → it holds
    control: Any = True


def _negated(numbers: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(-number for number in numbers)


def _linear(prefix: str, operands: str) -> dict[str, Entry]:
    """`int_lin_*` and `bool_lin_*`; only the latter may have a variable on the right."""

    def arranged(sign: int, slack: int) -> Callable[..., Args]:
        def arrange(coefficients: tuple[int, ...], xs: Args, bound: Any) -> Args:
            if type(bound) is Variable:
                coefficients, xs, bound = (*coefficients, -1), (*xs, bound), 0
            return (coefficients if sign > 0 else _negated(coefficients)), xs, sign * bound - slack

        return arrange

    signature, plain = (f"N{operands}n", None) if operands == "I" else (f"N{operands}i", arranged(1, 0))
    return {
        f"{prefix}_lin_eq": Entry("linear_eq", signature, plain),
        f"{prefix}_lin_ne": Entry("linear_ne", signature, plain),
        f"{prefix}_lin_le": Entry("linear_le", signature, plain),
        f"{prefix}_lin_lt": Entry("linear_le", signature, arranged(1, 1)),
        f"{prefix}_lin_ge": Entry("linear_le", signature, arranged(-1, 0)),
        f"{prefix}_lin_gt": Entry("linear_le", signature, arranged(-1, 1)),
    }


def _comparisons(prefix: str, operands: str) -> dict[str, Entry]:
    return {
        **{f"{prefix}_{kind}": Entry(kind, operands) for kind in ("eq", "ne", "le", "lt")},
        f"{prefix}_ge": Entry("le", operands, lambda a, b: (b, a)),
        f"{prefix}_gt": Entry("lt", operands, lambda a, b: (b, a)),
    }


_BUILT_INS: dict[str, Entry] = {
    **_comparisons("int", "ii"),
    **_comparisons("bool", "bb"),
    **_linear("int", "I"),
    **_linear("bool", "B"),
    "int_plus": Entry("linear_eq", "iii", lambda a, b, c: ((1, 1, -1), (a, b, c), 0)),
    "int_minus": Entry("linear_eq", "iii", lambda a, b, c: ((1, -1, -1), (a, b, c), 0)),
    "int_negate": Entry("linear_eq", "ii", lambda a, b: ((1, 1), (a, b), 0)),
    "int_times": Entry("times", "iii"),
    "int_div": Entry("div", "iii"),
    "int_mod": Entry("mod", "iii"),
    "int_pow": Entry("pow", "iii"),
    "int_pow_fixed": Entry("pow", "ini"),
    "int_abs": Entry("abs", "ii"),
    "int_max": Entry("max", "iii", lambda a, b, c: ((a, b), c)),
    "int_min": Entry("min", "iii", lambda a, b, c: ((a, b), c)),
    "array_int_maximum": Entry("max", "iI", lambda m, xs: (xs, m)),
    "array_int_minimum": Entry("min", "iI", lambda m, xs: (xs, m)),
    "bool2int": Entry("eq", "bi"),
    "bool_not": Entry("ne", "bb"),
    "bool_xor": Entry("ne", "bb"),
    "bool_or": Entry("clause", "bb", lambda a, b: ((a, b), ())),
    "bool_and": Entry("and", "bb", lambda a, b: ((a, b),)),
    "bool_clause": Entry("clause", "BB"),
    "array_bool_or": Entry("clause", "B", lambda xs: (xs, ())),
    "array_bool_and": Entry("and", "B"),
    "array_bool_xor": Entry("xor", "B"),
    **{
        f"array_{var}{kind}_element{suffix}": Entry(
            "set_element" if kind == "set" else "element", f"i{kind[0].upper()}{kind[0]}"
        )
        for var in ("", "var_")
        for kind in ("int", "bool", "set")
        for suffix in ("", "_nonshifted")
    },
    "set_in": Entry("member", "is"),
    "set_card": Entry("card", "si"),
    **{f"set_{kind}": Entry(f"set_{kind}", "ss") for kind in ("eq", "ne", "le", "lt", "subset")},
    "set_superset": Entry("set_subset", "ss", lambda a, b: (b, a)),
    **{f"set_{kind}": Entry(f"set_{kind}", "sss") for kind in ("union", "intersect", "diff", "symdiff")},
}


def _typed(
    name: str, kind: str, signature: str, arrange: Callable[..., Args] | None = None
) -> dict[str, Entry]:
    """A global under its plain name and with `_int` and `_bool`."""
    return {
        name: Entry(kind, signature, arrange),
        f"{name}_int": Entry(kind, signature, arrange),
        f"{name}_bool": Entry(kind, signature.replace("I", "B").replace("N", "B").replace("i", "b"), arrange),
    }


def _counts(cover: Args, low: Args, up: Args) -> tuple[Domain, ...]:
    return tuple(Domain.range(a, b) for _, a, b in zip(cover, low, up, strict=True))


# Each also goes by `fzn_` and its name.
_GLOBALS: dict[str, Entry] = {
    **_typed("all_different", "all_different", "I", lambda xs: (xs, Domain(()))),
    "alldifferent_except": Entry("all_different", "Id"),
    "alldifferent_except_0": Entry("all_different", "I", lambda xs: (xs, Domain.range(0, 0))),
    "all_equal_int": Entry("all_equal", "I"),
    **_typed("increasing", "increasing", "I", lambda xs: (xs, False)),
    **_typed("decreasing", "increasing", "I", lambda xs: (xs[::-1], False)),
    **_typed("strictly_increasing", "increasing", "I", lambda xs: (xs, True)),
    **_typed("strictly_decreasing", "increasing", "I", lambda xs: (xs[::-1], True)),
    **_typed("lex_less", "lex", "II", lambda xs, ys: (xs, ys, True)),
    **_typed("lex_lesseq", "lex", "II", lambda xs, ys: (xs, ys, False)),
    **_typed("table", "table", "IN"),
    "value_precede": Entry("precede", "nnI", lambda s, t, xs: ((s, t), xs)),
    "value_precede_int": Entry("precede", "nnI", lambda s, t, xs: ((s, t), xs)),
    "value_precede_chain_int": Entry("precede", "NI"),
    "count_eq": Entry("count", "Iii"),
    "count_eq_par": Entry("count", "Inn"),
    "exactly_int": Entry("count", "nIn", lambda n, xs, v: (xs, v, n)),
    "at_most_int": Entry("cardinality_in", "nIn", lambda n, xs, v: (xs, (v,), (Domain.range(0, n),), False)),
    "at_least_int": Entry(
        "cardinality_in", "nIn", lambda n, xs, v: (xs, (v,), (Domain.range(n, len(xs)),), False)
    ),
    "among": Entry("among", "iId", lambda n, xs, values: (xs, values, n)),
    "nvalue": Entry("nvalue", "iI", lambda n, xs: (xs, n)),
    "global_cardinality": Entry("cardinality", "INI", lambda xs, cover, ns: (xs, cover, ns, False)),
    "global_cardinality_closed": Entry("cardinality", "INI", lambda xs, cover, ns: (xs, cover, ns, True)),
    "global_cardinality_low_up": Entry(
        "cardinality_in", "INNN", lambda xs, cover, low, up: (xs, cover, _counts(cover, low, up), False)
    ),
    "global_cardinality_low_up_closed": Entry(
        "cardinality_in", "INNN", lambda xs, cover, low, up: (xs, cover, _counts(cover, low, up), True)
    ),
    "regular": Entry("regular", "InnNnd"),
    "inverse": Entry("inverse", "II", lambda f, g: (f, 1, g, 1)),
    "circuit": Entry("circuit", "I", lambda xs: (xs, 1)),
    "subcircuit": Entry("subcircuit", "I", lambda xs: (xs, 1)),
    "cumulative": Entry("cumulative", "IIIi"),
    "disjunctive": Entry("disjunctive", "II", lambda starts, lengths: (starts, lengths, False)),
    "disjunctive_strict": Entry("disjunctive", "II", lambda starts, lengths: (starts, lengths, True)),
    "diffn": Entry("diffn", "IIII"),
    "bin_packing_load": Entry("bin_packing", "IIN", lambda loads, bins, sizes: (loads, bins, sizes, 1)),
    "sort": Entry("sort", "II"),
}

_GECODE: dict[str, Entry] = {
    "array_int_lq": _GLOBALS["lex_lesseq_int"],
    "array_int_lt": _GLOBALS["lex_less_int"],
    "array_bool_lq": _GLOBALS["lex_lesseq_bool"],
    "array_bool_lt": _GLOBALS["lex_less_bool"],
    "count": _GLOBALS["count_eq"],
    "cumulatives": _GLOBALS["cumulative"],
    "gecode_bin_packing_load": Entry("bin_packing", "IINn"),
    "gecode_circuit": Entry("circuit", "nI", lambda first, xs: (xs, first)),
    "gecode_global_cardinality": _GLOBALS["global_cardinality"],
    "gecode_global_cardinality_closed": _GLOBALS["global_cardinality_closed"],
    "gecode_int_pow": _BUILT_INS["int_pow_fixed"],
    "gecode_nooverlap": Entry("diffn", "IIII", lambda x, w, y, h: (x, y, w, h)),
    "gecode_precede": Entry("precede", "Inn", lambda xs, s, t: ((s, t), xs)),
    "gecode_regular": _GLOBALS["regular"],
    "gecode_schedule_unary": Entry("disjunctive", "IN", lambda starts, lengths: (starts, lengths, True)),
    "gecode_table_bool": _GLOBALS["table_bool"],
    "gecode_table_int": _GLOBALS["table_int"],
    "int_in": _BUILT_INS["set_in"],
    "inverse_offsets": Entry("inverse", "InIn"),
}

_CHUFFED: dict[str, Entry] = {
    "chuffed_array_int_maximum": _BUILT_INS["array_int_maximum"],
    "chuffed_array_int_minimum": _BUILT_INS["array_int_minimum"],
    "chuffed_cumulative": Entry("cumulative", "INNn"),
    "chuffed_cumulative_vars": _GLOBALS["cumulative"],
    "chuffed_disjunctive_strict": _GECODE["gecode_schedule_unary"],
    "chuffed_regular": _GLOBALS["regular"],
    "chuffed_table_int": _GLOBALS["table_int"],
    "chuffed_value_precede": _GLOBALS["value_precede_int"],
}

_OR_TOOLS: dict[str, Entry] = {
    "ortools_circuit": Entry("circuit", "In"),
    # Its last two arguments are the first indices of the arrays, so each is the other's first value.
    "ortools_inverse": Entry("inverse", "IInn", lambda f, g, f_base, g_base: (f, g_base, g, f_base)),
    "ortools_lex_lesseq_int": _GLOBALS["lex_lesseq_int"],
    "ortools_regular": _GLOBALS["regular"],
    "ortools_subcircuit": Entry("subcircuit", "In"),
    "ortools_table_bool": _GLOBALS["table_bool"],
    "ortools_table_int": _GLOBALS["table_int"],
}

_PREFIXED = {f"fzn_{name}": entry for name, entry in _GLOBALS.items()}
_PLAIN = _BUILT_INS | _GLOBALS | _PREFIXED | _GECODE | _CHUFFED | _OR_TOOLS
_CONTROLLED: tuple[Mode, ...] = ("reif", "imp")

# By name and number of arguments.
CATALOGUE: dict[tuple[str, int], Entry] = {(name, len(e.signature)): e for name, e in _PLAIN.items()} | {
    (f"{name}_{mode}", len(e.signature) + 1): e._replace(signature=e.signature + "b", mode=mode)
    for name, e in _PLAIN.items()
    for mode in _CONTROLLED
}
# These take their control with no suffix.
for _name in ("bool_xor", "bool_or", "bool_and", "array_bool_or", "array_bool_and"):
    _arity = len(_PLAIN[_name].signature) + 1
    CATALOGUE[_name, _arity] = CATALOGUE[f"{_name}_reif", _arity]


def is_stateful(constraint: Constraint) -> bool:
    """Whether the solver sets the call's result at each restart, so that no two calls are one relation."""
    return "on_restart_" in constraint.name


def understand(constraint: Constraint) -> Call | None:
    """The constraint in the catalogue's terms; None if it is opaque.

    The arguments must fit the signature, which the readers see to with `signatures.misfit`.
    """
    args = constraint.args
    entry = CATALOGUE.get((constraint.name, len(args)))
    if entry is None or constraint.annotations:
        return None
    kind, _, arrange, mode = entry
    if mode == "holds":
        return Call(kind, arrange(*args) if arrange else args)
    return Call(kind, arrange(*args[:-1]) if arrange else args[:-1], mode, args[-1])
