"""Several runs of the wrapped solver, whose output MiniZinc reads as that of one."""

from __future__ import annotations

import math
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field

from symtool.backends import STATISTIC
from symtool.backends.process import Child, running
from symtool.wrapper.goal import Goal
from symtool.wrapper.tuning import TUNING

_COMPLETE, _UNSATISFIABLE, _UNKNOWN = "==========", "=====UNSATISFIABLE=====", "=====UNKNOWN====="


@dataclass
class Leg:
    """What one run left."""

    lines: list[str] = field(default_factory=list)  # after its last solution
    counts: dict[str, int] = field(default_factory=dict)  # its statistics
    verdict: str = ""
    errors: str = ""
    code: int = 0
    seconds: float = 0.0
    cost: int | None = None  # of its best solution
    solved: bool = False  # a solution was found, and there is no objective
    stopped: bool = False  # by us, for its time
    signalled: bool = False  # we got a signal, and passed it on

    @property
    def finished(self) -> bool:
        return self.solved or self.verdict in (_COMPLETE, _UNSATISFIABLE)


class Relay:
    """Prints only solutions that improve on all before: at once if `streams`, else the best at the end.

    With no `goal`, solutions cannot be compared, so a run's output is printed whole or not at all.
    """

    def __init__(self, goal: Goal | None, streams: bool) -> None:
        self._goal, self._streams = goal, streams
        self._held = ""
        self.cost: int | None = None  # of the best solution so far
        self.has_solution = False

    def run(
        self,
        command: Sequence[str],
        seconds: float = math.inf,
        most: float = math.inf,
        *,
        is_last: bool = False,
        hides_statistics: bool = False,
    ) -> Leg:
        """Raises OSError. The solver is interrupted once it has had a core for `seconds`, or after `most`."""
        leg, start = Leg(), time.monotonic()
        with (
            nullcontext() if is_last else tempfile.TemporaryFile("w+", errors="replace") as errors,
            _Signals() as signals,
            running(command, errors, None) as child,
            _interrupting(child, seconds, most, leg),
        ):
            signals.pass_to(child)
            for line in child.lines:
                if match := STATISTIC.match(line.strip()):
                    leg.counts[match[1]] = int(match[2])
                if not (hides_statistics and (line.isspace() or line.startswith("%%%mzn-stat"))):
                    self._read(line, leg, is_last)
            leg.code, leg.errors = child.process.wait(), child.said()
        leg.seconds, leg.signalled = time.monotonic() - start, bool(signals.received)
        return leg

    def _read(self, line: str, leg: Leg, is_last: bool) -> None:
        word = line.strip()
        if word == "----------" and self._goal:
            self._take(self._goal, "".join(leg.lines) + word + "\n", leg)
            leg.lines.clear()
        elif word.startswith("====="):
            leg.verdict = word
            leg.lines.append(word + "\n")
        elif word.startswith("%") and is_last and self._streams and not leg.lines:
            _print(line)
        else:
            leg.lines.append(line)

    def _take(self, goal: Goal, printed: str, leg: Leg) -> None:
        solution, cost = goal.split(printed)
        leg.solved, leg.cost = goal.objective is None, cost
        if cost is None or self.cost is None or cost < self.cost:
            self._held, self.has_solution = solution, True
            self.cost = self.cost if cost is None else cost
            if self._streams:
                self.release()

    def release(self) -> None:
        """Print the best solution, unless that has been done."""
        held, self._held = self._held, ""
        _print(held)

    def conclude(self, leg: Leg) -> None:
        """End with this run's verdict, statistics and messages. It had to beat any earlier solution."""
        self.release()
        meaning = {_UNSATISFIABLE: _COMPLETE + "\n", _UNKNOWN: ""} if self.has_solution else {}
        _print("".join(meaning.get(line.strip(), line) for line in leg.lines))
        print(leg.errors, end="", file=sys.stderr, flush=True)


def _print(text: str) -> None:
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


class _Signals:
    """The solver decides what a signal means, and may still print its best solution.

    One that comes while the solver is being started is kept for it: unwinding then would leave it running.
    """

    def __init__(self) -> None:
        self.received: list[int] = []
        self._child: Child | None = None

    def __enter__(self) -> _Signals:
        ending = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        watched = (number for number in ending if signal.getsignal(number) is not signal.SIG_IGN)
        self._before = {number: signal.signal(number, self._receive) for number in watched}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def pass_to(self, child: Child) -> None:
        self._child = child
        for number in set(self.received):
            child.signal(number)

    def _receive(self, number: int, _frame: object) -> None:
        self.received.append(number)
        if self._child is not None:
            self._child.signal(number)


@contextmanager
def _interrupting(child: Child, seconds: float, most: float, leg: Leg) -> Iterator[None]:
    """As MiniZinc stops a solver: first by SIGINT, on which it may print its best solution."""
    done, start = threading.Event(), time.monotonic()

    def left() -> float:
        return min(seconds + _waited(child.process.pid), most) - (time.monotonic() - start)

    def watch() -> None:
        while (rest := left()) > TUNING.slack_seconds:
            if done.wait(min(rest, threading.TIMEOUT_MAX)):
                return
        leg.stopped = True
        child.signal(signal.SIGINT)
        if not done.wait(TUNING.grace_seconds):
            child.end()

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _waited(process: int) -> float:
    """Seconds for which it was ready to run but had no core; 0 where the system does not say."""
    try:
        with open(f"/proc/{process}/schedstat", encoding="ascii") as file:
            return int(file.read().split()[1]) / 1e9
    except (OSError, ValueError, IndexError):
        return 0.0
