import dataclasses
import re

import pytest

from symtool import formats
from symtool.errors import InputError
from symtool.formats.flatzinc.naming import identifiers
from symtool.model import BOOLEAN, Constraint, Domain, Model, Output, SearchPhase, Variable
from symtool.model.orderings import Block
from tests.formats.flat_models import EVERY_ITEM, described, gecode_solutions, ordering_block

PAIR = """\
% two numbers
var 1..3: x:: output_var;
var 1..3: y:: output_var;
array [1..1] of int: less = [0];
constraint int_ne(x,y);  % apart
solve  satisfy;
"""
needs_gecode = pytest.mark.needs("fzn-gecode")


def written(variables, constraints=(), outputs=None, **more):
    if outputs is None:
        outputs = [Output(variable.name, (), (variable,)) for variable in variables]
    model = Model(
        "m", tuple(variables), tuple(constraints), tuple(outputs), traits=formats.named("yaml"), **more
    )
    return formats.write_flat(model, "fzn")


def test_with_no_blocks_the_output_is_the_input():
    assert formats.write_flat(formats.parse(EVERY_ITEM, "fzn"), "fzn") == EVERY_ITEM


def test_additions_go_in_their_places_under_names_of_their_own():
    model = formats.parse(PAIR)
    lex = Block("lex", (), (Constraint("array_int_lq", (model.variables, model.variables[::-1])),))
    blocks = [ordering_block(*model.variables), lex]
    text = formats.write_flat(model, "fzn", blocks)
    assert text.splitlines() == [
        "% two numbers",
        "predicate array_int_lq(array [int] of var int: a1, array [int] of var int: a2);",
        *PAIR.splitlines()[1:4],
        "% x and y are interchangeable",
        "var bool: less_2 :: var_is_introduced :: is_defined_var;",
        "constraint int_ne(x,y);  % apart",
        "% x and y are interchangeable",
        "constraint int_lt_reif(x,y,less_2) :: defines_var(less_2);",
        "constraint bool_clause([less_2],[]);",
        "% lex",
        "constraint array_int_lq([x,y],[y,x]);",
        "solve  satisfy;",
    ]
    new = [line for line in text.splitlines() if line not in PAIR.splitlines()]
    assert formats.write_flat(model, "fzn", blocks, only_new=True).splitlines() == new

    again = formats.parse(text, "fzn")
    lex = lex._replace(constraints=(Constraint("array_int_lq", (again.variables, again.variables)),))
    assert formats.write_flat(again, "fzn", [lex]).count("predicate") == 1


@needs_gecode
@pytest.mark.parametrize(
    "text",
    [
        PAIR,
        "var 1..3: x :: output_var; var 1..3: y :: output_var; solve satisfy;",
        "array [1..2] of var 1..3: q :: output_array([1..2]);\n  solve satisfy; % end",
    ],
)
def test_gecode_takes_additions_in_any_layout(text):
    model = formats.parse(text, "fzn")
    assert len(gecode_solutions(formats.write_flat(model, "fzn", [ordering_block(*model.variables)]))) == 3


@needs_gecode
def test_a_variable_that_nothing_defines_is_still_searched():
    """Were these marked as defined, Gecode would accept three different Booleans."""
    bits = tuple(Variable(name, "bool", BOOLEAN, True) for name in "abc")
    apart = tuple(Constraint("bool_not", (bits[i - 1], bits[i])) for i in range(3))
    assert gecode_solutions(formats.write_flat(formats.parse(PAIR), "fzn", [Block("", bits, apart)])) == []


def test_a_comment_never_becomes_or_resembles_an_item():
    model = formats.parse(PAIR)
    block = ordering_block(*model.variables, comment="a\nconstraint p(x);\r\u2028solve minimize x;")
    text = formats.write_flat(model, "fzn", [block], only_new=True)
    assert len(text.splitlines()) == 5
    assert not re.search(r"%.*(constraint |solve|;)", text)


def test_the_whole_model_reads_back_the_same():
    model = formats.parse(EVERY_ITEM, "fzn")
    text = formats.write_flat(dataclasses.replace(model, source=None), "fzn")
    assert described(formats.parse(text, "fzn")) == described(model)


def test_identifiers():
    names = ["x[1,2]", "x_1_2", "var", "été", "ete", "2b", "名", "", "x[-1]", "ete"]
    expected = ["x_1_2_2", "x_1_2", "var_", "ete_2", "ete", "v2b", "u540d", "v", "x__1", "ete_3"]
    assert identifiers(names) == expected


@needs_gecode
def test_any_name_is_safe():
    names = ["solve", "true", "é", "e", "a b", "x; solve satisfy; %", "input_order", "complete", "_", "show"]
    variables = [Variable(name, "int", Domain.of([k])) for k, name in enumerate(names)]
    (solution,) = gecode_solutions(written(variables, search=(SearchPhase(tuple(variables)),)))
    assert sorted(int(line.split()[-1][:-1]) for line in solution) == list(range(len(names)))


@needs_gecode
def test_outputs_of_every_shape():
    x, b = Variable("m[0,a]", "int", Domain.of([4])), Variable("b", "bool", BOOLEAN)
    s = Variable("s", "set", Domain(()))
    outputs = [
        Output("m", (range(-1, 1), ("ann", "bo")), (x, 7, x, True)),
        Output("none", (range(0),), ()),
        Output("bits", ((3, 5),), (b, 0)),
        Output("same", (), (x,)),
        Output("fixed", (), (2,)),
        Output("s", (), (s,)),
    ]
    text = written([x, b, s], [Constraint("bool_eq", (b, True))], outputs, search=(SearchPhase((x, b, s)),))
    assert gecode_solutions(text) == [
        {
            "m = array2d(-1..0, 1..2, [4, 7, 4, 1]);",
            "none = array1d({}, []);",
            "bits = array1d(1..2, [true, false]);",
            "same = 4;",
            "fixed = 2;",
            "s = {};",
        }
    ]


@needs_gecode
def test_no_variables_and_an_empty_domain():
    assert len(gecode_solutions(written([]))) == 1
    x, y = Variable("x", "int", Domain(())), Variable("y", "int", Domain.range(1, 2))
    assert gecode_solutions(written([x, y], [Constraint("int_le", (x, y))])) == []


@needs_gecode
def test_a_large_domain_with_a_hole_is_not_listed():
    x = Variable("x", "int", Domain.union([(0, 10**6), (10**7, 10**8)]))
    text = written([x], [Constraint("set_in", (x, Domain.range(10**6, 10**7)))])
    assert len(text) < 300
    assert gecode_solutions(text) == [{"x = 1000000;"}, {"x = 10000000;"}]


def test_strings_and_predicate_names_never_become_syntax():
    awkward = 'a");\n\\'
    assert formats.parse(written([], [Constraint("p", (awkward,))]), "fzn").constraints[0].args == (awkward,)
    for name in "p(); constraint q", "p·q", "true":
        with pytest.raises(InputError, match="cannot be the name of a predicate"):
            written([], [Constraint(name, ())])
