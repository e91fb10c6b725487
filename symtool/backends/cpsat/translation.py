"""From the flat model to a CP-SAT model, and from its solutions back."""

from __future__ import annotations

from collections.abc import Sequence

from symtool.backends.cpsat.program import LARGEST, Program, Ref, expressions
from symtool.backends.cpsat.translator import Translator
from symtool.backends.run import Solution
from symtool.backends.tuning import TUNING
from symtool.constraints import first_doubt, understand
from symtool.errors import SolverError
from symtool.model import Block, Constraint, Domain, Model, SearchPhase, Variable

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
    """`text` is the CP-SAT model; `columns` are its variables that make up a solution."""

    def __init__(self, model: Model, blocks: Sequence[Block], reported: Sequence[Variable]) -> None:
        self._model = model
        self._program = Program()
        self._translator = Translator(model, self._program)
        self._refs, self._sets = self._translator.refs, self._translator.sets
        self._reported = reported
        variables = [*model.variables, *(variable for block in blocks for variable in block.variables)]
        constraints = [*model.constraints, *(added for block in blocks for added in block.constraints)]
        if doubt := first_doubt(model):
            hint = f"hint: name the solver that it was written for with --solver, or {doubt.hint}"
            raise self._refusal(doubt.what, hint, doubt.line)
        self._check_unbounded(variables, constraints)
        for variable in variables:
            self._declare(variable)
        for constraint in constraints:
            self._post(constraint)
        self._post_clauses()
        self.columns = self._spread(reported)
        self.text = "\n".join([self._program.text(), self._objective(), *map(self._strategy, model.search)])

    def solution(self, row: Sequence[int]) -> Solution:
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
        return f"objective{{vars:{self._refs[objective.value]} coeffs:{sign}}}"

    def _strategy(self, phase: SearchPhase) -> str:
        value_choice = _VALUE_CHOICES.get(phase.value_choice, "SELECT_MIN_VALUE")
        if phase.variables and phase.variables[0].kind == "set" and phase.value_choice.startswith("indomain"):
            value_choice = "SELECT_MAX_VALUE"  # a set's search first puts an element in
        return (
            f"search_strategy{{exprs:{expressions(self._spread(phase.variables))}"
            f" variable_selection_strategy:{_VARIABLE_CHOICES.get(phase.variable_choice, 'CHOOSE_FIRST')}"
            f" domain_reduction_strategy:{value_choice}}}"
        )
