"""What the library's functions do with sorts. Any other function spoils all that it is given.

A signature lists the arguments, and after `->` a result that has a sort:

    a       any member or set; one letter is one type       #       a value that must not change
    {a}     a set of a                                      0       a member that is compared with 0
    [*]a    an array whose order does not matter            [a]b    an array that is indexed by a
    [=]a    one of several arrays that may be shuffled together    1       the number 1

Each says that the function commutes with every permutation of each letter, and with those shuffles.
"""

from __future__ import annotations

from typing import NamedTuple

from symtool.formats.minizinc import standard_library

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

# The calls whose third argument says how much of a bin each item fills.
WEIGHTED = ("bin_packing", "bin_packing_capa", "bin_packing_load", "cumulative")
_SIGNED = frozenset(name for name, _ in SIGNATURES)


def is_pure(name: str) -> bool:
    return name in _SIGNED or standard_library.is_pure(name)
