"""A model with no symmetry may nearly have some: find the constraint, or the objective, that spoils it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symtool.detection import Symmetry, blame
from symtool.explain.findings import findings
from symtool.explain.numbers import counted
from symtool.limits import Deadline
from symtool.model import Constraint, Model, Variable

_MOST_CONSTRAINTS = 2000  # each trial is a detection of its own
_MOST_TRIALS = 8


def _constrained(model: Model, roots: Iterable[Constraint]) -> set[Variable]:
    """The outputs that these constraints are on, through the definitions of what they mention."""
    definitions = {c.defines: c for c in model.constraints if c.defines}
    pending = [x for root in roots for x in root.variables()]
    reached = set(pending)
    for x in pending:
        new = set(definitions[x].variables()) - reached if x in definitions else set()
        reached |= new
        pending += new
    return reached.intersection(model.places)


def _relaxations(model: Model) -> Iterator[tuple[str, Model, int]]:
    """The model less one line, smallest first. None leaves a variable free, and so symmetric.

    Each comes with the least order that is worth a mention: without a line on everything, two is chance.
    """
    roots = [constraint for constraint in model.constraints if constraint.defines is None]
    everything = _constrained(model, roots)
    lines: dict[object, list[Constraint]] = defaultdict(list)
    for root in roots:
        lines[model.line_of(root) or root].append(root)
    for own in sorted(lines.values(), key=lambda own: len(_constrained(model, own)))[:_MOST_TRIALS]:
        dropped = set(own)
        if _constrained(model, (root for root in roots if root not in dropped)) == everything:
            rest = tuple(constraint for constraint in model.constraints if constraint not in dropped)
            cause = blame.describe(model, blame.Culprit(own[0]), "but for")
            yield cause, replace(model, constraints=rest), 2 + (_constrained(model, own) == everything)
    if model.objective and everything:
        yield "but for the objective", replace(model, objective=None), 2


def near_symmetry(symmetry: Symmetry, seconds: float | None) -> list[str]:
    """Lines that say what would be symmetric but for what; none if no single cause was found."""
    model, deadline = symmetry.model, Deadline(seconds)
    if symmetry.detector is None or symmetry.unsatisfiable or symmetry.notes or model.clauses is not None:
        return []
    if symmetry.kind == "declared" or len(model.constraints) > _MOST_CONSTRAINTS:
        return []
    for cause, relaxed, least in _relaxations(model):
        found = symmetry.detector(relaxed, deadline)
        if deadline.passed:
            break
        if found.order >= least:
            heading = f"It would have {counted(found.order, 'symmetry', 'symmetries')} {cause}"
            return [heading, *(f"  {finding}" for finding in findings(found)[:3])]
    return []
