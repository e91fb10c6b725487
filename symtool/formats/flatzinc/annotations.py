"""Which annotations may be ignored. Any other may carry meaning, and becomes part of the model."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from symtool.formats.flatzinc.items import Access, Compound, Expression, Identifier
from symtool.model import Annotation

# From the libraries of MiniZinc, Gecode, Chuffed, Geas and OR-Tools. None of these changes what is a
# solution, or which is best. Left out on purpose: Gecode's `int_assign`, which never backtracks, and
# `assume`, which makes Chuffed and Geas take its Booleans to be true.
_SEARCH = """
    bool_default_search bool_priority bool_search float_default_search float_search gecode_search
    int_default_search int_priority int_search priority_search relax_and_reconstruct restart_constant
    restart_geometric restart_linear restart_luby restart_none seq_search set_default_search set_search
    warm_start warm_start_array warm_start_bool warm_start_float warm_start_int
"""
_PROPAGATION = """
    bounds boundsD boundsR boundsZ bounds_propagation discard_explanations domain domain_propagation
    explain_greedy explain_minimal lazy_constraint mdd redundant store_explanations
    symmetry_breaking tt_filt ttef_check ttef_filt val value_propagation
"""
_NAMES_AND_OUTPUT = """
    add_to_output constraint_name doc_comment expression_name expression_name_dbg is_output json_section
    mzn_check_enum_var mzn_check_var mzn_constraint_name mzn_expression_name mzn_output_section mzn_path name
    no_output output output_array output_only output_var
"""
_COMPILER_MARKS = """
    array_check_form cache_result computed_domain ctx_mix ctx_neg ctx_pos ctx_root defines_var
    domain_change_constraint empty_annotation is_defined_var is_introduced maybe_partial mzn_break_here
    mzn_deprecated mzn_evaluate_once mzn_internal_representation mzn_rhs_from_assignment mzn_was_undefined
    no_cse promise_commutative promise_ctx_antitone promise_ctx_monotone promise_total var_is_introduced
"""
HARMLESS = frozenset((_SEARCH + _PROPAGATION + _NAMES_AND_OUTPUT + _COMPILER_MARKS).split())


def suspects(annotations: Iterable[Expression]) -> tuple[Expression, ...]:
    """The annotations that may carry meaning, or contain one that may. Names need not be resolved yet."""
    return tuple(a for a in annotations if _name(a) not in HARMLESS or any(_unknown_within(a)))


def meaningful(
    annotations: Iterable[Expression], values: Mapping[str, Any], line: int
) -> Iterator[Annotation]:
    """Inside a harmless annotation, one that mentions no variable is an option of it, such as a heuristic."""
    for annotation in annotations:
        if _name(annotation) not in HARMLESS:
            yield _resolved_call(annotation, values)._replace(line=line)
            continue
        for call in _unknown_within(annotation):
            inner = _resolved_call(call, values)
            if any(inner.variables()):
                yield inner._replace(line=line)


def located(annotations: Sequence[Annotation], text: str) -> tuple[Annotation, ...]:
    """For a compiled model: each with the first line of its source that names it, or with 0."""
    lines: dict[str, int] = {}
    for name in {annotation.name for annotation in annotations}:
        found = re.search(rf"^(?!\s*annotation\b)[^%\n]*(?<!\w){re.escape(name)}(?!\w)", text, re.MULTILINE)
        lines[name] = text.count("\n", 0, found.end()) + 1 if found else 0
    return tuple(annotation._replace(line=lines[annotation.name]) for annotation in annotations)


def as_expression(value: Any) -> Expression:
    """An annotation of a model, ready to be written."""
    if type(value) is Annotation:
        return Compound(value.name, as_expression(value.args)) if value.args else Identifier(value.name)
    return tuple(map(as_expression, value)) if type(value) is tuple else value


def _name(annotation: Expression) -> str:
    return str(annotation.name if type(annotation) is Compound else annotation)


def _unknown_within(expression: Expression) -> Iterator[Compound]:
    if type(expression) is Compound and expression.name not in HARMLESS:
        yield expression
    elif type(expression) is Compound:
        yield from _unknown_within(expression.args)
    elif type(expression) is tuple:
        for item in expression:
            if type(item) in (Compound, tuple):
                yield from _unknown_within(item)


def _resolved_call(annotation: Expression, values: Mapping[str, Any]) -> Annotation:
    args = resolved(annotation.args, values) if type(annotation) is Compound else ()
    return Annotation(_name(annotation), args)


def resolved(expression: Expression, values: Mapping[str, Any]) -> Any:
    """A name that is not declared is an annotation itself."""
    sort = type(expression)
    if sort is Identifier and expression in values:
        return values[expression]
    if sort in (Identifier, Compound):
        return _resolved_call(expression, values)
    if sort is Access:
        array = values.get(expression.array)
        if type(array) is tuple and 1 <= expression.place <= len(array):
            return array[expression.place - 1]
        return f"{expression.array}[{expression.place}]"
    return tuple(resolved(item, values) for item in expression) if sort is tuple else expression
