"""From a model to its symmetry: normalise, build the graph, call an engine, verify."""

from typing import TYPE_CHECKING

from symtool.deferral import deferred
from symtool.detection import blame
from symtool.detection.detector import detect
from symtool.detection.gaps import Gap
from symtool.detection.literal_graph import LiteralGraph
from symtool.detection.literal_vertices import literal_vertices
from symtool.detection.points import Point, PointList
from symtool.detection.symmetry import Symmetry
from symtool.normal_form import Cell, Role, Table

if TYPE_CHECKING:
    from symtool.detection.interpretation import makeup_of, pattern_of, substitution_of
    from symtool.detection.propagation import Propagator
else:
    __getattr__ = deferred(__name__, "interpretation", "propagation")

ON_DEMAND = ("canonical",)
