"""The JSON report. Scripts depend on it: within one format version, keys are added and never changed."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from symtool.breaking import Plan
from symtool.detection import Symmetry
from symtool.explain import claims
from symtool.explain.numbers import exact
from symtool.explain.plans import Method, advice, total_order

if TYPE_CHECKING:
    from symtool.explain.description import Description
    from symtool.explain.generators import NamedPoint

FORMAT_VERSION = 1


def _points(points: Sequence[NamedPoint]) -> list[Any]:
    return [point if isinstance(point, str) else list(point) for point in points]


def group_fields(description: Description) -> dict[str, Any]:
    symmetry = description.symmetry
    model = symmetry.model
    return {
        "format_version": FORMAT_VERSION,
        "model": {
            "name": model.name,
            "format": model.format,
            "variables": len(model.variables),
            "constraints": model.constraint_count,
        },
        "symmetry": symmetry.kind,
        "engine": symmetry.engine,
        "unsatisfiable": symmetry.unsatisfiable,
        "warnings": list(description.warnings),
        "unexamined": claims.unexamined(symmetry),
        "order": exact(description.order),
        "structure": [
            {"kind": f.kind, "subject": f.subject, "detail": f.detail, "size": f.size, "copies": f.copies}
            for f in description.findings
        ],
        "base": _points(description.base),
        "basic_orbit_sizes": list(description.basic_orbit_sizes),
        "orbits": [_points(orbit) for orbit in description.orbits],
        "variable_orbits": [list(orbit) for orbit in description.variable_orbits],
        "aliases": description.naming.aliases,
        "generators": [generator.to_json() for generator in description.generators()],
    }


def advice_fields(plan: Plan) -> dict[str, Any]:
    return {
        "advice": {
            "methods": advice(plan.steps),
            "complete": plan.complete,
            "keeps_every_class": plan.keeps_every_class,
        }
    }


def plan_fields(plan: Plan, symmetry: Symmetry, methods: Sequence[Method]) -> dict[str, Any]:
    return {
        "complete": plan.complete,
        "verdict": claims.verdict(plan, symmetry),
        "keeps_every_class": plan.keeps_every_class,
        "total_order": total_order(plan),
        "methods": [method._asdict() for method in methods],
        "added": {
            "constraints": sum(method.constraints for method in methods),
            "variables": sum(method.variables for method in methods),
        },
    }


def dumps(document: dict[str, Any]) -> str:
    """A line for each key, and for each object in a list, so that it is easy to read and to `grep`."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    return "{\n" + ",\n".join(f"  {encode(key)}: {text(value)}" for key, value in document.items()) + "\n}\n"
