"""Find the symmetry of a constraint model and break it."""

__version__ = "1.0.0"
