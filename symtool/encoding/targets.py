"""The targets, with their built-ins and integers. Their global constraints are named by each kind."""

from __future__ import annotations

import math

from symtool.constraints import Target
from symtool.errors import InputError
from symtool.model import Model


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

_INT32 = 2**31 - 2  # Gecode's limit, which standard FlatZinc has to respect as well
_TARGETS = {
    target.name: target
    for target in (
        Target("std", _INT32, _STANDARD),
        Target("gecode", _INT32, _STANDARD),
        Target("chuffed", 500_000_000, _COMMON, lacks=("set", "float"), signed_division=False),
        Target("cp-sat", 2**53, _COMMON | _NOT_IN_CHUFFED, handles_symmetry=True),
        Target("clause-learning", 2**53, _STANDARD, learns_clauses=True, handles_symmetry=True),
        Target("cnf", 1, frozenset(), clauses_only=True),
    )
}
TARGETS = ("std", "gecode", "chuffed", "cp-sat")
# CP-SAT's protocol buffer, which is no FlatZinc. Its backend refuses a bound that is too large.
CP_MODEL = Target("cp-model", math.inf, _with_arity(3, "int_mod"), lacks=("set",), signed_division=False)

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
    names = model.predicates
    found = [
        target
        for target, prefixes in _TELLING_PREFIXES.items()
        if any(name.startswith(prefixes) for name in names)
    ]
    return found[0] if len(found) == 1 else "std"
