"""`symtool break`: write the model with constraints that break its symmetry."""

from __future__ import annotations

import click

from symtool import formats
from symtool.api.broken import COMPLETE_TIME_LIMIT, TUNE_TIME_LIMIT, break_symmetry
from symtool.breaking import Choices
from symtool.cli import options
from symtool.cli.destinations import check_destinations
from symtool.cli.effects import idle_options, is_given
from symtool.cli.help import Grouped
from symtool.cli.options import FILE, SECONDS, Job, Word
from symtool.encoding import TARGETS, Encodings


@click.command(
    "break",
    cls=Grouped,
    epilog=options.example(
        "symtool break examples/queens.yaml --to fzn | fzn-gecode -a -",
        "symtool break model.mzn data.dzn --only-new",
        "symtool break formula.cnf.xz -o broken.cnf --report report.json",
    ),
)
@click.option("-o", "--output", type=FILE, default="-", metavar="FILE", help="Write the model to this file.")
@click.option(
    "--to", type=Word(formats.FORMATS), help="The format to write. By default that of -o, else the model's."
)
@options.word_option(
    "--target",
    ("auto", *TARGETS),
    "Whose predicates FlatZinc may use; std is the built-ins, and auto reads it off the model.",
)
@click.option("--only-new", is_flag=True, help="Write only the added constraints.")
@click.option("--general", is_flag=True, help="For MiniZinc: prove from the source what holds for all data.")
@click.option("--report", type=FILE, metavar="FILE", help="Write the group and the methods as JSON.")
@click.option(
    "--proof",
    type=FILE,
    metavar="FILE",
    help="For DIMACS: add only what can be proved, and write the SR proof.",
)
@options.html_option
@options.choice_options
@click.option(
    "--complete", is_flag=True, help="Leave exactly one solution of each class, by search if need be."
)
@click.option("--tune", is_flag=True, help="Try several plans, and no breaking, on a solver; write the best.")
@click.option(
    "--tune-time-limit", type=SECONDS, default=TUNE_TIME_LIMIT, show_default=True, help="For --tune."
)
@options.solver_option
@click.option(
    "--complete-time-limit",
    type=SECONDS,
    default=COMPLETE_TIME_LIMIT,
    help=f"For --complete.  [default: --time-limit if given, else {COMPLETE_TIME_LIMIT:.0f}]",
)
@options.encoding_options
@options.model_options()
def command(
    job: Job,
    choices: Choices,
    encodings: Encodings,
    output: str,
    to: str | None,
    target: str,
    only_new: bool,
    general: bool,
    report: str | None,
    proof: str | None,
    html: str | None,
    complete: bool,
    tune: bool,
    tune_time_limit: float | None,
    solver: str,
    complete_time_limit: float | None,
) -> None:
    """Write MODEL with constraints that remove symmetric solutions and keep one of each class.

    MODEL is a file, or - for standard input (the default). DATA are its data files.
    A summary goes to standard error.
    """
    if complete and choices.strategy != "auto":
        raise click.UsageError("--complete chooses its own methods; leave out --strategy.")
    if tune and (complete or (choices.strategy, choices.order) != ("auto", "auto")):
        raise click.UsageError("--tune chooses its own plan; leave out --complete, --strategy and --order.")
    if proof is not None and (complete or tune or choices.strategy != "auto"):
        raise click.UsageError(
            "--proof chooses its own methods; leave out --complete, --tune and --strategy."
        )
    if not (complete or tune) and is_given("solver"):
        raise click.UsageError(
            "--solver goes with --complete or --tune; to write for a solver, use --target."
        )
    for flag, is_on in (("complete", complete), ("tune", tune)):
        if not is_on and is_given(f"{flag}_time_limit"):
            raise click.UsageError(f"--{flag}-time-limit goes with --{flag}.")
    if is_given("time_limit") and not is_given("complete_time_limit"):
        complete_time_limit = job.how.time_limit
    check_destinations(job, output, {"--report": report, "--html": html, "--proof": proof})
    if general:
        from symtool.cli.general import run

        run(job, choices.order, choices.dominance, output, to, only_new)
        return

    model, console = job.load(), job.console
    with console.progress("completing the break" if complete else "looking for symmetry"):
        broken = break_symmetry(
            model,
            to=to or formats.format_of(output),
            target=target,
            complete=complete,
            proof=proof is not None,
            tune=tune,
            tune_time_limit=tune_time_limit,
            progress=console.now,
            solver=solver,
            complete_time_limit=complete_time_limit,
            symmetry=job.how.symmetry,
            engine=job.how.engine,
            time_limit=job.how.time_limit,
            encodings=encodings,
            strategy=choices.strategy,
            order=choices.order,
            allperm=choices.allperm,
            products=choices.products,
            dominance=choices.dominance,
            multiset_dimensions=choices.multiset_dimensions,
            multiset_order=choices.multiset_order,
        )
    with console.progress("writing"):
        # Every text is made before any file is replaced.
        result, files = broken.content(output, only_new), {}
        if report is not None:
            from symtool.explain.document import dumps

            files[report] = dumps(broken.report())
        if proof is not None:
            files[proof] = broken.proof or ""
        if html is not None:
            files[html] = broken.to_html()
        summary = "" if console.quiet else broken.describe(console.verbose)
        if summary and broken.plan.steps and model.traits.marks_breaking:
            from symtool.api.general import is_provable

            if is_provable(model):
                summary += "\nWith --general, symtool writes constraints that hold for all data."
    console.warn(*idle_options(choices.strategy, formats.named(broken.format)), *broken.warnings)
    for path, content in files.items():
        formats.save(path, content)
    if output == "-":
        console.write(result)
    else:
        formats.save(output, result)
    console.say(summary)
