"""`symtool register`: make a MiniZinc solver break symmetry by itself."""

from __future__ import annotations

import click

from symtool.cli.console import Console
from symtool.cli.options import example
from symtool.errors import NotApplicableError
from symtool.processes import has_posix_processes
from symtool.wrapper import registration


@click.command(
    "register",
    epilog=example(
        "symtool register gecode",
        "minizinc --solver symtool-gecode model.mzn data.dzn",
        "symtool register gecode --remove",
    ),
)
@click.argument("solver")
@click.option("--remove", is_flag=True, help="Undo an earlier registration.")
@click.option("-q", "--quiet", is_flag=True, help="Print only warnings and errors.")
def command(solver: str, remove: bool, quiet: bool) -> None:
    """Install a MiniZinc solver that breaks each model's symmetry and then runs SOLVER.

    SOLVER is what `minizinc --solver` takes: a name, an id or an .msc file.
    """
    if not has_posix_processes():
        raise NotApplicableError(
            "a registered solver needs a POSIX system, such as Linux or macOS\n"
            "hint: run `symtool break model.mzn data.dzn -o broken.mzn`, and solve that"
        )
    console = Console(quiet)
    if remove:
        console.say(f"Removed {registration.remove(solver)}")
        return
    with console.progress("trying the solver"):
        made = registration.register(solver)
    if made.warning:
        console.warn(made.warning)
    console.say(f"Registered {made.name}, around {made.wrapped}, in {made.configuration.parent}")
    console.say(f"Use it with: minizinc --solver {made.name} model.mzn")
