"""Permutation groups: Schreier–Sims, orbits, and recognising structure. Knows no constraints."""

from typing import TYPE_CHECKING

from symtool.deferral import deferred
from symtool.groups.group import Group
from symtool.groups.permutation import (
    Permutation,
    Points,
    blocks,
    components,
    distinct,
    invert,
    orbit_leaders,
    spans,
)

if TYPE_CHECKING:
    from symtool.groups.actions import Action, Lines, Star, adjacent_swaps
    from symtool.groups.chain import BasicOrbits, GrowingOrbits, StabiliserChain, basic_orbits, carrying
    from symtool.groups.factor import Factor, Structure
    from symtool.groups.flips import echelon
    from symtool.groups.images import SmallestImages
else:
    __getattr__ = deferred(__name__, "actions", "chain", "factor", "flips", "images")
