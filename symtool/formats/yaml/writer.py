"""A model and its symmetry-breaking steps as YAML that reads back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from symtool.errors import InputError, LimitError, NotApplicableError
from symtool.formats.readable import NamelessError, by_comment, paragraph
from symtool.formats.yaml import guard
from symtool.formats.yaml.editing import Paragraph, block_items, rewritten
from symtool.formats.yaml.listing import Listing
from symtool.formats.yaml.nodes import File, YamlNode
from symtool.formats.yaml.phrasing import Phrasing
from symtool.formats.yaml.read_back import faults
from symtool.formats.yaml.reader import YamlSource, read_back
from symtool.limits import Limits
from symtool.model import Model, Output, Step, Variable

_CAVEAT = "Symmetry breaking, added by symtool. It holds only for the parameter values on the next line."


def write(model: Model, steps: Sequence[Step] = (), only_new: bool = False) -> str:
    """The user's own file with the steps added; for a model from elsewhere, all its flat constraints."""
    source = model.source
    if isinstance(source, YamlSource):
        try:
            phrasing = Phrasing(model.outputs, source.words, source.index_names)
            groups = _groups(phrasing, steps, source.file, source.overrides, source.limits, model.outputs)
        except NamelessError as error:
            if only_new:
                raise InputError(error.message, path=model.name, hint="leave out --only-new") from None
        else:
            return _added_to(model, source, groups, only_new)
    listing = Listing(model)
    groups = _groups(
        listing.phrasing, steps, File(model.name, listing.variables()), {}, Limits(), listing.outputs
    )
    if only_new:
        return _section(groups)
    return listing.variables() + _section([Paragraph([], listing.constraints()), *groups]) + listing.goal()


def _added_to(model: Model, source: YamlSource, groups: list[Paragraph], only_new: bool) -> str:
    if not groups and (only_new or not source.overrides):
        return _section(groups) if only_new else source.file.text
    guarding = [Paragraph([_CAVEAT], [line])] if (line := source.guard()) else []
    if groups and guarding:
        groups = [*guarding, *groups, Paragraph([guard.END], [])]
    if only_new:
        _check(model, source, source.file, source.overrides, groups)
        return _section(groups)
    text = rewritten(source.file, source.limits, source.overrides, groups)
    _check(model, source, File(model.name, text), {}, groups or guarding)
    return text


def _check(
    model: Model,
    source: YamlSource,
    file: File,
    overrides: Mapping[str, YamlNode],
    groups: Sequence[Paragraph],
) -> None:
    """The added lines must read, and the guard hold, over the same variables as the model has."""

    def shapes(outputs: Sequence[Output]) -> object:
        return [
            (o.name, o.axes, o.value_names, [x.domain for x in o.items[:1] if type(x) is Variable])
            for o in outputs
        ]

    try:
        if shapes(read_back(file, overrides, source.limits, _section(groups))) == shapes(model.outputs):
            return
        cause = "its variables differ"
    except LimitError:
        return  # the text is sound; whoever reads it is told which limit to raise
    except InputError as error:
        cause = error.message
    raise _refusal(model.name, cause)


def _refusal(name: str, cause: str) -> NotApplicableError:
    return NotApplicableError(
        f"{name}: the YAML that was to be written does not read back as intended: {cause}\n"
        "hint: write FlatZinc instead, with --to fzn"
    )


def _groups(
    phrasing: Phrasing,
    steps: Sequence[Step],
    file: File,
    overrides: Mapping[str, YamlNode],
    limits: Limits,
    outputs: Sequence[Output],
) -> list[Paragraph]:
    """Each is read back among the file's variables. One that differs is written without loops."""
    together, plain = list(by_comment(steps).items()), set[int]()
    while together:
        paragraphs = (paragraph(own, phrasing.layout, n in plain) for n, (_, own) in enumerate(together))
        texts = [(list(map(phrasing.condition, trees)), meant) for trees, meant in paragraphs]
        try:
            found = faults(file, overrides, limits, outputs, texts)
        except LimitError:
            # Too large to check, so it takes the form that has nothing to go wrong in.
            found = {number: "" for number in range(len(together)) if number not in plain}
        if not found:
            return [
                Paragraph([words], list(map(str, own)))
                for (words, _), (own, _) in zip(together, texts)
                if own
            ]
        if stuck := plain.intersection(found):
            raise _refusal(file.name, found[min(stuck)])
        plain.update(found)
    return []


def _section(groups: Sequence[Paragraph]) -> str:
    return f"constraints:{block_items(groups, '  ') or ' []'}\n"
