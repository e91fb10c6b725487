"""Declared symmetry is verified, refused with the constraint that it violates, or trusted."""

import pytest

from symtool.errors import InputError
from tests.soundness.written import array, checked_order, detected, left, yaml

M = array("m", [3, 2], "0..2")
ROW_SUMS = "all(sum(m[i, :]) <= 3 for i in range(3))"


def declaring(entries, *constraints, variables=M, goal=""):
    return yaml(variables, *constraints, rest=f"symmetries: [{entries}]\n{goal}")


@pytest.mark.parametrize(
    ("entries", "order"),
    [
        ("{rows: m}", 6),
        ("{columns: m}", 2),
        ("{rows: m, columns: m}", 12),
        ("{rows: m, only: [0, 2]}", 2),
        ('{cycles: "[[m[0, 0], m[0, 1]]]"}', 2),
    ],
)
def test_only_what_is_declared_is_used_on_request(entries, order):
    model = declaring(entries, ROW_SUMS)
    assert checked_order(model, "declared") == order
    assert checked_order(model) >= 6 * 2**3


def test_values_and_elements():
    assert checked_order(declaring("{values: m}", "m[0, 0] != m[1, 1]"), "declared") == 6
    sets = declaring("{values: s}", "s[0] <= s[1]", variables="s: {shape: [2], set_of: 1..3}")
    assert checked_order(sets, "declared") == 6


def test_nothing_declared_is_the_trivial_group():
    assert detected(yaml(M, ROW_SUMS), "declared").order == 1


@pytest.mark.parametrize(
    ("entries", "culprit"),
    [
        ("{rows: m}", "m[0, 0] + m[0, 1] != 1"),
        ("{rows: m}", "m[1, 0] != m[2, 0]"),
        ("{columns: m}", "m[2, 0] <= m[2, 1]"),
        ("{columns: m}", "m[1, 1] != 2"),
        ('{cycles: "[[m[0, 0], m[0, 1]]]"}', "all_different(m[:, 0])"),
    ],
)
def test_a_false_declaration_names_the_constraint(entries, culprit):
    with pytest.raises(InputError) as raised:
        detected(declaring(entries, ROW_SUMS, culprit))
    assert "on line 4" in raised.value.message and culprit in raised.value.message
    assert raised.value.line == 5


def test_a_declaration_must_keep_the_objective_and_the_domains():
    with pytest.raises(InputError, match="the objective"):
        detected(declaring("{rows: m}", ROW_SUMS, goal="minimize: m[0, 0] + m[0, 1]"))
    with pytest.raises(InputError, match="domain"):
        detected(declaring('{cycles: "[[a, b]]"}', variables="a: 0..2, b: 0..3"))


@pytest.mark.parametrize("kind", ["all", "declared"])
def test_a_trusted_symmetry_is_used_where_none_can_be_seen(kind):
    """The second constraint follows from the first, so the variables are interchangeable."""
    constraints, x = ("sum(x) <= 3", "x[0] + 2 * x[1] + 3 * x[2] <= 9"), array("x", [3], "0..3")
    with pytest.raises(InputError, match="does not hold"):
        detected(declaring("{rows: x}", *constraints, variables=x))
    model = declaring("{rows: x, trust: true}", *constraints, variables=x)
    assert left(model, "auto", kind)[:2] == (7, 7)  # the partitions of 0, 1, 2 and 3
