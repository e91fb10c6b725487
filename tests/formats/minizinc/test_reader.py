"""Reading MiniZinc. The oracle is the same model under MiniZinc's standard library, solved by Gecode."""

import gzip
import subprocess

import pytest

from symtool import formats
from symtool.backends import find_solver
from symtool.constraints.catalogue import understand
from symtool.errors import InputError, SolverError
from symtool.formats import ReadOptions
from symtool.formats.minizinc.outline import Decision, outline

needs_minizinc = pytest.mark.usefixtures("each_minizinc")


def count(model):
    return sum(1 for _ in find_solver("cp-sat").run(model, all_solutions=True))


def count_by_minizinc(text):
    command = ["minizinc", "--solver", "gecode", "-G", "std", "-a", "-"]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True, timeout=60)
    return done.stdout.count("----------")


def test_the_outline_finds_decisions_and_nothing_else():
    text = r"""
        % var int: remark;
        /* var int: other; */ string: s = "a; var int: quoted; \(f(")", [1])) ; var int: late;";
        array[1..max(1, 2), {1, 2}] of var opt 1..3: grid :: note("=");
        var int: defined = sum(grid);
        var int: shown :: add_to_output = defined;
        array[1..2] of var 1..2: blanks = [1, _];
        type Digit = var 0..9; Digit: 'a b';
        var bool: helper(var int: x) = x > 0;
        constraint let { var int: local; } in local > 0;
        tuple(var int, int): pair;
        var set of 1..3: last
    """
    found = outline(text, "/nowhere/model.mzn", lambda file: False)
    assert found.decisions == [
        Decision("grid", 2, True),
        Decision("shown", 0, False),
        Decision("blanks", 1, False),
        Decision("'a b'", 0, False),
        Decision("last", 0, False),
    ]
    assert found.structured == ["pair"]


@needs_minizinc
@pytest.mark.parametrize(
    ("declared", "call", "kind"),
    [
        ("array[0..3] of var -1..4: x", "circuit(x)", "circuit"),
        ("array[-2..1] of var -2..2: x", "circuit(x)", "circuit"),
        ("array[2..5] of var 1..5: x", "subcircuit(x)", "subcircuit"),
        ("array[-1..1] of var 3..7: x; array[4..6] of var -1..2: y", "inverse(x, y) /\\ x[0] = 4", "inverse"),
        (
            "array[3..4] of var 0..3: l; array[0..2] of var 2..4: b",
            "bin_packing_load(l, b, w)",
            "bin_packing",
        ),
        ("array[0..2] of var -1..1: b", "bin_packing(3, b, w)", "bin_packing"),
        ("array[0..2] of var 0..2: b", "bin_packing_capa([2, 3], b, w)", "bin_packing"),
        ("array[-1..1] of var 0..1: x; var -2..2: i", "x[i] = 1 /\\ x[-1] = 0", "element"),
        ("array[1..3] of var 0..2: x", "max(x) - min(x) = 1", "max"),
        ("array[1..3] of var -1..3: x", "seq_precede_chain(x)", "precede"),
        ("array[1..3] of var 0..2: x", "table(x, [|0, 1, 2|2, 2, 1|])", "table"),
        ("array[0..2] of var 1..2: x", "regular(x, 2, 2, [|1, 2|0, 1|], 1, {1})", "regular"),
        ("array[0..2] of var 0..3: x", "cumulative(x, w, array1d(0..2, [1, 1, 1]), 2)", "cumulative"),
        ("array[1..3] of var 0..2: x", "global_cardinality(x, [0, 2], [1, x[1]])", "cardinality"),
        (
            "array[1..3] of var 0..2: x",
            "all_different(x) \\/ lex_less(x, [1, 0, 1]) \\/ nvalue(x) = 1",
            "clause",
        ),
    ],
)
def test_globals_stay_whole_and_keep_their_meaning(declared, call, kind):
    text = f'include "globals.mzn"; any: w = array1d(0..2, [1, 2, 2]); {declared}; constraint {call};'
    model = formats.parse(text, "mzn")
    assert kind in {understand(constraint).kind for constraint in model.constraints}
    assert count(model) == count_by_minizinc(text) > 0


