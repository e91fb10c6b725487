"""A child process that cannot outlive its use."""

from __future__ import annotations

import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from symtool.backends.tuning import TUNING
from symtool.errors import SolverError
from symtool.processes import has_posix_processes

# Reads a pipe that only we hold, so it wakes when we die, even by a signal that cannot be caught.
_GUARD = 'read _; kill -s TERM -- "-$1"'


@dataclass
class Child:
    process: subprocess.Popen[str]
    errors: IO[str] | None  # its standard error, unless that is ours
    timed_out: bool = False

    @property
    def lines(self) -> IO[str]:
        assert self.process.stdout is not None
        return self.process.stdout

    def said(self) -> str:
        """What it has written to standard error."""
        if self.errors is None:
            return ""
        self.errors.seek(0)
        return self.errors.read()

    def end(self) -> None:
        """End its whole process group. SIGTERM comes first, for MiniZinc must pass that on to its solver."""
        if not has_posix_processes():
            self._end_tree()
            return
        self.signal(signal.SIGTERM)
        try:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(TUNING.seconds_to_end)
        finally:
            self.signal(signal.SIGKILL)
            self.process.wait()

    def _end_tree(self) -> None:
        """Windows has no signal that MiniZinc could pass on, so its solver must be ended with it."""
        if os.name == "nt" and self.process.poll() is None:
            with suppress(OSError):
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self.process.pid)], capture_output=True)
        self.process.kill()
        self.process.wait()

    def time_out(self) -> None:
        self.timed_out = True
        self.end()

    def signal(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):  # macOS says the latter of a group of zombies
            os.killpg(self.process.pid, number)


@contextmanager
def running(command: Sequence[str], errors: IO[str] | None, seconds: float | None) -> Iterator[Child]:
    """Run `command` with its output on a pipe, until the block is left or `seconds` have passed."""
    process = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=errors,
        encoding="utf-8",
        errors="replace",
        start_new_session=has_posix_processes(),
    )
    child, guard = Child(process, errors), None
    timer = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), child.time_out)
    timer.daemon = True
    with process:
        try:
            if has_posix_processes():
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


@contextmanager
def solving(
    name: str, command: Sequence[str], file: str, text: str, seconds: float | None
) -> Iterator[Child]:
    """Run the solver `name` on `text`, which it gets as a temporary file."""
    try:
        with (
            tempfile.TemporaryDirectory(prefix="symtool-") as folder,
            open(Path(folder, "errors"), "w+", encoding="utf-8", errors="replace") as errors,
        ):
            Path(folder, file).write_text(text, encoding="utf-8", errors="replace")
            with running([*command, str(Path(folder, file))], errors, seconds) as child:
                yield child
    except OSError as error:
        raise SolverError(f"cannot run {name}: {error.strerror or error}") from error
