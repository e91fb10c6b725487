"""Run the user's `minizinc` to its end."""

from __future__ import annotations

import json
import shutil
import subprocess
from typing import Any

from symtool.errors import SolverError


def run(*arguments: str, seconds: float | None = 60) -> subprocess.CompletedProcess[str]:
    program = shutil.which("minizinc")
    if program is None:
        raise SolverError("`minizinc` is not on the PATH\nhint: install MiniZinc 2.6 or later")
    try:
        return subprocess.run(
            [program, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
            timeout=seconds,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SolverError(f"cannot run minizinc: {error}") from None


def ask(*arguments: str) -> Any:
    """What it prints, as JSON."""
    done = run(*arguments)
    try:
        return json.loads(done.stdout, strict=False)
    except ValueError:
        raise SolverError(f"`minizinc {' '.join(arguments)}` failed: {done.stderr.strip()}") from None
