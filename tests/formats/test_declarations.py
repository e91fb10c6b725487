"""Formats declare themselves, cheaply, and the rest of symtool goes by what they declare."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import symtool
from symtool import formats
from symtool.encoding import TARGETS

PACKAGE = Path(symtool.__file__).parent
NAMES = set(formats.FORMATS) - set(TARGETS)  # cp-sat is also a target and a solver


def compared_names(source):
    """The formats' names in comparisons and patterns, and in collections that a comparison could use."""
    tests = ast.Compare | ast.MatchValue | ast.Set | ast.Tuple | ast.List
    for node in ast.walk(ast.parse(source)):
        for part in ast.iter_child_nodes(node) if isinstance(node, tests) else ():
            if isinstance(part, ast.Constant) and part.value in NAMES:
                yield part.value


def test_every_way_to_test_a_name_is_seen():
    source = "a == 'fzn'\nb not in ('mzn', 'x')\nOURS = {'yaml'}\nmatch c:\n  case 'cnf': write('fzn-json')"
    assert sorted(compared_names(source)) == ["cnf", "fzn", "mzn", "yaml"]


def test_nothing_outside_formats_tests_a_name():
    files = (file for file in PACKAGE.rglob("*.py") if not file.is_relative_to(PACKAGE / "formats"))
    assert [(file.name, name) for file in files for name in compared_names(file.read_text("utf-8"))] == []


def test_no_reader_or_writer_is_imported_before_it_is_used():
    code = "import sys, symtool.formats; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "symtool.formats.yaml" in modules
    assert [name for name in modules if name.startswith("symtool.formats.") and name.count(".") > 2] == []
    assert {"numpy", "yaml"}.isdisjoint(modules)


@pytest.mark.parametrize("name", formats.FORMATS)
def test_a_format_recognises_what_it_writes(name):
    model = symtool.parse("p cnf 2 1\n1 2 0\n")
    text = symtool.break_symmetry(model, to=name).text()
    assert formats.sniff(text, "m") == name
    assert {formats.format_of(f"m{extension}") for extension in formats.named(name).extensions} == {name}
