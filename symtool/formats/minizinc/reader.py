"""MiniZinc text to a model.

FlatZinc's own output annotations drop fixed variables and rename others, differently in each version.
So a probe is compiled with the model: one call for each decision variable, which lists its items.
"""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from symtool.errors import InputError, SolverError
from symtool.formats import flatzinc
from symtool.formats.files import read_text
from symtool.formats.flatzinc.annotations import located
from symtool.formats.flatzinc.reader import TextSource
from symtool.formats.flatzinc.steering import Steering, steering_of
from symtool.formats.minizinc.compiler import Compiler, in_library
from symtool.formats.minizinc.outline import IGNORE_BREAKING, Decision, outline
from symtool.formats.minizinc.source import Array, MiniZincSource, Naming
from symtool.formats.options import DEFAULT_OPTIONS, ReadOptions
from symtool.model import Constraint, Model, Output

_PROBES = ("symtool_array", "symtool_enum", "symtool_ignoring")
_RENAMED = {"symtool_subcircuit": "fzn_subcircuit"}


class _Probe(NamedTuple):
    decision: Decision
    view: str
    index_enums: Sequence[str]  # one an axis; empty for integers
    value_enum: str


def parse(text: str, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Model:
    found = outline(text, os.path.realpath(name), in_library, lambda path: read_text(path, options))
    for identifier in found.structured:
        options.warn(f"{name}: {identifier} holds tuples or records, so it is not among the outputs")
    # Calls in the model's own text are edited out. Those in its includes need MiniZinc's switch.
    switched = options.replace_breaking and found.breaking_included
    try:
        with tempfile.TemporaryDirectory(prefix="symtool-") as folder:
            compiler = Compiler(found, name, options, folder)
            probes = list(_probes(found.decisions, compiler.types() if "enum" in found.words else {}))
            enums = sorted(
                {enum for probe in probes for enum in (*probe.index_enums, probe.value_enum)} - {""}
            )
            additions = ['include "symtool_probes.mzn";', *_probe_calls(probes, enums)]
            if switched:
                additions.append(f"{IGNORE_BREAKING} = true;")
            compiled, lines = compiler.flatten("\n".join(additions))
    except OSError as error:
        raise SolverError(f"{name}: cannot run MiniZinc: {error.strerror or error}") from error
    try:
        flat = flatzinc.parse(compiled, f"{name} (as FlatZinc)", options)
    except InputError as error:
        raise SolverError(f"{name}: cannot read what MiniZinc compiled\n{error}") from error

    answers = {(call.name, call.args[0]): call.args[1:] for call in flat.constraints if call.name in _PROBES}
    arrays: tuple[Array, ...] = ()
    ignores_breaking = answers.pop(("symtool_ignoring", 0), (False,))[0] and not switched
    if len(answers) == len(probes) + len(enums):
        arrays = tuple(_arrays(probes, enums, answers))
    else:
        options.warn(f"{name}: MiniZinc found while compiling that the model has no solution")
    source_lines = text.split("\n")
    model = replace(
        flat,
        name=name,
        constraints=tuple(
            Constraint(_RENAMED.get(called, called), args, defines, lines.get(number, 0), annotations)
            for number, (called, args, defines, _, annotations) in enumerate(flat.constraints)
            if called not in _PROBES
        ),
        annotations=located(flat.annotations, text),
        outputs=tuple(map(_output, arrays)),
        format="mzn",
        source=MiniZincSource(text, found, arrays, options, ignores_breaking, flat),
        source_lines={
            n: source_lines[n - 1].strip() for n in set(lines.values()) if 0 < n <= len(source_lines)
        },
    )
    _name_variables(model)
    return model


def steering(model: Model) -> Steering:
    assert isinstance(model.source, MiniZincSource)
    compiled = model.source.compiled
    assert isinstance(compiled.source, TextSource)
    return steering_of(compiled, compiled.source)


def _probes(decisions: Sequence[Decision], types: Mapping[str, Any]) -> Iterator[_Probe]:
    def enum(name: str) -> str:
        return "" if name == "int" else name if name.isidentifier() and name.isascii() else f"'{name}'"

    for decision in decisions:
        declared = types.get(decision.identifier.strip("'"), {})
        indices = [enum(name) for name in declared.get("dims", ["int"] * decision.dimensions)]
        values = enum(declared.get("enum_type", "int"))
        if decision.optional:
            yield _Probe(decision, "occurs", indices, "")
        yield _Probe(decision, "deopt" if decision.optional else "", indices, values)


def _probe_calls(probes: Sequence[_Probe], enums: Sequence[str]) -> Iterator[str]:
    for number, ((identifier, dimensions, _), view, _, _) in enumerate(probes):
        suffixes = [""] if dimensions == 1 else [f"_{k + 1}of{dimensions}" for k in range(dimensions)]
        axes = ", ".join(f"index_set{suffix}({identifier})" for suffix in suffixes)
        items = f"array1d({identifier})" if dimensions else f"[{identifier}]"
        if view:
            items = f"[{view}(symtool_item) | symtool_item in {items}]"
        yield f"constraint symtool_array({number}, [{axes}], {items});"
    yield "constraint symtool_ignoring(0, mzn_check_ignore_symmetry_breaking_constraints());"
    for number, enum in enumerate(enums):
        yield f"constraint symtool_enum({number}, [showDzn(symtool_item) | symtool_item in {enum}]);"


def _arrays(probes: Sequence[_Probe], enums: Sequence[str], answers: Mapping[Any, Any]) -> Iterator[Array]:
    namings = {"": Naming()}
    for number, enum in enumerate(enums):
        namings[enum] = Naming(enum, dict(enumerate(answers["symtool_enum", number][0], 1)))
    for number, (decision, view, index_enums, value_enum) in enumerate(probes):
        index_sets, items = answers["symtool_array", number]
        axes = tuple(range(indices.low, indices.high + 1) if indices else range(0) for indices in index_sets)
        indices = tuple(namings[enum] for enum in index_enums)
        yield Array(decision.identifier, axes, items, indices, namings[value_enum], view)


def _shown(naming: Naming) -> dict[int, str]:
    """An anonymous enum has no names to show."""
    if any("to_enum(" in member for member in naming.members.values()):
        return {}
    return {value: member.replace("'", "") for value, member in naming.members.items()}


def _output(array: Array) -> Output:
    name = array.identifier.strip("'")
    axes = tuple(
        tuple(names[index] for index in axis) if (names := _shown(naming)) else axis
        for axis, naming in zip(array.axes, array.indices)
    )
    return Output(
        f"occurs({name})" if array.view == "occurs" else name, axes, array.items, _shown(array.values)
    )


def _name_variables(model: Model) -> None:
    """Variables are renamed in place, which is safe as none has left the reader yet."""
    taken = {variable.name for variable in model.variables}
    for variable, name in model.output_names().items():
        object.__setattr__(variable, "introduced", False)
        if name not in taken:
            taken.add(name)
            object.__setattr__(variable, "name", name)
