"""Constraints that are read in columns, against the parser. An indented line always goes to the parser."""

import random

import pytest

from symtool import formats
from symtool.errors import InputError, SymtoolError
from symtool.formats.flatzinc import packing, reader
from symtool.formats.flatzinc.parser import Parser
from tests.formats.flat_models import described

LONG = "a_name_of_23_characters"
HEAD = f"""var 1..3: x;
var 1..3: y;
var 1..3: {LONG};
var 1..3: {LONG}4;
var 1..3: {LONG}45;
var 1..3: {LONG}46;
var bool: b;
var bool: domain;
var int: alias = x;
var set of 1..3: s;
array [1..2] of int: w = [1,-1];
array [1..2] of var int: a :: output_array([0..0,1..2]) = [x,y];
constraint int_le(x,3);
"""
LINES = f"""constraint int_ne(x,y);
constraint int_ne(y,{LONG});
constraint int_ne({LONG}4,{LONG}45);
constraint int_ne({LONG}46, {LONG}45) :: bounds;
constraint int_ne(x,alias);
constraint int_ne(y,y);
constraint int_lin_le(w,[x,y],-1);
constraint int_lin_le([2, 1],[y,x],4):: domain;
constraint int_lin_le(w,a,0);
constraint int_le_reif(x,2,b):: defines_var(b);
constraint int_le_reif(y,2,domain):: ctx_pos:: defines_var(domain) :: bounds ;
constraint bool_clause([],[b,domain]);
constraint set_in(x,{{1,3}});
constraint set_subset(s,1..2);
constraint set_eq(s,{{}});
constraint mine(1.5,true,[x,2,{{2,3}}]):: unheard_of;
% constraint int_ne(x,y);

/*
constraint int_eq(x,y);
*/
constraint int_ne(x,""".split("\n")
LINES[-4:] = ["/*\nconstraint int_eq(x,y);\n*/", "constraint int_ne(x,\ny);", "var 1..2: late;"]


@pytest.fixture(autouse=True)
def small_thresholds(monkeypatch):
    monkeypatch.setattr(packing, "LEAST_PAIRS", 2)
    monkeypatch.setattr(reader, "_PIECE", 200)


def parse(text):
    return formats.parse(text, "fzn", "m.fzn")


def reading(text):
    """The model with its lines, or the error with its line."""
    try:
        model = parse(text)
    except SymtoolError as error:
        return error.message, error.line
    return described(model), [constraint.line for constraint in model.constraints]


def test_columns_read_as_the_parser_does():
    pieces = [*"[](){},;: -.1xw?é\x00\xa0", "::", "..", "/*", "*/", "late", "constraint ", "\n", "true"]
    rng, accepted = random.Random(1), 0
    for _ in range(500):
        lines = rng.sample(LINES, 12)
        row = rng.randrange(len(lines))
        at = rng.randrange(len(lines[row]) + 1)
        lines[row] = (
            lines[row][:at] + rng.choice(pieces) * rng.randrange(2) + lines[row][at + rng.randrange(2) :]
        )
        text = HEAD + "\n".join(lines) + "\nsolve satisfy;\n"
        expected = reading(text.replace("\n", "\n "))
        assert reading(text) == expected, lines[row]
        accepted += isinstance(expected[1], list)
    assert 100 < accepted < 400


def test_plain_lines_do_not_reach_the_parser(monkeypatch):
    item, parsed = Parser.item, []
    monkeypatch.setattr(Parser, "item", lambda parser: parsed.append(1) or item(parser))
    plain = [line for line in LINES[:15] if "domain" not in line]
    model = parse(HEAD + "\n".join(["% {", *plain] * 20) + "\nsolve satisfy;\n")
    assert len(model.constraints) == 20 * len(plain) + 1
    assert len(parsed) == 4  # the first declaration, the alias, the first constraint, and `solve`


def test_only_calls_that_restrict_two_plain_variables_are_packed():
    model = parse(HEAD + "\n".join(LINES[:15] * 3) + "\nsolve satisfy;\n")
    packed = {(call.name, *(x.name for x in call.variables())) for call in model.pairs}
    names = [("x", "y"), ("y", LONG), (f"{LONG}4", f"{LONG}45"), (f"{LONG}46", f"{LONG}45")]
    assert packed == {("int_lin_le", "x", "y"), *(("int_ne", *pair) for pair in names)}
    assert [call.line for call in model.constraints] == list(range(13, 59))


def test_a_misfit_among_many_like_calls_is_found():
    with pytest.raises(InputError, match=r"m\.fzn:14:1: argument 1 of bool_lt must be one Boolean"):
        parse(HEAD + "constraint bool_lt(x,y);\n" * 5 + "solve satisfy;\n")


def test_no_constraint_is_taken_from_after_the_solve_item():
    model = parse(HEAD + "solve satisfy;\n/*\nconstraint int_ne(x,y);\n*/\n")
    assert len(model.constraints) == 1
    with pytest.raises(InputError, match=r"m\.fzn:15:1: nothing may follow"):
        parse(HEAD + "solve satisfy;\nconstraint int_ne(x,y);\n")
