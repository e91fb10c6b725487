"""`symtool compare`: run each strategy on a solver, and name the best."""

from __future__ import annotations

import shlex

import click

from symtool import pipeline
from symtool.backends import default_solver
from symtool.cli import options
from symtool.cli.console import printable
from symtool.cli.help import Grouped
from symtool.cli.options import SECONDS, Job
from symtool.errors import LimitError
from symtool.explain import claims, counted
from symtool.model import Model
from symtool.workflows import Trial, compare, is_open, winner

_ROW = "{:<12}{:<9}{:>11}{:>13}{:>10}  {}\n"


def _name(trial: Trial) -> tuple[str, str]:
    return ("unbroken", "") if trial.choices is None else (trial.choices.strategy, trial.choices.order)


def _label(trial: Trial) -> str:
    strategy, order = _name(trial)
    return strategy if order in ("", "auto") else f"{strategy} with --order {order}"


def _result(trial: Trial) -> str:
    if trial.objective is not None:
        return f"optimum {trial.objective}" if trial.finished else f"out of time, best {trial.objective}"
    if not trial.finished:
        return "out of time" + (f" after {counted(trial.solutions, 'solution')}" if trial.solutions else "")
    return counted(trial.solutions, "solution") if trial.status == "complete" else trial.status


def _row(trial: Trial) -> str:
    if trial.same_as is not None:
        return _ROW.format(*_name(trial), "", "", "", f"the same as {_label(trial.same_as)}")
    failures = "?" if trial.failures is None else f"{trial.failures:,}"
    return _ROW.format(
        *_name(trial), f"{trial.constraints:,}", failures, f"{trial.seconds:.2f}", _result(trial)
    )


def _command_for(best: Trial, job: Job, model: Model, solver: str, all_solutions: bool) -> str:
    def path(name: str) -> str:
        return f"./{name}" if name.startswith("-") and name != "-" else name

    words = ["symtool", "solve", *map(path, (job.path, *job.reading.data))]
    words += (word for definition in job.reading.definitions for word in ("-D", definition))
    words += ["--replace-breaking"] * job.reading.replace_breaking
    words += ["--all"] * (all_solutions and model.objective is None)
    words += ["--no-break"] * (best.choices is None)
    words += ["--no-tune"] * (best.choices is not None and is_open(best.choices) and "--all" not in words)
    settings = {
        "--from": job.format,
        "--symmetry": None if job.how.symmetry == "all" else job.how.symmetry,
        "--engine": job.how.engine,
        "--solver": solver,
        "--strategy": best.choices and best.choices.strategy,
        "--order": best.choices and best.choices.order,
    }
    words += (word for flag, value in settings.items() if value and value != "auto" for word in (flag, value))
    return printable(shlex.join(words))


@click.command(
    "compare",
    cls=Grouped,
    epilog=options.example(
        "symtool compare examples/bibd.yaml --solver gecode --all",
        "symtool compare model.mzn data.dzn --solver-time-limit 60",
    ),
)
@options.solver_option
@click.option(
    "-a", "--all", "all_solutions", is_flag=True, help="List all solutions, if there is no objective."
)
@click.option("--solver-time-limit", type=SECONDS, default=10, show_default=True, help="For each run.")
@options.model_options()
def command(job: Job, solver: str, all_solutions: bool, solver_time_limit: float | None) -> None:
    """Solve MODEL unbroken and with each strategy and direction that applies, and name the best.

    MODEL is a file, or - for standard input (the default). DATA are its data files.
    """
    model, found, console = job.load(), default_solver(solver), job.console
    results: list[Trial] = []
    with console.progress("comparing"):
        symmetry = pipeline.detect(model, job.how)
        console.warn(*symmetry.warnings)
        limits = {"seconds": solver_time_limit, "planning_seconds": job.how.seconds(model)}
        for trial in compare(symmetry, found, all_solutions=all_solutions, **limits):
            if not results:
                console.write(
                    _ROW.format("strategy", "order", "constraints", "failures", "seconds", "result")
                )
            console.write(_row(trial))
            results.append(trial)
    if len(results) == 1:
        console.say("No symmetry was found, so there is nothing to compare with.")
    for line in claims.caveat(symmetry):
        console.say(line)
    best = winner(model, results)
    if best is None:
        raise LimitError("no run finished in time\nhint: allow more with --solver-time-limit SECONDS")
    console.write(f"\nBest: {_label(best)}\n  {_command_for(best, job, model, found.name, all_solutions)}\n")
