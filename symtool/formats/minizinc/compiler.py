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
from symtool.formats.minizinc.outline import Outline, edited, without_breaking
from symtool.formats.options import ReadOptions

_LIBRARY = Path(__file__).with_name("library")
_WARNING = re.compile(r"^Warning: .*\n(?:(?!Error).+\n)*\n", re.MULTILINE)
_LONGEST_MESSAGE = 30  # lines


def _reads_as(path: str, text: str) -> bool:
    """Whether MiniZinc would read `text` in this file. It knows only UTF-8, and ends no line at a lone CR."""
    with suppress(OSError, ValueError):
        return os.path.isfile(path) and Path(path).read_bytes().decode().replace("\r\n", "\n") == text
    return False


def in_library(file: str) -> bool:
    """Whether MiniZinc's standard library has a file of this name."""
    with suppress(OSError, ValueError, KeyError):
        printed = subprocess.run(["minizinc", "--config-dirs"], capture_output=True, check=False).stdout
        return not os.path.isabs(file) and Path(json.loads(printed)["mznStdlibDir"], "std", file).is_file()
    return False


class Compiler:
    """Works in `folder`, which the caller removes."""

    def __init__(self, found: Outline, name: str, options: ReadOptions, folder: str) -> None:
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
        self._model = self._staged_model(found)
        self._command = [program, "--solver", configuration, self._model]
        self._command += map(self._data, options.data)
        for definition in options.definitions:
            self._command += ["-D", definition.replace("\n", " ")]

    def _write(self, file: str, text: str) -> str:
        (self._folder / file).write_text(text, encoding="utf-8", errors="replace")
        return str(self._folder / file)

    def _staged_model(self, found: Outline) -> str:
        """The user's files where they will do as they are; else plain copies, which include one another."""
        model = next(iter(found.files))
        dropped = without_breaking(found.files[model].text, found) if self._options.replace_breaking else []
        plain = all(_reads_as(path, file.text) for path, file in found.files.items())
        if plain and not dropped and model.endswith(".mzn"):
            self._shown[model] = self._name
            return model
        copies = {path: str(self._folder / f"model{number}.mzn") for number, path in enumerate(found.files)}
        for path, (text, includes) in found.files.items():
            edits = [
                (token.start, token.start + len(token.text), json.dumps(copies[target], ensure_ascii=False))
                for token, target in includes
            ]
            self._write(copies[path], edited(text, edits + dropped if path == model else edits))
            self._shown[copies[path]] = self._name if path == model else path
        return copies[model]

    def _data(self, name: str) -> str:
        text = read_text(name, self._options)
        if re.search(r"\.ya?ml$", name, re.IGNORECASE):
            raise InputError("MiniZinc takes its data as .dzn or .json", path=name)
        suffix = ".json" if text.lstrip().startswith("{") else ".dzn"
        path = os.path.realpath(name)
        if not (path.endswith(suffix) and _reads_as(path, text)):
            path = self._write(f"data{len(self._shown)}{suffix}", text)
        self._shown[path] = name
        return path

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
        added = self._write("additions.mzn", additions)
        try:
            self._run(
                [
                    *(added, "--compile", "--no-half-reifications"),
                    *("--output-mode", "dzn", "--no-output-ozn", "--fzn", str(flat)),
                    *("--output-paths-to-file", str(paths)),
                ]
            )
        except SolverError as error:
            if added in str(error):  # they repeat the model's names, so its fault may show there first
                self._run(["--model-check-only"])
            raise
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
