"""An expression's text as a Python syntax tree. Python only parses; nothing is ever run.

The few places where the language differs from Python are rewritten first, character for character, so
that columns stay true: `..` becomes `<<`, which binds just as loosely as a range should, leading zeros go,
and keywords that the language has no use for (`lambda`, `class`) become names.
"""

from __future__ import annotations

import ast
import keyword
import re
import warnings
from dataclasses import dataclass

from symtool.errors import InputError, LimitError
from symtool.formats.yaml.nodes import QUOTE_HINT, YamlNode
from symtool.limits import Limits

RESERVED = frozenset({"and", "or", "not", "in", "if", "else", "for", "True", "False", "true", "false"})
_FREED = frozenset(keyword.kwlist) - RESERVED
_LONGEST_CHAIN = 2000  # operators and subscripts with no comma between them; Python's parser recurses on each
_MOST_DIGITS = 400
_TOKEN = re.compile(
    r"""  "(?:[^"\\\n]|\\.)*" | '(?:[^'\\\n]|\\.)*' | \#[^\n]* | \w+
        | <-> | \.\. | << | [=!<>]= | && | \|\| | -> | => | /\\ | \\/ | \S """,
    re.VERBOSE,
)
_DASH = re.compile(r"\n *(-) ")
_THOUSANDS = re.compile(r"(?<=[0-9]),[0-9]{3}\b")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_FOREIGN = {
    "<<": "multiply by a power of 2",
    "&&": "write `and`",
    "/\\": "write `and`",
    "||": "write `or`",
    "\\/": "write `or`",
    "!": "write `not`",
    "->": "write implies(a, b)",
    "=>": "write implies(a, b), or `>=`",
    "<->": "write (a) == (b)",
    ";": "give each constraint its own list item",
}


@dataclass(frozen=True)
class Expression:
    node: YamlNode
    parsed: str  # what Python saw: an opening bracket, then the rewritten text
    tree: ast.expr

    def index(self, line: int, byte: int) -> int:
        """The place in the node's text of a position as `ast` gives it."""
        *before, last = self.parsed.split("\n")[:line]
        column = len(last.encode()[:byte].decode(errors="ignore"))
        return max(0, sum(map(len, before)) + len(before) + column - 1)

    def text(self, part: ast.expr) -> str:
        end = self.index(part.end_lineno or 1, part.end_col_offset or 0)
        return self.node.text[self.index(part.lineno, part.col_offset) : end]

    def error(self, part: ast.expr, message: str, hint: str | None = None) -> InputError:
        return _error(self.node, self.index(part.lineno, part.col_offset), message, hint)


def is_sum(part: ast.AST) -> bool:
    return isinstance(part, ast.BinOp) and isinstance(part.op, ast.Add | ast.Sub)


def parse_expression(node: YamlNode, limits: Limits) -> Expression:
    if node.kind != "scalar":
        raise node.error(f"expected an expression, found a YAML {node.kind}", QUOTE_HINT)
    if node.empty:
        raise node.error("a value is missing here")
    text, renamed = _rewritten(node, limits)
    parsed = f"({text}\n)"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            expression = Expression(node, parsed, ast.parse(parsed, mode="eval").body)
    except SyntaxError as error:
        raise _explained(node, parsed, error) from None
    except ValueError as error:
        raise node.error(f"not a valid expression: {error}") from None
    except (RecursionError, MemoryError):
        raise _too_long(node) from None
    # A long sum is deep as a tree but not to its author, and the evaluator takes it in a loop.
    pending: list[tuple[ast.AST, int]] = [(expression.tree, 0)]
    while pending:
        part, depth = pending.pop()
        _check_depth(node, depth, limits)
        if isinstance(part, ast.Name):
            if renamed or not text.isascii():
                part.id = expression.text(part)
        else:
            for child in ast.iter_child_nodes(part):
                pending.append((child, depth + (not (is_sum(part) and is_sum(child)))))
    return expression


def _error(node: YamlNode, index: int, message: str, hint: str | None = None) -> InputError:
    return node.file.error(node.offset(index), message, hint)


def _check_depth(node: YamlNode, depth: int, limits: Limits) -> None:
    if depth > limits.nesting:
        limits.check("nesting", depth, f"{node.file.where(node.start)}: the depth of this expression")


def _too_long(node: YamlNode) -> LimitError:
    return LimitError(
        f"{node.file.where(node.start)}: this expression has too many operators in a row\n"
        "hint: write sum([...]), all([...]) or any([...])"
    )


def _rewritten(node: YamlNode, limits: Limits) -> tuple[str, bool]:
    """The text as Python can parse it, and whether a name in it was replaced."""
    brackets: list[re.Match[str]] = []
    chains = [0]  # at each open level of brackets
    renamed = False
    # YAML folds an item that is indented too far into the one above, where it would read as a subtraction.
    dashes = (
        set() if node.style else {m.start(1) for m in _DASH.finditer(node.file.text, node.start, node.end)}
    )

    def rewrite(match: re.Match[str]) -> str:
        nonlocal renamed
        token = match.group()
        chains[-1] = 0 if token in (",", "and", "or") else chains[-1] + (token[0] in "+-*/%&|^.@>([")
        if chains[-1] > _LONGEST_CHAIN:
            raise _too_long(node)
        if token in _CLOSERS:
            brackets.append(match)
            chains.append(0)
            _check_depth(node, len(brackets), limits)
        elif token in _CLOSERS.values():
            if not brackets or _CLOSERS[brackets.pop().group()] != token:
                raise _error(node, match.start(), f"'{token}' has no opening bracket to match", QUOTE_HINT)
            chains.pop()
        elif token in _FOREIGN:
            raise _error(node, match.start(), f"'{token}' is not an operator here", _FOREIGN[token])
        elif token == "=" and not node.text[: match.start()].rstrip().endswith("reverse"):
            raise _error(node, match.start(), "'=' is not a comparison", "write '==' for equality")
        elif dashes and token == "-" and not brackets and node.offset(match.start()) in dashes:
            hint = "line it up with the other items or, for a subtraction, end the line before with it"
            raise _error(node, match.start(), "this dash is indented too far to start an item", hint)
        elif token == "," and not brackets and _THOUSANDS.match(match.string, match.start()):
            hint = "write a number without commas, and a list in [ ]"
            raise _error(node, match.start(), "this comma would split the number in two", hint)
        elif token in _FREED:
            renamed = True
            return "_" * len(token)
        elif token.isdigit():
            if len(token) > _MOST_DIGITS:
                raise LimitError(f"{node.file.where(node.start)}: a number here has too many digits")
            return (token.lstrip("0") or "0").rjust(len(token))
        return "<<" if token == ".." else token

    text = _TOKEN.sub(rewrite, node.text.replace("\r", " ").replace("\xa0", " "))
    if brackets:
        hint = f"close it; {QUOTE_HINT}"
        raise _error(node, brackets[-1].start(), f"'{brackets[-1].group()}' is never closed", hint)
    return text, renamed


def _explained(node: YamlNode, parsed: str, error: SyntaxError) -> InputError:
    before = parsed.split("\n")[: (error.lineno or 1) - 1]
    index = max(0, sum(map(len, before)) + len(before) + (error.offset or 1) - 2)
    if index >= len(node.text):
        return _error(node, index, "the expression ends too early", "an operand is missing")
    cause = error.msg.split(". ")[0].split(";")[0]
    return _error(node, index, f"not a valid expression: {cause}", "expressions are written as in Python")
