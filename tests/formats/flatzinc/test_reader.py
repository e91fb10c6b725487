import gc
import random
import subprocess
import sys

import pytest

from symtool import formats
from symtool.errors import InputError, LimitError, SymtoolError
from symtool.limits import Limits
from symtool.model import Domain
from tests.formats.flat_models import EVERY_ITEM, described

# The first declaration and the first constraint are always tokenised; lines after these may not be.
START = "var 1..3: x;\nvar bool: b;\narray [1..2] of var int: a = [x,x];\nconstraint int_le(x,3);\n"


def parse(text, **limits):
    return formats.parse(text, "fzn", "m.fzn", formats.ReadOptions(limits=Limits(**limits)))


def test_every_kind_of_item():
    model = parse(EVERY_ITEM)
    x, y, b, s, f, total = model.variables
    assert [v.kind for v in model.variables] == ["int", "int", "bool", "set", "float", "int"]
    assert (x.domain, y.domain, total.domain) == (Domain.range(2, 7), Domain.of([1, 3, 5]), None)
    assert (s.domain, f.float_bounds) == (Domain.range(1, 3), (0.0, 1.5))
    assert [v for v in model.variables if v.introduced] == [b]
    assert tuple(constraint[:4] for constraint in model.constraints) == (
        ("int_lin_le", ((-15, 10, 31), (x, y, 2), 2**63 - 1), None, 19),
        ("int_lt_reif", (x, y, b), b, 20),
        ("int_lin_eq", ((1, 1, -1), (x, y, total), 0), total, 21),
        ("set_in_reif", (y, Domain.of([1, 3, 5]), True), None, 22),
        ("my_global", ((x, y), s, Domain.of([2, 4])), None, 23),
        ("float_le", (0.5, f), None, 26),
    )
    assert [(output.name, output.axes, output.items) for output in model.outputs] == [
        ("x", (), (x,)),
        ("y", (), (y,)),
        ("alias", (), (x,)),
        ("five", (), (5,)),
        ("m", (range(2), range(1, 3)), (x, y, 4, x)),
    ]
    assert model.objective == ("maximize", total)
    assert model.search == (((x, y, x), "first_fail", "indomain_max"), ((b,), "input_order", "indomain_min"))


def test_source_line():
    model = parse(EVERY_ITEM)
    assert formats.source_line(model, 20) == "constraint int_lt_reif(x,y,b):: defines_var(b);"
    assert formats.source_line(model, 0) is formats.source_line(model, 99) is None


def test_with_no_output_marked_every_variable_is_output():
    assert [output.name for output in parse(START + "solve satisfy;").outputs] == ["x", "b"]


def test_an_array_that_lists_no_elements_declares_them():
    model = parse("array [1..2] of var 1..3: q; constraint int_ne(q[1], q[2]); solve satisfy;")
    assert [variable.name for variable in model.variables] == ["q[1]", "q[2]"]
    assert model.constraints[0].args == model.variables


@pytest.mark.parametrize(
    ("declaration", "name", "args"),
    [
        ("var 1..3: y = 5", "set_in", (5, Domain.range(1, 3))),
        ("array [1..2] of var 1..3: y = [2, 0]", "set_in", (0, Domain.range(1, 3))),
        ("var set of 1..2: y = {3}", "set_subset", (Domain.of([3]), Domain.range(1, 2))),
        ("var 0.0..infinity: y = -1.5", "float_le", (0.0, -1.5)),
    ],
)
def test_a_constant_outside_its_domain_leaves_a_false_constraint(declaration, name, args):
    assert [c[:2] for c in parse(f"{declaration}; solve satisfy;").constraints] == [(name, args)]


def test_holes_in_a_float_domain_still_tell_a_variable_apart():
    model = parse("var {1.0, 2.5}: f; solve satisfy;")
    assert [c[:2] for c in model.constraints] == [("float_dom", (*model.variables, (1.0, 1.0, 2.5, 2.5)))]


