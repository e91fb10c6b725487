import doctest
import itertools
import math
import re
import subprocess
import sys
import time

import pytest

import symtool
from symtool import Generator
from tests.cli.running import EXAMPLES, ROOT, environment, output

# The edges of a square: its corners have the 8 symmetries of a square, of the 24 permutations.
SQUARE = """
variables: {x: {shape: [4], domain: 0..3}}
constraints:
  - all(x[i] + x[(i + 1) % 4] <= 3 for i in range(4))
"""


def test_the_examples_in_the_manual(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(re.sub("(?m)^```.*", "", page), {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0 and attempted > 20
    assert [name for name in symtool.__all__ if name not in page] == []


def test_the_example_in_the_package():
    assert doctest.testmod(symtool) == (0, 4)


def test_importing_is_light_and_changes_nothing():
    code = "import gc, sys, symtool; print('numpy' in sys.modules, 'click' in sys.modules, gc.isenabled())"
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment(), text=True)
    assert printed.split() == ["False", "False", "True"]


def test_every_public_name_is_there_and_documented():
    assert all(getattr(symtool, name).__doc__ for name in symtool.__all__)
    assert set(symtool.__all__) <= set(dir(symtool))
    assert not hasattr(symtool, "no_such_name")


def test_membership_of_every_permutation_of_four_variables():
    group = symtool.detect(symtool.parse(SQUARE))
    edges = {frozenset((i, (i + 1) % 4)) for i in range(4)}
    for images in itertools.permutations(range(4)):
        cycles, rest = [], dict(enumerate(images))
        for i in range(4):
            cycles.append([])
            while i in rest:
                cycles[-1].append(f"x[{i}]")
                i = rest.pop(i)
        expected = {frozenset(images[i] for i in edge) for edge in edges} == edges
        assert (Generator(variables=cycles) in group) == expected
        assert (
            Generator(literals=[[(x, v) for x in c] for c in cycles for v in range(4)]) in group
        ) == expected


def test_what_is_not_a_member():
    group = symtool.detect(symtool.parse(SQUARE))
    assert Generator() in group
    assert Generator(variables=[["x[0]", "y"]]) not in group
    assert Generator(literals=[[("x[0]", 0), ("x[2]", 0)]]) not in group
    with pytest.raises(symtool.InputError, match="disjoint"):
        _ = Generator(variables=[["x[0]", "x[1]"], ["x[1]", "x[2]"]]) in group


@pytest.mark.parametrize("name", ["queens", "golfers", "golfers-sets", "colouring", "bibd"])
def test_sympy_agrees(name):
    group = symtool.detect(symtool.load(EXAMPLES / f"{name}.yaml"))
    theirs, points = group.to_sympy(), group.points
    assert theirs.order() == group.order
    assert {frozenset(points[i] for i in orbit) for orbit in theirs.orbits() if len(orbit) > 1} == set(
        map(frozenset, group.orbits)
    )
    assert theirs.pointwise_stabilizer([points.index(point) for point in group.base]).order() == 1
    assert all(generator in group for generator in group.generators)


def test_the_trivial_group():
    group = symtool.detect(symtool.parse("variables: {}"))
    assert (group.order, group.base, group.orbits, group.generators, group.structure) == (1, [], [], [], [])
    assert group.to_sympy().order() == 1


def test_a_group_still_answers_long_after_its_time_limit(monkeypatch):
    group = symtool.detect(symtool.load(EXAMPLES / "queens.yaml"))
    clock = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: clock() + 3600)
    assert math.prod(group.report()["basic_orbit_sizes"]) == 8 and group.warnings == []
    monkeypatch.setattr(time, "monotonic", lambda: clock() + 7200)
    assert Generator(variables=[[f"q[{i}]", f"q[{7 - i}]"] for i in range(4)]) in group


def test_the_api_and_the_command_line_write_the_same():
    path = EXAMPLES / "golfers.yaml"
    broken = symtool.break_symmetry(symtool.load(path, parameters={"weeks": 2}), to="fzn", target="gecode")
    assert broken.text() == output("break", path, "-D", "weeks=2", "--to", "fzn", "--target", "gecode")


def test_objects_print_safely_in_a_notebook():
    broken = symtool.break_symmetry(symtool.parse(SQUARE, name="<script>"))
    for page in (broken._repr_html_(), broken.group._repr_html_()):
        assert "&lt;script&gt;: 4 variables" in page and "<script>" not in page


@pytest.mark.parametrize(
    "call",
    [
        lambda model: symtool.detect(model, engine="blis"),
        lambda model: symtool.detect(model, symmetry="values"),
        lambda model: symtool.detect(model, time_limit=-1),
        lambda model: symtool.break_symmetry(model, "doublelex"),
        lambda model: symtool.break_symmetry(model, "lex", complete=True),
        lambda model: symtool.break_symmetry(model, order="up"),
        lambda model: symtool.break_symmetry(model, to="flatzinc"),
        lambda model: symtool.break_symmetry(model, target="cnf"),
        lambda model: symtool.break_symmetry(model).save("model.fzn"),
        lambda model: symtool.solve(model, strategy="best"),
        lambda _: symtool.parse(SQUARE, parameters={"n": object()}),
    ],
)
def test_a_wrong_argument_is_an_input_error(call):
    with pytest.raises(symtool.InputError):
        call(symtool.parse(SQUARE))


def test_what_is_odd_but_readable_is_a_warning():
    with pytest.warns(UserWarning, match="header"):
        symtool.parse("p cnf 2 5\n1 2 0\n")
