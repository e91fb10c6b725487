"""An annotation that may carry meaning costs symmetry, and is kept or refused. A harmless one costs none."""

from dataclasses import replace

import pytest

import symtool
from symtool import formats
from symtool.encoding.builder import FlatBuilder
from symtool.encoding.targets import find_target
from symtool.errors import InputError, SolverError
from symtool.workflows.verification.matching import match


def model(x="", y="", array="", first="", second="", solve=""):
    """Unannotated, x and y may change places. Lines after the first of a kind take the quick path."""
    return f"""var 0..3: z :: var_is_introduced;
var 0..3: x :: output_var{x};
var 0..3: y :: output_var{y};
array [1..2] of var int: xs{array} = [x,y];
constraint int_lin_eq([1,2,2],[z,x,y],6);
constraint int_ne(x,0){first};
constraint int_ne(y,0){second};
solve{solve} satisfy;
"""


def swaps(text):
    return symtool.detect(symtool.parse(text), symmetry="variable").order == 2


HARMLESS = [
    {},
    {"x": " :: is_defined_var :: mzn_check_var"},
    {"x": ' :: mzn_path("m.mzn|1|2") :: mzn_check_enum_var([1..3])'},
    {"array": " :: var_is_introduced"},
    {"first": " :: domain", "second": " :: ctx_pos :: defines_var(y) :: bounds"},
    {"first": ' :: mzn_constraint_name("one") :: tt_filt(true)', "second": ' :: "two"'},
    {"solve": " :: seq_search([int_search([x],afc_max,own_choice(3),credit(2,bbs(1))),warm_start([y],[1])])"},
    {"solve": " :: restart_luby(10) :: relax_and_reconstruct([x],50)"},
    {"solve": " :: priority_search([x],[int_search([y],smallest,indomain,complete)],smallest,complete)"},
    {"solve": " :: give_up_after(10)"},
]
# The name, its line, and where it stands.
MEANINGFUL = [
    ("soft", 6, {"first": " :: soft"}),
    ("soft", 6, {"first": " :: soft :: defines_var(x)"}),
    ("soft", 7, {"second": " :: defines_var(y) :: soft"}),
    ("weight", 6, {"first": " :: weight(1)", "second": " :: weight(2)"}),
    ("run", 6, {"first": ' :: run("a",[])', "second": ' :: run("b",[])'}),
    ("unless", 6, {"first": " :: unless(x)", "second": " :: unless(x)"}),
    ("universal", 2, {"x": " :: universal"}),
    ("stage", 2, {"x": " :: stage(1)", "y": " :: stage(2)"}),
    ("after", 2, {"x": " :: after(y)", "y": " :: after(y)"}),
    ("ranked", 4, {"array": " :: ranked"}),
    ("goal_hierarchy", 8, {"solve": " :: goal_hierarchy([int_max_goal(x),int_max_goal(y)])"}),
    ("goal", 8, {"solve": " :: goal(x) :: goal(y)"}),
    ("goals", 8, {"solve": " :: goals(xs)"}),
    ("goal", 8, {"solve": " :: goal(xs[2])"}),
    ("int_assign", 8, {"solve": " :: seq_search([seq_search([int_assign([y],indomain_min)])])"}),
]


@pytest.mark.parametrize("where", HARMLESS)
def test_a_harmless_annotation_costs_no_symmetry(where):
    text = model(**where)
    assert swaps(text) and swaps(formats.write_flat(formats.parse(text), "fzn-json"))
    assert "constraints:" in formats.write_readable(formats.parse(text), "yaml")


@pytest.mark.parametrize(("name", "line", "where"), MEANINGFUL)
def test_any_other_tells_variables_apart_however_it_is_written(name, line, where):
    read = formats.parse(model(**where))
    assert next(read.binding_annotations())[::2] == (name, line)
    assert not swaps(model(**where))
    for whole in (read, replace(read, source=None)):
        for format in ("fzn", "fzn-json"):
            text = formats.write_flat(whole, format)
            assert name in text and not swaps(text)


