"""Coloured graphs, their automorphisms and their canonical labellings. Knows no constraints."""

from symtool.graphs.graph import Colours, Ends, Graph, class_numbers, individualised, scrambled
from symtool.graphs.results import Failures
from symtool.graphs.search import automorphisms

ON_DEMAND = ("labelling",)
