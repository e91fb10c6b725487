"""Work in a child process, where a time limit can stop C code and a crash is survived."""

from __future__ import annotations

import gc
import math
import os
import pickle
import select
import signal
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any, NoReturn

from symtool.limits import Deadline

_DESCRIPTORS = 1 << 16  # a child closes those below this


class WorkerError(Exception):
    """The child ended before its work did."""


class Worker:
    """A child process that answers requests in turn, and keeps its state between them.

    It ends when it is closed, collected or fails. Where there is no `fork`, the work is done in this process.
    One with `grace` keeps our signal handlers, and has that many seconds to end children of its own.
    """

    def __init__(
        self, answer: Callable[[Any], Any], deadline: Deadline | None = None, grace: float = 0
    ) -> None:
        self._answer = answer
        self._deadline = deadline or Deadline()
        self._lock = threading.Lock()
        self._owner = os.getpid()
        self._end: Any = None
        if not hasattr(os, "fork"):
            return
        (requests, self._requests), (self._replies, replies) = os.pipe(), os.pipe()
        with warnings.catch_warnings():
            # The warning is about numpy's and solvers' threads, which the child never uses.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if child == 0:
            _serve(answer, requests, replies, self._deadline, grace)
        os.close(requests)
        os.close(replies)
        self._end = weakref.finalize(self, _end, self._owner, child, grace, self._requests, self._replies)

    @property
    def is_open(self) -> bool:
        return self._end is None or (self._end.alive and self._owner == os.getpid())

    def close(self) -> None:
        if self._end is not None:
            self._end()

    def ask(self, request: Any) -> Any:
        """Raises OutOfTimeError or WorkerError, and is then closed."""
        with self._lock:
            if not self.is_open:
                raise WorkerError("its process has ended")
            try:
                is_answer, reply = self._exchange(request)
                if not is_answer:
                    raise WorkerError(reply)
            except (EOFError, BrokenPipeError):
                raise WorkerError(_cause_of_death(self._end())) from None
            except BaseException:
                self.close()  # a late reply would be taken for that to the next request
                raise
            return reply

    def _exchange(self, request: Any) -> Any:
        if self._end is None:
            return _attempt(self._answer, request)
        _send(self._requests, request)
        return _receive(self._replies, self._deadline)


def isolated(work: Callable[[], Iterator[Any]], deadline: Deadline) -> Generator[Any, None, None]:
    """What `work` yields, as it comes. Raises OutOfTimeError or WorkerError; the child never outlives it."""
    items = ([item] for item in work())
    worker = Worker(lambda _: next(items, []), deadline)
    try:
        while reply := worker.ask(None):
            yield from reply
    finally:
        worker.close()


def _end(owner: int, child: int, grace: float, *descriptors: int) -> int | None:
    """The child's exit code, or minus its signal. A child that is already dying keeps its own."""
    if os.getpid() != owner:
        return None
    for descriptor in descriptors:
        os.close(descriptor)
    with suppress(ProcessLookupError, ChildProcessError):  # the program may reap its children itself
        last = time.monotonic() + grace
        if grace:
            os.kill(child, signal.SIGTERM)
        while time.monotonic() < last:
            if (ended := os.waitpid(child, os.WNOHANG))[0]:
                return os.waitstatus_to_exitcode(ended[1])
            time.sleep(0.001)
        os.kill(child, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return None


def _cause_of_death(code: int | None) -> str:
    if code is None or code == -signal.SIGKILL:
        return "it crashed or ran out of memory"
    if code >= 0:
        return f"it crashed with exit status {code}"
    if code == -signal.SIGILL:
        return "it crashed on an illegal instruction, as when it was built for another processor"
    return f"it crashed ({signal.strsignal(-code)})"


def _send(descriptor: int, item: Any) -> None:
    data = pickle.dumps(item)
    rest = memoryview(len(data).to_bytes(8, "big") + data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def _receive(descriptor: int, deadline: Deadline) -> Any:
    def read(size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            deadline.check()
            seconds = deadline.remaining
            if seconds == math.inf or select.select([descriptor], [], [], min(seconds, 60))[0]:
                if not (chunk := os.read(descriptor, min(size - len(data), 1 << 20))):
                    raise EOFError
                data += chunk
        return data

    return pickle.loads(read(int.from_bytes(read(8), "big")))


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


def _serve(
    answer: Callable[[Any], Any], requests: int, replies: int, deadline: Deadline, grace: float
) -> NoReturn:
    try:
        gc.freeze()  # the parent's garbage is not ours to finalise
        # Holding the parent's other pipes would keep their readers from seeing the end.
        low, high = sorted((requests, replies))
        for start, stop in ((3, low), (max(3, low + 1), high), (max(3, high + 1), _DESCRIPTORS)):
            os.closerange(start, stop)
        if not grace:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        if deadline.remaining < 10**8:
            signal.alarm(math.ceil(deadline.remaining) + 1)  # in case the parent is killed
        while True:
            _send(replies, _attempt(answer, _receive(requests, Deadline())))
    finally:
        os._exit(0)
