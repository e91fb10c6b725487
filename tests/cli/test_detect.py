import json

import pytest

from tests.cli.running import EXAMPLES, detected, output, symtool

GOLFERS = EXAMPLES / "golfers.yaml"
ODD_ONE = "variables:\n  x: {shape: [3], domain: 1..5}\nconstraints:\n  - sum(x) == 9\n  - x[0] != 2\n"


def test_plain_words_come_first():
    lines = [" ".join(line.split()) for line in output("detect", GOLFERS).splitlines()]
    assert lines[0].startswith(f"{GOLFERS}: 18 variables, ")
    assert lines[1:5] == [
        "933,120 symmetries",  # 3! · 6! · (3!)³
        "rows of group all 3 are interchangeable",
        "columns of group all 6 are interchangeable",
        "values of group 1 to 3 are interchangeable in each row on its own",
    ]
    assert lines[-1].startswith("Best broken by: ")
    assert "double-lex" in lines[-1] and "value precedence" in lines[-1]


def test_long_groups_are_summarised_unless_verbose():
    text = "variables:\n  x: {shape: [60], domain: 0..2}\nconstraints:\n  - sum(x) == 7\n"
    short, full = output("detect", stdin=text), output("detect", "-v", stdin=text)
    assert len(short.splitlines()) < 20 and "x[59]" not in short
    assert "Order: 60! (82 digits" in short
    assert "Order: 8320987112741390144276341183223364380754172606361245952449277696409600000000000000" in full
    assert "(x[58] x[59])" in full and "..." not in full


def test_values_go_by_their_names():
    text = output("detect", EXAMPLES / "colouring.yaml", "-v")
    assert "red, green and blue are interchangeable" in text
    assert "colour[0]=red" in text


@pytest.mark.parametrize(("kind", "order"), [("all", 8), ("variable", 2), ("value", 2), ("declared", 1)])
def test_the_group_can_be_limited(kind, order):
    assert detected(EXAMPLES / "queens.yaml", "--symmetry", kind)["order"] == str(order)


@pytest.mark.parametrize("engine", ["nauty", "bliss"])
def test_the_engine_can_be_chosen(engine):
    report = detected(GOLFERS, "--engine", engine)
    assert (report["order"], report["engine"]) == ("933120", engine)


def test_parameters_can_be_set():
    assert detected(GOLFERS, "-D", "weeks=2")["order"] == str(2 * 720 * 6**2)


def test_a_detection_cut_short_says_so():
    result = symtool("detect", GOLFERS, "--time-limit", 0, "--json", "-q")
    assert result.status == 0
    assert "warning: the time limit" in result.err
    report = json.loads(result.out)
    assert report["warnings"] and not report["advice"]["complete"]


def test_why_names_what_tells_two_variables_apart():
    assert "are symmetric" in output("detect", "--why", "x[1]", "x[2]", stdin=ODD_ONE)
    assert "x[0] != 2" in output("detect", "--why", "x[0]", "x[1]", stdin=ODD_ONE)
    assert detected("--why", "x[0]", "x[1]", stdin=ODD_ONE)["why"]["symmetric"] is False
    assert symtool("detect", "--why", "y", "x[1]", stdin=ODD_ONE).status == 2


def test_a_name_cannot_steer_the_terminal(tmp_path):
    model = tmp_path / "\x1b[2Jmodel.yaml"
    model.write_text(ODD_ONE)
    for command in ("detect", "break"):
        result = symtool(command, model)
        assert "\\x1b[2Jmodel.yaml" in result.out + result.err
        assert "\x1b" not in result.out + result.err


@pytest.mark.needs("minizinc")
def test_the_modellers_breaking_is_respected_unless_replaced(tmp_path):
    model, data = tmp_path / "m.mzn", tmp_path / "d.dzn"
    model.write_text(
        "int: n; array[1..n] of var 0..3: x; constraint sum(x) = 4;\n"
        "constraint symmetry_breaking_constraint(forall(i in 1..n - 1)(x[i] <= x[i + 1]));\n"
    )
    data.write_text("n = 4;")
    assert detected(model, data, "--symmetry", "variable")["order"] == "1"
    assert detected(model, data, "--symmetry", "variable", "--replace-breaking")["order"] == "24"
