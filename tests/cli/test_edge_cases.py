"""Odd models, from every format to every format. Each count was worked out by hand."""

import json
import math
from decimal import Decimal
from typing import NamedTuple

import pytest

import symtool as api
from tests.cli.running import detected, gecode_count, output, symtool

BIG = 2**60


class Case(NamedTuple):
    classes: int
    yaml: str
    fzn: str
    mzn: str
    json: dict
    cnf: str | None = None  # only Boolean models are written as CNF


def flat_json(variables, *constraints, arrays=None):
    return {
        "variables": {
            name: {"type": "bool"} if domain is bool else {"type": "int", "domain": domain}
            for name, domain in variables.items()
        },
        "arrays": {name: {"a": items} for name, items in (arrays or {}).items()},
        "constraints": [{"id": name, "args": args} for name, *args in constraints],
        "output": list(arrays or variables),
        "solve": {"method": "satisfy"},
        "version": "1.0",
    }


def declared(domain, *names):
    return "".join(f"var {domain}: {name} :: output_var;\n" for name in names)


def three_summing_to_five(names, yaml_names, quoted):
    """In 1..3: {1, 1, 3} and {1, 2, 2}."""
    return Case(
        2,
        "variables:\n"
        + "".join(f"  {name}: 1..3\n" for name in yaml_names)
        + f"constraints:\n  - {' + '.join(yaml_names)} == 5\n",
        declared("1..3", *names) + f"constraint int_lin_eq([1,1,1],[{','.join(names)}],5);\nsolve satisfy;\n",
        "".join(f"var 1..3: {name};\n" for name in quoted) + f"constraint {' + '.join(quoted)} = 5;\n",
        flat_json({name: [[1, 3]] for name in names}, ("int_lin_eq", [1, 1, 1], names, 5)),
    )


CASES = {
    "no variables": Case(
        1, "variables: {}\n", "solve satisfy;\n", "solve satisfy;\n", flat_json({}), "p cnf 0 0\n"
    ),
    "no constraints": Case(
        1,
        "variables: {a: bool, b: bool}\n",
        declared("bool", "a", "b") + "solve satisfy;\n",
        "var bool: a; var bool: b;\n",
        flat_json({"a": bool, "b": bool}),
        "p cnf 2 0\n",
    ),
    "an empty domain": Case(
        0,
        "variables: {a: 1..0, b: 1..2, c: 1..2}\n",
        declared("1..0", "a") + declared("1..2", "b", "c") + "solve satisfy;\n",
        "var 1..0: a; var 1..2: b; var 1..2: c;\n",
        flat_json({"a": [], "b": [[1, 2]], "c": [[1, 2]]}),
    ),
    "plainly unsatisfiable": Case(
        0,
        "variables: {a: bool, b: bool}\nconstraints: [a, not a]\n",
        declared("bool", "a", "b")
        + "constraint bool_clause([a],[]);\nconstraint bool_clause([],[a]);\nsolve satisfy;\n",
        "var bool: a; var bool: b; constraint a; constraint not a;\n",
        flat_json({"a": bool, "b": bool}, ("bool_clause", ["a"], []), ("bool_clause", [], ["a"])),
        "p cnf 2 2\n1 0\n-1 0\n",
    ),
    "unsatisfiable by search": Case(
        0,
        "variables: {a: bool, b: bool, c: bool}\nconstraints: [a != b, b != c, a != c]\n",
        declared("bool", "a", "b", "c")
        + "".join(f"constraint bool_not({pair});\n" for pair in ("a,b", "b,c", "a,c"))
        + "solve satisfy;\n",
        "array[1..3] of var bool: x; constraint forall(i, j in 1..3 where i < j)(x[i] != x[j]);\n",
        flat_json(dict.fromkeys("abc", bool), *(("bool_not", *pair) for pair in ("ab", "bc", "ac"))),
        "p cnf 3 6\n1 2 0\n-1 -2 0\n2 3 0\n-2 -3 0\n1 3 0\n-1 -3 0\n",
    ),
    # 2a + 2b + 1 <= 5: {0, 0}, {0, 1}, {0, 2} and {1, 1}.
    "constants and repeats in arrays": Case(
        4,
        "variables: {a: 0..3, b: 0..3}\nconstraints:\n  - sum([a, 1, b, a, b]) <= 5\n",
        "var 0..3: a;\nvar 0..3: b;\narray [1..5] of var int: x :: output_array([1..5]) = [a,1,b,a,b];\n"
        "constraint int_lin_le([1,1,1,1,1],x,5);\nsolve satisfy;\n",
        "array[1..5] of var 0..3: x;\nconstraint x[2] = 1 /\\ x[1] = x[4] /\\ x[3] = x[5] /\\ sum(x) <= 5;\n",
        flat_json(
            {"a": [[0, 3]], "b": [[0, 3]]},
            ("int_lin_le", [1] * 5, "x", 5),
            arrays={"x": ["a", 1, "b", "a", "b"]},
        ),
    ),
    # At most one of a and b, or c alone, less the swap; as floats the coefficients would be equal.
    "64-bit coefficients": Case(
        3,
        f"variables: {{a: 0..1, b: 0..1, c: 0..1}}\nconstraints:\n"
        f"  - {BIG} * a + {BIG} * b + {BIG - 1} * c <= {2 * BIG - 2}\n",
        declared("0..1", "a", "b", "c")
        + f"constraint int_lin_le([{BIG},{BIG},{BIG - 1}],[a,b,c],{2 * BIG - 2});\nsolve satisfy;\n",
        "var 0..1: a; var 0..1: b; var 0..1: c;\n"
        f"constraint {BIG} * a + {BIG} * b + {BIG - 1} * c <= {2 * BIG - 2};\n",
        flat_json(
            {name: [[0, 1]] for name in "abc"},
            ("int_lin_le", [BIG, BIG, BIG - 1], list("abc"), 2 * BIG - 2),
        ),
    ),
    "keywords": three_summing_to_five(
        ["lambda", "None", "sum"], ["var", "solve", "output"], ["'var'", "lambda", "'a b'"]
    ),
    "colliding names": three_summing_to_five(
        *[["sym_1", "aux_1", "X_INTRODUCED_0_"]] * 2, ["sym_1", "i", "j"]
    ),
    "accents": three_summing_to_five(["été", "ete", "夏"], ["été", "ete", "夏"], ["'été'", "ete", "'夏'"]),
}


