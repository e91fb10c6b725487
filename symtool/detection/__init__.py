"""From a model to its symmetry: normalise, build the graph, call an engine, verify."""

from symtool.detection.expressions import Cell, Role
from symtool.detection.gaps import Gap
from symtool.detection.search import detect
from symtool.detection.symmetry import Point, Symmetry

__all__ = ["Cell", "Gap", "Point", "Role", "Symmetry", "detect"]
