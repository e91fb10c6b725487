"""Write the model with its symmetry broken, in a child process: a crash or an overrun loses only that."""

from __future__ import annotations

from contextlib import closing, suppress
from typing import NamedTuple

from symtool.errors import InputError, LimitError, SymtoolError
from symtool.limits import Deadline, OutOfTimeError
from symtool.processes import Worker, WorkerError
from symtool.signals import prepare_for_one_job
from symtool.wrapper.arguments import EXTRA_FLAGS, Invocation

# Of the solver's time limit: when planning settles for what it has, and when the child is given up.
_PLANNING_SHARE = 0.25
_TOTAL_SHARE = 0.5
_SECONDS_TO_END = 0.2


class Rewritten(NamedTuple):
    constraints: int  # if 0, no file was written
    complete: bool
    warnings: list[str]
    unexamined: str | None = None  # what may hide further symmetry


def rewrite(call: Invocation, target: str, destination: str) -> Rewritten:
    """Raises SymtoolError, whatever went wrong. The child does not outlive the call."""

    def answer(_: None) -> Rewritten:
        try:
            return _rewrite(call, target, destination)
        except SymtoolError:
            raise
        except Exception as error:  # a fault of ours, which its type helps to find
            raise SymtoolError(f"{type(error).__name__}: {error}") from None

    deadline = Deadline(call.seconds and call.seconds * _TOTAL_SHARE)
    try:
        with closing(Worker(answer, deadline, _SECONDS_TO_END)) as child:
            result: Rewritten = child.ask(None)
    except OutOfTimeError:
        raise LimitError("it needed more than half of the time limit") from None
    except WorkerError as error:
        raise SymtoolError(str(error)) from None
    return result


def _setting(call: Invocation, flag: str) -> str:
    value, allowed = call.settings[flag], next(row[2] for row in EXTRA_FLAGS if row[0] == flag).split(":")[1:]
    if value not in allowed:
        raise InputError(f"{flag} takes one of {', '.join(allowed)}, not {value!r}")
    return value


def _planning_seconds(call: Invocation) -> float:
    text = call.settings["--symtool-time-limit"]
    with suppress(ValueError):
        if (seconds := float(text)) >= 0:
            return seconds if call.seconds is None else min(seconds, call.seconds * _PLANNING_SHARE)
    raise InputError(f"--symtool-time-limit takes a number of seconds, not {text!r}")


def _rewrite(call: Invocation, target: str, destination: str) -> Rewritten:
    prepare_for_one_job()
    from symtool import formats, pipeline
    from symtool.breaking import Choices

    if call.model is None:
        raise InputError("no FlatZinc file was given")
    how = pipeline.Detection(time_limit=_planning_seconds(call))
    choices = Choices(
        _setting(call, "--symtool-strategy"),
        _setting(call, "--symtool-order"),
        dominance=not call.wants_several_optima,  # it keeps an optimum, not one of each class
    )
    model = formats.read(call.model)
    symmetry, plan = pipeline.plan(model, how, choices)
    flat, blocks = pipeline.flatten(model, plan.steps, target)
    added = sum(len(block.constraints) for block in blocks)
    if added:
        # Not "w", which would make the file anew if our parent was killed and the file swept away.
        with open(destination, "r+", encoding="utf-8") as file:
            file.write(formats.write_flat(flat, model.format, blocks))
    return Rewritten(
        added, plan.complete, symmetry.warnings, symmetry.gaps[0].text if symmetry.gaps else None
    )
