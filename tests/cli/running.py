"""Run the command line, in this process or in one of its own."""

import contextlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from symtool.cli.entry import run

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
PROGRAM = (sys.executable, "-m", "symtool")


class Result(NamedTuple):
    status: int
    out: str
    err: str


def symtool(*arguments, stdin=""):
    source = io.TextIOWrapper(io.BytesIO(stdin if isinstance(stdin, bytes) else stdin.encode()))
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    with mock.patch("sys.stdin", source), contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    return Result(status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def output(*arguments, stdin=""):
    result = symtool(*arguments, stdin=stdin)
    assert result.status == 0, result.err
    return result.out


def detected(*arguments, stdin=""):
    return json.loads(output("detect", "--json", *arguments, stdin=stdin))


def environment(**changes):
    kept = {k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "OPENBLAS_NUM_THREADS")}
    return kept | {"PYTHONPATH": str(ROOT), "TERM": "xterm"} | changes


def process(*arguments, env=None, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, env=environment(**env or {}), timeout=120, **streams | options)


def gecode_count(flatzinc):
    done = subprocess.run(
        ["fzn-gecode", "-a", "-"], input=flatzinc, capture_output=True, text=True, timeout=60
    )
    assert "==========" in done.stdout or "UNSATISFIABLE" in done.stdout, done.stderr
    return done.stdout.count("----------")
