"""`symtool break --general`: write constraints that hold for all data."""

from __future__ import annotations

import click
from click.core import ParameterSource

from symtool import formats
from symtool.api.broken import break_symmetry
from symtool.api.general import uncompiled
from symtool.cli.options import Job

_TAKEN = {"general", "output", "to", "only_new", "order", "replace_breaking", "time_limit", "limits"}
_TAKEN |= {"model", "data", "definitions", "from_format", "dominance", "quiet", "verbose"}


def run(job: Job, order: str, dominance: bool, output: str, to: str | None, only_new: bool) -> None:
    context, console = click.get_current_context(), job.console
    for parameter in context.command.params:
        name = parameter.name or ""
        if name not in _TAKEN and context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            raise click.UsageError(f"{parameter.opts[-1]} does not go with --general.")
    job.check_input()
    with console.progress("proving symmetry"):
        text = formats.read_text(job.path, job.reading)
        model = uncompiled(text, job.format, formats.display_name(job.path), job.reading)
        to = to or formats.format_of(output)
        broken = break_symmetry(
            model, general=True, to=to, order=order, dominance=dominance, time_limit=job.how.time_limit
        )
        result, summary = broken.text(only_new), "" if console.quiet else broken.describe(console.verbose)
    if output == "-":
        console.write(result)
    else:
        formats.save(output, result)
    console.say(summary)
