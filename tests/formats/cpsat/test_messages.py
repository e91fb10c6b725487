"""CP-SAT's messages in and out: what comes back, what pins variables, names, and bad input."""

import itertools

import pytest
from ortools.sat import cp_model_pb2
from ortools.sat.python import cp_model

import symtool
from tests.cli.running import process
from tests.formats.cpsat.messages import solutions

PAIR = """variables { name: "a" domain: [0, 2] }
variables { name: "b" domain: [0, 2] }  # the other
constraints { name: "sum" linear { vars: [0, 1] coeffs: [1, 1] domain: [2, 2] } }
"""


def parsed(text):
    model = cp_model.CpModel()
    assert model.proto.parse_text_format(text)
    return model


def broken_text(text):
    return symtool.break_symmetry(symtool.parse(text), symmetry="variable").text()


def order(text):
    return symtool.detect(symtool.parse(text, "cp-sat"), symmetry="variable").order


def test_text_comes_back_with_its_comments():
    text = broken_text(PAIR)
    assert text.startswith(PAIR)
    assert [solution[:2] for solution in solutions(parsed(text))] == [(0, 2), (1, 1)]


def test_binary_comes_back_as_binary(tmp_path):
    parsed(PAIR).export_to_file(path := str(tmp_path / "pair.pb"))
    original = (tmp_path / "pair.pb").read_bytes()
    written = process("break", input=original).stdout
    assert written.startswith(original)
    assert len(cp_model_pb2.CpModelProto.FromString(written).constraints) > 1
    broken = symtool.break_symmetry(symtool.load(path))
    broken.save(tmp_path / "out.pb")
    broken.save(tmp_path / "out.pbtxt")
    assert (tmp_path / "out.pb").read_bytes() == written
    assert len(solutions(parsed((tmp_path / "out.pbtxt").read_text()))) < 3


def test_a_field_of_a_newer_version_is_kept_and_pins_every_variable(tmp_path):
    parsed(PAIR).export_to_file(str(path := tmp_path / "pair.pb"))
    unknown_constraint = b"\x1a\x03\xfa\x07\x00"  # constraints { 127 {} }
    path.write_bytes(original := path.read_bytes() + unknown_constraint)
    broken = symtool.break_symmetry(symtool.load(path))
    assert broken.group.order == 1 and "newer OR-Tools" in broken.verdict
    assert broken.content() == original
    with pytest.raises(symtool.InputError, match="text cannot keep"):
        broken.text()


@pytest.mark.parametrize(
    ("addition", "expected"),
    [
        ("", 2),
        ("floating_point_objective { vars: [0, 1] coeffs: [0.1, 0.1] }", 2),
        ("floating_point_objective { vars: [0, 1] coeffs: [0.1, 0.10000000000000002] }", 1),
        ("floating_point_objective { vars: [0, 1] coeffs: [1e-30, 1e15] }", 1),
        ("objective { vars: [0, 1] coeffs: [1, 2] }", 1),
        ("objective { vars: [0, -2] coeffs: [1, -1] }", 2),
        ("search_strategy { variables: 1 }", 2),
        ("constraints { dummy_constraint { vars: 0 } }", 1),
        ("constraints { element { index: 0 target: 1 vars: [1, 0, 0] } }", 1),
        ("constraints { table { vars: [0, 1] values: [0, 2, 2, 0] } }", 2),
    ],
)
def test_what_tells_variables_apart(addition, expected):
    assert order(PAIR + addition) == expected


def test_an_assumption_pins_its_variable():
    three = "variables { domain: [0, 1] }" * 3 + "constraints { exactly_one { literals: [0, 1, 2] } }"
    assert (order(three), order(three + "assumptions: -1"), order(three + "assumptions: [0, 1]")) == (6, 2, 1)


def test_the_constraints_follow_the_search():
    strategy = "search_strategy { variables: [0, 1] domain_reduction_strategy: SELECT_MAX_VALUE }"
    text = broken_text(PAIR + strategy)
    assert [solution[:2] for solution in solutions(parsed(text))] == [(1, 1), (2, 0)]


def test_a_hint_in_the_text_is_replaced():
    hinted = PAIR + "solution_hint { vars: [0, 1] values: [2, 0] }\n"
    hint = parsed(broken_text(hinted)).proto.solution_hint
    assert (list(hint.vars)[:2], list(hint.values)[:2]) == ([0, 1], [0, 2])


@pytest.mark.parametrize(
    ("pattern", "array"), [("x[{},{}]", "x"), ("x_{}_{}", "x"), ("shift_n{}_d{}", "shift"), ("", None)]
)
def test_names_only_supply_words(pattern, array):
    model = cp_model.CpModel()
    for row in range(2):
        model.add_exactly_one([model.new_bool_var(pattern.format(row, column)) for column in range(3)])
    group = symtool.detect(model)
    assert group.order == 72
    assert (f"columns of {array}" in str(group)) == (array is not None)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("constraints { bool_or { literals: 5 } }", "variable 5, which does not exist"),
        ("constraints { bool_or { literals: 0 } }", "uses a as a Boolean"),
        ("constraints { linear { vars: 0 domain: [0, 1] } }", "differ in length"),
        ("constraints { no_overlap { intervals: 0 } }", "no interval"),
        ("variables { domain: [3, 1] }", "ascending"),
        ("constraints { lineal {} }", "lineal"),
    ],
)
def test_bad_input_has_a_place_and_a_cause(line, cause):
    with pytest.raises(symtool.InputError, match=cause) as caught:
        symtool.parse(PAIR + line, "cp-sat")
    assert caught.value.line == 4


def test_an_empty_file_is_no_model():
    with pytest.raises(symtool.InputError, match="no variable"):
        symtool.parse("# nothing\n", "cp-sat")


def test_arcs_without_loops_are_an_array():
    model = cp_model.CpModel()
    model.add_circuit(
        [(a, b, model.new_bool_var(f"arc_{a}_{b}")) for a, b in itertools.permutations(range(4), 2)]
    )
    assert [output.name for output in symtool.detect(model).model.outputs] == ["arc"]


def _idle_routes(model):
    """CP-SAT finds no solution once the node is sure to be skipped, though it lists that one."""
    stays, leaves = model.new_bool_var(""), model.new_bool_var("")
    model.add_multiple_circuit([(0, 1, ~stays), (1, 0, leaves), (1, 1, ~leaves)])


def _signed_remainder(model):
    """CP-SAT misses -2 % 2 = 0 under an enforcement literal."""
    x, y = (
        model.new_int_var_from_domain(cp_model.Domain.from_values([-2, 2]), ""),
        model.new_int_var(1, 2, ""),
    )
    model.add_modulo_equality(0, x, 2 * y).only_enforce_if(model.new_bool_var(""))


@pytest.mark.parametrize("build", [_idle_routes, _signed_remainder])
def test_no_symmetry_rests_on_what_cp_sat_gets_wrong(build):
    build(model := cp_model.CpModel())
    broken = symtool.add_breaking(model)
    assert broken.group.order == 1 and "may be hidden" in broken.verdict
