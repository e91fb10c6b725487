"""From a model to its symmetry: normalise, build the graph, call an engine, verify."""

from symtool.detection.detector import detect
from symtool.detection.gaps import Gap
from symtool.detection.interpretation import pattern_of, substitution_of
from symtool.detection.points import Point
from symtool.detection.propagation import Propagator
from symtool.detection.symmetry import Symmetry
from symtool.normal_form.expressions import Cell, Role, Table

__all__ = [
    "Cell",
    "Gap",
    "Point",
    "Propagator",
    "Role",
    "Symmetry",
    "Table",
    "detect",
    "pattern_of",
    "substitution_of",
]
