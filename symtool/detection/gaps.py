"""What detection did not examine. Where there is a gap, the model may have more symmetry than was found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symtool.constraints import computed_by, form_call, is_float_bound
from symtool.detection.blame import constraint_text
from symtool.model import Constraint, Model, Variable
from symtool.normal_form import Cell, Detail, NormalForm, Role

_PRICING = ("int2float", "float_lin_eq", "float_plus", "array_float_element", "array_var_float_element")


class Gap(NamedTuple):
    """One cause of doubt, with the first place where it arises."""

    cause: str  # "limit", "engine", "annotation", "float", "opaque", "wide" or "budget"
    text: str
    line: int | None = None

    @property
    def is_cut(self) -> bool:
        """Whether the search stopped short, as opposed to being blind to some part of the model."""
        return self.cause in ("limit", "engine")

    def __str__(self) -> str:
        return self.text


def blind_spots(model: Model, form: NormalForm, finest: Detail) -> Iterator[Gap]:
    """The parts of a model whose meaning its graph does not show: one gap for each cause."""
    if annotations := list(model.binding_annotations()):
        name, line = annotations[0].name, annotations[0].line
        is_on_call = annotations[0] not in model.annotations
        effect = "its constraint is opaque" if is_on_call else "it pins the variables that it concerns"
        text = f"the annotation {name}{_on(line)}{_others(annotations)} is not understood, so {effect}"
        yield Gap("annotation", text, line or None)
    # The objective's values may not be permuted in any case.
    objective = model.objective.value if model.objective else None
    unlisted = [cell for cell in form.cells if not cell.values and cell.variable is not objective]
    # A computed float follows its operands, so it has no symmetry of its own to hide.
    if floats := [c for c in unlisted if c.variable.kind == "float" and c.variable not in form.computed]:
        yield _of_variables("float", model, floats, "is a float, whose values are not examined")
    elif uncomputed := list(_float_arithmetic(model, form)):
        line = model.line_of(uncomputed[0])
        subject = f"the constraint{_on(line)}{_others(uncomputed)}"
        text = f"{subject} is on floats, which are not computed: {constraint_text(model, uncomputed[0])}"
        yield Gap("float", text, line or None)
    if opaque := [call for call in form.opaque if not call.annotations]:
        first = opaque[0]
        line = model.line_of(first)
        subject = f"the constraint{_on(line)}{_others(opaque)}"
        text = f"{subject} is not understood: {constraint_text(model, first)}"
        yield Gap("opaque", text, line or None)
    wide = [cell for cell in unlisted if cell.variable.kind != "float"]
    skipped = [cell for cell in wide if cell.domain and cell.domain.size <= finest.values]
    if len(skipped) < len(wide):
        too_wide = [cell for cell in wide if not cell.domain or cell.domain.size > finest.values]
        yield _of_variables("wide", model, too_wide, "has too many values for each to be examined")
    if skipped:
        yield _of_variables("budget", model, skipped, "has values that the work budget left unexamined")
    elif form.algebra.largest_pair < finest.pairs:
        widest = sorted((cell for cell in form.cells if cell.values), key=lambda cell: -len(cell.values))[:2]
        pairs = len(widest[0].values) * len(widest[1].values) if len(widest) == 2 else 0
        if pairs and (pairs > form.algebra.largest_pair or form.algebra.largest_pair <= 4):
            words = "is in a model so large that the work budget left its constraints as they are written"
            yield _of_variables("budget", model, widest[:1], words)


def _float_arithmetic(model: Model, form: NormalForm) -> Iterator[Constraint]:
    """The calls that may treat different integers alike, as `abs(int2float(x)) >= 1.5` does -2 and 2.

    A sum of prices hides nothing until it is compared with something, or has a bound that binds.
    """
    objective = model.objective.value if model.objective else None
    floats = {x for x in model.variables if x.kind == "float"}
    if not floats or not form.cells:
        return
    bounded = {number for truth, number in form.requirements.others if is_float_bound(truth)}
    for number, call in enumerate(model.listed):  # origins number these first; no packed call has a float
        if not floats.isdisjoint(model.scopes[number]) and form_call(call):
            result = computed_by(call)
            is_price = call.name in _PRICING and result in form.computed
            if not is_price or (number in bounded and result is not objective):
                yield call


def _on(line: int) -> str:
    return f" on line {line}" if line else ""


def _others(items: Sequence[object]) -> str:
    return f" (like {len(items) - 1:,} more)" if len(items) > 1 else ""


def _of_variables(cause: str, model: Model, cells: Sequence[Cell], words: str) -> Gap:
    """Names the variable that the modeller is likeliest to know."""
    cell = min(cells, key=lambda cell: (cell.role is not Role.OUTPUT, cell.variable.introduced))
    name, line = _place(model, cell.variable)
    return Gap(cause, f"{name}{_others(cells)} {words}", line)


def _place(model: Model, variable: Variable) -> tuple[str, int | None]:
    name = model.output_names().get(variable)
    if name is None and variable.introduced:
        line = next(
            filter(None, (model.line_of(c) for c in model.constraints if variable in c.variables())), 0
        )
        if line:
            return f"an intermediate value on line {line}", line
    return name or variable.name, None
