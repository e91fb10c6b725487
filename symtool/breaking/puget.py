"""`puget`: under all-different, inequalities from the stabiliser chain (Puget, 2005).

Where a variable differs from all of its orbit, a lex-leader constraint is decided at its first moved
variable, so together they say that each base variable is the least of its basic orbit. Each variable
needs only the last base variable that this puts below it: at most n − 1 inequalities, and complete.
"""

from __future__ import annotations

from symtool.breaking import lex
from symtool.breaking.lex_leader import Leader
from symtool.breaking.part import Outcome, Part, operand
from symtool.groups.permutation import blocks, orbit_leaders
from symtool.model.orderings import Step


def apply(part: Part) -> Outcome:
    """Nothing unless the group moves whole variables, and those of each base orbit all differ."""
    factor, facts = part.factor, part.setting.facts
    if len(part.points) != len(part.cells):
        return Outcome()
    orbits = {int(orbit[0]): orbit for orbit in blocks(orbit_leaders(factor.degree, factor.generators))}
    if not facts.all_differ([part.cells[point] for point in orbits[0]]):
        return Outcome()
    chain = factor.basic_orbits
    based = [orbit for orbit in orbits.values() if not chain.sizes.keys().isdisjoint(orbit.tolist())]
    if any(
        orbit[-1] >= part.compared or not facts.all_differ([part.cells[p] for p in orbit]) for orbit in based
    ):
        return Outcome()
    leaders = []
    for point, parent in sorted(chain.parents.items()):
        low, high = operand(part.cells[parent]), operand(part.cells[point])
        low, high = (high, low) if part.cells[parent] in part.descending else (low, high)
        leaders.append(Leader((low,), (high,), strict=True, is_cut=False))
    reason = f"the symmetric variables of {part.arrays} all differ, so each base variable leads its orbit"
    complete = (
        "Puget's inequalities are complete under all-different" if chain.order == factor.order else None
    )
    return Outcome((Step("puget", reason, lex.posted(part, leaders)),), complete)
