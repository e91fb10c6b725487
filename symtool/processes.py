"""Work in a child process, where a time limit can stop C code and a crash is survived."""

from __future__ import annotations

import gc
import math
import os
import pickle
import signal
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any, NoReturn

from symtool.limits import Deadline

_DESCRIPTORS = 1 << 16  # a forked child closes those below this
_NEVER = 10**6  # seconds; Windows has no longer timers
# Not `multiprocessing`: it would run the user's script again in the child, and refuses in a pool's worker.
_SPAWNED = "import sys; sys.path[:] = sys.argv[1:]; from symtool.processes import serve; serve()"


class WorkerError(Exception):
    """The child ended before its work did."""


def has_posix_processes() -> bool:
    """Whether there are `fork`, process groups and their signals, which Windows lacks."""
    return hasattr(os, "fork") and hasattr(os, "killpg") and hasattr(signal, "SIGKILL")


class Worker:
    """A child process that answers requests in turn, and keeps its state between them.

    It ends when it is closed, collected or fails. Where there is no `fork` it is a new interpreter, so
    `answer` must pickle. A forked one with `grace` keeps our signal handlers, and has that many seconds
    to end children of its own.
    """

    def __init__(
        self, answer: Callable[[Any], Any], deadline: Deadline | None = None, grace: float = 0
    ) -> None:
        self._deadline = deadline or Deadline()
        self._lock = threading.Lock()
        self._owner = os.getpid()
        try:
            self._child = (_Forked if has_posix_processes() else _Spawned)(answer, self._deadline, grace)
        except OSError as error:
            raise WorkerError(f"its process cannot be started ({error.strerror or error})") from None
        self._end = weakref.finalize(self, _end, self._owner, self._child)

    @property
    def is_open(self) -> bool:
        return self._end.alive and self._owner == os.getpid()

    def close(self) -> None:
        self._end()

    def ask(self, request: Any) -> Any:
        """Raises OutOfTimeError or WorkerError, and is then closed."""
        with self._lock:
            if not self.is_open:
                raise WorkerError("its process has ended")
            try:
                is_answer, reply = self._child.exchange(request)
                if not is_answer:
                    raise WorkerError(reply)
            except (EOFError, OSError):  # Windows calls a broken pipe an invalid argument
                code = self._end()
                self._deadline.check()
                raise WorkerError(_cause_of_death(code)) from None
            except BaseException:
                self.close()  # a late reply would be taken for that to the next request
                raise
            return reply


class _Stream:
    """Answers each request with a list of the next item of some work; with an empty list at its end."""

    def __init__(self, work: Callable[[], Iterator[Any]]) -> None:
        self._work = work
        self._items: Iterator[list[Any]] | None = None

    def __call__(self, _request: None) -> list[Any]:
        self._items = self._items or ([item] for item in self._work())
        return next(self._items, [])


def isolated(work: Callable[[], Iterator[Any]], deadline: Deadline) -> Generator[Any, None, None]:
    """What `work` yields, as it comes. Raises OutOfTimeError or WorkerError; the child never outlives it."""
    worker = Worker(_Stream(work), deadline)
    try:
        while reply := worker.ask(None):
            yield from reply
    finally:
        worker.close()