def source_of(case, format):
    return json.dumps(case.json) if format == "fzn-json" else getattr(case, format)


def journeys():
    for name, case in CASES.items():
        formats = ["yaml", "fzn", "fzn-json", "mzn", *(["cnf"] if case.cnf else [])]
        for source in formats:
            # Every reader meets every writer through one flat model, so not all pairs are needed.
            for to in formats if source in ("yaml", "fzn") else (source, "fzn"):
                needs = [*(["minizinc"] if "mzn" in (source, to) else []), *(["fzn-gecode"] * (to == "fzn"))]
                yield pytest.param(name, source, to, marks=pytest.mark.needs(*needs))


def solution_count(text, format):
    if format == "fzn" and str(BIG) not in text and text.isascii():  # Gecode reads nothing else
        return gecode_count(text)
    return len(list(api.solve(api.parse(text, format, warn=print), all_solutions=True, strategy=None)))


@pytest.mark.parametrize(("name", "source", "to"), list(journeys()))
def test_one_solution_of_each_class_is_left(name, source, to):
    case = CASES[name]
    broken = output("break", "--from", source, "--to", to, stdin=source_of(case, source))
    assert solution_count(broken, to) == case.classes
    if source == to:
        again = output("break", "--from", to, stdin=broken)
        # What is left may have new symmetry of its own.
        assert min(case.classes, 1) <= solution_count(again, to) <= case.classes


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("format", ["yaml", "fzn", "fzn-json"])
def test_every_report_is_written(name, format, tmp_path):
    text = source_of(CASES[name], format)
    words = output("detect", "-v", "--from", format, "--html", tmp_path / "page.html", stdin=text)
    output("break", "--from", format, "--report", tmp_path / "report.json", stdin=text)
    report = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))
    assert report["order"] == detected("--from", format, stdin=text)["order"]
    assert (report["order"] == "1") == ("No symmetry" in words) == (not report["generators"])
    assert "</html>" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("to", ["yaml", "fzn", "fzn-json"])
def test_breaking_again_adds_names_that_do_not_collide(to):
    text = "variables:\n  m: {shape: [3, 3], domain: 0..1}\nconstraints:\n  - sum(m) == 4\n"
    text += "symmetries:\n  - rows: m\n    only: [0, 1]\n"
    once = output("break", "--symmetry", "declared", "--to", to, stdin=text)
    # Of the 126 matrices, 12 have their first two rows equal.
    assert solution_count(once, to) == (126 + 12) // 2
    twice = output("break", "--to", "fzn", stdin=once)  # the last row's cells are still interchangeable
    assert 0 < gecode_count(twice) < 69


