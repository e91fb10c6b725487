"""From a symmetry to a plan: each factor gets its order, and the methods that suit its structure."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from symtool.breaking.choices import Choices, Restraint
from symtool.breaking.verdicts import Complete, Partial
from symtool.detection import Role, Symmetry
from symtool.errors import NotApplicableError
from symtool.limits import Deadline

if TYPE_CHECKING:
    from symtool.breaking.part import Part
    from symtool.breaking.strategies import Strategy
    from symtool.model import Step


class Plan(NamedTuple):
    steps: tuple[Step, ...]
    verdict: Partial | Complete | None  # None if each of the parts is complete, and says why
    parts: tuple[Part, ...] = ()

    @property
    def complete(self) -> bool:
        return not isinstance(self.verdict, Partial)

    @property
    def keeps_every_class(self) -> bool:
        return self.verdict is not Partial.DOMINANCE


def plan(symmetry: Symmetry, choices: Choices, deadline: Deadline | None = None) -> Plan:
    """Raises NotApplicableError if a strategy other than `auto` and `lex` finds nothing to work on."""
    deadline = deadline or Deadline()
    may_dominate = choices.dominance and symmetry.kind == "all" and choices.strategy in ("auto", "precedence")
    if may_dominate and (relaxed := symmetry.relaxed(deadline)):
        from symtool.breaking.rules.dominance import keeps_an_optimum

        result = _plan(relaxed.symmetry, choices, deadline, whole=True)  # the proof needs every operand
        if any(keeps_an_optimum(part, relaxed.variables) for part in result.parts):
            return result._replace(verdict=Partial.DOMINANCE)
    result = _plan(symmetry, choices, deadline)
    if choices.strategy != "auto" and not result.steps and (needs := _strategy(choices).needs):
        used = dict.fromkeys(step.method for step in _plan(symmetry, Choices(), deadline).steps)
        advice = f"try {', '.join(used)} or auto" if used else "the model has no symmetry to break"
        if symmetry.gaps and not used:
            advice = f"no symmetry was found, but some may be hidden: {symmetry.gaps[0]}"
        raise NotApplicableError(f"{choices.strategy} needs {needs}, and there are none; {advice}")
    return result


def _strategy(choices: Choices) -> Strategy:
    """The methods are imported late: half of all models have no symmetry, and need none of them."""
    from symtool.breaking.strategies import BY_NAME

    return BY_NAME[choices.strategy]


def _plan(symmetry: Symmetry, choices: Choices, deadline: Deadline, whole: bool = False) -> Plan:
    model, is_narrowed = symmetry.model, symmetry.points and _strategy(choices).whole_variables
    used = symmetry.variable_subgroup(deadline) if is_narrowed else symmetry
    if not used.points:
        return Plan((), Partial.NOTHING_BROKEN if symmetry.notes or symmetry.points else Complete.NO_SYMMETRY)
    from symtool.breaking import learning
    from symtool.breaking.leading import leading_factor
    from symtool.breaking.methods import lex
    from symtool.breaking.order import ordered
    from symtool.breaking.part import Setting
    from symtool.breaking.tuning import TUNING

    budget = min(max(TUNING.least_budget, len(model.constraints) + len(model.variables)), TUNING.most_budget)
    if choices.tidy and choices.strategy == "auto" and not choices.products:
        budget = TUNING.readable_budget
    setting, parts = Setting(used, choices, deadline), []
    is_learning = choices.learning and choices.strategy == "auto"
    lay_out, apply = (
        (learning.laid_out, learning.apply) if is_learning else (ordered, _strategy(choices).apply)
    )
    for factor in used.group.factors:
        leading = factor if whole else leading_factor(factor, setting)
        parts.append(part := lay_out(leading, setting))
        part.budget = budget * factor.degree // len(used.points) + TUNING.cell_budget * len(part.cells)
        if not part.complete:
            (lex.of_generators if deadline.passed else apply)(part)
        if leading is not factor:
            part.stand_for(factor)
        if part.is_cut:
            part.complete = None
    steps = tuple(step for part in parts for step in part.steps)
    return Plan(steps, _doubt(symmetry, used, parts, deadline), tuple(parts))


def _doubt(symmetry: Symmetry, used: Symmetry, parts: list[Part], deadline: Deadline) -> Partial | None:
    if any(part.order_choice.restraint is Restraint.OWN_HANDLING for part in parts):
        return Partial.LEFT_TO_SOLVER
    if not all(part.complete for part in parts):
        return Partial.TIME_LIMIT if deadline.passed else Partial.WEAK_METHODS
    if symmetry.notes or used.notes:
        return Partial.DETECTION_CUT
    if used is not symmetry and used.group.order != symmetry.group.order:
        return Partial.VARIABLES_ONLY
    if any(cell.role is not Role.OUTPUT for cell in used.points.by_cell()[0]):
        return Partial.UNPRINTED_VARIABLES
    return None
