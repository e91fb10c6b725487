"""The command line speaks of the user's problem, and says when an option does nothing."""

import pytest

from tests.cli.running import EXAMPLES, output, symtool


def model(shape, *constraints, rest=""):
    lines = "".join(f'  - "{constraint}"\n' for constraint in constraints)
    return f"variables:\n  x: {{shape: {shape}, domain: 0..2}}\nconstraints:\n{lines}{rest}"


ACROSS = "all(x[i, j] * x[i, j + 1] != 2 for i in 0..2 for j in 0..1)"
DOWN = "all(x[j, i] * x[j + 1, i] != {} for i in 0..2 for j in 0..1)"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (model([5], "all(x[i] * x[(i + 1) % 5] != 2 for i in 0..4)"), "rotated and reversed: it may start"),
        (model([5], "all(x[i] != x[(i + 1) % 5] + 2 for i in 0..4)"), "rotated: it may start anywhere\n"),
        (model([5], "all(x[i] * x[i + 1] != 2 for i in 0..3)"), "can be reversed\n"),
        (model([3, 3], ACROSS, DOWN.format(2)), "can be rotated and reflected\n"),
        (model([3, 3], ACROSS, DOWN.format(4)), "can be reflected both ways\n"),
        (model([5], "x[0] + x[1] + x[2] + 2 * x[3] + 9 * x[4] <= 12"), "those at 0 to 2 are interchangeable"),
        (
            model([2, 3], "x[0, 0] + x[0, 1] + 2 * x[0, 2] + 5 * x[1, 0] + 7 * x[1, 1] + 9 * x[1, 2] <= 12"),
            "0 and 1 are interchangeable in row 0",
        ),
    ],
)
def test_the_symmetry_is_named(text, words):
    assert words in output("detect", stdin=text)


def test_the_group_theory_is_for_verbose():
    short, full = (output("detect", EXAMPLES / "queens.yaml", *flags) for flags in ((), ["-v"]))
    assert "the board that q describes" in short
    assert [word in short for word in ("Base", "Orbits", "Generators")] == [False] * 3
    assert [word in full for word in ("Base", "Orbits", "Generators")] == [True] * 3


def test_what_spoils_a_symmetry_is_named():
    text = output("detect", stdin=model([3], "sum(x) == 3", "x[0] + 3 * x[1] != 5"))
    assert "No symmetry\nIt would have" in text and "but for the constraint on line 5: x[0] + 3" in text
    text = output("detect", stdin=model([3], "sum(x) == 2", rest="minimize: x[0] + 5 * x[1]"))
    assert "It would have 6 symmetries but for the objective" in text


@pytest.mark.parametrize(
    ("options", "idle"),
    [
        (["--multiset-order", "antilex"], "--multiset-order has no effect with the strategy auto"),
        (["--strategy", "lex", "--no-allperm"], "--no-allperm has no effect with the strategy lex"),
        (["--chain-encoding", "adjacent"], "--chain-encoding has no effect on yaml"),
        (["--target", "gecode", "--to", "mzn"], "--target has no effect on mzn"),
        (["--target", "gecode", "--to", "fzn", "--chain-encoding", "adjacent", "--no-products"], None),
    ],
)
def test_an_option_that_does_nothing_says_so(options, idle):
    result = symtool("break", "-q", *options, stdin=model([3], "sum(x) == 2"))
    assert result.status == 0
    assert idle in result.err if idle else not result.err


def test_help_starts_with_five_options():
    first = output("break", "--help").partition("Most used:\n")[2].partition("\n\n")[0]
    flags = [line.split()[0].rstrip(",") for line in first.splitlines() if line.startswith("  -")]
    assert sorted(flags) == ["--only-new", "--replace-breaking", "--to", "-D", "-o"]


def test_many_like_reasons_share_a_sentence():
    weights = " + ".join(f"{3 ** (i // 2)} * x[{i}]" for i in range(10))
    text = output("break", "--only-new", "-q", stdin=model([10], f"{weights} <= 150"))
    assert (
        "# entries of x are interchangeable within each group: 0 and 1; 2 and 3; 4 and 5; 6 and 7; 8" in text
    )
