"""The parser groups expressions as MiniZinc does, and no text gives the analysis a traceback.

SYMTOOL_GENERAL_MODELS sets how many models are mutated, twenty times each.
"""

import os
import random
import re
import subprocess

import pytest

from symtool import general
from symtool.api.general import uncompiled
from symtool.formats import ReadOptions
from symtool.general.language import File, UnreadableError, parse, place_of, tree
from tests.general.models import generate
from tests.soundness.source import models as other_models
from tests.soundness.source.printed import SOLVE

MODELS = int(os.environ.get("SYMTOOL_GENERAL_MODELS", 40))
RUNS = [  # operands, and the operators that may join them
    (["2", "3", "-5", "2 ^ 2", "7 div 2", "9 mod 4", "- 3 div 2"], ["+", "-", "*", "-"]),
    (
        [
            "true",
            "false",
            "not true",
            "not false = false",
            "1 + 1 < 2",
            "2 in 1..1 + 1 union {5}",
            "{1} subset {}",
        ],
        ["/\\", "\\/", "xor", "->", "<-", "<->", "/\\ let {int: z = 1} in"],
    ),
    (["{1, 2}", "{2, 3}", "{3}", "{1, 3, 4}"], ["union", "diff", "symdiff", "intersect"]),
]
SCRAPS = """( ) [ ] { } [| |] | , ; : :: .. ..< ++ = < - ^ ' " \\( % /* _ <> . 0x 1e
    99999999999999999999999 `f` $T
    if then else endif let in where var opt set of array any enum type tuple ann function constraint solve
    row col array2d index_set length forall sum min element cumulative int_search sort_by x nA ∞ ∧"""


def bracketed(node):
    if isinstance(node, tree.Literal):
        return node.text
    if isinstance(node, tree.Let):
        return bracketed(node.body)
    args = [bracketed(arg) for arg in node.args]
    if node.name == tree.SET:
        return f"{{{', '.join(args)}}}"
    return f"({node.name} {args[0]})" if len(args) == 1 else f"({f' {node.name} '.join(args)})"


def test_operators_group_as_in_minizinc(each_minizinc, tmp_path):
    rng, texts = random.Random(0), []
    for operands, operators in RUNS * 150:
        words = [rng.choice(operators if place % 2 else operands) for place in range(rng.choice((5, 7, 9)))]
        texts.append(" ".join(words))
    program = parse([File("model", "".join(f"constraint {text};" for text in texts))])
    read = zip(texts, program.constraints, strict=True)
    sure = {
        text: node for text, node in read if not any(tree.is_call(n, tree.OTHER) for n in tree.walk(node))
    }
    assert all("intersect" in text for text in texts if text not in sure)
    lines = (f'"\\(({text}) = {bracketed(node)})\\n"' for text, node in sure.items())
    (tmp_path / "model.mzn").write_text(f"output [{', '.join(lines)}];")
    done = subprocess.run([*SOLVE, tmp_path / "model.mzn"], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    verdicts = done.stdout.split()[:-1]
    assert [text for text, verdict in zip(sure, verdicts, strict=True) if verdict != "true"] == []


@pytest.mark.parametrize(
    "text",
    [
        "array[1..2, 1..2] of int: a = [| A: B: | 1: 1, 2 | 2: 3, 4 |];",
        "array[int] of int: a = [1: 5, 2: 6]; any: b = [(i, j): i | i, j in 1..2];",
        'string: s = "a \\(f("b \\(1 + (2))")) % ; \\" \\\\(";',
        "tuple(int, var bool): t; record(int: a): r = (a: 1); constraint t.2 /\\ r.a > 0;",
        "enum E = {a} ++ F(1..2) ++ _(1..3); constraint F^-1(x) = 1;",
        "constraint x[..< 3] = x[2<..] /* ; */ ∧ 1 `max` 2 ≥ 0x1F; % ;",
        'constraint :: "name" forall(i in S where i > 1, j = i + 1)(x[i] :: bounds default 0 > j) :: domain',
        "type Small = 1..3; function var $$E: 'my f'(array[$U] of var opt $$E: x) :: promise_total;",
        'output :: "section" [show(x)]; solve :: a :: b([c]) maximize -x',
    ],
)
def test_rarer_syntax_is_read_to_its_end(text):
    assert "last" in parse([File("model", f"{text}\n; int: last;")]).declarations


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("constraint 1 + ;", "; is not expected"),
        ('string: s = "a;', "no end"),
        ("constraint forall(i in", "the end of the file"),
        ("constraint " + "(" * 5000 + "x" + ")" * 5000, "too deeply"),
    ],
)
def test_a_fault_has_its_file_and_line(text, cause):
    files = [File("first", "int: n;\n"), File("second", f"int: m;\n\n{text}")]
    with pytest.raises(UnreadableError, match=cause) as raised:
        parse(files)
    assert place_of(files, raised.value.at)[:2] == ("second", 3)


def mutated(text, rng):
    words = re.findall(r"\w+|\s+|\S", text)
    for _ in range(rng.choice((1, 1, 2, 4))):
        place, other = rng.randrange(len(words)), rng.randrange(len(words))
        alike = [word for word in words if word.isidentifier() == words[place].isidentifier()]
        new = [
            [],
            [f" {rng.choice(SCRAPS.split())} "],
            [rng.choice(alike)],
            [rng.choice(alike)],
            words[other : other + 9],
        ]
        words[place : place + rng.choice((0, 1, 1, 1, 4))] = rng.choice(new)
    return "".join(words)


@pytest.mark.needs("minizinc")
def test_any_text_gives_a_proof_or_a_place():
    read = 0
    for seed in range(MODELS):
        rng, source = random.Random(seed), (generate, other_models.generate)[seed % 2](seed)
        for text in (mutated(source.text, rng) for _ in range(20)):
            try:
                analysis = general.analyse(uncompiled(text, "mzn", "model", ReadOptions()).source)
                for obstacle in filter(None, (analysis.refusal, *analysis.obstacles.values())):
                    assert analysis.place(obstacle).text in text
                general.Additions(analysis, [block for block, *_ in analysis.candidates]).text(only_new=False)
            except Exception as error:
                raise AssertionError(f"seed {seed}:\n{text}") from error
            read += analysis.refusal is None
    assert read > MODELS, "too few mutants reach the proof"
