"""Permutation groups: Schreier–Sims, orbits, and recognising structure. Knows no constraints."""

from symtool.groups.actions import Action, Lines, Star, adjacent_swaps
from symtool.groups.chain import StabiliserChain
from symtool.groups.factor import Factor, Structure
from symtool.groups.group import Group
from symtool.groups.permutation import Permutation, Points

__all__ = [
    "Action",
    "Factor",
    "Group",
    "Lines",
    "Permutation",
    "Points",
    "StabiliserChain",
    "Star",
    "Structure",
    "adjacent_swaps",
]
