"""From a symmetry to a plan: the total order, one module for each method, and the chooser."""

from symtool.breaking.chooser import STRATEGIES, Choices, Plan, plan

__all__ = ["STRATEGIES", "Choices", "Plan", "plan"]
