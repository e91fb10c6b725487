import pytest

from symtool.breaking import STRATEGIES
from symtool.wrapper.arguments import EXTRA_FLAGS, Invocation


def test_our_flags_are_taken_out_and_the_rest_stay_in_order():
    call = Invocation.parse(
        ["solver", "-a", "--symtool-order", "antilex", "-p", "2", "m.fzn", "--paths", "m.paths"]
    )
    assert call.settings["--symtool-order"] == "antilex"
    assert call.command("new.fzn", 0) == ["solver", "-a", "-p", "2", "new.fzn", "--paths", "m.paths"]


@pytest.mark.parametrize(("limit", "spent", "left"), [("5000", 1.25, "3750"), ("100", 3, "1"), ("0", 3, "0")])
def test_our_time_comes_off_the_limit_which_never_becomes_none(limit, spent, left):
    assert Invocation.parse(["solver", "-t", limit, "m.fzn"]).command(None, spent) == [
        "solver",
        "-t",
        left,
        "m.fzn",
    ]


@pytest.mark.parametrize("words", [["solver"], ["solver", "-t"], ["solver", "-t", "soon"], ["solver.fzn"]])
def test_a_strange_command_line_is_left_to_the_solver(words):
    assert Invocation.parse(words).command("new.fzn", 1) == words


def test_every_strategy_is_offered():
    kinds = {flag: kind for flag, _, kind, _ in EXTRA_FLAGS}
    assert tuple(kinds["--symtool-strategy"].split(":")[1:]) == STRATEGIES
