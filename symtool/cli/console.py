"""The two streams: results go to standard output, and everything else to standard error."""

from __future__ import annotations

import contextlib
import errno
import os
import sys
import threading
import time
from collections.abc import Iterator
from typing import TextIO

import click

from symtool.errors import LimitError

_PATIENCE = 1.0  # seconds before the progress line appears
_PIECE = 1 << 20  # characters; a large result is not encoded all at once
_REFRESH = 0.2
_ERASE_LINE = "\r\x1b[K"


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def has_colour(stream: TextIO | None) -> bool:
    return _is_terminal(stream) and not os.environ.get("NO_COLOR")


def printable(text: str) -> str:
    """With control characters spelt out, so that no name in a model can steer the terminal."""
    if text.replace("\n", "").isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


class Console:
    """`quiet` leaves only results, warnings and errors; `verbose` asks for everything."""

    def __init__(self, quiet: bool = False, verbose: bool = False) -> None:
        self.quiet = quiet
        self.verbose = verbose
        self._lock = threading.Lock()
        self._is_progress_shown = False
        self._activity = ""

    def write(self, text: str | bytes) -> None:
        """Put a result on standard output at once, as UTF-8 whatever the locale."""
        if sys.stdout is None:
            raise BrokenPipeError
        with self._lock:
            self._erase_progress()
            try:
                for start in range(0, len(text), _PIECE):
                    piece = text[start : start + _PIECE]
                    rest = memoryview(piece.encode("utf-8", "replace") if isinstance(piece, str) else piece)
                    while rest:  # an unbuffered stream may take only a part
                        rest = rest[sys.stdout.buffer.write(rest) or 0 :]
                sys.stdout.buffer.flush()
            except OSError as error:
                if error.errno == errno.EPIPE:
                    raise
                raise LimitError(f"cannot write to standard output: {error.strerror}") from None

    def say(self, text: str) -> None:
        if not self.quiet:
            self._tell(printable(text))

    def warn(self, *texts: str) -> None:
        label = click.style("warning:", fg="yellow", bold=True) if has_colour(sys.stderr) else "warning:"
        for text in texts:
            self._tell(f"{label} {printable(text)}")

    def error(self, text: str) -> None:
        first, newline, rest = printable(text).partition("\n")
        self._tell((click.style(first, fg="red") if has_colour(sys.stderr) else first) + newline + rest)

    def now(self, activity: str) -> None:
        """Change what the progress line says."""
        self._activity = printable(activity)

    @contextlib.contextmanager
    def progress(self, activity: str) -> Iterator[None]:
        """On a terminal, show the activity and its time once it has taken a second."""
        if self.quiet or not _is_terminal(sys.stderr):
            yield
            return
        done, start = threading.Event(), time.monotonic()
        self.now(activity)

        def show() -> None:
            done.wait(_PATIENCE)
            while not done.is_set():
                with self._lock, contextlib.suppress(OSError):
                    self._is_progress_shown = True
                    # Not through sys.stderr: a forked engine could inherit its lock while we hold it.
                    os.write(2, f"{_ERASE_LINE}{self._activity}... {time.monotonic() - start:.0f} s".encode())
                done.wait(_REFRESH)

        thread = threading.Thread(target=show, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            self._erase_progress()

    def _tell(self, text: str) -> None:
        """A message that cannot be delivered is no reason to fail."""
        with self._lock, contextlib.suppress(OSError):
            self._erase_progress()
            if sys.stderr is not None:
                print(text, file=sys.stderr, flush=True)

    def _erase_progress(self) -> None:
        if self._is_progress_shown:
            self._is_progress_shown = False
            with contextlib.suppress(OSError):
                os.write(2, _ERASE_LINE.encode())
