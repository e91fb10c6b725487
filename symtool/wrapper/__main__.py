"""What the launcher runs: `__main__.py TARGET SOLVER [FLAG...] MODEL`.

This process ends by becoming the solver, so signals, output and the exit status are the solver's own.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import NoReturn

from symtool.errors import SymtoolError
from symtool.signals import Signalled, die_by, unwind_on_signals
from symtool.wrapper.arguments import Invocation
from symtool.wrapper.rewriting import Rewritten, rewrite

# Reads a pipe that only this process holds, so it wakes when the solver ends, by whatever signal.
_SWEEPER = 'read _; rm -f -- "$1"'


def _warn(text: str) -> None:
    print(f"symtool: warning: {text}", file=sys.stderr, flush=True)


def _temporary_file(suffix: str) -> tuple[str, subprocess.Popen[bytes]]:
    """A path, and the process that removes it once we, or the solver that replaces us, are gone."""
    descriptor, path = tempfile.mkstemp(suffix, "symtool-")
    os.close(descriptor)
    reading, writing = os.pipe()
    os.set_inheritable(writing, True)
    sweeper = subprocess.Popen(
        ["/bin/sh", "-c", _SWEEPER, "sweeper", path],
        stdin=reading,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    os.close(reading)
    return path, sweeper


def _comments(call: Invocation, result: Rewritten, spent: float) -> list[str]:
    lines = []
    if result.constraints and call.wants_several:
        rest = "" if result.complete else "; some may remain"
        if result.unexamined:
            rest = f"; some may remain, as symmetry may be hidden: {json.dumps(result.unexamined)}"
        lines.append(f"% symtool: symmetric solutions are left out{rest}")
    if call.wants_statistics:
        lines += [
            f"%%%mzn-stat: symtoolTime={spent:.3f}",
            f"%%%mzn-stat: symtoolConstraints={result.constraints}",
            f"%%%mzn-stat: symtoolComplete={str(result.complete).lower()}",
            *[f"%%%mzn-stat: symtoolUnexamined={json.dumps(result.unexamined)}"] * bool(result.unexamined),
            "%%%mzn-stat-end",
        ]
    return lines


def _run(target: str, call: Invocation) -> NoReturn:
    start, broken = time.monotonic(), None
    try:
        path, _sweeper = _temporary_file(".fzn.json" if (call.model or "").endswith(".json") else ".fzn")
        result = rewrite(call, target, path)
    except (SymtoolError, OSError) as error:
        _warn(f"solving the original model, as symmetry breaking failed: {error}")
    else:
        broken = path if result.constraints else None
        for warning in result.warnings:
            _warn(warning)
        for line in _comments(call, result, time.monotonic() - start):
            print(line, flush=True)
    command = call.command(broken, time.monotonic() - start)
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and the solver would inherit that
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execvp(command[0], command)
    except OSError as error:
        sys.exit(f"symtool: cannot run {command[0]}: {error.strerror}\nhint: run `symtool register` again")


def main(arguments: Sequence[str]) -> NoReturn:
    try:
        unwind_on_signals(then=signal.SIG_IGN)  # MiniZinc signals the whole group, and we our child as well
        _run(arguments[0], Invocation.parse(arguments[1:]))
    except Signalled as received:
        die_by(received.number)
        raise


if __name__ == "__main__":
    main(sys.argv[1:])
