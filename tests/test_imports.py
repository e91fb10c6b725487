"""Imports point one way. Those inside functions, and those only for types, count too."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "symtool"
BASICS = {"errors", "limits"}
_CORE = {"model", "groups", "formats", "detection", "breaking", "encoding", "solvers"}
ALLOWED = {
    "errors": set(),
    "limits": set(),
    "model": set(),
    "groups": set(),
    "formats": {"model"},
    "encoding": {"model"},
    "solvers": {"model", "formats"},
    "detection": {"model", "groups"},
    "breaking": {"model", "groups", "detection"},
    # It judges breaking, so it must share none of its logic, not even by way of the pipeline.
    "verification": {"model", "groups", "detection", "encoding", "solvers"},
    "pipeline": _CORE,
    "solving": _CORE | {"pipeline"},
    "report": _CORE | {"pipeline", "solving", "verification"},
    "api": _CORE | {"pipeline", "solving", "verification", "report"},
    "wrapper": _CORE | {"pipeline", "solving", "report", "api"},
    "cli": _CORE | {"pipeline", "solving", "verification", "report", "api", "wrapper"},
}


def imported_parts(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for first, *rest in (name.split(".") for name in names):
            if first == "symtool" and rest != ["__version__"]:
                yield rest[0] if rest else "symtool"


def test_every_form_of_import_is_seen():
    source = "import symtool.a.b\nfrom symtool import c, d\ndef f():\n  from symtool.e.f import g\nimport os"
    assert set(imported_parts(source)) == {"a", "c", "d", "e"}


def test_the_table_lists_every_part():
    parts = {file.relative_to(PACKAGE).parts[0].removesuffix(".py") for file in PACKAGE.rglob("*.py")}
    assert parts - {"__init__", "__main__"} == ALLOWED.keys()


@pytest.mark.parametrize("part", ALLOWED)
def test_a_part_imports_only_what_it_may(part):
    faults = [
        f"{file.relative_to(PACKAGE)} imports {other}"
        for file in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
        for other in imported_parts(file.read_text(encoding="utf-8"))
        if other not in ALLOWED[part] | BASICS | {part}
    ]
    assert faults == []