@pytest.mark.needs("minizinc", "fzn-gecode")
@pytest.mark.parametrize("to", ["fzn", "fzn-json"])
def test_minizinc_keeps_its_annotations_as_flatzinc(to):
    text = """
        include "all_different.mzn";
        array[1..3] of var 1..4: x;
        constraint all_different(x) :: domain /\\ sum(x) <= 8;
        solve :: int_search(x, first_fail, indomain_max) :: restart_luby(50) minimize x[1];
    """
    flat = output("break", "--from", "mzn", "--to", to, "--target", "gecode", stdin=text)
    flat = output("break", "--symmetry", "declared", "--to", "fzn", stdin=flat)
    assert [line for line in flat.splitlines() if ":: domain" in line] == [
        "constraint all_different_int([x_1,x_2,x_3]) :: domain;"
    ]
    solve = flat.splitlines()[-1]
    assert "restart_luby(50)" in solve and "int_search([x_1,x_2,x_3],first_fail,indomain_max," in solve
    assert gecode_count(flat) >= 1


@pytest.mark.parametrize("blank", ["\t", "\xa0"])
def test_tabs_and_no_break_spaces_that_do_not_indent_yaml(blank):
    text = "variables:\n\t# three\n  x:\t{shape: [3], domain: 1..3}\t\n\t\nconstraints:\n  -\tsum(x)\t== 5\n"
    text = text.replace("\t", blank)
    broken = output("break", stdin=text)
    assert broken.startswith(text)
    assert solution_count(broken, "yaml") == 2


def test_an_order_of_more_than_4300_digits(tmp_path):
    text = "variables:\n  x: {shape: [1700], domain: 0..2}\nconstraints:\n  - sum(x) == 7\n"
    result = symtool("break", "--report", tmp_path / "report.json", stdin=text)
    order = json.loads((tmp_path / "report.json").read_text())["order"]
    assert order.isdigit() and len(order) == 4756
    assert Decimal(order) == math.factorial(1700)
    assert "about 3.00 × 10^4755 symmetries" in result.err
    assert "Order: 1700! (4,756 digits" in output("detect", stdin=text)


@pytest.mark.parametrize(
    "format", ["yaml", "fzn", "fzn-json", "cnf", pytest.param("mzn", marks=pytest.mark.needs("minizinc"))]
)
def test_paths_with_spaces_accents_and_capitals(format, tmp_path):
    folder = tmp_path / "mes modèles; $(x)"
    folder.mkdir()
    extension = format.replace("-", ".").upper()
    model, result, report = (folder / name for name in (f"été 1.{extension}", f"cassé.{extension}", "é.json"))
    model.write_text(source_of(CASES["no constraints"], format), encoding="utf-16")
    assert output("break", model, "-o", result, "--report", report) == ""
    assert solution_count(result.read_text(encoding="utf-8"), format) == 1
    assert json.loads(report.read_text(encoding="utf-8"))["model"]["name"] == str(model)


@pytest.mark.parametrize(
    ("format", "text", "limit"),
    [
        ("yaml", "variables: {x: bool}\nconstraints:\n  - all(x for i in range(10**12))\n", "array-size"),
        ("yaml", "variables:\n  x: {shape: [100000, 100000], domain: bool}\n", "array-size"),
        ("yaml", "variables: {x: bool}\nconstraints:\n  - " + "(" * 10_000 + "x" + ")" * 10_000, "nesting"),
        ("yaml", "parameters:\n  a: " + "[" * 10_000 + "]" * 10_000, "nest"),
        ("fzn", "solve :: " + "a(" * 10_000 + "1" + ")" * 10_000 + " satisfy;", "nesting"),
        ("fzn", "array [1..1000000000000] of var bool: x;\nsolve satisfy;", "array-size"),
        ("fzn-json", '{"solve": {"ann": ' + "[" * 10_000 + "]" * 10_000 + "}}", "nest"),
        ("cnf", "p cnf 1000000000000 1\n1 0\n", "array-size"),
    ],
    ids=lambda value: value[:12],
)
def test_a_limit_is_status_4_and_is_named(format, text, limit):
    result = symtool("break", "--from", format, stdin=text)
    assert (result.status, result.out) == (4, "")
    assert limit in result.err


@pytest.mark.parametrize("format", ["yaml", "fzn", "fzn-json", "mzn", "cnf"])
def test_the_limit_on_file_size_holds_for_every_format(format):
    text = source_of(CASES["no constraints"], format)
    result = symtool("break", "--from", format, "--limit", "file-size=5", stdin=text)
    assert (result.status, result.out) == (4, "")
    assert "--limit file-size=N" in result.err
