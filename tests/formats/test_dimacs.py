import itertools
import subprocess

import pytest

from symtool import formats
from symtool.errors import InputError, LimitError
from symtool.model import BOOLEAN, Constraint, Domain, Model, Objective, Output, Variable
from symtool.model.orderings import Block
from tests.formats.flat_models import gecode_solutions

CLEAN = "c three variables\np cnf 3 3\n1 -2 3 0\nc a tautology\n2 -2 0\n-1 -1 0\n"
CLAUSES = [[1, -2, 3], [2, -2], [-1, -1]]
UNTIDY = [
    ("p cnf 3 3\n1 -2\nc 100% of it\n3 0 2 -2 0 c two\n\n\t-1\t-1 0", None),
    ("\n  c indented\n\n p  cnf\t3 3 \r\n1 -2 3 0\r\n2 -2 0\r\n-1 -1 0\r\n", None),
    ("p cnf 3 3\n1 -2 3 0\n2 -2 0\n-1 -1 0\n%\n0\n\n", None),
    ("p cnf 2 3\n1 -2 3 0\n2 -2 0\n-1 -1 0\n", "says 2 variables"),
    ("p cnf 3 9\n1 -2 3 0\n2 -2 0\n-1 -1 0\n", "9 clauses"),
    ("p cnf 3 3\n1 -2 3 0\n2 -2 0\n-1 -1 c end", "does not end with 0"),
    ("c none\n1 -2 3 0\n2 -2 0\n-1 -1 0\n", "no `p cnf` header"),
]
a, b, c = (Variable(name, "bool", BOOLEAN) for name in "abc")


def test_variables_keep_their_numbers():
    model = formats.parse("p cnf 4 2\n-3 0\n0\n")
    assert list(model.output_names().values()) == ["x[1]", "x[2]", "x[3]", "x[4]"]
    assert [call.args for call in model.all_constraints()] == [((), (model.variables[2],)), ((), ())]


def test_an_empty_formula():
    model = formats.parse("p cnf 0 0\n \n")
    assert (model.variables, list(model.clauses)) == ((), [])


@pytest.mark.parametrize(("text", "warning"), UNTIDY)
def test_untidy_files_read_as_the_clean_one(text, warning):
    warnings = []
    model = formats.parse(text, options=formats.ReadOptions(warn=warnings.append))
    assert (len(model.variables), list(model.clauses)) == (3, CLAUSES)
    assert [warning in message for message in warnings] == ([True] if warning else [])


@pytest.mark.needs("cadical")
@pytest.mark.parametrize("text", [text for text, _ in UNTIDY])
def test_cadical_reads_what_is_written(text):
    model = formats.parse(text)
    _, second, third = model.variables
    units = Constraint("bool_clause", ((second,), ())), Constraint("bool_clause", ((), (third,)))
    for blocks, status in ([], 10), ([Block("units", (), units)], 20):
        formula = formats.write_flat(model, "cnf", blocks)
        assert (
            subprocess.run(["cadical", "-q"], input=formula.encode(), capture_output=True).returncode
            == status
        )


@pytest.mark.parametrize(
    ("body", "column", "cause"),
    [
        ("1 2- 0", 3, "'2-'"),
        ("1-2 0", 1, "'1-2'"),
        ("1 - 2 0", 3, "'-'"),
        ("1 --2 0", 3, "'--2'"),
        ("1 -0", 3, "'-0'"),
        ("1 2.5 0", 3, "'2.5'"),
        ("1 2c 0", 3, "'2c'"),
        ("1 ２ 0", 3, "literal"),
        ("x1 2 0", 1, "XOR"),
        ("e 1 0", 1, "QDIMACS"),
        ("p cnf 2 1", 1, "one header"),
        ("% more follows\n1 0", 1, "among the clauses"),
        ("1 % 2 0", 3, "among the clauses"),
    ],
)
def test_errors_have_a_place_and_a_cause(body, column, cause):
    with pytest.raises(InputError, match=cause) as caught:
        formats.parse(f"p cnf 2 1\nc a comment\n{body}\n")
    assert (caught.value.line, caught.value.column) == (3, column)


