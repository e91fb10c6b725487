import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

import symtool.formats.yaml
from symtool.errors import InputError, LimitError
from symtool.formats.yaml.evaluator import CALLABLE
from symtool.formats.yaml.reader import SEARCH_CHOICES, SECTIONS
from symtool.formats.yaml.symmetries import SYMMETRY_KEYS
from symtool.formats.yaml.variables import VARIABLE_KEYS
from symtool.limits import Limits
from tests.formats.yaml.test_expressions import read, solutions

ROOT = Path(__file__).parents[3]
EXAMPLES = sorted((ROOT / "examples").glob("*.yaml"))
SCHEMA = json.loads(Path(symtool.formats.yaml.__file__).with_name("schema.json").read_text())
HEAD = "parameters: {n: 3, hues: [red, blue]}\nvariables: {q: {shape: [n], domain: 0..2}, c: hues}\n"


def example(name, *definitions):
    return read((ROOT / "examples" / f"{name}.yaml").read_text(), definitions=definitions)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_read_and_fit_the_schema(path):
    model = example(path.stem)
    assert set(model.output_names()) == {v for v in model.variables if not v.introduced}
    assert all(constraint.line in model.source_lines for constraint in model.constraints)
    jsonschema.validate(yaml.safe_load(path.read_text()), SCHEMA)


@pytest.mark.parametrize(
    ("name", "definitions", "count"),
    [
        ("queens", ["n=5"], 10),
        ("colouring", [], 120),
        ("latin", ["n=3"], 12),
        ("graphs", ["n=4"], 2**6),
        ("binary-matrix", ["rows=2"], 2**6),
        ("schur", ["boxes=2", "n=4"], 2),
        ("schur", ["boxes=2", "n=5"], 0),
        ("bibd", ["v=3", "k=2"], 6),
        ("golfers", ["groups=2", "weeks=2"], 6 * 4),
    ],
)
def test_known_counts(name, definitions, count):
    assert solutions(example(name, *definitions)).total() == count


def test_the_schema_has_the_readers_keys_and_refuses_others():
    definitions = SCHEMA["definitions"]
    assert set(SCHEMA["properties"]) == set(SECTIONS)
    assert set(definitions["variable"]["properties"]) == set(VARIABLE_KEYS)
    assert set(definitions["symmetry"]["properties"]) == set(SYMMETRY_KEYS)
    for key, choices in SEARCH_CHOICES.items():
        assert definitions["phase"]["anyOf"][1]["properties"][key]["enum"] == list(choices)
    for wrong in (
        {"constraint": []},
        {"variables": {"x": {"shape": [2]}}},
        {"minimize": "x", "maximize": "x"},
    ):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(wrong, SCHEMA)


def test_the_manual_lists_every_function_and_its_models_read():
    manual = (ROOT / "docs" / "yaml.md").read_text()
    assert [name for name in CALLABLE if not re.search(rf"`{name}[(`]", manual)] == []
    models = [text for text in re.findall(r"(?s)```yaml\n(.*?)```", manual) if "\nvariables:" in f"\n{text}"]
    assert models
    for text in models:
        assert read(text).variables
        jsonschema.validate(yaml.safe_load(text), SCHEMA)


def test_words_that_yaml_or_python_would_take_for_something_else():
    model = read("""\ufeff# caf\x85\x92 \r
parameters: {lambda: 010, größe: 1 .. 2, states: [off, no, on, null, "New York", "in"]}\r
variables: {class: states, count: größe, µ: 08..lambda}\r
constraints:\r
  - class != off and class not in [no, on, null, "in"]\r
  - count([count, µ], 010) == count""")
    assert list(model.outputs[0].value_names.values()) == ["off", "no", "on", "null", "New York", "in"]
    assert list(solutions(model)) == [(4, 1, 10)]


def test_anchors_merge_keys_and_overrides(tmp_path):
    text = """
x-row: &row {shape: [2], domain: 0..1}
parameters: {n: &n 1, w: , top: n + 1}
variables: {a: *row, b: {<<: *row, shape: [*n], domain: w}, c: 0..top}
"""
    (tmp_path / "data.json").write_text('{"n": 9,\n\t"w": ["up", "down"]}')
    a, b, c = read(text, data=(str(tmp_path / "data.json"),), definitions=("n=3",)).outputs
    assert (len(a.items), len(b.items), b.value_names) == (2, 3, {0: "up", 1: "down"})
    assert str(c.items[0].domain) == "0..4"


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("constraints: []", 1),
        ("variables: {x: 1..0, y: 0..1}\nconstraints: [abs(x - y) * x > 0 or y // x == 1]", 0),
        ("variables: {x: {shape: [0, 2], domain: bool}}\nconstraints: [sum(x) == 0, all_different(x)]", 1),
        ("variables: {x: 0..1}\nconstraints: [1 > 2]", 0),
        ("variables: {x: 0..1, y: 0..1}\nconstraints: [9223372036854775807 * x - 2 * y >= 5]", 2),
        ("variables: {x: [1, 5..6]}\nconstraints: [" + " + ".join(["x"] * 600) + " > 600]", 2),
        ("variables: {x: {index: [-1..0], domain: bool}}\nconstraints: ['x[-1]']", 2),
    ],
    ids=range(7),
)
def test_edge_cases(text, count):
    assert solutions(read(text)).total() == count


