"""Run the user's `minizinc` on one model and its data, with our library in place of a solver's."""

from __future__ import annotations

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from symtool.errors import InputError, SolverError
from symtool.formats.files import Edit, edited
from symtool.formats.flatzinc.reader import parse as parse_flatzinc
from symtool.formats.format import ReadOptions
from symtool.formats.minizinc import executable
from symtool.formats.minizinc.outline import DATA_CHANGED, Outline
from symtool.model import Model

ADDITIONS = "the additions"  # what messages call the file of our own items

_LIBRARY = Path(__file__).with_name("library")
_WARNING = re.compile(r"^Warning: .*\n(?:(?!Error).+\n)*\n", re.MULTILINE)
_MODEL_AT_FAULT = re.compile(r"syntax error|assertion failed", re.IGNORECASE)
# A half-reified Boolean is not a function of its constraint, so it cannot be inlined. Chain compression
# has dropped constraints, in several versions.
_FAITHFUL = ("--no-half-reifications", "--no-chain-compression")
_LONGEST_MESSAGE = 30  # lines


class Instance(NamedTuple):
    """A model with its data. The texts are kept, since a pipe can be read only once."""

    name: str
    outline: Outline
    data: Sequence[tuple[str, str]]  # the name and text of each data file
    options: ReadOptions


def _reads_as(path: str, text: str) -> bool:
    """Whether MiniZinc would read `text` in this file. It knows only UTF-8, and ends no line at a lone CR."""
    with suppress(OSError, ValueError):
        return os.path.isfile(path) and Path(path).read_bytes().decode().replace("\r\n", "\n") == text
    return False


@contextmanager
def compiler_for(instance: Instance, edits: Mapping[str, Sequence[Edit]]) -> Iterator[Compiler]:
    """`edits` change the user's files, which they name by real path, for this compiler alone."""
    try:
        with tempfile.TemporaryDirectory(prefix="symtool-") as folder:
            yield Compiler(instance, edits, Path(folder))
    except OSError as error:
        raise SolverError(f"{instance.name}: cannot run MiniZinc: {error.strerror or error}") from error


