"""`symtool verify`: judge the constraints that were added to a model."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

import click

from symtool import formats, pipeline
from symtool.backends import Solution, default_solver
from symtool.cli import options
from symtool.cli.console import printable
from symtool.cli.help import Grouped
from symtool.cli.options import FILE, SECONDS, Job
from symtool.errors import LimitError
from symtool.explain import as_text, claims, counted
from symtool.model import Model
from symtool.workflows.verification import Side, Verdict, verify

_FAULT = 1  # exit status


def _side(label: str, side: Side, has_objective: bool) -> str:
    facts = []
    if has_objective:
        nothing = "no solution" if side.is_optimal else "no solution found"
        best = "optimum" if side.is_optimal else "best found"
        facts.append(nothing if side.objective is None else f"{best} {side.objective}")
    if side.solutions or not has_objective:
        solutions = counted(side.solutions, "optimal solution" if has_objective else "solution")
        bound = "" if side.exhaustive else "at least "
        facts.append(f"{bound}{solutions} in {counted(side.classes, 'class', 'classes')}")
    return f"  {label:<8}{'; '.join(facts)}"


def _shown(model: Model, solution: Solution) -> str:
    return textwrap.indent(as_text(model, solution), "  ")


def _findings(verdict: Verdict) -> Iterator[str]:
    model, original, broken = verdict.symmetry.model, verdict.original, verdict.broken
    if verdict.foreign is not None:
        yield "FAULT: BROKEN has a solution that MODEL has not:"
        yield _shown(model, verdict.foreign)
    if verdict.loses_optimum:
        yield "FAULT: the optimum is lost. BROKEN has nothing as good as this:"
    elif model.objective and original.is_optimal and broken.is_optimal and not verdict.is_faulty:
        yield "The optimum is kept." if original.best is not None else "Neither has a solution."
    if verdict.lost is not None and not verdict.loses_optimum:
        lost = (
            f"{'' if original.exhaustive else 'at least '}{counted(verdict.lost_classes, 'class', 'classes')}"
        )
        verb = "is" if verdict.lost_classes == 1 else "are"
        opening = f"That is enough, but {lost} of optimal solutions" if model.objective else f"FAULT: {lost}"
        yield f"{opening} {verb} lost. Nothing symmetric to this solution is left:"
    if verdict.lost is not None:
        yield _shown(model, verdict.lost)
    elif verdict.exhaustive:
        yield f"No class {'of optimal solutions ' if model.objective else ''}is lost."
    if verdict.largest_class > 1:
        yield (
            f"Symmetry is left: {'' if broken.exhaustive else 'at least '}"
            f"{counted(broken.solutions - broken.classes, 'solution')} too many, "
            f"and up to {verdict.largest_class:,} in one class."
        )
    elif broken.exhaustive and broken.solutions:
        left = "None of the symmetry found" if verdict.symmetry.gaps else "No symmetry"
        yield f"{left} is left: no two solutions are in one class."


def _lines(verdict: Verdict) -> Iterator[str]:
    symmetry, has_objective = verdict.symmetry, verdict.symmetry.model.objective is not None
    yield f"Under {counted(symmetry.order, 'symmetry', 'symmetries')}:"
    yield _side("MODEL", verdict.original, has_objective)
    yield _side("BROKEN", verdict.broken, has_objective)
    yield from _findings(verdict)
    yield from claims.caveat(symmetry)
    if symmetry.gaps and verdict.lost is not None and not verdict.loses_optimum:
        yield "A class counts as lost even if such a symmetry maps it to one that is kept."
    if verdict.exhaustive and verdict.is_thinned:
        yield "The check was exhaustive: it listed all of BROKEN, and a solution of every class of MODEL."
    elif verdict.exhaustive:
        yield "The check was exhaustive."
    elif verdict.is_faulty:
        yield "The fault is certain; the check was not exhaustive, so there may be more."
    else:
        yield "The check ran out of time: it found no fault, but was not exhaustive."


@click.command(
    "verify",
    cls=Grouped,
    epilog=options.example(
        "symtool break examples/queens.yaml | symtool verify examples/queens.yaml -",
        "symtool verify plain.mzn ordered.mzn data.dzn --solver gecode",
    ),
)
@options.solver_option
@click.option(
    "--solver-time-limit", type=SECONDS, default=120, show_default=True, help="For all the solving."
)
@options.model_options(
    click.argument("model", type=FILE),
    click.argument("broken", type=FILE),
    click.argument("data", type=FILE, nargs=-1),
)
def command(job: Job, broken: str, solver: str, solver_time_limit: float | None) -> None:
    """Check that BROKEN, which is MODEL with constraints added, keeps a solution of each class.

    With an objective, check that it keeps the optimum. The two may be in different formats.
    The exit status is 1 for a fault, and 4 if time ran out before any was found.
    """
    if job.path == broken == "-":
        raise click.UsageError("Only one of MODEL and BROKEN can be standard input.")
    model, found = job.load(), default_solver(solver)
    with job.console.progress("reading the broken model"):
        # Its own symmetry breaking is what is judged, so it is never replaced.
        other = formats.read_beside(model, broken, job.reading._replace(replace_breaking=False))
    with job.console.progress("looking for symmetry"):
        symmetry = pipeline.detect(model, job.how._replace(outputs_only=True))
    if symmetry.notes:
        raise LimitError(
            f"the classes are not known, since some symmetry may not have been found: {symmetry.notes[0]}"
        )
    with job.console.progress("listing solutions"):
        verdict = verify(symmetry, other, found, solver_time_limit, formats.flatzinc_names(model))
    job.console.warn(*symmetry.warnings)
    job.console.write(printable("\n".join(_lines(verdict)) + "\n"))
    if verdict.is_faulty:
        raise click.exceptions.Exit(_FAULT)
    if not verdict.exhaustive:
        raise LimitError(
            "time ran out\nhint: try smaller data, or allow more with --solver-time-limit SECONDS"
        )
