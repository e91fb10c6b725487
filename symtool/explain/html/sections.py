"""The parts of the page, from top to bottom."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from itertools import accumulate

from symtool.breaking import Plan
from symtool.detection import Symmetry
from symtool.explain import claims, text
from symtool.explain.description import Description
from symtool.explain.html.constraint_lines import spell
from symtool.explain.html.marks import Nodes
from symtool.explain.html.markup import Content, Markup, element, note, table
from symtool.explain.html.selection import OptionGroup
from symtool.explain.numbers import counted, exact, is_long, rounded
from symtool.explain.plans import total_order, verdict_words
from symtool.explain.steps import methods
from symtool.model import Step

MOST_FINDINGS = 99
_MOST_LEVELS = 300
_MOST_STEPS = 100
_MOST_ORDERINGS = 10
_NOTATION = {"⟦": "⟦c⟧ is 1 if c holds, else 0.", "→": "x{1→2} is x, with the value 1 read as 2."}


def _section(identifier: str, title: str, *content: Content) -> Markup:
    return element("section", element("h2", title), content, id=identifier)


def _rest(count: int, shown: int, noun: str) -> Markup | None:
    return note(f"The first {shown:,} of {counted(count, noun)} are shown.") if count > shown else None


def _with_power(words: str) -> Content:
    parts = re.split(r"\^(\d+)", words)
    return [element("sup", part) if place % 2 else part for place, part in enumerate(parts)]


def summary(description: Description) -> Markup:
    order, findings = description.order, description.findings
    digits = element("details", element("summary", "Every digit"), element("code", exact(order), id="digits"))
    items = [
        element(
            "li",
            element("span", number, class_="tag"),
            " ",
            element("b", finding.subject),
            " ",
            finding.detail,
        )
        for number, finding in enumerate(findings[:MOST_FINDINGS], 1)
    ]
    return element(
        "header",
        note(text.heading(description.symmetry.model)),
        element("h1", _with_power(text.order_words(description.symmetry))),
        digits if is_long(order) else None,
        (
            element("p", element("b", "Warning: "), warning, class_="warning")
            for warning in description.warnings
        ),
        (element("p", line, class_="warning") for line in claims.caveat(description.symmetry, True)),
        element("ul", items, id="findings") if items else None,
        _rest(len(findings), MOST_FINDINGS, "finding"),
    )


def _controls(families: Sequence[OptionGroup]) -> Markup:
    groups = (
        element("optgroup", (element("option", choice.label) for choice in choices), label=subject)
        for subject, choices in families
    )
    selection = [
        element("label", "Generator", for_="generator"),
        element(
            "select", element("option", "none: show the orbits"), groups, id="generator", autocomplete="off"
        ),
        element("button", "Previous", id="previous", type="button"),
        element("button", "Next", id="next", type="button"),
    ]
    return element(
        "div",
        selection if families else None,
        element("label", element("input", id="large", type="checkbox", autocomplete="off"), " Large cells"),
        element("output", "Point at a cell, or tab to a grid and use the arrow keys.", id="status"),
        id="controls",
    )


def arrays(
    figures: Sequence[Markup], left_out: int, legend: Markup, families: Sequence[OptionGroup], generators: int
) -> Markup:
    if not figures:
        return _section("arrays", "Orbits", note("The model has no variables to draw."))
    key = (
        "Cells with the same number change places, starting from the dark one; "
        "∗ marks a change of values. Enter follows a cell to its image."
    )
    return _section(
        "arrays",
        "Orbits and generators" if families else "Variables",
        _controls(families),
        figures,
        note(f"There is no room for {counted(left_out, 'more array')}.") if left_out else None,
        legend,
        element("p", key, class_="note", id="key"),
        _rest(generators, sum(len(family.choices) for family in families), "generator"),
    )


def chain(description: Description) -> Markup | None:
    sizes = description.basic_orbit_sizes
    if not sizes:
        return None
    left = list(accumulate(reversed(sizes), operator.mul, initial=1))[-2::-1]
    longest = max(sizes)
    rows = (
        (
            level,
            element("code", description.naming.text(point)),
            [element("span", class_="bar", style=f"width:{8 * size / longest:.2f}em"), f" {size:,}"],
            _with_power(rounded(order)),
        )
        for level, point, size, order in zip(range(1, _MOST_LEVELS + 1), description.base, sizes, left)
    )
    title = "Stabiliser chain"
    return _section(
        "chain",
        title,
        note("Fixing each base point in turn divides the number of symmetries by the size of its orbit."),
        table(title, ("Level", "Base point", "Its orbit", "Symmetries left once it is fixed"), rows),
        _rest(len(sizes), _MOST_LEVELS, "level"),
    )


def _orderings(step: Step, comparisons: int, nodes: Nodes) -> Markup:
    lines = (element("li", element("code", spell(one, nodes))) for one in step.orderings[:_MOST_ORDERINGS])
    return element(
        "details",
        element("summary", counted(comparisons, "comparison")),
        element("ul", lines),
        _rest(len(step.orderings), _MOST_ORDERINGS, "ordering"),
        open="" if len(step.orderings) <= 2 else None,
    )


def constraints(plan: Plan, symmetry: Symmetry, nodes: Nodes) -> Markup:
    title, steps = "Constraints that break it", plan.steps[:_MOST_STEPS]
    if not steps:
        return _section("constraints", title, element("p", f"None: {claims.verdict(plan, symmetry)}."))
    rows = [
        (element("b", step.method), method.reason, _orderings(step, method.constraints, nodes))
        for step, method in zip(steps, methods(steps, symmetry.model))
    ]
    verdict = claims.standing(plan, symmetry)
    return _section(
        "constraints",
        title,
        element(
            "p",
            element("b", f"{verdict}: "),
            verdict_words(plan),
            ". ",
            element("b", "Ordering: "),
            total_order(plan),
            ".",
        ),
        table(title, ("Method", "Reason", "Constraints"), rows),
        _rest(len(plan.steps), _MOST_STEPS, "method"),
        (note(meaning) for sign, meaning in _NOTATION.items() if any(sign in row[2] for row in rows)),
    )
