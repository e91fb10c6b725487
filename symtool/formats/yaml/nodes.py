"""YAML text as a tree of strings that know their place.

No scalar is given a type here, so `off`, `no`, `null` and `010` reach the language as they were written.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import yaml

from symtool.errors import InputError, LimitError, closest
from symtool.limits import Limits

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# YAML refuses these, or takes them for line breaks, even in a comment saved in another code page.
_UNPRINTABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
# YAML allows tabs after an item's dash, before a comment and on a blank line, but its parser does not.
_HARMLESS_TABS = re.compile(r"^(?: *(?:-[ \t]+)+|[ \t]+(?=#|$))", re.MULTILINE)
QUOTE_HINT = "put an expression in quotes if it starts with a bracket, holds ': ', or stands in [ ] or { }"


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """A hint that names what a mistyped word may have been."""
    by_lower_case = {name.lower(): name for name in known}
    close = closest(word.lower(), by_lower_case, cutoff)
    return f"did you mean {by_lower_case[close]}?" if close else None


@dataclass(frozen=True)
class File:
    name: str
    text: str

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\r\n?|\n", self.text))]

    def place(self, offset: int) -> tuple[int, int]:
        """The line and the column, from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def where(self, offset: int) -> str:
        return "{}:{}:{}".format(self.name, *self.place(offset))

    def line(self, number: int) -> str:
        start, end, *_ = *self._line_starts[number - 1 : number + 1], len(self.text)
        return self.text[start:end].rstrip("\r\n")

    def error(self, offset: int, message: str, hint: str | None = None) -> InputError:
        line, column = self.place(offset)
        return InputError(
            message, path=self.name, line=line, column=column, excerpt=self.line(line), hint=hint
        )


@dataclass(eq=False)
class YamlNode:
    """A scalar, list or mapping. An alias is the very node that it refers to."""

    kind: Literal["scalar", "list", "mapping"]
    file: File
    start: int
    end: int
    text: str = ""
    style: str = ""  # a scalar's quote or block sign; "flow" for a collection in brackets
    anchor: str | None = None
    items: list[YamlNode] = field(default_factory=list)
    entries: dict[str, YamlNode] = field(default_factory=dict)
    keys: dict[str, YamlNode] = field(default_factory=dict)
    spans: dict[str, tuple[int, int]] = field(default_factory=dict)  # where each value, or its alias, stands
    size: int = 1  # with aliases expanded
    depth: int = 0

    @property
    def empty(self) -> bool:
        return self.kind == "scalar" and not self.text.strip()

    @property
    def absent(self) -> bool:
        """Whether a section with this value is as good as left out."""
        return self.empty or (self.text in ("null", "~") and not self.style)

    @property
    def line(self) -> int:
        return self.file.place(self.start)[0]

    def listed(self) -> list[YamlNode]:
        """A list's items, or a lone value as a list of one."""
        return self.items if self.kind == "list" else [] if self.empty else [self]

    def offset(self, index: int) -> int:
        """Where a character of a scalar stands in the file, despite quotes, escapes and folded lines."""
        raw, position = self.file.text, self.start
        if self.anchor:
            position += len(self.anchor) + 1
        if self.style in ("|", ">"):
            position = max(position, raw.find("\n", position, self.end))
        found = self.start
        for character in "".join(self.text[: index + 1].split()):
            if (following := raw.find(character, position, self.end)) >= 0:
                found, position = following, following + 1
        return found

    def error(self, message: str, hint: str | None = None) -> InputError:
        return self.file.error(self.start, message, hint)

    def mapping(self, what: str, allowed: Collection[str] | None = None) -> dict[str, YamlNode]:
        """The entries of what has to be a mapping, with none but the allowed keys."""
        if self.kind != "mapping" and not self.empty:
            raise self.error(f"{what} must be a mapping", "write `key: value`, with a space after the colon")
        for key, node in self.keys.items():
            if allowed is not None and key not in allowed:
                hint = suggestion(key, allowed) or f"the keys are {', '.join(allowed)}"
                cut_at_comma = self.style == "flow" and self.entries[key].empty
                raise node.error(f"unknown key '{key}' in {what}", QUOTE_HINT if cut_at_comma else hint)
        return self.entries


def compose(file: File, limits: Limits, overrides: Mapping[str, YamlNode] | None = None) -> YamlNode:
    """The file's one document. `overrides` stand in for the values under `parameters`, and their aliases."""
    composer = _Composer(file, limits, overrides or {})
    text = _UNPRINTABLE.sub("\ufffd", file.text).replace("\xa0", " ")  # as pasted from a web page
    if "\t" in text:
        text = _HARMLESS_TABS.sub(lambda blanks: blanks[0].replace("\t", " "), text)
    try:
        for event in yaml.parse(text, _LOADER):
            composer.take(event)
    except yaml.MarkedYAMLError as error:
        # The scanner looks ahead, and may meet a limit of its own before an event shows the depth.
        if "nesting" in str(error.problem):
            offset = error.problem_mark.index if error.problem_mark else 0
            raise LimitError(f"{file.where(offset)}: brackets are nested too deeply to be read") from None
        raise _explained(file, error) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"not valid YAML: {error}", path=file.name) from None
    return composer.root or YamlNode("scalar", file, 0, 0)


