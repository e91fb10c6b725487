"""Where a MiniZinc model enters and leaves. The oracle is what MiniZinc itself prints, before and after."""

import os
import shlex
import shutil
import subprocess

import pytest

import symtool
from symtool import formats
from symtool.formats.minizinc import breaking_calls, printer
from symtool.formats.minizinc.outline import DATA_CHANGED
from symtool.model.orderings import Lex, Rule, Step

pytestmark = pytest.mark.needs("minizinc", "fzn-gecode")


def minizinc(text, *arguments):
    command = ["minizinc", "--solver", "gecode", "-G", "std", *arguments, "-"]
    return subprocess.run(command, input=text, capture_output=True, text=True, timeout=120)


def printed(text, *arguments):
    done = minizinc(text, "-a", "--output-mode", "dzn", *arguments)
    assert done.returncode == 0, done.stderr + text
    return {solution.strip() for solution in done.stdout.split("-" * 10)[:-1]}


def left_of(text, **options):
    """The written model, and its solutions, which must be some of the original's."""
    written = symtool.break_symmetry(symtool.parse(text, "mzn"), **options).text()
    left = printed(written)
    assert left <= printed(text)
    return written, left


MANY = ", ".join(f"member{k}" for k in range(30))
BINS = """
    array[1..3] of var 1..2: bin;
    constraint forall(b in 1..2)(sum(i in 1..3)(bin[i] = b) <= 2 + 0 * ({uses}));
"""


CHANGES = [
    ("int: p", "p", "p = -3", "p = 3"),
    ("array[int] of int: p", "sum(p)", "p = [1, 2]", "p = [1, 2, 3]"),
    ("array[int] of int: p", "sum(p)", "p = [1, 2]", "p = array1d(0..1, [1, 2])"),
    ("array[1..60] of int: p", "sum(p)", "p = [-k | k in 1..60]", "p = [-2, -1] ++ [-k | k in 3..60]"),
    ("array[1..30] of bool: p", "p[1]", "p = [k > 3 | k in 1..30]", "p = [k < 28 | k in 1..30]"),
    ("array[1..9] of set of int: p", "card(p[1])", "p = [1..k | k in 1..9]", "p = [2..k | k in 1..9]"),
    (
        "array[1..9] of float: p",
        "round(p[1])",
        "p = [k / 7 | k in 0..8]",
        "p = [k / 7.000001 | k in 0..8]",
    ),
    ("float: p", "ceil(p)", "p = 1.0", "p = 1.0000000000000002"),
    ("float: p", "ceil(p)", "p = -0.1 - 0.2", "p = -0.3"),
    ("array[1..3] of float: p", "ceil(p[1])", "p = [0.3, 0.0, 1e-9]", "p = [0.1 + 0.2, 0.0, 1e-9]"),
    ("array[int] of float: p", "floor(p[1])", "p = [128.0]", "p = [127.99999999999999]"),
    ("array[1..20] of opt int: p", "sum(p)", "p = [0 | k in 1..20]", "p = [<>, 0] ++ [0 | k in 3..20]"),
    ("opt int: p", "occurs(p)", "p = <>", "p = 0"),
    ("string: p", "string_length(p)", r'p = "a\"\\(b"', 'p = "a"'),
    ("enum P", "card(P)", "P = {a, b}", "P = {c}"),
    (
        "enum E = {a, b}; array[1..20] of E: p",
        "(p[1] = a)",
        "p = [a | k in 1..20]",
        "p = [b | k in 1..20]",
    ),
    ("enum P; P: p", "(p + 0)", "P = {a, b}; p = a", "P = {b, a}; p = a"),
    ("enum P", "(a + 0)", "P = {a, b}", "P = {b, a}"),
    ("enum P", "(a + 0)", f"P = {{a, b, {MANY}}}", f"P = {{b, a, {MANY}}}"),
    (
        "array[1..90] of int: p",
        "p[2]",
        "p = [infinity] ++ [k | k in 2..90]",
        "p = [-infinity] ++ [k | k in 2..90]",
    ),
    (
        "array[1..90] of float: p",
        "round(p[2])",
        "p = [infinity] ++ [k / 2 | k in 2..90]",
        "p = [0.0] ++ [k / 2 | k in 2..90]",
    ),
    ("int: p; array[1..2] of var 1..2: y; constraint y[1] < y[2]", "p", "p = 1", "p = 1; y = [1, _]"),
    ("int: p; var opt 1..2: y; constraint absent(y)", "p", "p = 1", "p = 1; y = <>"),
    ("int: p; var set of 1..2: y; constraint card(y) = 2", "p", "p = 1", "p = 1; y = 1..2"),
    ("int: p; int: q = 2 * p; function int: f() = q", "f()", "p = 1", "p = 2"),
    ("array[1..2] of var 1..2: p; constraint p[1] < p[2]", "0", "p = [1, _]", "p = [_, 2]"),
    (
        "array[1..3] of var opt bool: p; constraint p[3] = p[1]",
        "0",
        "p = [true, <>, _]",
        "p = [true, _, <>]",
    ),
]


