"""The JSON's generators, read as its documentation says, against solutions found by brute force."""

import itertools
import math

import pytest
from sympy.combinatorics import Permutation, PermutationGroup

import symtool


def report_of(variables, *constraints):
    text = f"variables:\n  {variables}\nconstraints:\n" + "".join(f"  - {c}\n" for c in constraints)
    return symtool.detect(symtool.parse(text)).report()


def literal_map(generator, values):
    whole = generator.get("variables", [])
    listed = [[tuple(literal) for literal in cycle] for cycle in generator.get("literals", [])]
    assert not {name for cycle in whole for name in cycle} & {name for cycle in listed for name, _ in cycle}
    cycles = [[(name, value) for name in cycle] for cycle in whole for value in values] + listed
    assert all(len(cycle) > 1 for cycle in cycles)
    return {a: b for cycle in cycles for a, b in zip(cycle, cycle[1:] + cycle[:1])}


def assert_acts_on(report, solutions, order):
    literals = sorted(set().union(*solutions))
    maps = [literal_map(generator, {value for _, value in literals}) for generator in report["generators"]]
    for mapping in maps:
        assert {frozenset(mapping.get(a, a) for a in solution) for solution in solutions} == solutions
    places = {literal: place for place, literal in enumerate(literals)}
    group = PermutationGroup([Permutation([places[m.get(a, a)] for a in literals]) for m in maps])
    assert group.order() == int(report["order"]) == math.prod(report["basic_orbit_sizes"]) == order


def vectors(length, values, holds):
    return {
        frozenset((f"x[{i}]", v) for i, v in enumerate(x))
        for x in itertools.product(values, repeat=length)
        if holds(x)
    }


def test_a_generator_that_keeps_values_lists_whole_variables():
    report = report_of("x: {shape: [4], domain: 1..3}", "x[0] != x[1]", "x[1] != x[2]", "x[2] != x[3]")
    assert {"variables": [["x[0]", "x[3]"], ["x[1]", "x[2]"]]} in report["generators"]
    assert_acts_on(report, vectors(4, (1, 2, 3), lambda x: x[0] != x[1] != x[2] != x[3]), 2 * 6)


def test_variables_and_values_that_change_roles():
    lines = ("all_different(x)", *(f"all_different(x[i] {sign} i for i in range(5))" for sign in "+-"))
    report = report_of("x: {shape: [5], domain: 0..4}", *lines)
    solutions = vectors(
        5, range(5), lambda x: all(len({v + s * i for i, v in enumerate(x)}) == 5 for s in (-1, 0, 1))
    )
    assert_acts_on(report, solutions, 8)


def test_one_generator_may_hold_both_kinds_of_cycle():
    report = report_of("x: {shape: [3], domain: 0..2}", "x[2] < 2", "x[x[2]] == 0", "sum(x[:2]) <= 2")
    (generator,) = [g for g in report["generators"] if "variables" in g]
    assert generator == {"variables": [["x[0]", "x[1]"]], "literals": [[["x[2]", 0], ["x[2]", 1]]]}


def test_sets_move_whole_only_if_all_their_elements_do():
    assert report_of("s: {shape: [2], set_of: 1..1}", "card(s[0]) != card(s[1])")["generators"] == [
        {"variables": [["s[0]", "s[1]"]]}
    ]
    report = report_of(
        "s: {shape: [2], set_of: 1..2}", "1 in s[0]", "1 not in s[1]", "(2 in s[0]) != (2 in s[1])"
    )
    assert report["generators"] == [{"literals": [[["s[0]", 2], ["s[1]", 2]]]}]


@pytest.mark.parametrize("high", [1500, 1501])
def test_a_reflected_variable_lists_its_literals(high):
    (generator,) = report_of(f"x: {{shape: [2], domain: 1..{high}}}", "x[0] < x[1]")["generators"]
    expected = {(f"x[{i}]", v): (f"x[{1 - i}]", high + 1 - v) for i in (0, 1) for v in range(1, high + 1)}
    assert literal_map(generator, ()) == expected


def test_too_many_literals_become_maps():
    assert report_of("x: {shape: [2], domain: 1..1000000}", "x[0] < x[1]")["generators"] == [
        {
            "maps": [
                {"source": "x[0]", "target": "x[1]", "scale": -1, "offset": 1000001},
                {"source": "x[1]", "target": "x[0]", "scale": -1, "offset": 1000001},
            ]
        }
    ]


def test_only_output_variables_appear():
    text = "".join(f"var 0..2: {name}{' :: output_var' * (name in 'ab')};\n" for name in "abcd")
    text += "constraint mine(a,c);\nconstraint mine(b,d);\nsolve satisfy;\n"
    report = symtool.detect(symtool.parse(text)).report()
    assert report["generators"] == [{"variables": [["a", "b"]]}]
    assert (report["base"], report["orbits"], report["variable_orbits"]) == (
        ["a"],
        [["a", "b"]],
        [["a", "b"]],
    )