def _explained(file: File, error: yaml.MarkedYAMLError) -> InputError:
    unfinished = error.problem_mark is None or error.problem_mark.index >= len(file.text.rstrip())
    mark = (error.context_mark if unfinished else None) or error.problem_mark
    offset = min(mark.index, len(file.text)) if mark else 0
    line, column = file.place(offset)
    if tab := re.match(r" *\t", file.line(line)):
        return file.error(offset - column + tab.end(), "a tab is used as indentation", "indent with spaces")
    cause = " ".join(filter(None, (error.problem, error.context)))
    return file.error(offset, f"not valid YAML: {cause}", f"check the indentation, and {QUOTE_HINT}")


class _Composer:
    """Builds nodes from the parser's events without recursion, checking the limits as it goes."""

    def __init__(self, file: File, limits: Limits, overrides: Mapping[str, YamlNode]) -> None:
        self.file, self.limits, self.overrides = file, limits, overrides
        self.root: YamlNode | None = None
        self.open: list[YamlNode] = []  # an open mapping keeps its pending key in `items`
        self.anchors: dict[str, YamlNode] = {}

    def take(self, event: Any) -> None:
        start, end = event.start_mark.index, event.end_mark.index
        if getattr(event, "tag", None):
            hint = "write `not x` for a negation, and put a name in quotes"
            raise self.file.error(start, "YAML tags are not part of the language", hint)
        if isinstance(event, yaml.ScalarEvent):
            self._close(
                YamlNode("scalar", self.file, start, end, event.value, event.style or "", event.anchor)
            )
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                hint = suggestion(str(event.anchor), self.anchors) or "an alias comes after its anchor's end"
                raise self.file.error(start, f"no anchor &{event.anchor} is defined here", hint)
            self._attach(self._override() or self.anchors[event.anchor], start, end)
        elif isinstance(event, yaml.CollectionStartEvent):
            kind: Any = "list" if isinstance(event, yaml.SequenceStartEvent) else "mapping"
            style = "flow" if event.flow_style else ""
            self.open.append(YamlNode(kind, self.file, start, end, "", style, event.anchor))
            self._check("nesting", len(self.open), start, "the depth of this collection")
        elif isinstance(event, yaml.CollectionEndEvent):
            node = self.open.pop()
            if node.style == "flow":
                node.end = end
            self._merge(node)
            self._close(node)
        elif isinstance(event, yaml.DocumentStartEvent) and self.root is not None:
            raise self.file.error(start, "a second YAML document starts here", "a file holds one model")

    def _check(self, limit: str, amount: int, offset: int, what: str) -> None:
        if amount > getattr(self.limits, limit):
            self.limits.check(limit, amount, f"{self.file.where(offset)}: {what}")

    def _override(self) -> YamlNode | None:
        path = [key.text for node in self.open[:3] if node.kind == "mapping" for key in node.items]
        wanted = len(self.open) == len(path) == 2 and path[0] == "parameters"
        return self.overrides.get(path[1]) if wanted else None

    def _close(self, node: YamlNode) -> None:
        value = (self.overrides and self._override()) or node
        if node.anchor:
            self.anchors[node.anchor] = value
        self._attach(value, node.start, node.end)

    def _attach(self, node: YamlNode, start: int, end: int) -> None:
        if not self.open:
            self.root = node
            return
        parent = self.open[-1]
        parent.end = end
        parent.size += node.size
        parent.depth = max(parent.depth, node.depth + 1)
        self._check("array_size", parent.size, start, "this collection, with its aliases expanded,")
        self._check("nesting", parent.depth, start, "the depth of this collection")
        if parent.kind == "list":
            parent.items.append(node)
        elif parent.items:
            key = parent.items.pop()
            parent.entries[key.text], parent.keys[key.text], parent.spans[key.text] = node, key, (start, end)
        elif node.kind != "scalar":
            raise self.file.error(start, "a key must be a word", QUOTE_HINT)
        elif node.text in parent.entries:
            hint = f"it is first given on line {parent.keys[node.text].line}"
            raise self.file.error(start, f"duplicate key '{node.text}'", hint)
        else:
            parent.items.append(node)

    def _merge(self, node: YamlNode) -> None:
        """Resolve `<<`: the mapping's own entries win, then the earlier of those merged."""
        if "<<" not in node.entries:
            return
        merged = node.entries.pop("<<")
        del node.keys["<<"]
        for other in merged.listed():
            for key, value in other.mapping("what `<<` merges").items():
                node.entries.setdefault(key, value)
                node.keys.setdefault(key, other.keys[key])
