"""The options that commands share. Each decorator hands its command one object in place of many values.

@click.command("name", epilog=example("symtool name model.yaml"))
@model_options()    # job: Job, with MODEL [DATA...]
@choice_options     # choices: Choices
@encoding_options   # encodings: Encodings
@solver_option      # solver: str
def command(job, choices, encodings, solver): ...

A command raises `SymtoolError`s as they come; `main` prints them and sets the exit status.
"""

from __future__ import annotations

import dataclasses
import functools
import inspect
import math
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import click

from symtool import formats
from symtool.api.words import ENGINES, ORDERS, SYMMETRY_KINDS
from symtool.breaking import DIMENSIONS, DIRECTIONS, STRATEGIES, Choices
from symtool.cli.console import Console
from symtool.encoding import CHAIN_ENCODINGS, MULTISET_ENCODINGS, PRECEDENCE_ENCODINGS, Encodings
from symtool.errors import InputError, closest
from symtool.formats import ReadOptions
from symtool.limits import DEFAULT_SECONDS, Limits
from symtool.model import Model
from symtool.pipeline import Detection

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

# Gives file names to the shell's completion; the readers and `save` explain what is wrong with one.
FILE = click.Path(readable=False, allow_dash=True)
_LIMITS = tuple(field.name.replace("_", "-") for field in dataclasses.fields(Limits))


def example(*lines: str) -> str:
    """An epilog that click does not rewrap."""
    return "\n".join(("\b", "Examples:" if len(lines) > 1 else "Example:", *(f"  {line}" for line in lines)))


def suggestion(word: str, known: Sequence[str]) -> str:
    near = closest(word.lower(), known)
    return f" Did you mean '{near}'?" if near else ""


class Word(click.Choice[str]):
    """One of a few words, with a suggestion for a mistyped one."""

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        return super().get_invalid_choice_message(value, ctx) + suggestion(str(value), self.choices)


def _seconds(value: str | float) -> float | None:
    try:
        seconds = value if isinstance(value, float) else float(value)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise click.BadParameter(f"{value!r} is not a number of seconds, or 'inf'.")
    return seconds if seconds < 1e8 else None


SECONDS = click.types.FuncParamType(_seconds)  # a float, or None for no limit
SECONDS.name = "seconds"


def _limits(_context: click.Context, _parameter: click.Parameter, settings: tuple[str, ...]) -> Limits:
    values = {}
    for setting in settings:
        name, _, value = (part.strip() for part in setting.partition("="))
        if name.replace("_", "-") not in _LIMITS:
            raise click.BadParameter(
                f"{name!r} is not one of {', '.join(_LIMITS)}.{suggestion(name, _LIMITS)}"
            )
        number = re.fullmatch(r"([0-9]{1,30})(?:e([0-9]{1,2}))?", re.sub("[_,]", "", value))
        if not number:
            raise click.BadParameter(f"{name} needs a whole number, as in {name}=2000 or {name}=2e9.")
        values[name.replace("-", "_")] = int(number[1]) * 10 ** int(number[2] or 0)
    return Limits(**values)


class Job(NamedTuple):
    """Which model to read, how to look for its symmetry, and where messages go."""

    path: str
    format: str | None
    reading: ReadOptions
    how: Detection
    console: Console

    def check_input(self) -> None:
        if self.path == "-" and sys.stdin is not None and sys.stdin.isatty():
            raise InputError("no model was given", hint="name a file, or pipe a model in; see --help")

    def load(self) -> Model:
        self.check_input()
        with self.console.progress("reading the model"):
            model = formats.read(self.path, self.format, self.reading)
        if self.reading.replace_breaking and not model.traits.marks_breaking:
            self.console.warn(
                "--replace-breaking has no effect: only MiniZinc marks symmetry breaking as such"
            )
        return model


def _bundle(name: str, make: Callable[..., Any], *parameters: Decorator) -> Decorator:
    """Add the parameters to a command, which gets `make` of their values as the argument `name`."""
    keys = inspect.signature(make).parameters

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def bundled(**values: Any) -> Any:
            made = make(**{key: values.pop(key) for key in keys if key in values})
            return function(**values, **{name: made})

        command: Command = bundled
        for parameter in reversed(parameters):
            command = parameter(command)
        return command

    return decorate


