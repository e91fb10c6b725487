"""Check the symmetries that a model declares."""

from __future__ import annotations

import numpy as np

from symtool.detection import blame
from symtool.detection.literal_graph import LiteralGraph
from symtool.detection.literal_vertices import as_permutation, literal_pairs, literal_vertices
from symtool.errors import InputError, LimitError
from symtool.graphs import Failures, automorphisms, individualised, scrambled
from symtool.groups import Group, Permutation
from symtool.limits import Deadline
from symtool.model import Declaration, Model, Swap


def declared_generators(
    model: Model, literals: LiteralGraph, engine: str, deadline: Deadline, failures: Failures
) -> tuple[list[Permutation], list[Permutation]]:
    """On the cells' vertices: the generators that were checked, and those that are only trusted."""
    vertices, everything, cut = literal_vertices(literals), None, None
    checked, trusted = [], []
    for declaration in model.declarations:
        for swap in declaration.generators:
            permutation, is_closed = as_permutation(swap, literals, vertices)
            if is_closed and _extends(literals, permutation):
                checked.append(permutation)
            elif declaration.trusted:
                trusted.append(permutation)
            else:
                # Refinement cannot place hidden variables that are alike; the whole group can.
                if everything is None:
                    found = automorphisms(
                        literals.graph, [np.arange(literals.ordered)], engine, deadline, failures
                    )
                    cut = found.cut and found.cut.text
                    everything = Group(
                        literals.ordered, found.generators, found.orders[0] if found.orders else None
                    )
                if not is_closed or permutation not in everything:
                    if is_closed and cut:
                        raise LimitError(
                            f"the declared symmetry ({declaration.description}) could not be checked: {cut}"
                        )
                    raise _refusal(model, declaration, swap)
                checked.append(permutation)
    return checked, trusted


def _extends(literals: LiteralGraph, permutation: Permutation) -> bool:
    graph, vertices = literals.graph, np.arange(literals.ordered)
    start = scrambled(graph.colours)
    before, after = (graph.refined(individualised(start, v))[0] for v in (vertices, permutation(vertices)))
    images = np.empty(graph.size, np.intp)
    images[before.argsort(kind="stable")] = after.argsort(kind="stable")
    return bool((images[vertices] == permutation(vertices)).all()) and graph.is_automorphism(images)


def _refusal(model: Model, declaration: Declaration, swap: Swap) -> InputError:
    cause = "the domains differ"
    literals = blame.as_written(model)
    if literals is not None:
        before = {literal: tag for tag, literal in enumerate(literal_vertices(literals))}
        after = before | {
            image: before[source] for source, image in literal_pairs(swap, literals) if source in before
        }
        if as_permutation(swap, literals, literal_vertices(literals))[1]:
            cause = blame.describe(
                model, blame.culprit(model, literals, before, after), "it does not preserve"
            )
    return InputError(
        f"the declared symmetry ({declaration.description}) does not hold: {cause}",
        path=model.name,
        line=declaration.line or None,
        excerpt=model.source_lines.get(declaration.line),
        hint="correct the model or the declaration; `trust: true` takes it on your word",
    )
