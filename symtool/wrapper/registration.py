"""Install and remove the two files that make a MiniZinc solver: its configuration and its launcher."""

from __future__ import annotations

import json
import os
import re
import shlex
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from symtool.encoding import TARGETS
from symtool.errors import InputError, SolverError
from symtool.formats import save
from symtool.wrapper import solvers
from symtool.wrapper.arguments import EXTRA_FLAGS
from symtool.wrapper.solvers import Configuration

_PREFIX = "symtool-"
_ID_PREFIX = "org.symtool."
_ENTRY = Path(__file__).resolve().with_name("__main__.py")
# MiniZinc refuses a file with a key that it does not know, and all its versions read the same folder.
_KEPT = (
    *("version", "mznlibVersion", "stdFlags", "requiredFlags"),
    *("needsSolns2Out", "needsMznExecutable", "needsStdlibDir", "needsPathsFile"),
)

# The entry is run by its path, as `-m` would import from whichever folder holds the user's model.
_LAUNCHER = """\
#!/bin/sh
# Written by `symtool register`; `symtool register --remove` deletes it.
python={python}
entry={entry}
set -- {solver} "$@"
if [ -x "$python" ] && [ -f "$entry" ]; then
    exec "$python" "$entry" {target} "$@"
fi
echo "symtool: warning: solving the original model, as symtool is no longer installed here" >&2
exec "$@"
"""


class Registration(NamedTuple):
    name: str  # for `minizinc --solver`
    wrapped: str  # the solver's own name
    configuration: Path
    warning: str | None


def register(name: str) -> Registration:
    """Nothing is installed unless it has solved a model through the real `minizinc`."""
    if os.name != "posix":
        raise SolverError("registering a solver works on Linux and macOS only")
    solver = solvers.find_solver(name)
    _check_wrappable(solver)
    configuration, warning = _working_configuration(solver)
    path = _install(solvers.solver_folder(), solver, configuration)
    return Registration(_name_for(solver), solver["name"], path, warning)


def remove(name: str) -> str:
    """Returns the name that is gone. This works even if the wrapped solver is no longer installed."""
    folder = solvers.solver_folder()
    candidates = [_PREFIX + _plain(name.rpartition(".")[2]).removeprefix(_PREFIX)]
    with suppress(SolverError, InputError):
        candidates.append(_name_for(solvers.find_solver(name)))
    for candidate in candidates:
        path = folder / f"{candidate}.msc"
        if _is_ours(path):
            try:
                path.unlink()
                path.with_suffix("").unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"cannot remove it: {error.strerror}", path=error.filename) from None
            return candidate
    registered = [path.stem for path in sorted(folder.glob(f"{_PREFIX}*.msc")) if _is_ours(path)]
    raise InputError(
        f"{candidates[-1]} is not registered", hint=f"registered: {', '.join(registered) or 'none'}"
    )


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9_-]", "-", name.lower())


def _name_for(solver: Configuration) -> str:
    return _PREFIX + _plain(solvers.short_name(solver)).removeprefix(_PREFIX)


def _is_ours(path: Path) -> bool:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return bool(json.loads(path.read_bytes())["id"] == _ID_PREFIX + path.stem)
    return False


def _check_wrappable(solver: Configuration) -> None:
    name = solver["name"]
    if solver["id"].startswith(_ID_PREFIX + _PREFIX):
        original = solvers.short_name(solver).removeprefix(_PREFIX)
        raise InputError(
            f"{name} is already a wrapper", hint=f"to renew it, run: symtool register {original}"
        )
    reads_flatzinc = solver.get("inputType", "FZN") in ("FZN", "JSON") and solver.get("supportsFzn", True)
    if not solver.get("executable") or not reads_flatzinc or solver.get("supportsMzn"):
        raise SolverError(
            f"{name} has no FlatZinc executable to wrap\n"
            "hint: `symtool break --to mzn` writes the constraints into the model, for any solver"
        )
    if solver.get("isGUIApplication") or solver.get("isInteractive"):
        raise SolverError(f"{name} is interactive, so it cannot be tried and wrapped")
    if shutil.which(program := solvers.command_of(solver)[0]) is None:
        raise SolverError(f"{name} is configured, but its executable {program} is missing")


def _working_configuration(solver: Configuration) -> tuple[Configuration, str | None]:
    """With the solver's library if that works, else with MiniZinc's own decompositions and a warning."""
    configuration = _configuration(solver)
    with tempfile.TemporaryDirectory(prefix="symtool-") as folder:
        fault = solvers.complaint(_install(Path(folder), solver, configuration))
        if fault is None:
            return configuration, None
        if configuration.pop("mznlib", None):
            last_fault = solvers.complaint(_install(Path(folder), solver, configuration))
            if last_fault is None:
                return configuration, (
                    f"{solver['name']}'s library does not work with this MiniZinc, so {_name_for(solver)} "
                    f"uses the standard library, which decomposes global constraints\n  {fault}"
                )
            fault += f"\n  and with the standard library: {last_fault}"
    raise SolverError(f"{solver['name']} failed on a trial model, so nothing was registered\n  {fault}")


def _configuration(solver: Configuration) -> Configuration:
    # A tag that names the solver would make `--solver NAME` pick the wrapper unasked.
    own_names = {solvers.short_name(solver), solver["id"].lower(), solver["name"].lower()}
    configuration = {
        "id": _ID_PREFIX + _name_for(solver),
        "name": f"{solver['name']} with symtool",
        "description": f"{solver['name']}, with symmetry-breaking constraints added to each model",
        **{key: solver[key] for key in _KEPT if key in solver},
        "tags": [*(tag for tag in solver.get("tags", ()) if tag.lower() not in own_names), "symtool"],
        "extraFlags": [*solver.get("extraFlags", ()), *EXTRA_FLAGS],
    }
    if library := solver.get("extraInfo", {}).get("mznlib"):
        configuration["mznlib"] = library
    if solver.get("inputType") == "JSON":
        configuration["inputType"] = "JSON"
    return configuration


def _install(folder: Path, solver: Configuration, configuration: Configuration) -> Path:
    launcher = folder / _name_for(solver)
    path = launcher.with_suffix(".msc")
    if path.exists() and not _is_ours(path):
        raise InputError("symtool did not write this file", path=str(path), hint="move it away first")
    script = _LAUNCHER.format(
        python=shlex.quote(sys.executable),
        entry=shlex.quote(str(_ENTRY)),
        solver=shlex.join(solvers.command_of(solver)),
        target=name if (name := solvers.short_name(solver)) in TARGETS else "std",
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        save(str(launcher), script)
        launcher.chmod(0o755)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", path=error.filename) from None
    # MiniZinc looks for a relative executable beside the file.
    save(
        str(path),
        json.dumps({**configuration, "executable": f"./{launcher.name}"}, indent=2, ensure_ascii=False)
        + "\n",
    )
    return path
