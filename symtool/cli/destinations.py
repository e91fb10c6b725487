"""Refuse files that cannot or must not be written, before any time is spent or any file replaced."""

from __future__ import annotations

import os
from collections.abc import Mapping

import click

from symtool.cli.options import Job
from symtool.errors import InputError


def check_destinations(job: Job, result: str, others: Mapping[str, str | None]) -> None:
    """The `result` may replace the model; the `others`, each under its option, may not."""
    inputs = [os.path.realpath(path) for path in (job.path, *job.reading.data) if path != "-"]
    taken: dict[str, str] = {}
    for what, path in {"the result": result, **others}.items():
        if path is None:
            continue
        real = path if path == "-" else os.path.realpath(path)
        if real in taken and (path == "-" or os.path.isfile(real) or not os.path.exists(path)):
            where = "standard output" if path == "-" else path
            raise click.UsageError(f"{what} and {taken[real]} would both go to {where}.")
        taken[real] = what
        if real in inputs and what in others:
            raise click.UsageError(f"{what} would overwrite the input {path}.")
        if path != "-" and os.path.isdir(real):
            raise InputError("cannot write it: this is a directory", path=path or "''")
        if path != "-" and not os.path.isdir(os.path.dirname(real)):
            raise InputError("cannot write it: its directory does not exist", path=path)
