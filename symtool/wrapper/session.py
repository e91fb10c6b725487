"""One call from MiniZinc: the head start, the race of the plans, and the last run."""

from __future__ import annotations

import json
import math
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import chain
from typing import NoReturn

from symtool.backends import FAILURE_FLAGS, UNBROKEN, Outcome, Race, counted_effort, seconds_for
from symtool.errors import SymtoolError
from symtool.signals import Signalled
from symtool.wrapper.arguments import Invocation
from symtool.wrapper.goal import find_goal, optimises
from symtool.wrapper.relay import Leg, Relay
from symtool.wrapper.rewriting import Rewritten, rewritings
from symtool.wrapper.scratch import Scratch
from symtool.wrapper.tuning import TUNING

_ORIGINAL = Rewritten(UNBROKEN, "", 0, False, [])


def _warn(text: str) -> None:
    print(f"symtool: warning: {text}", file=sys.stderr, flush=True)


@contextmanager
def _unless_it_cannot_run() -> Iterator[None]:
    """The last run reports whatever is amiss, except that nobody reads our output."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError:
        pass


class Session:
    def __init__(self, target: str, call: Invocation) -> None:
        self._target, self._call, self._start = target, call, time.monotonic()
        is_json = (call.model or "").endswith(".json")
        self._scratch = Scratch(".fzn.json" if is_json else ".fzn")
        self._original = ""  # read only if the solver is to have a head start on it
        if call.model and call.leaves_plan_open:
            with suppress(OSError, ValueError), open(call.model, encoding="utf-8") as file:
                text = file.read()
                self._original = text if "-a" not in call.words or optimises(text) else ""
        self._goal = find_goal(self._original, is_json)  # without one, no plans are raced
        self._relay = Relay(self._goal, call.wants_intermediates)
        self._plans = {UNBROKEN: _ORIGINAL}
        self._legs: list[Leg] = []

    def run(self) -> NoReturn:
        try:
            if self._original:
                with _unless_it_cannot_run():
                    self._head_start()
            self._last_run(self._choose())
        except Signalled:
            self._relay.release()
            raise

    @property
    def _spent(self) -> float:
        return time.monotonic() - self._start

    def _left(self) -> float | None:
        return self._call.seconds and max(1e-3, self._call.seconds - self._spent)

    def _within(self, seconds: float, share: float) -> float:
        return min(seconds, share * left) if (left := self._left()) else seconds

    def _head_start(self) -> None:
        """A run that ends by itself is the answer, whatever it says."""
        most = self._within(TUNING.clock_ratio * TUNING.head_start_seconds, TUNING.head_start_share)
        leg = self._relay.run(self._command(_ORIGINAL, True), TUNING.head_start_seconds, most)
        self._note(_ORIGINAL, leg, is_answer=not leg.stopped)

    def _choose(self) -> Rewritten:
        with closing(rewritings(self._call, self._target, self._left())) as made:
            try:
                first = next(made, _ORIGINAL)
            except (SymtoolError, OSError) as error:
                _warn(f"solving the original model, as symmetry breaking failed: {error}")
                return _ORIGINAL
            for warning in first.warnings:
                _warn(warning)
            if self._goal and first.constraints:
                race = Race(
                    self._probe,
                    self._within(TUNING.clock_ratio * TUNING.probing_effort, TUNING.probing_share),
                )
                with _unless_it_cannot_run():
                    race.run(self._names(chain([first], made)), TUNING.probing_effort)
                    return self._plans[race.winner]
            return first

    def _names(self, plans: Iterator[Rewritten]) -> Iterator[str]:
        """The original has had its turn, unless there is now a bound for it to refute."""
        with suppress(SymtoolError):  # an alternative that cannot be made is left out
            for plan in plans:
                self._plans[plan.name] = plan
                yield plan.name
        if self._relay.cost is not None:
            yield UNBROKEN

    def _probe(self, name: str, budget: int, seconds: float) -> Outcome:
        plan, flag = self._plans[name], FAILURE_FLAGS.get(self._target)
        adds_statistics = flag is not None and not self._call.wants_statistics
        command = self._command(plan, True, [flag, str(budget), *["-s"] * adds_statistics] if flag else [])
        leg = self._relay.run(
            command, math.inf if flag else seconds_for(budget), seconds, hides_statistics=adds_statistics
        )
        self._note(plan, leg)
        effort = counted_effort(leg.counts) if flag and leg.counts else leg.seconds
        return Outcome(False, leg.counts.get("failures"), effort, leg.cost)

    def _note(self, plan: Rewritten, leg: Leg, is_answer: bool = False) -> None:
        """Ends the process if this run settles the matter."""
        if is_answer or leg.finished or leg.signalled:
            self._announce(plan, self._spent - leg.seconds)
            self._end(leg)
        self._legs.append(leg)

    def _last_run(self, plan: Rewritten) -> NoReturn:
        """Without a solution to answer for, this process becomes the solver."""
        is_relayed = self._relay.has_solution
        try:
            command = self._command(plan, is_relayed)
        except OSError as error:
            _warn(f"solving the original model, as no other could be written: {error.strerror}")
            plan, command, is_relayed = _ORIGINAL, self._call.command(None, self._spent), False
            self._relay.release()
        self._announce(plan, self._spent)
        try:
            if is_relayed:
                self._end(self._relay.run(command, is_last=True))
            for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these; the solver should not
                signal.signal(number, signal.SIG_DFL)
            os.execvp(command[0], command)
        except BrokenPipeError:
            raise
        except OSError as error:
            sys.exit(
                f"symtool: cannot run {command[0]}: {error.strerror}\nhint: run `symtool register` again"
            )

    def _end(self, leg: Leg) -> NoReturn:
        self._relay.conclude(leg)
        code = 0 if leg.stopped and leg.finished else leg.code
        if code < 0:
            raise Signalled(-code)
        sys.exit(code)

    def _command(self, plan: Rewritten, is_relayed: bool, flags: list[str] | None = None) -> list[str]:
        text = plan.text
        if is_relayed and self._goal and self._goal.objective:
            text = self._goal.edited(text or self._original, self._relay.cost)
        return self._call.command(self._scratch.holding(text) if text else None, self._spent, flags or ())

    def _announce(self, plan: Rewritten, spent: float) -> None:
        lines = []
        if plan.constraints and self._call.wants_several:
            rest = "" if plan.complete else "; some may remain"
            if plan.unexamined:
                rest = f"; some may remain, as symmetry may be hidden: {json.dumps(plan.unexamined)}"
            lines.append(f"% symtool: symmetric solutions are left out{rest}")
        if self._call.wants_statistics:
            figures = {
                "Time": round(spent, 3),
                "Constraints": plan.constraints,
                "Complete": plan.complete,
                "Unexamined": plan.unexamined,
                "Plan": plan.name,
                "Probes": len(self._legs),
                "ProbeFailures": sum(leg.counts.get("failures", 0) for leg in self._legs),
            }
            lines += (f"%%%mzn-stat: symtool{k}={json.dumps(v)}" for k, v in figures.items() if v is not None)
            lines.append("%%%mzn-stat-end")
        for line in lines:
            print(line, flush=True)
