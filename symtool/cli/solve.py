"""`symtool solve`: detect, break and solve; list or count solutions up to symmetry."""

from __future__ import annotations

import json

import click

from symtool import workflows
from symtool.breaking import Choices
from symtool.cli import options
from symtool.cli.console import printable
from symtool.cli.effects import idle_options
from symtool.cli.help import Grouped
from symtool.cli.options import SECONDS, Job
from symtool.detection import Symmetry
from symtool.errors import LimitError
from symtool.explain import as_text, claims, counted, exact, rounded, shaped
from symtool.model import Model
from symtool.workflows import SolutionStream

_MORE_TIME = "hint: allow more with --solver-time-limit SECONDS"


def _warn(job: Job, symmetry: Symmetry | None, of_classes: bool) -> None:
    """Only once the solutions are listed, since an engine may fail on telling their classes apart."""
    if symmetry is not None:
        for text in symmetry.warnings:
            is_doubt = of_classes and text in symmetry.notes
            job.console.warn(text + "; classes are those of the symmetry that was found" * is_doubt)


def _unexamined(symmetry: Symmetry | None) -> dict[str, object]:
    return {"unexamined": claims.unexamined(symmetry)} if symmetry and symmetry.gaps else {}


def _count(job: Job, model: Model, found: workflows.Tally, as_json: bool) -> None:
    _warn(job, found.symmetry, True)
    if as_json:
        fields = {
            "classes": found.classes,
            "solutions": exact(found.solutions),
            "order": exact(found.symmetry.order),
            "exhaustive": found.exhaustive,
            **_unexamined(found.symmetry),
        }
        job.console.write(
            json.dumps(fields | ({"objective": found.objective} if model.objective else {})) + "\n"
        )
    else:
        bound, noun = "" if found.exhaustive else "at least ", "optimal " * bool(model.objective) + "solution"
        lines = [
            f"{bound}{counted(found.classes, 'class', 'classes')} under "
            + counted(found.symmetry.order, "symmetry", "symmetries"),
            f"{bound}{_in_full(found.solutions)} {noun}{'s' * (found.solutions != 1)} in all",
            *([] if found.objective is None else [f"objective = {found.objective}"]),
            *map(printable, claims.caveat(found.symmetry)),
        ]
        job.console.write("\n".join(lines) + "\n")
    if not found.exhaustive:
        raise LimitError(f"the solver stopped before every class was found\n{_MORE_TIME}")


def _in_full(number: int) -> str:
    return rounded(number) if "about" not in rounded(number) else exact(number)


def _print(job: Job, solutions: SolutionStream, as_json: bool) -> None:
    model = solutions.model
    for solution in solutions:
        objective = {} if solutions.objective is None else {"objective": solutions.objective}
        if as_json:
            text = json.dumps({"solution": shaped(model, solution), **objective})
        else:
            lines = [as_text(model, solution), *(f"{k} = {v}" for k, v in objective.items())]
            text = "\n".join((*filter(None, lines), "----------"))
        job.console.write(text + "\n")
    if as_json:
        ending = {"status": solutions.status, "count": solutions.count, **_unexamined(solutions.symmetry)}
        job.console.write(json.dumps(ending) + "\n")
    elif solutions.status != "satisfied":
        job.console.write(f"====={'' if solutions.status == 'complete' else solutions.status.upper()}=====\n")


def _summary(solutions: SolutionStream, all_solutions: bool, unique: bool, verbose: bool) -> str:
    symmetry, plan = solutions.symmetry, solutions.plan
    found = counted(solutions.count, "optimal solution" if solutions.is_optimal else "solution")
    caveat = []
    if solutions.count and symmetry and (unique or (all_solutions and plan and plan.complete)):
        found += f", one of each class under {counted(symmetry.order, 'symmetry', 'symmetries')}"
        caveat = claims.caveat(symmetry)
    elif solutions.count and all_solutions and plan:
        found += " left by the break; some may be symmetric, which --unique leaves out"
    failures = "" if solutions.failures is None else f", {counted(solutions.failures, 'failure')}"
    if (tuned := solutions.tuned) and tuned.probes:
        caveat = list(tuned.lines())[: None if verbose else 1]
    return "\n".join((f"{found} ({solutions.solver.name}, {solutions.seconds:.2f} s{failures})", *caveat))


@click.command(
    "solve",
    cls=Grouped,
    epilog=options.example(
        "symtool solve examples/queens.yaml --all --unique",
        "symtool solve examples/latin.yaml -D n=5 --count",
        "symtool solve model.mzn data.dzn --solver gecode --json",
    ),
)
@options.solver_option
@click.option("-a", "--all", "all_solutions", is_flag=True, help="List all that the break leaves.")
@click.option("--unique", is_flag=True, help="List exactly one solution of each class.")
@click.option("--count", is_flag=True, help="Print the number of classes, and of solutions in all.")
@click.option("--no-break", is_flag=True, help="Add no constraints.")
@click.option(
    "--tune/--no-tune",
    default=True,
    help="For one solution or the best, with no method named: try no breaking and several plans first.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, one object a line.")
@click.option("--solver-time-limit", type=SECONDS, default="inf", show_default=True, help="For the solver.")
@options.choice_options
@options.model_options()
def command(
    job: Job,
    choices: Choices,
    solver: str,
    all_solutions: bool,
    unique: bool,
    count: bool,
    no_break: bool,
    tune: bool,
    as_json: bool,
    solver_time_limit: float | None,
) -> None:
    """Break the symmetry of MODEL and solve it.

    MODEL is a file, or - for standard input (the default). DATA are its data files.
    With an objective, --all, --unique and --count are about the optimal solutions.
    """
    if no_break and choices != Choices():
        raise click.UsageError("--no-break adds no constraints; leave out --strategy and its options.")
    job.console.warn(*idle_options(choices.strategy))
    model, chosen = job.load(), None if no_break else choices
    if count:
        with job.console.progress("counting"):
            found = workflows.count(model, job.how, chosen, solver, seconds=solver_time_limit)
        _count(job, model, found, as_json)
        return
    with job.console.progress("looking for symmetry"):
        solutions = workflows.solve(
            model,
            job.how,
            chosen,
            solver,
            all_solutions=all_solutions,
            unique=unique,
            seconds=solver_time_limit,
            tune=tune,
        )
    solutions.watch = job.console.now
    with solutions, job.console.progress("solving"):
        _print(job, solutions, as_json)
    _warn(job, solutions.symmetry, unique)
    job.console.say(_summary(solutions, all_solutions, unique, job.console.verbose))
    if not solutions.finished:
        raise LimitError(f"{solutions.solver.name} stopped before it had finished\n{_MORE_TIME}")
