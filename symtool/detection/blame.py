"""Why are two things not symmetric? Mark each in turn, refine, and see which constraint notices first."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from symtool.detection.literal_graph import LiteralGraph, build
from symtool.detection.literal_vertices import Literal, literal_vertices
from symtool.detection.tuning import TUNING
from symtool.graphs import Colours, scrambled
from symtool.limits import Deadline
from symtool.model import Constraint, Model, Variable
from symtool.normal_form import Analysis, normalise

Marks = Mapping[Literal, int]


class Culprit(NamedTuple):
    constraint: Constraint | None  # None for the objective or an annotation


def as_written(model: Model) -> LiteralGraph | None:
    """A graph in which no constraint has been merged with another, or into a domain."""
    analysis = Analysis(model.unpacked(), outputs_only=True, deadline=Deadline())
    form = normalise(analysis, TUNING.details[0], math.inf, Deadline())
    return build(model, form, Deadline(), as_written=True)


def _marked(literals: LiteralGraph, marks: Marks) -> Colours:
    vertices = literal_vertices(literals)
    tags = np.zeros(literals.graph.size, np.intp)
    for literal, tag in marks.items():
        if literal in vertices:
            tags[vertices[literal]] = tag + 1
    return scrambled(scrambled(literals.graph.colours) + tags.astype(np.uint64))


def look_alike(literals: LiteralGraph, first: Marks, second: Marks) -> bool:
    """False proves that no automorphism takes the first marking to the second."""
    one, two = (np.sort(literals.graph.refined(_marked(literals, marks))[0]) for marks in (first, second))
    return bool((one == two).all())


def _upwards(literals: LiteralGraph, colours: Colours) -> Colours:
    """Each gate coloured by its operands alone, so that no constraint affects another's colour."""
    graph = literals.graph
    into_gate = graph.second >= len(literals.cell_numbers)  # a gate comes after its operands
    operands, gates, result = graph.first[into_gate], graph.second[into_gate], colours
    while True:
        below = np.zeros(graph.size, np.uint64)
        np.add.at(below, gates, result[operands])
        before, result = result, scrambled(colours + scrambled(below))
        if (before == result).all():
            return result


def culprit(model: Model, literals: LiteralGraph, first: Marks, second: Marks) -> Culprit | None:
    """The constraint nearest to the marks that has no counterpart under the other marking."""
    one, two = (_upwards(literals, _marked(literals, marks)) for marks in (first, second))
    roots = np.array([vertex for vertex, _ in literals.roots], np.intp)
    _, places = np.unique(roots, return_index=True)
    places.sort()
    for _ in range(TUNING.blame_rounds):
        ours, theirs = one[roots[places]].tolist(), two[roots[places]].tolist()
        surplus = Counter(ours)
        surplus.subtract(theirs)
        # A constraint that a mark has reached is rarer than those that none has.
        frequency = Counter(ours + theirs)
        suspects = [(frequency[c], p) for c, p in zip(ours, places) if surplus[c] > 0]
        suspects += [(frequency[c], p) for c, p in zip(theirs, places) if surplus[c] < 0]
        if suspects:
            origin = literals.roots[min(suspects)[1]][1]
            if origin is None:
                return Culprit(None)
            return Culprit(next(c for number, c in enumerate(model.all_constraints()) if number == origin))
        one, two = literals.graph.recoloured(one), literals.graph.recoloured(two)
    return None


def describe(model: Model, found: Culprit | None, verb: str) -> str:
    """The verb, and then the constraint as its file has it."""
    if found is None:
        return f"{verb} the constraints as a whole"
    constraint = found.constraint
    if constraint is None:
        causes = ["the objective"] * bool(model.objective) + ["an annotation"] * bool(model.annotations)
        return f"{verb} {' or '.join(causes) or 'the domains'}"
    place = f" on line {line}" if (line := model.line_of(constraint)) else ""
    return f"{verb} the constraint{place}: {constraint_text(model, constraint)}"


def constraint_text(model: Model, constraint: Constraint) -> str:
    """As its file has it, or else as a call."""
    if written := model.source_lines.get(model.line_of(constraint), "").strip():
        return written
    names = model.output_names()

    def text(arg: object) -> str:
        if isinstance(arg, tuple):
            return "[" + ", ".join([*map(text, arg[:8]), *["..."] * (len(arg) > 8)]) + "]"
        return names.get(arg, arg.name) if isinstance(arg, Variable) else str(arg)

    return f"{constraint.name}({', '.join(map(text, constraint.args))})"
