"""From the flat model to a CP-SAT model, and from its solutions back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from symtool.constraints import first_doubt, understand
from symtool.errors import SolverError
from symtool.formats.cpsat.program import LARGEST, Program, Ref, expressions
from symtool.formats.cpsat.translator import Translator
from symtool.formats.cpsat.tuning import TUNING
from symtool.model import Block, Constraint, Domain, Model, SearchPhase, Value, Variable

_OTHER_SOLVER = "hint: use a solver that takes it, such as --solver gecode"

_VARIABLE_CHOICES = {
    "first_fail": "CHOOSE_MIN_DOMAIN_SIZE",
    "most_constrained": "CHOOSE_MIN_DOMAIN_SIZE",
    "dom_w_deg": "CHOOSE_MIN_DOMAIN_SIZE",
    "anti_first_fail": "CHOOSE_MAX_DOMAIN_SIZE",
    "smallest": "CHOOSE_LOWEST_MIN",
    "largest": "CHOOSE_HIGHEST_MAX",
}
_VALUE_CHOICES = {
    "indomain_max": "SELECT_MAX_VALUE",
    "indomain_split": "SELECT_LOWER_HALF",
    "indomain_reverse_split": "SELECT_UPPER_HALF",
}


class Translation:
    """`text` is the CP-SAT model; `columns` are its variables that make up a solution.

    Where the model's own part is an `existing` message, only `added` is of use: the text that follows it.
    """

    def __init__(
        self,
        model: Model,
        blocks: Sequence[Block],
        reported: Sequence[Variable] = (),
        *,
        existing: Any = None,
        named: bool = False,
    ) -> None:
        own = model.variables[: len(existing.variables)] if existing else ()
        self._model = model
        self._program = Program(
            filter(None, (x.domain for x in own)), len(existing.constraints) if own else 0
        )
        self._translator = Translator(model, self._program)
        self._refs, self._sets = self._translator.refs, self._translator.sets
        self._reported = reported
        variables = [variable for block in blocks for variable in block.variables]
        constraints = [added for block in blocks for added in block.constraints]
        self._check_unbounded([*model.variables, *variables], [*model.constraints, *constraints])
        if existing:
            self._refs.update((x, ref) for ref, x in enumerate(own))
        else:
            self._add_model(named)
        self._mark = self._program.mark()
        self._add(variables, constraints)
        self.columns = self._spread(reported)

    @property
    def text(self) -> str:
        goal = [self._objective(), *map(self._strategy, self._model.search)]
        return self._program.text() + "".join(f"{line}\n" for line in goal if line)

    @property
    def added(self) -> str:
        return self._program.text(self._mark)

    def _add_model(self, named: bool) -> None:
        model = self._model
        if doubt := first_doubt(model):
            hint = f"hint: name the solver that it was written for with --solver, or {doubt.hint}"
            raise self._refusal(doubt.what, hint, doubt.line)
        self._add(model.variables, model.constraints)
        self._post_clauses()
        for x, name in model.output_names().items() if named else ():
            parts = (
                {f"{name}[{v}]": has for v, has in self._sets[x].items()} if x.kind == "set" else {name: x}
            )
            self._program.names.update((self._refs[part], label) for label, part in parts.items())

    def _add(self, variables: Sequence[Variable], constraints: Sequence[Constraint]) -> None:
        for variable in variables:
            self._declare(variable)
        for constraint in constraints:
            self._post(constraint)

    def solution(self, row: Sequence[int]) -> dict[Variable, Value]:
        """The solution in which `columns` have these values."""
        if not self._sets:
            return dict(zip(self._reported, row))
        values = iter(row)
        return {
            x: Domain.of([v for v in self._sets[x] if next(values)]) if x.kind == "set" else next(values)
            for x in self._reported
        }

    def _refusal(self, what: str, hint: str, line: int = 0) -> SolverError:
        place = f"{self._model.name}:{line}" if line else self._model.name
        return SolverError(f"{place}: cp-sat cannot take {what}\n{hint}")

    def _check_unbounded(self, variables: Sequence[Variable], constraints: Sequence[Constraint]) -> None:
        """32 bits are no fair stand-in for all the integers in a model that itself mentions larger ones."""
        unbounded = next((x for x in variables if x.kind == "int" and x.domain is None), None)
        if unbounded is None:
            return
        numbers = [end for x in variables if x.domain for end in (x.domain.low, x.domain.high)]
        for constraint in constraints:
            for arg in constraint.args:
                numbers += (item for item in (arg if type(arg) is tuple else [arg]) if type(item) is int)
        if max(map(abs, numbers), default=0) > TUNING.unbounded:
            what = f"the unbounded variable {unbounded.name} beside integers of more than 32 bits"
            raise self._refusal(what, "hint: give it a domain")

    def _declare(self, variable: Variable) -> None:
        domain = variable.domain
        if variable.kind == "float":
            raise self._refusal(f"the float variable {variable.name}", _OTHER_SOLVER)
        if variable.kind == "set":
            if domain is None or domain.size > TUNING.largest_set:
                what = f"the set {variable.name}, which has over {TUNING.largest_set:,} possible elements"
                raise self._refusal(what, "hint: give it a smaller domain")
        elif domain and max(-domain.low, domain.high) > LARGEST:
            raise self._refusal(f"the domain of {variable.name}", "hint: keep its bounds within 62 bits")
        self._translator.declare(variable)

    def _post(self, constraint: Constraint) -> None:
        call = understand(constraint)
        if call is None:
            raise self._refusal(
                f"the constraint {constraint.name}", _OTHER_SOLVER, self._model.line_of(constraint)
            )
        try:
            self._translator.translate(call)
        except OverflowError:
            what = f"this {constraint.name}: its numbers or sets would overflow"
            raise self._refusal(
                what, "hint: give its variables smaller domains", self._model.line_of(constraint)
            ) from None

    def _post_clauses(self) -> None:
        if self._model.clauses is None:
            return
        import numpy as np

        refs = np.array([self._refs.get(variable, 0) for variable in self._model.variables], np.int64)
        literals, starts = self._model.clauses.literals, self._model.clauses.starts
        positive = refs[abs(literals) - 1]
        self._program.clauses(np.where(literals > 0, positive, ~positive).tolist(), starts.tolist())

    def _spread(self, variables: Sequence[Variable]) -> list[Ref]:
        scalars = (y for x in variables for y in (self._sets[x].values() if x.kind == "set" else [x]))
        return [self._refs[y] for y in scalars]

    def _objective(self) -> str:
        objective = self._model.objective
        if objective is None or type(objective.value) is not Variable:
            return ""
        sign = 1 if objective.sense == "minimize" else -1
        return f"objective{{vars:{self._refs[objective.value]} coeffs:{sign} scaling_factor:{sign}}}"

    def _strategy(self, phase: SearchPhase) -> str:
        value_choice = _VALUE_CHOICES.get(phase.value_choice, "SELECT_MIN_VALUE")
        if phase.variables and phase.variables[0].kind == "set" and phase.value_choice.startswith("indomain"):
            value_choice = "SELECT_MAX_VALUE"  # a set's search first puts an element in
        return (
            f"search_strategy{{exprs:{expressions(self._spread(phase.variables))}"
            f" variable_selection_strategy:{_VARIABLE_CHOICES.get(phase.variable_choice, 'CHOOSE_FIRST')}"
            f" domain_reduction_strategy:{value_choice}}}"
        )
