"""Run the user's `minizinc` on one model and its data, with our library in place of a solver's."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from symtool.errors import InputError, SolverError
from symtool.formats.files import read_text
from symtool.formats.options import ReadOptions

_LIBRARY = Path(__file__).with_name("library")
_WARNING = re.compile(r"^Warning: .*\n(?:(?!Error).+\n)*\n", re.MULTILINE)
_LONGEST_MESSAGE = 30  # lines


def reads_as(name: str, text: str, suffix: str) -> bool:
    """Whether MiniZinc, given the file `name`, would take it for a `suffix` file and read `text`."""
    with suppress(OSError, ValueError):
        path = Path(os.path.realpath(name))
        return path.suffix == suffix and path.is_file() and path.read_text(encoding="utf-8") == text
    return False


def in_library(file: str) -> bool:
    """Whether MiniZinc's standard library has a file of this name."""
    with suppress(OSError, ValueError, KeyError):
        printed = subprocess.run(["minizinc", "--config-dirs"], capture_output=True, check=False).stdout
        return not os.path.isabs(file) and Path(json.loads(printed)["mznStdlibDir"], "std", file).is_file()
    return False


class Compiler:
    """Works in `folder`, which the caller removes."""

    def __init__(self, text: str, name: str, options: ReadOptions, folder: str) -> None:
        program = shutil.which("minizinc")
        if program is None:
            raise SolverError(
                f"{name}: reading MiniZinc needs the `minizinc` program, which is not on the PATH\n"
                "hint: install MiniZinc 2.6 or later, or give the model as FlatZinc"
            )
        self._name, self._options, self._folder = name, options, Path(folder)
        self._shown: dict[str, str] = {}  # the user's name for each file that MiniZinc is given
        # A solver of our own keeps the library of the user's default solver out.
        solver = {"id": "symtool", "name": "symtool", "version": "1", "executable": "none"}
        configuration = self._write("symtool.msc", json.dumps({**solver, "mznlib": str(_LIBRARY)}))
        self._model = self._staged(name, text, ".mzn")
        self._command = [program, "--solver", configuration, self._model]
        self._command += map(self._data, options.data)
        for definition in options.definitions:
            self._command += ["-D", definition.replace("\n", " ")]

    def _write(self, file: str, text: str) -> str:
        (self._folder / file).write_text(text, encoding="utf-8", errors="replace")
        return str(self._folder / file)

    def _staged(self, name: str, text: str, suffix: str) -> str:
        """The file itself where it will do; else a copy in plain UTF-8."""
        if reads_as(name, text, suffix):
            path = os.path.realpath(name)
        else:
            path = self._write(f"input{len(self._shown)}{suffix}", text)
        self._shown[path] = name
        return path

    def _data(self, name: str) -> str:
        text = read_text(name, self._options)
        if re.search(r"\.ya?ml$", name, re.IGNORECASE):
            raise InputError("MiniZinc takes its data as .dzn or .json", path=name)
        return self._staged(name, text, ".json" if text.lstrip().startswith("{") else ".dzn")

    def _run(self, arguments: Sequence[str]) -> str:
        done = subprocess.run(
            [*self._command, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        if done.returncode == 0:
            return done.stdout
        message = _WARNING.sub("", done.stderr or done.stdout)
        for path, name in self._shown.items():
            message = message.replace(path, name)
        lines = [line[:500] for line in message.splitlines() if line.strip()][-_LONGEST_MESSAGE:]
        verdict = "rejected the model" if done.returncode > 0 else f"crashed (signal {-done.returncode})"
        raise SolverError("\n  ".join([f"{self._name}: MiniZinc {verdict}", *lines]))

    def types(self) -> dict[str, Any]:
        """The type of each top-level name, which for an array includes the enums of its indices."""
        printed = self._run(["--model-types-only"])
        try:
            return dict(json.loads(printed[printed.index("{") :], strict=False)["var_types"]["vars"])
        except (ValueError, KeyError):
            raise SolverError(f"{self._name}: cannot read the types that MiniZinc printed") from None

    def flatten(self, additions: str) -> tuple[str, dict[int, int]]:
        """FlatZinc for the model with `additions`, and the model's line for its n-th constraint, from 0."""
        flat, paths = self._folder / "flat.fzn", self._folder / "flat.paths"
        self._run(
            [
                *(self._write("additions.mzn", additions), "--compile", "--no-half-reifications"),
                *("--output-mode", "dzn", "--no-output-ozn", "--fzn", str(flat)),
                *("--output-paths-to-file", str(paths)),
            ]
        )
        self._options.limits.check("file_size", flat.stat().st_size, f"{self._name}: the compiled model")
        return flat.read_text(encoding="utf-8", errors="replace"), self._lines(paths)

    def _lines(self, paths: Path) -> dict[int, int]:
        """A path lists the expressions that led to a constraint; the innermost in the model is taken."""
        lines, marker = {}, os.fsencode(self._model) + b"|"
        with suppress(OSError), open(paths, "rb") as file:
            for row in file:
                if row[:1].isdigit() and (place := row.rfind(marker)) >= 0:
                    start = place + len(marker)
                    lines[int(row[: row.index(b"\t")])] = int(row[start : row.index(b"|", start)])
        return lines
