"""How much may be claimed of a symmetry that detection has not examined in full. All outputs word it here."""

from __future__ import annotations

from typing import Any

from symtool.breaking import Complete, Plan
from symtool.detection import Symmetry
from symtool.explain.plans import verdict_words


def caveat(symmetry: Symmetry, everything: bool = False) -> list[str]:
    """A line that names one gap, or a line for each; none if there is no gap."""
    return [f"Symmetry may be hidden: {gap}" for gap in symmetry.gaps[: None if everything else 1]]


def unexamined(symmetry: Symmetry) -> list[dict[str, Any]]:
    """The gaps, for JSON."""
    return [gap._asdict() for gap in symmetry.gaps]


def scope(symmetry: Symmetry) -> str:
    """Words to append to a claim about classes."""
    return " under the symmetry found" if symmetry.gaps else ""


def standing(plan: Plan, symmetry: Symmetry) -> str:
    if not plan.keeps_every_class:
        return "Optimum only"
    return f"Complete{scope(symmetry)}" if plan.complete else "Partial"


def reason(plan: Plan, symmetry: Symmetry) -> str:
    """The plan's verdict, for output that has the caveat too."""
    is_unsure = plan.verdict is Complete.NO_SYMMETRY and symmetry.gaps
    return "no symmetry was found" if is_unsure else verdict_words(plan)


def verdict(plan: Plan, symmetry: Symmetry) -> str:
    """The plan's verdict, with the caveat in it."""
    doubt = f"; symmetry may be hidden: {symmetry.gaps[0]}" if symmetry.gaps else ""
    return reason(plan, symmetry) + doubt
