import errno
import gzip
import json
import lzma
import os

import pytest

from symtool.encoding import CHAIN_ENCODINGS, MULTISET_ENCODINGS, PRECEDENCE_ENCODINGS
from tests.cli.running import EXAMPLES, gecode_count, output, symtool

QUEENS = EXAMPLES / "queens.yaml"
MATRIX = "variables:\n  m: {shape: [3, 3], domain: 0..1}\nsymmetries:\n  - rows: m\n  - columns: m\n"
VALUES = "variables:\n  x: {shape: [4], domain: 1..4}\nsymmetries:\n  - values: x\n"
FEWEST_COLOURS = """
variables: {c: {shape: [4], domain: 1..4}, top: 1..4}
constraints: ["c[0] != c[1]", "c[1] != c[2]", "c[0] != c[2]", "c[2] != c[3]", "all(x <= top for x in c)"]
minimize: top
"""
RIGID = {
    "yaml": "# mine\nvariables: {a: 1..3, b: 1..3}\nconstraints: [a + b == 2]",
    "fzn": "% mine\nvar 1..3: a;\nvar 1..3: b;\nconstraint my_own(a, b);\nsolve   satisfy;",
    "cnf": "c mine\np cnf 2 2\n1 0\n-2 0\n",
}


def declared(text, *arguments):
    return output("break", "--symmetry", "declared", "--to", "fzn", *arguments, stdin=text)


def reported(folder, *arguments, stdin=""):
    result = symtool("break", "--report", folder / "report.json", *arguments, stdin=stdin)
    assert result.status == 0, result.err
    return result, json.loads((folder / "report.json").read_text(encoding="utf-8"))


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("target", ["std", "gecode"])
def test_eight_queens_leave_twelve(target):
    assert gecode_count(output("break", QUEENS, "--strategy", "lex", "--to", "fzn", "--target", target)) == 12


@pytest.mark.parametrize("format", RIGID)
@pytest.mark.parametrize("strategy", ["auto", "lex"])
def test_nothing_to_break_passes_through(format, strategy):
    result = symtool("break", "--strategy", strategy, stdin=RIGID[format])
    assert (result.status, result.out) == (0, RIGID[format])
    assert "Nothing was added" in result.err


def test_out_of_time_passes_through_with_a_warning(tmp_path):
    result, report = reported(tmp_path, QUEENS, "--time-limit", 0)
    assert result.out == QUEENS.read_text(encoding="utf-8")
    assert "warning: " in result.err and report["warnings"] and report["complete"] is False


def test_the_summary_and_the_report_give_the_true_cost(tmp_path):
    result, report = reported(tmp_path, QUEENS, "--to", "fzn", "--only-new")
    lines = result.out.splitlines()
    added = {kind: sum(line.startswith(kind[:3]) for line in lines) for kind in ("constraints", "variables")}
    assert report["added"] == added
    assert [method["method"] for method in report["methods"]] == ["lex"]
    assert (report["order"], report["complete"], report["keeps_every_class"]) == ("8", True, True)
    assert f"Added: {added['constraints']:,} constraints" in result.err
    assert f"Complete: {report['verdict']}" in result.err
    assert report["total_order"] not in result.err
    assert report["total_order"] in symtool("break", QUEENS, "--to", "fzn", "-v").err


def test_quiet_says_nothing_and_changes_nothing():
    assert symtool("break", QUEENS, "-q") == (0, output("break", QUEENS), "")


def test_dominance_says_that_only_the_optimum_is_kept(tmp_path):
    result, report = reported(tmp_path, stdin=FEWEST_COLOURS)
    assert "Optimum only" in result.err and not report["keeps_every_class"] and not report["complete"]
    assert reported(tmp_path, "--no-dominance", stdin=FEWEST_COLOURS)[1]["keeps_every_class"]


@pytest.mark.needs("fzn-gecode")
def test_the_variants_reach_the_planner():
    plain = declared(MATRIX, "--strategy", "double-lex")
    assert gecode_count(plain) == 45  # as published; there are 36 classes
    for flag in ("--allperm", "--products"):
        assert 36 <= gecode_count(declared(MATRIX, "--strategy", "double-lex", flag)) < 45
    downwards = declared(MATRIX, "--strategy", "double-lex", "--order", "antilex")
    assert downwards != plain and gecode_count(downwards) == 45


