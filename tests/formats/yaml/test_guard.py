"""What `break` writes for some data is refused with other data, and only then."""

import json

import pytest

import symtool
from symtool.formats.yaml import phrasing
from tests.cli.running import output
from tests.cli.running import symtool as run
from tests.formats.yaml.test_expressions import read, solutions

CRATES = """\
parameters:
  notes: [fragile]
  items: [tea, rice, salt]
  half: 2
  size: {tea: half, rice: 3, salt: 4}
  room: [7, 7]
  crates: 2
  first: 0
variables:
  crate: {index: [items], domain: 0..crates - 1}
search: crate[items[first]]
constraints:
  - all(sum(size[i] * (crate[i] == c) for i in items) <= room[c] for c in range(crates))
"""


def broken(text, only_new=False, **parameters):
    written = symtool.break_symmetry(symtool.parse(text, "yaml", parameters=parameters)).text(only_new)
    return text + written.removeprefix("constraints:\n") if only_new else written


@pytest.mark.parametrize("only_new", [False, True])
def test_other_data_are_refused_however_they_come(only_new, tmp_path):
    text, data = broken(CRATES, only_new), tmp_path / "data.json"
    data.write_text('{"room": [4, 8]}')
    assert solutions(read(text)).total() == solutions(read(CRATES)).total() // 2 == 3
    for done in (
        run("solve", "-D", "room=[4, 8]", stdin=text),
        run("solve", "-", data, stdin=text),
        run("solve", stdin=text.replace("[7, 7]", "[4, 8]")),
    ):
        assert done.status == 2
        assert "parameter room has changed" in done.err and "run `symtool break` again" in done.err


@pytest.mark.parametrize(
    ("definition", "words"),
    [("crates=1", "crates was 2, and is now 1"), ("half=1", "size has"), ("items=[rice, tea]", "items has")],
)
def test_the_parameter_is_named(definition, words):
    with pytest.raises(symtool.InputError, match=words):
        read(broken(CRATES), definitions=(definition,))


@pytest.mark.parametrize(
    "definition", ["notes=[a, b, c]", "notes=7", "first=1", "room=([7] * 2)", "half=1 + 1"]
)
def test_unused_parameters_and_equal_values_pass(definition):
    assert solutions(read(broken(CRATES), definitions=(definition,))).total() == 3


@pytest.mark.parametrize(
    ("parameters", "constraint", "change"),
    [
        ("{top: &top 2}", "sum(x) <= 3", "top=1"),  # used only through an alias
        ("{top: &top 2, pad: [a], w: [b]}", "sum(x) <= int(w[0])", "pad=[a, c]"),  # b is renumbered
        ("{top: &top 2, pad: [a], w: [b]}", "int_le(sum(x), w[0])", "pad=[a, c]"),
        ("{top: &top 2, pad: [], u: [a], w: [b]}", "sum(x) <= 1 + (u[0] < w[0])", "pad=[b]"),
        ("{top: &top 2, s: '{1, 2}'}", "sum(x) in s", "s='{1, 3}'"),
        ("{top: &top 2, lambda: true}", "sum(x) <= lambda", "lambda=false"),
    ],
)
def test_indirect_uses_count(parameters, constraint, change):
    text = f"parameters: {parameters}\nvariables: {{x: {{shape: [*top], domain: 0..2}}}}\n"
    written = broken(f"{text}constraints:\n  - {constraint}\n")
    read(written)
    with pytest.raises(symtool.InputError, match="other data"):
        read(written, definitions=(change,))


def test_lines_pasted_beside_the_wrong_defaults_are_refused():
    text = broken(CRATES, True, room=[8, 8])
    read(text, definitions=("room=[8, 8]",))
    with pytest.raises(symtool.InputError, match="room has changed"):
        read(text)


def test_the_guard_is_short_for_large_data():
    text = "parameters: {w: }\nvariables: {x: {shape: [2], domain: bool}}\nconstraints:\n  - sum(x) <= w[0]\n"
    weights = [1, *(n * n for n in range(5000))]
    written = broken(text, True, w=weights)
    assert len(written) < len(text) + 300
    with pytest.raises(symtool.InputError, match="w has changed"):
        read(written, definitions=(f"w={json.dumps([*weights[:-1], 0])}",))


def test_the_advice_gives_the_original_back():
    text = broken(CRATES)
    rest = text[: text.index("  - broken_for")] + text[text.index("  # End of symmetry breaking") :]
    other = {"definitions": ("room=[4, 8]",)}
    assert solutions(read(rest, **other)) == solutions(read(CRATES, **other))


def test_a_broken_model_can_be_broken_again():
    text = "parameters: {n: 3}\nvariables: {x: {shape: [n], domain: 0..2}, y: {shape: [2], domain: 4..6}}\n"
    text += "constraints: ['sum(x) == 2', all_different(y)]\n"
    once = output("break", "--symmetry", "value", stdin=text)
    twice = output("break", stdin=once)
    assert [solutions(read(t)).total() for t in (text, once, twice)] == [36, 6, 2]
    assert run("detect", "-D", "n=4", stdin=twice).status == 2


def test_a_file_from_the_first_release_opens_and_warns_of_other_data():
    text = "parameters: {n: 2}\nvariables: {x: {shape: [n], domain: bool}}\nconstraints:\n"
    text += "  # Symmetry breaking, added by symtool. It holds for the parameter values in this file.\n"
    text += "  - x[0] <= x[1]\n"
    assert run("detect", stdin=text)[::2] == (0, "")
    done = run("detect", "-D", "n=3", stdin=text)
    assert done.status == 0 and "run `symtool break` again" in done.err


def test_a_damaged_guard_is_refused():
    with pytest.raises(symtool.InputError, match="not as `symtool break` wrote it"):
        read(broken(CRATES).replace("crates=2", "crates=two"))


def test_text_that_does_not_read_back_is_not_written(monkeypatch):
    monkeypatch.setattr(phrasing.Phrasing, "_body", lambda *_: "crate[sugar] == 0")
    with pytest.raises(symtool.NotApplicableError, match=r"does not read back.*sugar"):
        broken(CRATES)


def test_text_that_reads_but_means_something_else_is_not_written(monkeypatch):
    spell = phrasing.Phrasing._body
    monkeypatch.setattr(phrasing.Phrasing, "_body", lambda *args: spell(*args).replace("<=", "<"))
    with pytest.raises(symtool.NotApplicableError, match="`x < y` has another meaning"):
        broken("variables: {x: 0..5, y: 0..5}\nconstraints: [x * y <= x + y + 3]")