@needs_minizinc
def test_names_enums_data_and_lines(tmp_path):
    folder = tmp_path / "mes modèles"
    folder.mkdir()
    (folder / "shifts.mzn").write_text("enum Shift = {early, 'day off'}; var Shift: extra;")
    (folder / "all_different.mzn").write_text("var bool: hidden_by_the_library;")
    (folder / "data.json").write_text('{"Nurse": ["ann", "bo"]}')
    (folder / "roster.mzn").write_text(
        'include "shifts.mzn"; include "all_different.mzn"; enum Nurse; int: last;\n'
        "array[Nurse, 0..last] of var Shift: work; var 1..3: fixed; var opt 1..2: spare;\n"
        "constraint fixed = 2 /\\ forall(d in 0..last)(\n"
        "  all_different(work[.., d]));\n"
        'output ["nothing"];'
    )
    options = ReadOptions(data=(str(folder / "data.json"),), definitions=("last=1",))
    model = formats.read(str(folder / "roster.mzn"), options=options)
    outputs = {output.name: output for output in model.outputs}
    assert list(outputs) == ["work", "fixed", "spare", "extra"]
    assert outputs["work"].axes == (("ann", "bo"), range(2))
    assert outputs["work"].value_names == {1: "early", 2: "day off"}
    assert (outputs["work"].items[2].name, outputs["fixed"].items) == ("work[bo,0]", (2,))
    assert "all_different(work[.., d]));" in {
        model.source_lines.get(model.line_of(c)) for c in model.constraints
    }
    assert count(model) == 2 * 2 * 3 * 2


@needs_minizinc
def test_files_that_minizinc_could_not_read_itself(tmp_path):
    (tmp_path / "part.mzn").write_text("var 1..n: x;")
    (tmp_path / "M.MZN.gz").write_bytes(gzip.compress('include "part.mzn";\r\nint: n;'.encode("utf-16")))
    (tmp_path / "N.DZN").write_text("n = 5; % é", encoding="utf-8-sig")
    model = formats.read(str(tmp_path / "M.MZN.gz"), options=ReadOptions(data=(str(tmp_path / "N.DZN"),)))
    assert count(model) == 5


@pytest.mark.needs("minizinc", "fzn-gecode")
@pytest.mark.parametrize("odd", ["model.mzn", "parts/outer.mzn", "parts/inner.mzn", "data.dzn"])
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\r"), ("utf-8-sig", "\r\n"), ("utf-16", "\n")])
def test_any_of_a_models_files_may_be_saved_in_any_way(odd, encoding, newline, tmp_path):
    """To MiniZinc, a comment that ends in a lone CR runs on over the rest of the file."""
    files = {
        "model.mzn": 'include "parts/outer.mzn";\ninclude "parts/inner.mzn";\nconstraint x < y;',
        "parts/outer.mzn": 'include "inner.mzn";\nvar 1..n: x;',
        "parts/inner.mzn": "int: n;\nvar 1..n: y;",
        "data.dzn": "n = 4;",
    }
    (tmp_path / "parts").mkdir()
    for name, text in files.items():
        saved = {"encoding": encoding, "newline": newline} if name == odd else {"encoding": "utf-8"}
        (tmp_path / name).write_text(f"% é\n{text}\n", **saved)
    model = formats.read(str(tmp_path / "model.mzn"), options=ReadOptions(data=(str(tmp_path / "data.dzn"),)))
    assert count(model) == 6


@needs_minizinc
def test_a_name_that_minizinc_refuses_is_shown_in_the_model():
    with pytest.raises(SolverError) as caught:
        formats.parse("% accents need quotes\nvar 1..2: été;", "mzn", "summer.mzn")
    assert "summer.mzn:2" in str(caught.value)
    assert "symtool" not in str(caught.value)


@needs_minizinc
def test_a_rejected_model_passes_the_message_on():
    with pytest.raises(SolverError, match="MiniZinc rejected the model") as caught:
        formats.parse("var 1..2: x;\nconstraint x < why;", "mzn", "typo.mzn")
    assert "undefined identifier `why'" in str(caught.value)
    assert "typo.mzn:2" in str(caught.value)
    with pytest.raises(InputError, match=r"absent\.dzn"):
        formats.parse("int: n;", "mzn", options=ReadOptions(data=("absent.dzn",)))


@needs_minizinc
def test_a_model_that_fails_while_it_is_compiled():
    warnings = []
    model = formats.parse("var 1..2: x; constraint x > 2;", "mzn", options=ReadOptions(warn=warnings.append))
    assert count(model) == 0
    assert "no solution" in warnings[0]


def test_missing_minizinc(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SolverError, match="needs the `minizinc` program"):
        formats.parse("var 1..2: x;", "mzn")


def test_a_solution_checker_is_refused_as_such():
    with pytest.raises(InputError, match="solution checker"):
        formats.parse("int: x; output [show(x > 0)];", "mzn", name="queens.mzc.mzn")
