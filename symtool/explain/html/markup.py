"""HTML in which text is escaped unless it is known to be markup."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from html import escape
from typing import TypeAlias


class Markup(str):
    """Text that is already HTML."""


Content: TypeAlias = "str | int | Iterable[Content] | None"


def joined(content: Content) -> Markup:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str | int):
        return Markup(_escaped(str(content)))
    return Markup("".join(map(joined, content or ())))


def _escaped(text: str) -> str:
    """Control characters are spelt out, so that they can be seen and cannot reorder the text around them."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    return escape(text)


def element(tag: str, /, *content: Content, **attributes: str | int | None) -> Markup:
    """`class_` stands for `class` and `data_n` for `data-n`; an attribute that is None is left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{tag}{written}>" + ("" if tag in ("meta", "input") else f"{joined(content)}</{tag}>"))


def table(label: str, headings: Sequence[str], rows: Iterable[Sequence[Content]]) -> Markup:
    """A long one scrolls, so the keyboard must be able to reach it."""
    head = element("thead", element("tr", (element("th", heading, scope="col") for heading in headings)))
    body = element("tbody", (element("tr", (element("td", item) for item in row)) for row in rows))
    return element(
        "div", element("table", head, body), class_="list", tabindex=0, role="region", aria_label=label
    )


def note(text: str) -> Markup:
    return element("p", text, class_="note")


def script_data(identifier: str, data: object) -> Markup:
    """With no `<` in it, nothing in the data can end the element."""
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return element("script", Markup(text), type="application/json", id=identifier)
