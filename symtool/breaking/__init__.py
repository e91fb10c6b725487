"""From a symmetry to a plan: the total order, one module for each method, and the chooser."""

from symtool.breaking.planner import Plan, plan
from symtool.breaking.strategies import STRATEGIES, Choices

__all__ = ["STRATEGIES", "Choices", "Plan", "plan"]
