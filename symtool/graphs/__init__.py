"""Coloured graphs, their automorphisms and their canonical labellings. Knows no constraints."""
