"""Coloured graphs and their automorphisms. Knows no constraints."""