def test_each_multiset_variant_is_its_own():
    texts = {
        declared(MATRIX, "--strategy", "multiset", "--multiset-dimensions", which, "--multiset-order", order)
        for which in ("first", "last", "all")
        for order in ("lex", "antilex")
    }
    assert len(texts) == 6


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize(
    ("text", "strategy", "flag", "words"),
    [
        (VALUES, "precedence", "--precedence-encoding", PRECEDENCE_ENCODINGS),
        (MATRIX, "double-lex", "--chain-encoding", CHAIN_ENCODINGS),
        (
            MATRIX.replace("0..1", "0..2").replace("3, 3", "2, 3"),
            "multiset",
            "--multiset-encoding",
            MULTISET_ENCODINGS,
        ),
    ],
    ids=["precedence", "chain", "multiset"],
)
def test_encodings_change_the_text_but_not_the_solutions(text, strategy, flag, words):
    texts = {declared(text, "--strategy", strategy, flag, word) for word in words}
    assert len(texts) > 1
    assert len({gecode_count(text) for text in texts}) == 1


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("solver", [(), ("--solver", "gecode")])
def test_complete_leaves_the_published_number(solver, tmp_path):
    text = MATRIX.replace("3, 3", "4, 4")
    result, report = reported(
        tmp_path, "--symmetry", "declared", "--to", "fzn", "--complete", *solver, stdin=text
    )
    assert gecode_count(result.out) == 317 and report["complete"]


@pytest.mark.parametrize("flag", ["--complete-time-limit", "--time-limit"])
def test_complete_out_of_time_is_status_4(flag):
    text = MATRIX.replace("3, 3", "8, 8")
    result = symtool("break", "--symmetry", "declared", "--complete", flag, 0.3, stdin=text)
    assert (result.status, result.out) == (4, "")


def test_a_strategy_with_nothing_to_do_is_status_3():
    result = symtool("break", "--symmetry", "declared", "--strategy", "puget", stdin=VALUES)
    assert (result.status, result.out) == (3, "")
    assert "try precedence" in result.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--to", "cnf"], "Boolean"),
        (["--strategy", "doublelex"], "Did you mean 'double-lex'?"),
        (["--stratgy", "lex"], "--strategy"),
        (["--limit", "nestng=3"], "Did you mean 'nesting'?"),
        (["--limit", "nesting=lots"], "whole number"),
        (["--time-limit", "nan"], "number of seconds"),
        (["--time-limit", "-1"], "number of seconds"),
        (["--complete", "--strategy", "lex"], "leave out --strategy"),
        (["--solver", "gecode"], "--target"),
        (["--report", "-"], "standard output"),
        (["--report", QUEENS], "overwrite the input"),
        (["-o", EXAMPLES], "is a directory"),
        (["-o", EXAMPLES / "no" / "such.yaml"], "does not exist"),
        (["-D", "m=3"], "m"),
        (["missing.json"], "missing.json"),
    ],
    ids=str,
)
def test_bad_usage_is_status_2(arguments, words):
    result = symtool("break", QUEENS, *arguments)
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_bad_input_gives_its_place_its_line_and_a_hint():
    result = symtool("break", stdin="variables:\n  queen: 1..3\nconstraints:\n  - quen > 1\n")
    assert (result.status, result.out) == (2, "")
    first, line, _, hint = result.err.splitlines()
    assert first.startswith("<stdin>:4:5: ") and "quen > 1" in line and "queen" in hint


@pytest.mark.parametrize(
    ("name", "words"), [("a.fzn", "solve "), ("a.fzn.json", '"solve"'), ("a.txt", "shape:")]
)
def test_the_format_follows_the_output_and_else_the_input(name, words, tmp_path):
    assert output("break", QUEENS, "-o", tmp_path / name) == ""
    assert words in (tmp_path / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "archive"), [("a.fzn.gz", gzip), ("A.FZN.XZ", lzma)])
def test_a_name_that_promises_compression_gets_it(name, archive, tmp_path):
    output("break", QUEENS, "-o", tmp_path / name)
    assert archive.decompress((tmp_path / name).read_bytes()).decode() == output(
        "break", QUEENS, "--to", "fzn"
    )


def test_replacing_warns_where_nothing_is_marked_as_breaking():
    assert "warning: --replace-breaking" in symtool("break", QUEENS, "--replace-breaking").err


def test_a_model_can_be_broken_in_place(tmp_path):
    model = tmp_path / "m.yaml"
    model.write_text(MATRIX)
    output("break", model, "-o", model)
    assert model.read_text(encoding="utf-8") == output("break", stdin=MATRIX)


@pytest.fixture
def old_files(tmp_path):
    """The options that name three existing files, which must come through whole and alone."""
    files = {"-o": tmp_path / "out", "--report": tmp_path / "report", "--html": tmp_path / "page"}
    for file in files.values():
        file.write_text("old")
    yield files
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"] * 3


def test_a_late_failure_replaces_no_file(old_files):
    arguments = [word for pair in old_files.items() for word in pair]
    assert symtool("break", QUEENS, "--to", "cnf", *arguments).status == 2


@pytest.mark.parametrize("flag", ["-o", "--report", "--html"])
def test_a_full_disk_leaves_the_old_file(flag, old_files, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    result = symtool("break", QUEENS, flag, old_files[flag])
    assert (result.status, result.out) == (4, "")
    assert "no space left" in result.err
