"""A model from another format as MiniZinc items."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, product
from typing import Any

from symtool.formats.arrays import all_arrays, as_range, common_domain
from symtool.formats.flatzinc.export import kind_of
from symtool.formats.flatzinc.naming import identifiers
from symtool.formats.minizinc.calls import CallWriter
from symtool.formats.minizinc.source import Declared, Naming
from symtool.formats.minizinc.spelling import Speller, listed, set_literal
from symtool.model import Model, Variable

_VARIABLE_CHOICES = """
    anti_first_fail dom_w_deg first_fail impact input_order largest max_regret most_constrained occurrence
    smallest
"""
_VALUE_CHOICES = """
    indomain indomain_interval indomain_max indomain_median indomain_middle indomain_min indomain_random
    indomain_reverse_split indomain_split indomain_split_random outdomain_max outdomain_median outdomain_min
    outdomain_random
"""
_OTHER_ANNOTATIONS = """
    add_to_output annotated_expression array_check_form bounds bounds_propagation cache_result computed_domain
    ctx_mix ctx_neg ctx_pos ctx_root debug_mode domain domain_change_constraint domain_propagation
    empty_annotation is_reverse_map maybe_partial no_cse no_output output_only promise_commutative
    promise_ctx_antitone promise_ctx_monotone promise_total restart_none value_propagation
"""
# The standard library declares these, so a model may not.
_STANDARD_NAMES = frozenset((_VARIABLE_CHOICES + _VALUE_CHOICES + _OTHER_ANNOTATIONS).split())


def arrays_of(model: Model) -> list[Declared]:
    """The outputs, then each other variable alone. A name for a value or an index becomes a constant."""
    outputs = all_arrays(model)
    labels = [
        [{n: x for n, x in enumerate(axis, 1) if isinstance(x, str)} for axis in o.axes] for o in outputs
    ]
    tables = [*(names for axes in labels for names in axes), *(output.value_names for output in outputs)]
    constants = list(dict.fromkeys(pair for table in tables for pair in table.items()))
    wanted = [*(output.name for output in outputs), *(name for _, name in constants)]
    # These prefixes belong to the compiler.
    wanted = [f"v{name}" if name.startswith(("X_INTRODUCED_", "mzn_", "fzn_")) else name for name in wanted]
    chosen = identifiers(wanted, _STANDARD_NAMES)
    spelt = dict(zip(constants, chosen[len(outputs) :]))

    def naming(names: Any) -> Naming:
        return Naming("", {value: spelt[value, name] for value, name in names.items()})

    return [
        Declared(
            identifier,
            tuple(map(as_range, output.axes)),
            output.items,
            tuple(map(naming, axes)),
            naming(output.value_names),
        )
        for output, identifier, axes in zip(outputs, chosen, labels)
    ]


def declarations(model: Model, speller: Speller) -> Iterator[str]:
    namings = [naming for array in speller.arrays for naming in (*array.indices, array.values)]
    constants = {name: value for naming in namings for value, name in naming.members.items()}
    yield from (f"int: {name} = {value};" for name, value in constants.items())
    for place, array in enumerate(speller.arrays):
        index_sets = listed(f"{axis.start}..{axis.stop - 1}" for axis in array.axes)
        shape = f"array{index_sets} of " if array.axes else ""
        mark = "add_to_output" if place < len(model.outputs) else "var_is_introduced"
        yield f"{shape}var {_type(array)}: {array.identifier} :: {mark};"


def _kind(array: Declared) -> str:
    kinds = {item.kind for item in array.items if type(item) is Variable}
    return "int" if kinds == {"int", "bool"} else kind_of(array.items)


def _type(array: Declared) -> str:
    kind = _kind(array)
    if kind in ("bool", "float"):
        return kind
    domain = common_domain(array.items)
    values = "int" if domain is None or (not domain and kind == "int") else set_literal(domain)
    return f"set of {values}" if kind == "set" else values


def restrictions(speller: Speller, calls: CallWriter) -> Iterator[str]:
    """What an array's one declaration cannot say: smaller domains, constants, and repeated variables."""
    for array in speller.arrays:
        kind = _kind(array)
        declared = None if kind == "float" else common_domain(array.items)
        for index, item in zip(product(*array.axes), array.items):
            cell = speller.item(array, index)
            if type(item) is not Variable or speller.variable(item) != cell:
                yield f"{cell} = {calls.value(item)}"
            elif item.float_bounds:
                low, high = map(calls.value, item.float_bounds)
                yield f"{cell} in {low}..{high}"
            elif item.domain is not None and kind != "bool" and (item.domain != declared or not declared):
                yield f"{cell} {'subset' if kind == 'set' else 'in'} {set_literal(item.domain)}"


def solve_item(model: Model, speller: Speller, calls: CallWriter) -> str:
    searches = []
    for variables, variable_choice, value_choice in model.search:
        choices = (
            variable_choice if variable_choice in _VARIABLE_CHOICES.split() else "input_order",
            value_choice if value_choice in _VALUE_CHOICES.split() else "indomain_min",
        )
        for kind, alike in groupby(variables, key=lambda variable: variable.kind):
            vector = tuple(alike)
            if kind != "float":
                searched = speller.vector(vector, boolean=kind == "bool")
                searches.append(f"{kind}_search({searched}, {', '.join(choices)})")
    search = f"seq_search({listed(searches)})" if len(searches) > 1 else "".join(searches)
    goal = (
        "satisfy"
        if model.objective is None
        else f"{model.objective.sense} {calls.value(model.objective.value)}"
    )
    return f"solve :: {search} {goal};" if search else f"solve {goal};"
