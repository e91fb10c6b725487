"""Solve a model with its symmetry broken, and count its solutions up to symmetry."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from symtool import workflows
from symtool.api.libraries import adopt
from symtool.api.words import checked_choices, checked_detection
from symtool.backends import Status
from symtool.breaking import Choices
from symtool.detection import Gap
from symtool.errors import InputError
from symtool.explain import counted, shaped
from symtool.limits import DEFAULT_SECONDS
from symtool.model import Model, Value
from symtool.pipeline import Detection


class Solutions:
    """An iterator of solutions, each a dict in the model's names and shapes. Get one from `symtool.solve`.

    The solver works as they are asked for. To stop it early, call `close` or use `with`.
    """

    def __init__(self, stream: workflows.SolutionStream) -> None:
        self._stream = stream

    @property
    def status(self) -> Status:
        """At the end: `complete` (all listed, or optimal), `satisfied`, `unsatisfiable` or `unknown`."""
        return self._stream.status

    @property
    def objective(self) -> Value | None:
        """The best value found."""
        return self._stream.objective

    @property
    def unexamined(self) -> list[Gap]:
        """What may hide further symmetry, under which some of these solutions would be in one class."""
        return list(self._stream.symmetry.gaps) if self._stream.symmetry else []

    @property
    def tuning(self) -> dict[str, Any] | None:
        """What was tried on the solver, as in the report; None if nothing was, or not yet."""
        return self._stream.tuned.fields() if self._stream.tuned else None

    def __iter__(self) -> Solutions:
        return self

    def __next__(self) -> dict[str, Any]:
        return shaped(self._stream.model, next(self._stream))

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> Solutions:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Solutions of {self._stream.model.name}: {self._stream.count:,} so far, {self.status}>"


@dataclass(frozen=True)
class Count:
    """Of all solutions; with an objective, of the optimal ones."""

    classes: int
    solutions: int
    exhaustive: bool  # if not, time ran out, and both are lower bounds
    unexamined: tuple[Gap, ...] = field(default=(), compare=False)  # what may hide further symmetry

    def __repr__(self) -> str:
        bound = "" if self.exhaustive else "at least "
        solutions, classes = counted(self.solutions, "solution"), counted(self.classes, "class", "classes")
        scope = " under the symmetry found" if self.unexamined else ""
        return f"<Count: {bound}{solutions} in {classes}{scope}>"


def _choices(strategy: str | None, no_break: bool, *rest: Any) -> Choices | None:
    if strategy is None:
        return None
    choices = checked_choices(Choices(strategy, *rest))
    if no_break and choices != Choices():
        raise InputError("no_break adds no constraints", hint="leave out the strategy and its options")
    return None if no_break else choices


def solve(
    model: Model | Any,
    solver: str | None = None,
    *,
    all_solutions: bool = False,
    unique: bool = False,
    strategy: str | None = "auto",
    order: str = "auto",
    symmetry: str = "all",
    engine: str = "auto",
    time_limit: float | None = DEFAULT_SECONDS,
    solver_time_limit: float | None = None,
    tune: bool = True,
    no_break: bool = False,
    allperm: bool | None = None,
    products: bool | None = None,
    dominance: bool = True,
    multiset_dimensions: str = "first",
    multiset_order: str = "lex",
) -> Solutions:
    """One solution, or the best. `all_solutions` lists all that the break leaves, `unique` one of each class.

    The solver is CP-SAT unless another is named. Each keyword is the option of `symtool solve` with that
    name; `strategy=None` is the same as `no_break`.
    """
    how = checked_detection(Detection(symmetry, engine, time_limit))
    variants = allperm, products, multiset_dimensions, multiset_order, dominance
    choices = _choices(strategy, no_break, order, *variants)
    wanted = {"all_solutions": all_solutions, "unique": unique, "tune": tune}
    found = workflows.solve(adopt(model).model, how, choices, solver, seconds=solver_time_limit, **wanted)
    return Solutions(found)


def count(
    model: Model | Any,
    solver: str | None = None,
    *,
    symmetry: str = "all",
    engine: str = "auto",
    time_limit: float | None = DEFAULT_SECONDS,
    solver_time_limit: float | None = None,
    strategy: str | None = "auto",
    order: str = "auto",
    no_break: bool = False,
    allperm: bool | None = None,
    products: bool | None = None,
    multiset_dimensions: str = "first",
    multiset_order: str = "lex",
) -> Count:
    """The number of symmetry classes, and the exact number of solutions without listing them all."""
    how = checked_detection(Detection(symmetry, engine, time_limit))
    choices = _choices(strategy, no_break, order, allperm, products, multiset_dimensions, multiset_order)
    found = workflows.count(adopt(model).model, how, choices, solver, seconds=solver_time_limit)
    return Count(found.classes, found.solutions, found.exhaustive, found.symmetry.gaps)