def test_names_beyond_ascii_and_in_quotes():
    model = parse("var bool: été;\nvar bool: 'a, b';\nconstraint bool_eq(été,'a, b');\nsolve satisfy;")
    assert model.constraints[0].args == model.variables


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("constraint int_le(x,y);", 21, "`y` is not declared"),
        ("constraint int_le(x,3)", 23, "expected `;`"),
        ("constraint int_le(x 3);", 21, "expected `,` or `)`"),
        ("constraint int_le(x,a[3]);", 21, "index 3 is outside `a`"),
        ("constraint int_le(x,a[0]);", 21, "index 0 is outside `a`"),
        ("constraint int_le(x,x[1]);", 19, "`x` is not an array"),
        ("constraint p([a]);", 1, "cannot hold arrays"),
        ("constraint p(q(1));", 14, "cannot be a value"),
        ("constraint p(1e999);", 14, "too large"),
        (f"constraint p({'9' * 5000});", 14, "digits"),
        ('constraint p("a);', 14, "string is not closed"),
        ("/* constraint p(x);", 1, "never closed"),
        ("constraint bool_eq(b,x);", 1, "argument 2 of bool_eq must be one Boolean"),
        ("constraint int_lin_le(a,a,0);", 1, "argument 1 of int_lin_le must be an array of constant"),
        ("constraint int_lin_le_reif([1],a,0,b);", 1, "sizes"),
        ("constraint global_cardinality_low_up(a,[1],[0,0],[1]);", 1, "sizes"),
        ("constraint x < 3;", 14, "--from mzn"),
        ("var bool: x;", 11, "declared twice"),
        ("var bool: true;", 11, "expected a name"),
        ("var 1..infinity: y;", 5, "infinite"),
        ("var bool: y = x;", 11, "not of its type"),
        ("int: n;", 6, "has no value"),
        ("array [1..1] of int: c = [x];", 22, "cannot hold a variable"),
        ("array [1..3] of int: c = [1,2];", 22, "3 elements but has 2"),
        ("array [0..1] of int: c = [1,2];", 8, "1..n"),
        ("array [1..1] of var int: c :: output_array([1..2]) = [x];", 31, "do not fit"),
        ("solve minimize a;", 7, "objective"),
        ("solve satisfy; var bool: c;", 16, "nothing may follow"),
    ],
)
def test_errors_have_a_place_and_a_cause(line, column, cause):
    with pytest.raises(InputError) as caught:
        parse(f"{START}{line}\nsolve satisfy;\n")
    assert str(caught.value).startswith(f"m.fzn:5:{column}: ")
    assert cause in str(caught.value)
    assert gc.isenabled()


def test_a_file_cut_short_is_never_a_model():
    for end in range(0, len(EVERY_ITEM) - 1, 7):
        with pytest.raises(InputError):
            parse(EVERY_ITEM[:end])


@pytest.mark.parametrize(
    ("line", "limits"),
    [
        (f"constraint p({'[' * 10_000});", {}),
        (f"constraint p({'[' * 10_000});", {"nesting": 10**6}),
        ("array [1..1000000000000] of var int: c;", {}),
        ("array [1..0] of var int: c :: output_array([1..1000000000000, 1..0]) = [];", {}),
        (f"constraint p([{'1,' * 50}1]);", {"array_size": 50}),
    ],
)
def test_limits(line, limits):
    with pytest.raises(LimitError):
        parse(f"{START}{line}\nsolve satisfy;", **limits)


def test_layout_never_changes_the_reading():
    """Indenting a line sends it to the tokeniser, so each mutant is read in both ways."""

    def reading(text):
        try:
            return described(parse(text))
        except SymtoolError:
            return None

    pieces = [*"[](){},;: -.1x", "::", "..", "true", "pair", "0.5"]
    lines = EVERY_ITEM.split("\n")
    rng, accepted = random.Random(1), 0
    for _ in range(1000):
        mutant, row = lines[:], rng.choice([6, 7, 8, 12, 13, 15, 17, 19, 20, 21, 25])
        at = rng.randrange(len(lines[row]))
        mutant[row] = lines[row][:at] + rng.choice(pieces) + lines[row][at + rng.randrange(3) :]
        expected = reading("\n ".join(mutant))
        assert reading("\n".join(mutant)) == expected, mutant[row]
        accepted += expected is not None
    assert accepted > 50


def test_numpy_is_not_imported():
    code = "import sys, symtool.formats as f; f.parse('solve satisfy;'); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
