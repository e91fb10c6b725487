"""Two variables that a model declares equal become one, as in MiniZinc; else swapping them would count."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from symtool.model import Constraint, Model, Objective, Swap, Variable


def _is_alias(constraint: Constraint) -> bool:
    if constraint.name not in ("int_eq", "bool_eq"):
        return False
    a, b = constraint.args
    are_declared = all(type(x) is Variable and not x.introduced for x in (a, b))
    return are_declared and (a.kind, a.domain) == (b.kind, b.domain)


def merged(model: Model) -> Model:
    equalities = [constraint for constraint in model.constraints if _is_alias(constraint)]
    if not equalities:
        return model
    places = {variable: place for place, variable in enumerate(model.variables)}
    kept: dict[Any, Any] = {}

    def one(item: Any) -> Any:
        if type(item) is tuple:
            return tuple(map(one, item))
        while type(item) is Variable and item in kept:
            kept[item] = kept.get(kept[item], kept[item])
            item = kept[item]
        return item

    for equality in equalities:
        first, second = sorted(one(equality.args), key=places.__getitem__)
        if first is not second:
            kept[second] = first

    def renamed(swap: Swap) -> Swap | None:
        """None unless it treats all the names of a variable alike."""
        result = Swap(*({one(a): one(b) for a, b in pairs.items()} for pairs in swap))
        values = {value for _, value in swap.literals}
        for name in (*kept, *kept.values()):
            if one(swap.variables.get(name, name)) is not result.variables.get(one(name), one(name)):
                return None
            for literal in ((name, value) for value in values):
                if one(swap.literals.get(literal, literal)) != result.literals.get(
                    one(literal), one(literal)
                ):
                    return None
        is_onto = all(set(pairs) == set(pairs.values()) for pairs in result)
        return result if is_onto else None

    swaps = [[renamed(swap) for swap in declaration.generators] for declaration in model.declarations]
    if any(None in generators for generators in swaps):
        return model  # that declaration is false; with the equalities kept, the check can name one
    return replace(
        model,
        variables=tuple(variable for variable in model.variables if variable not in kept),
        constraints=tuple(
            c._replace(args=one(c.args), defines=None if c.defines in kept else c.defines)
            for c in model.constraints
            if not _is_alias(c)
        ),
        outputs=tuple(replace(output, items=one(output.items)) for output in model.outputs),
        objective=model.objective and Objective(model.objective.sense, one(model.objective.value)),
        search=tuple(phase._replace(variables=one(phase.variables)) for phase in model.search),
        declarations=tuple(
            declaration._replace(generators=tuple(swap for swap in generators if swap is not None))
            for declaration, generators in zip(model.declarations, swaps)
        ),
    )
