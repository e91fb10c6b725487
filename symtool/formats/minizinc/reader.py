"""MiniZinc text to a model: compile it with probes, and take their answers as its outputs."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from functools import cache

from symtool.errors import InputError, SolverError
from symtool.formats.files import read_text
from symtool.formats.flatzinc.annotations import located
from symtool.formats.flatzinc.reader import TextSource
from symtool.formats.flatzinc.steering import Steering, steering_of
from symtool.formats.format import DEFAULT_OPTIONS, ReadOptions
from symtool.formats.minizinc import MINIZINC, decisions, probes
from symtool.formats.minizinc.compiler import Instance, compiler_for
from symtool.formats.minizinc.outline import IGNORE_BREAKING, outline, unquoted, without_breaking
from symtool.formats.minizinc.source import Declared, MiniZincSource, Naming
from symtool.formats.minizinc.stand_ins import StandIns
from symtool.formats.minizinc.standard_library import in_library
from symtool.model import Constraint, Model, Output

_RENAMED = {"symtool_subcircuit": "fzn_subcircuit"}


def parse(text: str, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Model:
    if name.lower().endswith(".mzc.mzn"):
        raise InputError(
            "by its name this is a solution checker", path=name, hint="give the model that it checks"
        )
    path = os.path.realpath(name)
    found = outline(text, path, in_library, lambda file: read_text(file, options))
    instance = Instance(name, found, [(file, read_text(file, options)) for file in options.data], options)
    for identifier in found.structured:
        options.warn(f"{name}: {identifier} holds tuples or records, so it is not among the outputs")
    # Calls in the model's own text are edited out. Those in its includes need MiniZinc's switch.
    switched = options.replace_breaking and found.breaking_included
    edits = {path: without_breaking(text, found)} if options.replace_breaking else {}
    reverse_maps = decisions.has_reverse_maps(found)
    with compiler_for(instance, edits) as compiler:
        types = compiler.types() if decisions.needs_types(found) else None
        typed = list(decisions.typed_decisions(found, types or {}))
        additions = [*decisions.all_probes(typed, reverse_maps), *[f"{IGNORE_BREAKING} = true;"] * switched]
        output_mode = "item" if reverse_maps else "dzn"
        flat = compiler.flatten(additions, output_mode)

    @cache
    def lines() -> dict[Constraint, int]:
        with suppress(SolverError), compiler_for(instance, edits) as compiler:
            traced, found = compiler.trace(additions, output_mode)
            if [call.name for call in traced.constraints] == [call.name for call in flat.constraints]:
                return {_unplaced(call): found.get(number, 0) for number, call in enumerate(flat.constraints)}
        return {}

    arrays: list[Declared] = []
    stand_ins, ignores_breaking, annotations = StandIns(flat, True), False, flat.annotations
    if answers := probes.answers_in(flat.constraints):
        decoder = decisions.Decoder(flat, answers, found, reverse_maps)
        stand_ins, ignores_breaking = decoder.stand_ins, decoder.ignores_breaking and not switched
        for decision in typed:
            arrays += (decoded := decoder.arrays(decision))
            if not decoded:
                cause = f"a reverse map puts other variables in place of {decision.identifier}"
                options.warn(f"{name}: {cause}, so it is not among the outputs")
        if len({array.identifier for array in arrays}) < len(typed):
            annotations += (decoder.unfollowed(arrays),)
    else:
        options.warn(f"{name}: MiniZinc found while compiling that the model has no solution")
    constraints = (_unplaced(call) for call in flat.constraints if call.name not in probes.PREDICATES)
    model = replace(
        flat,
        name=name,
        variables=(*flat.variables, *stand_ins.variables),
        constraints=(*constraints, *stand_ins.constraints),
        annotations=located(annotations, text),
        outputs=tuple(map(_output, arrays)),
        traits=MINIZINC,
        source=MiniZincSource(text, instance, tuple(arrays), types, ignores_breaking, flat),
        source_lines=dict(enumerate(map(str.strip, text.split("\n")), 1)),
        tracer=lambda constraint: lines().get(constraint, 0),
    )
    _name_variables(model, stand_ins)
    return model


def _unplaced(call: Constraint) -> Constraint:
    """Under the catalogue's name, and without its line in the FlatZinc, which the user never sees."""
    return Constraint(_RENAMED.get(call.name, call.name), call.args, call.defines, 0, call.annotations)


def steering(model: Model) -> Steering:
    assert isinstance(model.source, MiniZincSource)
    compiled = model.source.compiled
    assert isinstance(compiled.source, TextSource)
    return steering_of(compiled, compiled.source)


def _shown(naming: Naming) -> dict[int, str]:
    """An anonymous enum has no names to show."""
    if any("to_enum(" in member for member in naming.members.values()):
        return {}
    return {value: member.replace("'", "") for value, member in naming.members.items()}


def _output(array: Declared) -> Output:
    name = unquoted(array.identifier)
    axes = tuple(
        tuple(names[index] for index in axis) if (names := _shown(naming)) else axis
        for axis, naming in zip(array.axes, array.indices)
    )
    names = {0: "false", 1: "true"} if array.boolean else _shown(array.values)
    if array.absent is not None:
        return Output(name, axes, array.items, {array.absent: "<>", **names}, array.absent, array.boolean)
    return Output(f"occurs({name})" if array.view == "occurs" else name, axes, array.items, names)


def _name_variables(model: Model, stand_ins: StandIns) -> None:
    """Variables are changed in place, which is safe as none has left the reader yet."""
    taken = {variable.name for variable in model.variables}
    for part in stand_ins.parts:
        part.introduced = True
    for variable, name in model.output_names().items():
        variable.introduced = False
        if name not in taken:
            taken.add(name)
            variable.name = name