@pytest.mark.parametrize(("name", "line", "where"), MEANINGFUL)
def test_what_would_drop_it_refuses(name, line, where):
    read = symtool.parse(model(**where))
    for format in ("yaml", "mzn"):
        with pytest.raises(InputError, match=f"annotation {name}") as refusal:
            symtool.break_symmetry(read, to=format).text()
        assert refusal.value.line == line
    with pytest.raises(SolverError, match=f":{line}: cp-sat cannot take the annotation {name}"):
        list(symtool.solve(read, solver="cp-sat"))


@pytest.mark.parametrize(
    "where",
    [
        {"first": " :: weight(1)", "second": " :: weight(1)"},
        {"first": " :: unless(y)", "second": " :: unless(x)"},
        {"x": " :: stage(1)", "y": " :: stage(1)"},
        {"solve": " :: goal(z)"},
    ],
)
def test_annotations_that_treat_both_alike_keep_the_swap(where):
    assert swaps(model(**where))


def test_an_annotation_on_a_third_variable_pins_what_it_mentions():
    assert not swaps(model().replace(":: var_is_introduced", ":: copies(y)"))


def test_an_assumption_keeps_its_value():
    text = "var bool: a;\nvar bool: b;\nconstraint bool_not(a,b);\nsolve {} satisfy;"
    assert symtool.detect(symtool.parse(text.format(""))).order > 1
    assert symtool.detect(symtool.parse(text.format(":: assume([a])"))).order == 1


@pytest.mark.parametrize(("name", "order"), [("own_call", 2), ("gecode_on_restart_uniform_int", 1)])
def test_what_a_solver_sets_at_each_restart_is_pinned(name, order):
    text = f"var 1..3: x;\nvar 1..3: y;\nconstraint {name}(1,3,x);\nconstraint {name}(1,3,y);\nsolve satisfy;"
    assert symtool.detect(symtool.parse(text)).order == order


@pytest.mark.parametrize(("annotation", "dominates"), [("", True), (":: then_maximise(top)", False)])
def test_a_further_objective_rules_out_dominance(annotation, dominates):
    text = f"""var 1..4: x :: output_var; var 1..4: y :: output_var; var 1..4: top;
        constraint int_ne(x,y); constraint int_le(x,top); constraint int_le(y,top);
        solve {annotation} minimize top;"""
    assert symtool.break_symmetry(symtool.parse(text)).keeps_every_class != dominates


def test_an_annotated_definition_is_not_reused():
    text = """var 1..3: x :: output_var; var 1..3: y :: output_var; var bool: b; var bool: c;
        constraint int_eq_reif(x,1,b) :: soft; constraint int_eq_reif(y,1,c) :: soft; solve satisfy;"""
    assert not FlatBuilder(formats.parse(text), find_target("std"), "new").known


def test_verify_refuses_a_model_that_has_lost_one():
    with pytest.raises(InputError, match="lacks the annotation goal"):
        match(formats.parse(model(solve=" :: goal(x)")), formats.parse(model()), {})


LOADS = """include "all_different.mzn";
annotation prefer(var int: x);
annotation soft;
array[1..3] of var 0..3: load;
constraint all_different(load) {constraint};
constraint sum(load) = 4;
solve {solve} satisfy;
"""


@pytest.mark.parametrize(
    ("constraint", "solve", "found", "order"),
    [("", "", [], 6), ("", ":: prefer(load[1])", [("prefer", 7)], 2), (":: soft", "", [("soft", 5)], 1)],
)
def test_minizinc_models_keep_them(each_minizinc, constraint, solve, found, order):
    read = symtool.parse(LOADS.format(constraint=constraint, solve=solve), format="mzn")
    assert [annotation[::2] for annotation in read.binding_annotations()] == found
    assert symtool.detect(read, symmetry="variable").order == order
    flat = symtool.break_symmetry(read, to="fzn").text()
    assert {a.name for a in formats.parse(flat).binding_annotations()} == {name for name, _ in found}
    assert "fzn_all_different" not in flat
