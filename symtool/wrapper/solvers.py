"""What the `minizinc` program knows: its solvers, where a user's own go, and whether one works."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from symtool.errors import InputError, SolverError, closest
from symtool.formats.minizinc import executable

Configuration: TypeAlias = "dict[str, Any]"  # a solver's, under MiniZinc's keys

_TRIAL = Path(__file__).with_name("trial.mzn")


def solver_folder() -> Path:
    folder = Path(executable.ask("--config-dirs")["userSolverConfigDir"])
    if not folder.is_absolute() or folder.parent == folder.parent.parent:
        raise SolverError("MiniZinc has no configuration folder for this user\nhint: set HOME")
    return folder


def short_name(solver: Configuration) -> str:
    """The last part of its id, which `--solver` accepts."""
    return str(solver["id"]).rpartition(".")[2].lower()


def find_solver(name: str) -> Configuration:
    """The solver that `minizinc --solver NAME` would run."""
    done = executable.run("--solver-json", name)
    with suppress(ValueError):
        return dict(json.loads(done.stdout, strict=False))
    if name.endswith(".msc"):
        raise InputError(f"MiniZinc cannot load it: {done.stderr.strip()}", path=name)
    known = sorted(
        {short_name(solver) for solver in executable.ask("--solvers-json") if solver.get("executable")}
    )
    close = closest(name.lower(), known)
    hint = f"did you mean {close}?" if close else f"those with an executable: {', '.join(known) or 'none'}"
    raise SolverError(f"MiniZinc knows no solver named {name}\nhint: {hint}")


def command_of(solver: Configuration) -> list[str]:
    """The executable, with the arguments that its file may list after it; MiniZinc does not print those."""
    found = solver.get("extraInfo", {})
    command = [found.get("executable") or solver["executable"]]
    with suppress(OSError, ValueError, KeyError):
        written = json.loads(Path(found["configFile"]).read_text(encoding="utf-8"))["executable"]
        command += written[1:] if isinstance(written, list) else []
    return command


def complaint(configuration: Path) -> str | None:
    """Why the solver in this file does not solve a small symmetric model; None if it does."""
    done = executable.run("--solver", str(configuration), str(_TRIAL))
    lines = [line.strip() for line in done.stderr.splitlines() if line.strip()]
    faults = [line for line in lines if line.startswith("symtool:")]
    if done.returncode == 0 and "solved" in done.stdout.split() and not faults:
        return None
    faults += [line for line in lines if "error" in line.lower()]
    return (faults or lines[-1:] or ["it gave no solution"])[0][:200]
