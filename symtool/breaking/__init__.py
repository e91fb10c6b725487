"""From a symmetry to a plan: a total order, and the methods and rules that add constraints under it."""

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
from symtool.breaking.part import Complete, Family, Justified, Part, Setting
from symtool.breaking.planner import Partial, Plan, plan

ON_DEMAND = ("order", "rules")