@pytest.mark.parametrize(
    ("each_minizinc", "declared", "uses", "data", "other"),
    # The current MiniZinc is ten times as slow.
    [*(("installed", *case) for case in CHANGES), *(("current", *case) for case in CHANGES[::4])],
    indirect=["each_minizinc"],
)
def test_other_data_stops_the_compile(declared, uses, data, other, each_minizinc, tmp_path):
    text = f"{declared};" + BINS.format(uses=uses)
    (tmp_path / "week.dzn").write_text(data)
    (tmp_path / "m.mzn").write_text(text)
    added = symtool.break_symmetry(symtool.load(tmp_path / "m.mzn", tmp_path / "week.dzn")).text(
        only_new=True
    )
    assert len(printed(text + added, "-D", data)) == 1
    stopped = minizinc(text + added, "-D", other)
    assert stopped.returncode != 0
    assert DATA_CHANGED in stopped.stderr


def test_the_guard_is_short_for_large_data_and_leaves_out_what_only_the_output_uses():
    text = "array[1..5000] of int: p; string: title; output [title];" + BINS.format(uses="sum(p)")
    table = "[k * k mod 1009 | k in 1..5000]"
    model = symtool.parse(text, "mzn", parameters={"p": table, "title": '"May"'})
    added = symtool.break_symmetry(model).text(only_new=True)
    assert len(added) < 1000
    assert len(printed(text + added, "-D", f'p = {table}; title = "June"')) == 1


@pytest.mark.parametrize(
    ("before", "after"),
    [("int: n = 3", "int: n = 4"), ("[1, 1, 2]", "[1, 2, 2]"), ("{a, b, c}", "{a, c, b}")],
)
def test_editing_a_value_in_the_model_stops_the_compile(before, after):
    written, _ = left_of(
        "int: n = 3; enum E = {a, b, c}; array[E] of int: kg = array1d(E, [1, 1, 2]);"
        "array[E] of var 0..n: x; constraint sum(e in E)(kg[e] * x[e]) = 4;"
    )
    assert DATA_CHANGED in minizinc(written.replace(before, after, 1)).stderr


@pytest.mark.parametrize(
    "table", ["[n, 2, 2]", "[+3, 2, 2]", "[k | k in [(n), 2, 2]]", "array1d(1..n, [n, 2, 2])"]
)
def test_a_table_is_data_whatever_it_starts_with(table):
    text = f"int: n = 3; array[1..n] of int: kg = {table}; array[1..n] of var 0..1: x;"
    written, _ = left_of(text + "constraint sum(k in 1..n)(kg[k] * x[k]) = 5;")
    assert DATA_CHANGED in minizinc(written.replace("2, 2]", "2, 1]", 1)).stderr


@pytest.mark.parametrize(
    ("declared", "parameters", "cause"),
    [
        ("var 1..2: y; array[1..2] of var 1..2: p", {"p": "[y, _]"}, "defines p by the variable y"),
        ('string: p; function string: show(string: s) = ""', {"p": '"a"'}, "its own `show`"),
    ],
)
def test_data_that_cannot_be_guarded_is_refused(declared, parameters, cause):
    uses = "string_length(p)" if "string" in declared else "0"
    model = symtool.parse(f"{declared};" + BINS.format(uses=uses), "mzn", parameters=parameters)
    with pytest.raises(symtool.NotApplicableError, match=cause):
        symtool.break_symmetry(model).text()


def test_an_enum_from_the_data_may_be_renamed_but_not_resized():
    text = "enum Nurse; array[Nurse] of var 0..2: nights; constraint sum(nights) = 2;"
    model = symtool.parse(text, "mzn", parameters={"Nurse": "{al, bo, cy}"})
    written = symtool.break_symmetry(model).text()
    assert len(printed(written, "-D", "Nurse = {di, ed, flo}")) == 2
    assert DATA_CHANGED in minizinc(written, "-D", "Nurse = {di, ed}").stderr


def test_running_again_on_stale_lines_says_to_delete_them():
    text = "int: n; array[1..n] of var 0..1: x; constraint sum(x) = 1;"
    written = symtool.break_symmetry(symtool.parse(text, "mzn", parameters={"n": 3})).text()
    with pytest.raises(symtool.SolverError, match="hint: delete the lines"):
        symtool.parse(written, "mzn", parameters={"n": 4})