class Compiler:
    def __init__(self, instance: Instance, edits: Mapping[str, Sequence[Edit]], folder: Path) -> None:
        if shutil.which("minizinc") is None:
            raise SolverError(
                f"{instance.name}: reading MiniZinc needs the `minizinc` program, which is not on the PATH\n"
                "hint: install MiniZinc 2.6 or later, or give the model as FlatZinc"
            )
        self._name, self._options, self._folder = instance.name, instance.options, folder
        self._shown: dict[str, str] = {}  # the user's name for each file that MiniZinc is given
        # A solver of our own keeps the library of the user's default solver out.
        solver = {"id": "symtool", "name": "symtool", "version": "1", "executable": "none"}
        configuration = self._write("symtool.msc", json.dumps({**solver, "mznlib": str(_LIBRARY)}))
        self._model = self._staged_model(instance.outline, edits)
        self._command = ["--solver", configuration, self._model]
        self._command += (self._staged_data(name, text) for name, text in instance.data)
        for definition in instance.options.definitions:
            self._command += ["-D", definition.replace("\n", " ")]

    def _write(self, file: str, text: str) -> str:
        (self._folder / file).write_text(text, encoding="utf-8", errors="replace")
        return str(self._folder / file)

    def _staged_model(self, found: Outline, edits: Mapping[str, Sequence[Edit]]) -> str:
        """The user's own files if MiniZinc can read them unchanged; else copies that include one another."""
        model = next(iter(found.files))
        plain = not any(edits.values()) and all(_reads_as(path, f.text) for path, f in found.files.items())
        if plain and model.endswith(".mzn"):
            self._shown[model] = self._name
            return model
        copies = {path: str(self._folder / f"model{number}.mzn") for number, path in enumerate(found.files)}
        for path, file in found.files.items():
            redirected = [
                (token.start, token.end, json.dumps(copies[target], ensure_ascii=False))
                for token, target in file.includes
            ]
            self._write(copies[path], edited(file.text, [*redirected, *edits.get(path, ())]))
            self._shown[copies[path]] = self._name if path == model else path
        return copies[model]

    def _staged_data(self, name: str, text: str) -> str:
        if re.search(r"\.ya?ml$", name, re.IGNORECASE):
            raise InputError("MiniZinc takes its data as .dzn or .json", path=name)
        suffix = ".json" if text.lstrip().startswith("{") else ".dzn"
        path = os.path.realpath(name)
        if not (path.endswith(suffix) and _reads_as(path, text)):
            path = self._write(f"data{len(self._shown)}{suffix}", text)
        self._shown[path] = name
        return path

    def _run(self, arguments: Sequence[str]) -> str:
        done = executable.run(*self._command, *arguments, seconds=None)
        if done.returncode == 0:
            return done.stdout
        message = _WARNING.sub("", done.stderr or done.stdout)
        for path, name in self._shown.items():
            message = message.replace(path, name)
        lines = [line[:500] for line in message.splitlines() if line.strip()][-_LONGEST_MESSAGE:]
        verdict = "rejected the model" if done.returncode > 0 else f"crashed (signal {-done.returncode})"
        hint = "\nhint: delete the lines that symtool added for other data" * (DATA_CHANGED in message)
        raise SolverError("\n  ".join([f"{self._name}: MiniZinc {verdict}", *lines]) + hint)

    def types(self) -> dict[str, Any]:
        """The type of each top-level name, which for an array includes the enums of its indices."""
        printed = self._run(["--model-types-only"])
        try:
            return dict(json.loads(printed[printed.index("{") :], strict=False)["var_types"]["vars"])
        except (ValueError, KeyError):
            raise SolverError(f"{self._name}: cannot read the types that MiniZinc printed") from None

    def check(self, additions: str, flattens: bool) -> None:
        """Raise `SolverError` unless the model with these items type-checks, or even compiles."""
        added = self._write("additions.mzn", additions)
        self._shown[added], flat = ADDITIONS, str(self._folder / "flat.fzn")
        self._run(
            [
                added,
                *(["--compile", "--no-output-ozn", "--fzn", flat] if flattens else ["--model-check-only"]),
            ]
        )

    def flatten(self, additions: Sequence[str], output_mode: str) -> Model:
        """The model with some items added. If MiniZinc fails with our flags, it is tried without."""
        for flags in (_FAITHFUL, ()):
            try:
                return self._flattened(additions, ["--output-mode", output_mode, *flags])
            except SolverError as error:
                failure = error
                if _MODEL_AT_FAULT.search(str(error)):
                    break
        if ADDITIONS in str(failure):  # they repeat the model's names, so its fault may show there first
            self._run(["--model-check-only"])
        raise failure

    def trace(self, additions: Sequence[str], output_mode: str) -> tuple[Model, dict[int, int]]:
        """As `flatten`, with the model's line for the n-th constraint, from 0. Use it for messages only.

        When it records paths, MiniZinc takes variables that have the same path for one, and may abort.
        """
        paths = self._folder / "flat.paths"
        flags = ["--output-mode", output_mode, *_FAITHFUL, "--output-paths-to-file", str(paths)]
        return self._flattened(additions, flags), self._lines(paths)

    def reify(self, additions: Sequence[str]) -> Model:
        """The model with some items added, whose orderings stay whole even where they are reified."""
        library = str(_LIBRARY / "reified")
        return self._flattened(additions, ["--output-mode", "dzn", *_FAITHFUL, "-I", library])

    def _flattened(self, additions: Sequence[str], flags: Sequence[str]) -> Model:
        added = self._write("additions.mzn", "\n".join([*additions, 'include "symtool_probes.mzn";']))
        self._shown[added], flat = ADDITIONS, self._folder / "flat.fzn"
        self._run([added, "--compile", "--no-output-ozn", "--fzn", str(flat), *flags])
        self._options.limits.check("file_size", flat.stat().st_size, f"{self._name}: the compiled model")
        text = flat.read_text(encoding="utf-8", errors="replace")
        try:
            return parse_flatzinc(text, f"{self._name} (as FlatZinc)", self._options)
        except InputError as error:
            raise SolverError(f"{self._name}: cannot read what MiniZinc compiled\n{error}") from error

    def _lines(self, paths: Path) -> dict[int, int]:
        """A path lists the expressions that led to a constraint; the innermost in the model is taken."""
        lines, marker = {}, os.fsencode(self._model) + b"|"
        with suppress(OSError), open(paths, "rb") as file:
            for row in file:
                if row[:1].isdigit() and (place := row.rfind(marker)) >= 0:
                    start = place + len(marker)
                    lines[int(row[: row.index(b"\t")])] = int(row[start : row.index(b"|", start)])
        return lines
