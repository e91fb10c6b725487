"""A variable with several names is reported under all, and may be asked about under any."""

import json

import pytest

import symtool
from symtool import Generator

# m is a symmetric 3 × 3 matrix with a zero diagonal: a graph, here with two edges.
YAML = """
variables: {m: {index: [1..3, 1..3], domain: 0..1}}
constraints:
  - all(m[a, b] == (0 if a == b else m[b, a]) for a in 1..3 for b in 1..3)
  - m[1, 2] + m[1, 3] + m[2, 3] == 2
"""
FLATZINC = """
var 0..1: p; var 0..1: q; var 0..1: r;
array [1..9] of var int: m :: output_array([1..3, 1..3]) = [0, p, q, p, 0, r, q, r, 0];
constraint int_lin_eq([1, 1, 1], [p, q, r], 2);
solve satisfy;
"""
MINIZINC = """
array[1..3, 1..3] of var 0..1: m;
constraint forall(a, b in 1..3)(m[a, b] = m[b, a]) /\\ forall(a in 1..3)(m[a, a] = 0);
constraint sum(m) = 4;
"""


def group_of(format):
    if format == "fzn-json":
        text = symtool.break_symmetry(symtool.parse(FLATZINC), to=format, symmetry="declared").text()
    else:
        text = {"yaml": YAML, "fzn": FLATZINC, "mzn": MINIZINC}[format]
    return symtool.detect(symtool.parse(text, format))


@pytest.mark.parametrize(
    "format", ["yaml", "fzn", "fzn-json", pytest.param("mzn", marks=pytest.mark.needs("minizinc"))]
)
def test_every_name_is_reported_and_accepted(format):
    group = group_of(format)
    aliases = {"m[1,2]": ["m[2,1]"], "m[1,3]": ["m[3,1]"], "m[2,3]": ["m[3,2]"]}
    assert json.loads(json.dumps(group.report()))["aliases"] == group.aliases == aliases
    assert group.why("m[2,1]", "m[3,2]").symmetric
    assert group.why("m[2,1]", "m[1,2]").symmetric
    assert Generator([["m[2,1]", "m[1,3]"]]) in group


@pytest.mark.parametrize(
    ("generator", "is_member"),
    [
        (Generator([["m[1,2]", "m[1,3]"], ["m[2,1]", "m[3,1]"]]), True),
        (Generator([["m[1,2]", "m[2,1]"]]), True),
        (Generator(literals=[[("m[2,1]", v), ("m[3,2]", v)] for v in (0, 1)]), True),
        (Generator([["m[1,2]", "m[1,3]"], ["m[2,1]", "m[2,3]"]]), False),
        (Generator(literals=[[("m[2,1]", 0), ("m[2,1]", 1)]]), False),
    ],
)
def test_the_names_of_one_variable_must_move_alike(generator, is_member):
    assert (generator in group_of("fzn")) == is_member
