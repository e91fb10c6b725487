"""A model and its symmetry-breaking steps as YAML that reads back."""

from __future__ import annotations

from collections.abc import Sequence

from symtool.errors import InputError
from symtool.formats.yaml.editing import Group, block_items, edited
from symtool.formats.yaml.listing import Listing
from symtool.formats.yaml.phrasing import Phrasing, UndeclaredError
from symtool.formats.yaml.reader import Source
from symtool.model import Model
from symtool.model.orderings import Step

_CAVEAT = "Symmetry breaking, added by symtool. It holds for the parameter values in this file."


def write(model: Model, steps: Sequence[Step] = (), only_new: bool = False) -> str:
    """The user's own file with the steps added; for a model from elsewhere, all its flat constraints."""
    source = model.source
    if isinstance(source, Source):
        try:
            groups = _groups(Phrasing(model.outputs, source.words), steps)
        except UndeclaredError as error:
            if only_new:
                message = f"the added constraints use {error}, which has no name in the model"
                raise InputError(message, path=model.name, hint="leave out --only-new") from None
        else:
            if only_new:
                return _section(groups)
            if not groups and not source.overrides:
                return source.file.text
            if groups and source.has_parameters:
                groups.insert(0, Group([_CAVEAT], []))
            return edited(source.file, source.limits, source.overrides, groups)
    listing = Listing(model)
    groups = _groups(listing.phrasing, steps)
    if only_new:
        return _section(groups)
    return listing.variables() + _section([Group([], listing.constraints()), *groups]) + listing.goal()


def _groups(phrasing: Phrasing, steps: Sequence[Step]) -> list[Group]:
    groups = (
        Group([f"{step.reason} ({step.method})"], phrasing.constraints(step.orderings)) for step in steps
    )
    return [group for group in groups if group.constraints]


def _section(groups: Sequence[Group]) -> str:
    return f"constraints:{block_items(groups, '  ') or ' []'}\n"
