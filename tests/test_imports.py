"""Imports point one way, and go through a package's `__init__`. Those in functions or for types count too."""

import ast
import graphlib
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "symtool"
BASICS = {"deferral", "errors", "limits", "processes", "signals"}
_DETECTION = {"model", "groups", "constraints", "graphs", "normal_form", "detection"}
_STAGES = {"model", "formats", "detection", "breaking", "proof", "explain", "encoding"}
ALLOWED = {
    "deferral": set(),
    "errors": set(),
    "limits": {"errors"},
    "signals": set(),
    "processes": {"errors", "limits", "signals"},
    "model": set(),
    "groups": set(),
    "constraints": {"model"},
    "graphs": {"groups"},
    "formats": {"model", "constraints", "encoding"},
    "encoding": {"model", "constraints"},
    "normal_form": {"model", "constraints", "groups", "graphs"},
    "detection": _DETECTION - {"detection"},
    "breaking": {"model", "groups", "detection"},
    "proof": {"model", "groups", "detection", "breaking"},
    "explain": _DETECTION | {"breaking", "proof"},
    "general": {"formats"},
    "backends": {"model", "constraints", "encoding", "formats"},
    "pipeline": _STAGES,
    "workflows": _STAGES | {"backends", "pipeline"},
    "api": _STAGES | {"groups", "backends", "pipeline", "workflows", "general"},
    "wrapper": _STAGES | {"backends", "pipeline", "workflows"},
    "cli": _STAGES | {"backends", "pipeline", "workflows", "api", "wrapper"},
}


def imports(source):
    """Each imported name as its path below `symtool`."""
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
                yield rest or ["symtool"]


def imports_of(part):
    for file in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]:
        yield from ((file.relative_to(PACKAGE), path) for path in imports(file.read_text(encoding="utf-8")))


def deferred_imports(body):
    """Those that only a type checker runs, where `__getattr__` stands in for them."""
    return [node for test in body if isinstance(test, ast.If) and test.orelse for node in test.body]


def offered(folder):
    """What a package's `__init__` imports or defines, and the modules that are loaded on demand."""
    names, on_demand = set(), ()
    body = ast.parse((folder / "__init__.py").read_text(encoding="utf-8")).body
    for node in [*body, *deferred_imports(body)]:
        if isinstance(node, ast.ImportFrom):
            names.update(alias.asname or alias.name for alias in node.names)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Assign):
            names.add(node.targets[0].id)
            on_demand = ast.literal_eval(node.value) if node.targets[0].id == "ON_DEMAND" else on_demand
    return names, on_demand


def is_offered(path, folder=PACKAGE):
    package, *rest = path
    if not rest or not (folder / package).is_dir():
        return not any(name.startswith("_") for name in rest)
    names, on_demand = offered(folder / package)
    if rest[0] in on_demand:
        return is_offered(rest, folder / package)
    return len(rest) == 1 and rest[0] in names and not rest[0].startswith("_")


def test_every_form_of_import_is_seen():
    source = "import symtool.a.b\nfrom symtool import c, d\ndef f():\n  from symtool.e.f import g\nimport os"
    assert sorted(imports(source)) == [["a", "b"], ["c"], ["d"], ["e", "f", "g"]]


def test_reaching_into_a_package_is_seen():
    assert is_offered(["model", "Domain"])
    assert is_offered(["explain", "html", "render"])
    assert not is_offered(["model", "domain", "Domain"])
    assert not is_offered(["detection", "gates"])


def test_the_table_lists_every_part_and_has_no_cycle():
    parts = {file.relative_to(PACKAGE).parts[0].removesuffix(".py") for file in PACKAGE.rglob("*.py")}
    assert parts - {"__init__", "__main__"} == ALLOWED.keys()
    assert len(list(graphlib.TopologicalSorter(ALLOWED).static_order())) == len(ALLOWED)


@pytest.mark.parametrize("part", ALLOWED)
def test_a_part_imports_only_what_it_may(part):
    allowed = ALLOWED[part] | {part} | (set() if part in BASICS else BASICS)
    assert [f"{file} imports {path[0]}" for file, path in imports_of(part) if path[0] not in allowed] == []


@pytest.mark.parametrize("part", ALLOWED)
def test_a_package_is_used_through_its_init(part):
    faults = [(file, path) for file, path in imports_of(part) if path[0] != part and not is_offered(path)]
    assert [f"{file} reaches for {'.'.join(path)}" for file, path in faults] == []


@pytest.mark.parametrize("init", sorted(PACKAGE.glob("*/__init__.py")), ids=lambda init: init.parent.name)
def test_a_deferred_name_is_the_one_that_the_type_checker_sees(init):
    package = importlib.import_module(f"symtool.{init.parent.name}")
    for node in deferred_imports(ast.parse(init.read_text(encoding="utf-8")).body):
        for alias in node.names:
            assert getattr(package, alias.name) is getattr(importlib.import_module(node.module), alias.name)
    assert not hasattr(package, "no_such_name")


def test_a_model_with_no_symmetry_imports_nothing_that_breaks_or_writes(tmp_path):
    (model := tmp_path / "m.fzn").write_text(
        "var 1..2: x;\nvar 1..3: y;\nconstraint int_lin_le([1,2],[x,y],4);\nsolve minimize x;\n"
    )
    code = "import sys; from symtool.cli import entry; entry.run(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, "break", model, "--report", tmp_path / "report.json"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    late = "groups.chain graphs.engines breaking.part model.orderings encoding.lex formats.flatzinc.writer"
    assert "symtool.detection.gates" in loaded
    assert {f"symtool.{name}" for name in late.split()}.isdisjoint(loaded)


def test_the_verifier_shares_no_logic_with_what_it_judges():
    assert {"breaking", "pipeline"}.isdisjoint(path[0] for _, path in imports_of("workflows/verification"))
