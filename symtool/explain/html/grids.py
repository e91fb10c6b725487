"""Views as tables of cells, each with its orbit's colour, pattern and letter."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from symtool.explain.html.marks import Mark, Nodes
from symtool.explain.html.markup import Content, Markup, element, note
from symtool.explain.html.views import Axis, Entry, View
from symtool.explain.numbers import counted

# The style sheet has this many of each. The numbers are coprime, so 35 orbits in a row all look different.
_COLOURS, _PATTERNS = 7, 5
_WIDEST_ROOMY = 40  # columns; a wider grid has narrow cells, and a label on some columns only
_LONGEST_UPRIGHT = 3  # characters of a column's label
_LEGEND_LENGTH = 24


class Painter:
    """Draws views, and gives each orbit its letter when it first occurs."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._orbits: dict[Mark, int] = {}
        self._has_fixed = False

    def figure(self, view: View) -> Markup:
        caption = element("figcaption", element("b", view.title), " ", view.subtitle)
        panels = element("div", self._panels(view), class_="panels")
        return element("figure", caption, panels, map(note, view.remarks))

    def legend(self) -> Markup:
        """Of the figures drawn so far."""
        sizes = Counter(self._nodes.orbits.values())
        items = [
            element(
                "li",
                element("span", _letter(number), class_=f"swatch {_style(number)}"),
                f" {counted(sizes[first], 'variable' if first.value is None else 'literal')}, such as ",
                element("code", self._nodes.name(first)),
            )
            for first, number in itertools.islice(self._orbits.items(), _LEGEND_LENGTH)
        ]
        if more := len(self._orbits) - len(items):
            items.append(element("li", f"and {more:,} more"))
        if self._has_fixed:
            items.append(element("li", element("span", "·", class_="swatch"), " fixed by every symmetry"))
        return element("ul", items, class_="legend", aria_label="Orbits")

    def _panels(self, view: View) -> Iterator[Markup]:
        *outer, rows, columns = _folded(view.axes[0]) if len(view.axes) == 1 else view.axes
        size = len(rows.labels) * len(columns.labels)
        indices = itertools.product(*(zip(axis.labels, axis.tags) for axis in outer))
        for start, index in zip(itertools.count(0, size), indices):
            dots = ["·"] * (1 if rows.is_value else 2)
            name = f"{view.title}[{','.join([*(str(label) for label, _ in index), *dots])}]"
            tags = [element("span", tag, class_="tag") for _, tag in index if tag]
            caption = element("caption", name, tags) if outer else None
            grid = self._table(
                name if outer else view.title, caption, rows, columns, view.entries[start : start + size]
            )
            yield element(
                "div", grid, class_="panel dense" if len(columns.labels) > _WIDEST_ROOMY else "panel"
            )

    def _table(self, name: str, caption: Content, rows: Axis, columns: Axis, entries: list[Entry]) -> Markup:
        width, has_side = len(columns.labels), any(rows.tags)
        corner = element("td", colspan=1 + has_side, class_="corner")
        head = [element("tr", corner, _column_labels(columns))]
        if any(columns.tags):
            head.insert(0, element("tr", corner, (band for band in _bands(columns, "colspan") if band)))
        sides = _bands(rows, "rowspan") if has_side else itertools.repeat(None)
        body = [
            element(
                "tr", side, element("th", label, scope="row"), map(self._cell, entries[start : start + width])
            )
            for start, label, side in zip(itertools.count(0, width), rows.labels, sides)
        ]
        parts = caption, element("thead", head), element("tbody", body)
        return element(
            "table", parts, class_="grid", role="grid", aria_label=name, style=f"--columns:{width}"
        )

    def _cell(self, entry: Entry) -> Markup:
        name, node = entry
        if node is None:
            return element(
                "td", "=" if name else "", class_="constant" if name else "absent", data_name=name or None
            )
        alias = None if name == self._nodes.name(node) else name
        number, first = self._nodes.number(node), self._nodes.orbits.get(node)
        if first is None:
            self._has_fixed = True
            return element("td", "·", data_n=number, data_name=alias)
        orbit = self._orbits.setdefault(first, len(self._orbits))
        return element("td", _letter(orbit), class_=_style(orbit), data_n=number, data_name=alias)


def _letter(number: int) -> str:
    """A to Z, then AA, as a spreadsheet names its columns."""
    return (_letter(number // 26 - 1) if number >= 26 else "") + ascii_uppercase[number % 26]


def _style(orbit: int) -> str:
    return f"c{orbit % _COLOURS} p{orbit % _PATTERNS}"


def _folded(axis: Axis) -> tuple[Axis, Axis]:
    """One dimension as rows and columns: a long one is wrapped, with each row named by its first index."""
    size = len(axis.labels)
    if size <= _WIDEST_ROOMY:
        return Axis([""], [None]), axis
    # A formula's variables often stand for a matrix, whose rows then show if the size is nearly square.
    root = math.isqrt(size)
    width = 20 if size <= 400 else next((n for n in range(root, 2 * root) if size % n == 0), root)
    starts = axis.labels[::width]
    return Axis(starts, [None] * len(starts)), Axis([f"+{n}" for n in range(width)], [None] * width)


def _column_labels(axis: Axis) -> Iterator[Markup]:
    longest = max(len(str(label)) for label in axis.labels)
    step = 5 if len(axis.labels) > _WIDEST_ROOMY else 1
    for place, label in enumerate(axis.labels):
        number = label if isinstance(label, int) else place
        kinds = ["turned"] * (longest > _LONGEST_UPRIGHT) + ["minor"] * (number % step != 0)
        yield element("th", element("span", label), scope="col", class_=" ".join(kinds) or None)


def _bands(axis: Axis, span: str) -> Sequence[Markup | None]:
    """A bracket along each run of interchangeable labels; None where an earlier one reaches."""
    bands: list[Markup | None] = []
    for tag, run in itertools.groupby(axis.tags):
        length = len(list(run))
        label = element("span", tag, class_="tag", title=f"interchangeable: see {tag}") if tag else None
        bands += [
            element("th", label, class_="band" if tag else None, **{span: length}),
            *[None] * (length - 1),
        ]
    return bands
