"""A child process that cannot outlive its use."""

from __future__ import annotations

import os
import signal
import subprocess
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO

from symtool.backends.tuning import TUNING

# Reads a pipe that only we hold, so it wakes when we die, even by a signal that cannot be caught.
_GUARD = 'read _; kill -s TERM -- "-$1"'


@dataclass
class Child:
    process: subprocess.Popen[str]
    timed_out: bool = False

    def end(self) -> None:
        """End its whole process group. SIGTERM comes first, for MiniZinc must pass that on to its solver."""
        self._signal(signal.SIGTERM)
        try:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(TUNING.seconds_to_end)
        finally:
            self._signal(signal.SIGKILL)
            self.process.wait()

    def time_out(self) -> None:
        self.timed_out = True
        self.end()

    def _signal(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):  # macOS says the latter of a group of zombies
            os.killpg(self.process.pid, number)


@contextmanager
def running(command: Sequence[str], errors: IO[str], seconds: float | None) -> Iterator[Child]:
    """Run `command` with its output on a pipe, until the block is left or `seconds` have passed."""
    process = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=errors,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    )
    child, guard = Child(process), None
    timer = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), child.time_out)
    timer.daemon = True
    with process:
        try:
            guard = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD, "guard", str(process.pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            if seconds is not None:
                timer.start()
            yield child
        finally:
            timer.cancel()
            child.end()
            if guard is not None:
                guard.kill()
                guard.communicate()
