"""Break the symmetry of an OR-Tools or CPMpy model where it stands."""

from __future__ import annotations

import warnings
from typing import Any

from symtool.api.broken import BrokenModel, break_symmetry
from symtool.api.libraries import adopt
from symtool.errors import InputError
from symtool.model import Model


def add_breaking(model: Any, strategy: str = "auto", **options: Any) -> BrokenModel:
    """Add symmetry-breaking constraints to an OR-Tools `CpModel` or a CPMpy `Model`, and say what they are.

    Call it last: a constraint or objective that comes later may not share the symmetry.
    The keywords are those of `break_symmetry`.
    """
    if isinstance(model, Model):
        raise InputError("a model that symtool has read cannot be changed", hint="use break_symmetry")
    flat, variables = adopt(model)
    if options.get("to") not in (None, flat.format):
        raise InputError("add_breaking writes no other format", hint="use break_symmetry(model, to=...)")
    broken = break_symmetry(flat, strategy, **options)
    if variables is None:
        _add_to_cp_model(model.proto, broken)
    else:
        from symtool.api.cpmpy_orderings import Speller

        spell = Speller(variables).constraints
        model.add([c for step in broken.plan.steps for ordering in step.orderings for c in spell(ordering)])
        broken.library = "CPMpy"
    for warning in broken.warnings:
        warnings.warn(warning, stacklevel=2)
    return broken


def _add_to_cp_model(proto: Any, broken: BrokenModel) -> None:
    """Whatever can fail comes before the model is touched."""
    added = type(proto)()
    is_parsed = added.parse_text_format(broken.text(only_new=True))
    assert is_parsed
    if broken.plan.steps and proto.has_solution_hint():
        proto.clear_solution_hint()
    proto.merge_from(added)
