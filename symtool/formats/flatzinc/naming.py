"""Legal, distinct FlatZinc identifiers for arbitrary names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence

# The words of MiniZinc, which reads FlatZinc too, those of Gecode's lexer, and the annotations we write.
_RESERVED = """
    ann annotation any array bool case constraint default diff div else elseif endif enum false float
    function if in include infinity int intersect let list maximize minimize mod not of op opt output par
    predicate record satisfy set show show_cond solve string subset superset symdiff test then true tuple
    type union var variant_record where xor
    complete defines_var is_defined_var output_array output_var var_is_introduced
"""
RESERVED = frozenset(_RESERVED.split())
_LEGAL = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_PUNCTUATION = str.maketrans({"[": "_", ",": "_", "]": None})


def is_legal(name: str) -> bool:
    return name not in RESERVED and _LEGAL.fullmatch(name) is not None


def identifiers(names: Sequence[str], taken: Collection[str] = ()) -> list[str]:
    """One for each name, none of them `taken`. A legal name is kept, unless an earlier one is the same."""
    used: set[str] = set()
    chosen = []
    for name in names:
        keep = name not in used and name not in taken and is_legal(name)
        chosen.append(name if keep else "")
        if keep:
            used.add(name)
    suffixes: dict[str, int] = {}
    for place, name in enumerate(names):
        if not chosen[place]:
            identifier = stem = _stem(name)
            while identifier in used or identifier in taken:
                suffixes[stem] = suffixes.get(stem, 1) + 1
                identifier = f"{stem}_{suffixes[stem]}"
            used.add(identifier)
            chosen[place] = identifier
    return chosen


def _stem(name: str) -> str:
    """`x[1,2]` becomes `x_1_2`, `été` becomes `ete`, and `var` becomes `var_`."""
    stem = name.translate(_PUNCTUATION)
    if not _LEGAL.fullmatch(stem):
        stem = "".join(map(_spelt, unicodedata.normalize("NFKD", stem)))
        stem = stem if stem[:1].isalpha() else f"v{stem}"
    return f"{stem}_" if stem in RESERVED else stem


def _spelt(character: str) -> str:
    if character.isalnum():
        return character if character.isascii() else f"u{ord(character):x}"
    return "" if unicodedata.combining(character) else "_"
