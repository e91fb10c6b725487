"""A model, or the blocks added to one, as items. Their expressions hold variables, which `Names` spells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, TypeAlias

from symtool.formats.arrays import as_range
from symtool.formats.flatzinc.annotations import as_expression
from symtool.formats.flatzinc.items import (
    DEFINED,
    INTRODUCED,
    OUTPUT,
    Compound,
    ConstraintItem,
    DeclarationItem,
    Expression,
    FloatSet,
    Identifier,
    Item,
    SolveItem,
    Type,
)
from symtool.formats.flatzinc.naming import identifiers
from symtool.formats.flatzinc.steering import Steering
from symtool.model import Annotation, Block, Constraint, Domain, Model, Output, Variable

_KINDS: dict[type, str] = {bool: "bool", int: "int", float: "float", Domain: "set", FloatSet: "set"}

# How a Variable or an Identifier is spelt; one that is not listed is written as it is.
Names: TypeAlias = dict[Any, str]


def kind_of(values: Iterable[Any]) -> str:
    """The kind of array that holds these variables and constants."""
    constants = set()
    for value in values:
        if type(value) is Variable:
            return value.kind
        constants.add(_KINDS.get(type(value), "string"))
    return next((kind for kind in ("string", "set", "float", "int", "bool") if kind in constants), "int")


def name_additions(blocks: Sequence[Block], taken: Collection[str]) -> Names:
    variables = [variable for block in blocks for variable in block.variables]
    return dict(zip(variables, identifiers([variable.name for variable in variables], taken)))


def block_items(block: Block, names: Names) -> list[Item]:
    defined = {constraint.defines for constraint in block.constraints}
    return [
        *(_declaration(variable, names, True, variable in defined) for variable in block.variables),
        *map(_constraint, block.constraints),
    ]


def model_items(model: Model) -> tuple[list[Item], Names]:
    """The whole model. Its outputs have the first pick of identifiers."""
    own = {
        output.items[0]: place
        for place, output in enumerate(model.outputs)
        if not output.axes and type(output.items[0]) is Variable and output.items[0].name == output.name
    }
    others = [variable for variable in model.variables if variable not in own]
    choices = {choice for phase in model.search for choice in phase[1:]}
    chosen = identifiers([*(output.name for output in model.outputs), *(v.name for v in others)], choices)
    names: Names = {variable: chosen[place] for variable, place in own.items()}
    names.update(zip(others, chosen[len(model.outputs) :]))

    defined = {constraint.defines for constraint in model.constraints}
    on_subject = _by_subject(model.annotations)
    on_solve = on_subject.pop(None, ())
    items: list[Item] = []
    for v in model.variables:
        item = _declaration(v, names, v.introduced, v in defined, v in own)
        items.append(
            item._replace(annotations=item.annotations + on_subject.pop(v)) if v in on_subject else item
        )
    declared = set(own.values())
    outputs = [
        output_item(out, chosen[place]) for place, out in enumerate(model.outputs) if place not in declared
    ]
    items += sorted(outputs, key=lambda output: output.type.length is not None)
    items += map(_annotated, identifiers(["annotated"] * len(on_subject), set(chosen)), on_subject.items())
    solve = _solve(model)
    if isinstance(steering := model.source, Steering):
        items += (_constraint(call, steering.of_constraint(call)) for call in model.all_constraints())
        items.append(solve._replace(annotations=steering.solve))
    else:
        items += map(_constraint, model.all_constraints())
        items.append(solve._replace(annotations=solve.annotations + on_solve))
    return items, names


def _by_subject(annotations: Iterable[Annotation]) -> dict[Any, tuple[Expression, ...]]:
    found = defaultdict(list)
    for annotation in annotations:
        found[annotation.subject].append(as_expression(annotation))
    return {subject: tuple(own) for subject, own in found.items()}


def _annotated(name: str, entry: tuple[Any, tuple[Expression, ...]]) -> DeclarationItem:
    """An array or a constant, declared only to bear its annotations."""
    value, annotations = entry
    items, length = (value, len(value)) if type(value) is tuple else ((value,), None)
    return DeclarationItem(
        name, Type(kind_of(items), kind_of(items) != "string", None, length), annotations, value
    )


def _declaration(
    variable: Variable, names: Names, introduced: bool, defined: bool, output: bool = False
) -> DeclarationItem:
    """Gecode never branches on a variable that is both introduced and defined, nor checks that it is
    fixed. So only one that a constraint claims to define is marked as such."""
    marks = (OUTPUT,) * output + (INTRODUCED,) * introduced + (DEFINED,) * (introduced and defined)
    domain: Domain | FloatSet | None = None if variable.kind == "bool" else variable.domain
    if variable.float_bounds:
        domain = FloatSet.of([variable.float_bounds])
    return DeclarationItem(names[variable], Type(variable.kind, True, domain), marks)


def output_item(output: Output, name: str) -> DeclarationItem:
    kind = kind_of(output.items)
    convert = {"bool": bool, "int": int, "float": float}.get(kind)
    values = tuple(item if type(item) is Variable or not convert else convert(item) for item in output.items)
    if not output.axes:
        return DeclarationItem(name, Type(kind, True), (OUTPUT,), values[0])
    index_sets = tuple(Domain.range(axis.start, axis.stop - 1) for axis in map(as_range, output.axes))
    shape = Compound("output_array", (index_sets,))
    return DeclarationItem(name, Type(kind, True, None, len(values)), (shape,), values)


def _constraint(constraint: Constraint, marks: tuple[Expression, ...] = ()) -> ConstraintItem:
    name, args, defines, _, annotations = constraint
    if annotations:
        marks += as_expression(annotations)
    return ConstraintItem(name, args, (*marks, Compound("defines_var", (defines,))) if defines else marks)


def _solve(model: Model) -> SolveItem:
    searches = tuple(_searches(model))
    annotations = (Compound("seq_search", (searches,)),) if len(searches) > 1 else searches
    if model.objective is None:
        return SolveItem("satisfy", None, annotations)
    return SolveItem(model.objective.sense, model.objective.value, annotations)


def _searches(model: Model) -> Iterator[Compound]:
    for variables, variable_choice, value_choice in model.search:
        for kind, alike in groupby(variables, key=lambda variable: variable.kind):
            if kind != "float":
                choices = map(Identifier, (variable_choice, value_choice, "complete"))
                yield Compound(f"{kind}_search", (tuple(alike), *choices))
