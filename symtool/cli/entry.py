"""The `symtool` program: its table of commands, its exit statuses, and how its process starts and ends."""

from __future__ import annotations

import atexit
import contextlib
import importlib
import os
import signal
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn

import click

from symtool import __version__
from symtool.cli.console import Console
from symtool.errors import LimitError, SymtoolError, closest
from symtool.signals import Signalled, die_by, prepare_for_one_job, unwind_on_signals

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

# Each command's module and summary. The summaries stand here so that listing them imports nothing.
_COMMANDS = {
    "detect": ("detect", "Say what is symmetric in a model."),
    "break": ("break_", "Write the model with constraints that break its symmetry."),
    "solve": ("solve", "Break the symmetry and solve; list or count solutions up to symmetry."),
    "compare": ("compare", "Run each strategy on a solver, and name the best."),
    "verify": ("verify", "Check that added constraints lose no class of solutions."),
    "register": ("register", "Make a MiniZinc solver break symmetry by itself."),
}
_INTERNAL_ERROR = 70  # EX_SOFTWARE; Python's own 1 would read as a fault that `verify` found
_EPILOG = """\b
Examples:
  symtool detect examples/queens.yaml
  symtool break examples/queens.yaml --to fzn | fzn-gecode -a -
  symtool solve model.mzn data.dzn --all --unique
"""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS:
            command: click.Command = importlib.import_module(f"symtool.cli.{_COMMANDS[cmd_name][0]}").command
            return command
        if ctx.resilient_parsing:
            return None
        meant = closest(cmd_name.lower(), _COMMANDS) or (os.path.isfile(cmd_name) and f"detect {cmd_name}")
        hint = f" Did you mean {meant!r}?" if meant else ""
        raise click.UsageError(f"No such command {cmd_name!r}.{hint}", ctx)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        names = [name for name in _COMMANDS if name.startswith(incomplete)]
        commands = [CompletionItem(name, help=_COMMANDS[name][1]) for name in names]
        return commands + click.Command.shell_complete(self, ctx, incomplete)


@click.group(
    "symtool",
    cls=_Commands,
    epilog=_EPILOG,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, "--version", message="symtool %(version)s")
def program() -> None:
    """Find the symmetry of a constraint model, and break it.

    A model is YAML, MiniZinc, FlatZinc, FlatZinc JSON, DIMACS CNF or a CpModelProto of OR-Tools.
    """


def run(arguments: Sequence[str]) -> int:
    """Run a command line and give its exit status. A closed pipe and Ctrl-C are left to the caller."""
    try:
        # Not `program.main`, which turns both of those into status 1.
        with program.make_context("symtool", list(arguments)) as context:
            program.invoke(context)
        return 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except SymtoolError as error:
        message, status = str(error), error.exit_status
    except MemoryError:
        message, status = "out of memory", LimitError.exit_status
    # Outside the handlers, so that the traceback and the memory that it holds have been freed.
    Console().error(message)
    return status


def _bug_report(error: Exception) -> str:
    import traceback

    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"internal error: {type(error).__name__}: {error} ({place.filename}:{place.lineno})\n"
        "hint: this is a bug in symtool; SYMTOOL_TRACEBACK=1 shows how it came about"
    )


def main() -> NoReturn:
    prepare_for_one_job()
    if os.environ.get("_SYMTOOL_COMPLETE"):
        program.main(prog_name="symtool")
    unwind_on_signals(then=signal.SIG_DFL)  # a second one does not wait
    try:
        status = run(sys.argv[1:])
    except BrokenPipeError:
        status = -getattr(signal, "SIGPIPE", 0)
    except Signalled as received:
        status = -received.number
    except Exception as error:
        if os.environ.get("SYMTOOL_TRACEBACK"):
            raise
        Console().error(_bug_report(error))
        status = _INTERNAL_ERROR
    atexit._run_exitfuncs()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with contextlib.suppress(OSError, ValueError):
            stream.flush()
    if status < 0:
        die_by(-status)
    os._exit(status)  # freeing a large model object by object would take as long as reading it
