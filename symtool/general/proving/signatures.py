"""What the library's functions do with sorts. Any other function spoils all that it is given.

A signature lists the arguments, and after `->` a result that has a sort:

    a       any member or set; one letter is one type       #       a value that must not change
    {a}     a set of a                                      0       a member that is compared with 0
    [*]a    an array whose order does not matter            [a]b    an array that is indexed by a
    [=]a    one of several arrays that may be shuffled together    1       the number 1

Each says that the function commutes with every permutation of each letter, and with those shuffles.
"""

from __future__ import annotations

import re
from typing import NamedTuple

_TABLE = {
    "a a": "= != xor <-> disjoint",
    "a [*]a": "in",
    "{a} {a}": "subset superset",
    "{a} {a} -> {a}": "union intersect diff symdiff",
    "{a}": "card",
    "a": "occurs absent",
    "#": "redundant_constraint implied_constraint symmetry_breaking_constraint",
    "[*]#": "forall exists xorall iffall sum product min max count sort",
    "[*]# #": "sort",
    "[*]# [*]#": "clause",
    "# [*]#": "maximum minimum",
    "[*]a": "all_different alldifferent all_equal nvalue all_disjoint at_most1",
    "[*]0": "alldifferent_except_0 all_different_except_0",
    "[*]a {a}": "alldifferent_except all_different_except among",
    "[*]{a} -> {a}": "array_union",
    "[*]a -> {a}": "array2set",
    "[*]{a} {a}": "partition_set",
    "# [*]a": "nvalue",
    "[*]a a": "count count_eq member",
    "[*]a a #": "count count_eq count_neq count_leq count_lt count_geq count_gt",
    "# [*]a a": "at_least at_most exactly atleast atmost",
    "# [*]a {a}": "among",
    "[*]a [=]a -> [=]#": "global_cardinality global_cardinality_closed",
    "[*]a [=]a [=]#": "global_cardinality global_cardinality_closed",
    "[*]a [=]a [=]# [=]#": """global_cardinality global_cardinality_closed global_cardinality_low_up
        global_cardinality_low_up_closed""",
    "# [=]a [=]#": "bin_packing",
    "[a]# [=]a [=]#": "bin_packing_load bin_packing_capa",
    "[=]# [=]#": "disjunctive disjunctive_strict bin_packing_load",
    "# # [=]# [=]#": "alternative span",
    "[=]# [=]# [=]# #": "cumulative",
    "[=]# [=]# [=]# [=]#": "diffn diffn_nonstrict",
    "[=]# [=]# [=]# # #": "knapsack",
    "a [a]b b": "element",
    "[a]b [b]a": "inverse",
    "[a]a": "circuit subcircuit symmetric_all_different",
    "[a]b [b]{a}": "int_set_channel",
    "[a]{b} [b]{a}": "inverse_set",
    "{a} [a]#": "link_set_to_booleans",
}
# These come first, for the arguments that they fit. Tasks of length 1 overlap only if they start together.
_SPECIAL = {
    "[=]a [=]a": "= !=",
    "[=]a [=]1": "disjunctive disjunctive_strict",
    "[=]a [=]1 [=]# #": "cumulative",
    "[=]a [=]b [=]1 [=]1": "diffn",
    "[=]a [=]# [=]1 [=]#": "diffn",
    "[=]# [=]a [=]# [=]1": "diffn",
}


class Signature(NamedTuple):
    arguments: list[str]
    result: str
    is_special: bool


SIGNATURES: dict[tuple[str, int], list[Signature]] = {}
for _text, _names in (*_SPECIAL.items(), *_TABLE.items()):
    _arguments, _, _result = _text.partition(" -> ")
    for _name in _names.split():
        _signature = Signature(_arguments.split(), _result, _text in _SPECIAL)
        SIGNATURES.setdefault((_name, len(_signature.arguments)), []).append(_signature)

# Built-in functions whose result depends on the values of their arguments alone. Those that reflect on a
# variable's bounds, and those that draw random numbers, are left out on purpose.
_PURE = """
    abs acos arg_max arg_min arg_sort array_intersect asin atan bool2float bool2int ceil col cos cosh
    decreasing default deopt div enum_next enum_of enum_prev exp floor increasing index_sets_agree int2float
    length lex_greater lex_greatereq lex_less lex_lesseq ln log log10 log2 mod not pow regular reverse
    round row set2array sin sinh sort_by sqrt table tan tanh to_enum
"""
_PURE_NAMES = frozenset(_PURE.split()) | {name for name, _ in SIGNATURES}
_PURE_FAMILIES = re.compile(
    r"array[1-6X]d|index_set(_[1-6]of[2-6])?|(array_)?(var_)?(int|bool|float|set)_"
    r"((lin_)?(eq|ne|le|lt)(_reif)?|element|plus|times|div|mod|abs|min|max|and|or|xor|not|clause|in|card)"
)


def is_pure(name: str) -> bool:
    return name in _PURE_NAMES or bool(_PURE_FAMILIES.fullmatch(name))
