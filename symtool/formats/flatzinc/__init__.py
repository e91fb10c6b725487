"""FlatZinc. Text is parsed into items, and items are built into a model; writing goes the other way."""

import re

from symtool.formats.format import Format, Sample

KEYWORD = r"\b(var|constraint|solve|predicate|array|include)\b"
_FLAT_ITEM = (
    r"predicate\s[^=]*\Z"
    r"|constraint\s+\w+\s*\(.*\)\s*(::.*)?\Z"
    r"|solve\b.*(satisfy|(min|max)imize\s+[-\w.\[\]]+)\s*\Z"
    r"|(array\s*\[\s*1\s*\.\.\s*\d+\s*\]\s*of\s+(var\s+)?|var\s+)?(set\s+of\s+)?"
    r"(bool|int|float|[-+\d.eE\s]+|\{[-+\d.eE,\s]*\})\s*:\s*\w+\s*(::.*|=.*)?\Z"
)
_NOT_FLAT = r"[<>*/\\|!]|(?<![eE])\+|[\w)\]](?<!\d[eE])-|\s-\s|\s(in|where|then|div|mod)\s"


def _recognises(sample: Sample) -> bool:
    """FlatZinc is a subset of MiniZinc: simple items, no operators, and arrays that list their elements.

    No solve item is asked for: MiniZinc needs none, and would accept a FlatZinc file that was cut short.
    """
    if not re.search(KEYWORD, sample.code) or re.search(_NOT_FLAT, sample.code):
        return False
    return all(
        re.match(_FLAT_ITEM, item, re.DOTALL)
        and ("=" in item or not item.startswith(("array", "int", "bool")))
        for item in (" ".join(item.split()) for item in sample.code.split(";")[:-1])
    )


FLATZINC = Format(
    "fzn",
    package=__name__,
    extensions=(".fzn",),
    recognises=_recognises,
    specificity=1,
    keeps_annotations=True,
    verbatim=lambda model: getattr(model.source, "text", None),
)
ON_DEMAND = ("annotations",)
