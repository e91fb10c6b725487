"""Which format a file is in, by its name or else by its text."""

from __future__ import annotations

import re

from symtool.errors import InputError

_EXTENSIONS = {
    ".yaml": "yaml",
    ".yml": "yaml",
    ".fzn": "fzn",
    ".fzn.json": "fzn-json",
    ".mzn": "mzn",
    ".cnf": "cnf",
    ".dimacs": "cnf",
}
_SAMPLE = 200_000  # characters; enough to meet a construct that FlatZinc lacks

# The patterns are compiled on use: most runs know the format from the file's name.
_DIMACS_START = r"\s*(p\s+\w*cnf\b|-?\d+\s)"
_DIMACS_COMMENT = r"(?m)^[ \t]*c.*"
_COMMENT_OR_STRING = r'[%#].*|/\*[\s\S]*?(?:\*/|\Z)|"(?:[^"\\\n]|\\.)*"?'
_YAML_KEY = r"""(?m)^[ \t]*\{?\s?["']?(parameters|variables|constraints)["']?[ \t]*:"""
_FLAT_ITEM = (
    r"predicate\s[^=]*\Z"
    r"|constraint\s+\w+\s*\(.*\)\s*(::.*)?\Z"
    r"|solve\b.*(satisfy|(min|max)imize\s+[-\w.\[\]]+)\s*\Z"
    r"|(array\s*\[\s*1\s*\.\.\s*\d+\s*\]\s*of\s+(var\s+)?|var\s+)?(set\s+of\s+)?"
    r"(bool|int|float|[-+\d.eE\s]+|\{[-+\d.eE,\s]*\})\s*:\s*\w+\s*(::.*|=.*)?\Z"
)
_NOT_FLAT = r"[<>*/\\|!]|(?<![eE])\+|[\w)\]](?<!\d[eE])-|\s-\s|\s(in|where|then|div|mod)\s"


def format_of(path: str) -> str | None:
    """The format that a file's extension names, in either case and past `.gz` or `.xz`."""
    name = path.lower().removesuffix(".gz").removesuffix(".xz")
    return next((format for extension, format in _EXTENSIONS.items() if name.endswith(extension)), None)


def sniff(text: str, name: str) -> str:
    if not text or text.isspace():
        raise InputError("the input is empty", path=name, hint="give a model's file, or pipe one in")
    sample = text[:_SAMPLE]
    if re.match(r'\s*\{\s*"', sample) and '"solve"' in text:
        return "fzn-json"
    if re.match(_DIMACS_START, re.sub(_DIMACS_COMMENT, "", sample)) or re.search(r"(?m)^p +cnf ", sample):
        return "cnf"
    code = re.sub(_COMMENT_OR_STRING, " ", sample)
    if re.search(_YAML_KEY, code) or re.match(r'\s*\{\s*"', sample):
        return "yaml"
    if ";" not in code and re.search(r"(?m)^\w+:(\s*$| [{\[])", code):
        return "yaml"
    if re.search(r"\b(var|constraint|solve|predicate|array|include)\b", code):
        return "fzn" if _is_flat(code) else "mzn"
    raise InputError(
        "cannot tell which format this is",
        path=name,
        hint="name it with --from yaml, fzn, fzn-json, mzn or cnf",
    )


def _is_flat(code: str) -> bool:
    """FlatZinc is a subset of MiniZinc: simple items, no operators, and arrays that list their elements.

    No solve item is asked for: MiniZinc needs none, and would accept a FlatZinc file that was cut short.
    """
    items = [" ".join(item.split()) for item in code.split(";")[:-1]]
    return not re.search(_NOT_FLAT, code) and all(
        re.match(_FLAT_ITEM, item, re.DOTALL)
        and ("=" in item or not item.startswith(("array", "int", "bool")))
        for item in items
    )
