"""From a symmetry to a plan: a total order, and the methods and rules that add constraints under it."""

from typing import TYPE_CHECKING

from symtool.breaking.choices import (
    ALTERNATIVES,
    DIMENSIONS,
    DIRECTIONS,
    STRATEGIES,
    Aim,
    Choices,
    Direction,
    Layout,
    OrderChoice,
    Restraint,
)
from symtool.breaking.planner import Plan, plan
from symtool.breaking.verdicts import Complete, Partial
from symtool.deferral import deferred

if TYPE_CHECKING:
    from symtool.breaking.part import Family, Justified, Part, Setting
else:
    __getattr__ = deferred(__name__, "part")

ON_DEMAND = ("order", "rules")