def test_the_guard_is_off_when_the_constraints_are():
    text = "int: n; array[1..n] of var 0..1: x; constraint sum(x) = 1;"
    written = symtool.break_symmetry(symtool.parse(text, "mzn", parameters={"n": 3})).text()
    assert len(printed(written, "-D", "n = 4; mzn_ignore_symmetry_breaking_constraints = true")) == 4


def test_random_data_is_refused():
    model = symtool.parse("int: n = uniform(2, 3); array[1..n] of var 0..1: x; constraint sum(x) = 1;", "mzn")
    with pytest.raises(symtool.NotApplicableError, match="random numbers with uniform"):
        symtool.break_symmetry(model).text()


OPTIONAL = [
    ("enum Van = {v1, v2}; array[1..3] of var opt Van: x; constraint alldifferent(x);", 13, 3),
    ("array[1..3] of var opt 0..1: x; constraint alldifferent(x);", 13, 3),
    ("array[1..3] of var opt {-2, 5}: x; constraint alldifferent(x);", 13, 3),
    ("array[1..3] of var opt bool: x; constraint sum(j in 1..3)(occurs(x[j])) = 1;", 6, 1),
    ("array[1..3] of var opt 1..2: x = [_, <>, 2]; constraint x[1] != 2;", 2, 1),
    ("array[1..2] of var opt 0..2: x; constraint deopt(x[1]) + deopt(x[2]) = 1;", 4, 1),
]


@pytest.mark.parametrize(("text", "solutions", "classes"), OPTIONAL)
def test_an_absent_variable_has_no_value(text, solutions, classes, each_minizinc):
    text = f'include "alldifferent.mzn"; {text}'
    counted = symtool.count(symtool.parse(text, "mzn"))
    assert (counted.solutions, counted.classes) == (solutions, classes)
    assert len(left_of(text, complete=True)[1]) == classes


def test_absence_is_none_in_a_solution_and_prints_as_minizinc_does():
    model = symtool.parse(
        "var opt bool: b; array[1..2] of var opt 0..1: x;constraint b = false /\\ absent(x[1]) /\\ x[2] = 0;",
        "mzn",
    )
    assert list(symtool.solve(model)) == [
        {"occurs(b)": True, "b": False, "occurs(x)": [False, True], "x": [None, 0]}
    ]


def test_a_set_that_a_library_replaces_by_booleans(each_minizinc):
    text = 'include "nosets.mzn"; array[1..2] of var set of 1..3: s; constraint forall(t in s)(card(t) = 1);'
    counted = symtool.count(symtool.parse(text, "mzn"))
    assert (counted.solutions, counted.classes) == (9, 1)
    assert len(left_of(text)[1]) == 1


def test_outputs_that_are_computed_from_replaced_sets_stay_outputs():
    text = """include "nosets.mzn"; array[1..2] of var set of 1..2: s;
        var int: n :: output = card(s[1]) + 2 * card(s[2]); var set of 1..2: u :: output = s[1] union s[2];"""
    model = symtool.parse(text, "mzn")
    assert [output.name for output in model.outputs] == ["s", "n", "u"]
    assert symtool.count(model).solutions == 16


def test_a_variable_that_the_models_own_reverse_map_replaces_is_left_alone():
    text = """
        function var int: digits(var bool: a, var bool: b) :: output_only;
        function int: digits(bool: a, bool: b) = 2 * a + b;
        var 0..3: n; array[1..2] of var 0..1: y;
        constraint let { var bool: a; var bool: b; constraint (n = digits(a, b)) :: is_reverse_map }
          in a /\\ (b <-> y[1] = y[2]);
    """
    warnings = []
    broken = symtool.break_symmetry(symtool.parse(text, "mzn", warn=warnings.append))
    assert "in place of n" in warnings[0]
    assert {solution.split(";")[0] for solution in printed(broken.text())} == {"n = 2", "n = 3"}


def test_a_declaration_of_any_type_that_is_shown_is_an_output(each_minizinc):
    text = 'array[1..2] of var 0..2: x; any: t :: output = [x[1] + 1, 2 * x[2]]; any: s :: output = "hi";'
    assert [output.name for output in symtool.parse(text, "mzn").outputs] == ["x", "t"]


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        ("var set of 1..3: s; any: x :: output = [k + 1: k | k in s];", 4),
        ("array[1..3] of var bool: b; any: n :: output = [bool2int(v) | v in b]; constraint sum(n) = 1;", 1),
        ("array[1..2] of var 0..3: x; any: t = x[1] * x[2]; constraint t = 2;", 1),
    ],
)
def test_declarations_whose_type_is_inferred(text, classes, each_minizinc):
    assert len(left_of(text)[1]) == classes


