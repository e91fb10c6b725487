"""Run C code in a child process, since only that lets a time limit or Ctrl-C stop it."""

from __future__ import annotations

import math
import os
import pickle
import select
import signal
import warnings
from collections.abc import Callable, Generator, Iterator
from typing import Any, BinaryIO, NoReturn

from symtool.limits import Deadline


class EngineError(Exception):
    """The child ended before its work did."""


def isolated(work: Callable[[], Iterator[Any]], deadline: Deadline) -> Generator[Any, None, None]:
    """What `work` yields, as it comes. Raises OutOfTimeError or EngineError; the child never outlives it."""
    if not hasattr(os, "fork"):
        yield from work()
        return
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        # The warning is about numpy's threads, which the child never uses.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child == 0:
        os.close(reading)
        _serve(work, writing, deadline)
    os.close(writing)
    try:
        with open(reading, "rb", buffering=0) as pipe:
            while True:
                size = int.from_bytes(_receive(pipe, 8, deadline), "big")
                kind, item = pickle.loads(_receive(pipe, size, deadline))
                if kind == "end":
                    return
                if kind == "error":
                    raise EngineError(item)
                yield item
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


def _receive(pipe: BinaryIO, size: int, deadline: Deadline) -> bytearray:
    data = bytearray()
    while len(data) < size:
        deadline.check()
        if select.select([pipe], [], [], min(deadline.remaining, 60))[0]:
            chunk = pipe.read(min(size - len(data), 1 << 20))
            if not chunk:
                raise EngineError("it crashed or ran out of memory")
            data += chunk
    return data


def _serve(work: Callable[[], Iterator[Any]], descriptor: int, deadline: Deadline) -> NoReturn:
    try:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, signal.SIG_DFL)
        if deadline.remaining < 10**8:
            signal.alarm(math.ceil(deadline.remaining) + 1)  # in case the parent is killed
        with open(descriptor, "wb") as pipe:

            def send(kind: str, item: Any) -> None:
                data = pickle.dumps((kind, item))
                pipe.write(len(data).to_bytes(8, "big") + data)
                pipe.flush()

            try:
                for item in work():
                    send("item", item)
                send("end", None)
            except Exception as error:
                send("error", "it ran out of memory" if isinstance(error, MemoryError) else str(error))
    finally:
        os._exit(0)
