"""The proof rules, each on a small model that has the symmetry and on traps that only seem to.

A case in `cases/` is a paragraph: its name, `=>`, what is proved, and then the model. The names in `STOCK`
are declared for it, and `% data:` replaces some of their values. SYMTOOL_GENERAL_MODELS turns a long run on,
in which brute force judges every case and not just a sample.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple

import pytest

from symtool import general
from symtool.api.general import uncompiled
from symtool.formats import ReadOptions
from tests.general import oracle

STOCK = {  # a declaration, and its value
    "x": ("array[1..n] of var 1..m: x;", None),
    "y": ("array[1..n] of var 0..2: y;", None),
    "b": ("array[1..n] of var bool: b;", None),
    "g": ("array[1..n, 1..m] of var 0..1: g;", None),
    "w": ("array[1..n] of int: w;", "[1 + i div 3 | i in 1..n]"),
    "d": ("array[1..n, 1..n] of int: d;", "[|0, 1, 2|3, 0, 1|1, 1, 0|]"),
    "k": ("int: k;", "2"),
    "n": ("int: n;", "3"),
    "m": ("int: m;", "3"),
}
_GLOBALS = """all_different all_equal alternative bin_packing_load_fn disjunctive_opt
    alldifferent_except_0 arg_max bin_packing bin_packing_capa circuit count
    count_fn cumulative decreasing diffn element global_cardinality increasing inverse nvalue sort_fn table
    value_precede"""
IS_LONG_RUN = "SYMTOOL_GENERAL_MODELS" in os.environ
pytestmark = pytest.mark.needs("minizinc")


class Case(NamedTuple):
    name: str
    proved: set[str]
    text: str
    data: str


def _case(paragraph):
    heading, text = paragraph.split("\n", 1)
    name, proved = heading.split(" =>")
    text, _, data = text.partition("% data:")
    for stock, (declaration, value) in STOCK.items():
        if re.search(rf"\b{stock}\b", text):
            text = f"{declaration}\n{text}"
            data += f" {stock} = {value};" * bool(value and not re.search(rf"\b{stock} =", data))
    includes = [
        f'include "{one}.mzn";\n'
        for one in _GLOBALS.split()
        if f"{one.removesuffix('_fn').removesuffix('_opt')}(" in text
    ]
    text += "\nsolve minimize cost;" * ("cost" in text)
    return Case(name, set(filter(None, proved.strip().split(", "))), "".join([*includes, text]), data)


CASES = [
    _case(paragraph)
    for file in sorted(Path(__file__).with_name("cases").iterdir())
    for paragraph in file.read_text().strip().split("\n\n")
]
PROVED = [case for case in CASES if case.proved]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_just_this_is_proved(case):
    analysis = general.analyse(uncompiled(case.text, "mzn", "case", ReadOptions()).source, dominance=False)
    reasons = [general.reason(block, analysis.program) for block, *_ in analysis.candidates]
    found = [re.match(r"(\w+ of \w+).* interchangeable( in each .* own)?", one).groups("") for one in reasons]
    assert {"".join(parts) for parts in found} == case.proved


@pytest.mark.parametrize(
    ("each_minizinc", "case"),
    [
        *(("installed", case) for case in PROVED[:: 1 if IS_LONG_RUN else 16]),
        *(("current", case) for case in PROVED[:: 1 if IS_LONG_RUN else 1000]),
    ],
    indirect=["each_minizinc"],
    ids=lambda value: getattr(value, "name", value),
)
def test_no_class_is_lost(each_minizinc, case, tmp_path):
    for order in ("lex", "antilex") if each_minizinc == "installed" else ("auto",):
        added = oracle.written(case.text, tmp_path, order)
        assert added, "MiniZinc rejects every constraint"
        before, _ = oracle.check(case.text, added, case.data, tmp_path)
        assert before > 0
