"""One self-contained page that shows a model's symmetry and the constraints that break it."""

from __future__ import annotations

import base64
import hashlib
from importlib.resources import files

from symtool.breaking import Plan
from symtool.detection import Symmetry
from symtool.explain.description import Description
from symtool.explain.html import sections
from symtool.explain.html.grids import Painter
from symtool.explain.html.marks import Nodes
from symtool.explain.html.markup import Markup, element, script_data
from symtool.explain.html.selection import families
from symtool.explain.html.views import tags_of, views


def render(symmetry: Symmetry, plan: Plan) -> str:
    description = Description(symmetry, 0)  # no further time: the group keeps the deadline that it has
    nodes = Nodes(description.symmetry)
    painter = Painter(nodes)
    shown, left_out = views(symmetry.model, nodes, tags_of(description.findings[: sections.MOST_FINDINGS]))
    figures = [painter.figure(view) for view in shown]
    selectable = families(description.symmetry, nodes)
    main = element(
        "main",
        sections.summary(description),
        sections.arrays(figures, left_out, painter.legend(), selectable, description.generator_count),
        sections.constraints(plan, symmetry, nodes),
        sections.chain(description),
    )
    data = {"names": nodes.names(), "generators": [c.moves for family in selectable for c in family.choices]}
    return _page(f"Symmetry of {symmetry.model.name}", main, data)


def _page(title: str, main: Markup, data: object) -> str:
    style, script = (
        Markup(files(__name__).joinpath(name).read_text("utf-8")) for name in ("page.css", "page.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # The browser itself then refuses every request, and every script but ours.
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("style", style),
    )
    body = element("body", main, script_data("data", data), element("script", script))
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"
