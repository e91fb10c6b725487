"""From a model to its symmetry: normalise, build the graph, call an engine, verify."""

from symtool.detection.detector import detect
from symtool.detection.gaps import Gap
from symtool.detection.symmetry import Point, Symmetry
from symtool.normal_form.expressions import Cell, Role

__all__ = ["Cell", "Gap", "Point", "Role", "Symmetry", "detect"]
