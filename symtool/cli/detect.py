"""`symtool detect`: say what is symmetric."""

from __future__ import annotations

import click

from symtool import formats
from symtool.api.broken import break_symmetry
from symtool.api.group import detect
from symtool.cli.console import printable
from symtool.cli.destinations import check_destinations
from symtool.cli.help import Grouped
from symtool.cli.options import Job, example, html_option, model_options
from symtool.explain import document


@click.command(
    "detect",
    cls=Grouped,
    epilog=example(
        "symtool detect examples/golfers.yaml -D weeks=4",
        "symtool detect model.mzn data.dzn --html symmetry.html",
        "symtool detect model.mzn data.dzn --why 'x[1]' 'x[2]'",
    ),
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object, with everything.")
@html_option
@click.option(
    "--why",
    nargs=2,
    metavar="A B",
    help="Say what tells apart two variables ('x[1]'), rows or columns ('m[1,:]'), or values (3).",
)
@model_options()
def command(job: Job, as_json: bool, html: str | None, why: tuple[str, str] | None) -> None:
    """Say what is symmetric in MODEL, and how best to break it.

    MODEL is a file, or - for standard input (the default). DATA are its data files.
    """
    if why and html:
        raise click.UsageError("--why answers in words; run --html on its own.")
    check_destinations(job, "-", {"--html": html})
    if why:
        _explain(job, *why, as_json)
    else:
        _describe(job, as_json, html)


def _describe(job: Job, as_json: bool, html: str | None) -> None:
    model, console, how = job.load(), job.console, job.how
    with console.progress("looking for symmetry"):
        broken = break_symmetry(model, symmetry=how.symmetry, engine=how.engine, time_limit=how.time_limit)
    with console.progress("describing the group"):
        if as_json:
            result = document.dumps(broken.group.report() | document.advice_fields(broken.plan))
        else:
            result = printable(f"{broken.group.describe(console.verbose)}\n{broken.advice()}\n")
        if html is not None:
            formats.save(html, broken.to_html())
    console.warn(*broken.group.warnings)
    console.write(result)


def _explain(job: Job, first: str, second: str, as_json: bool) -> None:
    model, console, how = job.load(), job.console, job.how
    with console.progress("looking for symmetry"):
        group = detect(model, symmetry=how.symmetry, engine=how.engine, time_limit=how.time_limit)
        answer = group.why(first, second)
        if as_json:
            fields = {"between": [first, second], "symmetric": answer.symmetric, "text": answer.text}
            result = document.dumps(group.report() | {"why": fields})
        else:
            result = printable(answer.text + "\n")
    console.warn(*group.warnings)
    console.write(result)
