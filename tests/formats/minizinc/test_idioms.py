"""What `break` adds is what a modeller would write. MiniZinc counts the solutions; the classes are known."""

import pytest

import symtool
from symtool.formats.minizinc import additions
from tests.formats.minizinc.test_edges import minizinc, printed

pytestmark = pytest.mark.needs("minizinc", "fzn-gecode")

QUEENS = """include "alldifferent.mzn"; int: n = 8; array[1..n] of var 1..n: q;
constraint alldifferent(q) /\\ alldifferent(i in 1..n)(q[i] + i) /\\ alldifferent(i in 1..n)(q[i] - i);"""
ROSTER = """enum STAFF = {Ada, Bo, Cy, Di}; enum DAY = {Mon, Tue, Wed, Thu, Fri};
array[DAY] of int: need = [2, 3, 1, 2, 2]; array[STAFF, DAY] of var bool: on;
constraint forall(d in DAY)(sum(on[.., d]) = need[d]) /\\ forall(s in STAFF)(sum(on[s, ..]) in 2..3);
constraint not on[Di, Mon];"""
GRAPHS = """enum V = {a, b, c, d, e}; array[V, V] of var bool: edge;
constraint forall(u, w in V)(edge[u, w] = edge[w, u]);
constraint forall(u in V)(not edge[u, u] /\\ sum(edge[u, ..]) = 2);"""
TOUR = """include "inverse.mzn"; array[1..5] of var 1..5: visit; array[1..5] of var 1..5: place;
constraint inverse(visit, place) /\\ sum(k in 1..5)(visit[k] * visit[k mod 5 + 1]) != 45;"""
LOADS = """include "bin_packing_load.mzn"; array[1..5] of var 1..3: machine; array[1..3] of var 0..21: load;
constraint bin_packing_load(load, machine, [7, 5, 4, 3, 2]);"""
WIDE = "array[1..2] of var 1..900: code; constraint (code[1] = 100) + 2 * (code[2] = 200) >= 2;"
CASES = {
    "queens": (
        QUEENS,
        12,
        ["can be rotated and reflected", "lex_lesseq([q[j] = i | i in 1..8, j in 1..n], view)"],
    ),
    "roster": (
        ROSTER,
        45,
        [
            "rows Ada, Bo and Cy of on are",
            "forall(i in Ada..Bo)(lex_lesseq(on[i, ..], on[enum_next(i), ..]))",
        ],
    ),
    "graphs": (GRAPHS, 1, ["as the vertices of a graph"]),
    "tour": (TOUR, 11, ["start anywhere and run either way", "visit[1] = 1 /\\ visit[2] < visit[5] );"]),
    "loads": (LOADS, 41, ["(value_precede_chain([1, 2, 3], machine));"]),
    "wide": (WIDE, 2, ["code[1] in {1, 100}"]),
}


@pytest.fixture
def no_fallback(monkeypatch):
    monkeypatch.setattr(additions, "PlainWriter", None)


@pytest.mark.usefixtures("no_fallback")
@pytest.mark.parametrize(("text", "classes", "phrases"), CASES.values(), ids=CASES)
def test_the_lines_are_few_and_leave_one_solution_of_each_class(text, classes, phrases):
    added = symtool.break_symmetry(symtool.parse(text, "mzn")).text(only_new=True)
    assert len(printed(text + added)) == classes
    assert len(added.splitlines()) < 30
    assert [phrase for phrase in phrases if phrase not in " ".join(added.split())] == [], added


@pytest.mark.usefixtures("no_fallback", "each_minizinc")
def test_enums_in_loops_and_swaps():
    text = """enum E = {p, q, r, s}; array[E] of var E: f; array[1..4] of var 0..2: x;
        constraint forall(e in E)(f[f[e]] = f[e]) /\\ sum(x) = 2;"""
    added = symtool.break_symmetry(symtool.parse(text, "mzn")).text(only_new=True)
    assert "increasing(x)" in added
    assert len(printed(text + added)) == 5 * 2  # the partitions of 4, and those of 2


@pytest.mark.usefixtures("no_fallback")
def test_our_names_avoid_the_models_and_can_be_pasted_twice():
    text = f"int: view = 1; enum j = {{i, k}}; {QUEENS}"
    added = symtool.break_symmetry(symtool.parse(text, "mzn")).text(only_new=True)
    assert "view2" in added
    assert len(printed(text + added + added)) == 12


def test_adding_a_member_to_an_enum_gets_our_message():
    added = symtool.break_symmetry(symtool.parse(ROSTER, "mzn")).text(only_new=True)
    longer = ROSTER.replace("Fri}", "Fri, Sat}").replace("2, 2]", "2, 2, 1]")
    assert "Data changed" in minizinc(longer + added).stderr


def test_a_complete_break_on_booleans_survives_chain_compression():
    """The standard decomposition of lex on Booleans loses a root implication in MiniZinc 2.6.4."""
    text = (
        "array[1..3, 1..3] of var bool: m; constraint forall(r in 1..3)(sum(m[r, ..]) + sum(m[.., r]) < 9);"
    )
    text += "constraint forall(r in 1..3)(sum(m[r, ..]) <= 2 /\\ sum(m[.., r]) <= 2);"
    model = symtool.parse(text, "mzn")
    broken = symtool.break_symmetry(model)
    assert broken.complete
    assert len(printed(broken.text())) == symtool.count(model).classes
