"""One output for each optional integer that a compiled file prints as a Boolean and a value.

An absent integer has the value 0. Where 0 is also a proper value, that literal stands for two things, and
no permutation of the pair's literals can exchange 0 with 1. So the model gets a stand-in, with one more
value for absence. The pair and the stand-in determine each other, so the solutions are the same.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from symtool.constraints import understand
from symtool.model import BOOLEAN, Constraint, Domain, Model, Output, Variable

if TYPE_CHECKING:
    from symtool.model import Block


def _pairs(model: Model) -> Iterator[tuple[Variable, Variable]]:
    """Introduced outputs, a Boolean and an integer, under a clause that says `occurs or value = 0`."""
    single = {
        x
        for output in model.outputs
        if not output.axes
        and type(x := output.items[0]) is Variable
        and x.introduced
        and x.name == output.name
    }
    if not any(x.kind == "bool" for x in single):
        return
    uses = Counter(x for output in model.outputs for x in output.items)
    single = {x for x in single if uses[x] == 1}
    calls = [call for call in map(understand, model.constraints) if call]
    zeros = {
        call.control: call.args[0]
        for call in calls
        if call.kind == "eq" and type(call.control) is Variable and call.args[1] == 0
    }
    for call in calls:
        if call.kind == "clause" and call.control is True and [*map(len, call.args)] == [2, 0]:
            for occurs, is_zero in (call.args[0], call.args[0][::-1]):
                value = zeros.get(is_zero)
                if {occurs, value} <= single and value and value.kind == "int" and 0 in (value.domain or ()):
                    single -= {occurs, value}
                    yield occurs, value


def with_stand_ins(model: Model) -> Model:
    pairs = list(_pairs(model))
    if not pairs:
        return model
    prefix, taken = "symtool_opt", {*getattr(model.source, "names", ()), *(x.name for x in model.variables)}
    while any(name.startswith(prefix) for name in taken):
        prefix += "x"
    absent = min(value.domain.low for _, value in pairs if value.domain) - 1
    variables, constraints, outputs = list(model.variables), list(model.constraints), {}
    defined = {constraint.defines for constraint in constraints}
    for number, (occurs, value) in enumerate(pairs):
        assert value.domain
        whole = Variable(f"{prefix}_{number}", "int", value.domain | Domain.of([absent]))
        count = Variable(f"{prefix}_{number}_occurs", "int", BOOLEAN, introduced=True)
        variables += (whole, count)
        constraints += (
            Constraint("int_ne_reif", (whole, absent, occurs), None if occurs in defined else occurs),
            Constraint("bool2int", (occurs, count), count),
            _link(whole, count, value, absent)._replace(defines=None if value in defined else value),
        )
        parts = (occurs, value, count)
        outputs[value.name] = Output(value.name, (), (whole,), {absent: "<>"}, absent, parts=parts)
    gone = {occurs.name for occurs, _ in pairs}
    kept = tuple(outputs.get(output.name, output) for output in model.outputs if output.name not in gone)
    return replace(model, variables=tuple(variables), constraints=tuple(constraints), outputs=kept)


def _link(whole: Variable, count: Variable, value: Variable, absent: int) -> Constraint:
    return Constraint("int_lin_eq", ((1, -1, absent), (whole, value, count), absent), whole)


def after_stand_ins(model: Model, blocks: Sequence[Block]) -> Sequence[Block]:
    """The original text lacks the stand-ins, so blocks that are added to it follow their definitions."""
    variables: list[Variable] = []
    constraints: list[Constraint] = []
    for output in model.outputs:
        if output.parts and type(whole := output.items[0]) is Variable and output.absent is not None:
            occurs, value, count = output.parts
            variables += (count, whole)
            constraints += (
                Constraint("bool2int", (occurs, count), count),
                _link(whole, count, value, output.absent),
            )
    if not variables:
        return blocks
    from symtool.model import Block

    comment = "Each optional variable as one integer"
    return (Block(comment=comment, variables=tuple(variables), constraints=tuple(constraints)), *blocks)