class _Forked:
    def __init__(self, answer: Callable[[Any], Any], deadline: Deadline, grace: float) -> None:
        self._deadline, self._grace = deadline, grace
        (requests, self._requests), (self._replies, replies) = os.pipe(), os.pipe()
        with warnings.catch_warnings():
            # The warning is about numpy's and solvers' threads, which the child never uses.
            warnings.simplefilter("ignore", DeprecationWarning)
            self._id = os.fork()
        if self._id == 0:
            try:
                self._detach(requests, replies)
                _answer_all(answer, requests, replies)
            finally:
                os._exit(0)
        os.close(requests)
        os.close(replies)

    def _detach(self, *kept: int) -> None:
        gc.freeze()  # the parent's garbage is not ours to finalise
        # Holding the parent's other pipes would keep their readers from seeing the end.
        low, high = sorted(kept)
        for start, stop in ((3, low), (max(3, low + 1), high), (max(3, high + 1), _DESCRIPTORS)):
            os.closerange(start, stop)
        if not self._grace:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        if self._deadline.remaining < _NEVER:
            signal.alarm(math.ceil(self._deadline.remaining) + 1)  # in case the parent is killed

    def exchange(self, request: Any) -> Any:
        _send(self._requests, request)
        return _receive(self._replies, self._await_reply)

    def _await_reply(self) -> None:
        import select

        self._deadline.check()
        while (seconds := self._deadline.remaining) < math.inf:
            if select.select([self._replies], [], [], min(seconds, 60))[0]:
                return
            self._deadline.check()

    def end(self) -> int | None:
        os.close(self._requests)
        os.close(self._replies)
        with suppress(ProcessLookupError, ChildProcessError):  # the program may reap its children itself
            last = time.monotonic() + self._grace
            if self._grace:
                os.kill(self._id, signal.SIGTERM)
            while time.monotonic() < last:
                if (ended := os.waitpid(self._id, os.WNOHANG))[0]:
                    return os.waitstatus_to_exitcode(ended[1])
                time.sleep(0.001)
            os.kill(self._id, signal.SIGKILL)
            return os.waitstatus_to_exitcode(os.waitpid(self._id, 0)[1])
        return None


class _Spawned:
    """Windows cannot wait on a pipe for a time, so the child ends itself at the deadline."""

    def __init__(self, answer: Callable[[Any], Any], deadline: Deadline, _grace: float) -> None:
        import subprocess

        self._deadline = deadline
        self._answer: Callable[[Any], Any] | None = answer  # until it has been sent
        command = [sys.executable, "-c", _SPAWNED, *sys.path]
        self._process = subprocess.Popen(
            command, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )

    def exchange(self, request: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        self._deadline.check()
        requests = self._process.stdin.fileno()
        if self._answer is not None:
            _send(requests, self._deadline.remaining)
            _send(requests, self._answer)
            self._answer = None
        _send(requests, request)
        return _receive(self._process.stdout.fileno())

    def end(self) -> int | None:
        with self._process:
            self._process.kill()
        return self._process.returncode


def serve() -> NoReturn:
    """What a spawned child runs."""
    import faulthandler

    requests, replies = 0, os.dup(1)
    os.dup2(2, 1)  # what an engine prints is no reply
    # Ctrl-C ends the child, and with it the parent's read, which Windows would not interrupt.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        if (seconds := _receive(requests)) < _NEVER:
            # This watchdog needs no interpreter lock, which an engine holds while it searches.
            faulthandler.dump_traceback_later(seconds + 0.05, exit=True)
        _answer_all(_receive(requests), requests, replies)
    finally:
        os._exit(0)


def _end(owner: int, child: _Forked | _Spawned) -> int | None:
    """The child's exit code, or minus its signal. A child that is already dying keeps its own."""
    return child.end() if os.getpid() == owner else None


def _cause_of_death(code: int | None) -> str:
    if code in (None, -9):  # SIGKILL, which is ours or the kernel's
        return "it crashed or ran out of memory"
    if code in (-signal.SIGILL, 0xC000001D):  # the latter is Windows' word for it
        return "it crashed on an illegal instruction, as when it was built for another processor"
    assert code is not None
    return f"it crashed with exit status {code}" if code >= 0 else f"it crashed ({signal.strsignal(-code)})"


def _send(descriptor: int, item: Any) -> None:
    data = pickle.dumps(item)
    rest = memoryview(len(data).to_bytes(8, "big") + data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def _receive(descriptor: int, wait: Callable[[], None] = lambda: None) -> Any:
    def read(size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            wait()
            if not (chunk := os.read(descriptor, min(size - len(data), 1 << 20))):
                raise EOFError
            data += chunk
        return data

    return pickle.loads(read(int.from_bytes(read(8), "big")))


def _answer_all(answer: Callable[[Any], Any], requests: int, replies: int) -> NoReturn:
    while True:
        _send(replies, _attempt(answer, _receive(requests)))


def _attempt(answer: Callable[[Any], Any], request: Any) -> tuple[bool, Any]:
    """True and the answer, or False and why there is none."""
    try:
        return True, answer(request)
    except MemoryError:
        return False, "it ran out of memory"
    except SystemExit as error:
        return False, f"it exited with status {error.code or 0}"
    except ImportError as error:
        return False, f"it cannot be imported ({error})"
    except Exception as error:
        return False, str(error) or type(error).__name__
