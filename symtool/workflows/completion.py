"""Complete breaking, with a solver to list what is left."""

from __future__ import annotations

from collections.abc import Generator, Sequence

from symtool import pipeline
from symtool.backends import default_solver, seconds_left, without_objective
from symtool.breaking import Choices, Plan
from symtool.detection import Symmetry
from symtool.errors import NotApplicableError
from symtool.explain import arrays_of
from symtool.limits import Deadline, OutOfTimeError
from symtool.model import Assignment, Model, Step
from symtool.pipeline import Detection


def complete_plan(
    model: Model, how: Detection, choices: Choices, solver: str | None = None, seconds: float | None = None
) -> tuple[Symmetry, Plan]:
    """A plan that leaves exactly one feasible solution of each class, optimal or not.

    Raises LimitError, saying how far it got, if the search takes more than `seconds`.
    """
    choices = choices._replace(strategy="auto").for_listing()
    symmetry, plan = pipeline.plan(model, how._replace(outputs_only=True), choices)
    if plan.complete:
        return symmetry, plan
    from symtool.breaking.rules.complete import UnorderedError, complete

    deadline, found, feasible = Deadline(seconds), default_solver(solver), without_objective(model)

    def listing(steps: Sequence[Step]) -> Generator[Assignment, None, None]:
        flat, blocks = pipeline.flatten(feasible, steps, found.target)
        with found.run(flat, blocks, all_solutions=True, seconds=seconds_left(deadline)) as run:
            yield from run
        if run.status not in ("complete", "unsatisfiable"):
            raise OutOfTimeError(f"{found.name} stopped before it had listed every solution")

    try:
        return symmetry, complete(symmetry, plan, listing, deadline)
    except UnorderedError as error:
        raise NotApplicableError(
            f"the symmetry of {arrays_of(error.args, model)} cannot be broken completely, since floats and "
            "very large sets are not ordered\nhint: `symtool solve --unique` lists one of each class"
        ) from None
