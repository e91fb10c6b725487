"""Coloured graphs, their automorphisms and their canonical labellings. Knows no constraints."""

from symtool.graphs.engines import Failures, automorphisms
from symtool.graphs.graph import Colours, Ends, Graph, class_numbers, individualised, scrambled

ON_DEMAND = ("labelling",)
