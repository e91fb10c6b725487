"""What must be known of a model's own files besides what they compile to, found from their tokens alone."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from symtool.formats.files import Edit, read_text
from symtool.formats.minizinc.tokens import Token, items

BREAKING = "symmetry_breaking_constraint"
IGNORE_BREAKING = "mzn_ignore_symmetry_breaking_constraints"
DATA_CHANGED = "Data changed: rerun symtool"  # the message of the assertion that our constraints come with


class Decision(NamedTuple):
    """A top-level decision variable, or an array of them."""

    identifier: str  # as written, quotes and all
    dimensions: int
    optional: bool


class Parameter(NamedTuple):
    """A top-level parameter or enum."""

    identifier: str  # as written
    words: Sequence[str]  # the value in its declaration; empty if an assignment or the data gives it
    included: bool  # declared in an included file
    is_enum: bool
    open_indices: bool  # an array whose index sets come with its value


class ModelFile(NamedTuple):
    """The model's file, or one of the user's that it includes."""

    text: str
    includes: list[tuple[Token, str]]  # the user's files that it names, with their real paths
    constraints: list[tuple[int, int]]  # the spans of its constraint and solve items


@dataclass
class Outline:
    """Names that are keys or members here have no quotes."""

    decisions: list[Decision] = field(default_factory=list)
    index_sets: dict[str, list[str]] = field(default_factory=dict)  # of those, as written, without spaces
    structured: list[str] = field(default_factory=list)  # decisions that are tuples or records
    parameters: dict[str, Parameter] = field(default_factory=dict)
    assigned: set[str] = field(default_factory=set)  # by items such as `n = 8;`
    functions: set[str] = field(default_factory=set)  # predicates and tests too
    libraries: set[str] = field(default_factory=set)  # the included files that are not the user's
    words: set[str] = field(default_factory=set)  # every token
    called: set[str] = field(default_factory=set)  # the tokens that a parenthesis follows
    # The tokens that each name's definition has. Under "" are those of constraints, variables and the goal.
    uses: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    files: dict[str, ModelFile] = field(default_factory=dict)  # by real path, the model's first
    breaking: list[tuple[int, int]] = field(default_factory=list)  # the arguments of its own breaking calls
    breaking_included: bool = False  # an included file has such calls too

    def needed(self, by: str = "") -> set[str]:
        """The tokens that a name's definition leads to; by default, all that solutions may depend on."""
        reached, pending = {by}, [by]
        for name in pending:
            new = self.uses.get(name, set()) - reached
            reached |= new
            pending += new
        return reached


def unquoted(identifier: str) -> str:
    return identifier.strip("'")


def outline(
    text: str, path: str, in_library: Callable[[str], bool], read: Callable[[str], str] = read_text
) -> Outline:
    """`path` is a real path. The user's own includes are followed; as in MiniZinc, a library comes first."""
    found, declarations, aliases = Outline(), [], {}
    found.files[path], files = ModelFile(text, [], []), [(path, path)]
    for real, place in files:
        for item in items(found.files[real].text):
            words = [unquoted(token.text) for token in item]
            keyword = item[0].text
            found.words.update(words)
            found.called.update(word for word, after in pairwise(words) if after == "(")
            if place == path:
                found.breaking += _breaking_calls(item)
            elif any(_breaking_calls(item)):
                found.breaking_included = True
            if keyword == "include" and len(item) > 1:
                included = os.path.join(os.path.dirname(place), words[1][1:-1])
                if not os.path.isfile(included) or in_library(words[1][1:-1]):
                    found.libraries.add(words[1][1:-1])
                    continue
                target = os.path.realpath(included)
                found.files[real].includes.append((item[1], target))
                if target not in found.files:
                    found.files[target] = ModelFile(read(included), [], [])
                    files.append((target, included))
            elif keyword in ("constraint", "solve"):
                found.files[real].constraints.append((item[0].start, item[-1].end))
                found.uses[""].update(words)
            elif keyword == "type" and "=" in words:
                aliases[words[1]] = item[words.index("=") + 1 :]
                found.uses[words[1]].update(words)
            elif keyword != "output" and len(item) > 1:
                declarations.append((item, place != path))
    for item, is_included in declarations:
        _note(item, is_included, aliases, found)
    for name in [name for name in found.parameters if "any" in found.uses[name]]:
        if "var" in found.needed(name):  # its type is inferred, and may be a variable's
            del found.parameters[name]
    return found


