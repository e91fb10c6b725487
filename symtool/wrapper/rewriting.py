"""Write the model with its symmetry broken, in a child process: a crash or an overrun loses only that."""

from __future__ import annotations

import gc
import json
import os
import select
import signal
import time
from contextlib import suppress
from typing import NamedTuple, NoReturn

from symtool.errors import InputError, LimitError, SymtoolError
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
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        _serve(call, target, destination, writing)
    try:
        os.close(writing)
        with open(reading, encoding="ascii") as pipe:
            if not select.select([pipe], [], [], call.seconds and call.seconds * _TOTAL_SHARE)[0]:
                raise LimitError("it needed more than half of the time limit")
            line = pipe.readline()
    finally:
        _end(child)
    if not line.endswith("\n"):
        raise SymtoolError("it crashed or ran out of memory")
    answer = json.loads(line)
    if isinstance(answer, str):
        raise SymtoolError(answer)
    return Rewritten(*answer)


def _end(child: int) -> None:
    """Ask first, so that it can end an engine that it has started."""
    os.kill(child, signal.SIGTERM)
    last = time.monotonic() + _SECONDS_TO_END
    while time.monotonic() < last:
        if os.waitpid(child, os.WNOHANG)[0]:
            return
        time.sleep(0.001)
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)


def _serve(call: Invocation, target: str, destination: str, descriptor: int) -> NoReturn:
    answer: Rewritten | str
    try:
        gc.disable()
        # No linear algebra is done, and starting a pool of threads for it is much of numpy's import.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        try:
            answer = _rewrite(call, target, destination)
        except SymtoolError as error:
            answer = str(error)
        except Exception as error:  # even a fault of ours must not cost the user an answer
            answer = f"{type(error).__name__}: {error}"
        with open(descriptor, "w", encoding="ascii") as pipe:
            print(json.dumps(answer), file=pipe)
    finally:
        os._exit(0)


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
        with open(destination, "w", encoding="utf-8") as file:
            file.write(formats.write_flat(flat, model.format, blocks))
    return Rewritten(
        added, plan.complete, symmetry.warnings, symmetry.gaps[0].text if symmetry.gaps else None
    )
