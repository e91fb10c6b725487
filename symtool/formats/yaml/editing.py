"""Changes to the text of a YAML file that leave the rest of it, comments included, as it was."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from symtool.errors import InputError, one_line
from symtool.formats.files import Edit, edited
from symtool.formats.yaml.nodes import File, YamlNode, compose
from symtool.limits import Limits

_UNSAFE_IN_BLOCK = re.compile(r"""^[-?:,\[\]{}#&*!|>'"%@`]|: |:$| #""")
_SAFE_IN_FLOW = re.compile(r"-?\w[\w .+*/()-]*")
_LINE_END = re.compile(r"\r|\n|\Z")


class Paragraph(NamedTuple):
    """Constraints under a comment."""

    comments: Sequence[str]
    constraints: Sequence[str]


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def scalar(expression: str) -> str:
    """An expression as the value of a key or an item in block style."""
    return quoted(expression) if _UNSAFE_IN_BLOCK.search(expression) else expression


def comment(text: str) -> str:
    return "# " + one_line(text)


def block_items(groups: Sequence[Paragraph], indent: str) -> str:
    """Each line comes after a line break."""
    return "".join(
        f"\n{indent}{line}"
        for group in groups
        for line in (*map(comment, group.comments), *(f"- {scalar(text)}" for text in group.constraints))
    )


def rewritten(
    file: File, limits: Limits, overrides: Mapping[str, YamlNode], groups: Sequence[Paragraph]
) -> str:
    """The file with its parameters overridden and constraints added.

    Each attempt is read back before it is trusted. Where aliases tie the edited parts to others, the
    model is written afresh instead, with its comments on top.
    """
    root = compose(file, limits, overrides)
    sections = {key: _flow(node) for key, node in root.entries.items() if key != "constraints"}
    edits = list(_overriding(root, overrides))
    if overrides:
        sections["parameters"] = _flow_mapping(root.entries["parameters"], overrides)
    if groups and "symmetries" in sections:
        # The declared symmetries are broken now, so they would fail their check or, if trusted, mislead.
        spare = "x-broken-symmetries"
        while spare in sections:
            spare += "-again"
        sections[spare] = sections.pop("symmetries")
        edits.append((root.keys["symmetries"].start, root.keys["symmetries"].end, spare))
    old = _constraints(root)
    wanted = old + [text for group in groups for text in group.constraints]
    for addition in _additions(root, groups) if groups else [(0, 0, "")]:
        text = edited(file.text, [*edits, addition])
        if _reads_as(File(file.name, text), limits, sections, wanted):
            return text if text.endswith("\n") else text + "\n"
    lines = [comment(text) for text in re.findall(r"(?m)(?:^|\s)# ?([^\r\n]*)", file.text)]
    lines += (f"{quoted(key)}: {value}" for key, value in sections.items())
    items = [quoted(text) if "\n" in text else scalar(text) for text in old]
    return (
        "\n".join([*lines, "constraints:", *(f"  - {i}" for i in items)]) + block_items(groups, "  ") + "\n"
    )


def _reads_as(file: File, limits: Limits, sections: Mapping[str, str], constraints: list[str]) -> bool:
    try:
        root = compose(file, limits)
    except InputError:
        return False
    found = {key: _flow(node) for key, node in root.entries.items() if key != "constraints"}
    return found == sections and _constraints(root) == constraints


def _constraints(root: YamlNode) -> list[str]:
    def texts(node: YamlNode) -> Iterator[str]:
        if node.kind == "list":
            for item in node.items:
                yield from texts(item)
        elif not node.absent:
            yield node.text.strip()

    return list(texts(root.entries["constraints"])) if "constraints" in root.entries else []


def _flow(node: YamlNode) -> str:
    """A node on one line. Quotes make a name of a word, so they are neither added to one nor dropped."""
    if node.kind == "list":
        return f"[{', '.join(map(_flow, node.items))}]"
    if node.kind == "mapping":
        return _flow_mapping(node, {})
    if node.absent:
        return node.text
    if node.style:
        return quoted(node.text)
    if _SAFE_IN_FLOW.fullmatch(node.text):
        return node.text
    return quoted(node.text if re.search(r"[(\[]", node.text) else f"({node.text})")


def _flow_mapping(node: YamlNode, overrides: Mapping[str, YamlNode]) -> str:
    entries = {**node.entries, **overrides}
    keys = (key if _SAFE_IN_FLOW.fullmatch(key) else quoted(key) for key in entries)
    return "{" + ", ".join(f"{key}: {_flow(value)}" for key, value in zip(keys, entries.values())) + "}"


def _trimmed(file: File, span: tuple[int, int]) -> tuple[int, int]:
    """A block scalar's span takes in the line breaks after it."""
    start, end = span
    return start, start + len(file.text[start:end].rstrip())


def _overriding(root: YamlNode, overrides: Mapping[str, YamlNode]) -> Iterator[Edit]:
    text = root.file.text
    for name, value in overrides.items():
        if span := root.entries["parameters"].spans.get(name):
            start, end = _trimmed(root.file, span)
            anchor = re.match(r"&[\w-]+", text[start:end])
            # A list in block style may stand right under its key; one in brackets may not.
            gap = " " * (start == end) + "  " * bool(re.match(r"-\s", text[start:end]))
            yield start, end, gap + (f"{anchor[0]} " if anchor else "") + _flow(value)


def _additions(root: YamlNode, groups: Sequence[Paragraph]) -> Iterator[Edit]:
    """The ways to add constraints that suit the file's layout, the neatest first."""
    file, node = root.file, root.entries.get("constraints")
    start, end = _trimmed(file, root.spans.get("constraints", (root.start, root.end)))
    old = file.text[start:end]
    if root.style == "flow" or (node and node.style == "flow" and node.items):
        lines = [
            line
            for group in groups
            for line in (*map(comment, group.comments), *(f"{quoted(text)}," for text in group.constraints))
        ]
        items = "".join(f"\n    {line}" for line in lines) + "\n  ]"
        for comma in (",", ""):
            if "constraints" not in root.spans:
                yield end - 1, end - 1, f"{comma}\n  constraints: [{items}"
            elif node and node.style == "flow" and old.endswith("]"):
                yield end - 1, end, comma + items
        yield start, end, f" [{old},{items}" if node and not node.absent else f" [{items}"
        return
    indent = " " * (file.place(next(iter(root.keys.values())).start)[1] - 1 if root.keys else 0)
    line_end = next(_LINE_END.finditer(file.text, end)).start()
    items = block_items(groups, indent + "  ")
    if "constraints" not in root.spans:
        for place in (len(file.text.rstrip()), line_end):
            yield place, place, f"\n{indent}constraints:{items}"
    elif node and node.kind == "list" and node.items and not old.startswith("*"):
        dash = re.compile(r"(?m)^( *)-\s").search(file.text, start - file.place(start)[1] + 1)
        yield line_end, line_end, block_items(groups, dash[1] if dash else indent)
    else:
        kept = f"\n{indent}  - " + old.replace("\n", "\n    ") if _constraints(root) else ""
        start -= file.text[start - 1] == " "
        yield start, line_end, kept + file.text[end:line_end] + items
