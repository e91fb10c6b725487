"""Plans as a solver gets them, and one run of each. `compare` and tuning are both made of these."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from symtool import pipeline
from symtool.backends import UNBROKEN, Solution, Solver, Status, objective_value
from symtool.breaking import ALTERNATIVES, Choices, Partial, Plan
from symtool.detection import Symmetry
from symtool.encoding import Encodings
from symtool.errors import NotApplicableError
from symtool.limits import Deadline
from symtool.model import Block, Model, Ordering, Value


@dataclass(frozen=True, eq=False)
class Candidate:
    choices: Choices | None  # None for the unbroken model
    plan: Plan
    flat: Model
    blocks: tuple[Block, ...] = ()
    same_as: Candidate | None = None  # an earlier one with the same constraints

    @property
    def name(self) -> str:
        """Tells the alternatives of `auto` apart."""
        if self.choices is None:
            return UNBROKEN
        aim, order = self.choices.aim, self.choices.order
        words = ["cheap"] * self.choices.cheap + [order] * (order != "auto")
        return "-".join(words + ([aim.name.lower()] if aim else [])) or "default"

    @property
    def constraints(self) -> int:
        return sum(len(block.constraints) for block in self.blocks)


class Field:
    """Makes the candidates for one model and target. The model is lowered once."""

    def __init__(self, model: Model, target: str, encodings: Encodings | None = None) -> None:
        self._model, self._target, self._encodings = model, target, encodings
        self.unbroken = Candidate(
            None, Plan((), Partial.NOTHING_BROKEN), pipeline.flatten(model, (), target)[0]
        )
        self._known: dict[tuple[Ordering, ...], Candidate] = {(): self.unbroken}

    def enter(self, choices: Choices, plan: Plan) -> Candidate:
        orderings = tuple(ordering for step in plan.steps for ordering in step.orderings)
        if twin := self._known.get(orderings):
            return replace(twin, choices=choices, plan=plan, same_as=twin)
        blocks = pipeline.encoded(self._model, plan.steps, self._target, self._encodings)
        self._known[orderings] = Candidate(choices, plan, self.unbroken.flat, blocks)
        return self._known[orderings]

    def planned(
        self, symmetry: Symmetry, wanted: Iterable[Choices], seconds: float | None
    ) -> Iterator[Candidate]:
        """Those of `wanted` that apply. Planning gets `seconds` for each."""
        for choices in wanted:
            try:
                plan = pipeline.plan_for(symmetry, choices, Deadline(seconds))
            except NotApplicableError:
                continue
            yield self.enter(choices, plan)

    def alternatives(
        self, symmetry: Symmetry, choices: Choices, plan: Plan, seconds: float | None
    ) -> Iterator[Candidate]:
        """`plan`, which `choices` gave, and then the plans that differ. Planning gets `seconds` in all."""
        if (first := self.enter(choices, plan)).same_as:
            return
        yield first
        share = seconds and seconds / len(ALTERNATIVES)
        own = choices._replace(learning=False)
        wanted = (own._replace(order=a.order, aim=a.aim, cheap=a.cheap) for a in ALTERNATIVES)
        for candidate in self.planned(symmetry, (other for other in wanted if other != own), share):
            if not candidate.same_as:
                yield candidate


@dataclass(frozen=True)
class Trial:
    choices: Choices | None  # None for the unbroken model
    constraints: int  # added, as the solver gets them
    status: Status
    finished: bool
    solutions: int
    objective: Value | None
    failures: int | None
    seconds: float  # the solver's alone
    effort: float = 0.0
    last: Solution | None = None
    same_as: Trial | None = None  # an earlier one with the same constraints, whose figures these are


def attempt(
    candidate: Candidate,
    solver: Solver,
    *,
    all_solutions: bool = False,
    seconds: float | None = None,
    budget: int | None = None,
    bound: tuple[Block, ...] = (),
) -> Trial:
    """With an objective it seeks the optimum; else one solution, or all."""
    flat, blocks, last = candidate.flat, candidate.blocks + bound, None
    all_solutions = all_solutions and flat.objective is None
    with solver.run(flat, blocks, all_solutions=all_solutions, seconds=seconds, budget=budget) as run:
        for solution in run:
            last = solution
    wants_proof = all_solutions or flat.objective is not None
    finished = run.status != "unknown" and not (wants_proof and run.status == "satisfied")
    objective = None if last is None else objective_value(flat, last)
    figures = run.count, objective, run.failures, run.seconds, run.effort
    return Trial(candidate.choices, candidate.constraints, run.status, finished, *figures, last)


def cost_of(model: Model, objective: Value | None) -> float | None:
    """The objective such that less is better."""
    if model.objective is None or not isinstance(objective, int | float):
        return None
    return -objective if model.objective.sense == "maximize" else objective