def word_option(flag: str, words: Sequence[str], help: str, *name: str) -> Decorator:
    """An option whose default is the first of its words. `name` is its parameter's, if that differs."""
    return click.option(flag, *name, type=Word(words), default=words[0], show_default=True, help=help)


def _job(
    model: str,
    definitions: tuple[str, ...],
    from_format: str | None,
    replace_breaking: bool,
    symmetry: str,
    engine: str,
    time_limit: float | None,
    limits: Limits,
    quiet: bool,
    verbose: bool,
    data: tuple[str, ...] = (),
) -> Job:
    console = Console(quiet, verbose)
    reading = ReadOptions(data, definitions, replace_breaking, limits, console.warn)
    return Job(model, from_format, reading, Detection(symmetry, engine, time_limit), console)


def model_options(*arguments: Decorator) -> Decorator:
    """Gives `job`. Any `arguments` replace MODEL [DATA...]: one is named `model`, and one may be `data`."""
    return _bundle(
        "job",
        _job,
        *arguments
        or (click.argument("model", type=FILE, default="-"), click.argument("data", type=FILE, nargs=-1)),
        click.option("-D", "definitions", metavar="NAME=VALUE", multiple=True, help="Set a parameter."),
        click.option(
            "--from",
            "from_format",
            type=Word(formats.FORMATS),
            help="The model's format. By default its extension tells, or else its text.",
        ),
        click.option(
            "--replace-breaking",
            is_flag=True,
            help="Drop a MiniZinc model's own symmetry_breaking_constraint calls first.",
        ),
        word_option("--symmetry", SYMMETRY_KINDS, "Which symmetries count."),
        word_option("--engine", ENGINES, "What finds the graph's automorphisms."),
        click.option(
            "--time-limit",
            type=SECONDS,
            default=DEFAULT_SECONDS,
            help="For detection and planning; what is found by then is used.  [default: 10, more if large]",
        ),
        click.option(
            "--limit",
            "limits",
            metavar="NAME=VALUE",
            multiple=True,
            callback=_limits,
            help=f"Change a limit on the input: {', '.join(_LIMITS)}.",
        ),
        click.option("-q", "--quiet", is_flag=True, help="Print no summary and no progress."),
        click.option("-v", "--verbose", is_flag=True, help="Print everything, with the group theory."),
    )


choice_options = _bundle(
    "choices",
    Choices,
    word_option("--strategy", STRATEGIES, "The method; auto picks and combines them."),
    word_option("--order", ORDERS, "Whether small values lead (lex) or large ones."),
    click.option(
        "--allperm/--no-allperm",
        default=None,
        help="Put a matrix's first row before every permutation of the others.",
    ),
    click.option(
        "--products/--no-products",
        default=None,
        help="Also break rearrangements of rows and columns at once. By default auto does.",
    ),
    click.option(
        "--dominance/--no-dominance",
        default=True,
        help="Order values that only the objective tells apart; this keeps an optimum, not every class.",
    ),
    word_option(
        "--multiset-dimensions", DIMENSIONS, "Which dimensions the multiset strategy orders as multisets."
    ),
    word_option("--multiset-order", DIRECTIONS, "Whether those multisets rise (lex) or fall."),
)


encoding_options = _bundle(
    "encodings",
    Encodings,
    word_option(
        "--precedence-encoding", PRECEDENCE_ENCODINGS, "How value precedence is written.", "precedence"
    ),
    word_option("--chain-encoding", CHAIN_ENCODINGS, "How a chain of ordered vectors is written.", "chain"),
    word_option("--multiset-encoding", MULTISET_ENCODINGS, "How multiset order is written.", "multiset"),
)

solver_option = click.option(
    "--solver",
    metavar="NAME",
    default="auto",
    help="cp-sat, a FlatZinc executable, cadical, or a MiniZinc solver.  [default: cp-sat, else gecode]",
)

html_option = click.option(
    "--html", type=FILE, metavar="FILE", help="Write a page that shows the symmetry and the constraints."
)
