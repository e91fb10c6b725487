"""Coloured graphs, their automorphisms and their canonical labellings. Knows no constraints."""

from symtool.graphs.engines import Failures, automorphisms
from symtool.graphs.graph import Colours, Graph, class_numbers, individualised, scrambled

ON_DEMAND = ("labelling",)
