"""Find the symmetry of a constraint model and break it.

>>> import symtool
>>> model = symtool.parse("variables: {x: {shape: [3], domain: 1..5}}\\nconstraints: [sum(x) == 7]")
>>> symtool.detect(model).order
6
>>> symtool.break_symmetry(model).complete
True
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from symtool.errors import InputError, LimitError, NotApplicableError, SolverError, SymtoolError

__version__ = "1.1.0"

__all__ = [
    "BrokenModel",
    "Count",
    "Encodings",
    "Generator",
    "InputError",
    "LimitError",
    "Limits",
    "Model",
    "NotApplicableError",
    "Solutions",
    "SolverError",
    "SymmetryGroup",
    "SymtoolError",
    "add_breaking",
    "break_symmetry",
    "count",
    "detect",
    "load",
    "parse",
    "solve",
]

if TYPE_CHECKING:
    from symtool.api.broken import BrokenModel, break_symmetry
    from symtool.api.group import SymmetryGroup, detect
    from symtool.api.in_place import add_breaking
    from symtool.api.models import load, parse
    from symtool.api.solutions import Count, Solutions, count, solve
    from symtool.encoding import Encodings
    from symtool.explain.generators import Generator
    from symtool.limits import Limits
    from symtool.model import Model
else:
    # Each name is imported on first use, since most of them bring numpy in.
    _HOMES = {
        "api.broken": ("BrokenModel", "break_symmetry"),
        "api.group": ("SymmetryGroup", "detect"),
        "api.in_place": ("add_breaking",),
        "api.models": ("load", "parse"),
        "api.solutions": ("Count", "Solutions", "count", "solve"),
        "encoding": ("Encodings",),
        "limits": ("Limits",),
        "model": ("Model",),
        "explain.generators": ("Generator",),
    }

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
