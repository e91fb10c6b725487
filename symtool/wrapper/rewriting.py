"""Make the model with its symmetry broken, in a child process: a crash or an overrun loses only that."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from typing import NamedTuple

from symtool.errors import InputError, LimitError, SymtoolError
from symtool.limits import DEFAULT_SECONDS, Deadline, OutOfTimeError, scaled
from symtool.processes import Worker, WorkerError
from symtool.signals import prepare_for_one_job
from symtool.wrapper.arguments import Invocation
from symtool.wrapper.tuning import TUNING


class Rewritten(NamedTuple):
    name: str  # of the plan
    text: str  # empty if there are no constraints to add
    constraints: int
    complete: bool
    warnings: list[str]
    unexamined: str | None = None  # what may hide further symmetry


def rewritings(call: Invocation, target: str, seconds: float | None) -> Generator[Rewritten, None, None]:
    """The plan that was asked for, and then its alternatives, each made on demand.

    `seconds` is what is left of the solver's limit. Raises SymtoolError, whatever went wrong.
    The child does not outlive the generator.
    """
    made = _rewritings(call, target, seconds)

    def answer(_: None) -> Rewritten | None:
        try:
            return next(made, None)
        except SymtoolError:
            raise
        except Exception as error:  # a fault of ours, which its type helps to find
            raise SymtoolError(f"{type(error).__name__}: {error}") from None

    deadline = Deadline(seconds and seconds * TUNING.rewriting_share)
    try:
        with closing(Worker(answer, deadline, TUNING.seconds_to_end)) as child:
            while result := child.ask(None):
                yield result
    except OutOfTimeError:
        raise LimitError("it needed more than half of the time limit") from None
    except WorkerError as error:
        raise SymtoolError(str(error)) from None


def _rewritings(call: Invocation, target: str, seconds: float | None) -> Iterator[Rewritten]:
    prepare_for_one_job()
    from symtool import formats, pipeline
    from symtool.breaking import Choices

    if call.model is None:
        raise InputError("no FlatZinc file was given")
    if call.fault:
        raise InputError(call.fault)
    model, given = formats.read(call.model), float(call.settings["--symtool-time-limit"])
    # MiniZinc's IDE passes every default, so that value cannot be told from a choice.
    limit = scaled(DEFAULT_SECONDS if given == DEFAULT_SECONDS else given, model.size) or 0.0
    how = pipeline.Detection(time_limit=min(limit, seconds * TUNING.planning_share) if seconds else limit)
    choices = Choices(
        call.settings["--symtool-strategy"],
        call.settings["--symtool-order"],
        dominance=not call.wants_several_optima,  # it keeps an optimum, not one of each class
    )
    choices = pipeline.suited(choices, target)
    symmetry, plan = pipeline.plan(model, how, choices)
    doubts = symmetry.warnings, symmetry.gaps[0].text if symmetry.gaps else None
    if not plan.steps:
        yield Rewritten("unbroken", "", 0, plan.complete, *doubts)
        return
    from symtool.workflows import Field

    for found in Field(model, target).alternatives(symmetry, choices, plan, how.time_limit):
        text = formats.write_flat(found.flat, model.format, found.blocks) if found.constraints else ""
        yield Rewritten(found.name, text, found.constraints, found.plan.complete, *doubts)
