"""How a process of ours starts, and how it ends on a signal. Cheap to import: `--help` needs it."""

import gc
import os
import signal
from typing import NoReturn


class Signalled(BaseException):
    """Unwinds the stack, so that child processes are ended and temporary files removed."""

    def __init__(self, number: int) -> None:
        self.number = number


def unwind_on_signals(then: signal.Handlers) -> None:
    """A signal that would end the program raises `Signalled`. Any further one is treated as `then` says."""
    ending = (getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name))
    watched = [number for number in ending if signal.getsignal(number) is not signal.SIG_IGN]

    def unwind(received: int, _frame: object) -> NoReturn:
        for number in watched:
            signal.signal(number, then)
        raise Signalled(received)

    for number in watched:
        signal.signal(number, unwind)


def die_by(number: int) -> None:
    """End as any program does on this signal, so that a shell's loop stops too."""
    if number != getattr(signal, "SIGKILL", None):  # which can have no handler
        signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def prepare_for_one_job() -> None:
    """For a process of our own that ends soon."""
    # No linear algebra is done, and starting a pool of threads for it is much of numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