@pytest.mark.parametrize("text", ["p wcnf 2 1 9\n9 1 0", "p cnf 2\n1 0", "p cnf -2 1\n1 0", "c only\n"])
def test_a_bad_header(text):
    with pytest.raises(InputError, match="p cnf"):
        formats.parse(text, "cnf")


def test_only_comments_are_passed_over_before_the_header():
    with pytest.raises(InputError, match=":1:1: expected a literal"):
        formats.parse("\f1 0\np cnf 1 1\n-1 0\n", "cnf")


@pytest.mark.parametrize("literal", [2**32 + 1, 2**64 + 1, -(2**63), -(2**64) - 1, 10**40])
def test_huge_numbers_meet_a_limit(literal):
    with pytest.raises(LimitError, match="array-size"):
        formats.parse(f"p cnf 1 1\n{literal} 0\n")


def test_a_header_that_claims_billions():
    with pytest.raises(LimitError, match="array-size"):
        formats.parse("p cnf 4000000000 1\n1 0\n")


def test_blocks_follow_the_original_text():
    model = formats.parse(CLEAN)
    assert formats.write_flat(model, "cnf") == CLEAN
    x = model.variables[0]
    clauses = [((a, False), (x, True)), ((x, True), ()), ((x,), (False,)), ((False,), ())]
    blocks = [Block("why\n1 0", (a,), tuple(Constraint("bool_clause", clause) for clause in clauses))]
    added = "c why 1 0\n4 -1 0\n0\n"
    assert formats.write_flat(model, "cnf", blocks) == CLEAN.replace("cnf 3 3", "cnf 4 5") + added
    assert formats.write_flat(model, "cnf", blocks, only_new=True) == "p cnf 4 2\n" + added


@pytest.mark.parametrize(
    ("name", "args", "meaning"),
    [
        ("bool_clause_reif", ((a,), (b,), c), lambda a, b, c: c == (a or not b)),
        ("bool_clause_imp", ((a,), (b,), c), lambda a, b, c: c <= (a or not b)),
        ("array_bool_or", ((a, b), False), lambda a, b, c: not (a or b)),
        ("array_bool_and", ((a, b, True), c), lambda a, b, c: c == (a and b)),
        ("array_bool_and_imp", ((a, b), c), lambda a, b, c: c <= (a and b)),
        ("array_bool_xor", ((a, b, c),), lambda a, b, c: a ^ b ^ c),
        ("bool_xor", (a, b, c), lambda a, b, c: c == a ^ b),
        ("bool_not", (a, a), lambda a, b, c: False),
        ("bool_lt_reif", (a, b, c), lambda a, b, c: c == (a < b)),
        ("bool_lin_le", ((2, 1, 1), (a, b, c), 2), lambda a, b, c: 2 * a + b + c <= 2),
    ],
)
def test_boolean_built_ins_become_clauses(name, args, meaning):
    model = Model("m", (a, b, c), (Constraint(name, args),), (Output("v", (range(2),), (a, b)),))
    text = formats.write_flat(model, "cnf")
    assert text.startswith("c 1 v[0]\nc 2 v[1]\nc 3 c\np cnf 3 ")
    clauses = list(formats.parse(text).clauses)
    for values in itertools.product((0, 1), repeat=3):
        satisfied = all(any(values[abs(k) - 1] == (k > 0) for k in clause) for clause in clauses)
        assert satisfied == bool(meaning(*values))


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (Model("m", (a, Variable("n", "int", Domain.range(0, 2))), (), ()), "integer variables, such as n"),
        (Model("m", (a,), (), (), Objective("minimize", a)), "objective"),
        (Model("m", (a,), (Constraint("unknown", (a,)),), ()), "unknown cannot be written"),
    ],
)
def test_what_cnf_cannot_say(model, cause):
    with pytest.raises(InputError, match=cause):
        formats.write_flat(model, "cnf")


@pytest.mark.needs("fzn-gecode")
def test_as_flatzinc():
    assert len(gecode_solutions(formats.write_flat(formats.parse(CLEAN), "fzn"))) == 3
