"""Brute force, and a real FlatZinc solver fed by a printer that shares nothing with the package's."""

import itertools
import re
import subprocess
import tempfile
from typing import NamedTuple

from symtool import formats
from symtool.model import BOOLEAN, Domain, Model, Output, Variable


def boolean(name):
    return Variable(name, "bool", BOOLEAN)


def integer(name, values):
    return Variable(name, "int", Domain.of(values))


def model_of(variables, constraints=()):
    outputs = tuple(Output(variable.name, (), (variable,)) for variable in variables)
    return Model("test", tuple(variables), tuple(constraints), outputs, traits=formats.named("yaml"))


def values_of(variable):
    values = list(variable.domain)
    if variable.kind != "set":
        return values
    return [Domain.of(part) for n in range(len(values) + 1) for part in itertools.combinations(values, n)]


def brute_force(variables, accepts):
    rows = itertools.product(*map(values_of, variables))
    return sorted((row for row in rows if accepts(dict(zip(variables, row)))), key=str)


def text(arg):
    if isinstance(arg, tuple):
        return f"[{', '.join(map(text, arg))}]"
    if isinstance(arg, Domain):
        return str(arg) if len(arg.intervals) == 1 else f"{{{', '.join(map(str, arg))}}}"
    return str(arg).lower() if isinstance(arg, bool) else str(arg)


def _declaration(variable):
    domain = "int" if variable.domain is None else text(variable.domain)
    kind = {"bool": "bool", "int": domain, "set": f"set of {domain}"}[variable.kind]
    return f"var {kind}: {variable.name} :: output_var;"


def _value(printed):
    if printed in ("true", "false"):
        return int(printed == "true")
    if printed.startswith("{") or ".." in printed:
        parts = re.findall(r"(-?\d+)(?:\.\.(-?\d+))?", printed)
        return Domain.union((int(low), int(high or low)) for low, high in parts)
    return int(printed)


class Listing(NamedTuple):
    solutions: list  # over the model's variables; one that the added variables extend twice is there twice
    failures: int
    nodes: int


def list_solutions(variables, added, constraints, *, value_choice="indomain_min", command=("fzn-gecode",)):
    """Searches on `variables`, in that order, and then on the added ones."""
    phases = [f"{v.kind}_search([{v.name}], input_order, {value_choice}, complete)" for v in variables]
    lines = [
        *map(_declaration, (*variables, *added)),
        *(f"constraint {c.name}({', '.join(map(text, c.args))});" for c in constraints),
        f"solve :: seq_search([{', '.join(phases)}]) satisfy;" if phases else "solve satisfy;",
    ]
    source = "\n".join(lines)
    with tempfile.NamedTemporaryFile("w", suffix=".fzn") as file:
        print(source, file=file, flush=True)
        run = subprocess.run([*command, "-a", "-s", file.name], capture_output=True, text=True, timeout=60)
    finished = "==========" in run.stdout or "=====UNSATISFIABLE=====" in run.stdout
    assert finished, f"{run.stderr}\n{source}"
    *answers, statistics = run.stdout.split("----------")
    printed = [dict(re.findall(r"(\w+) = (.*);", answer)) for answer in answers]
    solutions = [tuple(_value(found[variable.name]) for variable in variables) for found in printed]
    counts = dict(re.findall(r"(\w+)=(\d+)", statistics))
    return Listing(sorted(solutions, key=str), int(counts.get("failures", 0)), int(counts.get("nodes", 0)))
