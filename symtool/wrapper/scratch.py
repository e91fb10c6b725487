"""A temporary file that outlasts this process if the solver replaces it, and no longer."""

from __future__ import annotations

import os
import subprocess
import tempfile

# Reads a pipe that only this process holds, so it wakes when the solver ends, by whatever signal.
_SWEEPER = 'read _; rm -f -- "$1"'


class Scratch:
    def __init__(self, suffix: str) -> None:
        self._suffix = suffix
        self._path = ""

    def holding(self, text: str) -> str:
        """Its path, now that it has this text in place of the last."""
        self._path = self._path or self._create()
        with open(self._path, "w", encoding="utf-8") as file:
            file.write(text)
        return self._path

    def _create(self) -> str:
        descriptor, path = tempfile.mkstemp(self._suffix, "symtool-")
        os.close(descriptor)
        reading, writing = os.pipe()
        os.set_inheritable(writing, True)
        self._sweeper = subprocess.Popen(
            ["/bin/sh", "-c", _SWEEPER, "sweeper", path],
            stdin=reading,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        os.close(reading)
        return path