ROWS = "array[1..2, 1..2] of var 0..1: m; constraint forall(r in 1..2)(m[r, 1] <= m[r, 2]);"


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        (ROWS + "predicate lex_lesseq(array[int] of var int: a, array[int] of var opt int: b) = false;", 3),
        (
            "predicate value_precede_chain(array[int] of int: c, array[int] of var int: a) = false;"
            "array[1..3] of var 1..3: x; constraint x[1] != x[2] /\\ (x[3] = x[1] \\/ x[3] != x[2]);",
            2,
        ),
        (
            "function array[int] of var int: reverse(array[int] of var int: a) = [0 | v in a];"
            "array[1..4] of var 0..1: h; constraint forall(k in 1..3)(h[k] + h[k + 1] <= 1) /\\ sum(h) = 2;",
            2,
        ),
        (
            "enum A = {a1, a2}; enum B = {b1, b2, b3}; array[1..2] of var A: p; array[1..2] of var B: q;"
            "constraint forall(k in 1..2)((p[k] = a1 -> q[k] = b1) /\\ (p[k] = a2 -> q[k] > b1))"
            " /\\ count(k in 1..2)(q[k] = b3) <= 1;",
            5,
        ),
        (
            "enum P = {p1, p2, p3}; array[P] of var 0..3: l; array[P] of var 0..3: r;"
            "constraint sum(k in P)(k * l[k]) + sum(k in P)((4 - k) * r[k]) = 1 /\\ sum(l) * sum(r) = 0;",
            1,
        ),
    ],
)
def test_names_and_types_that_would_change_the_plain_spelling(text, classes, each_minizinc):
    assert len(left_of(text)[1]) == classes


def test_a_model_that_takes_every_name_we_could_use_is_refused_with_the_cause():
    taken = "predicate {}(array[int] of var int: a, array[int] of var int: b, int: c) = true;"
    model = symtool.parse(ROWS + taken.format("lex_lesseq") + taken.format("fzn_lex_lesseq_int"), "mzn")
    with pytest.raises(symtool.NotApplicableError, match="its own `fzn_lex_lesseq_int`"):
        symtool.break_symmetry(model).text()


@pytest.mark.parametrize(
    "wrong", ["x[1..10] ++ [x[12], x[11]]", "x[1..11] ++ [x[25]]", "x[0..11]", "nothing"]
)
def test_reading_back_notices_a_wrong_spelling_even_at_the_last_position(wrong, monkeypatch):
    model = symtool.parse("array[1..24] of var 0..5: x;", "mzn")
    x, spell = model.outputs[0].items, printer.Printer._vector
    monkeypatch.setattr(printer.Printer, "_vector", lambda *args: spell(*args).replace("x[1..12]", wrong))
    steps = [
        Step(Rule.SWAPS, (Lex((x[:12], x[12:])),), comment="halves"),
        Step(Rule.SWAPS, (Lex((x[1:4], x[21:])),), comment="ends"),
    ]
    added = " ".join(formats.write_readable(model, "mzn", steps, only_new=True).split())
    assert "lex_lesseq([x[1], x[2], x[3]," in added
    assert "lex_lesseq(x[2..4], x[22..24])" in added


def test_text_that_means_something_else_in_every_spelling_is_refused(monkeypatch):
    model = symtool.parse("var 0..5: a; var 0..5: b; constraint a * b <= a + b + 3;", "mzn")
    monkeypatch.setattr(printer.Printer, "_body", lambda *_: "a > b")
    monkeypatch.setattr(breaking_calls.PlainWriter, "_inequality", lambda *_: "a > b")
    with pytest.raises(symtool.NotApplicableError, match="gives `a > b` another meaning"):
        symtool.break_symmetry(model).text()


def test_variables_that_share_a_path_stay_apart(each_minizinc):
    """MiniZinc 2.6.4 merges the coercions of x when it records paths."""
    text = "array[1..3] of var 0..3: x; constraint sum(x) = 4; solve minimize 0.5 * sum(x);"
    assert symtool.count(symtool.parse(text, "mzn"), "gecode").solutions == 12


def test_a_flag_that_minizinc_fails_with_is_dropped(tmp_path, monkeypatch):
    real = shlex.quote(shutil.which("minizinc"))
    launcher = tmp_path / "minizinc"
    launcher.write_text(
        f'#!/bin/sh\ncase "$*" in *half-reif*|*paths*) kill -ABRT $$;; esac\nexec {real} "$@"\n'
    )
    launcher.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    group = symtool.detect(
        symtool.parse("array[1..3] of var 0..3: x; constraint x[1] + x[2] = 2 * x[3];", "mzn")
    )
    assert group.order == 4
    assert not group.why("x[1]", "x[3]").symmetric
