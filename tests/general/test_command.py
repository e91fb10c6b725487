"""`break --general` as a modeller meets it."""

import pytest

import symtool
from tests.cli.running import symtool as command
from tests.general import oracle

CRATES = """int: n; int: m; array[1..n] of int: kg;
array[1..n] of var 1..m: crate;
constraint forall(c in 1..m)(sum(i in 1..n)(kg[i] * (crate[i] = c)) <= 6);
"""
DATA = ["-D", "n=3", "-D", "m=3", "-D", "kg=[2,2,4]"]
OWN_BREAKING = "constraint symmetry_breaking_constraint(forall(i in 2..n)(crate[i - 1] <= crate[i]));\n"
HINT = "With --general"
pytestmark = pytest.mark.needs("minizinc", "fzn-gecode")


@pytest.fixture
def saved(tmp_path):
    def save(text, name="crates.mzn"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_one_solution_of_each_class_is_left_with_other_data(each_minizinc, saved, tmp_path):
    result = command("break", saved(CRATES), "--general")
    assert result.out.startswith(CRATES)
    assert "entries of crate are interchangeable where they agree in kg" in result.err
    # No parcel goes with that of 5 kg, and the two others are together or apart.
    assert len(oracle.solutions(result.out, "n = 3; m = 4; kg = [3, 5, 3];", tmp_path)) == 2


def test_data_does_not_change_what_is_written(saved):
    arguments = ("break", saved(CRATES), "--general", "--only-new")
    assert command(*arguments, *DATA).out == command(*arguments, "-D", "n=5").out != ""


def test_it_can_be_run_again_on_its_output(saved, tmp_path):
    first = command("break", saved(CRATES), "--general").out
    again = command("break", saved(first), "--general")
    assert again.status == 3
    assert "--replace-breaking" in again.err
    replaced = command(
        "break", saved(first + "constraint crate[1] = 3;\n"), "--general", "--replace-breaking"
    )
    # The first parcel is in the last crate. The others are with it, or together, or apart.
    assert len(oracle.solutions(replaced.out, "n = 3; m = 3; kg = [3, 3, 3];", tmp_path)) == 3


@pytest.mark.parametrize("only_new", [False, True])
def test_the_models_own_breaking_is_replaced(only_new, saved, tmp_path):
    flags = ["--general", "--replace-breaking", *["--only-new"] * only_new]
    written = (CRATES + OWN_BREAKING) * only_new + command("break", saved(CRATES + OWN_BREAKING), *flags).out
    kept = oracle.solutions(written, "n = 3; m = 2; kg = [2, 5, 3];", tmp_path)
    assert [sorted(value for *_, value in one) for one in kept] == [[1, 2, 2]]


def test_a_refusal_names_the_line_in_an_included_file(saved):
    saved("% neighbours\n\nconstraint forall(i in 2..n)(crate[i - 1] < crate[i]);\n", "rules.mzn")
    result = command("break", saved(f'{CRATES}include "rules.mzn";'), "--general")
    assert (result.status, result.out) == (3, "")
    assert "rules.mzn:3: entries of crate: `-` takes them as numbers" in result.err
    assert "rules.mzn:3: values of crate: `<` depends on their order" in result.err


def test_data_that_defines_a_variable_by_others_is_refused(saved):
    data = saved("n = 3; m = 3; kg = [2, 2, 4];\nlast = crate[n];\n", "data.dzn")
    result = command("break", saved(f"{CRATES}var 1..2: last;"), data, "--general")
    assert result.status == 3
    assert "data.dzn:2: the data defines `last` by other variables" in result.err


def test_symmetry_of_the_instance_alone_is_named_with_its_line(saved):
    result = command(
        "break", saved(f"{CRATES}int: k = 0;\nsolve minimize k * sum(crate);"), "--general", *DATA
    )
    assert "which is not proved for all data:\n" in result.err
    assert "crates.mzn:5: values of crate: `sum` takes them as numbers" in result.err


def test_plain_break_mentions_it_only_where_it_would_succeed(saved):
    assert HINT in command("break", saved(CRATES), *DATA).err
    spoilt = command("break", saved(f"{CRATES}solve minimize 0 * sum(i in 1..n)(i * crate[i]);"), *DATA)
    assert "precedence" in spoilt.err
    assert HINT not in spoilt.err


@pytest.mark.parametrize(
    ("text", "name", "flags", "words"),
    [
        (CRATES + "constraint crate[1] = ;", "crates.mzn", [], "crates.mzn:4"),
        (CRATES + "constraint nowhere;", "crates.mzn", [], "nowhere"),
        (CRATES, "crates.mzn", ["--complete"], "--complete does not go with --general"),
        ("p cnf 2 1\n1 2 0\n", "formula.cnf", [], "only a MiniZinc model"),
    ],
)
def test_bad_input_is_an_error(text, name, flags, words, saved):
    result = command("break", saved(text, name), "--general", *flags)
    assert result.status not in (0, 3)
    assert words in result.err


def test_a_model_that_was_not_compiled_serves_nothing_else():
    with pytest.raises(symtool.InputError, match="general=True"):
        symtool.detect(symtool.parse(CRATES, "mzn", general=True))