def _breaking_calls(item: Sequence[Token]) -> Iterator[tuple[int, int]]:
    """The spans of the arguments of the outermost calls."""
    opener = None
    for place, token in enumerate(item):
        if opener and token.depth == opener.depth:
            yield opener.start + 1, token.start
            opener = None
        elif not opener and token.text == "(" and place > 1 and item[place - 1].text == BREAKING:
            opener = token if item[place - 2].text not in ("predicate", ":") else None


def _note(item: Sequence[Token], included: bool, aliases: dict[str, list[Token]], found: Outline) -> None:
    """Record an item that declares, defines or assigns a name."""
    outer = [token.text if token.depth == 0 else "" for token in item]
    equals = outer.index("=") if "=" in outer else len(item)
    typed = outer[0] not in ("predicate", "test", "annotation", "enum") and ":" in outer[: equals - 1]
    place = outer.index(":") + 1 if typed else int(equals > 1)
    identifier, value = outer[place], item[equals + 1 :]
    name, used = unquoted(identifier), {unquoted(token.text) for token in item}
    found.uses[name] |= used
    if outer[place + 1 : place + 2] == ["("] or outer[0] in ("predicate", "test", "annotation", "function"):
        found.functions.add(name)
        if not name.isidentifier():  # an operator, whose uses need not spell it as one token
            found.uses[""] |= used
    elif outer[0] == "enum":
        found.parameters[name] = Parameter(identifier, [token.text for token in value], included, True, False)
    elif not typed:
        found.assigned.add(name)
    else:
        declared = list(item[: place - 1])
        for _ in aliases:
            declared = [part for token in declared for part in aliases.get(token.text, [token])][:1000]
        _note_typed(identifier, declared, outer[place + 1 : equals], value, included, found)


def _note_typed(
    identifier: str,
    declared: Sequence[Token],
    annotations: Sequence[str],
    value: Sequence[Token],
    included: bool,
    found: Outline,
) -> None:
    words, name = [token.text for token in declared], unquoted(identifier)
    end = next((i for i, token in enumerate(declared) if token.text == "]" and token.depth == 0), 0)
    # A variable that is defined from others is not a decision, unless it has `_` in it or is output.
    given = {token.text for token in value}
    free = not value or given & {"_", "var"} or {"output", "add_to_output"} & set(annotations)
    if "var" in words or "any" in words:
        found.uses[""].add(name)
    if "var" not in words and not ("any" in words and free):
        is_open = words[:1] in (["list"], ["any"]) or bool({"int", "_"} & set(words[:end]))
        found.parameters[name] = Parameter(
            identifier, [token.text for token in value], included, False, is_open
        )
    elif free and ("tuple" in words or "record" in words or words.count("array") > 1):
        found.structured.append(identifier)
    elif free:
        commas = sum(token.text == "," and token.depth == 1 for token in declared[: max(0, end - 1)])
        found.decisions.append(Decision(identifier, commas + (words[0] in ("array", "list")), "opt" in words))
        found.index_sets[name] = "".join(words[2:end]).split(",")


def without_breaking(text: str, found: Outline) -> list[Edit]:
    """The edits that leave the modeller's symmetry breaking as comments, on the lines where it was."""
    return [
        (start, end, f"true /* {text[start:end].replace('*/', '* /')} */") for start, end in found.breaking
    ]