@pytest.mark.parametrize(
    ("constraint", "column", "words"),
    [
        ("q[0] = 1", 10, "write '=='"),
        ("q[0] < q[-1]", 12, "does not count from the end"),
        ("q[0] < q[n]", 12, "the indices are 0..2"),
        ("sum(q[1:9]) == 1", 9, "index 9 is out of range"),
        ("'q[0] <  qq[1]'", 14, "did you mean q?"),
        ("alldifferent(q)", 5, "did you mean all_different?"),
        ("all_different()", 5, "write all_different(items"),
        ("c == rde", 10, "did you mean red?"),
        ("c == 1", 5, "names and numbers"),
        ("c + 1 == 2", 5, "no arithmetic"),
        ("q[0] / 2 == 1", 5, "write '//'"),
        ("sum(q) <= 1,000", 16, "split the number"),
        ("q[0] > 1.5", 12, "whole numbers"),
        ("q[0] > 0 && q[1] > 0", 14, "write `and`"),
        ("q[0] > 0 or q[1]", 17, "expected a condition"),
        ("q[0] + 1", 5, "expected a condition"),
        ("all(q[i] > 0 for i in n)", 27, "cannot loop over the number 3"),
        ("all(v > 0 for v in q if v > 1)", 29, "implies"),
        ("sum(q > 1", 8, "never closed"),
        ("n > 1) or (n", 10, "no opening bracket"),
        ("q[0] >", 10, "not a valid expression|ends too early"),
        ("q[0] % 0 == 1", 5, "division by zero"),
        ("q[0] * 2**70 + q[1] * 3 == 3", 5, "64 bits"),
        ("q[1: 2] == 1", 5, "in quotes"),
        ("int_lin_le([1], q, 2)", 5, "sizes"),
        ("not my_own_rule(q)", 5, "larger condition"),
        ("__import__('os').system('true')", 5, "not part of the language"),
        ("eval(n)", 5, "unknown function"),
        ("!q", 5, "not x"),
    ],
)
def test_faults_in_a_constraint(constraint, column, words):
    with pytest.raises(InputError) as caught:
        read(f"{HEAD}constraints:\n  - {constraint}\n")
    assert str(caught.value).startswith(f"m.yaml:4:{column}: ")
    assert any(part in str(caught.value) for part in words.split("|"))


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("", "1:1", "empty"),
        ("variables:\n  x: 0..1\n  x: 0..2\n", "3:3", "duplicate key 'x'"),
        ("# é€😀\nvariabels: {}\n", "2:1", "did you mean variables?"),
        ("variables:\n  x: {domian: bool}\n", "2:7", "did you mean domain?"),
        ("variables:\n  x: 1..10,000\n", "2:11", "split the number"),
        ("parameters:\n  n: 2,500\n", "2:7", "split the number"),
        ("variables:\n\tx: 0..1\n", "2:1", "a tab"),
        ("variables:\n  x: {shape: [-1], domain: bool}\n", "2:15", "negative"),
        ("variables: {é: bool}\nconstraints:\n  - |\n    é and\n      é or ö\n", "5:12", "unknown name 'ö'"),
        ("variables: {x: bool}\nconstraints:\n  - x and\n    (x or y)\n", "4:11", "unknown name 'y'"),
        (HEAD + "constraints:\n  - q[0] > 0\n    - q[1] > 1\n", "5:5", "indented too far"),
        ("parameters: {a: b, b: a}\n", "1:17", "in terms of itself"),
        ("parameters: {n: 2, ways: [n, s]}\nvariables: {x: ways}\n", "2:16", "only in quotes"),
        ("parameters: {nodes: [x, y]}\nvariables: {x: bool}\n", "2:13", "already"),
        ("parameters: &p {a: *p}\n", "1:20", "no anchor"),
        ("variables: {}\n---\nvariables: {}\n", "2:1", "second"),
        (HEAD + "minimize: q[0]\nmaximize: q[0]\n", "4:1", "one objective"),
        (HEAD + "search: {variables: q, value_choice: indomain_mx}\n", "3:38", "indomain_max"),
        (HEAD + "symmetries: [columns: q]\n", "3:14", "too few dimensions"),
        (HEAD + "symmetries: [{values: q, only: [1, 7]}]\n", "3:14", "7 is not in the domain of q[0]"),
        (HEAD + "symmetries: [cycles: '[[q[0], c]]']\n", "3:22", "domains differ"),
    ],
)
def test_faults_in_a_file(text, place, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert str(caught.value).startswith(f"m.yaml:{place}: ")
    assert words in str(caught.value)


def test_a_mistyped_override():
    with pytest.raises(InputError, match="did you mean hues"):
        read(HEAD, definitions=("hue=[a]",))


def bomb(sign, anchor):
    levels = (f"  a{i}: {anchor.format(i)} [{', '.join([f'{sign}a{i - 1}'] * 9)}]\n" for i in range(1, 12))
    return f"parameters:\n  a0: {anchor.format(0)} [1, 1]\n{''.join(levels)}minimize: sum(a11)"


@pytest.mark.parametrize(
    "text",
    [
        "minimize: sum(range(10**12))",
        "minimize: sum(i for i in 1..10**12)",
        "minimize: sum(1 for i in range(10**4) for j in range(10**4) for k in range(10**4))",
        "minimize: 9**9**9",
        "minimize: sum([0] * 10**10)",
        "minimize: " + "9" * 5000,
        "minimize: " + "(" * 10_000 + "1" + ")" * 10_000,
        "minimize: " + "[" * 10_000 + "]" * 10_000,
        "minimize: a" + "-" * 500 + "1",
        "minimize: " + "not " * 10_000 + "1",
        "minimize: " + "1 + " * 100_000 + "1",
        "variables: {x: {shape: [1000000, 1000000], domain: bool}}",
        "variables: {x: {index: [1..10**12], domain: bool}}",
        "minimize: m" + "[0, 0]" * 100_000,
        "symmetries: {rows: 0..10**12}",
        bomb("*", "&a{}"),
        bomb("", ""),
    ],
    ids=lambda text: text[:30],
)
def test_limits(text):
    with pytest.raises(LimitError, match=r"^m\.yaml:\d+"):
        read(text)


def test_a_limit_can_be_moved():
    with pytest.raises(LimitError, match="--limit array-size"):
        read("variables: {x: {shape: [21], domain: bool}}", limits=Limits(array_size=20))
    assert (
        len(read("variables: {x: {shape: [20], domain: bool}}", limits=Limits(array_size=20)).variables) == 20
    )


def test_an_unknown_predicate_is_kept_with_a_warning():
    warnings = []
    model = read(HEAD + "constraints: ['my_own_rule(q, {1, 3}, n > 1)']", warn=warnings.append)
    assert [(c.name, *map(str, c.args)) for c in model.constraints] == [
        ("my_own_rule", "(q[0], q[1], q[2])", "{1, 3}", "True")
    ]
    assert len(warnings) == 1


def test_search_and_objective():
    model = read(HEAD + "maximize: q[1]\nsearch: [c, {variables: 'q[::-1]', variable_choice: first_fail}]")
    assert (model.objective.sense, model.objective.value.name) == ("maximize", "q[1]")
    assert [(str(phase.variables), phase.variable_choice) for phase in model.search] == [
        ("(c,)", "input_order"),
        ("(q[2], q[1], q[0])", "first_fail"),
    ]


@pytest.mark.parametrize(
    ("entry", "description", "generators"),
    [
        ("rows: m", "rows of m", ["m[0,0]-m[1,0] m[0,1]-m[1,1]"]),
        ("{axis: 1, of: m}", "axis 1 of m", ["m[0,0]-m[0,1] m[1,0]-m[1,1]"]),
        ("rows: v", "rows of v", ["v[0]-v[1]", "v[1]-v[2]"]),
        ("{rows: v, only: [0, 2]}", "rows of v", ["v[0]-v[2]"]),
        ("{rows: [v, m], only: 0..1}", "rows of v and m", ["m[0,0]-m[1,0] m[0,1]-m[1,1] v[0]-v[1]"]),
        (
            "{rows: m, columns: m, together: true}",
            "rows of m together with columns of m",
            ["m[0,0]-m[1,1] m[0,1]-m[1,0]"],
        ),
        ("{values: c, only: [a, z]}", "values of c", ["(c, 0)-(c, 2)"]),
        ("values: 'v[1]'", "values of v[1]", ["(v[1], 0)-(v[1], 1)"]),
        (
            "{rows: 'v[:2]', values: 'v[:2]', together: true}",
            "rows of v[:2] together with values of v[:2]",
            ["(v[0], 0)-(v[1], 1) (v[0], 1)-(v[1], 0)"],
        ),
        ("cycles: '[[v[0], v[2]], [[c, a], [c, b]]]'", "the declared cycles", ["(c, 0)-(c, 1) v[0]-v[2]"]),
    ],
)
def test_declared_symmetries(entry, description, generators):
    variables = "variables: {m: {shape: [2, 2], domain: bool}, v: {shape: [3], domain: 0..1}, c: [a, b, z]}"
    (declaration,) = read(f"{variables}\nsymmetries:\n  - {entry}").declarations
    assert (declaration.description, declaration.line, declaration.trusted) == (description, 3, False)
    moves = [{**swap.variables, **swap.literals} for swap in declaration.generators]
    assert all(move[move[point]] == point for move in moves for point in move)
    pairs = [sorted(f"{a}-{b}" for a, b in move.items() if str(a) < str(b)) for move in moves]
    assert list(map(" ".join, pairs)) == generators
